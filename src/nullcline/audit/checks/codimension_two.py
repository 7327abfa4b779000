"""The check of a point in two parameters: Bogdanov-Takens, cusp, Bautin or zero-Hopf."""

from collections.abc import Sequence
from dataclasses import replace
from fractions import Fraction

from nullcline.audit.checks.bifurcations import told, usual_reach
from nullcline.audit.checks.values import compare, digits, matches
from nullcline.audit.claim import Claim
from nullcline.audit.finding import Finding, Route
from nullcline.audit.language import EVERY
from nullcline.audit.printed import VERDICTS, Printed
from nullcline.base.errors import InputError
from nullcline.model import files
from nullcline.steady import curves, degenerate
from nullcline.steady.branches import names_at
from nullcline.steady.family import Ranges, ranges
from nullcline.steady.types import SpecialPoint

TYPES = {kind: kind for kind in degenerate.KINDS}
TYPES |= {"takens-bogdanov": "bogdanov-takens", "fold-hopf": "zero-hopf"}
TYPES |= dict.fromkeys(("generalised-hopf", "generalized-hopf"), "bautin")
CLOSE_UNITS = 5  # of a value's last digit: the close box holds all that would be approximate
CLOSE_SHARE = Fraction(1, 50)  # and at least this share of the reach, to leave room for steps


def _values(written: object) -> list[Printed]:
    if len(files.listed(written)) != 2:
        raise InputError('one is needed for each parameter, as in ["0.4536", "0.1751"]')
    return list(map(Printed.read, files.listed(written)))


def read(claim: Claim) -> tuple[str, list[Printed], Ranges]:
    """The kind of point, its printed values, and the box to search."""
    if len(set(claim.varied)) != 2 or len(claim.varied) != 2:
        raise InputError("parameter: a list must name two different parameters")
    kind, values = TYPES[claim.choice("type", TYPES)], claim.get("value", _values)

    def box(written: object) -> Ranges:
        if not isinstance(written, list) or len(written) != 2:
            raise InputError("a range is needed for each parameter, as in [[0, 1], [0, 3]]")
        return ranges(claim.model, dict(zip(claim.varied, written)))

    usual = [usual_reach(value, kind) for value in values]
    return kind, values, claim.get("within", box) if "within" in claim else box(usual)


def _close(claim: Claim, values: list[Printed]) -> Ranges:
    """A small box about the printed values."""
    box = {}
    for name, value in zip(claim.varied, values):
        reach = usual_reach(value, "")[1] - value.value
        half = min(reach, max(CLOSE_UNITS * value.unit, CLOSE_SHARE * reach))
        box[name] = value.value - half, value.value + half
    return box


def _pairs(values: list[Printed], special: SpecialPoint) -> list[tuple[Printed, float]]:
    return list(zip(values, special.parameters.values()))


def _judged(claim: Claim, points: Sequence[SpecialPoint]) -> Finding:
    """The finding from the point of the claimed kind that suits the printed values best."""
    kind, values, _ = read(claim)
    places = ", ".join(f"{name} = {value.text}" for name, value in zip(claim.varied, values))
    on = f" on {claim.at}" if claim.at else ""
    blank = Finding("undecided", "numerical", f"{claim.text('type')}{on} at {places}", "")

    def rank(special: SpecialPoint) -> tuple[int, float]:
        pairs = _pairs(values, special)
        gap = sum(abs(true - p.value) / (abs(p.value) or 1) for p, true in pairs)
        return VERDICTS.index(compare(pairs).verdict), gap

    meant = min((each for each in points if each.kind == kind), key=rank, default=None)
    if meant is None:
        others = "; ".join(dict.fromkeys(told(claim.model, each, []) for each in points))
        note = "Continuation can miss a point, so its absence is not proved."
        return replace(blank, computed=f"found: {others or 'nothing'}", note=note)
    meant = replace(meant, names=names_at(claim.model.at(**meant.parameters), meant.state))
    pairs = _pairs(values, meant)
    verdict, gaps, slight = compare(pairs)
    computed = told(claim.model, meant, [], digits(pairs))
    if claim.at not in ("", EVERY, *meant.names):
        return replace(blank, computed=computed, note=f"That point is not named {claim.at}.")
    return replace(
        blank, verdict=verdict, computed=computed, gaps=gaps, slight=slight, matches=matches(pairs)
    )


def point(claim: Claim, route: Route) -> Finding:
    """Such a point lies at the printed values.

    The first route follows curves, and the second solves the point's own equations. A refutation
    needs each to find the point elsewhere, and none at the printed values.
    """
    (kind, values, box), model = read(claim), claim.model
    if route.second:
        there = model.at(**{name: value.value for name, value in zip(claim.varied, values)})
        return _judged(claim, degenerate.points(there, kind, box))
    _, close, notes = curves.curves(model, _close(claim, values))
    if (finding := _judged(claim, close)).verdict == "undecided":
        finding = _judged(claim, [*close, *curves.curves(model, box)[1]])
    if finding.verdict == "refuted" and (lost := set(notes) - {curves.NOTE}):
        return finding.noted(" ".join(sorted(lost)), "undecided")
    return finding
