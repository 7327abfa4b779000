"""Checks along one parameter: bifurcation values, and ranges on which a statement holds."""

import contextlib
import itertools
from collections.abc import Callable
from fractions import Fraction

import numpy as np

from nullcline.audit.claims import Claim
from nullcline.audit.finding import SECOND, Finding, Route, Scene
from nullcline.audit.printed import Printed, worst
from nullcline.audit.setting import Setting
from nullcline.audit.values import compare, digits, truth
from nullcline.errors import InputError
from nullcline.exact.algebraic import TooLarge
from nullcline.exact.family import ranges
from nullcline.exact.results import SpecialPoint
from nullcline.exact.special_points import Bounds, escapes
from nullcline.flow.cycles import Search
from nullcline.model import files
from nullcline.model.evaluate import NotRational
from nullcline.table import show

LOCAL = {"fold": "fold", "saddle-node": "fold", "hopf": "hopf"}
LOCAL |= dict.fromkeys(("branch", "transcritical", "pitchfork", "forward", "backward"), "branch")
OF_CYCLES = ("cycle-fold", "period-doubling", "torus", "homoclinic", "heteroclinic")
FAR = 10**6  # "inf" is searched this many times beyond the range's other end
FRINGE = 0.02  # an end of a range is read as rounded only if it errs by less than this share
EXTRA_POINTS = 12


def _within(claim: Claim, low: Fraction, high: Fraction) -> Bounds:
    ends = claim.keys.get("within", (low, high))
    return ranges(claim.model, {claim.parameter: ends})[claim.parameter]


def bifurcation(claim: Claim, route: Route) -> Finding:
    parameter, model = claim.parameter, claim.model
    word = (
        claim.choice("type", [*LOCAL, *OF_CYCLES])
        if "type" in claim or "count" not in claim
        else ""
    )
    kind, value = (
        LOCAL.get(word, word),
        claim.get("value", Printed.read) if "value" in claim else None,
    )
    if value is None:
        claim.get("within", str)
    centre = value.value if value else Fraction(0)
    reach = max(
        abs(centre) * Fraction(9, 10), 3 * value.unit if value else Fraction(0)
    ) or Fraction(1)
    if kind in OF_CYCLES:
        reach *= Fraction(2, 3)
    bounds = _within(claim, centre - reach, centre + reach)
    box = float(bounds[0]), float(bounds[1])
    scan = route.scan(model, parameter, bounds)
    points, complete = list(scan.points), scan.complete and kind not in OF_CYCLES
    if kind in OF_CYCLES:
        search = Search(model, parameter, box, points, 3, route.backend)
        search.run()
        points += search.points
    evidence = "exact" if complete else "numerical"
    wanted = (
        claim.choice("criticality", ("supercritical", "subcritical"))
        if "criticality" in claim
        else ""
    )
    printed = " ".join(
        filter(
            None,
            [
                wanted,
                word,
                claim.at and f"on {claim.at}",
                f"at {parameter} = {value.text}" if value else "",
            ],
        )
    )
    scene = Scene(
        model, parameter=parameter, bounds=box, claimed=(float(centre),) * 2 if value else None
    )

    def told(point: SpecialPoint, places: int = 7) -> str:
        on = point.names[0] if point.names else f"({show(dict(point.state), 4)})"
        detail = f", l1 = {point.l1:.4g}" if point.l1 is not None else ""
        return f"{point.kind} on {on} at {parameter} = {show(point.value, places)}{detail}"

    matching = [p for p in points if kind in ("", p.kind) and (claim.at in ("", *p.names))]
    if "count" in claim:
        count = claim.get("count", files.number)
        printed, computed = (
            f"{count} {printed or 'bifurcations'}",
            "; ".join(map(told, matching)) or "none",
        )
        verdict = "confirmed" if len(matching) == count else "refuted"
        unsure = len(matching) < count and not (complete or route.second)
        return Finding("undecided" if unsure else verdict, evidence, printed, computed, scene=scene)
    best = min(matching, key=lambda point: abs(point.value - centre), default=None)
    pairs = [(value, best.value)] if value and best else []
    verdict, gaps, slight = compare(pairs)
    if best and wanted and (best.note != wanted):
        verdict, slight = "undecided" if best.note == "degenerate" else "refuted", False
    elif (best is None or not slight) and not (complete or route.second):
        found = "; ".join(map(told, points)) or "nothing"
        note = "Continuation can miss a point, so its absence is not proved."
        return Finding("undecided", evidence, printed, f"found: {found}", note=note, scene=scene)
    if best is None:
        found = "; ".join(map(told, points)) or "no bifurcation"
        computed = f"none from {show(box[0])} to {show(box[1])}, where there is: {found}"
        return Finding("refuted", evidence, printed, computed, scene=scene)
    places = min(digits(pairs), 7 if kind in OF_CYCLES else 12)
    return Finding(
        verdict, evidence, printed, told(best, places), slight=slight, gaps=gaps, scene=scene
    )


