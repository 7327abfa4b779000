"""Trajectories, one at a time and in batches."""

import contextlib
import itertools
import math
import os
from collections.abc import Iterator, Mapping
from concurrent.futures import ThreadPoolExecutor
from typing import Any

import numpy as np

from nullcline.base.errors import InputError
from nullcline.base.tolerances import NEGLIGIBLE
from nullcline.flow.chart import logarithmic
from nullcline.flow.course import Course, Leg, refined
from nullcline.flow.integrate import CHUNK, TOLERANCE, Flow
from nullcline.flow.types import Trajectory
from nullcline.model.field import Array
from nullcline.model.model import Model, Start
from nullcline.model.scales import RUNG, scales

DRAWN_POINTS, MOST_PER_STEP = 40_000, 12  # make a trajectory look smooth
STAGES = 64  # looks at a batch whose densities could fall through zero and come back
WORTH_THREADS = 256  # starts
SLOWER = 20  # a start that needs this many times the first one's steps is followed alone


def cores() -> int:
    """$NULLCLINE_THREADS, or else every core that this process may use."""
    if setting := os.environ.get("NULLCLINE_THREADS"):
        if not setting.isdecimal() or int(setting) < 1:
            raise InputError(f"NULLCLINE_THREADS must be a whole number from 1 up, not {setting!r}")
        return int(setting)
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


def duration(until: float) -> float:
    if not (isinstance(until, int | float | np.number) and math.isfinite(until) and until >= 0):
        raise InputError(f"until must be a finite time from 0 up, not {until!r}")
    return float(until)


def _sampled(leg: Leg, times: Array | None, parts: int) -> tuple[Array, Array, Array]:
    """A leg's times, states and logarithms: at `times`, or else at `parts` points of each step."""
    flow, orbit, begin = leg
    if times is None:
        parts = 1 if flow.backend in ("lsoda", "stiff") else parts
        times = begin + np.unique(refined(orbit.times, parts))
    times = times[(times >= begin) & (times < begin + orbit.times[-1])]
    u = flow.at(orbit, times - begin)
    finite = np.isfinite(u).all(axis=1)
    return times[finite], *_densities(flow, u[finite])


def _densities(flow: Flow, u: Array) -> tuple[Array, Array]:
    states = flow.chart.leave(u).clip(0 if flow.model.nonnegative else -np.inf)
    with np.errstate(divide="ignore", invalid="ignore"):
        exact = u / np.log(10) + np.log10(flow.chart.sizes)
        return states, np.where(flow.chart.logs, exact, np.log10(states))


