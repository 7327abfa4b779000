"""Which attractors a model has: the stable equilibria, and the fates of well-placed starts."""

from collections.abc import Iterator

import numpy as np

from nullcline.fates import fates
from nullcline.fates.types import Fate
from nullcline.model.field import Array
from nullcline.model.model import Model
from nullcline.steady.equilibria import equilibria
from nullcline.steady.family import typical_sizes

QUICK_STEPS = 2_000  # too few to verify chaos
# Two closed cycles are one if they agree to these shares, which are far above their errors.
SAME_PERIOD, SAME_EXTENT, SAME_SMALL_EXTENT = 1e-4, 1e-3, 1e-4
ON_CHAOS = 0.03  # of its size: the widest gaps in a chaotic attractor's sample
NUDGE = 0.02  # of its coordinates: from an unstable equilibrium to the start beside it
RARE = 1e-3  # of its typical size: the least of any species in a start
BEYOND = 1.3  # times the farthest equilibrium


def same(a: Fate, b: Fate) -> bool:
    """Whether two fates are one attractor. Chaotic ones are the same if they overlap."""
    if a.kind != b.kind or a.extinct != b.extinct:
        return False
    if a.cycle and b.cycle:
        ends = [np.concatenate([c.low, c.high]) for c in (a.cycle, b.cycle)]
        close = np.allclose(
            ends[0], ends[1], rtol=SAME_EXTENT, atol=SAME_SMALL_EXTENT * np.abs(ends[0]).max()
        )
        return close and abs(a.cycle.period / b.cycle.period - 1) < SAME_PERIOD
    return _overlap(a, b) if a.kind == "chaos" else a.equilibrium == b.equilibrium


def _overlap(a: Fate, b: Fate) -> bool:
    """Whether the last state of `b` lies on the chaotic attractor `a`."""
    assert a.sample is not None
    size = np.ptp(a.sample, axis=0)
    gaps = np.abs(a.sample - list(b.state.values())) / np.where(size > 0, size, size.max())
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
        if point.stability == "stable" or not np.isfinite(matrix).all():
            continue
        if model.nonnegative and (point.x == 0).sum() > 1:
            continue
        values, vectors = np.linalg.eig(matrix)
        scale = np.where(point.x * model.nonnegative > 0, point.x, size)
        away = vectors[:, values.real.argmax()].real
        away = NUDGE * away / np.abs(away / scale).max()
        if not inner:  # only the side on which the absent species appears is in the domain
            away *= np.sign(away[point.x == 0][0]) or 1
        sides = (1, -1) if inner and not values[values.real.argmax()].imag else (1,)
        for x in (point.x + side * away for side in sides):
            yield np.maximum(x, RARE * scale) if model.nonnegative else x
    yield _beyond(model)
    if model.start and ((own := usual_start(model)).all() or not model.nonnegative):
        yield own


def _beyond(model: Model) -> Array:
    points = [point.x for point in equilibria(model)]
    return BEYOND * np.abs([typical_sizes(model, points), *points]).max(axis=0)


def usual_start(model: Model) -> Array:
    """The model's own start, or else one beyond all its equilibria."""
    if model.start.keys() == set(model.variables):
        return model.state({name: float(x) for name, x in model.start.items()})
    return _beyond(model)


def attractors(model: Model, *, backend: str | None = None, quick: bool = False) -> list[Fate]:
    """The limit sets of well-placed starts, and every stable point of `equilibria`.

    One undecided or unbounded fate is listed if a start had it. A cycle or chaotic attractor that
    no start meets is missed. `quick` gives up long before chaos could be verified.
    """
    ends = [
        Fate("equilibrium", point.state, equilibrium=point)
        for point in equilibria(model)
        if point.stability == "stable"
    ]
    for x in probes(model):
        end = fates.settle(model, x, backend, QUICK_STEPS, ends)
        if end.kind == "undecided" and not quick and "neutral" not in end.reason:
            if any(other.kind == "chaos" and _overlap(other, end) for other in ends):
                continue
            end = fates.settle(model, x, backend, fates.LAST_STEPS, ends)
        if not any(same(end, other) for other in ends):
            ends.append(end)
    return ends


def name(end: Fate) -> str:
    """What kind of attractor a fate is, in words that hold across parameter values."""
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
