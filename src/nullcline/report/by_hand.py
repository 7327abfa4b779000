"""For a refuted claim, the computation by which its author can see the error without this tool."""

from collections.abc import Callable
from fractions import Fraction

import numpy as np
import sympy

from nullcline.audit import guard
from nullcline.audit.checks import (
    bifurcations,
    dynamics,
    equilibria,
    polynomials,
    rescalings,
    thresholds,
    timings,
    units,
)
from nullcline.audit.checks.points import any_state
from nullcline.audit.checks.setting import Setting
from nullcline.audit.claim import CONDITIONS, Claim
from nullcline.audit.finding import FIRST, Finding
from nullcline.audit.language import EVERY
from nullcline.audit.ledger import Row
from nullcline.audit.printed import Printed
from nullcline.base.table import Phrase, show
from nullcline.fates import census
from nullcline.model import files
from nullcline.model.printing import maths
from nullcline.report import facts, statements
from nullcline.report.facts import DIGITS, apart, located, take
from nullcline.report.markup import phrase, series
from nullcline.report.wording import in_full, sentence
from nullcline.steady.types import Equilibrium

_CROSSINGS = {
    "hopf": "A Hopf bifurcation needs a pair of eigenvalues whose real part crosses zero.",
    "fold": "A fold needs an eigenvalue of zero, where two equilibria merge.",
    "branch": "Such a bifurcation needs an eigenvalue that crosses zero.",
}


def _setting(claim: Claim, finding: Finding) -> Setting:
    """The model at the witness's values."""
    values = finding.witness.values if finding.witness else {}
    return Setting(claim.language, claim.model.at(**values), FIRST, rounded=claim)


def _point(claim: Claim, finding: Finding, setting: Setting) -> Equilibrium | None:
    """The witness's state, as the equilibrium that it is if the claim is about one."""
    state = finding.witness.state if finding.witness else {}
    if not state:
        return None
    x = np.array([*state.values()])
    if claim.at or claim.kind == "equilibrium":
        for point in setting.equilibria:
            if np.array_equal(point.x, x):
                return point
    return any_state(setting.model, [Fraction(str(value)) for value in state.values()])


def _there(point: Equilibrium | None, name: str = "") -> str:
    """The opening of a sentence about a state."""
    if point is None:
        return "Then"
    return " ".join(
        filter(None, ["At", name if name != EVERY else point.name, located(point.state)])
    )


def _computed(finding: Finding) -> str:
    return sentence(in_full(finding.computed))


def _equilibrium(claim: Claim, finding: Finding) -> Phrase:
    setting, state = _setting(claim, finding), equilibria.read(claim).state
    model, point = setting.model, _point(claim, finding, setting)
    misplaced = point is None or any(p.judge(point.state[x]) == "refuted" for x, p in state.items())
    parts: list[object] = [take(model)]
    if misplaced and len(state) == len(model.variables):
        given = show({name: p.text for name, p in state.items()})
        rates = facts.rates(model, {name: p.value for name, p in state.items()})
        parts.append(f"Put ({given}) into the equations: {rates}.")
    elif misplaced and state:
        given = show({name: p.text for name, p in state.items()})
        parts.append(f"Solve for the equilibria, and compare them with {given}.")
    if point is None:
        return phrase(*parts, facts.absent(setting, claim.at if claim.at != EVERY else ""))
    if misplaced:
        which = f"the equilibrium {point.name}".strip()
        return phrase(
            *parts, f"The rates are all zero at {which} {located(point.state, DIGITS + 2)}."
        )
    return phrase(*parts, facts.linearised(model, [point]))


def _subject(claim: Claim, part: int) -> object:
    """What a number or formula is claimed to equal."""
    if "quantity" in claim:
        return statements.formula(claim, claim.keys["quantity"])
    if "matrix" in claim:
        i, j = divmod(part, len(claim.model.variables))
        claim = claim.changed(entry=[claim.model.variables[k] for k in (i, j)])
    return statements.entry(claim)


