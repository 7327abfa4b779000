"""The flow where some densities are held at zero.

A density that arrives at zero through a root or by harvest stays there, and the others go on by
their own equations with that zero written in. Only a rate that turns positive sets it free.
"""

import dataclasses
from collections.abc import Callable
from functools import lru_cache
from typing import Any

import numpy as np
import sympy

from nullcline.model.field import Array, Field, shared
from nullcline.model.model import Model
from nullcline.model.scales import scales

Indices = tuple[int, ...]


def indices(mask: Any) -> Indices:
    return tuple(np.flatnonzero(mask).tolist())


def _at_zero(model: Model, formula: sympy.Expr, zero: Indices) -> sympy.Expr:
    """`formula` with those variables at zero, or NaN if it has no one value there."""

    def power_of_zero(power: sympy.Expr) -> sympy.Expr:
        return sympy.S.Zero ** power.exp.xreplace(model.exact_values)

    values = set()
    for order in (zero, zero[::-1]):  # one at a time, which gives x y/(x + y) its limit
        value = formula
        for i in order:
            value = value.xreplace({model.field.x[i]: sympy.S.Zero})
            value = value.replace(lambda node: node.is_Pow and node.base == 0, power_of_zero)
        if not value.has(sympy.nan, sympy.zoo, sympy.oo, -sympy.oo):
            values.add(value)
    return values.pop() if len(values) == 1 else sympy.nan


def living(model: Model, x: Array) -> Indices:
    """The variables that are not zero for ever on the orbit from x."""
    if x.all() or not model.nonnegative:
        return tuple(range(len(x)))
    return _living(model, indices(x == 0))


@lru_cache(maxsize=1024)
def _living(model: Model, zero: Indices) -> Indices:
    field = model.field
    stay = tuple(
        i for i in zero if field.per_capita[i] is not None or _at_zero(model, field.f[i], zero) == 0
    )
    if stay != zero:
        return _living(model, stay)
    return tuple(i for i in range(len(field.x)) if i not in zero)


@lru_cache(maxsize=256)
def face(model: Model, held: Indices) -> Model | None:
    """The model with the `held` variables at zero, or None if the others' rates are undefined.

    A held variable is given a plain decay, which keeps it at zero and the equilibria isolated.
    """
    if not held:
        return model
    field, decay = model.field, sympy.Rational(scales(model).rate)
    rates = tuple(
        -decay * x if i in held else _at_zero(model, f, held)
        for i, (x, f) in enumerate(zip(field.x, field.f))
    )
    if sympy.nan in rates:
        return None
    return dataclasses.replace(model, field=shared(Field(field.x, field.p, rates)), named={})


def held_at(model: Model, x: Array) -> Indices:
    """The zeros of x at which the model's own equations cannot be followed.

    Either the rate points below zero, or the species is absent and the equations are not smooth.
    """
    if x.all() or not model.nonnegative:
        return ()
    held = (x == 0) & (model.rates(x) < 0)
    if not np.isfinite(model.field.slopes(x, model.values)).all():
        held |= ~np.isin(np.arange(len(x)), living(model, x))
    return indices(held) if face(model, indices(held)) else ()


@lru_cache(maxsize=256)
def inflows(model: Model, held: Indices) -> dict[int, Callable[[Any, Any], Array]]:
    """The rate at zero of each held variable that the others' state might make positive."""
    if not held:
        return {}
    positive = {x: sympy.Dummy(nonnegative=True) for x in model.field.x}
    rates = {i: _at_zero(model, model.field.f[i], held) for i in held}
    return {
        i: model.field.function([rate])
        for i, rate in rates.items()
        if rate is not sympy.nan and not rate.xreplace(model.exact_values | positive).is_nonpositive
    }
