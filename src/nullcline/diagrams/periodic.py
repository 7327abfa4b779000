"""The cycles that a model has at its own values, unstable ones included."""

import contextlib
import dataclasses
from collections.abc import Iterator
from dataclasses import dataclass
from fractions import Fraction
from functools import lru_cache

import numpy as np

from nullcline.base.errors import InputError
from nullcline.base.table import Table, Tabular
from nullcline.base.tolerances import TINY
from nullcline.cycles.recurrence import limit_cycle
from nullcline.cycles.types import Cycle
from nullcline.diagrams.cycle_search import SAME_VALUE, Search
from nullcline.fates import census, fates
from nullcline.fates.types import Fate
from nullcline.flow.integrate import choose, second_choice
from nullcline.model.field import Field, shared
from nullcline.model.model import Model
from nullcline.steady.branches import scan
from nullcline.steady.equilibria import equilibria
from nullcline.steady.family import typical_sizes

ASIDE = 0.02  # of a cycle's width, or of a point's size: the step to a start beside it
MOST_CYCLES = 12  # after which the search stops
REACH = 3  # a Hopf point is sought within this factor of each parameter's value
FLIP_DEPTH = 2  # period doublings that are followed from it


@dataclass(frozen=True, eq=False, repr=False)
class Cycles(Tabular):
    """Cycles with all species present. Each was closed by two integrators, and more may exist.

    The search is `settled` if each of its `starts` had a verified end. With `family`, a cycle is
    one of endlessly many neutral ones.
    """

    cycles: tuple[Cycle, ...]
    starts: int
    settled: bool
    family: bool = False

    def table(self) -> Table:
        rows = [row for cycle in self.cycles for row in cycle.table().rows]
        return Table(["cycle", "details"], rows, notes=["A search can miss a cycle."])


def _backwards(model: Model) -> Model:
    own = model.field
    return dataclasses.replace(model, field=shared(Field(own.x, own.p, tuple(-f for f in own.f))))


def _forwards(cycle: Cycle) -> Cycle:
    """A cycle of the model run backwards, as the model itself has it."""
    *others, trivial = cycle.multipliers
    return dataclasses.replace(
        cycle,
        multipliers=(*(1 / (z or TINY) for z in reversed(others)), trivial),
        states=cycle.states[::-1],
        exponents=tuple(-x for x in reversed(cycle.exponents)),
    )


def _closes_again(model: Model, end: Fate) -> bool:
    """Whether the second integrator finds the same cycle."""
    assert end.cycle is not None
    backend = second_choice()
    with contextlib.suppress(InputError):
        again = limit_cycle(model, end.cycle.foothold, end.cycle.period, backend=backend)
        if census.same(end, Fate.on(again), model):
            return True
    return census.same(end, fates.fate(model, end.cycle.foothold, backend=backend), model)


def _nested(model: Model, attractors: list[Fate]) -> Iterator[tuple[Model, Fate]]:
    """In the plane the next cycle beside an attractor attracts in reversed time, and so on."""
    models, points = (model, _backwards(model)), [p.x for p in equilibria(model)]
    known: tuple[list[Fate], list[Fate]] = (list(attractors), [])
    waiting = [(end, 1) for end in attractors if not end.family]
    while waiting and len(known[1]) < MOST_CYCLES:
        beside, way = waiting.pop()
        x = np.array([*beside.state.values()])
        size = x if model.nonnegative else typical_sizes(model, points)
        if beside.cycle:
            size = beside.cycle.high - beside.cycle.low
        for side in (1, -1) if beside.cycle else (1,):
            start = x + side * ASIDE * size * [1, 0]
            end = fates.settle(models[way], start, None, census.QUICK_STEPS, known[way])
            if end.cycle and not any(census.same(end, other, model) for other in known[way]):
                known[way].append(end)
                waiting.append((end, 1 - way))
                yield models[way], end


def _from_hopf(model: Model) -> Iterator[tuple[Model, Fate]]:
    """Cycles on the branch from the nearest Hopf point, in whichever parameter that lies."""
    nearest = []
    for name, value in ((k, v) for k, v in model.parameters.items() if v > 0):
        with contextlib.suppress(InputError):
            points = scan(model, name, (value / REACH, value * REACH)).points
            hopfs = (p for p in points if p.kind == "hopf" and all(p.state.values()))
            nearest += [(abs(np.log(p.value / float(value))), name, p) for p in hopfs]
    if nearest:
        _, name, point = min(nearest, key=lambda each: each[0])
        value = model.parameters[name]
        far = value * Fraction(REACH) ** (2 if point.value > value else -2)
        low, high = sorted([float(value), float(far)])
        search = Search(model, name, (low, high), [point], FLIP_DEPTH, None)
        search.run()
        for branch in (each for each in search.branches if each.cycles):
            last = branch.cycles[-1]
            if abs(branch.values[-1] - value) < SAME_VALUE * (high - low):
                with contextlib.suppress(InputError):
                    yield model, Fate.on(limit_cycle(model, last.foothold, last.period))


def limit_cycles(model: Model) -> Cycles:
    """The periodic orbits with all species present that a search finds, stable or not.

    In the plane it goes out from each attractor, in reversed time and forwards by turns. With more
    variables, an unstable cycle is found only on the branch from the nearest Hopf point.
    """
    return _searched(model, choose())


@lru_cache(maxsize=256)
def _searched(model: Model, backend: str) -> Cycles:
    ends = census.attractors(model, backend=backend, quick=len(model.variables) < 3)
    settled = all(end.kind not in ("undecided", "chaos") for end in ends)
    inner = [
        end
        for end in ends
        if end.kind in ("equilibrium", "cycle") and not (model.nonnegative and end.extinct)
    ]
    more = _nested(model, inner) if len(model.variables) == 2 else _from_hopf(model)
    closed: list[Fate] = []
    for where, end in (*((model, end) for end in inner), *more):
        if end.cycle and not (model.nonnegative and end.extinct):
            own = end if where is model else Fate.on(_forwards(end.cycle))
            if any(census.same(own, other, model) for other in closed):
                continue
            if _closes_again(where, end):
                closed.append(own)
            else:
                settled = False
    cycles = sorted((end.cycle for end in closed if end.cycle), key=lambda c: c.high[0] - c.low[0])
    starts = len(list(census.probes(model)))
    return Cycles(tuple(cycles), starts, settled, any(end.family for end in closed))