def _identity(claim: Claim, finding: Finding) -> Phrase:
    """The two sides of a number, a formula or an entry of the Jacobian."""
    setting, witness = _setting(claim, finding), finding.witness
    assert witness is not None
    there = _there(_point(claim, finding, setting), claim.at)
    claimed, true = apart(*witness.sides)
    if "quantity" in claim and claim.get("quantity", claim.language.formula).value == 0:
        return phrase(take(setting.model), f"{there} the formula comes to {claimed}, and not to 0.")
    if claim.kind == "number":
        ending = f"comes to {true}, and not to {files.source(claim.keys['value'])}."
        return phrase(take(setting.model), there, _subject(claim, 0), ending)
    gives = "the formula gives"
    if "matrix" in claim:
        i, j = divmod(witness.part, len(claim.model.variables))
        gives = f"row {i + 1}, column {j + 1} of the matrix gives"
    subject = _subject(claim, witness.part)
    return phrase(take(setting.model), f"{there} {gives} {claimed}, but", subject, f"is {true}.")


def _spectrum(claim: Claim, finding: Finding) -> Phrase:
    """The true eigenvalues or coefficients, beside those that are claimed."""
    setting = _setting(claim, finding)
    model, point = setting.model, _point(claim, finding, setting)
    n, parts = len(model.variables), list[object]()
    if claim.kind == "characteristic":
        parsed, unknown = polynomials.read_characteristic(claim)
        claimed = polynomials.coefficients(parsed.value, unknown, n)[::-1]
        if len(claimed) != n + 1:
            parts.append(
                f"The highest power of {unknown} in the formula is {len(claimed) - 1}. It must "
                f"be {n}, the number of variables."
            )
            point = point or next(iter(setting.places(claim.at)), None)
            if point is None:
                return phrase(*parts)
    if point is None:
        return phrase(take(model), facts.absent(setting, claim.at))
    entries = facts.slopes(model, point.state)
    parts += [take(model), f"Evaluate{_there(point, claim.at).replace('At', ' at', 1)}."]
    parts.append(facts.jacobian(model, point.state))
    if claim.kind == "characteristic":
        true = show([float(c) for c in np.poly(entries).real], DIGITS)
        parts.append(f"From the highest power down, the true coefficients are {true}.")
        if len(claimed) == n + 1:
            given = [float(setting.value(c / claimed[0], point)) for c in claimed]
            parts.append(f"Divided by its first, the formula's are {show(given, DIGITS)}.")
        return phrase(*parts)
    values = point.eigenvalues or tuple(map(complex, np.linalg.eigvals(entries)))
    formula, value = polynomials.read_eigenvalue(claim), files.source(claim.keys["formula"])
    if formula and formula.value.free_symbols:
        value = f"the formula's {show(float(setting.value(formula.value, point)), DIGITS)}"
    return phrase(*parts, f"The eigenvalues are {show(values, DIGITS)}, and none is {value}.")


def _conditions(claim: Claim, finding: Finding) -> Phrase:
    """All that the conditions of a theorem, statement or range turn on, at the witness."""
    setting, language = _setting(claim, finding), claim.language
    model, point = setting.model, _point(claim, finding, setting)
    conditions = [claim.get(key, language.condition).value for key in CONDITIONS if key in claim]
    used = set().union(*(condition.free_symbols for condition in conditions))
    parts: list[object] = [take(model)]
    if claim.at and point is None and not setting.points(claim.at):
        return phrase(*parts, facts.absent(setting, claim.at))
    if claim.at and point is None:
        places = setting.points(claim.at)
        point = next((p for p in places if setting.holds(conditions[0], p) is False), places[0])
    linear = bool(used & {*language.flags, *language.derived})
    if point and point.eigenvalues and linear:
        parts.append(facts.linearised(model, [point]))
    elif point:
        parts.append(f"Evaluate at {f'{point.name} {located(point.state)}'.strip()}.")
    for name in sorted(set().union(*map(language.points_in, conditions)) - {claim.at}):
        points = setting.points(name)
        parts.append(facts.linearised(model, points) if points else facts.absent(setting, name))
    values = [side for each in conditions for side in facts.sides(setting, each, point)]
    if values:
        parts += ["Then", series(list(dict.fromkeys(values)), ";"), "."]
    if used & language.properties.keys():
        answers = [a for each in conditions for a in setting.answers(each, point)]
        parts += [sentence(in_full(a.reason)) for a in answers if not a.certificate]
        parts += [a.grounds() for a in answers if a.certificate]
        parts += [facts.orbit(model, a.start) for a in answers if a.start][:1]
    return phrase(*parts, *_outcome(claim, finding))


