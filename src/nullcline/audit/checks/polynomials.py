"""Printed eigenvalues and characteristic polynomials."""

import itertools
import re
from dataclasses import replace
from functools import partial, reduce

import sympy

from nullcline.audit.checks import equilibria
from nullcline.audit.checks.equilibria import equilibrium
from nullcline.audit.checks.formulas import (
    as_number,
    as_printed,
    by_both_routes,
    equal,
    is_decimal,
    seconded_numbers,
    together,
    true_formula,
    unless_a_number,
)
from nullcline.audit.checks.implication import Implication
from nullcline.audit.claim import Claim
from nullcline.audit.finding import Finding, Route
from nullcline.audit.printed import decimals
from nullcline.base.errors import InputError
from nullcline.base.table import Maths
from nullcline.exact.algebraic import TooLarge
from nullcline.model import files, names
from nullcline.model.arithmetic import symbol
from nullcline.model.parser import Parsed
from nullcline.model.printing import maths

EXCESS_DEGREE = 3  # a polynomial is left unexpanded up to this much above the right degree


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


def read_eigenvalue(claim: Claim) -> Parsed | None:
    """The printed formula, or None if it is a complex number."""
    written = claim.get("formula", files.source)
    is_complex = re.fullmatch(r"[^A-Za-z]*\d\s*i", written) and "i" not in claim.language.scope
    if claim.at and is_complex:
        equilibria.read(claim.changed(eigenvalues=[written]))
        return None
    return claim.get("formula", claim.language.formula)


def eigenvalue(claim: Claim, route: Route) -> Finding:
    """det(lambda*I - J) = 0 where lambda is the printed formula."""
    written, parsed = claim.get("formula", files.source), read_eigenvalue(claim)
    if parsed is None:
        return equilibrium(claim.changed(eigenvalues=[written]), route)

    def as_eigenvalue() -> Finding:
        number = as_number(parsed.value, written)
        return equilibrium(claim.changed(eigenvalues=[number.text]), route)

    if is_decimal(claim, written, parsed.value):
        return as_eigenvalue()
    sides = "it is no root of the characteristic polynomial:"
    finding = equal(claim, _polynomial(claim, parsed.value), sympy.S.Zero, sides).settle()
    finding = replace(finding, printed=Maths(files.source(written), parsed.tex), slight=True)
    if finding.verdict != "refuted":
        return finding
    roots = [maths(value) for value in _diagonal(claim)]
    listed = Maths(", ".join(v.text for v in roots), r",\ ".join(v.tex for v in roots))
    finding = replace(
        finding, correct=listed if roots else _true_polynomial(claim, symbol("lambda"))
    )
    return (
        unless_a_number(finding, as_eigenvalue)
        if claim.at and parsed.value.is_Rational
        else finding
    )


def _times(a: list[sympy.Expr], b: list[sympy.Expr], most: int) -> list[sympy.Expr]:
    if len(a) + len(b) > most:
        raise TooLarge
    pairs = list(itertools.product(enumerate(a), enumerate(b)))
    return [
        sympy.Add(*(x * y for (i, x), (j, y) in pairs if i + j == k))
        for k in range(len(a) + len(b) - 1)
    ]


def coefficients(polynomial: sympy.Expr, unknown: sympy.Symbol, n: int) -> list[sympy.Expr]:
    """a_0, a_1, ... of a polynomial that should have degree n. None of them is multiplied out."""
    times = partial(_times, most=n + EXCESS_DEGREE + 2)

    def listed(node: sympy.Expr) -> list[sympy.Expr]:
        if not node.has(unknown):
            return [node]
        if node.is_Add:
            columns = itertools.zip_longest(*map(listed, node.args), fillvalue=0)
            return [sympy.Add(*column) for column in columns]
        if node.is_Pow:
            return reduce(times, [listed(node.base)] * int(node.exp))
        return reduce(times, map(listed, node.args)) if node.is_Mul else [sympy.S.Zero, sympy.S.One]

    try:
        a = listed(polynomial)
    except TooLarge:  # far too high a degree, whose leading coefficient is all that matters
        return sympy.Poly(polynomial, unknown).all_coeffs()[::-1]
    return list(itertools.dropwhile(lambda c: c == 0, reversed(a)))[::-1]


