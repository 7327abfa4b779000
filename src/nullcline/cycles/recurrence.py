"""Find the cycle that an orbit has settled on."""

import contextlib
import dataclasses
from collections.abc import Iterator

import numpy as np

from nullcline.base.errors import InputError
from nullcline.base.tolerances import NEGLIGIBLE, ROUND_OFF
from nullcline.cycles.shooting import Loop, Shooting
from nullcline.cycles.types import RESOLVED, Cycle
from nullcline.flow.integrate import Flow, Orbit
from nullcline.flow.trajectories import duration
from nullcline.model.field import Array
from nullcline.model.model import Model, Start
from nullcline.steady.continuation import Lost
from nullcline.steady.equilibria import equilibria
from nullcline.steady.normal_forms import first_lyapunov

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
NEUTRAL_LAPS = 8  # after which a closed orbit is still where it was, to the integrator's error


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
        if (np.abs(shift) <= ROUND_OFF * high).all():
            return times, states
        times = (times - shift).clip(low, high)
    return times, flow.at(orbit, times)


def loop_along(shooting: Shooting, orbit: Orbit, begin: float, period: float) -> Loop:
    """Close the stretch of `orbit` from `begin` on."""
    return shooting.solve(_segments(shooting, orbit, begin, period))


def _segments(shooting: Shooting, orbit: Orbit, begin: float, period: float) -> Array:
    """That stretch in the layout of `Loop.z`, with a node for every few of its steps."""
    ends = np.interp([begin, begin + period], orbit.times, np.arange(len(orbit.times)))
    stride = TAYLOR_STRIDE if shooting.flow.backend == "heyoka" else STRIDE
    count = int(np.clip((ends[1] - ends[0]) / stride, *FIRST_NODES))
    times = np.interp(
        np.linspace(ends[0], ends[1], count + 1), np.arange(len(orbit.times)), orbit.times
    )
    nodes = shooting.flow.at(orbit, times[:-1])
    return np.column_stack([nodes, np.diff(times), np.tile(shooting.values, (count, 1))])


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


def neutral_cycle(flow: Flow, orbit: Orbit, alive: tuple[int, ...]) -> Cycle | None:
    """The cycle of an orbit that closes by itself, with its largest multiplier on the unit circle.

    A spiral or a torus misses its start by more with every lap, so it must close after many too.
    """
    laps = returns(flow, orbit)
    shooting, begin, period, gap = next(laps, (None, 0.0, 0.0, np.inf))
    if shooting is None or gap > NEGLIGIBLE:
        return None
    later = (gap for _, _, span, gap in laps if span > (NEUTRAL_LAPS - 0.5) * period)
    if next(later, np.inf) > NEGLIGIBLE:
        return None
    try:
        loop = shooting.closed(_segments(shooting, orbit, begin, period))
    except Lost:
        return None
    cycle = shooting.cycle(loop)
    if abs(max(map(abs, shooting.within(loop, alive))) - 1) > RESOLVED:
        return None
    if _surrounds_weak_focus(flow.model, cycle):
        return None
    multipliers = (z / abs(z) if abs(abs(z) - 1) < RESOLVED else z for z in cycle.multipliers)
    exponents = (x if abs(x) * period > RESOLVED else 0.0 for x in cycle.exponents)
    return dataclasses.replace(cycle, multipliers=tuple(multipliers), exponents=tuple(exponents))


def _surrounds_weak_focus(model: Model, cycle: Cycle) -> bool:
    """Whether an equilibrium in the cycle's extent is damped too slowly for orbits to show."""
    slack = NEAR * np.maximum(np.abs(cycle.low), np.abs(cycle.high))
    for point in equilibria(model):
        if ((point.x >= cycle.low - slack) & (point.x <= cycle.high + slack)).all():
            for z in (z for z in point.eigenvalues if abs(z.real) < RESOLVED * z.imag):
                if z.real or abs(first_lyapunov(model, point.x, z.imag)) > 0:
                    return True
    return False
