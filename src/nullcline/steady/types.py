"""Equilibria and special points, as frozen results that show themselves."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any, overload

import numpy as np
from flint import arb

from nullcline.base.table import Maths, Table, Tabular
from nullcline.exact import balls
from nullcline.exact.algebraic import Algebraic
from nullcline.model.field import Array
from nullcline.model.model import Model
from nullcline.model.names import tex
from nullcline.steady import spectrum


def pairs(values: Sequence[complex]) -> list[list[float]]:
    return [[z.real, z.imag] for z in values]


def label(name: str) -> Maths | str:
    return Maths(name, tex(name)) if name else ""


@dataclass(frozen=True, repr=False)
class Equilibrium(Tabular):
    """A state with f(x) = 0. `exact` holds its coordinates where algebra found them.

    A `certified` one is proved to exist: exactly, or within the relative `error` of `state`. One
    that is not `smooth`, such as a 0/0 state, has no Jacobian and so no eigenvalues.
    """

    state: Mapping[str, float]
    eigenvalues: tuple[complex, ...]
    names: tuple[str, ...] = ()
    exact: tuple[Algebraic, ...] | None = field(default=None, compare=False)
    error: float = 0.0
    certified: bool = field(default=True, compare=False)
    smooth: bool = True

    @property
    def name(self) -> str:
        return self.names[0] if self.names else ""

    @property
    def x(self) -> Array:
        return np.array(list(self.state.values()))

    @property
    def stability(self) -> str:
        return spectrum.stability(self.eigenvalues) if self.smooth else "nonhyperbolic"

    @property
    def type(self) -> str:
        return spectrum.kind(self.eigenvalues) if self.smooth else "no Jacobian"

    def values(self, model: Model) -> dict[Any, Any]:
        """Every symbol's value here; a numerical coordinate is a ball of its relative error."""
        state = self.exact or [arb(x, abs(x) * self.error) for x in self.state.values()]
        return model.exact_values | dict(zip(model.field.x, state))

    def names_in(self, model: Model, values: balls.Values | None = None) -> tuple[str, ...]:
        """The model's names that apply to this one, but for those that go by order."""
        values = values or self.values(model)
        conditions = {k: named.value for k, named in model.named.items() if k not in model.ranks}
        return tuple(k for k, condition in conditions.items() if balls.fits(condition, values))

    def table(self) -> Table:
        return Equilibria((self,), tuple(self.state), complete=True).table()

    def json(self) -> dict[str, Any]:
        return {
            "name": self.name,
            "state": dict(self.state),
            "eigenvalues": pairs(self.eigenvalues),
            "stability": self.stability,
            "type": self.type,
            "certified": self.certified,
        }


def _type(point: Equilibrium) -> str:
    return point.type if point.certified else f"{point.type} (uncertified)"


@dataclass(frozen=True, repr=False)
class Equilibria(Tabular):
    """A model's equilibria, indexed by position or name. `complete`: proved to miss none."""

    equilibria: tuple[Equilibrium, ...]
    variables: tuple[str, ...]
    complete: bool
    notes: tuple[str, ...] = ()
    isolated: bool = True  # false if some equilibria form a line or surface, and are not listed
    every_face: bool = True  # false if some sets of species were not searched at all

    @property
    def countable(self) -> bool:
        """Whether the list seems to hold them all."""
        return self.isolated and self.every_face

    def __iter__(self) -> Iterator[Equilibrium]:
        return iter(self.equilibria)

    def __len__(self) -> int:
        return len(self.equilibria)

    @overload
    def __getitem__(self, key: int | str) -> Equilibrium: ...
    @overload
    def __getitem__(self, key: slice) -> tuple[Equilibrium, ...]: ...
    def __getitem__(self, key: int | str | slice) -> Equilibrium | tuple[Equilibrium, ...]:
        if not isinstance(key, str):
            return self.equilibria[key]
        if points := self.named(key):
            return points[0]
        raise KeyError(f"there is no equilibrium {key} at these parameter values")

    def named(self, name: str) -> list[Equilibrium]:
        return [point for point in self if name in point.names]

    def table(self) -> Table:
        named = int(not any(point.names for point in self))
        rows = [[label(e.name), *e.state.values(), e.eigenvalues, _type(e)] for e in self]
        columns = ["name", *map(label, self.variables), "eigenvalues", "type"]
        return Table(columns[named:], [row[named:] for row in rows], notes=self.notes)

    def json(self) -> dict[str, Any]:
        listed = [point.json() for point in self]
        return {"complete": self.complete, "equilibria": listed, "notes": list(self.notes)}


@dataclass(frozen=True, repr=False)
class SpecialPoint(Tabular):
    """A bifurcation. `method` says how it was found, and `note` what more is known.

    A Hopf point carries its `frequency` and first Lyapunov coefficient `l1`, a bifurcation of
    cycles its `period`, and a bifurcation of equilibria the `names` that the model gives them.
    """

    kind: str
    parameters: Mapping[str, float]
    state: Mapping[str, float]
    method: str
    frequency: float | None = None
    l1: float | None = None
    period: float | None = None
    names: tuple[str, ...] = ()
    note: str = ""

    @property
    def x(self) -> Array:
        return np.array(list(self.state.values()))

    @property
    def value(self) -> float:
        """The value of the first varied parameter."""
        return next(iter(self.parameters.values()))

    def table(self) -> Table:
        return points_table([self])

    def json(self) -> dict[str, Any]:
        return {key: value for key, value in vars(self).items() if value not in (None, "", ())}


def points_table(points: Sequence[SpecialPoint], notes: Sequence[str] = ()) -> Table:
    if not points:
        return Table(["kind"], [], notes=notes)
    extras = ("frequency", "l1", "period", "note")
    keys = [key for key in extras if any(getattr(p, key) not in (None, "") for p in points)]
    columns = ["kind", *map(label, [*points[0].parameters, *points[0].state]), *keys]
    rows = [
        [p.kind, *p.parameters.values(), *(float(f"{x:.4g}") for x in p.state.values())]
        + [_rounded(getattr(p, key)) for key in keys]
        for p in points
    ]
    return Table(columns, rows, notes=notes)


def _rounded(value: object) -> object:
    return float(f"{value:.5g}") if isinstance(value, float) else value


@dataclass(frozen=True, eq=False)
class Branch:
    """A stretch of equilibria along one parameter, with one stability throughout."""

    values: Array
    states: Array
    stable: bool
    name: str = ""


@dataclass(frozen=True, eq=False)
class Curve:
    """Bifurcations of one `kind` in two parameters; `values` has a column for each.

    For cycles, `states` are those at which the first variable peaks, and there are `periods`.
    """

    kind: str
    values: Array
    states: Array
    periods: Array | None = None
