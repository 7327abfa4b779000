"""Follow one branch of cycles by pseudo-arclength steps, and locate its bifurcations."""

import contextlib
import itertools
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, field
from functools import partial

import numpy as np
from scipy.optimize import brentq

from nullcline.base import progress
from nullcline.cycles import connections
from nullcline.cycles.shooting import MOST_NODES, Loop, Shooting
from nullcline.cycles.types import Cycle
from nullcline.model.field import Array
from nullcline.steady.continuation import Lost
from nullcline.steady.types import SpecialPoint

FIRST_STEP, LONGEST_STEP, SHORTEST_STEP = 0.004, 0.12, 1e-7
MOST_STEPS = 600
VANISHED = 1e-10  # a species whose peak is this far below its start has left the cycle


def _crossing(side: float, multipliers: Sequence[complex]) -> float:
    return float(np.prod([(z - side) / (abs(z) + 1) for z in multipliers]).real)


def _pair_crossing(multipliers: Sequence[complex]) -> float:
    return _crossing(1, [a * b for a, b in itertools.combinations(multipliers, 2)])


TESTS: dict[str, Callable[[Sequence[complex]], float]] = {
    "cycle-fold": partial(_crossing, 1),
    "period-doubling": partial(_crossing, -1),
    "torus": _pair_crossing,
}


