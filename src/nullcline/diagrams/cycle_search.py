"""Every branch of cycles that can be reached in a parameter's range."""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace

import numpy as np

from nullcline.base.errors import InputError
from nullcline.base.tolerances import NEGLIGIBLE, ROUND_OFF
from nullcline.cycles import recurrence
from nullcline.cycles.branch import Follower, unsolved
from nullcline.cycles.shooting import (
    FEWEST_NODES,
    LEAST_EXPONENT,
    MOST_EXPONENT,
    NODES,
    Loop,
    Shooting,
    unpacked,
)
from nullcline.cycles.types import Cycle, CycleBranch
from nullcline.fates.census import attractors
from nullcline.fates.types import Fate
from nullcline.flow.integrate import Flow
from nullcline.model.field import Array
from nullcline.model.model import Model
from nullcline.model.scales import scales
from nullcline.steady.continuation import Lost
from nullcline.steady.equilibria import equilibria
from nullcline.steady.normal_forms import Expansion
from nullcline.steady.types import SpecialPoint

# A branch stops a little short of the bifurcation in which it ends. It has reached a cycle if the
# parameter, the period and the peak agree to these shares.
SAME_VALUE, SAME_PERIOD, SAME_PEAK = 1e-3, 0.01, 0.02


@dataclass
class Search:
    """Branches from the Hopf points, from their period doublings, and from stable cycles that
    enter at the ends of the range. `doublings` bounds how often a period is doubled.
    """

    model: Model
    parameter: str
    bounds: tuple[float, float]
    known: Sequence[SpecialPoint]
    doublings: int
    backend: str | None
    branches: list[CycleBranch] = field(default_factory=list)
    points: list[SpecialPoint] = field(default_factory=list)

    def run(self) -> None:
        for point in self.known:
            if point.kind == "hopf" and point.frequency:
                period, x = 2 * np.pi / point.frequency, np.array(list(point.state.values()))
                smooth = np.isfinite(Expansion(self.model.at(**point.parameters), x).matrix).all()
                if smooth and not self._reached(point.value, period, x):
                    self._from_hopf(point, period)
        for value, inwards in zip(self.bounds, (1, -1)):
            try:
                there = self.model.at(**{self.parameter: value})
                if len(there.variables) < 3 and not any(
                    p.x.all() or not there.nonnegative for p in equilibria(there)
                ):
                    continue  # a planar cycle surrounds an equilibrium
                ends = attractors(there, backend=self.backend, quick=True)
            except InputError:  # the equations divide by zero at this end
                continue
            for cycle in (end.cycle for end in ends if end.cycle and _continuable(end)):
                if not self._reached(value, cycle.period, cycle.peak):
                    self._from_cycle(cycle, value, inwards)

    def _reached(self, value: float, period: float, peak: Array) -> bool:
        """Whether a branch already ends at this cycle."""
        sizes = scales(self.model.at(**{self.parameter: value}), peak).sizes
        reach = SAME_PEAK * sizes * (np.abs(peak / sizes).max() or 1)
        return any(
            abs(branch.values[-1] - value) < SAME_VALUE * (self.bounds[1] - self.bounds[0])
            and abs(branch.cycles[-1].period / period - 1) < SAME_PERIOD
            and (np.abs(branch.cycles[-1].peak - peak) < reach).all()
            for branch in self.branches
            if branch.cycles
        )

    def _shooting(self, value: float, x: Array) -> Shooting:
        flow = Flow(
            self.model.at(**{self.parameter: value}), x, self.backend, varied=self.parameter
        )
        sizes = np.abs(x) / flow.chart.sizes
        if not self.model.nonnegative:
            sizes[:] = sizes.max()
        floor = np.where(flow.chart.logs | (sizes < NEGLIGIBLE), 1.0, sizes)
        index = list(self.model.parameters).index(self.parameter)
        return Shooting(flow, floor, index, self.bounds[1] - self.bounds[0])

    def _from_hopf(self, point: SpecialPoint, period: float) -> None:
        """Leave the point x along the small cycles x + r Re(q exp(2 pi i t / period))."""
        m = FEWEST_NODES
        x = np.array(list(point.state.values()))
        shooting = self._shooting(point.value, x)
        chart = shooting.flow.chart
        q = Expansion(shooting.flow.model, x).eigenvectors(2j * np.pi / period)[0]
        q = q / np.where(chart.logs, x, chart.sizes)
        ring = np.outer(np.exp(2j * np.pi * np.arange(m) / m), q).real
        ring[:, (x == 0) & (np.abs(q) < ROUND_OFF * np.abs(q).max())] = 0
        z = np.tile([*chart.enter(x), period / m, point.value], (m, 1))
        n = len(x)
        values = np.linalg.eigvals(self.model.field.slopes(x, shooting.flow.p))
        others = values[
            np.argsort(np.abs(np.abs(values.imag) - 2 * np.pi / period) + np.abs(values.real))[2:]
        ]
        multipliers = sorted(
            [
                1 + 0j,
                *np.exp(
                    (others * period).real.clip(LEAST_EXPONENT, MOST_EXPONENT)
                    + 1j * others.imag * period
                ),
            ],
            key=abs,
        )
        born = Cycle(self.model.variables, period, (*multipliers[::-1], 1 + 0j), x[None], x, x, x)
        start = unsolved(z, np.column_stack([ring.reshape(m, n), np.zeros((m, 2))]), shooting)
        self._follow(shooting, start, born, f"the Hopf point at {self._at(point.value)}", 0)

    def _from_cycle(self, cycle: Cycle, value: float, inwards: int) -> None:
        shooting = self._shooting(value, cycle.foothold)
        flow = shooting.flow
        try:
            orbit = flow.orbit(flow.chart.enter(cycle.foothold), cycle.period)
            loop = shooting.remeshed(recurrence.loop_along(shooting, orbit, 0.0, cycle.period))
        except Lost:
            return
        loop.tangent[:] *= inwards * np.sign(loop.heading)
        self._follow(shooting, loop, cycle, f"the stable cycle at {self._at(value)}", 0)

    def _at(self, value: float) -> str:
        return f"{self.parameter} = {value:.5g}"

    def _follow(
        self, shooting: Shooting, start: Loop, first: Cycle, begins: str, depth: int
    ) -> None:
        follower = Follower(
            shooting, self.parameter, self.bounds, self.known, [start.value], [first]
        )
        stops = follower.follow(start)
        self.branches.append(
            CycleBranch(np.array(follower.values), tuple(follower.cycles), begins, stops)
        )
        self.points += [point for point, _ in follower.points]
        flips = [loop for point, loop in follower.points if point.kind == "period-doubling"]
        # Beyond the first doubling only the cascade is followed: chaos holds endlessly many more.
        if depth >= self.doublings:
            return
        for loop in flips[:1] if depth else flips:
            single = shooting.cycle(loop)
            if not self._reached(loop.value, 2 * loop.period, single.peak):
                squares = tuple(z * z for z in single.multipliers)
                twice = replace(single, period=2 * loop.period, multipliers=squares)
                where = f"the period doubling at {self._at(loop.value)}"
                self._follow(shooting, _doubled(shooting, loop), twice, where, depth + 1)


def _continuable(end: Fate) -> bool:
    """Whether its cycle is an isolated solution of the model's own equations."""
    return not (end.family or end.extinctions)


def _doubled(shooting: Shooting, loop: Loop) -> Loop:
    """Two laps of `loop`, to be left along the perturbation that changes sign after one."""
    z, m = np.tile(loop.z, (2, 1)), len(loop.z)
    shooting.use(z)
    weights = shooting.weights(z)
    matrix = shooting.system(z, shooting.flow.velocity(z[NODES]), weights)[1]
    half, units = len(matrix) // 2, 1 / weights[:m, :-1].ravel()
    odd = (matrix[:half, :half] - matrix[:half, half:-1]) * units
    null = np.linalg.svd(odd / np.abs(odd).max(axis=1, keepdims=True))[2][-1]
    null = np.where(np.abs(null) < ROUND_OFF, 0, null * units)
    return unsolved(z, unpacked(np.concatenate([null, -null, [0]]), 2 * m), shooting)
