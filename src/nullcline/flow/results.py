"""Trajectories, cycles, fates and diagrams, as frozen results that show themselves."""

import itertools
from collections import Counter
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np

from nullcline.exact.results import (
    Branch,
    Curve,
    Equilibria,
    Equilibrium,
    SpecialPoint,
    label,
    pairs,
    points_table,
)
from nullcline.model.field import Array
from nullcline.model.names import resolve
from nullcline.table import Table, Tabular, show

RESOLVED = 1e-6  # a multiplier nearer than this to the unit circle is not known to be inside it


@dataclass(frozen=True, eq=False, repr=False)
class Trajectory(Tabular):
    """`states` has a row for each of `times`; `trajectory["X"]` is one variable's column.

    `log10` holds the same densities as logarithms, which stay accurate below 1e-308.
    """

    variables: tuple[str, ...]
    times: Array
    states: Array
    log10: Array
    stopped: str = ""

    def __getitem__(self, name: str) -> Array:
        return self.states[:, self.variables.index(resolve(name, self.variables, "variable"))]

    @property
    def final(self) -> dict[str, float]:
        return dict(zip(self.variables, self.states[-1].tolist()))

    def table(self) -> Table:
        rows = [[float(self.times[i]), *self.states[i].tolist()] for i in (0, -1)]
        notes = [self.stopped] if self.stopped else []
        return Table(["t", *map(label, self.variables)], rows, notes=notes, digits=4)


@dataclass(frozen=True, eq=False, repr=False)
class Cycle(Tabular):
    """A periodic orbit. Its Floquet `multipliers` run from the largest down; then comes the
    trivial multiplier 1. `states` samples one lap, `low` and `high` are its extent, and `peak` is
    the state at which the first variable is highest.
    """

    variables: tuple[str, ...]
    period: float
    multipliers: tuple[complex, ...]
    states: Array
    low: Array
    high: Array
    peak: Array
    exponents: tuple[float, ...] = ()  # log |multiplier| / period, which cannot underflow

    @property
    def stable(self) -> bool:
        return all(abs(z) < 1 for z in self.multipliers[:-1])

    @property
    def extent(self) -> dict[str, tuple[float, float]]:
        return dict(zip(self.variables, zip(self.low.tolist(), self.high.tolist())))

    def describe(self) -> str:
        """The cycle in a line, to a precision that repeats on another machine."""
        spans = [
            f"{name} from {f'{low:.4g}' if low else 'under 1e-300'} to {high:.4g}"
            if low or high
            else f"{name} absent"
            for name, (low, high) in self.extent.items()
        ]
        largest = self.multipliers[0]
        size = show(largest, 3) if abs(largest) > 1e-6 else "under 1e-6"
        return f"period {self.period:.6g}, largest multiplier {size}; {', '.join(spans)}"

    def table(self) -> Table:
        return Table(
            ["cycle", "details"], [["stable" if self.stable else "unstable", self.describe()]]
        )


@dataclass(frozen=True, repr=False)
class Spectrum(Tabular):
    """Lyapunov exponents from the largest down, each with a standard error."""

    exponents: tuple[float, ...]
    errors: tuple[float, ...]
    chaotic: bool
    note: str = ""

    def table(self) -> Table:
        rows = [[value, float(f"{error:.1g}")] for value, error in zip(self.exponents, self.errors)]
        verdict = "The largest is clear of zero: chaos." if self.chaotic else "No chaos is shown."
        return Table(
            ["exponent", "error"], rows, notes=[f"{verdict} {self.note}".strip()], digits=4
        )


