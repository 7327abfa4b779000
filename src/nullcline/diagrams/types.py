"""Bifurcation diagrams and phase planes, as frozen results."""

from collections import Counter
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from typing import Any

from nullcline.base.table import Table, Tabular
from nullcline.cycles.types import Cycle, CycleBranch
from nullcline.fates.types import Window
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
                for curve in self.curves
            ]
        return record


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
