"""The curves of bifurcations of cycles in a box of two parameters, and where to start them."""

import contextlib
from collections.abc import Iterator
from dataclasses import dataclass, field, replace
from fractions import Fraction

import numpy as np

from nullcline.base import progress
from nullcline.base.errors import InputError
from nullcline.cycles import connections, switching
from nullcline.cycles.curve import AT_LOOP, CLOSED, LOOPS, RESONANCE, CurveFollower, passes
from nullcline.cycles.shooting import SECOND, Loop
from nullcline.cycles.walk import LEAVE, SHRINK
from nullcline.diagrams.cycle_search import Met, Search
from nullcline.diagrams.types import Diagram
from nullcline.model.field import Array
from nullcline.model.model import Model
from nullcline.steady.branches import scan
from nullcline.steady.continuation import Lost
from nullcline.steady.family import Ranges
from nullcline.steady.types import Curve, SpecialPoint

# Lengths are shares of the box. Lines across it lie at no round share, as bifurcations often do.
SLICES = tuple(Fraction(k, 1000) for k in (21, 370, 770))
BESIDE = (0.03, 0.005)  # from a point of codimension two, along its Hopf curve, to a line across it
ARRIVES = 0.02  # a curve whose cycles shrink to nothing this near to such a point ends in it
BIRTHPLACES = ("bogdanov-takens", "bautin", "zero-hopf")
ORDINARY = (LEAVE, SHRINK, CLOSED, AT_LOOP, RESONANCE, "rejoin", "lose")  # ends that need no note
NOTE = "Those of cycles start from six such lines, and from the points of codimension two."
NEUTRAL_STEPS = 2  # from a neutral loop to one whose fold is clear of it
MOST_SEEDS = 4  # on one branch: one that winds towards a loop has endlessly many bifurcations
CROWDED = (
    "Some cycles have more bifurcations. Only the first four on a branch are continued, and its "
    "loop; after a period doubling, only the first."
)


