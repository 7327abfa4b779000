"""Bounds on input, far above real use, so that a hostile file is refused quickly."""

from functools import lru_cache

import sympy

from nullcline.base.errors import InputError

FILE_BYTES = 1_000_000
FORMULA_CHARACTERS = 10_000
NESTING = 40
XML_NESTING = 5 * NESTING  # MathML spends several levels on one of a formula
EXPONENT = 100
ROOT = 1_000
DEGREE = 400
FORMULA_NODES = 5_000
EXPANSION = 30_000  # terms in all of a file's formulas, with its functions written out
NUMBER_DIGITS = 60
DECIMAL_EXPONENT = 300
EXPONENT_CHARACTERS = 8  # a longer exponent is refused before it is converted
NUMBER_BITS = 4_096
VARIABLES = 24
DETERMINANT = 6  # rows; written out, one of n rows has n! terms
PARAMETERS = 500
NAMES = 3 * PARAMETERS  # of all kinds, in another program's file
NAME_CHARACTERS = 64
CLAIMS = 5_000
READINGS = 64  # combinations of the values that one claim assumes


def check_power(base: sympy.Expr, exponent: sympy.Expr) -> None:
    """SymPy works out powers of numbers exactly, even those that an exponent only hides."""
    most = DECIMAL_EXPONENT if base == 10 else EXPONENT
    numeric = any(not factor.free_symbols for factor in sympy.Mul.make_args(base))
    parts = exponent.atoms(sympy.Rational) if numeric or base.is_Pow else set()
    if any(abs(n) > most for n in parts) or not exponent.free_symbols and abs(exponent) > most:
        raise InputError(f"an exponent passes the limit of {most}")
    if numeric and any(n.q > ROOT for n in parts):
        raise InputError(
            "an exponent of a number passes the limit of 3 decimals; make it a parameter"
        )


@lru_cache(maxsize=20_000)
def _weight(expression: sympy.Basic) -> tuple[int, float, int]:
    """Nodes, a bound on the degree, and depth, with every definition written out."""
    if expression.is_Rational and max(abs(expression.p), expression.q).bit_length() > NUMBER_BITS:
        raise InputError(f"a number in the formula needs more than {NUMBER_BITS} bits")
    if not expression.args:
        return 1, float(expression.is_Symbol), 1
    if expression.is_Pow and not expression.exp.is_Integer:
        check_power(*expression.args)
    nodes, degrees, depths = zip(*map(_weight, expression.args))
    degree = sum(degrees) if expression.is_Mul else max(degrees)
    if expression.is_Pow and expression.exp.is_Rational:
        degree *= max(1.0, abs(float(expression.exp)))
    return 1 + sum(nodes), degree, 1 + max(depths)


def bounded(expression: sympy.Basic) -> sympy.Basic:
    """`expression`, if it is within the limits."""
    nodes, degree, depth = _weight(expression)
    if nodes > FORMULA_NODES:
        raise InputError(f"written out, the formula passes the limit of {FORMULA_NODES} terms")
    if degree > DEGREE:
        raise InputError(f"the formula's degree passes the limit of {DEGREE}")
    if depth > NESTING:
        raise InputError(f"the formula is nested beyond the limit of {NESTING} levels")
    return expression
