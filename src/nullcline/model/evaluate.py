"""Evaluate a SymPy expression in another arithmetic, without generating code."""

import operator
from collections.abc import Callable, Mapping
from functools import reduce
from typing import Any

import sympy

from nullcline.model import limits


class NotRational(Exception):
    """The expression is not a ratio of polynomials."""


def _refuse(name: str, *arguments: Any) -> Any:
    raise NotRational(name)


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
    known = dict(values)

    def whole_power(base: Any, n: int) -> Any:
        """By products: Taylor recurrences and balls both fail on general powers of zero."""
        if n < 2:
            return base if n else number(sympy.S.One)
        half = whole_power(base, n // 2)
        return half * half * base if n % 2 else half * half

    def value(node: sympy.Expr) -> Any:
        if node not in known:
            known[node] = compute(node)
        return known[node]

    def compute(node: sympy.Expr) -> Any:
        if node.is_Rational:
            return number(node)
        if node.is_Add:
            return reduce(operator.add, map(value, node.args))
        if node.is_Mul:
            below = [a for a in node.args if a.is_Pow and a.exp.is_Integer and a.exp < 0]
            above = [a for a in node.args if a not in below] or [sympy.S.One]
            inverses = (value(sympy.Pow(a.base, -a.exp, evaluate=a.exp == -1)) for a in below)
            return reduce(operator.truediv, inverses, reduce(operator.mul, map(value, above)))
        if node.is_Pow:
            n = node.exp
            if n.is_Symbol or (n.args and not n.has(sympy.Pow, sympy.Function)):
                n = n.xreplace(exponents or {})
            if not n.is_Integer or abs(n) > limits.DEGREE:
                return call("pow", value(node.base), value(node.exp))
            whole = whole_power(value(node.base), abs(int(n)))
            return whole if n >= 0 else number(sympy.S.One) / whole
        if node is sympy.E:
            return call("exp", number(sympy.S.One))
        return call(type(node).__name__.lower(), *map(value, node.args))

    return value(sympy.S(expression))
