"""A trap around a cycle: a tube that is as wide, at each place, as test starts on its wall allow.

It narrows or breaks off beside a saddle, where nearby orbits go separate ways. Lengths are shares
of the cycle's size, in the chart of its flow.
"""

from collections.abc import Sequence
from typing import Any

import numpy as np
from scipy.spatial import KDTree

from nullcline.base.tolerances import TINY
from nullcline.cycles.types import Cycle
from nullcline.fates.traps import Trap
from nullcline.flow.course import FAR
from nullcline.flow.integrate import Flow
from nullcline.flow.trajectories import by_chart
from nullcline.model.field import Array
from nullcline.model.model import Model

POINTS = 2000  # along a lap
RADII = np.array([0.002, 0.008, 0.03, 0.1])  # test starts lie twice as far out
RINGS = 40  # of test starts
SHRINKS, LAPS = 0.05, (2, 400)  # they get the laps in which the multiplier gives this, within these
TOLERANCE = 1e-10


def _centre_line(flow: Flow, cycle: Cycle) -> tuple[Array, Array]:
    """Evenly spaced points of a lap, in units of its size, and that size."""
    orbit = flow.orbit(flow.chart.enter(cycle.foothold), cycle.period)
    steps = np.arange(len(orbit.times))
    times = np.interp(np.linspace(0, steps[-1], POINTS), steps, orbit.times)
    u = flow.at(orbit, times)
    spans = np.ptp(u, axis=0)
    size = np.where(spans > 0, spans, np.abs(cycle.high / flow.chart.sizes).max())
    length = np.append(0, np.linalg.norm(np.diff(u / size, axis=0), axis=1).cumsum())
    even = np.linspace(0, length[-1], POINTS, endpoint=False)
    return flow.at(orbit, np.interp(even, length, times)) / size, size


def _later(model: Model, starts: Array, span: float, backend: str) -> Array:
    ends = np.empty_like(starts)
    for rows in by_chart(model, starts):
        flow = Flow(model, starts[rows[0]], backend, TOLERANCE)
        u = flow.advance(flow.chart.enter(starts[rows]), span, bulk=True)
        ends[rows] = flow.chart.leave(u)
    return ends


def tube(model: Model, cycle: Cycle, rivals: Sequence[Array], backend: str | None) -> Trap:
    """`rivals` are states of other attractors, from which the tube and its tests keep away."""
    flow = Flow(model, cycle.high, backend)
    line, size = _centre_line(flow, cycle)
    tree = KDTree(line)

    def nearest(x: Array, reach: float) -> tuple[Array, Any]:
        u = flow.chart.enter(np.where(flow.chart.logs, x.clip(TINY), x)) / size
        return tree.query(np.where(np.isfinite(u), u, FAR), distance_upper_bound=reach)

    clear = min((nearest(states, np.inf)[0].min() for states in rivals), default=np.inf)
    radii = RADII * min(1, clear / 3 / RADII[0])
    radii = radii[radii <= max(clear / 3, radii[0])]
    rings = line[:: POINTS // RINGS]
    frames = np.linalg.qr((flow.velocity(rings * size) / size)[..., None], mode="complete").Q
    across = np.concatenate([frames.mT[:, 1:], -frames.mT[:, 1:]], axis=1)
    walls = flow.chart.leave((rings[:, None] + 2 * np.multiply.outer(radii, across)) * size)
    allowed = (walls >= 0).all(axis=-1) | (not model.nonnegative)
    rate = -np.log(max(abs(cycle.multipliers[0]), TINY))
    laps = np.clip(-np.log(SHRINKS) / max(rate, TINY), *LAPS)
    gaps = np.zeros(allowed.shape)
    gaps[allowed] = nearest(_later(model, walls[allowed], laps * cycle.period, flow.backend), 1)[0]
    # A radius holds if its test starts come inside the one before it, and that one holds too.
    inner = np.append(radii[0], radii[:-1])
    held = (gaps.max(axis=-1) < inner[:, None]).cumprod(axis=0).sum(axis=0)
    arcs = np.append(0, radii)[np.minimum(held, np.roll(held, -1))]
    widths = np.append(arcs.repeat(POINTS // RINGS), 0)

    def inside(x: Array) -> Any:
        distance, index = nearest(x, radii[-1])
        return distance < widths[index]

    return inside