@dataclass
class Follower:
    """`known` are the bifurcations of equilibria, at which a branch may end."""

    shooting: Shooting
    parameter: str
    bounds: tuple[float, float]
    known: Sequence[SpecialPoint]
    values: list[float] = field(default_factory=list)
    cycles: list[Cycle] = field(default_factory=list)
    points: list[tuple[SpecialPoint, Loop]] = field(default_factory=list)

    def keep(self, loop: Loop) -> None:
        self.values.append(loop.value)
        self.cycles.append(self.shooting.cycle(loop))

    def point(self, kind: str, loop: Loop) -> SpecialPoint:
        """The special point at `loop`. Its state is the cycle's peak in the first variable."""
        state = dict(zip(self.cycles[-1].variables, self.cycles[-1].peak.tolist()))
        return SpecialPoint(
            kind, {self.parameter: loop.value}, state, "shooting", period=loop.period
        )

    def asymmetry(self, loop: Loop) -> float:
        """How far a cycle is from itself half a period on: zero where it is born."""
        self.shooting.use(loop.z)
        orbit = loop.orbit
        later = self.shooting.flow.at(orbit, (orbit.times + loop.period / 2) % loop.period)
        return float(np.abs((later - orbit.nodes) / self.shooting.size(loop.z)).max() / 2)

    def locate(self, a: Loop, b: Loop, test: Callable[[Loop], float]) -> tuple[float, Loop]:
        loops, chord = {0.0: a, 1.0: b}, b.z - a.z

        def value(share: float) -> float:
            if share not in loops:
                loops[share] = self.shooting.solve(a.z + share * chord, chord)
            return test(loops[share])

        share = brentq(value, 0.0, 1.0, xtol=1e-9, disp=False)
        return share, loops[share]

    def _between(self, a: Loop, b: Loop) -> Iterator[tuple[float, str, Loop]]:
        for kind, test in TESTS.items():
            before, after = test(a.multipliers), test(b.multipliers)
            if before * after >= 0 or max(abs(before), abs(after)) < 1e-7:
                continue
            share, loop = self.locate(a, b, lambda loop: test(loop.multipliers))  # noqa: B023
            critical = [z for z in loop.multipliers if abs(abs(z) - 1) < 1e-2]
            if kind == "cycle-fold" and a.tangent[0, -1] * b.tangent[0, -1] > 0:
                kind = "cycle-branch"
            # Two real multipliers with product 1 also make the torus test vanish.
            if any(z.imag for z in critical) if kind == "torus" else critical:
                yield share, kind, loop

    def _step(
        self, loop: Loop, step: float, first: bool
    ) -> tuple[Loop, list[tuple[float, str, Loop]], bool]:
        new = self.shooting.solve(loop.z + step * loop.tangent, loop.tangent)
        weights = self.shooting.weights(loop.z)
        a, b = (
            tangent * weights / np.linalg.norm(tangent * weights)
            for tangent in (loop.tangent, new.tangent)
        )
        if (a * b).sum() < 0.95 and not first:
            raise Lost
        edge = float(np.clip(new.value, *self.bounds))
        leaves = edge != new.value
        if leaves and not first:
            new = self.locate(loop, new, lambda there: there.value - edge)[1]
            new.z[:, -1] = edge
        found = [] if first else sorted(self._between(loop, new), key=lambda item: item[0])
        # Turning back with a multiplier that only touches 1 is passing through the branch's end.
        turns = loop.tangent[0, -1] * new.tangent[0, -1] < -1e-12 * self.shooting.width**2
        folds = any(kind == "cycle-fold" for _, kind, _ in found)
        if turns and not (first or folds) and self.asymmetry(new) < 5 * step:
            raise Lost
        return new, found, leaves

    def follow(self, loop: Loop, newborn: bool) -> str:
        """Go along `loop.tangent` and say why the branch stops.

        A `newborn` loop is the bifurcation that the branch leaves, and need not be solved.
        """
        step, gap, first = FIRST_STEP, 0.0, newborn
        with progress.bar(f"cycles in {self.parameter}") as bar:
            for _ in range(MOST_STEPS):
                bar.update()
                try:
                    new, found, leaves = self._step(loop, step, first)
                    following = new if leaves else self.shooting.remeshed(new)
                except Lost:
                    step /= 3
                    with contextlib.suppress(Lost):  # the tangent may date from a distant guess
                        loop = loop if first else self.shooting.solve(loop.z, loop.tangent)
                    if step < SHORTEST_STEP:
                        return self._ending(loop, True) or self._at(
                            loop, "could not be continued past"
                        )
                    continue
                if leaves and first:
                    return "lie outside the range"
                for _, kind, there in found:
                    self.keep(there)
                    self.points.append((self.point(kind, there), there))
                self.keep(new)
                if leaves:
                    return self._at(new, "reach the end of the range,")
                previous, gap = gap, self.asymmetry(new)
                if gap < min(previous, FIRST_STEP / 2):
                    return self._closing(new)
                if ending := self._ending(following, False):
                    return ending
                # No step may use up all the asymmetry, which would pass through the branch's end.
                safe = 2 * gap if gap >= previous else 0.7 * gap * step / (previous - gap)
                step *= 1.7 if new.iterations <= 3 else 1.2 if new.iterations == 4 else 0.7
                loop, first, step = following, False, min(step, LONGEST_STEP, safe)
                self._widen()
        return self._ending(loop, True) or self._at(loop, "used up their steps at")

    def _widen(self) -> None:
        """Take longer steps in the logarithm of a species the further it has fallen."""
        logs = np.array(self.shooting.flow.chart.logs)
        fallen = np.log(self.cycles[0].high[logs] / self.cycles[-1].high[logs].clip(1e-300))
        self.shooting.floor[logs] = np.maximum(1, fallen)

    def _at(self, loop: Loop, words: str) -> str:
        return f"{words} {self.parameter} = {loop.value:.5g}"

    def _closing(self, loop: Loop) -> str:
        if np.abs(np.ptp(loop.z[:, :-2], axis=0) / self.shooting.floor).max() > 10 * FIRST_STEP:
            return (
                f"rejoin the cycles of half their period near {self.parameter} = {loop.value:.3g}"
            )
        return f"shrink into the Hopf point near {self.parameter} = {loop.value:.3g}"

    def _ending(self, loop: Loop, stuck: bool) -> str:
        if not self.cycles:
            return ""
        first, last, model = self.cycles[0], self.cycles[-1], self.shooting.flow.model
        tolerance = (1e-6 if stuck else 1e-8) * min(1.0, self.shooting.width)
        end = connections.connection(
            model, self.parameter, self.values, self.cycles, self.known, tolerance
        )
        if end:
            self.points.append((end, loop))
            return f"end in a {end.kind} loop at {self.parameter} = {end.value:.6g}"
        for name, log, was, now in zip(
            last.variables, self.shooting.flow.chart.logs, first.high, last.high
        ):
            if log and now < VANISHED * was:
                return self._at(loop, f"lose {name} and join a cycle on the boundary at")
        if model.nonnegative and last.low.min() < 0:
            return f"leave the domain near {self.parameter} = {loop.value:.3g}"
        if np.abs(last.states).max() > 1e6 * max(np.abs(first.states).max(), 1):
            return f"grow without bound near {self.parameter} = {loop.value:.3g}"
        if len(loop.z) >= MOST_NODES or last.period > 1e5 * first.period:
            return f"grow too long to follow near {self.parameter} = {loop.value:.3g}"
        if len(self.cycles) > 8 and all(
            abs(_crossing(1, c.multipliers[:-1])) < 1e-9 for c in self.cycles
        ):
            return self._at(loop, "are neutral, as around a centre, and all lie at")
        return ""


def unsolved(z: Array, tangent: Array, shooting: Shooting) -> Loop:
    """A bifurcation to leave along `tangent`."""
    return Loop(z, tangent / np.linalg.norm(tangent * shooting.weights(z)), np.empty(0), 0.0, (), 0)
