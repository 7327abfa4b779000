"""Trajectories, one at a time and in batches."""

import math
import os
from collections.abc import Iterator, Mapping
from concurrent.futures import ThreadPoolExecutor
from typing import Any

import numpy as np

from nullcline.base.errors import InputError
from nullcline.base.table import show
from nullcline.base.tolerances import NEGLIGIBLE
from nullcline.flow.chart import logarithmic
from nullcline.flow.integrate import CHUNK, TOLERANCE, Flow, Orbit
from nullcline.flow.types import Trajectory
from nullcline.model.field import Array
from nullcline.model.model import Model, Start

HUGE = 1e12  # growth by this factor, where the solution then ends, is a blow-up
LAST_MOMENT, SURGE = 1e-6, 10  # and so is growth by this factor in this share of the run
LEAST_PEAK = 1e-2  # a density's error is judged beside its peak so far, or beside this
FEW_STEPS, LOOKS_PER_STEP = 50_000, 4  # a shorter orbit is searched between its steps for dips
BISECTIONS = 50  # give a time all its bits
DRAWN_POINTS, MOST_PER_STEP = 40_000, 12  # make a trajectory look smooth
STAGES = 64  # looks at a batch whose densities could fall through zero and come back
WORTH_THREADS = 256  # starts
BLOCKS_PER_THREAD = 4  # so that a thread with easy starts takes on more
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


def _free(flow: Flow) -> Any:
    """Which densities nothing keeps from falling below zero."""
    each = zip(flow.model.field.per_capita, flow.chart.logs)
    return np.array([flow.model.nonnegative and g is None and not log for g, log in each])


def _until_it_leaves(flow: Flow, orbit: Orbit) -> Orbit | None:
    """The orbit up to where a density falls through zero, if one does."""
    times, nodes, free = orbit.times, orbit.nodes, _free(flow)
    if not free.any() or len(times) < 2:
        return None
    fine, dense = times, nodes
    if flow.backend == "heyoka" and len(times) < FEW_STEPS:  # a dip can fall within a long step
        fine = _refined(times, LOOKS_PER_STEP)
        dense = flow.at(orbit, fine)
    below = free & (dense < -NEGLIGIBLE * np.maximum.accumulate(np.abs(dense)).clip(LEAST_PEAK))
    if not below.any():
        return None
    row, i = np.argwhere(below)[0]
    low, high = fine[np.flatnonzero(dense[:row, i] >= 0).max(initial=0)], fine[row]
    for _ in range(BISECTIONS):
        middle = (low + high) / 2
        if flow.at(orbit, np.array([middle]))[0, i] > 0:
            low = middle
        else:
            high = middle
    end = flow.at(orbit, np.array([low]))
    end[0, i] = 0
    cause = f"{flow.model.variables[i]} falls through zero and leaves the domain"
    return Orbit(np.append(times[times < low], low), np.vstack([nodes[times < low], end]), cause)


def follow(flow: Flow, u: Array, until: float) -> Orbit:
    """An orbit as far as it exists in the domain. `stopped` is then a sentence."""
    orbit, model = flow.orbit(u, until), flow.model
    times, nodes = orbit.times, orbit.nodes
    if inside := _until_it_leaves(flow, orbit):
        return inside
    if not orbit.stopped:
        return orbit
    first, last = flow.chart.leave(nodes[[0, -1]])
    if orbit.stopped == "budget":
        cause = "the integrator has used its budget of steps"
    elif np.abs(last).max() > HUGE * max(1, np.abs(first).max()) or _accelerates(flow, orbit):
        cause = "the solution grows without bound"
    else:
        cause = (
            f"the equations are singular near {show(dict(zip(model.variables, last.tolist())), 3)}"
        )
    return Orbit(times, nodes, cause)


def _accelerates(flow: Flow, orbit: Orbit) -> bool:
    """Whether the orbit ends in growth too fast for a clock in floating point to follow."""
    size = np.abs(flow.chart.leave(orbit.nodes)).max(axis=1)
    late = size[orbit.times > orbit.times[-1] * (1 - LAST_MOMENT)]
    return len(late) > 1 and late[-1] > SURGE * late[0]


def _refined(times: Array, parts: int) -> Array:
    inner = times[:-1, None] + np.diff(times)[:, None] * np.arange(parts) / parts
    return np.append(inner.ravel(), times[-1])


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

    It is given at `samples` evenly spaced times, or by default densely where it moves fast. If it
    blows up or leaves the domain it ends there, and `stopped` says so.
    """
    x, until = model.state(start), duration(until)
    if samples is not None and not (isinstance(samples, int) and 2 <= samples <= 10**7):
        raise InputError("samples must be a whole number from 2 to 10,000,000")
    flow = Flow(model, x, backend, tolerance)
    orbit = follow(flow, flow.chart.enter(x), until)
    if samples is None:
        times = _refined(
            orbit.times, int(np.clip(DRAWN_POINTS // len(orbit.times), 1, MOST_PER_STEP))
        )
        times = orbit.times if flow.backend in ("lsoda", "stiff") else times
    else:
        times = np.linspace(0, until, samples)
    times = np.unique(np.append(times[times < orbit.times[-1]], orbit.times[-1]))
    u = flow.at(orbit, times)
    times, u = times[np.isfinite(u).all(axis=1)], u[np.isfinite(u).all(axis=1)]
    states = flow.chart.leave(u)
    states[0] = x
    if model.nonnegative:
        states = states.clip(0)
    with np.errstate(divide="ignore", invalid="ignore"):
        log10 = np.where(flow.chart.logs, u / np.log(10), np.log10(states))
    stopped = orbit.stopped and f"At t = {orbit.times[-1]:.6g} {orbit.stopped}."
    return Trajectory(model.variables, times, states, log10, stopped)


def by_chart(model: Model, starts: Array) -> Iterator[Any]:
    """The indices of the starts that share each chart."""
    codes = logarithmic(model, starts) @ (1 << np.arange(starts.shape[1]))
    return (np.flatnonzero(codes == code) for code in np.unique(codes))


def advance_all(flow: Flow, u: Array, span: float, threads: int, most: int) -> Array:
    """`flow.advance` on several threads. Rows that leave the domain become NaN."""
    free = _free(flow)
    stages = STAGES if any(free) else 1

    def work(rows: Array) -> Array:
        for _ in range(stages):
            alive = np.isfinite(rows).all(axis=1) if stages > 1 else slice(None)
            rows[alive] = flow.advance(rows[alive], span / stages, most)
            rows[(rows[:, free] < -NEGLIGIBLE).any(axis=1)] = np.nan
        return rows

    if (
        threads == 1 or len(u) < WORTH_THREADS or flow.backend != "heyoka"
    ):  # SciPy holds Python's lock
        return work(u.copy())
    with ThreadPoolExecutor(threads) as pool:
        return np.vstack(
            list(pool.map(work, np.array_split(u.copy(), BLOCKS_PER_THREAD * threads)))
        )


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

    The row of a start that blows up or leaves the domain before then is NaN.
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
        probe = flow.orbit(u[0], until)  # finds out whether the problem is stiff
        final = advance_all(flow, u, until, threads or cores(), SLOWER * len(probe.times) + CHUNK)
        for i in np.flatnonzero(np.isnan(final).any(axis=1)):
            orbit = follow(flow, u[i], until)
            final[i] = np.nan if orbit.stopped else orbit.nodes[-1]
        ends[rows] = flow.chart.leave(final)
    ends[~np.isfinite(ends).all(axis=1)] = np.nan
    return ends.clip(0) if model.nonnegative else ends
