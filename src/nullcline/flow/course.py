"""An orbit through the domain, in legs that end where a density reaches zero or leaves it."""

from typing import NamedTuple

import numpy as np

from nullcline.base.table import show
from nullcline.flow import asymptotes, boundary
from nullcline.flow.integrate import Flow, Orbit, outside
from nullcline.model.field import Array

FAR = 1e6  # a variable that has outgrown its start and its size by this factor may be escaping
FEW_STEPS, LOOKS_PER_STEP = 50_000, 4  # a shorter orbit is searched between its steps for dips
BISECTIONS = 60  # give a time all its bits
MOST_LEGS = 5_000


class Leg(NamedTuple):
    """A stretch in one chart. The orbit's own clock starts at `begin`."""

    flow: Flow
    orbit: Orbit
    begin: float


def refined(times: Array, parts: int) -> Array:
    inner = times[:-1, None] + np.diff(times)[:, None] * np.arange(parts) / parts
    return np.append(inner.ravel(), times[-1])


def _first_turn(flow: Flow, orbit: Orbit) -> tuple[Orbit, tuple[int, ...]] | None:
    """The orbit up to where one of the flow's margins falls through zero, and that variable.

    None is given for a density that cannot reach zero, and has got there by the integrator's error.
    """
    times, nodes = orbit.times, orbit.nodes
    if not flow.bounded or len(times) < 2:
        return None
    fine, dense = times, nodes
    if flow.backend == "heyoka" and len(times) < FEW_STEPS:  # a dip can fall within a long step
        fine = refined(times, LOOKS_PER_STEP)
        dense = flow.at(orbit, fine)
    margins = flow.margins(dense)
    beyond = outside(margins).any(axis=1)
    if not beyond.any():
        return None
    row = beyond.argmax()

    def crossing(i: int) -> float:
        low, high = fine[np.flatnonzero(margins[:row, i] >= 0).max(initial=0)], fine[row]
        for _ in range(BISECTIONS):
            middle = (low + high) / 2
            if flow.margins(flow.at(orbit, np.array([middle])))[0, i] > 0:
                low = middle
            else:
                high = middle
        return float(low)

    time, i = min((crossing(i), i) for i in boundary.indices(margins[row] < 0))
    end = flow.at(orbit, np.array([time]))
    times, nodes = np.append(times[times < time], time), np.vstack([nodes[times < time], end])
    if i in flow.held or any(asymptotes.can_vanish(flow, u, i) for u in (end[0], dense[row])):
        return Orbit(times, nodes), (i,)
    return Orbit(times, nodes, "rare"), ()


class Course:
    """The orbit from x, which has come to the point `u` of the chart of `flow` at `time`.

    `extinctions` has the time since which each variable has been held at zero, and `recoveries`
    counts those that were set free. `stopped` says why the orbit cannot go on, and `escape` names
    the variable if that is growth without bound.
    """

    def __init__(self, flow: Flow, x: Array) -> None:
        self.flow, self.u, self.time = flow, flow.chart.enter(x), 0.0
        self.far = flow.chart.levels(self.u).clip(0) + np.log(FAR)
        self.extinctions: dict[str, float] = {}
        self.recoveries, self.stopped, self.escape = 0, "", ""

    @property
    def state(self) -> dict[str, float]:
        model = self.flow.model
        x = self.flow.chart.leave(self.u).clip(0 if model.nonnegative else -np.inf)
        return dict(zip(model.variables, x.tolist()))

    def go(self, span: float) -> list[Leg]:
        """Go on for the time `span`, or until the orbit stops."""
        legs: list[Leg] = []
        left = reach = span
        while not legs or left > 0 and not self.stopped:
            flow, asked, recoveries = self.flow, min(left, reach), self.recoveries
            orbit = flow.orbit(self.u, asked, halts=self._halts)
            turning: tuple[int, ...] = ()
            if turn := _first_turn(flow, orbit):
                (orbit, turning), self.escape = turn, ""
            elif orbit.stopped == "failed" and not self.escape:
                turning = asymptotes.vanishing(flow, orbit)
            legs.append(Leg(flow, orbit, self.time))
            covered = float(orbit.times[-1])
            self.u, self.time, left = orbit.nodes[-1], self.time + covered, left - covered
            if turning:
                self._turn(turning)
            elif orbit.stopped:
                self.stopped = self._cause(orbit)
            if len(legs) >= MOST_LEGS:
                self.stopped = "densities have reached zero and recovered too often to follow"
            # What is integrated beyond a turn is wasted, and after a recovery more will come.
            reach = 2 * (
                max(covered, 1 / flow.chart.rate) if self.recoveries > recoveries else reach
            )
        return legs

    def escapes(self, orbit: Orbit) -> bool:
        """Whether the latest orbit shows growth without bound."""
        if (i := asymptotes.escaping(self.flow, orbit, self.far)) is not None:
            self.escape = self.flow.model.variables[i]
        return bool(self.escape)

    def _halts(self, orbit: Orbit) -> bool:
        """Whether there is no use in finding a way past the step that has failed."""
        return self.escapes(orbit) or bool(asymptotes.vanishing(self.flow, orbit))

    def _turn(self, turning: tuple[int, ...]) -> None:
        """Hold these variables at zero, or set them free if they are held."""
        flow, names = self.flow, self.flow.model.variables
        if not boundary.face(flow.whole, tuple(sorted({*flow.held} ^ {*turning}))):
            also = (asymptotes.dragged(flow, self.u, i) for i in turning if i not in flow.held)
            turning = tuple(sorted({*turning}.union(*also)))
        zero = np.isin(np.arange(len(names)), turning)
        held, u = set(flow.held) ^ set(turning), np.where(zero, 0.0, self.u)
        for i in turning:
            if i in flow.held:
                self.extinctions.pop(names[i], None)
                self.recoveries += 1
            elif self.time:
                self.extinctions[names[i]] = self.time
        if not boundary.face(flow.whole, tuple(sorted(held))):
            gone = show([names[i] for i in turning])
            self.stopped = f"the other equations are singular at the extinction of {gone}"
            return
        self.flow, self.u = flow.on(tuple(sorted(held)), zero), u

    def _cause(self, orbit: Orbit) -> str:
        if self.escape:
            return "the solution grows without bound"
        if orbit.stopped == "rare":
            return "a density that cannot reach zero has become too small to follow"
        if orbit.stopped == "budget":
            return "the integrator has used its budget of steps"
        if (self.flow.chart.levels(self.u) > self.far).any():
            return "the solution grows too large to follow, and may yet return"
        return f"the equations are singular near {show(self.state, 3)}"
