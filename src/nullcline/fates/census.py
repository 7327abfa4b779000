"""Which attractors a model has: the stable equilibria, and the fates of well-placed starts."""

import dataclasses
from collections.abc import Iterator, Sequence
from functools import lru_cache

import numpy as np

from nullcline.base.table import show
from nullcline.base.tolerances import MULTIPLE_ERROR
from nullcline.fates import fates
from nullcline.fates.types import Fate
from nullcline.flow.asymptotes import can_vanish
from nullcline.flow.chart import pins
from nullcline.flow.integrate import Flow
from nullcline.flow.ratios import is_steep
from nullcline.model.field import Array, Field
from nullcline.model.model import Model
from nullcline.model.scales import scales
from nullcline.steady.equilibria import equilibria
from nullcline.steady.family import typical_sizes

QUICK_STEPS = 2_000  # too few to verify chaos
# Two closed cycles are one if they agree to these shares, which are far above their errors.
SAME_PERIOD, SAME_EXTENT, SAME_SMALL_EXTENT = 1e-4, 1e-3, 1e-4
ON_CHAOS = 0.03  # of its size: the widest gaps in a chaotic attractor's sample
NUDGE = 0.02  # of its coordinates: from an unstable equilibrium to the start beside it
RARE = 1e-3  # of its typical size: the least of any species in a start
BRINK = 1e-12  # of its typical size: a density on the brink of zero
BEYOND = 1.3  # times the farthest equilibrium


def same(a: Fate, b: Fate, model: Model | None = None) -> bool:
    """Whether two fates are one attractor, or one family. Chaotic ones are if they overlap."""
    if a.kind != b.kind or a.family != b.family:
        return False
    if a.kind in ("unbounded", "undecided") or a.extinct != b.extinct:
        return a.kind in ("unbounded", "undecided")
    if a.family:
        return True
    if a.cycle and b.cycle:
        one, other = (np.array([c.low, c.high]) for c in (a.cycle, b.cycle))
        sizes = _sizes(model, a.cycle.high)
        slack = SAME_EXTENT * np.abs(other) + SAME_SMALL_EXTENT * sizes * np.abs(one / sizes).max()
        close = (np.abs(one - other) <= slack).all()
        return bool(close) and abs(a.cycle.period / b.cycle.period - 1) < SAME_PERIOD
    if a.equilibrium and b.equilibrium and not (a.equilibrium.smooth or b.equilibrium.smooth):
        return np.allclose(a.equilibrium.x, b.equilibrium.x, rtol=MULTIPLE_ERROR, atol=0)
    return overlap(model, a, b) if a.kind == "chaos" else a.equilibrium == b.equilibrium


def _sizes(model: Model | None, x: Array) -> Array:
    return scales(model, x).sizes if model else np.where(x != 0, np.abs(x), 1.0)


def spans(model: Model | None, sample: Array) -> Array:
    """The extent of each variable in a sample, or its natural size if it does not move."""
    extent = np.ptp(sample, axis=0)
    return np.where(extent > 0, extent, _sizes(model, sample[-1]))


def overlap(model: Model | None, a: Fate, b: Fate) -> bool:
    """Whether the last state of `b` lies on the chaotic attractor `a`."""
    assert a.sample is not None
    gaps = np.abs(a.sample - list(b.state.values())) / spans(model, a.sample)
    return bool(gaps.max(axis=1).min() < ON_CHAOS)


def probes(model: Model) -> Iterator[Array]:
    """Starts beside each unstable equilibrium, and one beyond all the equilibria.

    In the plane every cycle surrounds an equilibrium, so these meet the innermost and the
    outermost attracting cycle around each.
    """
    points = equilibria(model)
    size = typical_sizes(model, [point.x for point in points])
    for point in points:
        inner = point.x.all() or not model.nonnegative
        matrix = model.field.slopes(point.x, model.values)
        if point.stability == "stable" or not point.smooth or not np.isfinite(matrix).all():
            continue
        if model.nonnegative and (point.x == 0).sum() > 1:
            continue
        scale = np.where(point.x * model.nonnegative > 0, point.x, size)
        values, vectors = np.linalg.eig(matrix * scale / scale[:, None])
        away = vectors[:, values.real.argmax()].real
        away = NUDGE * scale * away / np.abs(away).max()
        if not inner:  # only the side on which the absent species appears is in the domain
            away *= np.sign(away[point.x == 0][0]) or 1
        sides = (1, -1) if inner and not values[values.real.argmax()].imag else (1,)
        for x in (point.x + side * away for side in sides):
            yield np.maximum(x, RARE * scale) if model.nonnegative else x
    yield _beyond(model)
    if model.start and ((own := usual_start(model)).all() or not model.nonnegative):
        yield own
    if model.nonnegative and (_has_brink(model.field) or pins(model)):
        yield from _on_the_brink(model)


