"""The check of a condition, at given parameter values."""

import contextlib
from dataclasses import replace
from typing import NamedTuple

import sympy

from nullcline.audit.checks import properties
from nullcline.audit.checks.derived import frequency
from nullcline.audit.checks.implication import Implication
from nullcline.audit.checks.points import UNCERTIFIED, shared_name
from nullcline.audit.checks.setting import Setting
from nullcline.audit.checks.values import VERDICT_OF
from nullcline.audit.claim import Claim
from nullcline.audit.finding import Finding, Route, Scene
from nullcline.audit.language import SADDLE_NODE
from nullcline.base.table import Maths, Phrase, show
from nullcline.exact import balls
from nullcline.exact.logic import Truth


class Told(NamedTuple):
    """A condition's truth and the facts behind it. It is `shown` if nothing was presumed."""

    truth: Truth
    facts: str
    shown: bool = False


def _named(setting: Setting, condition: sympy.Basic, at: str) -> list[str]:
    return sorted(setting.language.points_in(condition) | {at} - {""})


def _why_unknown(setting: Setting, condition: sympy.Basic, at: str) -> str:
    named, flags = _named(setting, condition, at), setting.language.flags
    if not all(setting.trusts(point) for name in named for point in setting.points(name)):
        return UNCERTIFIED
    for name in (name for name in named if not setting.means_each(name)):
        points = setting.points(name)
        words = [flags[s][0] for s in condition.free_symbols & flags.keys() if flags[s][1] == name]
        said = [setting.language.flag(word, "") for word in words] + [condition] * (name == at)
        if any(len({setting.seems(each, point) for point in points}) > 1 for each in said):
            return shared_name(name, points)
    if condition.has(*setting.language.properties):
        return setting.account(condition, next(iter(setting.places(at)), None))
    if condition.has(setting.language.l1) and not any(
        frequency(point) or setting.hopf_beside(point) for point in setting.points(at)
    ):
        return "l1 is defined only at a Hopf point, and there is no single one near these values"
    if SADDLE_NODE in {flags[s][0] for s in condition.free_symbols & flags.keys()}:
        return "it may turn on a saddle, which some papers call a saddle-node, or on higher terms"
    why = "it is not defined, or the eigenvalues or the arithmetic's digits do not decide it"
    notes = setting.equilibria.notes if named else ()
    return " ".join([f"{why}.", *notes]) if notes else why


def truth(setting: Setting, condition: sympy.Basic, at: str) -> Told:
    """Whether `condition` holds, at the equilibrium named `at` if given.

    It is false only if that is shown, and true also if it seems so.
    """
    points = setting.places(at)
    if not points:
        if setting.shows_absence:
            return Told(False, f"there is no {at} equilibrium", shown=True)
        return Told(None, " ".join(setting.equilibria.notes))
    truths = [setting.holds(condition, point) for point in points]
    shown = setting.joined(at, truths)
    if shown is not None:
        return Told(shown, setting.account(condition, points[truths.index(shown)]), shown=True)
    if setting.joined(at, (setting.seems(condition, point) for point in points)):
        return Told(True, setting.account(condition, points[0]))
    return Told(None, _why_unknown(setting, condition, at))


def is_of_every_state(claim: Claim, condition: sympy.Basic) -> bool:
    """A statement about dot(V) that names no equilibrium speaks of the whole domain."""
    moves = claim.language.operands_in(condition, ["dot"])
    return claim.kind == "statement" and "at" not in claim and bool(moves)


def statement(claim: Claim, route: Route) -> Finding:
    """The condition `holds` is true at the claim's values."""
    setting = Setting(claim.language, claim.model, route, rounded=claim)
    parsed = claim.get("holds", claim.language.condition)
    condition, printed = parsed.value, Maths(claim.text("holds"), parsed.tex)
    if is_of_every_state(claim, condition):
        fixed = claim.changed(set=dict(claim.model.parameters))
        return replace(Implication(fixed, sympy.true, condition).settle(), printed=printed)
    true, facts, shown = truth(setting, condition, claim.at)
    scene = Scene(claim.model) if condition.free_symbols & claim.language.flags.keys() else None
    evidence = setting.evidence if _named(setting, condition, claim.at) else "exact"
    if (true and not shown) or condition.has(claim.language.l1):
        evidence = "numerical"
    gaps: tuple[float, ...] = ()
    if true is False and isinstance(condition, sympy.Eq):
        with contextlib.suppress(balls.Undefined):
            difference = condition.lhs - condition.rhs
            gaps = tuple(float(setting.value(difference, p)) for p in setting.places(claim.at))
            gaps = tuple(sorted(gaps, key=abs)[:1])
    finding = Finding(VERDICT_OF[true], evidence, printed, facts, gaps=gaps, scene=scene)
    answers = setting.answers(condition, next(iter(setting.places(claim.at)), None))
    if (grounds := properties.grounds(answers)) and facts.endswith(show(grounds)):
        others = facts.removesuffix(show(grounds)).strip()
        finding = replace(finding, grounds=Phrase(["Computed:", *filter(None, [others]), *grounds]))
    return properties.with_answers(finding, claim.model, answers, shown)