def simulate(
    model: Model,
    start: Start,
    until: float,
    *,
    samples: int | None = None,
    tolerance: float = TOLERANCE,
    backend: str | None = None,
) -> Trajectory:
    """The solution of x' = f(x) with x(0) = `start`, up to the time `until`.

    It is given at `samples` evenly spaced times, or by default densely where it moves fast. A
    density that reaches zero stays there, with its time in `extinctions`, and the others go on.
    If the solution blows up or meets a singularity it ends there, and `stopped` says so.
    """
    x, until = model.state(start), duration(until)
    if samples is not None and not (isinstance(samples, int) and 2 <= samples <= 10**7):
        raise InputError("samples must be a whole number from 2 to 10,000,000")
    course = Course(Flow(model, x, backend, tolerance), x)
    legs = course.go(until)
    steps = sum(len(leg.orbit.times) for leg in legs)
    parts = int(np.clip(DRAWN_POINTS // steps, 1, MOST_PER_STEP))
    wanted = np.linspace(0, until, samples)[:-1] if samples else None
    end = course.time if course.stopped else until
    pieces = [_sampled(leg, wanted, parts) for leg in legs]
    pieces.append((np.array([end]), *_densities(course.flow, course.u[None])))
    times, states, log10 = map(np.concatenate, zip(*pieces))
    distinct = np.append(np.diff(times) > 0, True)
    times, states, log10 = times[distinct], states[distinct], log10[distinct]
    states[0] = x
    stopped = course.stopped and f"At t = {end:.6g} {course.stopped}."
    return Trajectory(model.variables, times, states, log10, stopped, course.extinctions)


def by_chart(model: Model, starts: Array) -> Iterator[Any]:
    """The indices of the starts that share each chart."""
    n = starts.shape[1]
    codes = ((starts == 0) & model.nonnegative) @ (1 << np.arange(n))
    # A size that the equations leave open is the start's own.
    is_open = scales(model, np.full(n, RUNG**4)).sizes > RUNG * scales(model, np.ones(n)).sizes
    if (is_open := is_open & ~logarithmic(model, np.ones(n))).any():
        largest = np.abs(starts[:, is_open]).max(axis=1)
        codes += (np.frexp(largest)[1] // np.log2(RUNG)).astype(int) << n
    return (np.flatnonzero(codes == code) for code in np.unique(codes))


def _keep_apart(numbers: Iterator[int], threads: int) -> None:
    """Give this thread cores of its own. Linux tends to run threads that wake each other on one."""
    if hasattr(os, "sched_setaffinity"):
        with contextlib.suppress(OSError):  # there are more threads than cores
            os.sched_setaffinity(0, sorted(os.sched_getaffinity(0))[next(numbers) :: threads])


def advance_all(flow: Flow, u: Array, span: float, threads: int, most: int) -> Array:
    """`flow.advance` on several threads. A row becomes NaN if it needs a `Course` of its own."""
    if flow.inflows:
        return np.full_like(u, np.nan)
    free = flow.free
    stages = STAGES if any(free) else 1

    def work(rows: Array) -> Array:
        for _ in range(stages):
            alive = np.isfinite(rows).all(axis=1) if stages > 1 else slice(None)
            rows[alive] = flow.advance(rows[alive], span / stages, most, bulk=True)
            rows[(rows[:, free] < -NEGLIGIBLE).any(axis=1)] = np.nan
        return rows

    if (
        threads == 1 or len(u) < max(WORTH_THREADS, threads) or flow.backend != "heyoka"
    ):  # SciPy holds Python's lock
        return work(u.copy())
    # One block each, of every so many starts, so that the hard ones are shared out too.
    ends = np.empty_like(u)
    with ThreadPoolExecutor(threads, "flow", _keep_apart, (itertools.count(), threads)) as pool:
        for k, block in enumerate(pool.map(work, [u[k::threads].copy() for k in range(threads)])):
            ends[k::threads] = block
    return ends


def final_states(
    model: Model,
    starts: Any,
    until: float,
    *,
    tolerance: float = 1e-9,
    threads: int | None = None,
    backend: str | None = None,
) -> Array:
    """x(`until`) for each x(0) in `starts`, as an array (starts, variables), on every core.

    The row of a start that blows up or meets a singularity before then is NaN.
    """
    if len(starts) and isinstance(starts, list | tuple) and isinstance(starts[0], Mapping):
        starts = [model.state(start) for start in starts]
    x, until = model.states(starts), duration(until)
    if threads is not None and threads < 1:
        raise InputError("threads must be 1 or more")
    ends = np.empty_like(x)
    for rows in by_chart(model, x):
        flow = Flow(model, x[rows[0]], backend, tolerance)
        u = flow.chart.enter(x[rows])
        probe = flow.orbit(u[0], until, halts=lambda _: True)  # finds out whether it is stiff
        final = advance_all(flow, u, until, threads or cores(), SLOWER * len(probe.times) + CHUNK)
        ends[rows] = flow.chart.leave(final)
        for i in rows[np.isnan(final).any(axis=1)]:
            course = Course(Flow(model, x[i], backend, tolerance), x[i])
            course.go(until)
            ends[i] = np.nan if course.stopped else list(course.state.values())
    ends[~np.isfinite(ends).all(axis=1)] = np.nan
    return ends.clip(0) if model.nonnegative else ends
