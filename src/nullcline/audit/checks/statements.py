"""The check of a condition, at given parameter values."""

import contextlib
from typing import NamedTuple

import sympy

from nullcline.audit.checks.points import UNCERTIFIED, shared_name
from nullcline.audit.checks.setting import Setting
from nullcline.audit.checks.values import VERDICT_OF
from nullcline.audit.claim import Claim
from nullcline.audit.finding import Finding, Route, Scene
from nullcline.base.table import Maths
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


def statement(claim: Claim, route: Route) -> Finding:
    """The condition `holds` is true at the claim's values."""
    setting = Setting(claim.language, claim.model, route)
    parsed = claim.get("holds", claim.language.condition)
    condition, printed = parsed.value, Maths(claim.text("holds"), parsed.tex)
    true, facts, shown = truth(setting, condition, claim.at)
    scene = Scene(claim.model) if condition.free_symbols & claim.language.flags.keys() else None
    evidence = setting.evidence if _named(setting, condition, claim.at) else "exact"
    if true and not shown:
        evidence = "numerical"
    gaps: tuple[float, ...] = ()
    if true is False and isinstance(condition, sympy.Eq):
        with contextlib.suppress(balls.Undefined):
            difference = condition.lhs - condition.rhs
            gaps = tuple(float(setting.value(difference, p)) for p in setting.places(claim.at))
            gaps = tuple(sorted(gaps, key=abs)[:1])
    return Finding(VERDICT_OF[true], evidence, printed, facts, gaps=gaps, scene=scene)
