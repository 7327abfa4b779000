"""Whether an orbit goes on to infinity, or to zero, beyond where floats can follow it.

A high peak or a deep trough is no evidence by itself. The orbit's recent course is extended as a
straight line in the logarithms, and the rates are read along that ray in ball arithmetic, which
has no largest number.
"""

import itertools
from collections.abc import Sequence
from typing import Any

import numpy as np
from flint import arb, ctx, fmpq

from nullcline.base.tolerances import MULTIPLE_ERROR, NEGLIGIBLE, TINY
from nullcline.exact import balls
from nullcline.flow.integrate import Flow, Orbit
from nullcline.model.evaluate import evaluate
from nullcline.model.field import Array

BITS = 128  # so that exp(1e15) still has a float's digits
STRETCHES = 4.0 ** np.arange(21)  # points of the ray, in lengths of the recent course
LEAST_DRIFT = 1e-11  # a smaller change of a logarithm is the integrator's error
SWINGS = 8  # a variable that turns this often is judged by its peaks
LEAST_RISE = 0.1  # of those peaks' logarithm, from one quarter of the course to the next
DEPTHS = (-1e5, -1e6)  # logarithms at which even the root x^0.9999 differs from x
FALLS = (0, *np.geomspace(0.1, 1e4, 26))  # of a logarithm, on its way down: far less than those
CONE_DEPTHS, CONE_SAMPLES = (0.2, 1e4), 600  # the range of depths in a cone, and about how many
CONE_SLACKS = (0.0, 0.3)  # how far above u its walls may lie: a ratio may be rising to its limit


def _growth(flow: Flow, levels: Array, signs: Array, i: int, ahead: Any = 0.0) -> arb:
    """X_i'/X_i at X = signs exp(levels + ahead)."""
    field = flow.chart.field
    with ctx.workprec(BITS):
        each = zip(levels.tolist(), np.broadcast_to(ahead, len(signs)).tolist(), signs.tolist())
        state = [(arb(z) + d).exp() * sign if sign else arb(0) for z, d, sign in each]
        values = dict(zip(field.x + field.p, [*state, *map(arb, flow.p.tolist())]))
        rate = evaluate(field.f[i], values, lambda c: arb(fmpq(c.p, c.q)), balls.call)
        return rate if flow.chart.logs[i] else rate / state[i]


def _signs(flow: Flow, u: Array) -> Array:
    return np.where(flow.chart.logs, 1.0, np.sign(u.clip(0) if flow.model.nonnegative else u))


def can_vanish(flow: Flow, u: Array, i: int) -> bool:
    """Whether x_i'/x_i falls without bound as x_i alone tends to zero, so that it gets there."""
    own = np.arange(len(u)) == i
    levels, signs = flow.chart.levels(u), np.where(own, 1.0, _signs(flow, u))
    deep, deeper = (_growth(flow, np.where(own, depth, levels), signs, i) for depth in DEPTHS)
    return bool(deep < 0 and deeper < 100 * deep)


def vanishing(flow: Flow, orbit: Orbit) -> tuple[int, ...]:
    """The densities that reach zero as the orbit ends, to the precision of its clock."""
    if not flow.model.nonnegative:
        return ()
    u, logs = orbit.nodes[-1], np.array(flow.chart.logs)
    levels, signs = flow.chart.levels(u), _signs(flow, u)
    moment = NEGLIGIBLE * orbit.times[-1] * flow.chart.rate
    fallen = np.where(logs, u < orbit.nodes.max(axis=0), u < NEGLIGIBLE * orbit.nodes.max(axis=0))
    return tuple(
        i
        for i in np.flatnonzero(fallen).tolist()
        if (not signs[i] or _growth(flow, levels, signs, i) * moment < -1)
        and can_vanish(flow, u, i)
    )


def dragged(flow: Flow, u: Array, i: int) -> tuple[int, ...]:
    """The densities that reach zero with x_i, as Leslie and Gower's predator does with its prey.

    d log x_j / d log x_i must stay above a positive bound as x_i vanishes, however low x_j is.
    """
    levels, signs, axes = flow.chart.levels(u), _signs(flow, u), np.eye(len(u), dtype=bool)
    signs[i] = 1

    def follows(j: int, fall: float) -> bool:
        places = (np.where(axes[i], depth, levels - fall * axes[j]) for depth in DEPTHS)
        deep, deeper = (_growth(flow, z, signs, j) / _growth(flow, z, signs, i) for z in places)
        return bool(deep > 0 and deeper > deep / 2)

    others = (j for j, log in enumerate(flow.chart.logs) if log and j != i)
    return tuple(j for j in others if all(follows(j, fall) for fall in FALLS))


