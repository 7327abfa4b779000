"""Formulas, as identities for all parameter values, at an equilibrium where one is named."""

import contextlib
from collections.abc import Callable
from dataclasses import replace
from typing import Any

import sympy

from nullcline.audit.checks.implication import Implication
from nullcline.audit.checks.numbers import numbers
from nullcline.audit.checks.restriction import zeros
from nullcline.audit.checks.values import weakness
from nullcline.audit.claim import Claim
from nullcline.audit.finding import FIRST, SECOND, Finding, Route
from nullcline.audit.language import replace as substitute
from nullcline.audit.printed import LITERAL, Printed, decimals
from nullcline.base.table import Maths
from nullcline.exact.algebraic import TooLarge
from nullcline.exact.prover import Problem
from nullcline.model import files
from nullcline.model.evaluate import NotRational
from nullcline.model.printing import maths
from nullcline.model.tokens import plain
from nullcline.steady.closed_forms import Form, general_forms, simplify


def _family(claim: Claim) -> Form | None:
    """The one family of equilibria that `claim.at` belongs to, if there is just one."""
    if not claim.at:
        return None
    model, fitting = claim.context.model, []
    with contextlib.suppress(NotRational, TooLarge):
        for form in general_forms(model):
            zero = zeros(model, form.present)
            there = [x for x in model.field.x if x not in zero and model.nonnegative]
            condition = substitute(claim.language.condition_of(claim.at), zero)
            if Problem(condition, there).decide().answer != "impossible":
                fitting.append(form)
    return fitting[0] if len(fitting) == 1 else None


def _coordinate(form: Form, x: sympy.Symbol) -> sympy.Expr:
    """A coordinate by its own line of the closed form, or else by the equation that it solves."""
    solved = form.ring.factored(form.reduce(x))
    for line in form.lines():
        if line.lhs == x:
            return line.rhs
        if line.rhs == 0 and solved == x and line.has(x):
            return line
    return solved


def true_formula(claim: Claim, quantity: sympy.Expr) -> sympy.Expr:
    """`quantity` in the shortest of a few forms that are right at `claim.at`."""
    model, form = claim.context.model, _family(claim)
    written = claim.language.written_out(quantity)
    choices = [written]
    if form:
        zero = zeros(model, form.present)
        zero |= {e.lhs: e.rhs for e in form.lines() if e.lhs in model.field.x and e.rhs.is_Atom}
        reduced = model.jacobian({model.variables[i]: "present" for i in form.present})
        choices = [
            claim.language.written_out(quantity, reduced).xreplace(zero),
            written.xreplace(zero),
        ]
        with contextlib.suppress(NotRational, TooLarge, ZeroDivisionError):
            if quantity in model.field.x:
                return _coordinate(form, quantity)
            choices.append(form.ring.factored(form.reduce(written)))
    return min([*choices, simplify(model, choices[0])], key=sympy.count_ops)


def hypothesis_of(claim: Claim) -> sympy.Basic:
    """The claim's `if`, which is true if it is absent."""
    return claim.get("if", claim.language.condition).value if "if" in claim else sympy.true


def equal(claim: Claim, left: sympy.Expr, right: sympy.Expr, sides: str = "") -> Implication:
    """The statement that left = right, wherever the claim's `if` holds."""
    return Implication(claim, hypothesis_of(claim), sympy.Eq(left, right, evaluate=False), sides)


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
            return Printed.read(f"-{printed.text}" if number < 0 else printed.text)
    if number.is_Integer:
        places = min((p.digits for p in listed), default=0) - len(str(abs(number)))
        return Printed.read(f"{number}.{'0' * places}" if places > 0 and number else str(number))
    exact = number if number.is_Rational else sympy.Rational(float(number))
    return Printed.read(f"{exact.p}/{exact.q}")


def as_number(value: sympy.Expr, written: Any) -> Printed:
    """A constant formula as a printed number. The result of arithmetic is exact."""
    text = files.source(written)
    return as_printed(value, text if len(LITERAL.findall(plain(text))) == 1 else "")


