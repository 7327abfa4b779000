"""Integration by heyoka's Taylor method, compiled once for all parameter values."""

import os
import threading
from collections.abc import Iterator
from contextlib import contextmanager
from functools import lru_cache
from typing import Any

import heyoka
import numpy as np
import sympy

from nullcline.flow.chart import Chart
from nullcline.model.evaluate import evaluate
from nullcline.model.field import Array

LANES = max(4, heyoka.recommended_simd_size())
STIFF_BEYOND = 300_000  # steps; a stiff problem that needs more is cheaper with Radau
# Beyond these counts of rates, or of their terms, unrolled code takes too long to compile.
MANY_RATES, MOST_RATES, LONG_RATES = 12, 20, 2000
LARGE_BATCH = 512  # starts; twice the lanes then halve the calls, and the waits for Python's lock
_DONE = heyoka.taylor_outcome.time_limit

heyoka.set_logger_level_error()
if os.environ.get("NULLCLINE_THREADS", "").isdecimal():  # heyoka compiles on threads of its own
    heyoka.set_nthreads(max(1, int(os.environ["NULLCLINE_THREADS"])))

_COMPILING = threading.Lock()


def _integrator(system: Any, tolerance: float, lanes: int, long: bool, tuned: bool) -> Any:
    """Code that is not `tuned` has two thirds of the speed, and compiles ten times as fast.

    That is quicker than opening heyoka's cache on disk, which is left to the tuned code. A large
    system is compiled as loops, which are always tuned.
    """
    compact = long or len(system) > (MOST_RATES if tuned else MANY_RATES)
    tuned |= compact
    make = heyoka.taylor_adaptive_batch if lanes else heyoka.taylor_adaptive
    zeros, llvm = np.zeros((len(system), lanes) if lanes else len(system)), heyoka.llvm_state
    with _COMPILING:
        cached = llvm.get_diskcache_enabled()
        llvm.set_diskcache_enabled(cached and tuned)
        try:
            return make(system, zeros, tol=tolerance, compact_mode=compact, opt_level=3 * tuned)
        finally:
            llvm.set_diskcache_enabled(cached)


def _call(name: str, *arguments: Any) -> Any:
    if name == "pi":
        return heyoka.expression(np.pi)
    if name == "larger":
        return heyoka.select(heyoka.gt(*arguments), *arguments)
    return arguments[0] ** arguments[1] if name == "pow" else getattr(heyoka, name)(*arguments)


class _Compiled:
    """A chart's equations for heyoka, and the integrators made from them.

    Parts that hold only parameters become parameters themselves: heyoka would otherwise carry a
    whole Taylor series for each.
    """

    def __init__(self, chart: Chart) -> None:
        # Unless a ratio forbids it, one exponential serves all the powers of a density.
        field = chart.in_u if chart.steep else chart.field
        logs = [log and not chart.steep for log in chart.logs]
        self.state, self.hoisted = set(field.x), dict[sympy.Expr, sympy.Symbol]()
        rates = [self.hoist(f) for f in field.f]
        self.constants = field.function(list(self.hoisted))
        u = [heyoka.expression(f"u{i}") for i in range(len(rates))]
        values = {x: heyoka.exp(v) if log else v for x, v, log in zip(field.x, u, logs)}
        values |= {s: heyoka.par[i] for i, s in enumerate(self.hoisted.values())}
        self.system = [
            (v, evaluate(f, values, lambda c: heyoka.expression(c.p / c.q), _call))
            for v, f in zip(u, rates)
        ]
        self.long = sum(1 for f in rates for _ in sympy.preorder_traversal(f)) > LONG_RATES
        self.idle: dict[tuple[float, int, bool], list[Any]] = {}
        self.latest = (b"", np.empty(0))

    def hoist(self, node: sympy.Expr) -> sympy.Expr:
        if not node.free_symbols or node in self.state:
            return node
        if not node.free_symbols & self.state:
            return self.hoisted.setdefault(node, sympy.Symbol(f"_c{len(self.hoisted)}"))
        if node.is_Add or node.is_Mul:
            fixed = node.func(*(a for a in node.args if not a.free_symbols & self.state))
            parts = [self.hoist(a) for a in node.args if a.free_symbols & self.state]
            parts += [] if fixed == node.identity else [self.hoist(fixed)]
            return node.func(*parts, evaluate=False)
        return node.func(*map(self.hoist, node.args), evaluate=False)

    def parameters(self, p: Array) -> Array:
        key, values = self.latest
        if key != p.tobytes() or not len(values):
            values = self.constants(np.zeros(len(self.state)), p)
            self.latest = p.tobytes(), values
        return values

    @contextmanager
    def integrator(self, tolerance: float, lanes: int, tuned: bool = False) -> Iterator[Any]:
        """An integrator that no other thread is using. heyoka caches the machine code."""
        pool = self.idle.setdefault((tolerance, lanes, tuned), [])
        try:
            taken = pool.pop()
        except IndexError:
            taken = _integrator(self.system, tolerance, lanes, self.long, tuned)
        try:
            yield taken
        finally:
            pool.append(taken)


