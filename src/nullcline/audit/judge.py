"""From a claim to its finding, with the safeguards against a false accusation."""

from collections.abc import Callable
from dataclasses import replace

from nullcline.audit.assumed import readings
from nullcline.audit.checks import (
    bifurcation_forms,
    dynamics,
    equilibria,
    formulas,
    foundations,
    jacobians,
    numbers,
    open_claims,
    polynomials,
    ranges,
    rescalings,
    statements,
    theorems,
    timings,
    units,
)
from nullcline.audit.claim import ENCODED, Claim
from nullcline.audit.clashes import clash
from nullcline.audit.doubts import with_doubts
from nullcline.audit.finding import FIRST, SECOND, Finding, Route
from nullcline.audit.printed import HOLDS, VERDICTS
from nullcline.audit.rounding import with_rounding

CHECKS: dict[str, Callable[[Claim, Route], Finding]] = {
    "equilibrium": equilibria.equilibrium,
    "number": numbers.number,
    "statement": statements.statement,
    "open": open_claims.left_open,
    "bifurcation": bifurcation_forms.bifurcation,
    "range": ranges.statement_range,
    "jacobian": jacobians.jacobian,
    "formula": formulas.formula,
    "eigenvalue": polynomials.eigenvalue,
    "characteristic": polynomials.characteristic,
    "theorem": theorems.theorem,
    "positivity": foundations.positivity,
    "well-posed": foundations.well_posed,
    "rescaling": rescalings.rescaling,
    "units": units.units,
    "fate": dynamics.fate,
    "timing": timings.timing,
}


def _second_route(claim: Claim) -> Finding:
    """The first route's finding. It is a refutation only if the second route agrees."""
    finding = CHECKS[claim.kind](claim, FIRST)
    if finding.verdict != "refuted":
        return finding
    agreed = finding.seconded
    if agreed is None:
        agreed = CHECKS[claim.kind](claim, SECOND).verdict == "refuted"
    if not agreed:
        return finding.noted("A second method did not confirm this refutation.", "undecided")
    return with_doubts(claim, replace(finding, seconded=True))


def _left_unsaid(claim: Claim) -> Finding:
    """The best finding over the values that the paper could mean; of equals, the first."""
    findings = {
        choice: with_rounding(each, _second_route(each), CHECKS[each.kind])
        for each, choice in readings(claim)
    }
    choice = min(findings, key=lambda choice: VERDICTS.index(findings[choice].verdict))
    best = findings.pop(choice)
    if not choice:
        return best
    others = [
        f"{verdict} with {'; '.join(choices)}"
        for verdict in VERDICTS
        if (choices := [other for other in findings if findings[other].verdict == verdict])
    ]
    note = f"Of the other values that the paper could mean, it is {', and '.join(others)}."
    return replace(best, assumed=(choice, *best.assumed)).noted(note if others else "")


def _hidden_words(claim: Claim, finding: Finding) -> Finding:
    """The paper's name wins over our word, but no verdict rests on that if ours may be meant."""
    other = clash(claim)
    if other is None or not (
        finding.verdict == "refuted" or other.mixed and finding.verdict in HOLDS
    ):
        return finding
    if (_left_unsaid(other.claim).verdict == "refuted") == (finding.verdict == "refuted"):
        return finding
    return replace(finding, seconded=None).noted(other.note, "undecided")


def _forgiven(claim: Claim, literal: Finding, kinder: Finding, why: str) -> Finding:
    """The kinder reading's finding, with a note of how the literal one fares."""
    assumed = f"with {literal.assumed[0]}, " if "assumed" in claim and literal.assumed else ""
    # Beside a result stands the statement that it is about, unless the paper printed another.
    restated = claim.kind in ENCODED and bool(str(kinder.printed))
    reading = f", as {literal.printed}," if restated else ""
    note = (
        f"This is the kinder reading: {why} Taken literally{reading} it is {literal.verdict}: "
        f"{assumed}{literal.computed.rstrip('.')}."
    )
    printed = kinder.printed if restated else literal.printed
    return replace(kinder, printed=printed, literal=literal).noted(note)


def _kinder_reading(claim: Claim, literal: Finding) -> Finding:
    """The better of the two readings, with the other beside it."""
    if "kinder" not in claim:
        return literal
    kinder, why = judge(claim.kinder()), claim.keys["kinder"]["why"]
    is_better = VERDICTS.index(kinder.verdict) < VERDICTS.index(literal.verdict)
    if is_better and claim.kinder().kind == "open":
        note = (
            f"Taken literally it is {literal.verdict}, but there is a kinder reading: {why} "
            f"{kinder.note}"
        )
        return replace(literal, seconded=None, literal=literal).noted(note, kinder.verdict)
    if is_better and literal.verdict != "approximate":
        return _forgiven(claim, literal, kinder, why)
    if literal.verdict == "refuted":
        note = f"It also fails under a kinder reading: {why} Then: {kinder.computed}."
        return literal.noted(note)
    return literal


def _damaged_text(claim: Claim, finding: Finding) -> Finding:
    """Nothing is refuted from a copy of the text that may be at fault."""
    if finding.verdict != "refuted" or "copy" not in claim:
        return finding
    note = f"It is wrong as we have it, but our text copy may be at fault: {claim.text('copy')}"
    return finding.noted(note, "undecided")


def judge(claim: Claim) -> Finding:
    """A claim is refuted only if it fails by both routes, and on every reading that it allows."""
    literal = _hidden_words(claim, _left_unsaid(claim))
    return _damaged_text(claim, _kinder_reading(claim, literal))
