"""Every branch of cycles that can be reached in a parameter's range."""

import contextlib
from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from typing import NamedTuple

import numpy as np

from nullcline.base.errors import InputError
from nullcline.base.tolerances import MULTIPLE_ERROR
from nullcline.cycles import recurrence, switching
from nullcline.cycles.branch import Follower
from nullcline.cycles.criticality import criticality
from nullcline.cycles.shooting import DURATIONS, Loop, Shooting
from nullcline.cycles.types import Cycle, CycleBranch
from nullcline.fates.census import attractors
from nullcline.fates.types import Fate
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
MOST_FLIPS = 4  # on one branch, from which doubled cycles are followed
MOST_SWITCHES = 12  # at branch points, in one search


class Met(NamedTuple):
    """A bifurcation of cycles, with the loop from which more can be followed."""

    point: SpecialPoint
    shooting: Shooting
    loop: Loop
    depth: int  # the period doublings that led to it
    rank: int = 0  # the bifurcations before it on its branch


@dataclass
class Search:
    """Branches from the Hopf points, from stable cycles that enter at the ends of the range, and
    from the period doublings and branch points of those. `doublings` bounds how often a period is
    doubled. The loops that are `met` are ready to move in the parameter of `also` too.
    """

    model: Model
    parameter: str
    bounds: tuple[float, float]
    known: Sequence[SpecialPoint]
    doublings: int
    backend: str | None
    also: switching.Box = field(default_factory=dict)
    branches: list[CycleBranch] = field(default_factory=list)
    met: list[Met] = field(default_factory=list)
    deserted: list[Met] = field(default_factory=list)  # the boundary's cycles where branches end

    @property
    def points(self) -> list[SpecialPoint]:
        return [each.point for each in self.met]

    @property
    def box(self) -> switching.Box:
        return {self.parameter: self.bounds, **self.also}

    def run(self) -> None:
        for point in self.known:
            self.from_hopf(point)
        for value, inwards in zip(self.bounds, (1, -1)):
            for cycle in self._attracting(value):
                if not self._reached(value, cycle.period, cycle.peak):
                    self._from_cycle(cycle, value, inwards)
        switched: list[Met] = []
        while len(switched) < MOST_SWITCHES and (each := self._next_junction(switched)):
            switched.append(each)
            self._switch(each)

    def _attracting(self, value: float) -> list[Cycle]:
        """The stable cycles at one value that are isolated solutions of the model's equations."""
        try:
            there = self.model.at(**{self.parameter: value})
            if len(there.variables) < 3 and not any(
                p.x.all() or not there.nonnegative for p in equilibria(there)
            ):
                return []  # a planar cycle surrounds an equilibrium
            lasts = [b.cycles[-1] for b in self.branches if b.values[-1] == value]
            known = [Fate.on(cycle) for cycle in lasts if cycle.stable]
            ends = attractors(there, backend=self.backend, quick=True, known=known)
        except InputError:  # the equations divide by zero at this end
            return []
        return [end.cycle for end in ends if end.cycle and not (end.family or end.extinctions)]

    def _reached(self, value: float, period: float, peak: Array) -> bool:
        """Whether a branch already begins or ends at this cycle."""
        sizes = scales(self.model.at(**{self.parameter: value}), peak).sizes
        reach = SAME_PEAK * sizes * (np.abs(peak / sizes).max() or 1)
        return any(
            abs(branch.values[k] - value) < SAME_VALUE * (self.bounds[1] - self.bounds[0])
            and abs(branch.cycles[k].period / period - 1) < SAME_PERIOD
            and (np.abs(branch.cycles[k].peak - peak) < reach).all()
            for branch in self.branches
            for k in (0, -1)
        )

    def _shooting(self, value: float, x: Array) -> Shooting:
        there = self.model.at(**{self.parameter: value})
        return switching.shooting_at(there, self.box, x, self.backend)

    def from_hopf(self, point: SpecialPoint) -> None:
        if point.kind == "hopf" and point.frequency:
            period, x = 2 * np.pi / point.frequency, point.x
            smooth = np.isfinite(Expansion(self.model.at(**point.parameters), x).matrix).all()
            if smooth and not self._reached(point.value, period, x):
                shooting = self._shooting(point.value, x)
                begins = f"the Hopf point at {self._at(point.value)}"
                self._follow(shooting, *switching.from_hopf(shooting, x, period), begins, 0)

    def from_loop(self, shooting: Shooting, loop: Loop) -> None:
        """Follow a cycle that is nearly a loop towards shorter periods."""
        shorter = np.zeros_like(loop.z)
        shorter[DURATIONS] = -loop.durations
        with contextlib.suppress(Lost):
            start = shooting.solve(loop.z, shorter)
            begins = f"the loop at {self._at(start.value)}"
            self._follow(shooting, start, shooting.cycle(start), begins, 0)

    def _from_cycle(self, cycle: Cycle, value: float, inwards: int) -> None:
        shooting = self._shooting(value, cycle.foothold)
        flow = shooting.flow
        try:
            orbit = flow.orbit(flow.chart.enter(cycle.foothold), cycle.period)
            loop = recurrence.loop_along(shooting, orbit, 0.0, cycle.period)
            loop = shooting.remeshed(loop, shooting.solve)
        except Lost:
            return
        loop.tangent[:] *= inwards * np.sign(loop.heading)
        self._follow(shooting, loop, cycle, f"the stable cycle at {self._at(value)}", 0)

    def _same(self, a: Met, b: Met) -> bool:
        gap = abs(a.loop.value - b.loop.value) / (self.bounds[1] - self.bounds[0])
        near = gap < MULTIPLE_ERROR and abs(a.loop.period / b.loop.period - 1) < SAME_PERIOD
        return near and a.point.kind == b.point.kind

    def _next_junction(self, switched: list[Met]) -> Met | None:
        """A branch point at which only one of the two branches is known."""
        junctions = [each for each in self.met if each.point.kind == "cycle-branch"]
        for each in junctions:
            if sum(self._same(each, other) for other in (*junctions, *switched)) == 1:
                return each
        return None

    def _switch(self, junction: Met) -> None:
        point, shooting, loop, depth, _ = junction
        begins, cycle = f"the branch point at {self._at(point.value)}", shooting.cycle(loop)
        i = switching.invader(shooting, loop)
        if any(junction is each for each in self.deserted):
            for side in (1, -1):  # unsolved, so that the junction is not found a second time
                start = replace(loop, tangent=side * loop.tangent, iterations=0)
                self._follow(shooting, start, cycle, f"{begins}, on the boundary,", depth)
        elif i is not None and self.model.nonnegative:
            with contextlib.suppress(Lost):
                inside, start = switching.invaded(shooting, loop, self.box, i)
                words = f"{begins}, where {cycle.variables[i]} invades,"
                self._follow(inside, start, inside.cycle(start), words, depth)
        elif not self._reached(point.value, cycle.period, cycle.peak):
            for side in (1, -1):
                start = switching.crossing(shooting, loop, side)
                self._follow(shooting, start, cycle, begins, depth, mirrored=True)

    def _at(self, value: float) -> str:
        return f"{self.parameter} = {value:.5g}"

    def _follow(
        self,
        shooting: Shooting,
        start: Loop,
        first: Cycle,
        begins: str,
        depth: int,
        mirrored: bool = False,
    ) -> None:
        box, places = {self.parameter: self.bounds}, [start.values[:1]]
        follower = Follower(shooting, box, places, [first], self.known, mirrored)
        stops = follower.follow(start)
        self.branches.append(CycleBranch(follower.values, tuple(follower.cycles), begins, stops))
        self.met += [
            Met(p, shooting, loop, depth, k) for k, (p, loop) in enumerate(follower.points)
        ]
        if follower.vanished().sum() == 1:
            self._desert(follower, depth)
        flips = [loop for point, loop in follower.points if point.kind == "period-doubling"]
        # Beyond the first doubling only the cascade is followed: chaos holds endlessly many more.
        if depth >= self.doublings:
            return
        for loop in flips[: 1 if depth else MOST_FLIPS]:
            twice, cycle = switching.doubled(shooting, loop)
            if not self._reached(loop.value, cycle.period, cycle.peak):
                where = f"the period doubling at {self._at(loop.value)}"
                self._follow(shooting, twice, cycle, where, depth + 1)

    def _desert(self, follower: Follower, depth: int) -> None:
        """Note the branch point in which a branch loses a species."""
        i = int(follower.vanished().argmax())
        try:
            shooting, loop = switching.deserted(follower.shooting, follower.latest, self.box, i)
        except Lost:
            return
        if switching.invader(shooting, loop) == i:
            state = dict(zip(self.model.variables, shooting.cycle(loop).peak.tolist()))
            point = SpecialPoint(
                "cycle-branch",
                {self.parameter: loop.value},
                state,
                "shooting",
                period=loop.period,
                note=criticality("cycle-branch", shooting, loop),
            )
            self.deserted.append(Met(point, shooting, loop, depth))
            self.met.append(self.deserted[-1])
