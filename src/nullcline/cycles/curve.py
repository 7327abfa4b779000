"""Follow a bifurcation of cycles in two parameters, by keeping its test at zero.

A homoclinic or heteroclinic loop is followed as a cycle of so long a period that a longer one would
not move the parameters, as in Doedel, Keller and Kernévez (1991), "Numerical analysis and control
of bifurcation problems II". The period is adjusted along the curve to keep that so.
"""

import itertools
from dataclasses import dataclass, field, replace

import numpy as np

from nullcline.base.tolerances import TINY
from nullcline.cycles import connections, switching
from nullcline.cycles.branch import TESTS
from nullcline.cycles.shooting import DURATIONS, PARAMETERS, Loop, Test
from nullcline.cycles.types import Cycle
from nullcline.cycles.walk import CONTROL, SHRINK, Walk
from nullcline.model.field import Array
from nullcline.steady.continuation import Lost, Step

LOOPS = ("homoclinic", "heteroclinic")
CLOSED, AT_LOOP, RESONANCE = "close", "end in a loop through equilibria", "end in a resonance"

# Lengths in the plane of the parameters are shares of the box.
LONGEST_CHORD = 0.03
SAG = 2e-4  # between a chord and the curve, which is under a pixel in a figure
STILL = 1e-5  # a curve that moves less while its period grows has come to a loop
CLOSES = 10 * SAG  # it has come back if a chord passes this near its first point
SAME_PERIOD = 0.05
CLOSING_STEPS = 8  # a curve cannot turn all the way round in fewer

# A loop's error is how far the parameters would move if the period's logarithm grew by 1.
LEAST_ERROR, USUAL_ERROR, MOST_ERROR = 1e-11, 1e-8, 1e-6
ERROR_ORDER = 15  # the error falls about as this power of the period, at the usual error
MOST_LENGTHENING, LENGTHENINGS = 0.2, 6  # of the period's logarithm at once, and in one place
TOUCHES = 1e-6  # of its top speed: a cycle that slows to this is a loop, to that accuracy
SMALL = 0.2  # of its coordinates: the test of a smaller cycle can be lost in round-off


@dataclass
class CurveFollower(Walk):
    """`kind` is that of the bifurcation, and `invader` the species whose growth is the test."""

    kind: str = ""
    invader: int | None = None
    loops: list[Loop] = field(default_factory=list)  # those of the cycles after the first
    control = replace(CONTROL, first=0.02, shortest=1e-4, most_steps=400, location=1e-7)

    def test(self, guess: Array) -> Test:
        if self.kind in LOOPS:
            return lambda lap: float(np.log(lap.z[DURATIONS].sum() / guess[DURATIONS].sum()))
        if self.invader is not None:
            return lambda lap: float(switching.growths(self.shooting, lap)[:, self.invader].sum())
        crossing = TESTS.get(self.kind, TESTS["cycle-fold"])
        return lambda lap: crossing(lap.multipliers)

    def correct(self, z: Array, direction: Array) -> Loop:
        return self.shooting.solve(z, direction, self.test(z))

    def margin(self, point: Loop) -> float:
        """A torus curve ends where its multipliers turn real, in a strong resonance."""
        if self.kind != "torus":
            return super().margin(point)
        a, b = min(itertools.combinations(point.multipliers, 2), key=lambda z: abs(z[0] * z[1] - 1))
        return min(super().margin(point), -((a - b) ** 2).real)

    def _in_box(self, z: Array) -> Array:
        return z[PARAMETERS][0] / self.widths

    def _error(self, loop: Loop) -> float:
        assert loop.aside is not None
        aside, along = self._in_box(loop.aside), self._in_box(loop.tangent)
        return float(abs(np.linalg.det([aside, along])) / (np.linalg.norm(along) + TINY) + TINY)

    def onward(self, point: Loop) -> Loop:
        loop = super().onward(point)
        for _ in range(LENGTHENINGS if self.kind in LOOPS else 0):
            if LEAST_ERROR < (error := self._error(loop)) < 10 * USUAL_ERROR:
                break
            assert loop.aside is not None
            change = np.log(error / USUAL_ERROR) / ERROR_ORDER
            change = np.clip(change, -MOST_LENGTHENING, MOST_LENGTHENING)
            try:
                loop = super().onward(self.correct(loop.z + change * loop.aside, loop.tangent))
            except Lost:
                break
            if change < 0:
                break
        if self.kind in LOOPS and self._error(loop) > MOST_ERROR:
            raise Lost
        return loop

    def _chord(self, step: Step[Loop]) -> Array:
        return self._in_box(step.after.z - step.before.z)

    def _sag(self, before: Loop, after: Loop) -> float:
        """An eighth of the turn between the two tangents, times the chord."""
        chord, turn = self._in_box(after.z - before.z), self._in_box(after.tangent - before.tangent)
        length = np.linalg.norm((after.z - before.z) * self.weights(before.z))
        return float(
            abs(np.linalg.det([chord, turn * length])) / (np.linalg.norm(chord) + TINY) / 8
        )

    def zeros_within(self, before: Loop, after: Loop, length: float) -> list[tuple[str, Loop]]:
        if self._sag(before, after) > 3 * SAG:
            raise Lost
        return []

    def longest_after(self, step: Step[Loop]) -> float:
        by_chord = LONGEST_CHORD / (np.linalg.norm(self._chord(step)) + TINY)
        by_sag = (SAG / (self._sag(step.before, step.after) + TINY)) ** 0.5
        return min(super().longest_after(step), step.length * float(min(by_chord, by_sag)))

    def keep(self, loop: Loop) -> Cycle:
        self.loops.append(loop)
        return super().keep(loop)

    def record(self, step: Step[Loop]) -> str:
        if step.leaves:
            stops = super().record(step)
            inside = super().margin(step.after) > self.control.shortest
            return self.near(step.after, RESONANCE) if inside else stops
        return super().record(replace(step, after=self.latest))

    def ending(self, loop: Loop, stalled: bool) -> str:
        places = np.array(self.places) / self.widths
        periods = np.array([cycle.period for cycle in self.cycles])
        if len(places) > CLOSING_STEPS and passes(places[-2:], places[0], periods[-2:], periods[0]):
            self.places[-1], self.cycles[-1] = self.places[0], self.cycles[0]
            return CLOSED
        shorter = np.flatnonzero(periods * connections.GROWTH < periods[-1])
        if len(shorter) and np.ptp(places[shorter[-1] :], axis=0).max() < STILL:
            return self.near(loop, AT_LOOP)
        speeds = np.abs(self.shooting.flow.velocity(loop.nodes) / self.shooting.size(loop.z))
        if self.kind not in LOOPS and speeds.max(axis=1).min() < TOUCHES * speeds.max():
            return self.near(loop, AT_LOOP)
        return self.near(loop, SHRINK) if stalled and self.is_point(loop, SMALL) else ""


def passes(
    places: Array, place: Array, periods: Array | None = None, period: float | None = None
) -> bool:
    """Whether a curve goes through `place`, in shares of the box, with about that `period`."""
    offsets, chords = places[:-1] - place, np.diff(places, axis=0)
    shares = (-(offsets * chords).sum(axis=1) / ((chords**2).sum(axis=1) + TINY)).clip(0, 1)
    near = np.linalg.norm(offsets + shares[:, None] * chords, axis=1) < CLOSES
    if periods is not None and period is not None:
        near &= np.abs((periods[:-1] + shares * np.diff(periods)) / period - 1) < SAME_PERIOD
    return bool(near.any())