_compiled = lru_cache(maxsize=64)(_Compiled)


def steps(
    chart: Chart, u: Array, until: float, p: Array, tolerance: float, longest: float, most: int
) -> tuple[Array, Array]:
    compiled = _compiled(chart)
    with compiled.integrator(tolerance, 0) as solver:
        solver.state[:], solver.pars[:], solver.time = u, compiled.parameters(p), 0.0
        # heyoka's own continuous output costs as much to set up as thousands of steps.
        state, step, times, states = solver.state, solver.step, [0.0], [u.tobytes()]
        now = 0.0
        for _ in range(most):  # a step that fails leaves a state that is not finite
            left = until - now
            taken = step(left if left < longest else longest)[1]
            if not taken > 0:
                break
            now = solver.time
            states.append(state.tobytes())
            if taken == left or now >= until:
                times.append(until)
                break
            times.append(now)
    return np.array(times), np.frombuffer(b"".join(states)).reshape(len(times), -1)


def advance(
    chart: Chart,
    u: Array,
    durations: Array,
    p: Array,
    tolerance: float,
    longest: float,
    most: int,
    bulk: bool = False,
) -> Array:
    compiled, count = _compiled(chart), len(u)
    lanes = 2 * LANES if bulk and count >= LARGE_BATCH else LANES
    uniform = bool((durations == durations[0]).all())
    order = np.arange(count) if uniform else durations.argsort()  # lanes wait for their slowest
    rows = order.take(np.arange(-(-count // lanes) * lanes), mode="clip").reshape(-1, lanes)
    groups, spans = np.ascontiguousarray(u[rows].transpose(0, 2, 1)), durations[rows]
    limits = [longest] * lanes if np.isfinite(longest) else []
    with compiled.integrator(tolerance, lanes, bulk) as solver:
        solver.pars[:] = compiled.parameters(p)[:, None]
        state, time = solver.state, solver.time

        def run(group: Array, span: Array) -> bool:
            state[:] = group
            solver.set_time(0.0)
            solver.propagate_until(float(span[0]) if uniform else span.tolist(), most, limits)
            # The clocks are quicker to read than the outcomes, but can be off in the last bit.
            on_time = time.tobytes() == span.tobytes()
            return on_time or all(result[0] == _DONE for result in solver.propagate_res)

        for group, span in zip(groups, spans):
            if run(group, span):
                group[:] = state
                continue
            # One failure stops every lane. Rerun each alone, so that no result depends on others.
            for lane in range(lanes):
                alone = run(group[:, lane, None], span[[lane] * lanes])
                group[:, lane] = state[:, 0] if alone else np.nan
    ends = np.empty_like(u)
    ends[rows] = groups.transpose(0, 2, 1)
    return ends
