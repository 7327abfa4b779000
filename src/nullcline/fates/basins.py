"""Basins of attraction on a grid of starts."""

import time
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
from scipy.spatial import KDTree

from nullcline.base import progress
from nullcline.base.errors import InputError
from nullcline.fates import census, fates, traps
from nullcline.fates.grids import INCOMPLETE, Part, checked_cells, fill_by_borders, rows_of
from nullcline.fates.tubes import tube
from nullcline.fates.types import Fate, Regions
from nullcline.fates.window import window
from nullcline.flow.course import FAR
from nullcline.flow.integrate import Flow
from nullcline.flow.trajectories import advance_all, by_chart, cores
from nullcline.model import names
from nullcline.model.field import Array
from nullcline.model.model import Model
from nullcline.steady.equilibria import equilibria

TOLERANCE = 1e-10  # for the grid, whose starts need only end on the right side of a border
LOOKS = 24  # at the starts that are left, after ever longer runs
SURVEY = 5  # starts along each side whose fates are found one by one, to discover attractors
WORTH_THREADS = 5e-6  # seconds a start. On shorter runs, threads only wait for Python's lock.
BAND = 128  # rows at a time. Bands do not depend on the tile, so that tiles agree.
BLOCKS = (64, 16, 4)  # the sides, in cells, of the blocks that may be filled from their borders
LONGER = 1.5  # the time of each look, over that of the one before
MOST_STEPS = 50_000  # between two looks; a start that needs more is undecided
LOOKS_TOGETHER = 5  # if an attractor has no trap. The starts that are left are then followed alone.

CLOUD = 0.01  # of its size: a state this near a chaotic attractor's sample is on it


def _cloud(model: Model, sample: Array) -> traps.Trap:
    size = census.spans(model, sample)
    tree = KDTree(sample / size)
    return lambda x: tree.query(x / size, distance_upper_bound=CLOUD)[0] < CLOUD


