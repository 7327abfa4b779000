"""Find the cycle that an orbit has settled on."""

import contextlib
from collections.abc import Iterator

import numpy as np

from nullcline.base.errors import InputError
from nullcline.base.tolerances import NEGLIGIBLE
from nullcline.cycles.shooting import Loop, Shooting
from nullcline.cycles.types import RESOLVED, Cycle
from nullcline.flow.integrate import Flow, Orbit
from nullcline.flow.trajectories import duration
from nullcline.model.field import Array
from nullcline.model.model import Model, Start
from nullcline.steady.continuation import Lost

NEAR = 1e-3  # how near an orbit must come to itself, as a share of its size
BESIDE = 5 * NEAR  # and to the cycle that is then closed
MOST_LAPS = 64
LATE_STEPS, FEWEST_STEPS = 4000, 8  # of an orbit, in which to look for a lap
AT_REST = 1e-7  # an orbit that moves by less than this share of its coordinates has no laps
AT_ORIGIN = 1e-30  # the least that those coordinates count for
SETTLING = 0.25  # an orbit whose size still changes by this share is on no cycle yet
FAST = 0.7  # of the top speed
LEAST_SIZE = 1e-6  # of the largest, for a variable that hardly moves
SAME_LAP = 1e-6  # a closed loop that comes this near its start has been round more than once
COLLAPSED = 1e-3  # a loop that shrinks to this share while it is closed is an equilibrium
CROSSING_ITERATIONS = 5  # of Newton's method, from a straight line between two steps
STRIDE, TAYLOR_STRIDE = 8, 2  # the integrator's steps for each node; Taylor steps are longer
FIRST_NODES = (12, 160)  # the fewest and the most


def crossings(
    flow: Flow, orbit: Orbit, normal: Array, level: float, last: int
) -> tuple[Array, Array]:
    """The times and states of the `last` upward passages through normal @ u = level."""
    height = orbit.nodes @ normal - level
    before = np.flatnonzero((height[:-1] < 0) & (height[1:] >= 0))[-last:]
    low, high = orbit.times[before], orbit.times[before + 1]
    times = low + (high - low) * height[before] / (height[before] - height[before + 1])
    for _ in range(CROSSING_ITERATIONS):
        states = flow.at(orbit, times)
        with np.errstate(all="ignore"):
            shift = np.nan_to_num((states @ normal - level) / (flow.velocity(states) @ normal))
        times = (times - shift).clip(low, high)
    return times, flow.at(orbit, times)


def loop_along(shooting: Shooting, orbit: Orbit, begin: float, period: float) -> Loop:
    """Close the stretch of `orbit` from `begin` on, with a node for every few of its steps."""
    ends = np.interp([begin, begin + period], orbit.times, np.arange(len(orbit.times)))
    stride = TAYLOR_STRIDE if shooting.flow.backend == "heyoka" else STRIDE
    count = int(np.clip((ends[1] - ends[0]) / stride, *FIRST_NODES))
    times = np.interp(
        np.linspace(ends[0], ends[1], count + 1), np.arange(len(orbit.times)), orbit.times
    )
    value = 0.0 if shooting.parameter is None else shooting.flow.p[shooting.parameter]
    nodes = shooting.flow.at(orbit, times[:-1])
    return shooting.solve(np.column_stack([nodes, np.diff(times), np.full(count, value)]))


def limit_cycle(model: Model, start: Start, period: float, *, backend: str | None = None) -> Cycle:
    """The solution with x(T) = x(0) that passes near `start`, with T about `period`.

    It is closed by multiple shooting, so it may be unstable.
    """
    x = model.state(start)
    flow = Flow(model, x, backend)
    orbit = flow.orbit(flow.chart.enter(x), duration(period))
    size = np.ptp(orbit.nodes, axis=0)
    if size.max() > NEGLIGIBLE and not orbit.stopped:
        shooting = Shooting(flow, np.maximum(size, LEAST_SIZE * size.max()))
        with contextlib.suppress(Lost):
            loop = loop_along(shooting, orbit, 0.0, period)
            if np.ptp(loop.nodes, axis=0).max() > COLLAPSED * size.max():
                return shooting.cycle(loop)
    raise InputError("Newton's method closed no cycle near this start and period")


def returns(flow: Flow, orbit: Orbit) -> Iterator[tuple[Shooting, float, float, float]]:
    """Each near return to a point late in the orbit: its time, the period and the gap."""
    late = orbit.nodes[len(orbit.nodes) // 2 :][-LATE_STEPS:]
    size = np.ptp(late, axis=0)
    if len(late) < FEWEST_STEPS or size.max() < AT_REST * np.abs(late).max().clip(AT_ORIGIN):
        return
    size = np.maximum(size, LEAST_SIZE * size.max())
    earlier, later = (np.ptp(half, axis=0) / size for half in np.array_split(late, 2))
    if len(late) < LATE_STEPS and np.abs(earlier - later).max() > SETTLING:
        return
    velocity = flow.velocity(late) / size
    speed = np.nan_to_num(np.linalg.norm(velocity, axis=1))
    # The section goes where the orbit is fast, and so far from any saddle.
    k = np.flatnonzero(speed >= FAST * speed[len(speed) // 2 :].max())[-1]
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
                if np.abs((part - loop.nodes[0]) / shooting.floor).max() < SAME_LAP:
                    loop = loop_along(shooting, orbit, begin, loop.period / laps)
        except Lost:
            continue
        moved = np.abs((flow.at(orbit, np.array([begin]))[0] - loop.nodes[0]) / shooting.floor)
        if moved.max() < BESIDE:
            yield shooting, loop


def neutral_period(flow: Flow, orbit: Orbit, alive: tuple[int, ...]) -> float | None:
    """The period of an orbit that closes by itself and has a second multiplier of 1."""
    for _, begin, period, gap in returns(flow, orbit):
        if gap < NEGLIGIBLE:
            matrix = flow.linearise(flow.at(orbit, np.array([begin])), np.array([period]))[1][0]
            values = np.linalg.eigvals(np.nan_to_num(matrix[np.ix_(alive, alive)]))
            pair = values[np.argsort(np.abs(values - 1))[:2]]
            return period if len(pair) == 2 and abs(pair.prod() - 1) < RESOLVED else None
        break
    return None
