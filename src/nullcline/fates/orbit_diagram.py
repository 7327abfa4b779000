"""Orbit diagrams: the peaks of one variable on the attractor, as a parameter varies."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from nullcline.base import progress
from nullcline.base.errors import InputError
from nullcline.base.tolerances import TINY
from nullcline.fates import census, fates
from nullcline.fates.grids import checked_cells
from nullcline.fates.types import UNTESTED, Fate, OrbitDiagram
from nullcline.flow.integrate import Flow, Orbit
from nullcline.model import names
from nullcline.model.field import Array
from nullcline.model.model import Model, Start
from nullcline.steady.family import ranges

MOST_PEAKS = 150
LAP = 1.01  # periods, so that a peak at the lap's start is met at its end
WINDOWS, MOST_STEPS = 400, 20_000  # the run on any other attractor
ITERATIONS = 6  # in the step that holds a peak, whose height then has six digits
UNTESTED_WINDOWS = 100  # and on an orbit that was not tested for chaos


def _peak_times(flow: Flow, orbit: Orbit, before: Any, i: int) -> Array:
    """Where the rate of variable i falls through zero after these steps, by false position."""
    times = orbit.times[[before, before + 1]]
    rates = np.array([flow.velocity(orbit.nodes[k])[:, i] for k in (before, before + 1)])
    columns = np.arange(len(before))
    for _ in range(ITERATIONS):
        guess = times[0] + (times[1] - times[0]) * rates[0] / (rates[0] - rates[1] + TINY)
        rate = flow.velocity(flow.at(orbit, guess))[:, i]
        side = (rate <= 0).astype(int)
        times[side, columns], rates[side, columns] = guess, rate
    return guess


def _peaks(model: Model, end: Fate, i: int, backend: str | None) -> Array:
    x = np.array(list(end.state.values()))
    if end.kind in ("equilibrium", "unbounded"):
        return x[i : i + (end.kind == "equilibrium")]
    flow = Flow(model, x, backend)
    u = flow.chart.enter(x)
    windows = UNTESTED_WINDOWS if end.kind == UNTESTED else WINDOWS
    until = LAP * end.period if end.period else windows * fates.first_window(flow, u)
    orbit = flow.orbit(u, until, MOST_STEPS)
    rate = flow.velocity(orbit.nodes)[:, i]
    before = np.flatnonzero((rate[:-1] > 0) & (rate[1:] <= 0))[-MOST_PEAKS:]
    states = flow.at(orbit, _peak_times(flow, orbit, before, i))
    peaks = flow.chart.leave(states)[:, i]
    return np.unique([float(f"{peak:.6g}") for peak in (peaks if len(peaks) else x[i : i + 1])])


def orbit_diagram(
    model: Model,
    vary: Mapping[str, Sequence[object]],
    variable: str,
    *,
    start: Start | None = None,
    cells: int = 100,
    backend: str | None = None,
    between: int = 0,
) -> OrbitDiagram:
    """The local maxima of `variable` on the attractor, at `cells` values of a parameter.

    The attractor is the verified fate of one start. That defaults to the model's own, or else to
    one beyond all its equilibria. `between` adds so many values after each of those. They cost far
    less, because an orbit there that does not soon settle is not tested for chaos.
    """
    box = ranges(model, vary)
    if len(box) != 1:
        raise InputError("an orbit diagram needs one parameter")
    ((parameter, (low, high)),) = box.items()
    variable = names.resolve(variable, model.variables, "variable")
    if not (isinstance(between, int) and between >= 0):
        raise InputError("between must be a whole number from 0 up")
    shares = np.arange((checked_cells(cells) - 1) * (between + 1) + 1) / (between + 1) + 0.5
    values = float(low) + float(high - low) * shares / cells
    kinds, peaks, exponents = [], [], []
    with progress.bar("orbit diagram", len(values)) as bar:
        for k, value in enumerate(values):
            there, hasty = model.at(**{parameter: f"{value:.9g}"}), k % (between + 1)
            x = census.usual_start(there) if start is None else there.state(start)
            end = fates.settle(there, x, backend, census.QUICK_STEPS if hasty else fates.LAST_STEPS)
            if hasty and end.kind == "undecided":
                end = replace(end, kind=UNTESTED)
            spectrum = fates.spectrum_of(end)
            kinds.append(end.kind)
            peaks.append(_peaks(there, end, model.variables.index(variable), backend))
            exponents.append(
                (spectrum.exponents[0], spectrum.errors[0])
                if spectrum and spectrum.exponents
                else (np.nan, np.nan)
            )
            bar.update()
    return OrbitDiagram(
        parameter, variable, values, tuple(kinds), tuple(peaks), np.array(exponents)
    )