@dataclass
class Sorter:
    """Sorts starts by attractor. A start is followed only until it enters an attractor's trap."""

    model: Model
    attractors: list[Fate]
    backend: str | None = None

    def __post_init__(self) -> None:
        everyone = tuple(range(len(self.model.variables)))
        resting = {tuple(p.x): trap for p, trap in traps.resting_places(self.model, everyone)}
        self.traps: dict[int, traps.Trap] = {}
        self.clouds: dict[int, traps.Trap] = {}
        for k, end in enumerate(self.attractors):
            if end.family or end.extinctions:
                continue
            if end.cycle:
                rivals = [
                    e.states for e in self.attractors if e is not end and e.kind != "unbounded"
                ]
                self.traps[k] = tube(self.model, end.cycle, rivals, self.backend)
            elif end.sample is not None:
                self.clouds[k] = _cloud(self.model, end.sample)
            elif trap := resting.get(tuple(end.state.values())):
                self.traps[k] = trap

    def label(self, x: Array, regions: Mapping[int, traps.Trap] | None = None) -> Any:
        """The attractor whose trap holds each state, or -1."""
        labels, finite = np.full(len(x), -1), np.isfinite(x).all(axis=1)
        for k, inside in (self.traps if regions is None else regions).items():
            rows = np.flatnonzero(finite & (labels < 0))
            with np.errstate(over="ignore", invalid="ignore"):
                labels[rows[inside(x[rows])]] = k
        return labels

    def alone(self, start: Array) -> int:
        """The attractor of one start by its own fate, or -1."""
        end = fates.settle(self.model, start, self.backend, census.QUICK_STEPS, self.attractors)
        fits = (census.same(other, end, self.model) for other in self.attractors)
        return next((k for k, fit in enumerate(fits) if fit), -1)

    def schedule(self, centre: Array) -> Array:
        """The times at which to look. They depend on no start, so that tiles agree."""
        flow = Flow(self.model, centre, self.backend)
        first = fates.first_window(flow, flow.chart.enter(centre)) / 2
        return first * LONGER ** np.arange(LOOKS if not self.clouds else LOOKS // 2)

    def sort(self, starts: Array, times: Array, threads: int) -> tuple[Any, float]:
        """A label for each start, and the time that the slowest one needed."""
        labels, latest = np.full(len(starts), -1, np.int16), 0.0
        untrapped = [
            end for k, end in enumerate(self.attractors) if k not in self.traps | self.clouds
        ]
        # An escape shows itself, but nothing marks the approach to the others.
        unmarked = any(end.kind != "unbounded" for end in untrapped)
        for rows in by_chart(self.model, starts):
            flow = Flow(self.model, starts[rows[0]], self.backend, TOLERANCE)
            u, workers = flow.chart.enter(starts[rows]), 1
            far, strays = flow.chart.levels(u).max(axis=0).clip(0) + np.log(FAR), []
            looks = times[:LOOKS_TOGETHER] if unmarked else times
            for span, now in zip(np.diff(looks, prepend=0), looks):
                begin = time.perf_counter()
                u = advance_all(flow, u, span, workers, MOST_STEPS)
                if time.perf_counter() - begin > WORTH_THREADS * len(u):
                    workers = threads
                labels[rows] = self.label(flow.chart.leave(u))
                left = labels[rows] < 0
                lost = left & ~(flow.chart.levels(u) < far).all(axis=1)
                strays += rows[lost].tolist()
                rows, u, latest = rows[left & ~lost], u[left & ~lost], max(latest, now)
                if not len(rows):
                    break
            labels[rows] = self.label(flow.chart.leave(u), self.clouds)
            for i in [*strays, *(rows[labels[rows] < 0] if unmarked else ())]:
                labels[i] = self.alone(starts[i])
        return labels, float(latest)


def basins(
    model: Model,
    *,
    limits: Sequence[Sequence[float]] | None = None,
    cells: int = 128,
    log: str = "",
    hold: Mapping[str, float] | None = None,
    exhaustive: bool = False,
    part: Part = (0, 1),
    threads: int | None = None,
    backend: str | None = None,
) -> Regions:
    """For each attractor, the starts x(0) of a `cells` by `cells` grid whose x(t) tends to it.

    A start that reaches no known attractor is undecided. With more than two variables, `hold`
    fixes all but two. With two, a block whose whole border has one fate is filled without
    integrating its inside, unless `exhaustive`.
    `part=(k, n)` computes the k-th of n tiles, which `Regions.join` unites.
    """
    held = {
        names.resolve(k, model.variables, "variable"): float(v) for k, v in (hold or {}).items()
    }
    if held and limits is None:
        raise InputError("basins in a slice need limits")
    view = window(model, limits, log, [name for name in model.variables if name not in held])
    columns = [model.variables.index(name) for name in view.names]

    def grid(count: int, rows: range) -> Array:
        shares = (np.arange(count) + 0.5) / count
        points = view.at(
            np.stack(np.meshgrid(shares, shares[rows.start : rows.stop]), axis=-1)
        ).reshape(-1, 2)
        states = np.tile([held.get(name, 0.0) for name in model.variables], (len(points), 1))
        states[:, columns] = points
        return model.states(states)

    rows = rows_of(checked_cells(cells), part)
    attractors = [
        end for end in census.attractors(model, backend=backend) if end.kind != "undecided"
    ]
    listed = len(attractors)
    sorter, survey = Sorter(model, attractors, backend), grid(SURVEY, range(SURVEY))
    times = sorter.schedule(survey[len(survey) // 2])
    for start in survey[sorter.sort(survey, times, 1)[0] < 0][:SURVEY]:
        end = fates.fate(model, start, backend=backend)
        if end.kind != "undecided" and not any(
            census.same(end, other, model) for other in attractors
        ):
            attractors.append(end)
    if len(attractors) > listed:
        sorter = Sorter(model, attractors, backend)
    # In the plane, a closed curve that lies in one basin and surrounds no equilibrium encloses
    # that basin alone.
    planar = not (held or exhaustive)
    resting = (
        view.shares(np.reshape([point.x[columns] for point in equilibria(model)], (-1, 2))) * cells
    )
    labels = [np.zeros((0, cells), np.int16)]
    with progress.bar("basins", len(rows)) as bar:
        for first in range(rows.start // BAND * BAND, rows.stop if rows else 0, BAND):
            band = range(first, min(first + BAND + 1, cells))
            starts = grid(cells, band).reshape(len(band), cells, -1)
            filled = fill_by_borders(
                (len(band), cells),
                lambda mask: sorter.sort(starts[mask], times, threads or cores())[0],  # noqa: B023
                resting[:, ::-1] - [first, 0],
                BLOCKS if planar else (),
            )
            labels.append(filled[max(rows.start - first, 0) : min(rows.stop - first, BAND)])
            bar.update(len(labels[-1]))
    words = (*census.labels(attractors), "undecided")
    notes = () if equilibria(model).complete else (INCOMPLETE,)
    return Regions.join([Regions(view, words, np.vstack(labels) % len(words), notes)])
