"""Follow one branch of cycles, and locate its bifurcations."""

import contextlib
import itertools
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, field
from functools import partial

import numpy as np

from nullcline.base import progress
from nullcline.base.tolerances import NEGLIGIBLE, TINY
from nullcline.cycles import connections
from nullcline.cycles.shooting import MOST_NODES, PARAMETER, Loop, Shooting
from nullcline.cycles.types import Cycle
from nullcline.model.field import Array
from nullcline.steady.continuation import Continuation, Lost, Stalled, Step, StepControl
from nullcline.steady.types import SpecialPoint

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
NOISE = 1e-7  # a test that stays this small has changed sign by the multipliers' error alone
CRITICAL = 1e-2  # a located zero is a bifurcation only with a multiplier this near the unit circle
TURNS = 1e-6  # of the range: a tangent with less of the parameter in it has no direction

# A branch ends where its cycles lose their asymmetry, in a point or in a cycle of half the period.
ENDED = CONTROL.first / 2  # the asymmetry at which it has
POINT_LIKE = 10 * CONTROL.first  # a cycle that is smaller there has shrunk to a point
END_STEPS = 5  # a turn with less asymmetry than this many steps has passed through the end
OPENING, CLOSING = 2, 0.7  # the most of its asymmetry that a step may add, or use up

# The parameter stands still, as at a loop, within this share of the range. The second is for a
# branch that has stalled.
STILL, STILL_IF_STALLED = 1e-8, 1e-6
VANISHED = 1e-10  # a species whose peak is this far below its start has left the cycle
MOST_GROWTH, MOST_SLOWING = 1e6, 1e5  # of size and of period, beside the branch's first cycle
NEUTRAL_CYCLES = 8  # more than this many in a row, with a multiplier of 1, are a centre's


def _crossing(side: float, multipliers: Sequence[complex]) -> float:
    """The product of (mu - side)/(|mu| + 1), which changes sign as a multiplier passes `side`."""
    return float(np.prod([(z - side) / (abs(z) + 1) for z in multipliers]).real)


def _pair_crossing(multipliers: Sequence[complex]) -> float:
    return _crossing(1, [a * b for a, b in itertools.combinations(multipliers, 2)])


TESTS: dict[str, Callable[[Sequence[complex]], float]] = {
    "cycle-fold": partial(_crossing, 1),
    "period-doubling": partial(_crossing, -1),
    "torus": _pair_crossing,
}


