"""`final_states` against a loop of `solve_ivp`, and against heyoka used by hand."""

from concurrent.futures import Executor, ProcessPoolExecutor
from functools import cache, partial
from multiprocessing import get_context
from typing import Any

import heyoka
import numpy as np
from scipy.integrate import solve_ivp

import nullcline as nc
from benchmarks.timing import PAPERS, first_call, forget_answers, paper, warm
from nullcline.model.evaluate import evaluate
from nullcline.model.field import Array

COUNT, UNTIL, TOLERANCE = 10_000, 200, 1e-9
SAMPLE = 100  # solve_ivp is timed on this many of the starts, and its time scaled up


def starts_for(model: nc.Model, count: int = COUNT) -> Array:
    reach = np.max([point.x for point in nc.equilibria(model)], axis=0)
    return reach * np.random.default_rng(0).uniform(0.05, 1, (count, len(reach)))


def scipy_loop(model: nc.Model, starts: Array) -> Any:
    rates, p = model.field.compile(model.field.f, "math"), model.values.tolist()
    options = {"method": "DOP853", "rtol": TOLERANCE, "atol": TOLERANCE / 1000}
    return lambda: np.array(
        [
            solve_ivp(lambda _, x: rates(x.tolist(), p), (0, UNTIL), s, **options).y[:, -1]
            for s in starts
        ]
    )


def heyoka_loop(model: nc.Model, starts: Array) -> Any:
    """What an expert would write: the equations as printed, with the numbers compiled in."""
    lanes, x = heyoka.recommended_simd_size(), [heyoka.expression(name) for name in model.variables]
    values = dict(zip(model.field.x, x)) | dict(
        zip(model.field.p, map(heyoka.expression, model.values.tolist()))
    )
    system = [
        (v, evaluate(f, values, lambda c: heyoka.expression(c.p / c.q)))
        for v, f in zip(x, model.field.f)
    ]
    solver = heyoka.taylor_adaptive_batch(system, np.ones((len(x), lanes)), tol=TOLERANCE)

    def work() -> Array:
        ends, state = np.empty_like(starts), solver.state
        for first in range(0, len(starts), lanes):
            state[:] = starts[first : first + lanes].T
            solver.set_time(0.0)
            solver.propagate_until(UNTIL)
            ends[first : first + lanes] = state.T
        return ends

    return work


@cache
def _half(key: str) -> tuple[nc.Model, Array]:
    return (model := paper(key)), starts_for(model, COUNT // 2)


def _alone(key: str) -> None:
    """Half the work, for a process that shares nothing with the other half's."""
    forget_answers()
    nc.final_states(*_half(key), UNTIL, tolerance=TOLERANCE, threads=1)


def _row(pool: Executor, key: str) -> list[object]:
    model = paper(key)
    starts = starts_for(model)

    def ours(threads: int, tolerance: float = TOLERANCE) -> Array:
        return nc.final_states(model, starts, UNTIL, tolerance=tolerance, threads=threads)

    by_hand, plain = heyoka_loop(model, starts), scipy_loop(model, starts[:SAMPLE])
    truth = nc.final_states(model, starts[:SAMPLE], UNTIL, tolerance=1e-16)

    def error(ends: Array) -> float:
        return float(np.abs((ends[:SAMPLE] - truth) / starts.max(axis=0)).max())

    # Logarithms cost time and buy accuracy, so we are also timed at the hand-written loop's.
    loosest = next(
        t
        for t in (1e-6, 1e-7, 1e-8, TOLERANCE)
        if t == TOLERANCE or error(ours(1, t)) <= error(by_hand())
    )
    one, two, apart, matched, hand = warm(
        lambda: ours(1),
        lambda: ours(2),
        lambda: list(pool.map(_alone, [key, key])),
        lambda: ours(1, loosest),
        by_hand,
        repeats=25,
    )
    loop = warm(plain, repeats=3)[0] * COUNT / SAMPLE
    errors = [error(ends) for ends in (ours(1), plain(), by_hand())]
    setup = (
        f"import nullcline as nc, numpy\nfrom benchmarks.timing import paper\nm = paper({key!r})"
    )
    cold = first_call(
        setup, f"nc.final_states(m, numpy.full(({COUNT}, len(m.variables)), 0.5), {UNTIL})"
    )
    return [
        key,
        cold,
        one,
        round(loop / one),
        one / two,
        one / apart,
        one / hand,
        matched / hand,
        " / ".join(f"{e:.0e}" for e in errors),
    ]


def run() -> nc.Table:
    columns = [
        "model",
        "cold, s",
        "warm, s",
        "times faster than solve_ivp",
        "gain on two cores",
        "gain of two processes",
        "time over heyoka by hand",
        "the same at its accuracy",
        "error: ours / solve_ivp / by hand",
    ]
    with ProcessPoolExecutor(2, get_context("spawn")) as pool:
        return nc.Table(columns, list(map(partial(_row, pool), PAPERS)), digits=3)