def _outcome(claim: Claim, finding: Finding) -> Phrase:
    if claim.kind != "theorem":
        return phrase("So", statements.condition(claim, "holds"), "is false.")
    if "if" not in claim:
        return phrase("So", statements.condition(claim, "then"), "is false.")
    is_converse = claim.yes("iff") and finding.gaps[0] < 0
    true, false = ("then", "if") if is_converse else ("if", "then")
    holds, fails = statements.condition(claim, true), statements.condition(claim, false)
    return phrase("So the condition", holds, "is met, but the condition", fails, "is not.")


def _bifurcation(claim: Claim, finding: Finding) -> Phrase:
    """The eigenvalues at the claimed value, and at the bifurcation that there is."""
    witness, kind = finding.witness, bifurcations.LOCAL.get(claim.text("type").lower(), "")
    claim = thresholds.as_number(claim) if claim.at_given_values else claim
    if claim.is_threshold:
        return _threshold(claim, finding, kind)
    values = [Printed.read(value) for value in files.listed(claim.keys.get("value", []))]
    others = {k: v for k, v in claim.model.parameters.items() if k not in claim.varied}
    opening = f"Take {show(others)}." if others else ""
    if not values or "count" in claim or not (kind or claim.is_two_parameter):
        what = "equilibria" if kind or "type" not in claim else "cycles"
        low, high = map(float, bifurcations.read(claim)[1])
        order = f"Follow the {what} as {claim.parameter} runs from {low:g} to {high:g}."
        order += " All that we find of this type is:" if "count" in claim else " The result:"
        return phrase(opening, order, f"{in_full(finding.computed)}.")
    model = claim.model.at(**{name: value.value for name, value in zip(claim.varied, values)})
    setting = Setting(claim.language, model, FIRST)
    place = show({name: value.text for name, value in zip(claim.varied, values)})
    parts = [opening, f"Set {place}.", _at_value(claim, setting)]
    if witness and not any(finding.gaps):  # the value is right, and the type is not
        sign = " A Hopf bifurcation is supercritical if l1 < 0, and subcritical if l1 > 0."
        found = f"The normal form there gives: {in_full(finding.computed)}."
        return phrase(*parts, found + sign * (kind == "hopf"))
    parts.append(_CROSSINGS.get(kind, ""))
    if witness:
        true = show(float(witness.values[claim.parameter]))
        parts.append(f"That happens at {claim.parameter} = {true}, at {located(witness.state)}.")
    elif claim.is_two_parameter:
        parts.append(f"The nearest such point that we find: {in_full(finding.computed)}.")
    else:
        parts.append(f"As {claim.parameter} varies, we find {in_full(finding.computed)}.")
    return phrase(*parts)


def _at_value(claim: Claim, setting: Setting) -> Phrase:
    if points := setting.points(claim.at or EVERY):
        return facts.linearised(setting.model, points)
    return facts.absent(setting, claim.at)


def _threshold(claim: Claim, finding: Finding, kind: str) -> Phrase:
    """The witness is at the formula's value, unless the formula uses the equilibrium's state."""
    setting, witness, name = _setting(claim, finding), finding.witness, claim.parameter
    assert witness is not None
    value, *true = witness.sides
    others = {k: v for k, v in setting.model.parameters.items() if k != name}
    there = Setting(claim.language, setting.model.at(**{name: value}), FIRST)
    parts: list[object] = [
        f"Take {show(others)}." if others else "",
        f"The formula gives {name} = {show(value)}.",
    ]
    parts += ["At that value:", _at_value(claim, there)]
    if true and not finding.gaps:  # the value is right, and the type is not
        return phrase(*parts, _computed(finding))
    found = f"That happens at {name} = {show(true[0])}." if true else _computed(finding)
    return phrase(*parts, _CROSSINGS[kind], found)


def _fate(claim: Claim, finding: Finding) -> Phrase:
    assert finding.scene is not None
    model, claimed = finding.scene.model, dynamics.read(claim)
    parts: list[object] = [take(model)]
    if finding.witness:
        start = tuple(finding.witness.state.values())
    else:
        start = tuple(float(f"{x:.2g}") for x in census.usual_start(model))
        if claimed.ends == "equilibrium":
            parts.append(_at_value(claim, Setting(claim.language, model, FIRST)))
        else:
            parts.append(_computed(finding))
    end = dynamics.fate_of(model, start, FIRST.backend)
    if claimed.verdict(end) == "refuted":
        parts += [facts.orbit(model, start), facts.ending(end)]
    return phrase(*parts)


