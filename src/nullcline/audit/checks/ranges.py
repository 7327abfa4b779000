"""Checks of a range of one parameter on which a statement is said to hold."""

from dataclasses import replace
from fractions import Fraction
from typing import NamedTuple

import sympy

from nullcline.audit.checks.certified import LongRunImplication
from nullcline.audit.checks.setting import Setting
from nullcline.audit.checks.statements import Told, truth
from nullcline.audit.checks.stretches import COARSE, FINE, Stretch, simple_between, stretches
from nullcline.audit.checks.values import EVIDENCE, matches
from nullcline.audit.claim import Claim
from nullcline.audit.finding import SECOND, SLIGHT, Finding, Match, Route, Scene, Witness
from nullcline.audit.language import SADDLE_NODE
from nullcline.audit.printed import Printed, worst
from nullcline.base.errors import InputError
from nullcline.base.table import show
from nullcline.diagrams.cycle_search import Search
from nullcline.exact.algebraic import TooLarge
from nullcline.model.evaluate import NotRational
from nullcline.steady.family import ranges
from nullcline.steady.special_points import Bounds, escapes, vanishings

FAR = 10**6  # "inf" is searched this many times beyond the range's other end
FRINGE = 0.02  # an end of a range is read as rounded only if it errs by less than this share
ENDLESS_FRINGE = 0.25  # with no upper end, it must also err by less than this share of itself
DRAWN_BEYOND = 3  # a range with no upper end is drawn to this many times its last special value


class Range(NamedTuple):
    """The printed ends of a range. If it is `endless`, `high` is where the search stops."""

    low: Printed
    high: Printed
    endless: bool

    @property
    def ends(self) -> tuple[float, float]:
        return float(self.low.value), float(self.high.value)

    @property
    def fringe(self) -> float:
        """The longest part that may fail at an end, for that end to be judged as a number."""
        if not self.endless:
            return FRINGE * float(self.high.value - self.low.value)
        size = abs(float(self.low.value))
        return min(FRINGE * max(size, 1), ENDLESS_FRINGE * size)


class _Failure(NamedTuple):
    """A part of the printed range on which the statement was not shown to hold."""

    start: float
    stop: float
    verdict: str
    note: str = ""


def within(claim: Claim, low: Fraction | None, high: Fraction | None) -> Bounds:
    """The range of the parameter to search: the claim's `within`, or else `low` to `high`."""
    ends = claim.keys.get("within", (low, high))
    return ranges(claim.model, {claim.parameter: ends})[claim.parameter]


def claimed_range(claim: Claim) -> Range:
    """The claim's `range`, whose upper end may be "inf"."""

    def read(ends: object) -> Range:
        if not isinstance(ends, list) or len(ends) != 2:
            raise InputError('two ends are needed, as in ["0.02", "0.1"] or ["2", "inf"]')
        low, endless = Printed.read(ends[0]), str(ends[1]).lower() in ("inf", "infinity", "∞")
        if endless:
            high = Printed("inf", FAR * max(abs(low.value), Fraction(1)), Fraction(0))
        else:
            high = Printed.read(ends[1])
        if low.value >= high.value:
            raise InputError("the lower end must come first")
        return Range(low, high, endless)

    return claim.get("range", read)


def _searched(claim: Claim, claimed: Range, widened: bool) -> Bounds:
    """The range, and if `widened` its width again on each side, though not down through zero."""
    low, high = claimed.low.value, claimed.high.value
    width = (high - low) * widened
    top = high if claimed.endless else high + width
    bottom, top = within(claim, max(low - width, min(low, Fraction(0))), top)
    return min(bottom, low), max(top, high)