@dataclass
class Survey:
    """`steady` has the curves and points of the equilibria."""

    model: Model
    vary: Ranges
    steady: Diagram
    doublings: int
    backend: str | None
    curves: list[Curve] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)

    def __post_init__(self) -> None:
        self.names = list(self.vary)
        self.widths = np.ptp(list(self.steady.vary.values()), axis=1)

    def _place(self, point: SpecialPoint) -> Array:
        return np.array([point.parameters[name] for name in self.names])

    def _gap(self, places: Array, place: Array) -> Array:
        return np.linalg.norm((places - place) / self.widths, axis=-1)

    def _search(self, held: str, value: Fraction | float, doublings: int) -> Search:
        """For the line on which `held` has that value."""
        (along,), box = set(self.names) - {held}, self.steady.vary
        there = self.model.at(**{held: value})
        known = scan(there, along, self.vary[along]).points
        return Search(there, along, box[along], known, doublings, self.backend, {held: box[held]})

    def across(self, held: str, share: Fraction) -> None:
        low, high = self.vary[held]
        with contextlib.suppress(InputError):  # the equations divide by zero on this one line
            search = self._search(held, low + share * (high - low), self.doublings)
            search.run()
            self._trace_all(search)

    def _hopf_points(self, place: Array) -> Iterator[tuple[Array, int]]:
        """Points of the Hopf curves near `place`, with the parameter that changes most there."""
        for reach in BESIDE:
            for curve in (each for each in self.steady.curves if each.kind == "hopf"):
                gaps = self._gap(curve.values, place)
                for k in np.flatnonzero(np.diff(gaps < reach)):
                    chord = curve.values[k + 1] - curve.values[k]
                    share = (reach - gaps[k]) / (gaps[k + 1] - gaps[k])
                    yield curve.values[k] + share * chord, int(np.abs(chord / self.widths).argmax())

    def beside(self, point: SpecialPoint) -> None:
        """Follow the cycles that are born close to a point, until a curve is known to end in it."""
        place = self._place(point)
        for start, k in self._hopf_points(place):
            if any((self._gap(c.values[[0, -1]], place) == 0).any() for c in self.curves):
                return
            with contextlib.suppress(InputError):
                search = self._search(self.names[k], float(f"{start[k]:.6g}"), 0)
                hopfs = [each for each in search.known if each.kind == "hopf"]
                if hopfs:
                    search.from_hopf(min(hopfs, key=lambda each: abs(each.value - start[1 - k])))
                    self._trace_all(search)

    def _beside_neutral(self, half: CurveFollower) -> None:
        """Where a loop changes stability, a curve of cycle folds begins, on one side or the other.

        So the cycles that end in the loop are followed back from it, on each side.
        """
        (along, held), stable = half.box, [cycle.stable for cycle in half.cycles[1:]]
        for turn in np.flatnonzero(np.diff(stable))[:MOST_SEEDS]:
            for k in {max(turn - NEUTRAL_STEPS, 0), min(turn + NEUTRAL_STEPS + 1, len(stable) - 1)}:
                loop, there = half.loops[k], self.model.at(**{held: half.loops[k].values[1]})
                search = Search(there, along, half.box[along], (), 0, None, {held: half.box[held]})
                search.from_loop(replace(half.shooting, floor=half.shooting.floor.copy()), loop)
                search.met = [met for met in search.met if met.point.kind == "cycle-fold"]
                self._trace_all(search)

    def _trace_all(self, search: Search) -> None:
        order = [list(search.box).index(name) for name in self.names]
        for met in search.met:
            kind, place = met.point.kind, met.loop.values[order] / self.widths
            if met.rank >= (1 if met.depth else MOST_SEEDS) and (met.depth or kind not in LOOPS):
                self.notes.append(CROWDED)
                continue
            period = None if kind in LOOPS else met.loop.period
            known = any(
                passes(c.values / self.widths, place, c.periods, period)
                for c in self.curves
                if (c.kind == kind or {c.kind, kind} <= set(LOOPS))
            )
            # A loop through a fold's or a branch point's own equilibrium lies on that one's curve.
            if not (known or connections.NONHYPERBOLIC in met.point.note):
                self._trace(met, search.box, order)

    def _trace(self, met: Met, box: switching.Box, order: list[int]) -> None:
        """Follow the curve through one bifurcation both ways."""
        point, shooting, loop, *_ = met
        invader = switching.invader(shooting, loop) if point.kind == "cycle-branch" else None

        def follower(start: Loop) -> CurveFollower:
            own = replace(shooting, floor=shooting.floor.copy())
            return CurveFollower(own, box, [start.values], [own.cycle(start)], point.kind, invader)

        upwards = np.zeros_like(loop.z)
        upwards[SECOND] = 1
        try:
            first = follower(loop)
            start = first.onward(first.correct(loop.z, upwards))
        except Lost:
            self.notes.append(first.at(loop, f"No {point.kind} curve could be followed from") + ".")
            return
        rows: list[Array] = []
        for side in (1, -1):
            half = follower(start)
            stops = half.follow(replace(start, tangent=side * start.tangent))
            rows = [*rows[:0:-1], *self._rows(half, stops, order)]
            if not (stops.startswith(ORDINARY) or self._joins(point.kind, rows[-1][:2])):
                self.notes.append(f"The cycles on a {point.kind} curve {stops}.")
            if point.kind in LOOPS:
                self._beside_neutral(half)
            if stops == CLOSED:
                break
        table = np.array(rows)
        if len(table) > 1:
            self.curves.append(Curve(point.kind, table[:, :2], table[:, 2:-1], table[:, -1]))

    def _joins(self, kind: str, place: Array) -> bool:
        """Whether a loop has come to a curve on which its saddle ceases to be one."""
        return kind in LOOPS and any(
            passes(curve.values / self.widths, place / self.widths)
            for curve in self.steady.curves
            if curve.kind != "hopf"
        )

    def _rows(self, half: CurveFollower, stops: str, order: list[int]) -> list[Array]:
        """Parameters, peak and period. Cycles that shrink into a known point are taken up to it."""
        rows = [np.array([*p[order], *c.peak, c.period]) for p, c in zip(half.places, half.cycles)]
        ends = [(self._gap(rows[-1][:2], self._place(p)), k) for k, p in enumerate(self.steady)]
        if stops.startswith(SHRINK) and ends and min(ends)[0] < ARRIVES:
            end = self.steady.points[min(ends)[1]]
            rows.append(np.array([*self._place(end), *end.state.values(), rows[-1][-1]]))
        return rows


def cycle_curves(
    model: Model, vary: Ranges, steady: Diagram, doublings: int, backend: str | None
) -> Diagram:
    """`steady`, with the curves of cycle folds, branch points, period doublings, tori and loops."""
    survey = Survey(model, vary, steady, doublings, backend)
    births = [point for point in steady if point.kind in BIRTHPLACES]
    with progress.bar("curves of cycles", 2 * len(SLICES) + len(births)) as bar:
        for held in vary:
            for share in SLICES:
                survey.across(held, share)
                bar.update()
        for point in births:
            survey.beside(point)
            bar.update()
    notes = (*steady.notes, NOTE, *dict.fromkeys(survey.notes))
    return replace(steady, curves=(*steady.curves, *survey.curves), notes=notes)
