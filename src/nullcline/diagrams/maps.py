"""Which attractors exist, over a box of two parameters."""

import itertools
from collections import Counter
from collections.abc import Callable, Iterator, Mapping, Sequence
from functools import cache
from typing import Any

import numpy as np
from scipy import ndimage

from nullcline.base import progress
from nullcline.base.errors import InputError
from nullcline.diagrams.bifurcations import bifurcations
from nullcline.diagrams.types import Diagram, Map
from nullcline.fates import census
from nullcline.fates.grids import INCOMPLETE, Part, checked_cells, rows_of
from nullcline.fates.types import Fate, Window
from nullcline.model.model import Model
from nullcline.steady.equilibria import equilibria
from nullcline.steady.family import ranges

PIXELS = 900  # at least, along each side: a pixel is then narrower than a drawn curve
BLOCKS = 8  # along each side, each of which is sampled
# Lengths in pixels.
CLEAR = 2  # from a curve to a sample, so that it is on the right side of the curve's chords
GAP = 3  # that is closed at the end of a curve, which stops a little short of another
ROOM = 1 / 6  # of a block's side: a part of a face that has less is too near a curve to sample
BLUR = 0.45  # of a cell, which rounds the steps of a sampled border and keeps a lone cell


def _walls(view: Window, diagram: Diagram, side: int) -> Any:
    """The pixels through which a curve runs."""
    walls = np.zeros((side, side), dtype=bool)
    around = np.mgrid[-GAP : GAP + 1, -GAP : GAP + 1].reshape(2, -1).T
    for curve in diagram.curves:
        path = view.shares(curve.values) * side
        length = np.append(0, np.hypot(*np.diff(path, axis=0).T).cumsum())
        even = np.linspace(0, length[-1], int(3 * length[-1]) + 2)
        dots = np.column_stack([np.interp(even, length, column) for column in path.T])
        dots = np.vstack([dots, path[0] + around, path[-1] + around])
        columns, rows = dots.clip(0, side - 1).astype(int).T
        walls[rows, columns] = True
    return walls