def claimed_range(claim: Claim) -> tuple[list[Printed], bool]:
    """The printed ends of a range, and whether it is open above."""

    def read(ends: object) -> tuple[list[Printed], bool]:
        if not isinstance(ends, list) or len(ends) != 2:
            raise InputError('two ends are needed, as in ["0.02", "0.1"] or ["2", "inf"]')
        low, endless = Printed.read(ends[0]), str(ends[1]).lower() in ("inf", "infinity", "∞")
        high = (
            Printed("inf", FAR * max(abs(low.value), Fraction(1)), Fraction(0))
            if endless
            else Printed.read(ends[1])
        )
        if low.value >= high.value:
            raise InputError("the lower end must come first")
        return [low, high], endless

    return claim.get("range", read)


def simple_between(low: float, high: float) -> Fraction:
    """A short decimal in the middle part of an interval, on the side of small values."""
    high = min(high, 4 * max(abs(low), 1.0) + low)
    middle = (low + high) / 2
    short = (Fraction(f"{middle:.{k}g}") for k in range(1, 17))
    return next((x for x in short if abs(x - middle) < 0.3 * (high - low)), Fraction(middle))


def _pieces(
    cuts: list[float], holds: Callable[[Fraction], bool | None], refine: bool
) -> list[tuple[float, float, bool | None]]:
    """The stretches between `cuts` with the truth on each. `refine` looks inside them as well."""
    pieces: list[tuple[float, float, bool | None]] = []
    for low, high in itertools.pairwise(cuts):
        shares = np.linspace(0.001, 0.999, EXTRA_POINTS) if refine else ()
        probes = [low + share * (high - low) for share in shares] or [simple_between(low, high)]
        marks = [
            (float(x), holds(Fraction(x) if not refine else Fraction(f"{x:.12g}"))) for x in probes
        ]
        edges = [low]
        for (a, before), (b, after) in itertools.pairwise(marks):
            for _ in range(30 if before != after else 0):
                a, b = (
                    ((a + b) / 2, b)
                    if holds(Fraction(f"{(a + b) / 2:.14g}")) == before
                    else (a, (a + b) / 2)
                )
            edges.append((a + b) / 2)
        for a, b, (_, true) in zip(edges, [*edges[1:], high], marks):
            joins = bool(pieces) and pieces[-1][2] == true
            pieces.append((pieces.pop()[0] if joins else a, b, true))
    return pieces


def statement_range(claim: Claim, route: Route) -> Finding:
    (low, high), endless = claimed_range(claim)
    parameter, model, language = claim.parameter, claim.model, claim.language
    condition = claim.get("holds", language.condition).value
    width = high.value - low.value
    bounds = _within(
        claim,
        max(low.value - width, min(low.value, Fraction(0))),
        high.value + width * (not endless),
    )
    bounds = min(bounds[0], low.value), max(bounds[1], high.value)
    scan = route.scan(model, parameter, bounds)
    cuts = {*map(float, bounds), *(point.value for point in scan.points)}
    with contextlib.suppress(NotRational, TooLarge):
        cuts |= set(escapes(model, parameter, bounds) if scan.complete else ())
    # Only existence and stability are sure to change at those values and nowhere else.
    plain = {
        *language.counts,
        *(s for s, (word, _) in language.flags.items() if word not in ("node", "focus")),
    }
    exact = scan.complete and condition.free_symbols <= plain

    def at(value: Fraction, by: Route = route) -> tuple[bool | None, str]:
        return truth(Setting(language, model.at(**{parameter: value}), by), condition, claim.at)

    pieces = _pieces(sorted(cuts), lambda value: at(value)[0], not exact)
    true = [(a, b) for a, b, holds in pieces if holds]
    spans = [f"{show(a)} to {show(b)}" + " or beyond" * (b == float(bounds[1])) for a, b in true]
    computed = (
        f"it holds for {parameter} from {' and '.join(spans)}"
        if true
        else (
            f"it holds for no {parameter} from {show(float(bounds[0]))} to {show(float(bounds[1]))}"
        )
    )
    scale = float(max(abs(low.value), Fraction(1)) if endless else width)
    verdicts, wrong = [], []
    for a, b, holds in pieces:
        start, stop = max(a, float(low.value)), min(b, float(high.value))
        if holds or start >= stop:
            continue
        fringe = [low.judge(stop)] * (a <= low.value) + [high.judge(start)] * (b >= high.value)
        verdicts.append(fringe[0] if fringe and stop - start < FRINGE * scale else "refuted")
        if verdicts[-1] == "refuted":
            verdicts[-1] = "undecided" if holds is None else "refuted"
            wrong += [(stop - start, simple_between(start, stop))] if holds is False else []
    seconded = None
    if wrong:
        example = max(wrong)[1]
        computed += f"; at {parameter} = {show(example)}: {at(example)[1]}"
        seconded = at(example, SECOND)[0] is False
    top = float(
        min(float(bounds[1]), 3 * max(cuts - {float(bounds[1])} | {1.0})) if endless else bounds[1]
    )
    scene = Scene(
        model,
        (),
        None,
        parameter,
        (float(bounds[0]), top),
        (float(low.value), float(high.value)),
        tuple(true),
    )
    printed = f"{claim.text('holds')} for {parameter} from {low.text} to {high.text}"
    slight = sum(size for size, _ in wrong) < FRINGE * scale
    return Finding(
        worst(verdicts),
        "exact" if exact or wrong and scan.complete else "sampled",
        printed,
        computed,
        slight=slight,
        seconded=seconded,
        scene=scene,
    )
