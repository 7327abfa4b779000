"""The natural size of each variable, so that no tolerance depends on a model's units.

Write x_i = s_i X_i and t = T/r. The sizes s and the rate r are those that bring the terms of each
sum, the argument of each function and each X_i' closest to 1. In logarithms that is a linear least
squares problem (A. Morgan, "Solving polynomial systems using continuation", 1987, ch. 5), and its
solution changes with the units exactly as the variables do.
"""

import math
from functools import lru_cache
from typing import NamedTuple

import numpy as np
import sympy

from nullcline.model.evaluate import evaluate, symbols
from nullcline.model.field import Array
from nullcline.model.model import Model

# Sizes are powers of this. Dividing by one is then exact, a model of ordinary size is left as it
# is, and a scan over a parameter meets few different sizes.
RUNG = 2.0**8
MOST_RUNGS = 100  # from 1, which keeps a size well inside the floats
HINT = 1e-3  # the weight of a start, which only settles what the equations leave open


class Scales(NamedTuple):
    sizes: Array
    rate: float


def _call(name: str, *arguments: float) -> float:
    return math.pi if name == "pi" else getattr(math, name.replace("abs", "fabs"))(*arguments)


class _Balance:
    """Magnitudes as rows (a, b), which stand for a . (log s, log r) + b. `rows` should be zero."""

    def __init__(self, model: Model) -> None:
        self.units = np.eye(len(model.variables) + 2)
        self.values = dict(zip(model.field.p, model.values.tolist()))
        self.known: dict[sympy.Expr, Array | None] = dict(zip(model.field.x, self.units))
        self.state = set(model.field.x)
        self.rows: list[Array] = []
        for rate, own in zip(model.field.f, self.units):
            if (size := self.magnitude(rate)) is not None:
                self.rows.append(size - own - self.units[-2])

    def constant(self, node: sympy.Expr) -> float:
        try:
            value = float(evaluate(node, self.values, lambda c: c.p / c.q, _call))
        except (TypeError, ValueError, ArithmeticError, AttributeError):  # it has no real value
            return 1.0
        return value if math.isfinite(value) else 1.0

    def magnitude(self, node: sympy.Expr) -> Array | None:
        """None for a part that is zero at these parameter values."""
        if node not in self.known:
            self.known[node] = self._magnitude(node)
        return self.known[node]

    def _magnitude(self, node: sympy.Expr) -> Array | None:
        if not symbols(node) & self.state:
            value = abs(self.constant(node))
            return math.log(value) * self.units[-1] if value else None
        parts = [part for part in map(self.magnitude, node.args) if part is not None]
        if node.is_Mul:
            return np.sum(parts, axis=0) if len(parts) == len(node.args) else None
        if node.is_Add:
            if not parts:
                return None
            mean = np.mean(parts, axis=0)
            self.rows += [part - mean for part in parts]
            return mean
        if node.is_Pow and not symbols(node.exp) & self.state:
            base = self.magnitude(node.base)
            return None if base is None else self.constant(node.exp) * base
        if (argument := self.magnitude(node.args[-1])) is not None:
            self.rows.append(argument)
        return 0 * self.units[-1]


@lru_cache(maxsize=1024)
def _rows(model: Model) -> Array:
    return np.reshape(_Balance(model).rows, (-1, len(model.variables) + 2))


def scales(model: Model, start: Array | None = None) -> Scales:
    """The sizes s and the rate r. Linear equations have no size but that of their `start`."""
    sizes, rate = _scales(model, None if start is None else tuple(start.tolist()))
    return Scales(sizes.copy(), rate)


@lru_cache(maxsize=1024)
def _scales(model: Model, hint: tuple[float, ...] | None) -> Scales:
    n = len(model.variables)
    hints = np.eye(n, n + 2)
    if hint is not None:
        start = np.array(hint)
        hints[:, -1] = -np.log(np.abs(start), out=np.zeros(n), where=start != 0)
        hints[start == 0] *= HINT
    rows = np.vstack([_rows(model), HINT * hints])
    logarithms = np.linalg.lstsq(rows[:, :-1], -rows[:, -1])[0]
    values = RUNG ** np.round(logarithms / math.log(RUNG)).clip(-MOST_RUNGS, MOST_RUNGS)
    return Scales(values[:-1], float(values[-1]))
