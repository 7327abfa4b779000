"""Formulas, as identities for all parameter values, at an equilibrium where one is named."""

import contextlib
from collections.abc import Callable
from dataclasses import replace
from typing import Any

import sympy

from nullcline.audit.checks import values
from nullcline.audit.checks.theorems import Implication
from nullcline.audit.claims import Claim
from nullcline.audit.finding import FIRST, SECOND, Finding, Route
from nullcline.audit.language import replace as substitute
from nullcline.audit.printed import LITERAL, VERDICTS, Printed, decimals
from nullcline.base.errors import InputError
from nullcline.base.table import Maths
from nullcline.exact.algebraic import TooLarge
from nullcline.exact.prover import Problem
from nullcline.model import files, names
from nullcline.model.evaluate import NotRational
from nullcline.model.printing import maths
from nullcline.model.tokens import plain
from nullcline.steady.closed_forms import Form, general_forms, simplify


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


def equal(claim: Claim, left: sympy.Expr, right: sympy.Expr, sides: str = "") -> Implication:
    hypothesis = claim.get("if", claim.language.condition).value if "if" in claim else sympy.true
    return Implication(claim, hypothesis, sympy.Eq(left, right, evaluate=False), sides)


def is_decimal(claim: Claim, written: Any, value: sympy.Expr) -> bool:
    """Decimals with no symbols, at an equilibrium, are printed numbers for the claim's values."""
    return bool(claim.at) and not value.free_symbols and bool(decimals(files.source(written)))


def as_printed(number: sympy.Expr, text: str) -> Printed:
    """A number with the digits that it has in `text`, or exact if it does not stand there.

    Among decimals, a whole number other than 0 has as many digits as the shortest of them.
    """
    listed = decimals(text)
    for printed in listed:
        if sympy.Rational(printed.value) == abs(number):
            return Printed.read("-" * bool(number < 0) + printed.text)
    if number.is_Integer:
        zeros = min((p.digits for p in listed), default=0) - len(str(abs(number)))
        return Printed.read(f"{number}.{'0' * zeros}" if zeros > 0 and number else str(number))
    exact = number if number.is_Rational else sympy.Rational(float(number))
    return Printed.read(f"{exact.p}/{exact.q}")


def as_number(value: sympy.Expr, written: Any) -> Printed:
    """A constant formula as a printed number. The result of arithmetic is exact."""
    text = files.source(written)
    return as_printed(value, text if len(LITERAL.findall(plain(text))) == 1 else "")


def by_both_routes(check: Callable[[Route], Finding]) -> Finding:
    """The first route's finding. If it is a refutation, the second route is asked as well."""
    found = check(FIRST)
    if found.verdict != "refuted":
        return found
    return replace(found, seconded=check(SECOND).verdict == "refuted")


def numbers(claim: Claim, quantities: list[sympy.Expr], printed: list[Printed]) -> Finding:
    return by_both_routes(lambda route: values.numbers(claim, route, quantities, printed))


def unless_a_number(found: Finding, as_numbers: Callable[[], Finding]) -> Finding:
    """Whole numbers at an equilibrium may be formulas, or values for the claim's parameters."""
    if found.verdict != "refuted" or as_numbers().verdict != "confirmed":
        return found
    note = "It is right for the claim's parameter values, but not as a formula for all of them."
    return replace(found, verdict="undecided", note=note, seconded=None)


def identity(
    claim: Claim, quantity: sympy.Expr, written: Any, in_formulas: bool = False
) -> Finding:
    """Whether `written` equals `quantity`. `in_formulas`: it stands among general formulas."""
    parsed = claim.language.formula(written)
    printed = Maths(files.source(written), parsed.tex)
    constant = bool(claim.at) and parsed.value.is_Rational

    def as_value() -> Finding:
        number = as_number(parsed.value, written)
        return replace(numbers(claim, [quantity], [number]), printed=printed)

    rounded = constant and is_decimal(claim, written, parsed.value)
    if rounded and "if" not in claim:
        return as_value()
    implication = equal(claim, parsed.value, quantity, "printed and true values:")
    found = replace(implication.settle(), printed=printed, slight=True)
    if found.verdict != "refuted":
        return replace(found, computed="an identity") if found.computed == "proved" else found
    if rounded:
        note = "Under a condition a decimal is read as exact, and it may be rounded."
        return replace(found, verdict="undecided", note=note, seconded=None)
    notes, correct = [], maths(true_formula(claim, quantity))
    if [true for true, *_ in implication.tries(implication.own)][:1] == [True]:
        notes.append("The printed formula is right at the model's own values, by coincidence.")
    if "correction" in claim:
        offered = claim.get("correction", claim.language.formula)
        if equal(claim, offered.value, quantity).settle().verdict == "confirmed":
            correct = Maths(claim.text("correction"), offered.tex)
        else:
            notes.append("The offered correction is not right either.")
    found = replace(found, correct=correct, note=" ".join(notes))
    return unless_a_number(found, as_value) if constant and not in_formulas else found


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


def together(findings: list[Finding], printed: Maths) -> Finding:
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
        cells = [written for row in rows for written in files.listed(row)]
        parsed = [language.formula(written) for written in cells]
        entries = [language.quantity("entry", *divmod(k, n)) for k in range(n * n)]
        lines = [slice(i * n, i * n + n) for i in range(n)]
        text = "; ".join(", ".join(map(files.source, cells[line])) for line in lines)
        body = r" \\ ".join(" & ".join(cell.tex for cell in parsed[line]) for line in lines)
        printed = Maths(f"[{text}]", rf"\begin{{pmatrix}} {body} \end{{pmatrix}}")
        symbolic = any(cell.value.free_symbols for cell in parsed)
        if claim.at and not symbolic and decimals(text):  # all at one equilibrium
            listed = [
                as_number(cell.value, own) if decimals(own) else as_printed(cell.value, text)
                for cell, own in zip(parsed, map(files.source, cells))
            ]
            return replace(numbers(claim, entries, listed), printed=printed)
        findings = []
        for k, (entry, written) in enumerate(zip(entries, cells)):
            found = identity(claim, entry, written, symbolic)
            where = f"entry ({k // n + 1}, {k % n + 1}): " * (found.verdict != "confirmed")
            findings.append(replace(found, computed=where + found.computed))
        return together(findings, printed)

    if "matrix" in claim:
        if "entry" in claim or "formula" in claim:
            raise InputError("give matrix, or entry with formula, but not both")
        return claim.get("matrix", whole)
    entry = language.quantity("entry", *claim.get("entry", position))
    return claim.get("formula", lambda written: identity(claim, entry, written))