@lru_cache(maxsize=256)
def _has_brink(field: Field) -> bool:
    """Whether an equation lacks its density as a factor, or divides by densities alone."""
    return any(g is None or is_steep(g, frozenset(field.x)) for g in field.per_capita)


def _on_the_brink(model: Model) -> Iterator[Array]:
    """Starts beside each axis that can be reached, and around each state that may be 0/0."""
    far = _beyond(model)
    flow, axes = Flow(model, far, "scipy"), np.eye(len(far), dtype=bool)
    for i, axis in enumerate(axes):
        if (flow.free[i] or flow.chart.steep) and can_vanish(flow, flow.chart.enter(far), i):
            yield np.where(axis, BRINK * far, far)
    rough = [point.x for point in equilibria(model) if not point.smooth and point.x.any()]
    for x in [0 * far, *rough] if flow.chart.steep else ():
        near = np.where(x == 0, RARE * far, x)
        yield from (np.where(axis, RARE * near, near) for axis in axes[x == 0])


def _beyond(model: Model) -> Array:
    points = [point.x for point in equilibria(model)]
    return BEYOND * np.abs([typical_sizes(model, points), *points]).max(axis=0)


def usual_start(model: Model) -> Array:
    """The model's own start, or else one beyond all its equilibria."""
    if model.start.keys() == set(model.variables):
        return model.state({name: float(x) for name, x in model.start.items()})
    return _beyond(model)


def attractors(
    model: Model, *, backend: str | None = None, quick: bool = False, known: Sequence[Fate] = ()
) -> list[Fate]:
    """The limit sets of well-placed starts, and every stable point of `equilibria`.

    One undecided or unbounded fate is listed if a start had it, and one member of a `family`. A
    cycle or chaotic attractor that no start meets is missed. `quick` gives up long before chaos
    could be verified. A cycle that is `known` is listed without being closed again.
    """
    ends = [
        Fate("equilibrium", point.state, equilibrium=point)
        for point in equilibria(model)
        if point.stability == "stable"
    ]
    ends += known
    for x in probes(model):
        end = fates.settle(model, x, backend, QUICK_STEPS, ends)
        if end.kind == "undecided" and not quick:
            if any(other.kind == "chaos" and overlap(model, other, end) for other in ends):
                continue
            end = fates.settle(model, x, backend, fates.LAST_STEPS, ends)
        if not any(same(end, other, model) for other in ends):
            if end.family or end.extinctions:  # whose numbers hold for this start alone
                start = show(dict(zip(model.variables, x.tolist())), 4)
                end = dataclasses.replace(end, reason=f"The start is {start}. {end.reason}".strip())
            ends.append(end)
    return ends


def name(end: Fate) -> str:
    """What kind of attractor a fate is, in words that hold across parameter values."""
    if end.family:
        words = "neutral cycles" if end.cycle else "line of equilibria"
        return f"{words} without {', '.join(end.extinct)}" if end.extinct else words
    if end.kind in ("unbounded", "undecided"):
        return end.kind
    if end.equilibrium and end.equilibrium.name:
        return end.equilibrium.name
    if len(end.extinct) == len(end.state):
        return "extinction"
    return f"{end.kind} without {', '.join(end.extinct)}" if end.extinct else end.kind


def labels(ends: list[Fate]) -> list[str]:
    """Names that tell the attractors of one model apart."""
    words = [name(end) for end in ends]
    return [
        f"{word} {words[: k + 1].count(word)}" if words.count(word) > 1 else word
        for k, word in enumerate(words)
    ]
