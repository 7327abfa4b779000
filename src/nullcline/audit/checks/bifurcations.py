"""Checks of a bifurcation: its kind, its value, its criticality, or how many there are."""

from dataclasses import replace
from fractions import Fraction
from typing import NamedTuple

import numpy as np

from nullcline.audit.checks.crossings import is_uneventful, nearby
from nullcline.audit.checks.ranges import within
from nullcline.audit.checks.values import VERDICT_OF, compare, digits, matches
from nullcline.audit.claim import Claim
from nullcline.audit.finding import FIRST, SECOND, Finding, Route, Scene, Witness
from nullcline.audit.language import EVERY
from nullcline.audit.printed import Printed, worst
from nullcline.base.table import show
from nullcline.diagrams.cycle_search import Search
from nullcline.model import files
from nullcline.model.model import Model
from nullcline.steady.normal_forms import branch_types
from nullcline.steady.special_points import Bounds
from nullcline.steady.types import SpecialPoint

BRANCHES = ("transcritical", "pitchfork", "forward", "backward")
LOCAL = {"fold": "fold", "saddle-node": "fold", "hopf": "hopf", "branch": "branch"}
LOCAL |= dict.fromkeys(BRANCHES, "branch")
OF_CYCLES = ("cycle-fold", "period-doubling", "torus", "homoclinic", "heteroclinic")
CRITICALITIES = ("supercritical", "subcritical")
_UNKNOWN = "Whether it is {} was not decided."

REACH = Fraction(9, 10)  # the share of the printed value that is searched on each side of it
LEAST_REACH = 3  # units of its last digit, which is more than an approximate number is off by
CYCLE_REACH = Fraction(2, 3)  # the share of that reach for cycles, which are slow to follow
DOUBLINGS = 3  # of a period, that a search for bifurcations of cycles follows
VALUE_DIGITS = (
    7  # shown of a bifurcation value, unless the printed one decides; for cycles, at most
)
STATE_DIGITS = 4  # shown of a state that stands in for a name
# A branch that runs into a point is at least ten times nearer at the near shift of the parameter
# than at the far one, since its distance shrinks as the square root of the shift or faster.
NEAR_SHIFT, FAR_SHIFT = 1e-6, 1e-4
NEARER = 5  # half of that ten, for the terms of higher order


class Claimed(NamedTuple):
    """What is printed of a bifurcation. `wanted` are the words that its normal form must show."""

    kind: str
    wanted: list[str]
    value: Printed | None
    text: str


def as_claimed(claim: Claim) -> Claimed:
    typed = "type" in claim or "count" not in claim
    word = claim.choice("type", [*LOCAL, *OF_CYCLES]) if typed else ""
    criticality = claim.choice("criticality", CRITICALITIES) if "criticality" in claim else ""
    wanted = [each for each in (criticality, word) if each in (*CRITICALITIES, *BRANCHES)]
    value = claim.get("value", Printed.read) if "value" in claim else None
    on = f"on {claim.at}" if claim.at else ""
    at = f"at {claim.parameter} = {value.text}" if value else ""
    text = " ".join(filter(None, [criticality, word, on, at]))
    return Claimed(LOCAL.get(word, word), wanted, value, text)


def _types(model: Model, point: SpecialPoint) -> dict[str, bool]:
    """The words that are known to be true or false of a point."""
    if point.kind == "branch":
        return branch_types(model.at(**point.parameters), point.x)
    return {word: word == point.note for word in CRITICALITIES if point.note in CRITICALITIES}


def type_verdict(model: Model, point: SpecialPoint, wanted: list[str]) -> str:
    known = _types(model, point) if wanted else {}
    return worst(VERDICT_OF[known.get(word)] for word in wanted)


def told(model: Model, point: SpecialPoint, wanted: list[str], places: int = VALUE_DIGITS) -> str:
    on = point.names[0] if point.names else f"({show(dict(point.state), STATE_DIGITS)})"
    details = [f"l1 = {point.l1:.4g}"] if point.l1 is not None else []
    for family in (BRANCHES, CRITICALITIES):
        if set(family) & set(wanted):
            details += [word for word in family if _types(model, point).get(word)]
    return ", ".join([f"{point.kind} on {on} at {show(dict(point.parameters), places)}", *details])


def lies_on(claim: Claim, point: SpecialPoint, route: Route) -> bool:
    """Whether a point is on the equilibrium `at`. Where branches meet, it is on each of them."""
    if claim.at in ("", EVERY, *point.names):
        return True
    x = point.x

    def distance(shift: float) -> float:
        there = claim.model.at(**{claim.parameter: point.value + shift * (abs(point.value) or 1)})
        named = route.equilibria(there).named(claim.at)
        return min((float(np.abs(each.x - x).max()) for each in named), default=np.inf)

    return point.kind in ("fold", "branch") and any(
        NEARER * distance(side * NEAR_SHIFT) <= distance(side * FAR_SHIFT) < np.inf
        for side in (1, -1)
    )


def usual_reach(value: Printed | None, kind: str) -> Bounds:
    """The range to search where the claim gives none."""
    centre, unit = (value.value, value.unit) if value else (Fraction(0), Fraction(0))
    reach = max(REACH * abs(centre), LEAST_REACH * unit) or Fraction(1)
    if kind in OF_CYCLES:
        reach *= CYCLE_REACH
    return centre - reach, centre + reach


