"""By how much a condition holds, as a number from -1 to 1 that has no units."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cache, lru_cache
from typing import Any

import numpy as np
import sympy

from nullcline.base.tolerances import TINY
from nullcline.model.evaluate import evaluate_all
from nullcline.model.field import Array


@dataclass(slots=True)
class _Sized:
    """A value, and after it the size that it would have if none of its terms cancelled."""

    pair: Array

    def __add__(self, other: "_Sized") -> "_Sized":
        return _Sized(self.pair + other.pair)

    def __mul__(self, other: "_Sized") -> "_Sized":
        return _Sized(self.pair * other.pair)

    def __truediv__(self, other: "_Sized") -> "_Sized":
        return _Sized(self.pair / _plain(other.pair[0]).pair)


def _plain(value: Any) -> _Sized:
    return _Sized(np.array([value, np.abs(value)]).reshape(2, -1))


@lru_cache(maxsize=1024)
def _number(value: sympy.Rational) -> _Sized:
    return _plain(np.float64(value))


@lru_cache(maxsize=256)
def _comparisons(conditions: tuple[sympy.Basic, ...]) -> list[sympy.Basic]:
    return list({atom for condition in conditions for atom in condition.atoms(sympy.Rel)})


def _call(name: str, *arguments: _Sized) -> _Sized:
    if name == "pi":
        return _plain(np.pi)
    if not arguments:  # nan, or the like
        return _plain(np.nan)
    name = {"max": "maximum", "min": "minimum"}.get(name, name)
    return _plain(getattr(np, name)(*(argument.pair[0] for argument in arguments)))


def margins(conditions: Sequence[sympy.Basic], values: Mapping[sympy.Symbol, Array]) -> list[Any]:
    """For each condition, a margin that is above zero where it holds, and -1 where undefined.

    That of a > b is (a - b) over the size of its terms, `and` takes the least, and `or` the
    greatest. An equation that stands alone gives a - b so divided. No condition may have a `not`.
    """
    known = {symbol: _plain(value) for symbol, value in values.items()}
    nodes = [node for each in _comparisons(tuple(conditions)) for node in each.args]
    with np.errstate(all="ignore"):
        sides = dict(zip(nodes, evaluate_all(nodes, known, _number, _call)))

    @cache
    def margin(node: sympy.Basic, alone: bool = False) -> Any:
        if isinstance(node, sympy.And | sympy.Or):
            parts = np.broadcast_arrays(*map(margin, node.args))
            return np.min(parts, axis=0) if isinstance(node, sympy.And) else np.max(parts, axis=0)
        left, right = (sides[side].pair for side in node.args)
        gap = (left[0] - right[0]) / (left[1] + right[1] + TINY)
        if node.rel_op == "!=":
            gap = np.abs(gap)
        elif node.rel_op == "==" and not alone:
            gap = -np.abs(gap)
        elif node.rel_op in ("<", "<="):
            gap = -gap
        return np.where(np.isfinite(gap), gap, -1.0)

    with np.errstate(all="ignore"):
        return [margin(condition, alone=True) for condition in conditions]
