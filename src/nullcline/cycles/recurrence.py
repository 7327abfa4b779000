"""Find the cycle that an orbit has settled on."""

import contextlib
from collections.abc import Iterator

import numpy as np

from nullcline.base.errors import InputError
from nullcline.cycles.shooting import Loop, Shooting
from nullcline.cycles.types import RESOLVED, Cycle
from nullcline.flow.integrate import Flow, Orbit
from nullcline.flow.trajectories import duration
from nullcline.model.field import Array
from nullcline.model.model import Model, Start
from nullcline.steady.continuation import Lost

NEAR = 1e-3  # how near an orbit must come to itself, and to the cycle, as a share of its size
MOST_LAPS = 64


def crossings(
    flow: Flow, orbit: Orbit, normal: Array, level: float, last: int
) -> tuple[Array, Array]:
    """The times and states of the `last` upward passages through normal @ u = level."""
    height = orbit.nodes @ normal - level
    before = np.flatnonzero((height[:-1] < 0) & (height[1:] >= 0))[-last:]
    low, high = orbit.times[before], orbit.times[before + 1]
    times = low + (high - low) * height[before] / (height[before] - height[before + 1])
    for _ in range(5):
        states = flow.at(orbit, times)
        with np.errstate(all="ignore"):
            shift = np.nan_to_num((states @ normal - level) / (flow.velocity(states) @ normal))
        times = (times - shift).clip(low, high)
    return times, flow.at(orbit, times)


def loop_along(shooting: Shooting, orbit: Orbit, begin: float, period: float) -> Loop:
    """Close the stretch of `orbit` from `begin` on, with a node for every few of its steps."""
    ends = np.interp([begin, begin + period], orbit.times, np.arange(len(orbit.times)))
    count = int(
        np.clip((ends[1] - ends[0]) / (2 if shooting.flow.backend == "heyoka" else 8), 12, 160)
    )
    times = np.interp(
        np.linspace(ends[0], ends[1], count + 1), np.arange(len(orbit.times)), orbit.times
    )
    value = 0.0 if shooting.parameter is None else shooting.flow.p[shooting.parameter]
    nodes = shooting.flow.at(orbit, times[:-1])
    return shooting.solve(np.column_stack([nodes, np.diff(times), np.full(count, value)]))


def limit_cycle(model: Model, start: Start, period: float, *, backend: str | None = None) -> Cycle:
    """The cycle, stable or not, that passes near `start` with about this `period`."""
    x = model.state(start)
    flow = Flow(model, x, backend)
    orbit = flow.orbit(flow.chart.enter(x), duration(period))
    size = np.ptp(orbit.nodes, axis=0)
    if size.max() > 1e-9 and not orbit.stopped:
        shooting = Shooting(flow, np.maximum(size, 1e-6 * size.max()))
        with contextlib.suppress(Lost):
            loop = loop_along(shooting, orbit, 0.0, period)
            if np.ptp(loop.z[:, :-2], axis=0).max() > 1e-3 * size.max():
                return shooting.cycle(loop)
    raise InputError("Newton's method closed no cycle near this start and period")


def returns(flow: Flow, orbit: Orbit) -> Iterator[tuple[Shooting, float, float, float]]:
    """Each near return to a point late in the orbit: its time, the period and the gap."""
    late = orbit.nodes[len(orbit.nodes) // 2 :][-4000:]
    size = np.ptp(late, axis=0)
    if len(late) < 8 or size.max() < 1e-7 * np.abs(late).max().clip(1e-30):
        return
    size = np.maximum(size, 1e-6 * size.max())
    earlier, later = (np.ptp(half, axis=0) / size for half in np.array_split(late, 2))
    if len(late) < 4000 and np.abs(earlier - later).max() > 0.25:  # still settling
        return
    velocity = flow.velocity(late) / size
    speed = np.nan_to_num(np.linalg.norm(velocity, axis=1))
    # The section goes where the orbit is fast, and so far from any saddle.
    k = np.flatnonzero(speed >= 0.7 * speed[len(speed) // 2 :].max())[-1]
    end, normal = len(orbit.nodes) - len(late) + k, velocity[k] / size
    past = Orbit(orbit.times[:end], orbit.nodes[:end])
    times, states = crossings(flow, past, normal, late[k] @ normal, MOST_LAPS)
    for t, gap in zip(times[::-1], np.abs((states[::-1] - late[k]) / size).max(axis=1)):
        if gap < NEAR:
            yield Shooting(flow, size), float(t), float(orbit.times[end] - t), float(gap)


def settled_loops(flow: Flow, orbit: Orbit) -> Iterator[tuple[Shooting, Loop]]:
    """The closed loops that the orbit ends beside, stable or not."""
    for _, (shooting, begin, period, _) in zip(range(2), returns(flow, orbit)):
        try:
            loop = loop_along(shooting, orbit, begin, period)
            for laps in (2, 3, 5, 7):  # near a period doubling, two laps return better than one
                part = flow.at(loop.orbit, np.array([loop.period / laps]))[0]
                if np.abs((part - loop.z[0, :-2]) / shooting.floor).max() < 1e-6:
                    loop = loop_along(shooting, orbit, begin, loop.period / laps)
        except Lost:
            continue
        moved = np.abs((flow.at(orbit, np.array([begin]))[0] - loop.z[0, :-2]) / shooting.floor)
        if moved.max() < 5 * NEAR:
            yield shooting, loop


def neutral_period(flow: Flow, orbit: Orbit, alive: tuple[int, ...]) -> float | None:
    """The period of an orbit that closes by itself and has a second multiplier of 1."""
    for _, begin, period, gap in returns(flow, orbit):
        if gap < 1e-9:
            matrix = flow.linearise(flow.at(orbit, np.array([begin])), np.array([period]))[1][0]
            values = np.linalg.eigvals(np.nan_to_num(matrix[np.ix_(alive, alive)]))
            pair = values[np.argsort(np.abs(values - 1))[:2]]
            return period if len(pair) == 2 and abs(pair.prod() - 1) < RESOLVED else None
        break
    return None
