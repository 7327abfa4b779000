"""Coordinates without units: u = log X for densities that cannot cross zero, else u = X.

Here X = x/size, and time is counted in units of 1/rate. No integrator sees the model's own units.
"""

from dataclasses import dataclass
from functools import cached_property, lru_cache
from typing import Any

import numpy as np
import sympy
from numpy.typing import NDArray

from nullcline.base.errors import InputError
from nullcline.flow import ratios
from nullcline.model.field import Array, Field
from nullcline.model.model import Model

Pins = frozenset[tuple[sympy.Symbol, sympy.Rational]]  # parameters whose values are written in


@dataclass(frozen=True, eq=False)
class Chart:
    """du/d(rate t) = field.f, written in X. The variables marked in `logs` have X = exp(u)."""

    field: Field
    logs: tuple[bool, ...]
    sizes: Array
    rate: float

    @cached_property
    def _where(self) -> Any:
        """NumPy is several times quicker with True than with a mask."""
        return all(self.logs) or np.array(self.logs)

    def enter(self, x: Array) -> Array:
        """u from x, along the last axis."""
        scaled = x / self.sizes
        return np.log(scaled, out=scaled, where=self._where)

    def scaled(self, u: Array) -> Array:
        """X from u."""
        with np.errstate(over="ignore", under="ignore"):
            return np.exp(u, out=np.array(u, dtype=float), where=self._where)

    def leave(self, u: Array) -> Array:
        with np.errstate(over="ignore", under="ignore"):
            return self.scaled(u) * self.sizes

    def levels(self, u: Array) -> Array:
        """log |X|, which neither underflows nor overflows."""
        with np.errstate(divide="ignore"):
            return np.where(self.logs, u, np.log(np.abs(u)))

    @cached_property
    def densities(self) -> frozenset[sympy.Symbol]:
        return frozenset(x for x, log in zip(self.field.x, self.logs) if log)

    @cached_property
    def steep(self) -> bool:
        """Whether a rate divides by, or takes a root of, something that vanishes with densities."""
        return any(ratios.is_steep(f, self.densities) for f in self.field.f)

    @cached_property
    def in_u(self) -> Field:
        """`field`, with its symbols standing for u."""
        if self.steep or any(f.has(sympy.log) for f in self.field.f):
            rates = [ratios.in_logarithms(f, self.densities) for f in self.field.f]
        else:
            exponentials = {x: sympy.exp(x) for x in self.densities}
            rates = [f.xreplace(exponentials) for f in self.field.f]
        return Field(self.field.x, self.field.p, tuple(rates))


@lru_cache(maxsize=256)
def chart(
    field: Field, logs: tuple[bool, ...], sizes: tuple[float, ...], rate: float, pins: Pins
) -> Chart:
    units = [sympy.Rational(size) for size in sizes]
    written = {x: unit * x for x, unit in zip(field.x, units)} | dict(pins)
    rates = []
    for i, x in enumerate(field.x):
        if logs[i]:
            own = field.log_rates[i]
        elif field.per_capita[i] is not None:  # with x in front, zero stays exactly zero
            own = x * field.per_capita[i] / units[i]
        else:
            own = field.f[i] / units[i]
        rates.append(sympy.S(own).xreplace(written) / sympy.Rational(rate))
    if pins and any(f.has(sympy.zoo, sympy.nan) for f in rates):
        raise InputError("the equations divide by zero at these parameter values")
    return Chart(Field(field.x, field.p, tuple(rates)), logs, np.array(sizes), rate)


@lru_cache(maxsize=256)
def _delicate(field: Field) -> tuple[set[sympy.Expr], set[sympy.Expr]]:
    """The parameters' parts in exponents, and in denominators where every variable is zero."""
    powers = {power for f in field.f for power in f.atoms(sympy.Pow)}
    origin, known = dict.fromkeys(field.x, sympy.S.Zero), set(field.p)
    exponents = {w.exp for w in powers if w.exp.free_symbols and w.exp.free_symbols <= known}
    floors = {sympy.S(w.base.xreplace(origin)) for w in powers if w.exp.is_negative}
    return exponents, {floor for floor in floors if floor.free_symbols}


@lru_cache(maxsize=256)
def pins(model: Model, varied: tuple[str, ...] = ()) -> Pins:
    """The parameters, other than those `varied`, whose values change the form of the equations.

    A whole exponent makes a power a product, which is smooth at a base of zero or below. A zero
    in a denominator cancels x/(x + 0), or turns x/(0 + x + y) into a ratio.
    """
    values, (exponents, floors) = model.exact_values, _delicate(model.field)
    parts = [part for part in exponents if part.xreplace(values).is_Integer]
    parts += [part for part in floors if part.xreplace(values) == 0]
    return frozenset(
        (p, values[p]) for part in parts for p in part.free_symbols if p.name not in varied
    )


def logarithmic(model: Model, x: Array) -> NDArray[np.bool_]:
    """Which coordinates of the states x are integrated in logarithms."""
    return (x > 0) & [model.nonnegative and g is not None for g in model.field.log_rates]


@lru_cache(maxsize=32)
def by_length(base: Chart) -> Chart:
    """The same orbits at unit speed, which no density is too large for."""
    field = base.field
    speed = sympy.sqrt(sympy.Add(*(f**2 for f in field.f)))
    rates = tuple(ratios.in_logarithms(f / speed, base.densities) for f in field.f)
    return Chart(Field(field.x, field.p, rates), (False,) * len(rates), base.sizes, 1.0)


@lru_cache(maxsize=256)
def variational(base: Chart, units: tuple[tuple[int, float], ...]) -> Chart:
    """`base`, then rows of [du/du0 | unit du/dp], then the integral of the divergence.

    `units` has the index and the unit of each parameter p.
    """
    field, n = base.field, len(base.logs)
    jacobian = field.jacobian * sympy.diag(*(x if log else 1 for x, log in zip(field.x, base.logs)))
    width = n + len(units)
    matrix = sympy.Matrix(n, width, lambda i, j: sympy.Symbol(f"_{i}_{j}", real=True))
    rates = sympy.Matrix(jacobian * matrix)
    for column, (parameter, unit) in enumerate(units, n):
        forcing = sympy.Matrix([f.diff(field.p[parameter]) for f in field.f])
        rates[:, column] += sympy.Rational(unit) * forcing
    x = (*field.x, *matrix, sympy.Symbol("_divergence", real=True))
    extended, more = Field(x, field.p, (*field.f, *rates, jacobian.trace())), len(x) - n
    return Chart(
        extended, base.logs + (False,) * more, np.append(base.sizes, [1] * more), base.rate
    )
