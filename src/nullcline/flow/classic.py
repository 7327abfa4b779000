"""Integration by SciPy: DOP853, LSODA as a check on it, and Radau for stiff problems."""

import contextlib
import math
import warnings
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import lru_cache, partial
from typing import Any, NamedTuple

import numpy as np
from scipy.integrate import LSODA, Radau, ode

from nullcline.base.tolerances import ROUND_OFF
from nullcline.flow.chart import Chart
from nullcline.model.field import Array

STACKED = range(12, 1025)  # this many starts are integrated as one system, to use NumPy
FINEST, FINEST_STIFF = 1e-12, 1e-9  # with finer tolerances the steps shrink and gain nothing
UNEVEN = 10  # times the median: a duration that does not belong in the others' stack
MOST_STACKED_STEPS = 5_000  # a stack that needs more has a hard start in it, and is split

Rates = Callable[[float, Array], Any]


@lru_cache(maxsize=64)
def _compiled(chart: Chart) -> tuple[Callable[..., Any], Callable[..., Array]]:
    field = chart.in_u
    return field.compile(field.f, "math"), field.rates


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


class _Path(NamedTuple):
    times: list[float]
    states: list[Array]

    def keep(self, t: float, state: Array) -> None:
        if t > self.times[-1]:
            self.times.append(t)
            self.states.append(state.copy())


def _stepwise(
    path: _Path, method: Any, rates: Rates, until: float, tolerance: float, most: int
) -> None:
    with contextlib.suppress(ValueError):  # Radau's answer to NaN
        solver = method(rates, 0.0, path.states[0], until, rtol=tolerance, atol=tolerance)
        for _ in range(most):
            if solver.status != "running" or solver.step() or not np.isfinite(solver.y).all():
                break
            path.keep(solver.t, solver.y)


@contextlib.contextmanager
def _interruptible() -> Iterator[None]:
    """SciPy turns a Ctrl-C in its callback into a ValueError. This turns it back."""
    try:
        yield
    except ValueError as error:
        cause: BaseException | None = error
        while isinstance(cause, Exception):
            cause = cause.__cause__ or cause.__context__
        if cause is None:
            raise
        raise cause from None


def _dop853(
    path: _Path, rates: Rates, until: float, tolerance: float, longest: float, most: int
) -> None:
    times, states = path
    solver = ode(rates).set_integrator(
        "dop853", nsteps=most, max_step=min(longest, until), rtol=tolerance, atol=tolerance
    )
    solver.set_solout(path.keep)
    solver.set_initial_value(states[0], 0.0).integrate(until)
    # DOP853 gives up if it suspects stiffness or meets NaN. Go on while that gains ground.
    reached = 1
    while not solver.successful() and reached < len(times) < most:
        reached = len(times)
        solver.set_initial_value(states[-1], times[-1]).integrate(until)
    if solver.successful():
        times[-1] = until


@dataclass(frozen=True)
class Method:
    """The two functions of a backend, for one of SciPy's methods."""

    name: str
    STIFF_BEYOND: int = 20_000  # steps; a stiff problem that needs more is cheaper with Radau

    def _run(
        self, rates: Rates, u: Array, until: float, tolerance: float, longest: float, most: int
    ) -> _Path:
        path = _Path([0.0], [u])
        with warnings.catch_warnings(action="ignore"):  # an early stop shows in the times
            if self.name == "dop853":
                with _interruptible():
                    _dop853(path, rates, until, tolerance, longest, most)
            elif self.name == "lsoda":
                _stepwise(path, partial(LSODA, max_step=longest), rates, until, tolerance, most)
            else:
                _stepwise(path, Radau, rates, until, max(tolerance, FINEST_STIFF), most)
        return path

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
        bulk: bool = False,
    ) -> Array:
        count, span = len(u), durations.max()
        long = durations > UNEVEN * np.median(durations)
        if count in STACKED and long.any() and durations.min() > 0:
            ends = np.empty_like(u)  # a stack would take every start at the longest one's steps
            for rows in (long, ~long):
                ends[rows] = self.advance(
                    chart, u[rows], durations[rows], p, tolerance, longest, most
                )
            return ends
        if count in STACKED and span > 0 and self.name == "dop853":
            function, pace = _compiled(chart)[1], durations / span

            def rates(_: float, stack: Array) -> Array:
                return (function(stack.reshape(-1, count), p) * pace).ravel()

            # The solver bounds the mean error, so the tolerance shrinks to bound each start's.
            each = max(max(tolerance, FINEST) / count**0.5, ROUND_OFF)
            times, states = self._run(
                rates, u.T.ravel(), span, each, longest, min(most, MOST_STACKED_STEPS)
            )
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
