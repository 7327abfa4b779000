"""What is common to following cycles in one parameter and in two: the steps, and the ends."""

import contextlib
from abc import abstractmethod
from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from nullcline.base import progress
from nullcline.base.table import show
from nullcline.base.tolerances import TINY
from nullcline.cycles.shooting import MOST_NODES, PARAMETERS, Loop, Shooting
from nullcline.cycles.types import Cycle
from nullcline.flow.integrate import CHUNK
from nullcline.model.field import Array
from nullcline.steady.continuation import Continuation, Lost, Stalled, Step, StepControl

CONTROL = StepControl(
    first=0.004,
    longest=0.12,
    shortest=1e-7,
    most_steps=600,
    least_cosine=0.95,
    most_drift=np.inf,  # nodes slide along the orbit, which changes z but not the cycle
    shrinking=3,
    growth=(1.7, 1.7, 1.7, 1.2, 0.7),
    location=1e-9,
)

# A branch ends where its cycles lose their asymmetry, in a point or in a cycle of half the period.
ENDED = CONTROL.first / 2  # the asymmetry at which it has
POINT_LIKE = 10 * CONTROL.first  # a cycle that is smaller there has shrunk to a point
OPENING, CLOSING = 2, 0.7  # the most of its asymmetry that a step may add, or use up

VANISHED = 1e-10  # a species whose peak is this far below its highest has left the cycle
MOST_GROWTH, MOST_SLOWING = 1e6, 1e5  # of size and of period, beside the branch's first cycle
STEP_TURNS = 5  # time scales of the fastest motion, in the longest step that is stable

SHRINK, LEAVE = "shrink into the Hopf point", "reach the end of the range,"


