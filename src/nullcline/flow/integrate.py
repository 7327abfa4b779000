"""One interface to the integrators.

A backend has two functions: `steps` gives the times and states of one orbit's steps, and `advance`
moves many states by their own durations. Everything else in this package is built on those two.
"""

import importlib
import os
from dataclasses import dataclass
from functools import lru_cache
from typing import Any

import numpy as np

from nullcline.base.errors import InputError
from nullcline.base.tolerances import TINY
from nullcline.flow import chart
from nullcline.model import names
from nullcline.model.field import Array
from nullcline.model.model import Model
from nullcline.steady.equilibria import boundary_states

BACKENDS = ("heyoka", "scipy", "lsoda", "stiff")
TOLERANCE = 1e-14  # SciPy's methods stop short of this
CHUNK = 20_000  # steps between looks at stiffness
GAIN = 100  # a step of Radau costs about this many of the others
MOST_STEPS = 2_000_000
FINEST = 1e-16  # a tolerance below the floats' own spacing means nothing
MOST_GROWTH = 10  # of a rare invader's logarithm, in one step
RECENT = 1000  # steps by which stiffness is judged
SLUGGISH = 3  # times its own size: an orbit that travels less in those is held back by stiffness
STAY_STIFF = GAIN / 4  # Radau is kept down to this gain, so that the two do not alternate


def choose(backend: str | None = None) -> str:
    """`backend`, else $NULLCLINE_BACKEND, else heyoka if it is installed, else SciPy."""
    name = backend or os.environ.get("NULLCLINE_BACKEND") or ("heyoka" if _installed() else "scipy")
    if name not in BACKENDS:
        raise names.unknown(name, BACKENDS, "backend")
    if name == "heyoka" and not _installed():
        raise InputError('heyoka is not installed here; use the backend "scipy"')
    return name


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
def longest_step(model: Model) -> float:
    """A bound on steps in logarithms.

    Beside a boundary equilibrium a rare invader's logarithm is a straight line, along which a
    Taylor step could leap past its return.
    """
    rates = [0.0]
    for x in boundary_states(model):
        rates += list(np.diag(model.field.slopes(x, model.values))[x == 0])
    return MOST_GROWTH / fastest if (fastest := float(np.nanmax(rates))) > 0 else np.inf


@dataclass(frozen=True, eq=False)
class Orbit:
    """The integrator's steps, in the chart. `stopped` says why they end early, if they do."""

    times: Array
    nodes: Array
    stopped: str = ""


class Flow:
    """A model's flow in the chart that suits a given state. It turns to Radau if that is stiff."""

    def __init__(
        self, model: Model, state: Array, backend: str | None = None, tolerance: float = TOLERANCE
    ) -> None:
        if not FINEST <= tolerance < 1:
            raise InputError("the tolerance must lie between 1e-16 and 1")
        self.model, self.backend, self.tolerance = model, choose(backend), float(tolerance)
        self.chart = chart.chart(model.field, tuple(chart.logarithmic(model, state).tolist()))
        self.p = model.values
        if not np.isfinite(self.chart.field.rates(state, self.p)).all():
            self.chart = chart.chart(chart.without_zeros(model), self.chart.logs)
        self.explicit = self.backend  # what Radau may give way to again
        self.pace = 0.0  # the time that that method's recent steps covered
        self.longest = longest_step(model) if any(self.chart.logs) else np.inf

    def velocity(self, u: Array) -> Array:
        """u', for one state or for rows of them."""
        return self.chart.field.rates(self.chart.leave(u).T, self.p).T

    def fastest(self, u: Array) -> float:
        """The largest rate of the linearised flow at u."""
        x = self.chart.leave(u)
        with np.errstate(all="ignore"):
            matrix = self.chart.field.slopes(x, self.p) * np.where(self.chart.logs, x, 1)
        return float(np.abs(np.linalg.eigvals(matrix)).max()) if np.isfinite(matrix).all() else 0.0

    def orbit(self, u: Array, until: float, most: int = MOST_STEPS) -> Orbit:
        times, nodes, stopped = [np.zeros(1)], [u[None]], ""
        now, count = 0.0, 0
        while now < until and not stopped:
            module = _module(self.backend)
            t, states = module.steps(
                self.chart, u, until - now, self.p, self.tolerance, self.longest, CHUNK
            )
            finite = int(np.isfinite(self.chart.leave(states)).all(axis=1).cumprod().sum())
            t, states = t[:finite], states[:finite]
            done = t[-1] == until - now
            times.append(now + t[1:])
            nodes.append(states[1:])
            now, u, count = until if done else now + t[-1], states[-1], count + len(t)
            if done:
                times[-1][-1] = until
            elif len(t) < CHUNK // 4:
                stopped = "failed"
            elif count > most:
                stopped = "budget"
            elif until - now > t[-1] * module.STIFF_BEYOND / len(t):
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
        sluggish = (np.abs(np.diff(late, axis=0)).sum(axis=0) / size).max() < SLUGGISH
        if sluggish and span * self.fastest(late[-1]) > RECENT:
            trial = _module("stiff").steps(
                self.chart, late[-1], GAIN * span, self.p, self.tolerance, np.inf, RECENT
            )
            if trial[0][-1] == GAIN * span:
                self.backend, self.pace = "stiff", span

    def advance(
        self, u: Array, durations: Any, most: int = 10 * CHUNK, system: Any = None
    ) -> Array:
        """Each row of u after its duration. A row that cannot be continued becomes NaN."""
        if not len(u):
            return u
        spans = np.full(len(u), durations, dtype=float)
        return _module(self.backend).advance(
            system or self.chart, u, spans, self.p, self.tolerance, self.longest, most
        )

    def at(self, orbit: Orbit, times: Array) -> Array:
        """An orbit between its steps."""
        before = np.searchsorted(orbit.times, times, side="right") - 1
        return self.advance(orbit.nodes[before], np.maximum(times - orbit.times[before], 0))

    def linearise(
        self, u: Array, durations: Array, parameter: int | None = None
    ) -> tuple[Array, ...]:
        """For each row: its end, [d end/d start | d end/d parameter], and log det of the former."""
        count, n = u.shape
        identity = np.eye(n, n + (parameter is not None))
        rows = np.hstack([u, np.tile(identity.ravel(), (count, 1)), np.zeros((count, 1))])
        ends = self.advance(rows, durations, CHUNK, chart.variational(self.chart, parameter))
        return ends[:, :n], ends[:, n:-1].reshape(count, n, -1), ends[:, -1]
