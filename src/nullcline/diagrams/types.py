"""Bifurcation diagrams and phase planes, as frozen results."""

from collections import Counter
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import NDArray

from nullcline.base.table import Table, Tabular
from nullcline.cycles.types import Cycle, CycleBranch
from nullcline.fates.types import Regions, Window
from nullcline.flow.types import Trajectory
from nullcline.model.field import Array
from nullcline.steady.types import (
    Branch,
    Curve,
    Equilibria,
    Equilibrium,
    SpecialPoint,
    pairs,
    points_table,
)

BESIDE_WALL, SHORTEST_BORDER = 3, 8  # pixels: a border so near a curve is that one's, or is a speck


@dataclass(frozen=True, eq=False, repr=False)
class Diagram(Tabular):
    """Bifurcations in one or two parameters. Iterating gives the special `points`.

    `complete` is true if no bifurcation of an equilibrium can be missing. Cycles and curves come
    from continuation, which cannot promise that.
    """

    variables: tuple[str, ...]
    vary: Mapping[str, tuple[float, float]]
    points: tuple[SpecialPoint, ...]
    complete: bool
    notes: tuple[str, ...] = ()
    branches: tuple[Branch, ...] = ()
    cycles: tuple[CycleBranch, ...] = ()
    curves: tuple[Curve, ...] = ()

    def __iter__(self) -> Iterator[SpecialPoint]:
        return iter(self.points)

    def __len__(self) -> int:
        return len(self.points)

    def of(self, kind: str) -> list[SpecialPoint]:
        return [point for point in self if point.kind == kind]

    def table(self) -> Table:
        stories = [f"The cycles from {branch.begins} {branch.stops}." for branch in self.cycles]
        summary = [] if self.points else ["No bifurcation was found in this range."]
        if self.curves:
            kinds = Counter(curve.kind for curve in self.curves)
            counts = ", ".join(f"{count} {kind}" for kind, count in sorted(kinds.items()))
            summary = [f"Curves of bifurcations: {counts}."]
            summary += [] if self.points else ["No point of codimension two was found on them."]
        return points_table(self.points, [*summary, *self.notes, *stories])

    def json(self) -> dict[str, Any]:
        record = {
            "complete": self.complete,
            "points": [p.json() for p in self],
            "notes": self.notes,
        }
        if self.cycles:
            record["cycles"] = [
                {
                    "begins": branch.begins,
                    "stops": branch.stops,
                    "values": branch.values.tolist(),
                    "periods": [cycle.period for cycle in branch.cycles],
                    "extents": [cycle.extent for cycle in branch.cycles],
                    "multipliers": [pairs(cycle.multipliers) for cycle in branch.cycles],
                }
                for branch in self.cycles
            ]
        if self.curves:
            record["curves"] = [
                {"kind": curve.kind, "parameters": dict(zip(self.vary, curve.values.T.tolist()))}
                | ({} if curve.periods is None else {"periods": curve.periods.tolist()})
                for curve in self.curves
            ]
        return record


@dataclass(frozen=True, eq=False, repr=False)
class Map(Regions):
    """Attractors over two parameters. `labels` has those at the cells' centres.

    `fine` has labels for pixels, which follow the curves of `borders`. `walls` marks the pixels
    through which those run.
    """

    fine: NDArray[Any] = field(default_factory=lambda: np.zeros((0, 0), np.int16))
    walls: NDArray[Any] = field(default_factory=lambda: np.zeros((0, 0), bool))
    borders: Diagram = field(default_factory=lambda: Diagram((), {}, (), False))

    GRIDS = ("labels", "fine")

    @cached_property
    def sampled(self) -> list[Array]:
        """The borders that no curve explains, as rows of the two parameters."""
        from contourpy import contour_generator
        from scipy import ndimage

        if self.fine.shape != self.walls.shape:  # a tile
            return []
        beside = ndimage.maximum_filter(self.walls, 2 * BESIDE_WALL + 1)
        shares, lines = (np.arange(len(self.fine)) + 0.5) / len(self.fine), list[Any]()
        for k in range(len(self.names) - 1):
            # A border belongs to the lower of its two labels.
            own = np.ma.masked_array(1.0 * (self.fine == k), beside | (self.fine < k))
            lines += contour_generator(shares, shares, own).lines(0.5)
        return [self.window.at(line) for line in lines if len(line) > SHORTEST_BORDER]

    def table(self) -> Table:
        shares, note = super().table(), "Some borders follow no computed curve, and are sampled."
        return Table(shares.columns, shares.rows, notes=[*self.notes, *[note][: len(self.sampled)]])


@dataclass(frozen=True, eq=False)
class PhasePlane:
    """`nullclines` has the curves of each variable; the flow at `anchors` is `velocities`."""

    window: Window
    nullclines: tuple[list[Array], ...]
    anchors: Array
    velocities: Array
    equilibria: Equilibria
    cycles: tuple[Cycle, ...]
    orbits: tuple[Trajectory, ...]


@dataclass(frozen=True, eq=False)
class Manifold:
    """One branch of a saddle's stable or unstable manifold, from the saddle outwards."""

    saddle: Equilibrium
    stable: bool
    states: Array
