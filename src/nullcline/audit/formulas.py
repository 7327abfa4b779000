"""Formulas, as identities for all parameter values, at an equilibrium where one is named."""

import contextlib
from dataclasses import replace
from typing import Any

import sympy

from nullcline.audit import values
from nullcline.audit.claims import Claim
from nullcline.audit.finding import FIRST, SECOND, Finding, Route
from nullcline.audit.language import replace as substitute
from nullcline.audit.printed import VERDICTS, Printed
from nullcline.audit.theorems import Implication
from nullcline.errors import InputError
from nullcline.exact.algebraic import TooLarge
from nullcline.exact.closed_forms import Form, general_forms, simplify
from nullcline.exact.prover import Problem
from nullcline.model import files, names
from nullcline.model.arithmetic import symbol
from nullcline.model.evaluate import NotRational
from nullcline.model.printing import maths
from nullcline.table import Maths


def _family(claim: Claim) -> Form | None:
    """The one family of equilibria that `claim.at` belongs to, if there is just one."""
    model, fitting = claim.context.model, []
    with contextlib.suppress(NotRational, TooLarge):
        for form in general_forms(model) if claim.at else ():
            zero = {x: sympy.S.Zero for i, x in enumerate(model.field.x) if i not in form.present}
            there = [x for x in model.field.x if x not in zero and model.nonnegative]
            condition = substitute(claim.language.condition_of(claim.at), zero)
            fitting += [form] * (Problem(condition, there).decide().answer != "impossible")
    return fitting[0] if len(fitting) == 1 else None


def true_formula(claim: Claim, quantity: sympy.Expr) -> sympy.Expr:
    """`quantity` in the shortest of a few forms that are right at `claim.at`."""
    model, form = claim.context.model, _family(claim)
    written = claim.language.written_out(quantity)
    choices = [written]
    if form:
        zero = {x: sympy.S.Zero for i, x in enumerate(model.field.x) if i not in form.present}
        zero |= {e.lhs: e.rhs for e in form.lines() if e.lhs in model.field.x and e.rhs.is_Atom}
        reduced = model.jacobian({model.variables[i]: "present" for i in form.present})
        choices = [
            claim.language.written_out(quantity, reduced).xreplace(zero),
            written.xreplace(zero),
        ]
        with contextlib.suppress(NotRational, TooLarge, ZeroDivisionError):
            solved = form.ring.factored(
                form.reduce(quantity if quantity in model.field.x else written)
            )
            if quantity in model.field.x:  # a coordinate is best given by its own line
                line = next(
                    (
                        e
                        for e in form.lines()
                        if e.lhs == quantity
                        or e.rhs == 0
                        and solved == quantity
                        and e.has(quantity)
                    ),
                    None,
                )
                return solved if line is None else line.rhs if line.lhs == quantity else line
            choices.append(solved)
    return min([*choices, simplify(model, choices[0])], key=sympy.count_ops)


def _equal(claim: Claim, left: sympy.Expr, right: sympy.Expr) -> Implication:
    hypothesis = claim.get("if", claim.language.condition).value if "if" in claim else sympy.true
    return Implication(claim, hypothesis, sympy.Eq(left, right, evaluate=False))


def _is_decimal(claim: Claim, written: Any, value: sympy.Expr) -> bool:
    """Decimals with no symbols, at an equilibrium, are printed numbers for the claim's values."""
    return bool(claim.at) and not value.free_symbols and "." in files.source(written)


def _numbers(claim: Claim, quantities: list[sympy.Expr], printed: list[Printed]) -> Finding:
    first, second = (values.numbers(claim, route, quantities, printed) for route in (FIRST, SECOND))
    return replace(
        first, seconded=second.verdict == "refuted" if first.verdict == "refuted" else None
    )


def identity(claim: Claim, quantity: sympy.Expr, written: Any) -> Finding:
    """Whether the formula `written` equals `quantity`."""
    parsed = claim.language.formula(written)
    if _is_decimal(claim, written, parsed.value) and parsed.value.is_Rational:
        found = _numbers(claim, [quantity], [Printed.read(written)])
        return replace(found, printed=Maths(files.source(written), parsed.tex))
    implication = _equal(claim, parsed.value, quantity)
    found = replace(
        implication.settle(), printed=Maths(files.source(written), parsed.tex), slight=True
    )
    if found.verdict != "refuted":
        return replace(
            found,
            computed=found.computed.replace("proved", "an identity", found.computed == "proved"),
        )
    note = ""
    if [true for true, *_ in implication.tries(implication.own)][:1] == [True]:
        note = "The printed formula is right at the model's own values, by coincidence."
    computed = found.computed.replace("the two sides compare as", "printed and true values:")
    if "correction" not in claim:
        return replace(
            found, computed=computed, correct=maths(true_formula(claim, quantity)), note=note
        )
    offered = claim.get("correction", claim.language.formula)
    if _equal(claim, offered.value, quantity).settle().verdict != "confirmed":
        return replace(
            found,
            computed=computed,
            correct=maths(true_formula(claim, quantity)),
            note=f"{note} The offered correction is not right either.".strip(),
        )
    return replace(
        found, computed=computed, correct=Maths(claim.text("correction"), offered.tex), note=note
    )


