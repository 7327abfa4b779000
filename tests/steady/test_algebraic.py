"""Algebraic numbers, against SymPy's."""

import pytest
import sympy
from flint import fmpq_poly
from pytest import approx

from nullcline.exact.algebraic import real_roots

POLYNOMIALS = [[-3, 7], [-2, 0, 1], [1, 0, 1], [1, -(10**60), 1], [1, 5, -3], [-1, -4, 0, 0, 0, 1]]


@pytest.mark.parametrize("coefficients", POLYNOMIALS)
def test_roots_are_in_order_and_quotients_are_exact(coefficients):
    true = [float(x.n(30)) for x in sympy.Poly(coefficients[::-1], sympy.Dummy()).real_roots()]
    roots = [root.generator for root in real_roots(fmpq_poly(coefficients))]
    assert list(map(float, roots)) == approx(true, rel=1e-15, abs=0)
    for t in roots:
        top, bottom = t**3 + 2, t * t - t * 5 + 11
        assert not top / bottom * bottom - top
