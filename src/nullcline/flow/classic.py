"""Integration by SciPy: DOP853, LSODA as a check on it, and Radau for stiff problems."""

import contextlib
import math
import warnings
from collections.abc import Callable
from dataclasses import dataclass
from functools import lru_cache, partial
from typing import Any

import numpy as np
import sympy
from scipy.integrate import LSODA, Radau, ode

from nullcline.flow.chart import Chart
from nullcline.model.field import Array

STACKED = range(12, 1025)  # this many starts are integrated as one system, to use NumPy
FINEST, FINEST_STIFF = 1e-12, 1e-9

Rates = Callable[[float, Array], Any]


@lru_cache(maxsize=64)
def _compiled(chart: Chart) -> tuple[Callable[..., Any], Callable[..., Array]]:
    field = chart.field
    exponentials = {x: sympy.exp(x) for x, log in zip(field.x, chart.logs) if log}
    rates = [f.xreplace(exponentials) for f in field.f]
    return field.compile(rates, "math"), field.function(rates)


def _scalar(chart: Chart, p: Array) -> Rates:
    function, values = _compiled(chart)[0], p.tolist()

    def rates(_: float, u: Array) -> Any:
        try:
            result = function(u.tolist(), values)
            if math.isfinite(sum(result)):
                return result
        except (ArithmeticError, ValueError, TypeError):
            pass
        return [math.nan] * len(u)  # the solver then shortens its step

    return rates


@dataclass(frozen=True)
class Method:
    """The two functions of a backend, for one of SciPy's methods."""

    name: str
    STIFF_BEYOND: int = 20_000

    def _run(
        self, rates: Rates, u: Array, until: float, tolerance: float, longest: float, most: int
    ) -> tuple[list[float], list[Array]]:
        times, states = [0.0], [u]

        def keep(t: float, state: Array) -> None:
            if t > times[-1]:
                times.append(t)
                states.append(state.copy())

        tolerance = max(tolerance, FINEST_STIFF) if self.name == "radau" else tolerance
        options = {"rtol": tolerance, "atol": tolerance}
        with warnings.catch_warnings(action="ignore"):  # an early stop shows in the times
            if self.name != "dop853":
                with contextlib.suppress(ValueError):  # Radau's answer to NaN
                    solver = (partial(LSODA, max_step=longest) if self.name == "lsoda" else Radau)(
                        rates, 0.0, u, until, **options
                    )
                    for _ in range(most):
                        if (
                            solver.status != "running"
                            or solver.step()
                            or not np.isfinite(solver.y).all()
                        ):
                            break
                        keep(solver.t, solver.y)
                return times, states
            solver = ode(rates).set_integrator(
                "dop853", nsteps=most, max_step=min(longest, until), **options
            )
            solver.set_solout(keep)
            solver.set_initial_value(u, 0.0).integrate(until)
            # DOP853 gives up if it suspects stiffness or meets NaN. Go on while that gains ground.
            reached = 1
            while not solver.successful() and reached < len(times) < most:
                reached = len(times)
                solver.set_initial_value(states[-1], times[-1]).integrate(until)
            if solver.successful():
                times[-1] = until
        return times, states

    def steps(
        self,
        chart: Chart,
        u: Array,
        until: float,
        p: Array,
        tolerance: float,
        longest: float,
        most: int,
    ) -> tuple[Array, Array]:
        times, states = self._run(
            _scalar(chart, p), u, until, max(tolerance, FINEST), longest, most
        )
        return np.array(times), np.array(states)

    def advance(
        self,
        chart: Chart,
        u: Array,
        durations: Array,
        p: Array,
        tolerance: float,
        longest: float,
        most: int,
    ) -> Array:
        count, span = len(u), durations.max()
        if count in STACKED and span > 0 and self.name == "dop853":
            function, pace = _compiled(chart)[1], durations / span

            def rates(_: float, stack: Array) -> Array:
                return (function(stack.reshape(-1, count), p) * pace).ravel()

            # The solver bounds the mean error, so the tolerance shrinks to bound each start's.
            each = max(max(tolerance, FINEST) / count**0.5, 1e-13)
            times, states = self._run(rates, u.T.ravel(), span, each, longest, min(most, 5_000))
            if times[-1] == span:
                return states[-1].reshape(-1, count).T
        if count > 1:
            parts = 2 if count >= 2 * STACKED.start and self.name == "dop853" else count
            pieces = zip(np.array_split(u, parts), np.array_split(durations, parts))
            return np.vstack([self.advance(chart, *s, p, tolerance, longest, most) for s in pieces])
        if span == 0:
            return u
        reached, path = self.steps(chart, u[0], span, p, tolerance, longest, most)
        return path[-1:] if reached[-1] == span else np.full_like(u, np.nan)


METHODS = {"scipy": Method("dop853"), "lsoda": Method("lsoda"), "stiff": Method("radau")}
