"""Printed eigenvalues and characteristic polynomials."""

import re
from dataclasses import replace
from functools import partial

import sympy

from nullcline.audit.checks import values
from nullcline.audit.checks.formulas import (
    as_number,
    as_printed,
    by_both_routes,
    equal,
    is_decimal,
    numbers,
    together,
    true_formula,
    unless_a_number,
)
from nullcline.audit.checks.theorems import Implication
from nullcline.audit.claims import Claim
from nullcline.audit.finding import Finding, Route
from nullcline.audit.printed import decimals
from nullcline.base.errors import InputError
from nullcline.base.table import Maths
from nullcline.model import files, names
from nullcline.model.arithmetic import symbol
from nullcline.model.printing import maths


def _polynomial(claim: Claim, unknown: sympy.Expr) -> sympy.Expr:
    n = len(claim.model.variables)
    return unknown**n + sum(
        claim.language.quantity("coefficient", k, 1) * unknown ** (n - k) for k in range(1, n + 1)
    )


def _diagonal(claim: Claim) -> list[sympy.Expr]:
    """The eigenvalues, if the Jacobian at `claim.at` is triangular."""
    n, entry = len(claim.model.variables), claim.language.quantity
    matrix = sympy.Matrix(n, n, lambda i, j: true_formula(claim, entry("entry", i, j)))
    return list(matrix.diagonal()) if matrix.is_upper or matrix.is_lower else []


def _true_polynomial(claim: Claim, unknown: sympy.Symbol) -> Maths:
    if diagonal := _diagonal(claim):
        return maths(sympy.Mul(*(unknown - value for value in diagonal)))
    general = _polynomial(claim, unknown)
    used = general.free_symbols - {unknown}
    return maths(general.xreplace({c: true_formula(claim, c) for c in used}))


def eigenvalue(claim: Claim, route: Route) -> Finding:
    written = claim.get("formula", files.source)
    if claim.at and re.fullmatch(r"[^A-Za-z]*\d\s*i", written) and "i" not in claim.language.scope:
        return values.equilibrium(claim.changed(eigenvalues=[written]), route)
    parsed = claim.get("formula", claim.language.formula)

    def as_eigenvalue() -> Finding:
        number = as_number(parsed.value, written)
        return values.equilibrium(claim.changed(eigenvalues=[number.text]), route)

    if is_decimal(claim, written, parsed.value):
        return as_eigenvalue()
    sides = "it is no root of the characteristic polynomial:"
    found = equal(claim, _polynomial(claim, parsed.value), sympy.S.Zero, sides).settle()
    found = replace(found, printed=Maths(files.source(written), parsed.tex), slight=True)
    if found.verdict != "refuted":
        return found
    roots = [maths(value) for value in _diagonal(claim)]
    listed = Maths(", ".join(v.text for v in roots), r",\ ".join(v.tex for v in roots))
    found = replace(found, correct=listed if roots else _true_polynomial(claim, symbol("lambda")))
    return unless_a_number(found, as_eigenvalue) if claim.at and parsed.value.is_Rational else found


def characteristic(claim: Claim, route: Route) -> Finding:
    """A polynomial is right if it is a multiple of det(lambda*I - J) by a constant."""
    name = names.declare(claim.text("unknown") or "lambda", claim.language.scope)
    unknown, n = symbol(name), len(claim.model.variables)
    parsed = claim.get(
        "formula", lambda written: claim.language.formula(written, **{name: unknown})
    )
    if not parsed.value.is_polynomial(unknown) or not parsed.value.has(unknown):
        raise InputError(f"formula: a polynomial in {name} is needed")
    printed = Maths(files.source(claim.keys["formula"]), parsed.tex)
    a, rest = list[sympy.Expr](), parsed.value
    while rest != 0 and len(a) <= n + 3:
        a.append(rest.xreplace({unknown: sympy.S.Zero}) / sympy.factorial(len(a)))
        rest = rest.diff(unknown)
    if rest != 0:  # far too high a degree, whose leading coefficient is all that matters
        a = sympy.Poly(parsed.value, unknown).all_coeffs()[::-1]
    true = [claim.language.quantity("coefficient", k, 1) for k in range(n, 0, -1)]
    constant = bool(claim.at) and len(a) == n + 1 and not any(c.free_symbols for c in a)

    def as_numbers() -> Finding:
        factors = [f for f in sympy.Mul.make_args(parsed.value) if f.has(unknown)]
        if len(factors) == n and all(f.diff(unknown) in (1, -1) for f in factors):
            # In linear factors, the printed numbers are the roots.
            roots = [-f.xreplace({unknown: sympy.S.Zero}) / f.diff(unknown) for f in factors]
            texts = [as_printed(root, printed.text).text for root in roots]
            check = partial(values.equilibrium, claim.changed(eigenvalues=texts))
            return replace(by_both_routes(check), printed=printed)
        listed = [as_printed(c, printed.text) for c in a[:n]]
        found = numbers(claim, [a[n] * c for c in true], listed)
        if found.verdict == "refuted" and (len(factors) > 1 or factors[0].is_Pow):
            note = "Multiplied out, its factors lose their digits. Give the eigenvalues instead."
            return replace(found, printed=printed, verdict="undecided", note=note, seconded=None)
        return replace(found, printed=printed)

    if constant and decimals(printed.text):
        return as_numbers()
    if len(a) != n + 1:
        computed = f"its degree is {len(a) - 1}, but a model of {n} variables has {n} eigenvalues"
        vanishes = sympy.Eq(a[-1] if len(a) > n else 1, 0, evaluate=False)
        found = replace(Implication(claim, sympy.true, vanishes).settle(), computed=computed)
    else:
        sides = "a printed and a true coefficient:"
        coefficients = [equal(claim, c / a[n], t, sides) for c, t in zip(a, true)]
        for each in coefficients:
            each.glance()  # before any of them costs a proof
        found = together([each.settle() for each in coefficients], printed)
    found = replace(found, printed=printed, slight=True)
    if found.verdict != "refuted":
        return found
    found = replace(found, correct=_true_polynomial(claim, unknown))
    return unless_a_number(found, as_numbers) if constant else found
