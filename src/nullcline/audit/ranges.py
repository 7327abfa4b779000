"""Checks of a range of one parameter on which a statement is said to hold."""

import contextlib
import itertools
from collections.abc import Callable
from fractions import Fraction

import numpy as np

from nullcline.audit.claims import Claim
from nullcline.audit.finding import SECOND, Finding, Route, Scene
from nullcline.audit.printed import Printed, worst
from nullcline.audit.setting import Setting
from nullcline.audit.values import truth
from nullcline.errors import InputError
from nullcline.exact.algebraic import TooLarge
from nullcline.exact.family import ranges
from nullcline.exact.special_points import Bounds, escapes
from nullcline.model.evaluate import NotRational
from nullcline.table import show

FAR = 10**6  # "inf" is searched this many times beyond the range's other end
FRINGE = 0.02  # an end of a range is read as rounded only if it errs by less than this share
EXTRA_POINTS = 12


def within(claim: Claim, low: Fraction, high: Fraction) -> Bounds:
    ends = claim.keys.get("within", (low, high))
    return ranges(claim.model, {claim.parameter: ends})[claim.parameter]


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


def _where(parameter: str, true: list[tuple[float, float]], low: float, high: float) -> str:
    """An end that is only the search's own is marked as such."""
    if not true:
        return f"it holds for no {parameter} from {show(low)} to {show(high)}"
    spans = [
        (f"{show(a)}, where the search begins," if a == low != 0 else show(a))
        + (f" to {show(b)}, where the search ends" if b == high else f" to {show(b)}")
        for a, b in true
    ]
    return f"it holds for {parameter} from {' and '.join(spans)}"


def statement_range(claim: Claim, route: Route) -> Finding:
    (low, high), endless = claimed_range(claim)
    parameter, model, language = claim.parameter, claim.model, claim.language
    condition = claim.get("holds", language.condition).value
    width = high.value - low.value
    bounds = within(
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
    computed = _where(parameter, true, float(bounds[0]), float(bounds[1]))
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
