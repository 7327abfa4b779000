"""The check of a condition, at given parameter values."""

import sympy

from nullcline.audit.checks.setting import Setting
from nullcline.audit.checks.values import VERDICT_OF
from nullcline.audit.claims import Claim
from nullcline.audit.finding import Finding, Route, Scene
from nullcline.base.table import Maths
from nullcline.exact import balls


def truth(setting: Setting, condition: sympy.Basic, at: str) -> tuple[bool | None, str]:
    """Whether `condition` holds, at some equilibrium named `at` if given; and the facts."""
    points = setting.places(at)
    wanted = setting.joiner(at) is any  # the truth that one point is enough to establish
    try:
        deciding = next(([p] for p in points if setting.holds(condition, p) == wanted), [])
    except balls.Undefined:
        why, notes = (
            "it is not defined, or the eigenvalues do not decide it",
            setting.equilibria.notes,
        )
        return None, " ".join([f"{why}.", *notes]) if notes else why
    true = bool(points) and bool(deciding) == wanted
    if not true and any(setting.holds_roughly(condition, p) for p in deciding or points):
        return None, "it fails by no more than the error of a numerical search"
    counted = not points or condition.free_symbols & setting.language.counts.keys()
    if not true and counted and not setting.shows_absence:
        return None, " ".join(setting.equilibria.notes)
    if not points:
        return False, f"there is no {at} equilibrium"
    return true, setting.account(condition, [*deciding, *points][0])


def statement(claim: Claim, route: Route) -> Finding:
    """The condition `holds` is true at the claim's values."""
    setting = Setting(claim.language, claim.model, route)
    parsed = claim.get("holds", claim.language.condition)
    condition, printed = parsed.value, Maths(claim.text("holds"), parsed.tex)
    true, facts = truth(setting, condition, claim.at)
    scene = Scene(claim.model) if condition.free_symbols & claim.language.flags.keys() else None
    gaps: tuple[float, ...] = ()
    if true is False and isinstance(condition, sympy.Eq) and (points := setting.places(claim.at)):
        gaps = (float(setting.value(condition.lhs - condition.rhs, points[0])),)
    return Finding(VERDICT_OF[true], setting.evidence, printed, facts, gaps=gaps, scene=scene)