def _where(parameter: str, true: list[tuple[float, float]], low: float, high: float) -> str:
    """An end that is only the search's own is marked as such."""
    if not true:
        return f"it was found to hold for no {parameter} from {show(low)} to {show(high)}"
    spans = []
    for a, b in true:
        begins = ", where the search begins," if a == low and low != 0 else ""
        ends = ", where the search ends" if b == high else ""
        spans.append(f"{show(a)}{begins} to {show(b)}{ends}")
    return f"it holds for {parameter} from {' and '.join(spans)}"


def _turns(claim: Claim, condition: sympy.Basic, bounds: Bounds) -> list[float] | None:
    """Where an equilibrium may come, go or change its name with no bifurcation, if known."""
    language = claim.language
    named = {claim.at, *language.points_in(condition)}
    if named & claim.model.ranks.keys():  # two points can pass each other in an order
        return None
    atoms = {atom for name in named for atom in language.condition_of(name).atoms(sympy.Rel)}
    sides = {atom.lhs - atom.rhs for atom in atoms}
    if claim.model.nonnegative:
        sides -= set(claim.model.field.x)
    try:
        scope = claim.model, claim.parameter, bounds
        return [*escapes(*scope), *vanishings(*scope, sorted(sides, key=str))]
    except (NotRational, TooLarge):
        return None


def _is_qualitative(claim: Claim, condition: sympy.Basic) -> bool:
    """Only existence and stability are sure to change at bifurcations and turns alone."""
    language = claim.language
    by_type = ("node", "focus", SADDLE_NODE)
    flags = {s for s, (word, _) in language.flags.items() if word not in by_type}
    return condition.free_symbols <= {*language.counts, *flags}


def _failure(claimed: Range, stretch: Stretch) -> _Failure | None:
    """What a stretch costs the claim. One at an end may show only that the end is rounded."""
    low, high = claimed.ends
    start, stop = max(stretch.low, low), min(stretch.high, high)
    if stretch.holds or start >= stop:
        return None
    at_low, at_high = stretch.low <= claimed.low.value, stretch.high >= claimed.high.value
    end, true = (claimed.low, stop) if at_low else (claimed.high, start)
    is_fringe = stop - start < claimed.fringe
    if (at_low or at_high) and is_fringe and end.judge(true) != "refuted":
        return _Failure(start, stop, end.judge(true))
    if at_low != at_high:
        if is_fringe and stop - start < SLIGHT * abs(true):
            note = f"The end {end.text} is a little off, and the rest of the range holds."
            return _Failure(start, stop, "approximate", note)
        if end.unit and end.judge(true) == "confirmed":
            return _Failure(start, stop, "undecided", f"It turns on whether {end.text} is rounded.")
    return _Failure(start, stop, "undecided" if stretch.holds is None else "refuted")


def _nearest_border(claimed: Range, pieces: list[Stretch]) -> tuple[Match, ...]:
    """The printed end and the change of truth that agree best."""
    ends = claimed.low, claimed.high
    borders = matches([(end, piece.low) for end in ends for piece in pieces[1:]])
    if not borders:
        return ()
    return (min(borders, key=lambda m: abs(m.computed - m.printed) / m.width),)


def _scene(
    claim: Claim, claimed: Range, bounds: Bounds, cuts: set[float], true: list[tuple[float, float]]
) -> Scene:
    bottom, top = map(float, bounds)
    if claimed.endless:
        top = float(min(top, DRAWN_BEYOND * max(cuts - {top} | {1.0})))
    return Scene(claim.model, (), None, claim.parameter, (bottom, top), claimed.ends, tuple(true))


def _certified(claim: Claim, claimed: Range, condition: sympy.Basic) -> Finding | None:
    """One certificate for the whole range, as for a theorem with the other parameters fixed."""
    if claim.at or claimed.low.value < 0:
        return None
    p = claim.model.scope[claim.parameter]
    inside = sympy.Gt(p, sympy.Rational(claimed.low.value))
    if not claimed.endless:
        inside &= sympy.Lt(p, sympy.Rational(claimed.high.value))
    others = {k: v for k, v in claim.model.parameters.items() if k != claim.parameter}
    context = replace(claim.context, assume=sympy.true)
    fixed = replace(claim.without("scenario").changed(set=others), context=context)
    proof = LongRunImplication(fixed, inside, condition).proof()
    return proof if proof and proof.verdict == "confirmed" else None