@dataclass
class Walk(Continuation[Loop]):
    """The `cycles` so far, and their `places` in the `box` of one or two parameters."""

    shooting: Shooting
    box: Mapping[str, tuple[float, float]]
    places: list[Array]
    cycles: list[Cycle]
    asymmetries: list[float] = field(default_factory=lambda: [0.0], init=False)
    latest: Loop = field(init=False)  # the last loop, in the form in which it is left
    control = CONTROL

    def __post_init__(self) -> None:
        self.highest = self.cycles[0].high
        self.limits = np.array(list(self.box.values())).T
        self.widths = self.limits[1] - self.limits[0]

    @abstractmethod
    def ending(self, loop: Loop, stalled: bool) -> str:
        """A reason of this kind of walk not to go on from `loop`, or nothing."""

    def weights(self, z: Array) -> Array:
        return self.shooting.weights(z)

    def place(self, loop: Loop) -> Array:
        return loop.values[: len(self.box)]

    def _margins(self, loop: Loop) -> Array:
        return (self.place(loop) - self.limits) * [[1], [-1]] / self.widths

    def margin(self, point: Loop) -> float:
        return float(self._margins(point).min())

    def onward(self, point: Loop) -> Loop:
        self.latest = self.shooting.remeshed(point, self.correct)
        return self.latest

    def retried(self, point: Loop) -> Loop:
        if point.iterations:
            with contextlib.suppress(Lost):  # the tangent may date from a distant guess
                return self.correct(point.z, point.tangent)
        return point

    def longest_after(self, step: Step[Loop]) -> float:
        """No step may use up all the asymmetry, which would pass through the branch's end."""
        was, now = self.asymmetries[-2:]
        safe = OPENING * now if now >= was else CLOSING * now * step.length / (was - now)
        return min(self.control.longest, safe)

    def follow(self, loop: Loop) -> str:
        """Go along `loop.tangent`, and say why the cycles stop.

        `loop` may be the bifurcation at which they are born, and is then not solved.
        """
        with progress.bar(f"cycles in {' and '.join(self.box)}") as bar:
            try:
                for step in self.steps(loop):
                    bar.update()
                    if stops := self.record(step):
                        return stops
                    self._widen()
            except Stalled as stall:
                words = "used up their steps at" if stall.spent else "could not be continued past"
                return self._ending(stall.point, True) or self.at(stall.point, words)
        raise AssertionError("a step that leaves the range stops the branch")

    def record(self, step: Step[Loop]) -> str:
        """Keep a step's cycle. If the cycles stop there, say why."""
        loop = step.after
        if not loop.iterations:
            return "lie outside the range"
        if step.leaves:
            end, k = np.unravel_index(np.abs(self._margins(loop)).argmin(), self.limits.shape)
            if abs(self._margins(loop)[end, k]) < self.control.shortest:
                loop.z[PARAMETERS][:, k] = self.limits[end, k]
            self.keep(loop)
            return self.at(loop, LEAVE)
        self.keep(loop)
        self.asymmetries.append(self.asymmetry(loop))
        if self.asymmetries[-1] < min(self.asymmetries[-2], ENDED):
            if not self.is_point(loop, POINT_LIKE):
                return self.near(loop, "rejoin the cycles of half their period")
            return self.near(loop, SHRINK)
        return self._ending(self.latest, False)

    def keep(self, loop: Loop) -> Cycle:
        self.places.append(self.place(loop).copy())
        self.cycles.append(self.shooting.cycle(loop))
        self.highest = np.maximum(self.highest, self.cycles[-1].high)
        return self.cycles[-1]

    def asymmetry(self, loop: Loop) -> float:
        """max |u(t + T/2) - u(t)| / 2, beside the cycle's size: zero where a branch is born."""
        self.shooting.use(loop.z)
        orbit = loop.orbit
        later = self.shooting.flow.at(orbit, (orbit.times + loop.period / 2) % loop.period)
        return float(np.abs((later - orbit.nodes) / self.shooting.size(loop.z)).max() / 2)

    def is_point(self, loop: Loop, share: float) -> bool:
        return bool((np.ptp(loop.nodes, axis=0) <= share * self.shooting.floor).all())

    def _widen(self) -> None:
        """Take longer steps in the logarithm of a species the further it has fallen."""
        logs = np.array(self.shooting.flow.chart.logs)
        fallen = np.log(self.highest[logs] / self.cycles[-1].high[logs].clip(TINY))
        self.shooting.floor[logs] = np.maximum(1, fallen)

    def at(self, loop: Loop, words: str, digits: int = 5) -> str:
        return f"{words} {show(dict(zip(self.box, loop.values.tolist())), digits)}"

    def near(self, loop: Loop, words: str) -> str:
        return self.at(loop, f"{words} near", 3)

    def vanished(self) -> Any:
        """Which species have left the last cycle."""
        return (self.cycles[-1].high < VANISHED * self.highest) & self.shooting.flow.chart.logs

    def _ending(self, loop: Loop, stalled: bool) -> str:
        """Why the cycles cannot go on from `loop`, or nothing if they can."""
        first, last, flow = self.cycles[0], self.cycles[-1], self.shooting.flow
        self.shooting.use(loop.z)
        if words := self.ending(loop, stalled):
            return words
        if self.vanished().any():
            name = last.variables[self.vanished().argmax()]
            return self.at(loop, f"lose {name} and join a cycle on the boundary at")
        if flow.model.nonnegative and last.low.min() < 0:
            return self.near(loop, "leave the domain")
        was, now = (np.abs(cycle.states / flow.chart.sizes).max() for cycle in (first, last))
        if now > MOST_GROWTH * max(was, 1):
            return self.near(loop, "grow without bound")
        rates = np.nan_to_num(np.abs(flow.slopes(loop.nodes).trace()))
        steps = loop.durations @ np.maximum(rates / STEP_TURNS, 1 / flow.longest)
        too_many = len(loop.z) >= MOST_NODES or steps > CHUNK and flow.backend != "stiff"
        if too_many or last.period > MOST_SLOWING * first.period:
            return self.near(loop, "grow too long to follow")
        return ""


def unsolved(z: Array, tangent: Array, shooting: Shooting) -> Loop:
    """A bifurcation to leave along `tangent`."""
    return Loop(z, tangent / np.linalg.norm(tangent * shooting.weights(z)), np.empty(0), 0.0, (), 0)
