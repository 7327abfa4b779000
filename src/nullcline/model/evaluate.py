"""Evaluate a SymPy expression in another arithmetic, without generating code.

An expression is first laid out as a list of operations, which is kept. Walking SymPy's tree costs
more than most arithmetics do.
"""

import operator
from collections.abc import Callable, Mapping, Sequence
from functools import lru_cache, reduce
from typing import Any

import sympy

from nullcline.model import limits

_NUMBER, _NAME = "number", "name"
# An operator with the places of two earlier results, a function's name with those of its
# arguments, or one of the two words above with a leaf of the tree.
Operation = tuple[Any, Any]


class NotRational(Exception):
    """The expression is not a ratio of polynomials."""


def _refuse(name: str, *arguments: Any) -> Any:
    raise NotRational(name)


class _Layout:
    """`operations` in order, of which none is listed twice. `exponents` have these values."""

    def __init__(self, exponents: Mapping[sympy.Expr, sympy.Expr]) -> None:
        self.exponents = exponents
        self.operations: dict[Operation, int] = {}
        self.places: dict[sympy.Expr, int] = {}

    def add(self, what: Any, operands: Any) -> int:
        return self.operations.setdefault((what, operands), len(self.operations))

    def chain(self, what: Callable[[Any, Any], Any], places: Any) -> int:
        return reduce(lambda a, b: self.add(what, (a, b)), places)

    def whole_power(self, base: int, n: int) -> int:
        """By products: Taylor recurrences and balls both fail on general powers of zero."""
        if n < 2:
            return base if n else self.place(sympy.S.One)
        half = self.whole_power(base, n // 2)
        return self.chain(operator.mul, [half, half, base][: 2 + n % 2])

    def place(self, node: sympy.Expr) -> int:
        if node not in self.places:
            self.places[node] = self._place(node)
        return self.places[node]

    def _place(self, node: sympy.Expr) -> int:
        if node.is_Rational:
            return self.add(_NUMBER, node)
        if node is sympy.E:
            return self.add("exp", (self.place(sympy.S.One),))
        if not node.args:
            return self.add(_NAME, node)
        if node.is_Add:
            return self.chain(operator.add, map(self.place, node.args))
        if node.is_Mul:
            below = [a for a in node.args if a.is_Pow and a.exp.is_Integer and a.exp < 0]
            above = [a for a in node.args if a not in below] or [sympy.S.One]
            top = self.chain(operator.mul, map(self.place, above))
            inverses = (sympy.Pow(a.base, -a.exp, evaluate=a.exp == -1) for a in below)
            return self.chain(operator.truediv, [top, *map(self.place, inverses)])
        if node.is_Pow:
            n = self.exponents.get(node.exp, node.exp)
            if n.is_Integer and abs(n) <= limits.DEGREE:
                whole = self.whole_power(self.place(node.base), abs(int(n)))
                if n >= 0:
                    return whole
                return self.add(operator.truediv, (self.place(sympy.S.One), whole))
        return self.add(type(node).__name__.lower(), tuple(map(self.place, node.args)))


@lru_cache(maxsize=4096)
def symbols(expression: sympy.Expr) -> frozenset[sympy.Symbol]:
    """Its `free_symbols`, for which SymPy walks the tree each time."""
    return frozenset(expression.free_symbols)


@lru_cache(maxsize=4096)
def _open_exponents(expressions: tuple[sympy.Expr, ...]) -> tuple[sympy.Expr, ...]:
    """Those that the values of their parameters could make whole."""
    every = {power.exp for each in expressions for power in each.atoms(sympy.Pow)}
    return tuple(n for n in every if n.free_symbols and not n.has(sympy.Pow, sympy.Function))


@lru_cache(maxsize=4096)
def _laid_out(
    expressions: tuple[sympy.Expr, ...], whole: tuple[tuple[sympy.Expr, sympy.Expr], ...]
) -> tuple[list[Operation], list[int]]:
    layout = _Layout(dict(whole))
    results = list(map(layout.place, expressions))
    return list(layout.operations), results


def evaluate_all(
    expressions: Sequence[sympy.Expr],
    values: Mapping[sympy.Symbol, Any],
    number: Callable[[sympy.Rational], Any],
    call: Callable[..., Any] = _refuse,
    exponents: Mapping[sympy.Symbol, sympy.Rational] | None = None,
) -> list[Any]:
    """`evaluate` for several expressions, whose common parts are computed once."""
    key = tuple(expressions)
    known = ((n, n.xreplace(exponents)) for n in (_open_exponents(key) if exponents else ()))
    operations, results = _laid_out(key, tuple(pair for pair in known if pair[1].is_Integer))
    slots: list[Any] = []
    for what, operands in operations:
        if what.__class__ is not str:
            slots.append(what(slots[operands[0]], slots[operands[1]]))
        elif what is _NUMBER:
            slots.append(number(operands))
        elif what is not _NAME:
            slots.append(call(what, *(slots[i] for i in operands)))
        elif operands in values:
            slots.append(values[operands])
        else:
            slots.append(call(type(operands).__name__.lower()))
    return [slots[i] for i in results]


def evaluate(
    expression: sympy.Expr,
    values: Mapping[sympy.Symbol, Any],
    number: Callable[[sympy.Rational], Any],
    call: Callable[..., Any] = _refuse,
    exponents: Mapping[sympy.Symbol, sympy.Rational] | None = None,
) -> Any:
    """The value of `expression` in the arithmetic of `values`.

    `number` converts a rational constant, and `call(name, *arguments)` supplies "pi", "pow" and
    the functions. `exponents` are parameter values, which can make a power a whole one.
    """
    return evaluate_all([sympy.S(expression)], values, number, call, exponents)[0]