def _searched(claim: Claim, claimed: Claimed) -> Bounds:
    """The claim's `within` or the usual reach, or both if the printed value is outside `within`."""
    value = claimed.value
    if value is None:
        claim.get("within", str)  # raises if it is missing
    usual = usual_reach(value, claimed.kind)
    low, high = within(claim, *usual)
    if value and "count" not in claim and not low <= value.value <= high:
        return min(low, usual[0]), max(high, usual[1])
    return low, high


def read(claim: Claim) -> tuple[Claimed, Bounds]:
    """What a bifurcation claim prints, and the range to search."""
    claimed = as_claimed(claim)
    return claimed, _searched(claim, claimed)


def _meant(model: Model, claimed: Claimed, points: list[SpecialPoint]) -> SpecialPoint | None:
    """The nearest point. Among those with the printed value, one of the claimed type is first."""
    value = claimed.value

    def rank(point: SpecialPoint) -> tuple[object, ...]:
        gap = abs(point.value - value.value) if value else 0
        placed = value is None or value.judge(point.value) != "refuted"
        return not (placed and type_verdict(model, point, claimed.wanted) != "refuted"), gap

    return min(points, key=rank, default=None)


def witness_at(model: Model, point: SpecialPoint) -> Witness:
    """The values and the state of a bifurcation."""
    values = {name: Fraction(value) for name, value in point.parameters.items()}
    return Witness({**model.parameters, **values}, dict(point.state))


def _at_point(model: Model, claimed: Claimed, point: SpecialPoint, blank: Finding) -> Finding:
    """The finding on the printed value and type, if `point` is the one meant."""
    pairs = [(claimed.value, point.value)] if claimed.value else []
    verdict, gaps, slight = compare(pairs)
    of_type = type_verdict(model, point, claimed.wanted)
    places = min(digits(pairs), VALUE_DIGITS) if claimed.kind in OF_CYCLES else digits(pairs)
    return replace(
        blank,
        verdict=worst([verdict, of_type]),
        computed=told(model, point, claimed.wanted, places),
        note=_UNKNOWN.format(" and ".join(claimed.wanted)) if of_type == "undecided" else "",
        slight=slight and of_type != "refuted",
        gaps=gaps if of_type != "refuted" else (),
        witness=witness_at(model, point),
    )


def _counted(
    claim: Claim, points: list[SpecialPoint], wanted: list[str], whole: bool, blank: Finding
) -> Finding:
    """The finding on `count`. `whole` says that no point is taken to be missing."""
    count = claim.get("count", files.number)
    verdicts = [type_verdict(claim.model, point, wanted) for point in points]
    sure, doubtful = verdicts.count("confirmed"), verdicts.count("undecided")
    if sure == count and not doubtful:
        verdict = "confirmed"
    elif sure > count or (sure + doubtful < count and whole):
        verdict = "refuted"
    else:
        verdict = "undecided"
    return replace(
        blank,
        verdict=verdict,
        printed=f"{count} {blank.printed or 'bifurcations'}",
        computed="; ".join(told(claim.model, point, wanted) for point in points) or "none",
        note=_UNKNOWN.format(" and ".join(wanted)) if doubtful else "",
    )


def bifurcation(claim: Claim, route: Route) -> Finding:
    """A bifurcation of the printed type lies at the printed value, or `count` of them `within`.

    The absence of one refutes the claim only if the search is proved to miss none, or if the
    equilibria show that nothing happens at the printed value.
    """
    parameter, model, (claimed, bounds) = claim.parameter, claim.model, read(claim)
    kind, value = claimed.kind, claimed.value
    box = float(bounds[0]), float(bounds[1])
    scan = route.scan(model, parameter, bounds)
    points, complete = list(scan.points), scan.complete and kind not in OF_CYCLES
    if kind in OF_CYCLES:
        search = Search(model, parameter, box, points, DOUBLINGS, route.backend)
        search.run()
        points += search.points
    matching = [p for p in points if kind in ("", p.kind) and lies_on(claim, p, route)]

    marked = (float(value.value), float(value.value)) if value else None
    scene = Scene(model, parameter=parameter, bounds=box, claimed=marked)
    blank = Finding(
        "undecided", "exact" if complete else "numerical", claimed.text, "", scene=scene
    )
    whole = complete or route.second
    if "count" in claim:
        counted = _counted(claim, matching, claimed.wanted, whole, blank)
        if value is None or counted.verdict != "confirmed":
            return counted

    meant = _meant(model, claimed, matching)
    pairs = [(value, meant.value)] if value and meant else []
    if value:
        blank = replace(blank, matches=matches(pairs or [(value, np.inf)]))
    if value and kind in LOCAL and not whole and (meant is None or compare(pairs).gaps[0]):
        whole = all(is_uneventful(claim, value, by, meant is not None) for by in (FIRST, SECOND))
        if whole and meant is None:
            box = nearby(value)
    if meant is not None and (whole or compare(pairs).slight):
        return _at_point(model, claimed, meant, blank)
    others = "; ".join(told(model, point, []) for point in points)
    if not whole:
        note = "Continuation can miss a point, so its absence is not proved."
        return replace(blank, computed=f"found: {others or 'nothing'}", note=note)
    computed = f"there is none from {show(box[0])} to {show(box[1])}"
    computed += ". That range has " if complete or route.second else ". We found "
    listed = f"only these: {others}" if others else "no bifurcation"
    return replace(blank, verdict="refuted", computed=computed + listed)
