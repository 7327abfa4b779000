"""Checks of a bifurcation: its kind, its value, its criticality, or how many there are."""

from dataclasses import replace
from fractions import Fraction

import numpy as np

from nullcline.audit.checks.ranges import within
from nullcline.audit.checks.values import compare, digits, matches
from nullcline.audit.claims import Claim
from nullcline.audit.finding import Finding, Route, Scene
from nullcline.audit.language import EVERY
from nullcline.audit.printed import Printed, worst
from nullcline.base.table import show
from nullcline.diagrams.cycle_search import Search
from nullcline.model import files
from nullcline.model.model import Model
from nullcline.steady.normal_forms import branch_types
from nullcline.steady.types import SpecialPoint

BRANCHES = ("transcritical", "pitchfork", "forward", "backward")
LOCAL = {"fold": "fold", "saddle-node": "fold", "hopf": "hopf", "branch": "branch"}
LOCAL |= dict.fromkeys(BRANCHES, "branch")
OF_CYCLES = ("cycle-fold", "period-doubling", "torus", "homoclinic", "heteroclinic")
CRITICALITIES = ("supercritical", "subcritical")
_UNKNOWN = "Whether it is {} was not decided."


def _types(model: Model, point: SpecialPoint) -> dict[str, bool]:
    """The words that are known to be true or false of a point."""
    if point.kind == "branch":
        return branch_types(model.at(**point.parameters), np.array(list(point.state.values())))
    return {word: word == point.note for word in CRITICALITIES if point.note in CRITICALITIES}


def _verdict(model: Model, point: SpecialPoint, wanted: list[str]) -> str:
    known = _types(model, point) if wanted else {}
    return worst(
        {True: "confirmed", False: "refuted", None: "undecided"}[known.get(word)] for word in wanted
    )


def _told(model: Model, point: SpecialPoint, wanted: list[str], places: int = 7) -> str:
    on = point.names[0] if point.names else f"({show(dict(point.state), 4)})"
    details = [f"l1 = {point.l1:.4g}"] if point.l1 is not None else []
    for family in (family for family in (BRANCHES, CRITICALITIES) if set(family) & set(wanted)):
        details += [word for word in family if _types(model, point).get(word)]
    return ", ".join([f"{point.kind} on {on} at {show(dict(point.parameters), places)}", *details])


def _lies_on(claim: Claim, point: SpecialPoint, route: Route) -> bool:
    """Whether a point is on the equilibrium `at`. Where branches meet, it is on each of them."""
    if claim.at in ("", EVERY, *point.names):
        return True
    x = np.array(list(point.state.values()))

    def distance(shift: float) -> float:
        there = claim.model.at(**{claim.parameter: point.value + shift * (abs(point.value) or 1)})
        named = route.equilibria(there).named(claim.at)
        return min((float(np.abs(each.x - x).max()) for each in named), default=np.inf)

    # A branch that runs into the point is about ten times nearer, or more, at a hundredth of the
    # shift.
    return point.kind in ("fold", "branch") and any(
        5 * distance(side * 1e-6) <= distance(side * 1e-4) < np.inf for side in (1, -1)
    )


def _reach(value: Printed | None, kind: str) -> tuple[Fraction, Fraction]:
    """The range to search where the claim gives none."""
    centre, unit = (value.value, value.unit) if value else (Fraction(0), Fraction(0))
    reach = max(abs(centre) * Fraction(9, 10), 3 * unit) or Fraction(1)
    reach *= Fraction(2, 3) if kind in OF_CYCLES else 1
    return centre - reach, centre + reach


def bifurcation(claim: Claim, route: Route) -> Finding:
    parameter, model = claim.parameter, claim.model
    typed = "type" in claim or "count" not in claim
    word = claim.choice("type", [*LOCAL, *OF_CYCLES]) if typed else ""
    kind = LOCAL.get(word, word)
    criticality = claim.choice("criticality", CRITICALITIES) if "criticality" in claim else ""
    wanted = [each for each in (criticality, word) if each in (*CRITICALITIES, *BRANCHES)]
    value = claim.get("value", Printed.read) if "value" in claim else None
    if value is None:
        claim.get("within", str)
    bounds, usual = within(claim, *_reach(value, kind)), _reach(value, kind)
    if value and "count" not in claim and not bounds[0] <= value.value <= bounds[1]:
        bounds = min(bounds[0], usual[0]), max(bounds[1], usual[1])
    box = float(bounds[0]), float(bounds[1])

    scan = route.scan(model, parameter, bounds)
    points, complete = list(scan.points), scan.complete and kind not in OF_CYCLES
    if kind in OF_CYCLES:
        search = Search(model, parameter, box, points, 3, route.backend)
        search.run()
        points += search.points
    matching = [p for p in points if kind in ("", p.kind) and _lies_on(claim, p, route)]

    on, at = claim.at and f"on {claim.at}", f"at {parameter} = {value.text}" if value else ""
    printed = " ".join(filter(None, [criticality, word, on, at]))
    claimed = (float(value.value), float(value.value)) if value else None
    scene = Scene(model, parameter=parameter, bounds=box, claimed=claimed)
    blank = Finding("undecided", "exact" if complete else "numerical", printed, "", scene=scene)
    whole = complete or route.second
    if "count" in claim:
        counted = _counted(claim, matching, wanted, whole, blank)
        if value is None or counted.verdict != "confirmed":
            return counted

    def rank(point: SpecialPoint) -> tuple[object, ...]:
        """Among points with the printed value, one of the claimed type comes first."""
        gap = abs(point.value - value.value) if value else 0
        placed = value is None or value.judge(point.value) != "refuted"
        return not (placed and _verdict(model, point, wanted) != "refuted"), gap

    best = min(matching, key=rank, default=None)
    pairs = [(value, best.value)] if value and best else []
    verdict, gaps, slight = compare(pairs)
    if value:
        blank = replace(blank, matches=matches(pairs or [(value, np.inf)]))
    others = "; ".join(_told(model, point, []) for point in points)
    if (best is None or not slight) and not whole:
        note = "Continuation can miss a point, so its absence is not proved."
        return replace(blank, computed=f"found: {others or 'nothing'}", note=note)
    if best is None:
        computed = f"none from {show(box[0])} to {show(box[1])}, where there is: "
        return replace(blank, verdict="refuted", computed=computed + (others or "no bifurcation"))
    of_type = _verdict(model, best, wanted)
    return replace(
        blank,
        verdict=worst([verdict, of_type]),
        computed=_told(model, best, wanted, min(digits(pairs), 7 if kind in OF_CYCLES else 12)),
        note=_UNKNOWN.format(" and ".join(wanted)) if of_type == "undecided" else "",
        slight=slight and of_type != "refuted",
        gaps=gaps if of_type != "refuted" else (),
    )


def _counted(
    claim: Claim, points: list[SpecialPoint], wanted: list[str], whole: bool, blank: Finding
) -> Finding:
    """`whole` says that no point is taken to be missing."""
    count = claim.get("count", files.number)
    verdicts = [_verdict(claim.model, point, wanted) for point in points]
    sure, doubtful = verdicts.count("confirmed"), verdicts.count("undecided")
    if sure == count and not doubtful:
        verdict = "confirmed"
    elif sure > count or sure + doubtful < count and whole:
        verdict = "refuted"
    else:
        verdict = "undecided"
    return replace(
        blank,
        verdict=verdict,
        printed=f"{count} {blank.printed or 'bifurcations'}",
        computed="; ".join(_told(claim.model, point, wanted) for point in points) or "none",
        note=_UNKNOWN.format(" and ".join(wanted)) if doubtful else "",
    )
