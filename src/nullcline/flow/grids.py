"""A grid of labelled cells, which can be computed in tiles."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view
from numpy.typing import NDArray

from nullcline.errors import InputError
from nullcline.flow.results import Window
from nullcline.table import Table, Tabular

Part = tuple[int, int]
MOST_CELLS = 16_384
INCOMPLETE = "The list of equilibria is not proved complete, so an attractor may be missing."


def checked_cells(cells: int) -> int:
    if not (isinstance(cells, int) and 1 <= cells <= MOST_CELLS):
        raise InputError(f"cells must be a whole number from 1 to {MOST_CELLS}")
    return cells


def rows_of(count: int, part: Part) -> range:
    """The rows, out of `count`, that belong to the k-th of n tiles."""
    k, n = part
    if not 0 <= k < n:
        raise InputError("part is (k, n), with k from 0 to n - 1")
    return range(count * k // n, count * (k + 1) // n)


def fill_by_borders(
    shape: tuple[int, int], compute: Callable[[Any], Any], keep_open: Any, steps: Sequence[int]
) -> NDArray[Any]:
    """Labels for a grid, from `compute(mask)`, which gives -1 for undecided.

    For each of `steps`, the lines at that spacing are computed. A block is then filled if its
    border and its neighbours' have one decided label, and none holds a point of `keep_open`.
    """
    unknown = -2
    labels = np.full(shape, unknown, dtype=np.int16)
    rows, columns = np.indices(shape, sparse=True)
    for step in (*steps, 1):
        wanted = (labels == unknown) & ((rows % step == 0) | (columns % step == 0))
        labels[wanted] = compute(wanted)
        if step == 1 or min(shape) <= step:
            continue
        blocks = sliding_window_view(labels, (step + 1, step + 1))[::step, ::step]
        borders = np.concatenate(
            [blocks[..., 0, :], blocks[..., -1, :], blocks[..., 0], blocks[..., -1]], axis=-1
        )
        label = borders[..., 0]
        mixed = np.pad((borders != label[..., None]).any(axis=-1) | (label < 0), 1)
        for i, j in np.floor((keep_open - 0.5).clip(-9 * step, 1e6) / step).astype(int) + 1:
            if 0 <= i < len(mixed) and 0 <= j < mixed.shape[1]:
                mixed[i, j] = True
        plain = np.where(sliding_window_view(mixed, (3, 3)).any(axis=(2, 3)), unknown, label)
        plain = plain.repeat(step, axis=0).repeat(step, axis=1)
        np.copyto(labels[: len(plain), : plain.shape[1]], plain, where=plain != unknown)
    return labels


@dataclass(frozen=True, eq=False, repr=False)
class Regions(Tabular):
    """`labels[row, column]` is an index into `names`. Rows run upwards in `window`.

    `notes` say if the equilibria behind the labels may not be all of them.
    """

    window: Window
    names: tuple[str, ...]
    labels: NDArray[Any]
    notes: tuple[str, ...] = ()

    @classmethod
    def join(cls, tiles: Sequence["Regions"]) -> "Regions":
        """The whole grid from its tiles in order, with the names that occur in a fixed order."""
        used = {tile.names[k] for tile in tiles for k in np.unique(tile.labels)}
        names = sorted(used, key=lambda name: ("undecided" in name, name))
        codes = [
            np.array([names.index(n) if n in used else -1 for n in t.names], dtype=np.int16)
            for t in tiles
        ]
        labels = np.vstack([code[tile.labels] for code, tile in zip(codes, tiles)])
        notes = sorted({note for tile in tiles for note in tile.notes})
        return cls(tiles[0].window, tuple(names), labels, tuple(notes))

    @property
    def shares(self) -> dict[str, float]:
        """Each region's share of the cells."""
        counts = np.bincount(self.labels.ravel(), minlength=len(self.names))
        return dict(zip(self.names, (counts / self.labels.size).tolist()))

    def table(self) -> Table:
        rows = [
            [name, f"{share:.1%}" if share >= 0.001 else "under 0.1%"]
            for name, share in self.shares.items()
        ]
        return Table(["attractor", "share"], rows, notes=self.notes)
