"""States of rest at which the equations are not smooth: a 0/0 state, or one on a face."""

import dataclasses
import itertools

import numpy as np

from nullcline.base.table import show
from nullcline.base.tolerances import MULTIPLE_ERROR, NEGLIGIBLE, ROUND_OFF
from nullcline.fates.traps import decays
from nullcline.fates.types import Fate
from nullcline.flow.asymptotes import all_fall, can_vanish
from nullcline.flow.integrate import Flow, Orbit
from nullcline.model.field import Array
from nullcline.model.model import Model
from nullcline.steady.equilibria import equilibria
from nullcline.steady.types import Equilibrium

SETTLED = 1e-7  # of the slowest decline: what rates may vary by, a little over SciPy's noise
DIFFERENCE = 1e-5  # the step of a central difference, and the share to which it is trusted
LOW = 1e-4  # of its size: a density from which on a slow collapse is looked for
BESIDE = 10 * LOW  # the others are then this near their rest, and their slopes off by as much
RAY_POINTS = 80  # evenly spaced in their logarithm
RAY_SLACK = 1e-2  # the change in a ratio's logarithm that the rates' error may make along the ray


def point_at(model: Model, x: Array, sizes: Array, values: tuple[complex, ...] = ()) -> Equilibrium:
    """The listed equilibrium at x, or else an unlisted one with these eigenvalues, if any."""
    reach = MULTIPLE_ERROR * np.where(model.nonnegative, x, np.abs(x) + sizes)
    for point in equilibria(model):
        if (np.abs(point.x - x) <= reach).all():
            return point
    state = dict(zip(model.variables, x.tolist()))
    point = Equilibrium(state, values, error=NEGLIGIBLE, certified=False, smooth=bool(values))
    return dataclasses.replace(point, names=point.names_in(model))


def in_whole_model(flow: Flow, end: Fate) -> Fate:
    """An equilibrium of the flow's face, as a fate of the model itself."""
    model, x = flow.whole, np.array(list(end.state.values()))
    point, reason, rates = point_at(model, x, flow.chart.sizes), end.reason, model.rates(x)
    if pushed := [model.variables[i] for i in flow.held if rates[i] < 0]:
        reason += (
            " It is a rest state of the remaining species, not a root of the equations:"
            f" the rate of {show(pushed)} is negative at zero."
        )
    return dataclasses.replace(end, state=point.state, reason=reason.strip(), equilibrium=point)


def collapse(flow: Flow, orbit: Orbit, alive: tuple[int, ...]) -> Fate | None:
    """The fate, if densities tend to zero at a state where the equations are not smooth.

    Their logarithms must fall at constant rates, with the other variables at a stable rest and no
    ratio at an unstable one. A ratio that still drifts could end the fall, as when an orbit passes
    the origin and returns, so the rates must stay negative far along the straight line ahead.
    """
    if not flow.chart.steep or len(orbit.times) < 2:
        return None
    u, logs, rows = orbit.nodes[-1], np.array(flow.chart.logs), list(alive)
    late = flow.velocity(orbit.nodes[np.searchsorted(orbit.times, orbit.times[-1] / 2) - 1 :])
    rates = late[-1]
    dying = logs & (rates < -DIFFERENCE * np.abs(rates).max()) & (u < np.log(NEGLIGIBLE))
    if not dying.any():
        return None
    heading, slowest = np.where(dying, rates, 0.0), -rates[dying].max()
    # A density that is not in logarithms has only noise left, which must not decide a ratio.
    u = np.where(~logs & (np.abs(u) < NEGLIGIBLE), 0.0, u)
    error = np.abs(np.vstack([late, flow.velocity(u)]) - heading).max() / slowest
    if not error < SETTLED:
        return None
    lengths = np.geomspace(1, RAY_SLACK / max(error, ROUND_OFF), RAY_POINTS) / slowest
    ahead = flow.velocity(u + np.outer(lengths, heading))
    if not (np.abs(ahead - heading) < slowest / 2).all():
        return None
    steps = DIFFERENCE * np.eye(len(u))
    matrix = (flow.velocity(u + steps) - flow.velocity(u - steps)).T / (2 * DIFFERENCE)
    rest = [i for i in rows if not dying[i]]
    whole, block = matrix[np.ix_(rows, rows)], matrix[np.ix_(rest, rest)]
    if not np.isfinite(whole).all() or np.linalg.eigvals(whole).real.max() > DIFFERENCE * slowest:
        return None
    if np.linalg.eigvals(block).real.max(initial=-np.inf) > -DIFFERENCE * slowest:
        return None
    shift = np.linalg.solve(block, rates[rest])
    if np.abs(shift).max(initial=0) > MULTIPLE_ERROR:
        return None
    u[rest] -= np.where(logs[rest] | (u[rest] != 0), shift, 0)
    point = point_at(flow.model, np.where(dying, 0.0, flow.chart.leave(u)), flow.chart.sizes)
    names = show([name for name, gone in zip(flow.model.variables, dying) if gone])
    reason = f"The equations are not smooth there, and the decline of {names} has a steady rate."
    return Fate("equilibrium", point.state, reason, equilibrium=point)


def _rest_beside(flow: Flow, u: Array, moving: list[int]) -> Array | None:
    """The state near u at which the `moving` variables rest stably, and the others are zero."""
    if not moving:
        return np.zeros(len(u))
    here, block = flow.chart.leave(u), np.ix_(moving, moving)
    size = np.where(flow.chart.logs, here, flow.chart.sizes)[moving]
    for point in equilibria(flow.model):
        near = (np.abs(point.x - here)[moving] < BESIDE * size).all()
        if near and not np.delete(point.x, moving).any():
            matrix = flow.slopes(u)[block]
            if np.isfinite(matrix).all() and decays(matrix, BESIDE):
                return point.x
    return None


def slow_collapse(flow: Flow, orbit: Orbit, alive: tuple[int, ...]) -> Fate | None:
    """The fate, if densities tend to zero, perhaps only as a power of time, and the others rest.

    They must fall wherever the others may be on the way to their stable rest, and a little beyond.
    """
    u, rows = orbit.nodes[-1], [i for i in alive if i not in flow.held]
    dying = [i for i in rows if flow.chart.logs[i] and u[i] < np.log(LOW)]
    if not dying or not (flow.velocity(u)[dying] <= 0).all():
        return None
    moving = [i for i in rows if i not in dying]
    x = _rest_beside(flow, u, moving)
    if x is None or any(can_vanish(flow, u, i) for i in dying):
        return None
    with np.errstate(divide="ignore"):
        limit = flow.chart.enter(x)[moving]
    corner, reach = u.copy(), 2 * np.abs(u[moving] - limit) + NEGLIGIBLE
    for sides in itertools.product((1, -1), repeat=len(moving)):
        corner[moving] = limit + reach * sides
        if not all_fall(flow, corner, dying):
            return None
    point = point_at(flow.model, x, flow.chart.sizes)
    names = show([flow.model.variables[i] for i in dying])
    reason = "" if point.stability == "stable" else f"The decline of {names} is for good."
    return Fate("equilibrium", point.state, reason, equilibrium=point)
