"""States of rest that have no trap: a point on a line of equilibria, and a 0/0 state."""

import dataclasses

import numpy as np

from nullcline.base.table import show
from nullcline.base.tolerances import MULTIPLE_ERROR, NEGLIGIBLE, ROUND_OFF
from nullcline.fates.types import Fate
from nullcline.flow.integrate import Flow, Orbit
from nullcline.model.field import Array
from nullcline.model.model import Model
from nullcline.steady import spectrum
from nullcline.steady.equilibria import equilibria
from nullcline.steady.types import Equilibrium

ARRIVED = 1e-10  # of a variable's size: a distance that is left, or what is left of a density
FALLEN = 1e-3  # of its peak: a density that was never much larger is not taken for zero
ALONG = 1e-2  # a step along the line, over which even a sixth power would show
ITERATIONS = 5  # of Newton's method, which take the error of that step to round-off
SETTLED = 1e-7  # of the slowest decline: what rates may vary by, a little over SciPy's noise
DIFFERENCE = 1e-5  # the step of a central difference, and the share to which it is trusted
RAY_POINTS = 80  # evenly spaced in their logarithm
RAY_SLACK = 1e-2  # the change in a ratio's logarithm that the rates' error may make along the ray


def _point(model: Model, x: Array, sizes: Array, values: tuple[complex, ...] = ()) -> Equilibrium:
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
    point, reason, rates = _point(model, x, flow.chart.sizes), end.reason, model.rates(x)
    if pushed := [model.variables[i] for i in flow.held if rates[i] < 0]:
        reason += (
            " It is a rest state of the remaining species, not a root of the equations:"
            f" the rate of {show(pushed)} is negative at zero."
        )
    return dataclasses.replace(end, state=point.state, reason=reason.strip(), equilibrium=point)


def on_line(flow: Flow, u: Array, peak: Array, alive: tuple[int, ...]) -> Fate | None:
    """The fate, if u has arrived on a line or surface of equilibria that attracts across itself.

    Each zero eigenvalue must belong to a direction in which the rates go on vanishing, and all the
    others must be negative. `peak` is the largest u so far.
    """
    model, chart, rows = flow.model, flow.chart, list(alive)
    if equilibria(model).complete or not rows:
        return None
    x, top = chart.leave(u), np.abs(chart.leave(peak))
    gone = (np.abs(x) < ARRIVED * np.maximum(top, chart.sizes)) & (np.abs(x) < FALLEN * top)
    # A density in logarithms can come to rest however low.
    gone &= ~np.array(chart.logs) | (flow.velocity(u) < -NEGLIGIBLE * chart.rate)
    x = np.where(gone, 0.0, x)
    size = np.where(x * chart.logs > 0, x, np.where(top > 0, top, chart.sizes))[rows]

    def linearised(x: Array) -> tuple[Array, Array]:
        matrix = model.field.slopes(x, model.values)[np.ix_(rows, rows)]
        with np.errstate(all="ignore"):
            return model.rates(x)[rows] / size, matrix * size / size[:, None]

    def root_near(x: Array, rank: int) -> Array | None:
        x = x.copy()
        for _ in range(ITERATIONS):
            rates, matrix = linearised(x)
            if not (np.isfinite(rates).all() and np.isfinite(matrix).all()):
                return None
            left, gains, right = np.linalg.svd(matrix)
            if np.abs(rates).max() <= ROUND_OFF * gains[0]:
                return x
            if not gains[:rank].all():
                return None
            x[rows] -= size * ((rates @ left[:, :rank] / gains[:rank]) @ right[:rank])
        return None

    rates, matrix = linearised(x)
    if not np.isfinite(matrix).all() or not np.abs(rates).max() <= ARRIVED * np.abs(matrix).max():
        return None
    _, gains, directions = np.linalg.svd(matrix)
    rank = int((gains > NEGLIGIBLE * gains[0]).sum())
    if rank == len(rows) or not (rank or flow.held) or (root := root_near(x, rank)) is None:
        return None
    values = np.linalg.eigvals(linearised(root)[1])
    if (values.real < -MULTIPLE_ERROR * np.abs(values).max()).sum() != rank:
        return None
    if rank and np.sort(values.real)[rank - 1] > -NEGLIGIBLE * gains[0]:
        return None
    for direction in directions[rank:]:
        aside = root.copy()
        aside[rows] += ALONG * size * direction
        if root_near(aside, rank) is None:
            return None
    root = np.where(x == 0, 0.0, root)
    whole = np.nan_to_num(model.field.slopes(root, model.values), posinf=0, neginf=0)
    values = np.linalg.eigvals(whole)
    values[np.argsort(np.abs(values))[: len(rows) - rank]] = 0
    point = _point(model, root, chart.sizes, spectrum.ordered(values))
    reason = "It lies on a line or surface of equilibria that attracts; the start decides where."
    return Fate("equilibrium", point.state, reason, equilibrium=point, family=True)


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
    point = _point(flow.model, np.where(dying, 0.0, flow.chart.leave(u)), flow.chart.sizes)
    names = show([name for name, gone in zip(flow.model.variables, dying) if gone])
    reason = f"The equations are not smooth there, and the decline of {names} has a steady rate."
    return Fate("equilibrium", point.state, reason, equilibrium=point)