def formula(claim: Claim, route: Route) -> Finding:
    quantity = claim.get("quantity", claim.language.formula)
    found = claim.get("formula", lambda written: identity(claim, quantity.value, written))
    if (
        quantity.value == 0
        and found.correct
        and (form := _family(claim))
        and "correction" not in claim
    ):
        equation = next((line for line in form.lines() if line.rhs == 0), None)
        found = replace(found, correct=None if equation is None else maths(equation))
    assert isinstance(found.printed, Maths)
    sides = (
        f"{files.source(claim.keys['quantity'])} = {found.printed.text}",
        f"{quantity.tex} = {found.printed.tex}",
    )
    return replace(found, printed=Maths(*sides))


def _together(findings: list[Finding], printed: Maths) -> Finding:
    """The worst of several findings, with the weakest evidence."""
    found = max(findings, key=lambda f: (VERDICTS.index(f.verdict), f.evidence == "sampled"))
    return replace(found, printed=printed)


def jacobian(claim: Claim, route: Route) -> Finding:
    variables, language = claim.model.variables, claim.language

    def position(pair: object) -> list[int]:
        if not isinstance(pair, list) or len(pair) != 2:
            raise InputError('two variables are needed: ["X", "Y"] is the derivative of X\' by Y')
        return [variables.index(names.resolve(files.text(v), variables, "variable")) for v in pair]

    def whole(rows: object) -> Finding:
        n = len(variables)
        if not isinstance(rows, list) or [len(files.listed(row)) for row in rows] != [n] * n:
            raise InputError(f"{n} rows of {n} formulas are needed")
        findings, grid = [], []
        for i, row in enumerate(rows):
            grid.append([language.formula(written).tex for written in files.listed(row)])
            for j, written in enumerate(files.listed(row)):
                found = identity(claim, language.quantity("entry", i, j), written)
                entry = f"entry ({i + 1}, {j + 1}): " * (found.verdict != "confirmed")
                findings.append(replace(found, computed=entry + found.computed))
        body = r" \\ ".join(" & ".join(row) for row in grid)
        text = "; ".join(", ".join(map(files.source, files.listed(row))) for row in rows)
        return _together(findings, Maths(f"[{text}]", rf"\begin{{pmatrix}} {body} \end{{pmatrix}}"))

    if "matrix" in claim:
        if "entry" in claim or "formula" in claim:
            raise InputError("give matrix, or entry with formula, but not both")
        return claim.get("matrix", whole)
    entry = language.quantity("entry", *claim.get("entry", position))
    return claim.get("formula", lambda written: identity(claim, entry, written))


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
    parsed = claim.get("formula", claim.language.formula)
    if _is_decimal(claim, claim.keys["formula"], parsed.value):
        return values.equilibrium(claim.changed(eigenvalues=[claim.keys["formula"]]), route)
    found = _equal(claim, _polynomial(claim, parsed.value), sympy.S.Zero).settle()
    found = replace(
        found, printed=Maths(files.source(claim.keys["formula"]), parsed.tex), slight=True
    )
    if found.verdict != "refuted":
        return found
    computed = found.computed.replace(
        "the two sides compare as", "it is no root of the characteristic polynomial:"
    )
    roots = [maths(value) for value in _diagonal(claim)]
    listed = Maths(", ".join(v.text for v in roots), r",\ ".join(v.tex for v in roots))
    return replace(
        found,
        computed=computed,
        correct=listed if roots else _true_polynomial(claim, symbol("lambda")),
    )


def characteristic(claim: Claim, route: Route) -> Finding:
    """A polynomial is right if it is a multiple of det(lambda*I - J) by a constant."""
    name = names.declare(claim.text("unknown") or "lambda", claim.language.scope)
    unknown, n = symbol(name), len(claim.model.variables)
    parsed = claim.get(
        "formula", lambda written: claim.language.formula(written, **{name: unknown})
    )
    if not parsed.value.is_polynomial(unknown) or not parsed.value.has(unknown):
        raise InputError(f"formula: a polynomial in {name} is needed")
    printed, a, rest = (
        Maths(files.source(claim.keys["formula"]), parsed.tex),
        list[sympy.Expr](),
        parsed.value,
    )
    while rest != 0 and len(a) <= n + 3:
        a.append(rest.xreplace({unknown: sympy.S.Zero}) / sympy.factorial(len(a)))
        rest = rest.diff(unknown)
    true = [claim.language.quantity("coefficient", k, 1) for k in range(n, 0, -1)]
    if len(a) == n + 1 and _is_decimal(claim, printed.text, sum(c**2 for c in a)):
        decimals = [Printed.read(repr(float(c)) if c else 0) for c in a[:n]]
        return replace(_numbers(claim, [a[n] * c for c in true], decimals), printed=printed)
    if len(a) != n + 1:
        computed = f"its degree is {len(a) - 1}, but a model of {n} variables has {n} eigenvalues"
        higher = Implication(
            claim, sympy.true, sympy.Eq(a[-1] if len(a) > n else 1, 0, evaluate=False)
        ).settle()
        found = replace(higher, printed=printed, computed=computed, slight=True)
    else:
        found = replace(
            _together([_equal(claim, c / a[n], t).settle() for c, t in zip(a, true)], printed),
            slight=True,
        )
        found = replace(
            found,
            computed=found.computed.replace(
                "the two sides compare as", "a printed and a true coefficient:"
            ),
        )
    return (
        replace(found, correct=_true_polynomial(claim, unknown))
        if found.verdict == "refuted"
        else found
    )