@dataclass
class Follower(Continuation[Loop]):
    """`known` are the bifurcations of equilibria, at which a branch may end."""

    shooting: Shooting
    parameter: str
    bounds: tuple[float, float]
    known: Sequence[SpecialPoint]
    values: list[float]
    cycles: list[Cycle]
    points: list[tuple[SpecialPoint, Loop]] = field(default_factory=list)
    asymmetries: list[float] = field(default_factory=lambda: [0.0])
    latest: Loop = field(init=False)  # the last loop, remeshed
    control = CONTROL

    def correct(self, z: Array, direction: Array) -> Loop:
        return self.shooting.solve(z, direction)

    def weights(self, z: Array) -> Array:
        return self.shooting.weights(z)

    def margin(self, point: Loop) -> float:
        return min(point.value - self.bounds[0], self.bounds[1] - point.value)

    def zeros_within(self, before: Loop, after: Loop, length: float) -> list[tuple[str, Loop]]:
        zeros = sorted(self._bifurcations(before, after), key=lambda zero: zero[0])
        # Turning back with a multiplier that only touches 1 is passing through the branch's end.
        turns = before.heading * after.heading < -((TURNS * self.shooting.width) ** 2)
        folds = any(kind == "cycle-fold" for _, kind, _ in zeros)
        if turns and not folds and self._asymmetry(after) < END_STEPS * length:
            raise Lost
        return [(kind, loop) for _, kind, loop in zeros]

    def onward(self, point: Loop) -> Loop:
        self.latest = self.shooting.remeshed(point)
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
        return min(CONTROL.longest, safe)

    def follow(self, loop: Loop) -> str:
        """Go along `loop.tangent`, and say why the branch stops.

        `loop` may be the bifurcation at which the branch is born, and is then not solved.
        """
        with progress.bar(f"cycles in {self.parameter}") as bar:
            try:
                for step in self.steps(loop):
                    bar.update()
                    if stops := self._record(step):
                        return stops
                    self._widen()
            except Stalled as stall:
                words = "used up their steps at" if stall.spent else "could not be continued past"
                return self._ending(stall.point, STILL_IF_STALLED) or self._at(stall.point, words)
        raise AssertionError("a step that leaves the range stops the branch")

    def _record(self, step: Step[Loop]) -> str:
        """Keep a step's cycles and bifurcations. If the branch stops there, say why."""
        loop = step.after
        if not loop.iterations:
            return "lie outside the range"
        for kind, there in step.zeros:
            peak = dict(zip(self.cycles[0].variables, self._keep(there).peak.tolist()))
            parameters = {self.parameter: there.value}
            point = SpecialPoint(kind, parameters, peak, "shooting", period=there.period)
            self.points.append((point, there))
        if step.leaves:
            loop.z[PARAMETER] = min(self.bounds, key=lambda end: abs(end - loop.value))
        self._keep(loop)
        if step.leaves:
            return self._at(loop, "reach the end of the range,")
        self.asymmetries.append(self._asymmetry(loop))
        if self.asymmetries[-1] < min(self.asymmetries[-2], ENDED):
            if np.abs(np.ptp(loop.nodes, axis=0) / self.shooting.floor).max() > POINT_LIKE:
                return self._near(loop, "rejoin the cycles of half their period")
            return self._near(loop, "shrink into the Hopf point")
        return self._ending(self.latest, STILL)

    def _keep(self, loop: Loop) -> Cycle:
        self.values.append(loop.value)
        self.cycles.append(self.shooting.cycle(loop))
        return self.cycles[-1]

    def _asymmetry(self, loop: Loop) -> float:
        """max |u(t + T/2) - u(t)| / 2, beside the cycle's size: zero where a branch is born."""
        self.shooting.use(loop.z)
        orbit = loop.orbit
        later = self.shooting.flow.at(orbit, (orbit.times + loop.period / 2) % loop.period)
        return float(np.abs((later - orbit.nodes) / self.shooting.size(loop.z)).max() / 2)

    def _bifurcations(self, a: Loop, b: Loop) -> Iterator[tuple[float, str, Loop]]:
        for kind, test in TESTS.items():
            before, after = test(a.multipliers), test(b.multipliers)
            if before * after >= 0 or max(abs(before), abs(after)) < NOISE:
                continue
            share, loop = self.locate(a, b, lambda loop: test(loop.multipliers))  # noqa: B023
            critical = [z for z in loop.multipliers if abs(abs(z) - 1) < CRITICAL]
            if kind == "torus":  # two real multipliers with product 1 also make its test vanish
                critical = [z for z in critical if z.imag]
            if kind == "cycle-fold" and a.heading * b.heading > 0:
                kind = "cycle-branch"
            if critical:
                yield share, kind, loop

    def _widen(self) -> None:
        """Take longer steps in the logarithm of a species the further it has fallen."""
        logs = np.array(self.shooting.flow.chart.logs)
        fallen = np.log(self.cycles[0].high[logs] / self.cycles[-1].high[logs].clip(TINY))
        self.shooting.floor[logs] = np.maximum(1, fallen)

    def _at(self, loop: Loop, words: str) -> str:
        return f"{words} {self.parameter} = {loop.value:.5g}"

    def _near(self, loop: Loop, words: str) -> str:
        return f"{words} near {self.parameter} = {loop.value:.3g}"

    def _ending(self, loop: Loop, still: float) -> str:
        """Why the branch cannot go on from `loop`, or nothing if it can."""
        first, last, flow = self.cycles[0], self.cycles[-1], self.shooting.flow
        tolerance = still * self.shooting.width
        end = connections.connection(
            flow.model, self.parameter, self.values, self.cycles, self.known, tolerance
        )
        if end:
            self.points.append((end, loop))
            return f"end in a {end.kind} loop at {self.parameter} = {end.value:.6g}"
        for name, log, was, now in zip(last.variables, flow.chart.logs, first.high, last.high):
            if log and now < VANISHED * was:
                return self._at(loop, f"lose {name} and join a cycle on the boundary at")
        if flow.model.nonnegative and last.low.min() < 0:
            return self._near(loop, "leave the domain")
        was, now = (np.abs(cycle.states / flow.chart.sizes).max() for cycle in (first, last))
        if now > MOST_GROWTH * max(was, 1):
            return self._near(loop, "grow without bound")
        if len(loop.z) >= MOST_NODES or last.period > MOST_SLOWING * first.period:
            return self._near(loop, "grow too long to follow")
        neutral = (abs(_crossing(1, c.multipliers[:-1])) < NEGLIGIBLE for c in self.cycles)
        if len(self.cycles) > NEUTRAL_CYCLES and all(neutral):
            return self._at(loop, "are neutral, as around a centre, and all lie at")
        return ""


def unsolved(z: Array, tangent: Array, shooting: Shooting) -> Loop:
    """A bifurcation to leave along `tangent`."""
    return Loop(z, tangent / np.linalg.norm(tangent * shooting.weights(z)), np.empty(0), 0.0, (), 0)
