"""Checks of a range of one parameter on which a statement is said to hold."""

import itertools
from collections.abc import Callable
from fractions import Fraction
from typing import Any

import numpy as np
import sympy

from nullcline.audit.checks.setting import Setting
from nullcline.audit.checks.values import matches, truth
from nullcline.audit.claims import Claim
from nullcline.audit.finding import SECOND, SLIGHT, Finding, Route, Scene
from nullcline.audit.printed import Printed, worst
from nullcline.base.errors import InputError
from nullcline.base.table import show
from nullcline.exact.algebraic import TooLarge
from nullcline.model.evaluate import NotRational
from nullcline.steady.family import ranges
from nullcline.steady.special_points import Bounds, escapes, vanishings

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


def _probes(low: float, high: float) -> list[Any]:
    """Values spread evenly over a stretch, and evenly over its powers of ten if it spans many."""
    offsets = np.linspace(0.001, 0.999, EXTRA_POINTS) * (high - low)
    size = abs(low) or 1
    if 100 * size < high - low:
        offsets = np.union1d(offsets, np.geomspace(size / 1000, offsets[1], 2 * EXTRA_POINTS))
    return list(low + offsets)


def _pieces(
    cuts: list[float], holds: Callable[[Fraction], bool | None], refine: bool
) -> list[tuple[float, float, bool | None]]:
    """The stretches between `cuts` with the truth on each. `refine` looks inside them as well."""
    pieces: list[tuple[float, float, bool | None]] = []
    for low, high in itertools.pairwise(cuts):
        probes = _probes(low, high) if refine else [simple_between(low, high)]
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
        return f"it was found to hold for no {parameter} from {show(low)} to {show(high)}"
    spans = [
        (f"{show(a)}, where the search begins," if a == low != 0 else show(a))
        + (f" to {show(b)}, where the search ends" if b == high else f" to {show(b)}")
        for a, b in true
    ]
    return f"it holds for {parameter} from {' and '.join(spans)}"


def _turns(claim: Claim, condition: sympy.Basic, bounds: Bounds) -> list[float] | None:
    """Where an equilibrium may come, go or change its name with no bifurcation, if known."""
    language = claim.language
    named = {claim.at, *language.points_in(condition)}
    atoms = {atom for name in named for atom in language.condition_of(name).atoms(sympy.Rel)}
    sides = {atom.lhs - atom.rhs for atom in atoms} - set(
        claim.model.field.x if claim.model.nonnegative else ()
    )
    try:
        scope = claim.model, claim.parameter, bounds
        return [*escapes(*scope), *vanishings(*scope, sorted(sides, key=str))]
    except (NotRational, TooLarge):
        return None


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
    turns = _turns(claim, condition, bounds) if scan.complete else None
    # Only existence and stability are sure to change at those values and nowhere else.
    plain = {
        *language.counts,
        *(s for s, (word, _) in language.flags.items() if word not in ("node", "focus")),
    }
    exact = turns is not None and condition.free_symbols <= plain
    cuts |= {*(turns or ())}
    ends = set() if exact else {float(low.value), float(high.value)}

    def at(value: Fraction, by: Route = route) -> tuple[bool | None, str]:
        return truth(Setting(language, model.at(**{parameter: value}), by), condition, claim.at)

    pieces = _pieces(sorted(cuts | ends), lambda value: at(value)[0], not exact)
    true = [(a, b) for a, b, holds in pieces if holds]
    computed = _where(parameter, true, float(bounds[0]), float(bounds[1]))
    size = abs(float(low.value))
    allowed = min(FRINGE * max(size, 1), size / 4) if endless else FRINGE * float(width)
    verdicts, wrong, note = [], [], ""
    for a, b, holds in pieces:
        start, stop = max(a, float(low.value)), min(b, float(high.value))
        if holds or start >= stop:
            continue
        edges = [(low, stop)] * (a <= low.value) + [(high, start)] * (b >= high.value)
        if edges and stop - start < allowed and edges[0][0].judge(edges[0][1]) != "refuted":
            verdicts.append(edges[0][0].judge(edges[0][1]))
        elif len(edges) == 1 and stop - start < min(allowed, SLIGHT * abs(edges[0][1])):
            verdicts.append("approximate")
            note = f"The end {edges[0][0].text} is a little off, and the rest of the range holds."
        elif len(edges) == 1 and abs(edges[0][1] - edges[0][0].value) < edges[0][0].unit / 2:
            verdicts.append("undecided")
            note = f"It turns on whether {edges[0][0].text} is rounded."
        elif holds is None:
            verdicts.append("undecided")
        else:
            verdicts.append("refuted")
            wrong.append((stop - start, simple_between(start, stop)))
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
    inner = [a for a, _, _ in pieces[1:]]
    borders = [matches([(end, edge)]) for end in (low, high) if end.value for edge in inner]
    slight = sum(size for size, _ in wrong) < allowed
    return Finding(
        worst(verdicts),
        "exact" if exact or wrong and scan.complete else "sampled",
        printed,
        computed,
        note="" if wrong else note,
        slight=slight,
        seconded=seconded,
        scene=scene,
        matches=min(
            borders, key=lambda m: abs(m[0].computed - m[0].printed) / m[0].width, default=()
        ),
    )
