"""Follow one branch of cycles in a parameter, and locate its bifurcations."""

import itertools
import math
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, field, replace
from functools import partial

import numpy as np

from nullcline.base.tolerances import NEGLIGIBLE
from nullcline.cycles import connections
from nullcline.cycles.criticality import criticality
from nullcline.cycles.shooting import Loop
from nullcline.cycles.switching import invader
from nullcline.cycles.walk import Walk
from nullcline.model.field import Array
from nullcline.steady.continuation import Lost, Step
from nullcline.steady.types import SpecialPoint

NOISE = 1e-7  # a test that stays this small has changed sign by the multipliers' error alone
CRITICAL = 1e-2  # a located zero is a bifurcation only with a multiplier this near the unit circle
STEEP = 1e12  # a multiplier that is larger at both ends of a step cannot be caught at 1 in between
TURNS = 1e-6  # of the range: a tangent with less of the parameter in it has no direction
ASIDE = 1e-4  # of a step: the mean of two loops so far to each side is right to its square
END_STEPS = 5  # a turn with less asymmetry than this many steps has passed through the end

# The parameter stands still, as at a loop, within this share of the range. The second is for a
# branch that has stalled.
STILL, STILL_IF_STALLED = 1e-8, 1e-6
NEUTRAL_CYCLES = 8  # more than this many in a row, with a multiplier of 1, are a centre's


def _crossing(side: float, multipliers: Sequence[complex]) -> float:
    """The product of (mu - side)/(|mu| + 1), which changes sign as a multiplier passes `side`."""
    return float(math.prod((z - side) / (abs(z) + 1) for z in multipliers).real)


def _pair_crossing(multipliers: Sequence[complex]) -> float:
    return _crossing(1, [a * b for a, b in itertools.combinations(multipliers, 2)])


TESTS: dict[str, Callable[[Sequence[complex]], float]] = {
    "cycle-fold": partial(_crossing, 1),
    "period-doubling": partial(_crossing, -1),
    "torus": _pair_crossing,
}


@dataclass
class Follower(Walk):
    """`known` are the bifurcations of equilibria, at which a branch may end.

    A branch that is one of two `mirrored` ones stops where it meets the other.
    """

    known: Sequence[SpecialPoint] = ()
    mirrored: bool = False
    points: list[tuple[SpecialPoint, Loop]] = field(default_factory=list)

    @property
    def parameter(self) -> str:
        return next(iter(self.box))

    @property
    def values(self) -> Array:
        return np.array(self.places)[:, 0]

    def correct(self, z: Array, direction: Array) -> Loop:
        return self.shooting.solve(z, direction)

    def between(self, a: Loop, b: Loop, share: float, bow: Array | float = 0.0) -> Loop:
        try:
            return super().between(a, b, share, bow)
        except Lost:  # Newton's matrix is singular where two branches cross, but not beside there
            one, other = (Walk.between(self, a, b, share + gap, bow) for gap in (-ASIDE, ASIDE))
            multipliers = tuple(np.mean([one.multipliers, other.multipliers], axis=0).tolist())
            return replace(one, z=(one.z + other.z) / 2, multipliers=multipliers)

    def _turns(self, before: Loop, after: Loop) -> bool:
        return bool(before.heading * after.heading < -((TURNS * self.widths[0]) ** 2))

    def zeros_within(self, before: Loop, after: Loop, length: float) -> list[tuple[str, Loop]]:
        zeros = sorted(self._bifurcations(before, after), key=lambda zero: zero[0])
        # Turning back with a multiplier that only touches 1 is passing through the branch's end.
        touches = self._turns(before, after) and all(kind != "cycle-fold" for _, kind, _ in zeros)
        if touches and (self.mirrored or self.asymmetry(after) < END_STEPS * length):
            raise Lost
        return [(kind, loop) for _, kind, loop in zeros]

    def record(self, step: Step[Loop]) -> str:
        for kind, there in step.zeros:
            peak = dict(zip(self.cycles[0].variables, self.keep(there).peak.tolist()))
            parameters, note = (
                {self.parameter: there.value},
                criticality(kind, self.shooting, there),
            )
            point = SpecialPoint(kind, parameters, peak, "shooting", period=there.period, note=note)
            self.points.append((point, there))
        return super().record(step)

    def _bifurcations(self, a: Loop, b: Loop) -> Iterator[tuple[float, str, Loop]]:
        sizes = np.minimum(np.abs(a.multipliers), np.abs(b.multipliers))
        rest = np.s_[int((sizes > STEEP).sum()) :]

        def gentle(test: Callable[[Sequence[complex]], float], loop: Loop) -> float:
            """A test levels off as the leading multiplier passes 1 in size, and this one later."""
            leading = abs(loop.multipliers[rest][0]) + 1
            return test(loop.multipliers[rest]) * leading / (leading + sizes[rest][0])

        for kind, test in TESTS.items():
            before, after = test(a.multipliers[rest]), test(b.multipliers[rest])
            if before * after >= 0 or max(abs(before), abs(after)) < NOISE:
                continue
            share, loop = self.locate(a, b, partial(gentle, test))
            critical = [z for z in loop.multipliers if abs(abs(z) - 1) < CRITICAL]
            if kind == "torus":  # two real multipliers with product 1 also make its test vanish
                critical = [z for z in critical if z.imag]
            straight = a.heading * b.heading > (TURNS * self.widths[0]) ** 2
            if kind == "cycle-fold" and (straight or invader(self.shooting, loop) is not None):
                # Two branches cross, and only the chord tells which of them this is.
                kind, loop = "cycle-branch", replace(loop, tangent=b.z - a.z)
            if critical:
                yield share, kind, loop

    def ending(self, loop: Loop, stalled: bool) -> str:
        model, still = self.shooting.flow.model, STILL_IF_STALLED if stalled else STILL
        end = connections.connection(
            model, self.parameter, self.values, self.cycles, self.known, self.widths[0], still
        )
        if end:
            self.points.append((end, loop))
            return f"end in a {end.kind} loop at {self.parameter} = {end.value:.6g}"
        last = abs(_crossing(1, self.cycles[-1].multipliers[:-1]))
        if self.mirrored and stalled and last < CRITICAL:
            return self.near(loop, "meet their mirror images in a branch point")
        neutral = (abs(_crossing(1, c.multipliers[:-1])) < NEGLIGIBLE for c in self.cycles)
        if len(self.cycles) > NEUTRAL_CYCLES and all(neutral):
            return self.at(loop, "are neutral, as around a centre, and all lie at")
        return ""
