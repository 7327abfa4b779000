"""A grid of labelled cells, which can be computed in tiles."""

from collections.abc import Callable, Sequence
from typing import Any

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view
from numpy.typing import NDArray

from nullcline.base.errors import InputError

FAR = 1e6  # cells: outside any grid, and still an integer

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
        for i, j in np.floor((keep_open - 0.5).clip(-FAR, FAR) / step).astype(int) + 1:
            if 0 <= i < len(mixed) and 0 <= j < mixed.shape[1]:
                mixed[i, j] = True
        plain = np.where(sliding_window_view(mixed, (3, 3)).any(axis=(2, 3)), unknown, label)
        plain = plain.repeat(step, axis=0).repeat(step, axis=1)
        np.copyto(labels[: len(plain), : plain.shape[1]], plain, where=plain != unknown)
    return labels
