"""The numbers, powers and functions that a formula may hold, built within the limits."""

import math
import re
from fractions import Fraction
from functools import lru_cache

import sympy

from nullcline.base.errors import InputError
from nullcline.model import limits

FUNCTIONS = {
    name: getattr(sympy, name)
    for name in ("exp", "log", "sqrt", "sin", "cos", "tan", "atan", "sinh", "cosh", "tanh")
}
FUNCTIONS |= {"ln": sympy.log, "arctan": sympy.atan}
NOT_SMOOTH = ("abs", "min", "max", "sign", "heav", "floor", "ceil", "mod", "flr")


@lru_cache(maxsize=4096)
def symbol(name: str) -> sympy.Symbol:
    return sympy.Symbol(name, real=True)


def decimal(text: str) -> Fraction:
    """The exact value of a decimal such as `1.5e-3`."""
    match = re.fullmatch(r"[-+]?(\d+\.?\d*|\.\d+)(?:[eE]([-+]?\d+))?", text, re.ASCII)
    if match is None:
        raise InputError(f"{text[:40]!r} is not a finite number")
    exponent = match[2] or "0"
    if len(match[1]) > limits.NUMBER_DIGITS:
        raise InputError(f"a number passes the limit of {limits.NUMBER_DIGITS} digits")
    if len(exponent) > limits.EXPONENT_CHARACTERS or abs(int(exponent)) > limits.DECIMAL_EXPONENT:
        raise InputError(f"a number passes the limit of 1e±{limits.DECIMAL_EXPONENT}")
    return Fraction(text)


def _checked(value: sympy.Expr) -> sympy.Expr:
    limits.bounded(value)
    if value.has(sympy.zoo, sympy.nan):
        raise InputError("the formula divides by zero")
    if value.has(sympy.Abs, sympy.sign):
        raise InputError(
            "the root of a square is not smooth, and only smooth equations can be analysed; "
            "in a claim, write abs(...)"
        )
    if not value.free_symbols:
        number = complex(value.evalf(15))
        if number.imag:
            raise InputError("a constant in the formula is not a real number")
        if not math.isfinite(number.real):
            raise InputError("a constant in the formula passes the limit of 1e308")
    elif value.has(sympy.I):
        raise InputError("the formula is not real")
    return value


def power(base: sympy.Expr, exponent: sympy.Expr) -> sympy.Expr:
    """base^exponent, if it is real, smooth and within the limits."""
    limits.check_power(base, exponent)
    return _checked(base**exponent)


def call(name: str, argument: sympy.Expr) -> sympy.Expr:
    """One of `FUNCTIONS` at `argument`, if it is real, smooth and within the limits."""
    _checked(argument)
    if name == "exp":  # SymPy turns exp(n*log(b)) into b^n
        for term in sympy.Add.make_args(argument):
            if term.has(sympy.log) and abs(term.as_coeff_Mul()[0]) > limits.EXPONENT:
                raise InputError(f"an exponent passes the limit of {limits.EXPONENT}")
    return _checked(FUNCTIONS[name](argument))