def by_both_routes(check: Callable[[Route], Finding]) -> Finding:
    """The first route's finding. If it is a refutation, the second route is asked as well."""
    finding = check(FIRST)
    if finding.verdict != "refuted":
        return finding
    return replace(finding, seconded=check(SECOND).verdict == "refuted")


def seconded_numbers(claim: Claim, quantities: list[sympy.Expr], printed: list[Printed]) -> Finding:
    """The finding on printed values of `quantities`, by both routes."""
    return by_both_routes(lambda route: numbers(claim, route, quantities, printed))


def unless_a_number(finding: Finding, as_numbers: Callable[[], Finding]) -> Finding:
    """Whole numbers at an equilibrium may be formulas, or values for the claim's parameters."""
    if finding.verdict != "refuted" or as_numbers().verdict != "confirmed":
        return finding
    note = "It is right for the claim's parameter values, but not as a formula for all of them."
    return replace(finding, verdict="undecided", note=note, seconded=None)


def _corrected(refutation: Finding, implication: Implication, quantity: sympy.Expr) -> Finding:
    """With the right formula: the claim's `correction` if that is verified, or else ours."""
    claim = implication.claim
    notes = []
    correct = None if quantity.has(claim.language.l1) else maths(true_formula(claim, quantity))
    if implication.truths(implication.own)[:1] == [True]:
        notes.append("The printed formula is right at the model's own values, by coincidence.")
    if "correction" in claim:
        offered = claim.get("correction", claim.language.formula)
        verdict = equal(claim, offered.value, quantity).settle().verdict
        if verdict == "confirmed":
            correct = Maths(claim.text("correction"), offered.tex)
        elif verdict == "refuted":
            notes.append("The offered correction is not right either.")
    return replace(refutation, correct=correct, note=" ".join(notes))


def identity(
    claim: Claim, quantity: sympy.Expr, written: Any, in_formulas: bool = False
) -> Finding:
    """Whether `written` equals `quantity`. `in_formulas`: it stands among general formulas."""
    parsed = claim.language.formula(written)
    printed = Maths(files.source(written), parsed.tex)
    constant = bool(claim.at) and parsed.value.is_Rational

    def as_value() -> Finding:
        number = as_number(parsed.value, written)
        return replace(seconded_numbers(claim, [quantity], [number]), printed=printed)

    rounded = constant and is_decimal(claim, written, parsed.value)
    if rounded and "if" not in claim:
        return as_value()
    implication = equal(claim, parsed.value, quantity, "printed and true values:")
    finding = replace(implication.settle(), printed=printed, slight=True)
    if finding.verdict != "refuted":
        return replace(finding, computed="an identity") if finding.computed == "proved" else finding
    if rounded:
        note = "Under a condition a decimal is read as exact, and it may be rounded."
        return replace(finding, verdict="undecided", note=note, seconded=None)
    finding = _corrected(finding, implication, quantity)
    return unless_a_number(finding, as_value) if constant and not in_formulas else finding


def formula(claim: Claim, route: Route) -> Finding:
    """`quantity` = `formula` for all parameter values, given the equilibrium equations of `at`."""
    quantity = claim.get("quantity", claim.language.formula)
    finding = claim.get("formula", lambda written: identity(claim, quantity.value, written))
    # A wrong equation for a coordinate is corrected by the right equation, and not by "0".
    is_equation = quantity.value == 0 and "correction" not in claim
    if is_equation and finding.correct and (form := _family(claim)):
        equation = next((line for line in form.lines() if line.rhs == 0), None)
        finding = replace(finding, correct=None if equation is None else maths(equation))
    assert isinstance(finding.printed, Maths)
    text = f"{files.source(claim.keys['quantity'])} = {finding.printed.text}"
    return replace(finding, printed=Maths(text, f"{quantity.tex} = {finding.printed.tex}"))


def together(findings: list[Finding], printed: Maths) -> Finding:
    """The worst of several findings, with the weakest evidence."""
    finding = max(findings, key=weakness)
    return replace(finding, printed=printed)