def _timing(claim: Claim, finding: Finding) -> Phrase:
    assert finding.scene is not None
    model, (start,) = finding.scene.model, finding.scene.starts
    is_lasting = claim.choice("event", timings.EVENTS) in timings.LASTING
    spans = timings.LASTING_SPANS if is_lasting else timings.SPANS
    until = spans * float(claim.get("time", Printed.read).value)
    order = f"Simulate from ({show(dict(zip(model.variables, start)))}) to t = {until:g}."
    return phrase(take(model), order, f"You should see that {in_full(finding.computed)}.")


def _positivity(claim: Claim, finding: Finding) -> Phrase:
    model, witness = _setting(claim, finding).model, finding.witness
    assert witness is not None
    state = {name: Fraction(str(witness.state.get(name, 1))) for name in model.variables}
    name = model.variables[witness.part]
    state[name] = Fraction(0)
    told = f"At ({show(state)}) the equations give {facts.rates(model, state)}."
    return phrase(take(model), told, f"So {name} falls below zero from there.")


def _rescaling(claim: Claim, finding: Finding) -> Phrase:
    (original, substitutions, pace), parsed = rescalings.read(claim)
    assert finding.witness is not None
    model, state = original.at(**finding.witness.values), finding.witness.state
    values = {symbol: each.value for symbol, each in substitutions.items()}
    if parsed:
        values[claim.model.scope[claim.parameter]] = parsed.value
    told = []
    for name, rate in zip(claim.model.variables, rescalings.rates(claim, original, values, pace)):
        ours, chained = apart(*(model.evaluate(side, **state) for side in rate.args))
        if ours != chained and not np.isclose(float(ours), float(chained), atol=0):
            told.append(f"d{name}/dt = {ours}, where the chain rule gives {chained}")
    where = f"At {located(state)} the" if state else "The"
    rescaled = f"{where} substitutions make the model's {'; and '.join(told)}."
    return phrase(
        "In the original equations:", take(model), rescaled if told else _computed(finding)
    )


def _units(claim: Claim, finding: Finding) -> Phrase:
    """The first two terms that should have one unit, and do not."""
    model, (_, measures, parsed) = claim.model, units.read(claim)
    given = dict(zip([*model.field.x, *model.field.p], parsed))

    def unit(node: sympy.Expr) -> sympy.Expr:
        if node.is_Add:
            return unit(node.args[0])
        if node.is_Mul:
            return sympy.Mul(*map(unit, node.args))
        if node.is_Pow and node.exp.is_Rational:
            return unit(node.base) ** node.exp
        return given.get(node, sympy.S.One)

    def has(node: sympy.Expr) -> Phrase:
        words = str(unit(node)).replace("**", "^")
        return phrase(maths(node), "has no unit" if words == "1" else f"has the unit {words}")

    for name, x, rate in zip(model.variables, model.field.x, model.field.f):
        opening = f"In the equation for {name},"
        for node in sympy.postorder_traversal(rate):
            if node.is_Add and (odd := [a for a in node.args if unit(a) != unit(node)]):
                return phrase(
                    opening, has(node.args[0]), "and", has(odd[0]), ", yet they are added."
                )
            if node.is_Function or (node.is_Pow and not node.exp.is_Rational):
                for part in (part for part in node.args if unit(part) != 1):
                    return phrase(opening, has(part), ", where a pure number is needed.")
        if rate != 0 and unit(rate) != (needed := given[x] / measures["time"]):
            return phrase(opening, has(rate), f", but d{name}/dt has {needed}.".replace("**", "^"))
    return phrase(_computed(finding))


_CHECKS: dict[str, Callable[[Claim, Finding], Phrase]] = {
    "equilibrium": _equilibrium,
    **dict.fromkeys(("number", "formula", "jacobian"), _identity),
    **dict.fromkeys(("eigenvalue", "characteristic"), _spectrum),
    **dict.fromkeys(("statement", "range", "theorem"), _conditions),
    "bifurcation": _bifurcation,
    "fate": _fate,
    "timing": _timing,
    "positivity": _positivity,
    "rescaling": _rescaling,
    "units": _units,
}


def to_check(row: Row) -> Phrase:
    """The values to take, what to compute with them, and what comes out."""
    claim = statements.judged(row)
    try:
        with guard.quiet():
            return _CHECKS[claim.kind](claim, row.finding)
    except Exception:  # the finding's own words still name the counterexample
        if guard.debugging():
            raise
        return phrase("Recompute our result:", _computed(row.finding))
