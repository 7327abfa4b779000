"""The first Lyapunov coefficient of a planar model, as a formula."""

from functools import lru_cache, reduce
from math import factorial

import sympy

from nullcline.model.field import Field, derivative


@lru_cache(maxsize=32)
def focal_value(field: Field) -> sympy.Expr:
    """L, which has the sign of l1 where the trace is zero and the determinant is positive.

    There x' = a x + b y + sum a_ij x^i y^j and y' = c x - a y + sum b_ij x^i y^j, and L is
    Bautin's formula for them without its positive factors.
    """
    x, y = field.x

    def terms(f: sympy.Expr, degree: int) -> list[sympy.Expr]:
        """The coefficients of x^degree, ..., y^degree in the Taylor series of f."""
        powers = ((degree - j, j) for j in range(degree + 1))
        return [
            reduce(derivative, [x] * i + [y] * j, f) / (factorial(i) * factorial(j))
            for i, j in powers
        ]

    a, b, c, _ = field.jacobian
    (a20, a11, a02), (b20, b11, b02) = (terms(f, 2) for f in field.f)
    (a30, a21, a12, _), (_, b21, b12, b03) = (terms(f, 3) for f in field.f)
    quadratic = (
        a * c * (a11**2 + a11 * b02 + a02 * b11)
        + a * b * (b11**2 + a20 * b11 + a11 * b20)
        + c**2 * (a11 * a02 + 2 * a02 * b02)
        - 2 * a * c * (b02**2 - a20 * a02)
        - 2 * a * b * (a20**2 - b20 * b02)
        - b**2 * (2 * a20 * b20 + b11 * b20)
        + (b * c - 2 * a**2) * (b11 * b02 - a11 * a20)
    )
    cubic = 3 * (c * b03 - b * a30) + 2 * a * (a21 + b12) + c * a12 - b * b21
    return ((a**2 + b * c) * cubic - quadratic) / b


def first_lyapunov(field: Field) -> sympy.Expr:
    """l1 = b L / (2 (b - c) omega^3), which is normalised as in `normal_forms`."""
    a, b, c, d = field.jacobian
    return b * focal_value(field) / (2 * (b - c) * (a * d - b * c) ** sympy.Rational(3, 2))
