"""Witnesses among the orbits from well-placed starts, and the evidence if there is none."""

from collections.abc import Callable, Iterator
from functools import lru_cache

import numpy as np

from nullcline.base.table import show
from nullcline.certificates.types import Answer
from nullcline.exact.logic import Truth
from nullcline.fates import census, fates
from nullcline.fates.everywhere import MOST_LOST, outlying_starts
from nullcline.fates.types import Fate
from nullcline.flow.integrate import choose, second_choice
from nullcline.model.field import Array
from nullcline.model.model import Model
from nullcline.steady.equilibria import equilibria
from nullcline.steady.family import typical_sizes
from nullcline.steady.types import Equilibrium

START_DIGITS = 3  # so that a reader can type a start in again

Start = tuple[float, ...]


def _short(x: Array) -> Start:
    return tuple(float(f"{value:.{START_DIGITS}g}") for value in x)


def _told(start: Start, end: Fate) -> str:
    fate = {"equilibrium": "an equilibrium", "cycle": "a cycle"}.get(end.kind, end.kind)
    if end.family:
        fate += ", one of a continuum"
    return f"From ({show(start)}) the fate is {fate}: {end.describe()}".rstrip(".")


def beside(model: Model, point: Equilibrium) -> Start:
    """A start near an equilibrium, with all species present."""
    sizes = typical_sizes(model, [each.x for each in equilibria(model)])
    return _short(point.x * (1 + census.NUDGE) + census.RARE * sizes * (point.x == 0))


class Survey:
    """The fates of starts beside each equilibrium, near each face and far out, found as needed."""

    def __init__(self, model: Model, backend: str) -> None:
        self.model, self.backend = model, backend
        sinks = (beside(model, p) for p in equilibria(model) if p.stability == "stable")
        self.near = [*map(_short, census.probes(model)), *sinks]
        self.starts = list(dict.fromkeys([*self.near, *outlying_starts(model)]))
        if model.nonnegative:
            self.starts = [start for start in self.starts if all(start)]
        self.ends: dict[Start, Fate] = {}

    def __iter__(self) -> Iterator[tuple[Start, Fate]]:
        for start in self.starts:
            if start not in self.ends:
                self.ends[start] = self._end(start)
            yield start, self.ends[start]

    def _end(self, start: Start) -> Fate:
        """Long runs stop after two that decide nothing, and known chaos needs none."""
        known, x = list(self.ends.values()), np.array(start)
        end = fates.settle(self.model, x, self.backend, census.QUICK_STEPS, known)
        if end.kind != "undecided":
            return end
        for other in known:
            if other.kind == "chaos" and census.overlap(self.model, other, end):
                return other
        if sum(other.kind == "undecided" for other in known) > 1:
            return end
        return fates.settle(self.model, x, self.backend, fates.LAST_STEPS, known)

    def witness(self, meets: Callable[[Fate], Truth]) -> Answer | None:
        """A start whose fate fails `meets` with both integrators."""
        for start, end in self:
            if meets(end) is False:
                again = fates.fate(self.model, start, backend=second_choice())
                if meets(again) is False:
                    return Answer(False, "numerical", _told(start, end), start=start)
        return None

    def evidence(self, meets: Callable[[Fate], Truth]) -> Answer:
        """Every start meets it, but for a few outlying ones that are lost without running away."""
        reach = np.abs(self.starts).max(axis=0)
        lost = [(start, end) for start, end in self if not meets(end)]
        for k, (start, end) in enumerate(lost):
            inside = (np.abs([*end.state.values()]) <= reach).all()
            spared = end.kind == "undecided" and start not in self.near and inside
            if not spared or k >= MOST_LOST * len(self.starts):
                return Answer(None, reason=f"No proof was found. {_told(start, end)}")
        count = len(self.starts) - len(lost)
        reason = f"Not proved; true of {count} starts by the equilibria, by each face and far out"
        if lost:
            reason += f", and {len(lost)} more could not be followed to their end"
        return Answer(True, "sampled", reason, samples=count)

    def answer(self, meets: Callable[[Fate], Truth]) -> Answer:
        """A witness against `meets`, or else the evidence for it."""
        return self.witness(meets) or self.evidence(meets)


@lru_cache(maxsize=64)
def _survey(model: Model, backend: str) -> Survey:
    return Survey(model, backend)


def survey(model: Model) -> Survey:
    """The model's survey, which its four properties share."""
    return _survey(model, choose())
