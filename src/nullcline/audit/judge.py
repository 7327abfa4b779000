"""From a claim to its finding, with the safeguards against a false accusation."""

from collections.abc import Callable
from dataclasses import replace
from fractions import Fraction
from itertools import islice, product

import numpy as np

from nullcline.audit.assumed import readings
from nullcline.audit.checks import (
    bifurcations,
    dynamics,
    formulas,
    foundations,
    polynomials,
    ranges,
    theorems,
    timings,
    units,
    values,
)
from nullcline.audit.claims import ENCODED, Claim
from nullcline.audit.finding import FIRST, SECOND, Finding, Route
from nullcline.audit.printed import VERDICTS, Printed
from nullcline.base.errors import InputError
from nullcline.base.table import show
from nullcline.model import names

CHECKS: dict[str, Callable[[Claim, Route], Finding]] = {
    "equilibrium": values.equilibrium,
    "number": values.number,
    "statement": values.statement,
    "open": values.left_open,
    "bifurcation": bifurcations.bifurcation,
    "range": ranges.statement_range,
    "jacobian": formulas.jacobian,
    "formula": formulas.formula,
    "eigenvalue": polynomials.eigenvalue,
    "characteristic": polynomials.characteristic,
    "theorem": theorems.theorem,
    "positivity": foundations.positivity,
    "well-posed": foundations.well_posed,
    "rescaling": foundations.rescaling,
    "units": units.units,
    "fate": dynamics.fate,
    "timing": timings.timing,
}
AT_GIVEN_VALUES = ("equilibrium", "number", "statement", "bifurcation", "range", "fate", "timing")
MOST_CORNERS = 16
MAYBE_ROUNDED, SURELY_ROUNDED = 3, 5  # significant digits of a value in `set`


def _noted(found: Finding, note: str, verdict: str | None = None) -> Finding:
    return replace(found, verdict=verdict or found.verdict, note=f"{found.note} {note}".strip())


def _seconded(claim: Claim) -> Finding:
    """The first route's finding. It is a refutation only if the second route agrees."""
    found = CHECKS[claim.kind](claim, FIRST)
    if found.verdict != "refuted":
        return found
    agreed = found.seconded
    if agreed is None:
        agreed = CHECKS[claim.kind](claim, SECOND).verdict == "refuted"
    if not agreed:
        return _noted(found, "A second method did not confirm this refutation.", "undecided")
    return replace(found, seconded=True)


def _rounded_inputs(claim: Claim) -> list[tuple[str, Printed, bool]]:
    """The inputs that may stand for longer numbers, and whether each surely does."""
    parameters, written = claim.model.parameters, claim.context.model.document
    stated = claim.names("rounded", parameters, "parameter")
    table = {names.canonical(k): v for k, v in written.get("parameters", {}).items()}
    texts = {k: v["value"] if isinstance(v, dict) else v for k, v in table.items() if k in stated}
    printed = {k: Printed.read(v) for k, v in texts.items() if k not in claim.setting}
    printed |= claim.printed_values
    return [
        (name, p, name in stated or p.digits >= SURELY_ROUNDED)
        for name, p in printed.items()
        if p.unit and (name in stated or p.digits >= MAYBE_ROUNDED)
    ]


def _with_rounding(claim: Claim, found: Finding) -> Finding:
    """Say so if the verdict depends on an input's last digit, or on those of several together."""

    def moved(values: dict[str, Fraction]) -> Finding:
        try:
            return CHECKS[claim.kind](claim.changed(set={**claim.setting, **values}), FIRST)
        except InputError:  # the equations divide by zero there, so it is not what was meant
            return found

    def crosses(a: Finding, b: Finding) -> bool:
        """Whether the printed numbers lie between the two computed ones."""
        return 0 < len(a.gaps) == len(b.gaps) and bool((np.multiply(a.gaps, b.gaps) <= 0).all())

    false, spans, harmless = found.verdict == "refuted", {}, []
    numerical = claim.kind in AT_GIVEN_VALUES or bool(found.gaps)
    for name, printed, surely in _rounded_inputs(claim) if numerical else ():
        outwards = printed.unit if printed.value >= 0 else -printed.unit
        ends = printed.value - outwards / 2, printed.value + outwards  # rounded, or cut
        others = {end: moved({name: end}) for end in ends}
        depends = any((other.verdict == "refuted") != false for other in others.values())
        if false and not depends:
            depends = crosses(*others.values())
            depends |= bool(FIRST.scan(claim.model, name, (min(ends), max(ends))).points)
        if depends:
            note = f"This depends on the last digit of {name} = {printed.text}, if that is rounded."
            return _noted(found, note, "undecided" if false and surely else None)
        if false and surely:
            spans[name] = sorted(ends, key=lambda end: np.abs(others[end].gaps).sum())
            harmless.append(f"The last digit of {name} = {show(printed.text)} makes no difference.")
    # The corners of their box, from the one that each input alone makes most promising.
    for corner in islice(product(*spans.values()), MOST_CORNERS if len(spans) > 1 else 0):
        if (there := moved(dict(zip(spans, corner)))).verdict != "refuted" or crosses(found, there):
            note = f"This depends on the last digits of {', '.join(spans)} together."
            return _noted(found, note, "undecided")
    return _noted(found, " ".join(harmless))


def _over_what_is_assumed(claim: Claim) -> Finding:
    """The best finding over the values that the paper could mean; of equals, the first."""
    findings = {choice: _with_rounding(each, _seconded(each)) for each, choice in readings(claim)}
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


def _with_kinder_reading(claim: Claim, literal: Finding) -> Finding:
    """The better of the two readings, with the other beside it."""
    kinder, why = judge(claim.kinder()), claim.keys["kinder"]["why"]
    is_better = VERDICTS.index(kinder.verdict) < VERDICTS.index(literal.verdict)
    if is_better and claim.kinder().kind == "open":
        note = (
            f"Taken literally it is {literal.verdict}, but there is a kinder reading: {why} "
            f"{kinder.note}"
        )
        return _noted(replace(literal, seconded=None, literal=literal), note, kinder.verdict)
    if is_better and literal.verdict != "approximate":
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
    if literal.verdict == "refuted":
        note = f"It also fails under a kinder reading: {why} Then: {kinder.computed}."
        return _noted(literal, note)
    return literal


def judge(claim: Claim) -> Finding:
    found = _over_what_is_assumed(claim)
    if "kinder" in claim:
        found = _with_kinder_reading(claim, found)
    if found.verdict == "refuted" and "copy" in claim:
        note = f"It is wrong as we have it, but our text copy may be at fault: {claim.text('copy')}"
        return _noted(found, note, "undecided")
    return found