class _Canvas:
    """Pixels, which the curves divide into `faces`. Each gets the label of a sample in its face."""

    def __init__(self, walls: Any, at: Callable[[int, int], int]) -> None:
        self.at, self.side = at, len(walls)
        self.faces = ndimage.label(~walls)[0]
        self.depth = ndimage.distance_transform_edt(np.pad(~walls, 1))[1:-1, 1:-1]
        self.labels = np.full(walls.shape, -1, dtype=np.int16)
        for face, block in enumerate(ndimage.find_objects(self.faces), 1):
            self._sample(block, face, self.depth[block], CLEAR)

    def _sample(self, block: tuple[slice, slice], face: int, room: Any, least: float) -> None:
        """Label a face's part of a block from its roomiest pixel, if that has the `least` room."""
        part = self.faces[block] == face
        row, column = np.unravel_index((room * part).argmax(), part.shape)
        if room[row, column] >= least:
            self.labels[block][part] = self.at(block[0].start + row, block[1].start + column)

    def fill(self, block: tuple[slice, slice]) -> None:
        shape = self.faces[block].shape
        down, across = (np.minimum(np.arange(k) + 1, k - np.arange(k)) for k in shape)
        room = np.minimum(self.depth[block], np.minimum.outer(down, across) + CLEAR)
        for face in filter(None, np.unique(self.faces[block])):
            self._sample(block, face, room, max(CLEAR, ROOM * min(shape)))

    def mixed(self) -> Any:
        """The pixels beside which the label changes, though no curve runs there."""
        marked = np.zeros(self.labels.shape, dtype=bool)
        for one, other in (np.s_[1:], np.s_[:-1]), (np.s_[:, 1:], np.s_[:, :-1]):
            changes = self.labels[one] != self.labels[other]
            changes &= self.faces[one] == self.faces[other]
            marked[one] |= changes
            marked[other] |= changes
        return marked

    def blocks(self, count: int) -> Iterator[tuple[slice, slice]]:
        edges = np.unique(np.arange(count + 1) * self.side // count).tolist()
        return itertools.product(itertools.starmap(slice, itertools.pairwise(edges)), repeat=2)  # type: ignore[return-value]

    def refine(self, cells: int, top: int, bottom: int) -> None:
        """Sample every block, and halve those with a border down to `cells`, near these rows."""
        count = min(BLOCKS, cells)
        for block in self.blocks(count):
            self.fill(block)
        while count < cells:
            count, mixed = min(2 * count, cells), self.mixed()
            reach = 3 * self.side / count + 2 * self.side / cells  # of a block's effect
            for block in self.blocks(count):
                is_near = top - reach < block[0].stop and block[0].start < bottom + reach
                if is_near and mixed[block].any():
                    self.fill(block)

    def finished(self, cell: float) -> Any:
        """The labels with sampled borders rounded, and carried into the walls and slivers."""
        labels = self.labels.copy()
        for face in np.unique(self.faces[self.mixed()]):
            own = self.faces == face
            kinds = np.unique(labels[own])
            votes = [
                ndimage.gaussian_filter(1.0 * (own & (labels == k)), BLUR * cell)[own]
                for k in kinds
            ]
            labels[own] = kinds[np.argmax(votes, axis=0)]
        nearest = ndimage.distance_transform_edt(labels < 0, None, False, True)
        return labels[tuple(nearest)]


def _words(ends: list[Fate]) -> list[str]:
    """The kinds of attractor. Only equilibria are counted: a search may find one cycle twice."""
    points = Counter(census.name(end) for end in ends if end.equilibrium)
    again = [f"another {name}" for name, count in sorted(points.items()) for _ in range(count - 1)]
    return [*sorted({census.name(end) for end in ends}), *again]


def attractor_map(
    model: Model,
    vary: Mapping[str, Sequence[object]],
    *,
    cells: int = 48,
    part: Part = (0, 1),
    backend: str | None = None,
    borders: bool | Diagram = True,
) -> Map:
    """The attractors of x' = f(x; p, q), for (p, q) in a box.

    The bifurcation curves of equilibria and of cycles divide the box into faces. `attractors` is
    asked once in each, and in each of 8 by 8 blocks. Where two answers in one face differ, no
    curve explains the border, and it is sampled as finely as a `cells` by `cells` grid. A region
    that no curve bounds and that is smaller than a block can be missed.
    `borders` may be a diagram for the same box, or false to sample every border.
    `part=(k, n)` computes the k-th of n tiles, which `Regions.join` unites.
    """
    box = ranges(model, vary)
    if len(box) != 2:
        raise InputError("a map needs two parameters")
    view = Window(tuple(box), np.array(list(box.values()), dtype=float))
    rows, limits = rows_of(checked_cells(cells), part), dict(zip(box, map(tuple, view.limits)))
    if borders is True:
        borders = bifurcations(model, box, cycles=True, doublings=0, backend=backend)
    elif borders is False:
        borders = Diagram(model.variables, limits, (), False)
    elif list(borders.vary.items()) != list(limits.items()):
        raise InputError("the borders are for another box than the map")
    cell = -(-PIXELS // cells) | 1  # odd, so that a cell's centre is a pixel's
    side, names, notes = cell * cells, dict[str, int](), set[str]()

    @cache
    def at(row: int, column: int, quick: bool = False) -> int:
        centre = view.at((np.array([column, row]) + 0.5) / side)
        try:
            there = model.at(**{name: f"{x:.9g}" for name, x in zip(box, centre)})
            ends = census.attractors(there, backend=backend, quick=quick)
            words = _words(ends)
            notes.update(() if equilibria(there).complete else [INCOMPLETE])
        except InputError:  # the equations divide by zero here
            words = ["undecided"]
        bar.update()
        return names.setdefault(" + ".join(words), len(names))

    walls, top, bottom = _walls(view, borders, side), rows.start * cell, rows.stop * cell
    with progress.bar("samples of the map") as bar:
        canvas = _Canvas(walls, at)
        canvas.refine(cells, top, bottom)
        fine, centres = canvas.finished(cell), np.s_[cell // 2 :: cell, cell // 2 :: cell]
        labels = fine[centres].copy()
        # A cell whose centre is on a curve's own pixels could be on either side of it.
        varies = ndimage.maximum_filter(fine, 3) != ndimage.minimum_filter(fine, 3)
        for i, j in zip(*np.nonzero((walls & varies)[centres])):
            if i in rows:
                own = at(i * cell + cell // 2, j * cell + cell // 2, quick=True)
                labels[i, j] = labels[i, j] if "undecided" in list(names)[own] else own
    tile = labels[rows.start : rows.stop]
    return Map.join([Map(view, tuple(names), tile, tuple(notes), fine[top:bottom], walls, borders)])
