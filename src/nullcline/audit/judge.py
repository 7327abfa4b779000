"""From a claim to its finding, with the safeguards against a false accusation."""

from collections.abc import Callable
from dataclasses import replace
from fractions import Fraction
from itertools import islice, product
from typing import NamedTuple

import numpy as np

from nullcline.audit.assumed import readings
from nullcline.audit.checks import (
    bifurcations,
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
from nullcline.audit.claims import ENCODED, Claim
from nullcline.audit.finding import FIRST, SECOND, Finding, Route
from nullcline.audit.printed import VERDICTS, Printed
from nullcline.base.errors import InputError
from nullcline.base.table import show
from nullcline.model import names

CHECKS: dict[str, Callable[[Claim, Route], Finding]] = {
    "equilibrium": equilibria.equilibrium,
    "number": numbers.number,
    "statement": statements.statement,
    "open": open_claims.left_open,
    "bifurcation": bifurcations.bifurcation,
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
AT_GIVEN_VALUES = ("equilibrium", "number", "statement", "bifurcation", "range", "fate", "timing")
MOST_CORNERS = 16  # that are tried of the box of rounded inputs: all of them, for four inputs
MAYBE_ROUNDED = 3  # significant digits from which a value in `set` may stand for a longer one
SURELY_ROUNDED = 5  # and from which it is taken to


class _Input(NamedTuple):
    """A parameter's value that may be rounded, and whether it surely is."""

    name: str
    printed: Printed
    surely: bool

    @property
    def ends(self) -> tuple[Fraction, Fraction]:
        """The furthest values that round to it, and that cut to it."""
        value, unit = self.printed.value, self.printed.unit
        outwards = unit if value >= 0 else -unit
        return value - outwards / 2, value + outwards


def _noted(finding: Finding, note: str, verdict: str | None = None) -> Finding:
    return replace(
        finding, verdict=verdict or finding.verdict, note=f"{finding.note} {note}".strip()
    )


def _second_route(claim: Claim) -> Finding:
    """The first route's finding. It is a refutation only if the second route agrees."""
    finding = CHECKS[claim.kind](claim, FIRST)
    if finding.verdict != "refuted":
        return finding
    agreed = finding.seconded
    if agreed is None:
        agreed = CHECKS[claim.kind](claim, SECOND).verdict == "refuted"
    if not agreed:
        return _noted(finding, "A second method did not confirm this refutation.", "undecided")
    return replace(finding, seconded=True)


def _inputs(claim: Claim) -> list[_Input]:
    """The inputs that may stand for longer numbers."""
    parameters, written = claim.model.parameters, claim.context.model.document
    stated = claim.names("rounded", parameters, "parameter")
    table = {names.canonical(k): v for k, v in written.get("parameters", {}).items()}
    texts = {k: v["value"] if isinstance(v, dict) else v for k, v in table.items() if k in stated}
    printed = {k: Printed.read(v) for k, v in texts.items() if k not in claim.setting}
    printed |= claim.printed_values
    return [
        _Input(name, p, name in stated or p.digits >= SURELY_ROUNDED)
        for name, p in printed.items()
        if p.unit and (name in stated or p.digits >= MAYBE_ROUNDED)
    ]


def _moved(claim: Claim, finding: Finding, values: dict[str, Fraction]) -> Finding:
    """What becomes of `finding` with other values of the inputs."""
    try:
        return CHECKS[claim.kind](claim.changed(set={**claim.setting, **values}), FIRST)
    except InputError:  # the equations divide by zero there, so it is not what was meant
        return finding


def _crosses(a: Finding, b: Finding) -> bool:
    """Whether the printed numbers lie between the two computed ones."""
    return 0 < len(a.gaps) == len(b.gaps) and bool((np.multiply(a.gaps, b.gaps) <= 0).all())


def _depends_on_last_digit(
    claim: Claim, finding: Finding, name: str, at_ends: dict[Fraction, Finding]
) -> bool:
    """Whether the verdict differs at an end of one input's interval, or may do so inside it."""
    refuted = finding.verdict == "refuted"
    if any((other.verdict == "refuted") != refuted for other in at_ends.values()):
        return True
    if not refuted:
        return False
    scan = FIRST.scan(claim.model, name, (min(at_ends), max(at_ends)))
    return bool(scan.points) or _crosses(*at_ends.values())


def _depends_on_several_together(
    claim: Claim, refutation: Finding, box: dict[str, list[Fraction]]
) -> bool:
    """Whether a refutation fails at a corner of the inputs' box, or on the way to one."""
    for corner in islice(product(*box.values()), MOST_CORNERS):
        there = _moved(claim, refutation, dict(zip(box, corner)))
        if there.verdict != "refuted" or _crosses(refutation, there):
            return True
    return False


def _rounded_inputs(claim: Claim, finding: Finding) -> Finding:
    """Say so if the verdict depends on an input's last digit, or on those of several together.

    A refutation that depends on inputs that are surely rounded becomes undecided.
    """
    inputs = _inputs(claim) if claim.kind in AT_GIVEN_VALUES or finding.gaps else []
    box, harmless = {}, []
    for each in inputs:
        name, text = each.name, each.printed.text
        at_ends = {end: _moved(claim, finding, {name: end}) for end in each.ends}
        excusable = finding.verdict == "refuted" and each.surely
        if _depends_on_last_digit(claim, finding, name, at_ends):
            note = f"This depends on the last digit of {name} = {text}, if that is rounded."
            return _noted(finding, note, "undecided" if excusable else None)
        if excusable:
            # The end with the smaller gaps comes first, and so does the most promising corner.
            box[name] = sorted(at_ends, key=lambda end: np.abs(at_ends[end].gaps).sum())
            harmless.append(f"The last digit of {name} = {show(text)} makes no difference.")
    if len(box) > 1 and _depends_on_several_together(claim, finding, box):
        note = f"This depends on the last digits of {', '.join(box)} together."
        return _noted(finding, note, "undecided")
    return _noted(finding, " ".join(harmless))


def _left_unsaid(claim: Claim) -> Finding:
    """The best finding over the values that the paper could mean; of equals, the first."""
    findings = {
        choice: _rounded_inputs(each, _second_route(each)) for each, choice in readings(claim)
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
    return _noted(replace(best, assumed=(choice, *best.assumed)), note if others else "")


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
    return _noted(replace(kinder, printed=printed, literal=literal), note)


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
        return _noted(replace(literal, seconded=None, literal=literal), note, kinder.verdict)
    if is_better and literal.verdict != "approximate":
        return _forgiven(claim, literal, kinder, why)
    if literal.verdict == "refuted":
        note = f"It also fails under a kinder reading: {why} Then: {kinder.computed}."
        return _noted(literal, note)
    return literal


def _damaged_text(claim: Claim, finding: Finding) -> Finding:
    """Nothing is refuted from a copy of the text that may be at fault."""
    if finding.verdict != "refuted" or "copy" not in claim:
        return finding
    note = f"It is wrong as we have it, but our text copy may be at fault: {claim.text('copy')}"
    return _noted(finding, note, "undecided")


def judge(claim: Claim) -> Finding:
    """A claim is refuted only if it fails by both routes, and on every reading that it allows."""
    literal = _left_unsaid(claim)
    return _damaged_text(claim, _kinder_reading(claim, literal))