def _true_coefficients(claim: Claim) -> list[sympy.Symbol]:
    """c_n ... c_1, which go with the powers 0 ... n - 1."""
    n = len(claim.model.variables)
    return [claim.language.quantity("coefficient", k, 1) for k in range(n, 0, -1)]


def _as_numbers(claim: Claim, polynomial: sympy.Expr, unknown: sympy.Symbol, text: str) -> Finding:
    """A polynomial in printed numbers. Those are its roots if it is in linear factors."""
    n = len(claim.model.variables)
    factors = [f for f in sympy.Mul.make_args(polynomial) if f.has(unknown)]
    if len(factors) == n and all(f.diff(unknown) in (1, -1) for f in factors):
        roots = [-f.xreplace({unknown: sympy.S.Zero}) / f.diff(unknown) for f in factors]
        texts = [as_printed(root, text).text for root in roots]
        return by_both_routes(partial(equilibrium, claim.changed(eigenvalues=texts)))
    *lower, leading = coefficients(polynomial, unknown, n)
    listed = [as_printed(c, text) for c in lower]
    finding = seconded_numbers(claim, [leading * c for c in _true_coefficients(claim)], listed)
    if finding.verdict == "refuted" and (len(factors) > 1 or factors[0].is_Pow):
        note = "Multiplied out, its factors lose their digits. Give the eigenvalues instead."
        return replace(finding, verdict="undecided", note=note, seconded=None)
    return finding


def _as_formulas(claim: Claim, a: list[sympy.Expr], printed: Maths) -> Finding:
    """The degree is n, and each a_k / a_n is identically the true coefficient."""
    n = len(claim.model.variables)
    if len(a) != n + 1:
        computed = f"its degree is {len(a) - 1}, but a model of {n} variables has {n} eigenvalues"
        vanishes = sympy.Eq(a[-1] if len(a) > n else 1, 0, evaluate=False)
        finding = Implication(claim, sympy.true, vanishes).settle()
        return replace(finding, printed=printed, computed=computed)
    sides = "a printed and a true coefficient:"
    identities = [equal(claim, c / a[n], t, sides) for c, t in zip(a, _true_coefficients(claim))]
    for each in identities:
        each.glance()  # before any of them costs a proof
    return together([each.settle() for each in identities], printed)


def read_characteristic(claim: Claim) -> tuple[Parsed, sympy.Symbol]:
    """The printed polynomial, and its unknown."""
    name = names.declare(claim.text("unknown") or "lambda")
    if claim.language.scope.get(name, claim.language.l1) != claim.language.l1:
        raise InputError(f'{name!r} is a name here: give the unknown another, as in unknown = "mu"')
    unknown = symbol(name)
    parsed = claim.get("formula", lambda text: claim.language.formula(text, **{name: unknown}))
    if not parsed.value.is_polynomial(unknown) or not parsed.value.has(unknown):
        raise InputError(f"formula: a polynomial in {name} is needed")
    return parsed, unknown


def characteristic(claim: Claim, route: Route) -> Finding:
    """A polynomial is right if it is a multiple of det(lambda*I - J) by a constant."""
    (parsed, unknown), n = read_characteristic(claim), len(claim.model.variables)
    printed = Maths(files.source(claim.keys["formula"]), parsed.tex)
    a = coefficients(parsed.value, unknown, n)
    constant = bool(claim.at) and len(a) == n + 1 and not any(c.free_symbols for c in a)

    def as_numbers() -> Finding:
        return replace(_as_numbers(claim, parsed.value, unknown, printed.text), printed=printed)

    if constant and decimals(printed.text):
        return as_numbers()
    finding = replace(_as_formulas(claim, a, printed), slight=True)
    if finding.verdict != "refuted":
        return finding
    finding = replace(finding, correct=_true_polynomial(claim, unknown))
    return unless_a_number(finding, as_numbers) if constant else finding
