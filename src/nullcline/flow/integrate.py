"""One interface to the integrators.

A backend has two functions: `steps` gives the times and states of one orbit's steps, and `advance`
moves many states by their own durations. Everything else in this package is built on those two.
"""

import copy
import importlib
import os
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import lru_cache
from typing import Any

import numpy as np

from nullcline.base.errors import InputError
from nullcline.base.tolerances import NEGLIGIBLE, TINY
from nullcline.flow import boundary, chart
from nullcline.model import names
from nullcline.model.field import Array
from nullcline.model.model import Model
from nullcline.model.scales import RUNG, scales
from nullcline.steady.equilibria import boundary_states

BACKENDS = ("heyoka", "scipy", "lsoda", "stiff")
TOLERANCE = 1e-14  # SciPy's methods stop short of this
CHUNK = 20_000  # steps between looks at stiffness
GAIN = 100  # a step of Radau costs about this many of the others
MOST_STEPS = 2_000_000
MANY_SEGMENTS = 48  # to linearise at once: a long orbit, or a hard cycle
FINEST = 1e-16  # a tolerance below the floats' own spacing means nothing
MOST_GROWTH = 10  # of a rare invader's logarithm, in one step
RECENT = 1000  # steps by which stiffness is judged
SLUGGISH = 3  # times its own size: an orbit that travels less in those is held back by stiffness
STAY_STIFF = GAIN / 4  # Radau is kept down to this gain, so that the two do not alternate
FIRST_RESCUE = 100  # steps that SciPy takes where a method fails; twice as many each further time
LEAST_PEAK = 1e-2  # of its size: a density's error is judged beside this, or its peak so far
# Logarithms at which a ratio of densities has reached its limit: of a rare one, and of a rarer.
RARE, RARER = -100.0, -200.0
# Speeds, beside the model's rate: no time passes above the first, and floats can follow the second.
INSTANT, FOLLOWED = 1e30, 1e100
PEAK_STEPS, PEAK_STEP = 5_000, 100.0  # in logarithms; a longer step could pass both those speeds


def choose(backend: str | None = None) -> str:
    """`backend`, else $NULLCLINE_BACKEND, else heyoka if it is installed, else SciPy."""
    name = backend or os.environ.get("NULLCLINE_BACKEND") or ("heyoka" if _installed() else "scipy")
    if name not in BACKENDS:
        raise names.unknown(name, BACKENDS, "backend")
    if name == "heyoka" and not _installed():
        raise InputError('heyoka is not installed here; use the backend "scipy"')
    return name


def second_choice() -> str:
    """The backend that checks the usual one."""
    return "lsoda" if choose() == "scipy" else "scipy"


@lru_cache
def _installed() -> bool:
    try:
        importlib.import_module("heyoka")
    except ImportError:  # also a wheel that this system cannot load
        return False
    return True


def _module(name: str) -> Any:
    if name == "heyoka":
        from nullcline.flow import taylor

        return taylor
    from nullcline.flow import classic

    return classic.METHODS[name]


@lru_cache(maxsize=256)
def longest_step(model: Model, own: chart.Chart) -> float:
    """A bound on steps in logarithms.

    Beside a boundary equilibrium a rare invader's logarithm is a straight line, along which a
    Taylor step could leap past its return. So is the logarithm of a ratio beside a 0/0 state.
    """
    rates, n, states = [0.0], len(own.logs), boundary_states(model)
    for x in states:
        rates += list(np.diag(model.field.slopes(x, model.values))[x == 0])
    for x in [np.zeros(n), *states] if own.steep else ():
        zero = (x == 0) & own.logs
        u, corners = own.enter(np.where(zero, own.sizes, x)), np.where(np.diag(zero), RARER, RARE)
        near, nearer = (
            np.abs(own.in_u.rates((u + k * zero * corners).T, model.values)[list(own.logs)])
            for k in (1, 2)
        )
        rates += list(own.rate * near[nearer / 2 < near])  # those that have a limit
    fastest = float(max(filter(np.isfinite, rates)))
    return MOST_GROWTH / fastest if fastest > 0 else np.inf


@dataclass(frozen=True, eq=False)
class Orbit:
    """The integrator's steps, in the chart. `stopped` says why they end early, if they do."""

    times: Array
    nodes: Array
    stopped: str = ""


def outside(margins: Array) -> Array:
    """Which of an orbit's margins are below zero by more than the integrator's error."""
    return margins < -NEGLIGIBLE * np.maximum.accumulate(np.abs(margins)).clip(LEAST_PEAK)


