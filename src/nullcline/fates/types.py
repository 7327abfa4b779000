"""Fates, and grids and scans of them, as frozen results."""

import itertools
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Any, ClassVar, Self

import numpy as np
from numpy.typing import NDArray

from nullcline.base.table import Table, Tabular, show
from nullcline.base.tolerances import TINY
from nullcline.cycles.types import Cycle
from nullcline.flow.types import Spectrum, arrivals
from nullcline.model.field import Array
from nullcline.steady.types import (
    Equilibrium,
    pairs,
)

UNTESTED = "untested"  # the kind of an orbit that did not soon settle, and was followed no further
LEAST_SHOWN = 0.001  # a smaller share would print as 0.0%


@dataclass(frozen=True, eq=False, repr=False)
class Fate(Tabular):
    """Where a start ends: `kind` is equilibrium, cycle, chaos, unbounded or undecided.

    `state` is the equilibrium, a point of the attractor, or the last state reached. With `family`,
    the end is one of a line of equilibria or of neutral cycles, and nearby starts have other ends.
    `extinctions` has the time at which a variable reaches zero, for each that does in finite time.
    """

    kind: str
    state: Mapping[str, float]
    reason: str = ""
    equilibrium: Equilibrium | None = None
    cycle: Cycle | None = None
    spectrum: Spectrum | None = None
    sample: Array | None = None  # points on a chaotic attractor
    family: bool = False
    extinctions: Mapping[str, float] = field(default_factory=dict)

    @classmethod
    def on(cls, cycle: Cycle, reason: str = "", family: bool = False) -> "Fate":
        state = dict(zip(cycle.variables, cycle.peak.tolist()))
        return cls("cycle", state, reason, cycle=cycle, family=family)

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
    def states(self) -> Array:
        """Rows of states on the attractor."""
        points = self.cycle.states if self.cycle else self.sample
        return np.array([list(self.state.values())]) if points is None else points

    @property
    def extinct(self) -> tuple[str, ...]:
        """The variables that are zero all over the attractor, or from some time on."""
        if self.kind in ("unbounded", "undecided"):
            return tuple(name for name in self.state if name in self.extinctions)
        return tuple(name for name, column in zip(self.state, self.states.T) if not column.any())

    def describe(self) -> str:
        """The attractor in a line, to a precision that repeats on another machine."""
        if not self.extinctions:
            return self._end()
        return "; ".join([*arrivals(self.extinctions), self._end()])

    def _end(self) -> str:
        if self.equilibrium:
            point = self.equilibrium
            return f"{point.name} ({show(dict(point.state), 6)}), {point.type}".strip()
        if self.spectrum and self.kind == "chaos":
            return f"largest Lyapunov exponent about {self.spectrum.exponents[0]:.1g}"
        return self.cycle.describe() if self.cycle else self.reason

    def table(self) -> Table:
        notes = [self.reason] if self.reason and self.reason != self._end() else []
        return Table(["fate", "details"], [[self.kind, self.describe()]], notes=notes)

    def json(self) -> dict[str, Any]:
        record: dict[str, Any] = {"kind": self.kind, "state": dict(self.state)}
        if self.equilibrium:
            record |= self.equilibrium.json()
        if self.cycle:
            record |= {"period": self.period, "multipliers": pairs(self.cycle.multipliers)}
            record["extent"] = self.cycle.extent
        if self.spectrum:
            record |= {"lyapunov": self.lyapunov, "lyapunov_errors": self.spectrum.errors}
        if self.family:
            record["family"] = True
        if self.extinctions:
            record["extinctions"] = dict(self.extinctions)
        return record | ({"reason": self.reason} if self.reason else {})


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
            np.where(logs, np.log(np.clip(x, TINY, None)), x) for x in (*self.limits.T, points)
        )
        return (scaled - low) / (high - low)

    def at(self, shares: Array) -> Array:
        """The points at these shares of the width and height, given along the last axis."""
        logs = np.array(self.logs)
        low, high = np.log(self.limits.T, out=self.limits.T.copy(), where=logs)
        points = low + shares * (high - low)
        return np.exp(points, out=points, where=logs)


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
        tested = (pair for pair in zip(self.kinds, self.values.tolist()) if pair[0] != UNTESTED)
        runs = itertools.groupby(tested, key=lambda pair: pair[0])
        spans = [(kind, [value for _, value in run]) for kind, run in runs]
        rows = [[kind, values[0], values[-1]] for kind, values in spans]
        return Table(["fate", f"from {self.parameter}", "to"], rows, digits=4)


@dataclass(frozen=True, eq=False, repr=False)
class Regions(Tabular):
    """`labels[row, column]` is an index into `names`. Rows run upwards in `window`.

    `notes` say if the equilibria behind the labels may not be all of them.
    """

    window: Window
    names: tuple[str, ...]
    labels: NDArray[Any]
    notes: tuple[str, ...] = ()

    GRIDS: ClassVar[tuple[str, ...]] = ("labels",)  # the fields that hold labels; the finest last

    @classmethod
    def join(cls, tiles: Sequence[Self]) -> Self:
        """The whole grid from its tiles in order, with the names that occur in a fixed order."""
        keys = tiles[0].GRIDS
        used = {t.names[k] for t in tiles for key in keys for k in np.unique(getattr(t, key))}
        names = sorted(used, key=lambda name: ("undecided" in name, name))
        codes = [
            np.array([names.index(n) if n in used else -1 for n in t.names], dtype=np.int16)
            for t in tiles
        ]
        grids: dict[str, Any] = {
            key: np.vstack([code[getattr(t, key)] for code, t in zip(codes, tiles)]) for key in keys
        }
        notes = sorted({note for tile in tiles for note in tile.notes})
        return replace(tiles[0], names=tuple(names), notes=tuple(notes), **grids)

    @property
    def finest(self) -> NDArray[Any]:
        return getattr(self, self.GRIDS[-1])

    @property
    def shares(self) -> dict[str, float]:
        """Each region's share of the window."""
        counts = np.bincount(self.finest.ravel(), minlength=len(self.names))
        return dict(zip(self.names, (counts / self.finest.size).tolist()))

    def table(self) -> Table:
        rows = [
            [name, f"{share:.1%}" if share >= LEAST_SHOWN else "under 0.1%"]
            for name, share in self.shares.items()
        ]
        return Table(["attractor", "share"], rows, notes=self.notes)
