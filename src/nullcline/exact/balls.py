"""Formulas at a point in ball arithmetic, and the truth of conditions on them."""

from collections.abc import Callable, Mapping
from functools import lru_cache
from typing import Any

import sympy
from flint import arb, ctx

from nullcline.exact.algebraic import RATIONALS, Algebraic, rational
from nullcline.model.evaluate import NotRational, evaluate

BITS = 400  # 120 digits, so that a ball which holds zero can be taken for zero
_SIGNS = {"<": (-1,), "<=": (-1, 0), ">": (1,), ">=": (0, 1), "==": (0,), "!=": (-1, 1)}

Values = Mapping[sympy.Symbol, Any]  # SymPy rationals, algebraic numbers or balls


class Undefined(ArithmeticError):
    """A formula has no real value at the point."""


def call(name: str, *arguments: Any) -> Any:
    """The functions of a formula, for FLINT's balls and power series."""
    if name == "pi":
        return arb.pi()
    x = arguments[0]
    if name == "pow":
        if isinstance(x, arb) and x.contains(0) and arguments[1] > 0:
            return arb(0).union(x.abs_upper() ** arguments[1])
        return (x.log() * arguments[1]).exp()
    if name in ("sinh", "cosh", "tanh"):
        odd, even = x.exp() - (-x).exp(), x.exp() + (-x).exp()
        return {"sinh": odd / 2, "cosh": even / 2, "tanh": odd / even}[name]
    return abs(x) if name == "abs" else getattr(x, name)()


def value(expression: sympy.Expr, values: Values) -> Algebraic | arb:
    """Exact where the formula is rational and the point algebraic; otherwise a ball."""
    used = {s: values[s] for s in expression.free_symbols}
    fixed = {s: v for s, v in used.items() if isinstance(v, sympy.Rational)}
    if not any(isinstance(v, arb) for v in used.values()):
        root = next((v.root for v in used.values() if isinstance(v, Algebraic)), RATIONALS)
        exact = used | {s: root.number(v) for s, v in fixed.items()}
        try:
            return evaluate(expression, exact, root.number, exponents=fixed)
        except NotRational:
            pass
        except ZeroDivisionError:
            raise Undefined from None
    with ctx.workprec(BITS):
        balls = {s: v.ball(BITS) if isinstance(v, Algebraic) else v for s, v in used.items()}
        balls |= {s: arb(rational(v)) for s, v in fixed.items()}
        result = evaluate(expression, balls, lambda c: arb(rational(c)), call, fixed)
    if not result.is_finite():
        raise Undefined
    return result


def sign(number: Algebraic | arb) -> int:
    """A ball that holds zero counts as zero."""
    return number.sign() if isinstance(number, Algebraic) else (number > 0) - (number < 0)


@lru_cache(maxsize=4096)
def _difference(comparison: sympy.Basic) -> sympy.Expr:
    return sympy.Add(comparison.lhs, -comparison.rhs, evaluate=False)


def holds(
    condition: sympy.Basic, values: Values, flag: Callable[[sympy.Symbol], bool] | None = None
) -> bool:
    """The truth of `condition`. `Undefined` is raised only if it depends on an undefined part."""
    if isinstance(condition, sympy.And | sympy.Or):
        decisive, undefined = isinstance(condition, sympy.Or), False
        for part in condition.args:
            try:
                if holds(part, values, flag) == decisive:
                    return decisive
            except Undefined:
                undefined = True
        if undefined:
            raise Undefined
        return not decisive
    if isinstance(condition, sympy.Not):
        return not holds(condition.args[0], values, flag)
    if condition.is_Relational:
        plain = values.get(condition.lhs) if condition.rhs is sympy.S.Zero else None
        number = plain if isinstance(plain, Algebraic) else value(_difference(condition), values)
        return sign(number) in _SIGNS[condition.rel_op]
    return flag(condition) if flag and condition.is_Symbol else bool(condition)


def fits(condition: sympy.Basic, values: Values) -> bool:
    """Whether a point answers to a description, as far as its coordinates can tell."""
    try:
        return holds(condition, values)
    except Undefined:
        return False