class Flow:
    """A model's flow in the chart that suits a given state. It turns to Radau if that is stiff.

    `model` is the `whole` one, or its face if some variables are `held` at zero. The values of the
    parameters `varied` may be changed in `p`.
    """

    def __init__(
        self,
        model: Model,
        state: Array,
        backend: str | None = None,
        tolerance: float = TOLERANCE,
        varied: tuple[str, ...] = (),
    ) -> None:
        if not FINEST <= tolerance < 1:
            raise InputError("the tolerance must lie between 1e-16 and 1")
        self.whole, self.backend, self.tolerance = model, choose(backend), float(tolerance)
        self.p, self.pins = model.values, chart.pins(model, varied)
        self.explicit = self.backend  # what Radau may give way to again
        self.pace = 0.0  # the time that that method's recent steps covered
        held = () if varied else boundary.held_at(model, state)
        self._use(held, chart.logarithmic(model, state), *scales(model, state))

    def _use(self, held: boundary.Indices, logs: Any, sizes: Array, rate: float) -> None:
        model = boundary.face(self.whole, held)
        assert model is not None
        self.model, self.held, self.inflows = model, held, boundary.inflows(self.whole, held)
        self.chart = chart.chart(
            model.field, tuple(logs.tolist()), tuple(sizes.tolist()), rate, self.pins
        )
        # The densities that nothing keeps from falling below zero.
        self.free = ~logs & [model.nonnegative and g is None for g in model.field.per_capita]
        self.bounded = bool(self.free.any() or self.inflows)  # whether it has margins
        self.longest = longest_step(model, self.chart) if logs.any() else np.inf
        if self.inflows:  # which no step's error control sees
            self.longest = min(self.longest, 1 / rate)

    def on(self, held: boundary.Indices, zero: Any) -> "Flow":
        """The flow in the same units, where the variables marked `zero` are so and have u = 0."""
        other = copy.copy(self)
        other._use(held, ~zero & self.chart.logs, self.chart.sizes, self.chart.rate)
        return other

    def margins(self, u: Array) -> Array:
        """For rows of states, numbers that turn negative where this flow ceases to hold.

        They are the free densities, and for a held one the rate at which it is pushed down.
        """
        margins = np.where(self.free, u, 0.0)
        for i, inflow in self.inflows.items():
            unit = self.chart.sizes[i] * self.chart.rate
            margins[:, i] = -inflow(self.chart.leave(u).clip(0).T, self.p)[0] / unit
        return margins

    def velocity(self, u: Array) -> Array:
        """u', for one state or for rows of them."""
        if self.chart.steep:
            return self.chart.rate * self.chart.in_u.rates(u.T, self.p).T
        return self.chart.rate * self.chart.field.rates(self.chart.scaled(u).T, self.p).T

    def slopes(self, u: Array) -> Array:
        """du'/du, for one state. Rows of states add a last axis."""
        x = self.chart.scaled(u)
        stretch = self.chart.rate * np.where(self.chart.logs, x, 1)
        with np.errstate(all="ignore"):
            return self.chart.field.slopes(x.T, self.p) * stretch.T

    def fastest(self, u: Array) -> float:
        """The largest rate of the linearised flow at u."""
        matrix = self.slopes(u)
        return float(np.abs(np.linalg.eigvals(matrix)).max()) if np.isfinite(matrix).all() else 0.0

    def _steps(self, backend: str, u: Array, until: float, most: int) -> tuple[Array, Array]:
        """A backend's steps, as far as their states are finite."""
        rate = self.chart.rate
        times, nodes = _module(backend).steps(
            self.chart, u, until * rate, self.p, self.tolerance, self.longest * rate, most
        )
        finite = max(int(np.isfinite(self.chart.leave(nodes)).all(axis=1).cumprod().sum()), 1)
        return times[:finite] / rate, nodes[:finite]

    def _past_peak(self, u: Array) -> Array | None:
        """Where an orbit comes down, if it leaves the floats' range at u for a mere instant."""

        def speeds(nodes: Array) -> Array:
            return np.abs(self.velocity(nodes)).max(axis=-1) / self.chart.rate

        if not (any(self.chart.logs) and speeds(u) > FOLLOWED):
            return None
        length, own = PEAK_STEPS * PEAK_STEP, chart.by_length(self.chart)
        _, nodes = _module("scipy").steps(
            own, u, length, self.p, self.tolerance, PEAK_STEP, PEAK_STEPS
        )
        k = (speeds(nodes) < FOLLOWED).argmax()
        if k and speeds(nodes[k]) > INSTANT and (nodes[:k, self.free] >= 0).all():
            return nodes[k] if np.isfinite(self.chart.leave(nodes[k])).all() else None
        return None

    def orbit(
        self,
        u: Array,
        until: float,
        most: int = MOST_STEPS,
        halts: Callable[[Orbit], bool] = lambda _: False,
    ) -> Orbit:
        """The steps from u. Where one fails, SciPy takes a few, unless the orbit so far `halts`.

        Those start a new clock, so they pass a peak that is too brief for the old one's digits.
        """
        times, nodes, stopped = [np.zeros(1)], [u[None]], ""
        now, count, rescue, failed = 0.0, 0, FIRST_RESCUE, False
        while now < until and not stopped:
            backend, allowed = ("scipy", rescue) if failed else (self.backend, CHUNK)
            t, states = self._steps(backend, u, until - now, allowed)
            if failed and len(t) < allowed and (after := self._past_peak(states[-1])) is not None:
                t, states = np.append(t, t[-1]), np.vstack([states, after])
            done = t[-1] == until - now
            times.append(now + t[1:])
            nodes.append(states[1:])
            moved = (np.abs(states[-1] - u) > NEGLIGIBLE * np.abs(u).clip(1)).any()
            now, u, count = until if done else now + t[-1], states[-1], count + len(t)
            if done:
                times[-1][-1] = until
            elif self.bounded and outside(self.margins(np.concatenate(nodes))).any():
                stopped = "outside"
            elif count > most:
                stopped = "budget"
            elif failed:
                stopped = "" if moved or t[-1] > NEGLIGIBLE * until else "failed"
                failed, rescue = False, min(2 * rescue, CHUNK)
            elif len(t) < CHUNK // 4:
                failed = True
                if halts(Orbit(np.concatenate(times), np.concatenate(nodes))):
                    stopped = "failed"
            elif until - now > t[-1] * _module(backend).STIFF_BEYOND / len(t):
                self.heed_stiffness(t, states)
        return Orbit(np.concatenate(times), np.concatenate(nodes), stopped)

    def heed_stiffness(self, times: Array, nodes: Array) -> None:
        """After enough steps, turn to Radau if its steps are far longer, or back if not."""
        if len(times) <= RECENT or self.explicit in ("lsoda", "stiff"):
            return
        span, late = times[-1] - times[-RECENT], nodes[-RECENT:]
        if self.backend == "stiff":
            self.backend = self.explicit if span < STAY_STIFF * self.pace else "stiff"
            return
        size = np.where(self.chart.logs, 1, np.abs(late).max(axis=0).clip(TINY))
        sluggish = np.abs(np.diff(late / size, axis=0)).sum(axis=0).max() < SLUGGISH
        if sluggish and span * self.fastest(late[-1]) > RECENT:
            trial = self._steps("stiff", late[-1], GAIN * span, RECENT)
            if trial[0][-1] == GAIN * span:
                self.backend, self.pace = "stiff", span

    def advance(
        self,
        u: Array,
        durations: Any,
        most: int = 10 * CHUNK,
        system: Any = None,
        backend: str = "",
        bulk: bool = False,
    ) -> Array:
        """Each row of u after its duration. A row that cannot be continued becomes NaN.

        `bulk` says that there will be enough such work to repay a slow compilation.
        """
        if not len(u):
            return u
        rate = self.chart.rate
        spans = rate * np.full(len(u), durations, dtype=float)
        return _module(backend or self.backend).advance(
            system or self.chart, u, spans, self.p, self.tolerance, rate * self.longest, most, bulk
        )

    def at(self, orbit: Orbit, times: Array) -> Array:
        """An orbit between its steps."""
        before = np.searchsorted(orbit.times, times, side="right") - 1
        nodes, spans = orbit.nodes[before], np.maximum(times - orbit.times[before], 0)
        u = self.advance(nodes, spans)
        if self.backend == "heyoka" and (lost := np.isnan(u).any(axis=1)).any():
            u[lost] = self.advance(nodes[lost], spans[lost], FIRST_RESCUE, backend="scipy")
        return u

    def linearise(
        self, u: Array, durations: Array, parameters: Sequence[tuple[int, float]] = ()
    ) -> tuple[Array, ...]:
        """For each row: its end, [d end/d start | d end/d parameters], and log det of the former.

        `parameters` has the index and the scale of each.
        """
        count, n = u.shape
        units = [(i, RUNG ** int(np.log(width) / np.log(RUNG))) for i, width in parameters]
        ordered = tuple(sorted(units))  # so that either order has the same compiled code
        rows = np.zeros((count, n + n * (n + len(units)) + 1))
        rows[:, :n], rows[:, n:-1] = u, np.eye(n, n + len(units)).ravel()
        system = chart.variational(self.chart, ordered)
        ends = self.advance(rows, durations, CHUNK, system, bulk=count > MANY_SEGMENTS)
        matrices = ends[:, n:-1].reshape(count, n, -1)
        columns = [n + ordered.index(each) for each in units]
        matrices[:, :, n:] = matrices[:, :, columns] / [unit for _, unit in units]
        return ends[:, :n], matrices, ends[:, -1]
