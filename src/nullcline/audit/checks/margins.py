"""By how much a condition holds, as a number from -1 to 1 that has no units."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
import sympy

from nullcline.base.tolerances import TINY
from nullcline.model.evaluate import evaluate
from nullcline.model.field import Array


@dataclass(slots=True)
class _Sized:
    """A value, and the size that it would have if none of its terms cancelled."""

    value: Any
    size: Any

    def __add__(self, other: "_Sized") -> "_Sized":
        return _Sized(self.value + other.value, self.size + other.size)

    def __mul__(self, other: "_Sized") -> "_Sized":
        return _Sized(self.value * other.value, self.size * other.size)

    def __truediv__(self, other: "_Sized") -> "_Sized":
        return _Sized(self.value / other.value, self.size / np.abs(other.value))


def _plain(value: Any) -> _Sized:
    return _Sized(value, np.abs(value))


def _call(name: str, *arguments: _Sized) -> _Sized:
    if name == "pi":
        return _plain(np.pi)
    if not arguments:  # nan, or the like
        return _plain(np.nan)
    name = {"max": "maximum", "min": "minimum"}.get(name, name)
    return _plain(getattr(np, name)(*(argument.value for argument in arguments)))


def margins(conditions: Sequence[sympy.Basic], values: Mapping[sympy.Symbol, Array]) -> list[Any]:
    """For each condition, a margin that is above zero where it holds, and -1 where undefined.

    That of a > b is (a - b) over the size of its terms, `and` takes the least, and `or` the
    greatest. An equation that stands alone gives a - b so divided. No condition may have a `not`.
    """
    known = {symbol: _plain(value) for symbol, value in values.items()}

    def side(node: sympy.Expr) -> _Sized:
        return evaluate(node, known, lambda c: _plain(np.float64(c)), _call)

    def margin(node: sympy.Basic, alone: bool = False) -> Any:
        if isinstance(node, sympy.And | sympy.Or):
            parts = np.broadcast_arrays(*map(margin, node.args))
            return np.min(parts, axis=0) if isinstance(node, sympy.And) else np.max(parts, axis=0)
        left, right = map(side, node.args)
        gap = (left.value - right.value) / (left.size + right.size + TINY)
        if node.rel_op == "!=":
            gap = np.abs(gap)
        elif node.rel_op == "==" and not alone:
            gap = -np.abs(gap)
        elif node.rel_op in ("<", "<="):
            gap = -gap
        return np.where(np.isfinite(gap), gap, -1.0)

    with np.errstate(all="ignore"):
        return [margin(condition, alone=True) for condition in conditions]