@dataclass(frozen=True, eq=False, repr=False)
class Fate(Tabular):
    """Where a start ends: `kind` is equilibrium, cycle, chaos, unbounded or undecided.

    `state` is the equilibrium, a point of the attractor, or the last state reached.
    """

    kind: str
    state: Mapping[str, float]
    reason: str = ""
    equilibrium: Equilibrium | None = None
    cycle: Cycle | None = None
    spectrum: Spectrum | None = None
    sample: Array | None = None  # points on a chaotic attractor

    @property
    def period(self) -> float | None:
        return self.cycle.period if self.cycle else None

    @property
    def multipliers(self) -> tuple[complex, ...] | None:
        return self.cycle.multipliers if self.cycle else None

    @property
    def lyapunov(self) -> tuple[float, ...] | None:
        return self.spectrum.exponents if self.spectrum else None

    @property
    def extinct(self) -> tuple[str, ...]:
        """The variables that are zero all over the attractor."""
        if self.kind in ("unbounded", "undecided"):
            return ()
        points = self.cycle.states if self.cycle else self.sample
        points = np.array([list(self.state.values())]) if points is None else points
        return tuple(name for name, column in zip(self.state, points.T) if not column.any())

    def describe(self) -> str:
        """The attractor in a line, to a precision that repeats on another machine."""
        if self.equilibrium:
            point = self.equilibrium
            return f"{point.name} ({show(dict(point.state), 6)}), {point.type}".strip()
        if self.spectrum and self.kind == "chaos":
            return f"largest Lyapunov exponent about {self.spectrum.exponents[0]:.1g}"
        return self.cycle.describe() if self.cycle else self.reason

    def table(self) -> Table:
        notes = [self.reason] if self.reason and self.reason != self.describe() else []
        return Table(["fate", "details"], [[self.kind, self.describe()]], notes=notes)

    def json(self) -> dict[str, Any]:
        found: dict[str, Any] = {"kind": self.kind, "state": dict(self.state)}
        if self.equilibrium:
            found |= self.equilibrium.json()
        if self.cycle:
            found |= {"period": self.period, "multipliers": pairs(self.cycle.multipliers)}
            found["extent"] = self.cycle.extent
        if self.spectrum:
            found |= {"lyapunov": self.lyapunov, "lyapunov_errors": self.spectrum.errors}
        return found | ({"reason": self.reason} if self.reason else {})


@dataclass(frozen=True, eq=False)
class CycleBranch:
    """Cycles at the parameter's `values`, with where they begin and why they stop."""

    values: Array
    cycles: tuple[Cycle, ...]
    begins: str
    stops: str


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
        found = [] if self.points else ["No bifurcation was found in this range."]
        if self.curves:
            kinds = Counter(curve.kind for curve in self.curves)
            counts = ", ".join(f"{count} {kind}" for kind, count in sorted(kinds.items()))
            found = [f"Curves of bifurcations: {counts}."]
            found += [] if self.points else ["No point of codimension two was found on them."]
        return points_table(self.points, [*found, *self.notes, *stories])

    def json(self) -> dict[str, Any]:
        found = {"complete": self.complete, "points": [p.json() for p in self], "notes": self.notes}
        if self.cycles:
            found["cycles"] = [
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
            found["curves"] = [
                {"kind": curve.kind, "parameters": dict(zip(self.vary, curve.values.T.tolist()))}
                for curve in self.curves
            ]
        return found


@dataclass(frozen=True, eq=False)
class Window:
    """A rectangle of the plane. `limits` has a row for each axis; `logs` marks logarithmic ones."""

    names: tuple[str, ...]
    limits: Array
    logs: tuple[bool, bool] = (False, False)

    def shares(self, points: Array) -> Array:
        """The inverse of `at`."""
        logs = np.array(self.logs)
        low, high, scaled = (
            np.where(logs, np.log(np.clip(x, 1e-300, None)), x) for x in (*self.limits.T, points)
        )
        return (scaled - low) / (high - low)

    def at(self, shares: Array) -> Array:
        """The points at these shares of the width and height, given along the last axis."""
        logs = np.array(self.logs)
        low, high = np.log(self.limits.T, out=self.limits.T.copy(), where=logs)
        points = low + shares * (high - low)
        return np.exp(points, out=points, where=logs)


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


@dataclass(frozen=True, eq=False, repr=False)
class OrbitDiagram(Tabular):
    """At each of `values`: the kind of fate, its peaks, and its largest exponent with the error."""

    parameter: str
    variable: str
    values: Array
    kinds: tuple[str, ...]
    peaks: tuple[Array, ...]
    exponents: Array

    def table(self) -> Table:
        runs = itertools.groupby(zip(self.kinds, self.values.tolist()), key=lambda pair: pair[0])
        spans = [(kind, [value for _, value in run]) for kind, run in runs]
        rows = [[kind, values[0], values[-1]] for kind, values in spans]
        return Table(["fate", f"from {self.parameter}", "to"], rows, digits=4)