def statement_range(claim: Claim, route: Route) -> Finding:
    """The condition `holds` is true for each value of the parameter strictly inside `range`.

    Existence and stability are constant between bifurcations, so one value decides each stretch.
    Any other condition is sampled.
    """
    claimed, parameter, model = claimed_range(claim), claim.parameter, claim.model
    condition = claim.get("holds", claim.language.condition).value

    printed = (
        f"{claim.text('holds')} for {parameter} from {claimed.low.text} to {claimed.high.text}"
    )
    costly = condition.has(*claim.language.properties)
    if costly and (proof := _certified(claim, claimed, condition)):
        return replace(proof, printed=printed)
    tried = set()

    def at(value: Fraction, by: Route = route) -> Told:
        tried.add(value)
        setting = Setting(claim.language, model.at(**{parameter: value}), by)
        return truth(setting, condition, claim.at)

    bounds = _searched(claim, claimed, widened=not costly)
    scan = route.scan(model, parameter, bounds)
    turns = _turns(claim, condition, bounds) if scan.complete else None
    cuts = {*map(float, bounds), *(point.value for point in scan.points), *(turns or ())}
    if costly and not claimed.endless:
        search = Search(model, parameter, (min(cuts), max(cuts)), scan.points, 0, route.backend)
        search.run()
        cuts |= {point.value for point in search.points}
    exact = turns is not None and _is_qualitative(claim, condition)
    edges = cuts if exact else cuts | set(claimed.ends)
    effort = COARSE if costly else FINE
    pieces = stretches(lambda v: at(v).truth, sorted(edges), refine=not exact, effort=effort)

    true = [(piece.low, piece.high) for piece in pieces if piece.holds]
    computed = _where(parameter, true, float(bounds[0]), float(bounds[1]))
    if vague := [f"{show(p.low)} to {show(p.high)}" for p in pieces if p.holds is None]:
        computed += f"; it is not decided from {' and '.join(vague)}"
    failures = [failure for piece in pieces if (failure := _failure(claimed, piece))]
    wrong = [(f.start, f.stop) for f in failures if f.verdict == "refuted"]
    notes = [failure.note for failure in failures if failure.note]
    seconded = witness = None
    if wrong:
        _, example = max((stop - start, simple_between(start, stop)) for start, stop in wrong)
        computed += f"; at {parameter} = {show(example)}: {at(example).facts}"
        seconded = at(example, SECOND).truth is False
        witness = Witness({**model.parameters, parameter: example}, {})
    elif unknown := [f for f in failures if f.verdict == "undecided" and not f.note]:
        example = simple_between(unknown[0].start, unknown[0].stop)
        notes.append(f"At {parameter} = {show(example)}: {at(example).facts.rstrip('.')}.")
    evidence = "sampled"
    if wrong:
        setting = Setting(claim.language, model.at(**{parameter: example}), route)
        answers = setting.answers(condition, next(iter(setting.places(claim.at)), None))
        kinds = [setting.evidence, *(a.evidence for a in answers if a.shown is not None)]
        evidence = max(kinds, key=EVIDENCE.index)
    elif exact:
        evidence = "exact"
    return Finding(
        worst(failure.verdict for failure in failures),
        evidence,
        printed,
        computed,
        note=notes[-1] if notes and not wrong else "",
        slight=sum(stop - start for start, stop in wrong) < claimed.fringe,
        seconded=seconded,
        scene=_scene(claim, claimed, bounds, cuts, true),
        matches=_nearest_border(claimed, pieces),
        samples=sum(claimed.low.value < value < claimed.high.value for value in tried),
        witness=witness,
    )