def all_fall(flow: Flow, u: Array, dying: Sequence[int]) -> bool:
    """Whether u lies in a cone that no orbit leaves, and in which the `dying` densities all fall.

    The cone is where none of them is higher, beside the slowest to fall, than at u or a little
    more. That one must fall throughout it, and each other must fall faster on its own wall. This is
    read at sample depths in their logarithms, with the other variables as at u.
    """
    levels, signs = flow.chart.levels(u), _signs(flow, u)
    leader = max(dying, key=lambda i: float(_growth(flow, levels, signs, i)))
    others, is_dying = [i for i in dying if i != leader], np.isin(np.arange(len(u)), dying)
    depths = [0, *np.geomspace(*CONE_DEPTHS, int(CONE_SAMPLES ** (1 / len(dying))))]

    def holds(slack: float, down: float, *below: float) -> bool:
        ahead = np.where(is_dying, -down, 0.0)
        ahead[others] += slack - np.array(below)
        slowest = _growth(flow, levels, signs, leader, ahead)
        walls = (i for i, gap in zip(others, below) if not gap)
        return slowest < 0 and all(_growth(flow, levels, signs, i, ahead) < slowest for i in walls)

    return any(
        all(holds(slack, *each) for each in itertools.product(depths[::-1], repeat=len(dying)))
        for slack in CONE_SLACKS
    )


def _trend(levels: Array) -> tuple[float, bool]:
    """The recent change of one variable's logarithm, and whether it is that of its peaks."""
    moves = np.flatnonzero(np.diff(levels))
    turns = moves[1:][np.diff(np.sign(np.diff(levels)[moves])) != 0]
    if len(turns) < SWINGS:
        change = levels[-1] - levels[turns.max(initial=0)]
        return float(change) if abs(change) > LEAST_DRIFT else 0.0, False
    rises = np.diff([part.max() for part in np.array_split(levels, 4)])
    steady = (rises > LEAST_RISE).all() or (rises < -LEAST_RISE).all()
    return float(rises.sum()) if steady else 0.0, True


def escaping(flow: Flow, orbit: Orbit, far: Array) -> int | None:
    """A variable that is beyond the level `far`, and whose growth nothing on the ray checks.

    One that rises must still rise there. One that swings ever wider must keep its rate per capita,
    as in linear equations.
    """
    u = orbit.nodes[-1]
    beyond = flow.chart.levels(u) > far
    if not beyond.any() or len(orbit.nodes) < 2:
        return None
    levels = flow.chart.levels(orbit.nodes[(len(orbit.nodes) - 1) // 2 :])
    levels = np.nan_to_num(levels, neginf=np.log(TINY))
    trend, swings = (np.array(part) for part in zip(*map(_trend, levels.T)))
    trend[swings & beyond & (trend > 0)] = trend[swings].max(initial=0)
    for change in trend.copy():  # a ratio that has settled stays so
        trend[np.abs(trend - change) < MULTIPLE_ERROR * abs(change)] = change
    signs = _signs(flow, u)
    # A variable that shrinks may go through zero, which no ray in logarithms does.
    at_zero = flow.velocity(np.where(np.diag(np.logical_not(flow.chart.logs)), 0, u)).diagonal()
    through = np.logical_not(flow.chart.logs) & ~swings & (trend < 0) & (at_zero * signs < 0)
    rays = [(trend, signs)]
    if through.any():
        rays.append((np.where(through, -trend, trend), np.where(through, -signs, signs)))

    def unchecked(i: int) -> bool:
        now = _growth(flow, levels[-1], signs, i)
        later = (_growth(flow, levels[-1], s, i, k * d) for d, s in rays for k in STRETCHES)
        if swings[i]:
            return all(abs(rate - now) <= MULTIPLE_ERROR * abs(now) for rate in later)
        return now > 0 and all(rate > 0 for rate in later)

    return next(filter(unchecked, np.flatnonzero(beyond & (trend > 0)).tolist()), None)
