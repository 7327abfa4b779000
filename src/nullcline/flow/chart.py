"""Coordinates for integration: u = log x for densities that cannot cross zero, else u = x."""

from dataclasses import dataclass
from functools import lru_cache

import numpy as np
import sympy
from numpy.typing import NDArray

from nullcline.base.errors import InputError
from nullcline.model.field import Array, Field
from nullcline.model.model import Model


@dataclass(frozen=True, eq=False)
class Chart:
    """u' = field.f, written in x. The variables marked in `logs` have x = exp(u)."""

    field: Field
    logs: tuple[bool, ...]

    def enter(self, x: Array) -> Array:
        """u from x, along the last axis."""
        return np.log(x, out=np.array(x, dtype=float), where=np.array(self.logs))

    def leave(self, u: Array) -> Array:
        with np.errstate(over="ignore", under="ignore"):
            return np.exp(u, out=np.array(u, dtype=float), where=np.array(self.logs))


@lru_cache(maxsize=256)
def chart(field: Field, logs: tuple[bool, ...]) -> Chart:
    rates = list(field.f)
    for i, (x, log) in enumerate(zip(field.x, logs)):
        if log:
            rates[i] = field.log_rates[i]
        elif field.per_capita[i] is not None:  # with x in front, zero stays exactly zero
            rates[i] = x * field.per_capita[i]
    return Chart(Field(field.x, field.p, tuple(rates)), logs)


def without_zeros(model: Model) -> Field:
    """The field with its parameters at zero written in, which cancels x/(x + 0) and its like."""
    field, zeros = model.field, {p: v for p, v in model.exact_values.items() if v == 0}
    rates = tuple(f.xreplace(zeros) for f in field.f)
    if any(f.has(sympy.zoo, sympy.nan) for f in rates):
        raise InputError("the equations divide by zero at these parameter values")
    return Field(field.x, field.p, rates)


def logarithmic(model: Model, x: Array) -> NDArray[np.bool_]:
    """Which coordinates of the states x are integrated in logarithms."""
    return (x > 0) & [model.nonnegative and g is not None for g in model.field.log_rates]


@lru_cache(maxsize=256)
def variational(base: Chart, parameter: int | None) -> Chart:
    """`base`, then rows of [du/du0 | du/dp], then the integral of the divergence."""
    field, n = base.field, len(base.logs)
    jacobian = field.jacobian * sympy.diag(*(x if log else 1 for x, log in zip(field.x, base.logs)))
    width = n + (parameter is not None)
    matrix = sympy.Matrix(n, width, lambda i, j: sympy.Symbol(f"_{i}_{j}", real=True))
    rates = sympy.Matrix(jacobian * matrix)
    if parameter is not None:
        rates[:, n] += sympy.Matrix([f.diff(field.p[parameter]) for f in field.f])
    x = (*field.x, *matrix, sympy.Symbol("_divergence", real=True))
    extended = Field(x, field.p, (*field.f, *rates, jacobian.trace()))
    return Chart(extended, base.logs + (False,) * (len(x) - n))
