"""Formulas at a point in ball arithmetic, and the truth of conditions on them."""

import math
from collections.abc import Collection, Mapping
from functools import lru_cache
from typing import Any

import sympy
from flint import arb, ctx

from nullcline.exact import logic
from nullcline.exact.algebraic import RATIONALS, Algebraic, rational
from nullcline.exact.logic import Truth
from nullcline.model.evaluate import NotRational, evaluate, symbols
from nullcline.model.kinks import KINKS

BITS = 400  # 120 digits, which settle nearly every sign at once
MOST_BITS = 3_200  # for a second try, where the inputs are exact and the first ball holds zero
MOST_TERMS = 300  # of a difference that is multiplied out, so that its like terms cancel
TIGHT = 1e-4  # of a comparison's sides: a wider ball around zero says nothing of their equality
_SIGNS = {"<": (-1,), "<=": (-1, 0), ">": (1,), ">=": (0, 1), "==": (0,), "!=": (-1, 1)}
RELATIONS = tuple(_SIGNS)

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
    return abs(x) if name == "abs" else getattr(x, name)(*arguments[1:])


def _exact_call(name: str, *arguments: Algebraic) -> Algebraic:
    """max, min and abs keep a number algebraic."""
    if name not in KINKS:
        raise NotRational(name)
    a, b = KINKS[name].pieces(*arguments)
    return a if (a - b).sign() == KINKS[name].side else b


def value(expression: sympy.Expr, values: Values, bits: int = BITS) -> Algebraic | arb:
    """Exact where the formula is rational and the point algebraic; otherwise a ball."""
    used = {s: values[s] for s in symbols(expression)}
    fixed = {s: v for s, v in used.items() if isinstance(v, sympy.Rational)}
    if not any(isinstance(v, arb) for v in used.values()):
        root = next((v.root for v in used.values() if isinstance(v, Algebraic)), RATIONALS)
        exact = used | {s: root.number(v) for s, v in fixed.items()}
        try:
            return evaluate(expression, exact, root.number, _exact_call, fixed)
        except NotRational:
            pass
        except ZeroDivisionError:
            raise Undefined from None
    with ctx.workprec(bits):
        balls = {s: v.ball(bits) if isinstance(v, Algebraic) else v for s, v in used.items()}
        balls |= {s: arb(rational(v)) for s, v in fixed.items()}
        result = evaluate(expression, balls, lambda c: arb(rational(c)), call, fixed)
    if not result.is_finite():
        raise Undefined
    return result


def sign(number: Algebraic | arb) -> int | None:
    """None for a ball that holds zero and other numbers too."""
    if isinstance(number, Algebraic):
        return number.sign()
    return 0 if number.is_zero() else (number > 0) - (number < 0) or None


@lru_cache(maxsize=4096)
def _difference(comparison: sympy.Basic) -> sympy.Expr:
    if comparison.rhs is sympy.S.Zero:
        return comparison.lhs
    return sympy.Add(comparison.lhs, -comparison.rhs, evaluate=False)


def _gap(comparison: sympy.Basic, values: Values) -> Algebraic | arb:
    difference = _difference(comparison)
    plain = values.get(difference)
    return plain if isinstance(plain, Algebraic) else value(difference, values)


def _terms(node: sympy.Expr) -> int:
    """A bound on the terms that `node` and its parts have when they are multiplied out."""
    parts = [_terms(part) for part in node.args]
    if node.is_Pow and node.exp.is_Rational:
        return int(min(parts[0], MOST_TERMS) ** math.ceil(min(abs(node.exp), MOST_TERMS)))
    return sum(parts) if node.is_Add else math.prod(parts)


@lru_cache(maxsize=4096)
def _cancelled(comparison: sympy.Basic) -> sympy.Expr:
    """The difference of the sides, in which c (1 - exp(-a)) - c has become -c exp(-a)."""
    difference = comparison.lhs - comparison.rhs
    if _terms(difference) > MOST_TERMS:
        return difference
    top, bottom = difference.rewrite(
        [sympy.sinh, sympy.cosh, sympy.tanh], sympy.exp
    ).as_numer_denom()
    return top.expand(power_exp=False) / bottom if _terms(top) <= MOST_TERMS else difference


def _roots_cancel(difference: sympy.Expr, values: Values) -> bool:
    """Whether square roots of fractions cancel exactly, as in sqrt(0.04) - 0.2."""
    exponents = [power.exp for power in difference.atoms(sympy.Pow)]
    if difference.atoms(sympy.Function) or not all((2 * n).is_Integer for n in exponents):
        return False
    point = {s: values[s] for s in difference.free_symbols}
    for symbol, number in point.items():
        if isinstance(number, Algebraic):
            if number.polynomial.degree() > 0:
                return False
            point[symbol] = sympy.Rational(str(number.polynomial[0]))
    return bool(difference.xreplace(point) == 0)


def _closer_sign(comparison: sympy.Basic, values: Values) -> int | None:
    """The sign after like terms have cancelled, and at more digits if the inputs have them."""
    difference = _cancelled(comparison)
    exact = not any(isinstance(values[s], arb) for s in difference.free_symbols)
    known = sign(value(difference, values, MOST_BITS if exact else BITS))
    if known is None and exact and _roots_cancel(difference, values):
        return 0
    return known


def _is_tight(gap: arb, comparison: sympy.Basic, values: Values) -> bool:
    sides = [value(side, values) for side in comparison.args]
    return all(float(gap.rad()) <= TIGHT * abs(float(side)) for side in sides if sign(side))


def compare(comparison: sympy.Basic, values: Values, presumed: Collection[str] = ()) -> Truth:
    """The truth of one comparison. It is unknown if a side is undefined or a ball holds zero.

    For the relations in `presumed`, a tight ball around zero counts as zero. That proves nothing.
    """
    try:
        gap = _gap(comparison, values)
        known = sign(gap)
        if known is None:
            known = _closer_sign(comparison, values)
        if known is None and comparison.rel_op in presumed and _is_tight(gap, comparison, values):
            known = 0
    except Undefined:
        return None
    return None if known is None else known in _SIGNS[comparison.rel_op]


def fits(condition: sympy.Basic, values: Values) -> bool:
    """Whether a point answers to a description, as far as its coordinates can tell.

    A ball around zero counts as zero, so that a point on the border between two names has one.
    """

    def of_atom(comparison: sympy.Basic) -> Truth:
        try:
            return (sign(_gap(comparison, values)) or 0) in _SIGNS[comparison.rel_op]
        except Undefined:
            return None

    return logic.truth_of(condition, of_atom) is True
