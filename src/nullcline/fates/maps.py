"""Which attractors exist, over a box of two parameters."""

import itertools
from collections.abc import Mapping, Sequence
from functools import cache

import numpy as np

from nullcline.base import progress
from nullcline.base.errors import InputError
from nullcline.fates import census
from nullcline.fates.grids import INCOMPLETE, Part, checked_cells, rows_of
from nullcline.fates.types import Regions, Window
from nullcline.model.model import Model
from nullcline.steady.equilibria import equilibria
from nullcline.steady.family import ranges

BLOCKS = 12  # along each side


def attractor_map(
    model: Model,
    vary: Mapping[str, Sequence[object]],
    *,
    cells: int = 48,
    part: Part = (0, 1),
    backend: str | None = None,
) -> Regions:
    """The attractors of x' = f(x; p, q), for (p, q) in each cell of a `cells` by `cells` grid.

    They are those that `attractors` finds. A block of cells whose four corners agree is filled, and
    any other is quartered, so the work follows the regions' borders. A region that touches no
    corner of a twelfth of the box can be missed.
    `part=(k, n)` computes the k-th of n tiles, which `Regions.join` unites.
    """
    box = ranges(model, vary)
    if len(box) != 2:
        raise InputError("a map needs two parameters")
    view = Window(tuple(box), np.array(list(box.values()), dtype=float))
    edges = np.unique(np.linspace(0, checked_cells(cells), BLOCKS + 1).astype(int)).tolist()
    bands = [(edges[k], edges[k + 1]) for k in rows_of(len(edges) - 1, part)]
    labels, names = np.zeros((cells, cells), dtype=np.int16), dict[str, int]()
    notes: set[str] = set()

    @cache
    def at(row: int, column: int) -> int:
        centre = view.at((np.minimum([column, row], cells - 1) + 0.5) / cells)
        try:
            there = model.at(**{name: f"{x:.9g}" for name, x in zip(box, centre)})
            words = sorted({census.name(end) for end in census.attractors(there, backend=backend)})
            notes.update(() if equilibria(there).complete else [INCOMPLETE])
        except InputError:  # the equations divide by zero in this cell
            words = ["undecided"]
        return names.setdefault(" + ".join(words), len(names))

    def fill(top: int, bottom: int, left: int, right: int) -> None:
        single = bottom - top == right - left == 1
        if single or len({at(i, j) for i in (top, bottom) for j in (left, right)}) == 1:
            labels[top:bottom, left:right] = at(top, left)
            return
        for rows in itertools.pairwise(sorted({top, (top + bottom) // 2, bottom})):
            for columns in itertools.pairwise(sorted({left, (left + right) // 2, right})):
                fill(*rows, *columns)

    with progress.bar("map", len(bands) * (len(edges) - 1)) as bar:
        for band, columns in itertools.product(bands, itertools.pairwise(edges)):
            fill(*band, *columns)
            bar.update()
    rows = slice(bands[0][0], bands[-1][1]) if bands else slice(0)
    return Regions.join([Regions(view, tuple(names), labels[rows], tuple(notes))])
