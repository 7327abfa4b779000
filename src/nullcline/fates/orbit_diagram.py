"""Orbit diagrams: the peaks of one variable on the attractor, as a parameter varies."""

from collections.abc import Mapping, Sequence

import numpy as np

from nullcline.base import progress
from nullcline.base.errors import InputError
from nullcline.fates import census, fates
from nullcline.fates.grids import checked_cells
from nullcline.fates.types import Fate, OrbitDiagram
from nullcline.flow.integrate import Flow
from nullcline.model import names
from nullcline.model.field import Array
from nullcline.model.model import Model, Start
from nullcline.steady.family import ranges

MOST_PEAKS = 150
LAP = 1.01  # periods, so that a peak at the lap's start is met at its end
WINDOWS, MOST_STEPS = 400, 20_000  # the run on any other attractor
BISECTIONS = 12  # of the step that holds a peak, whose height then has six digits


def _peaks(model: Model, end: Fate, i: int, backend: str | None) -> Array:
    x = np.array(list(end.state.values()))
    if end.kind in ("equilibrium", "unbounded"):
        return x[i : i + (end.kind == "equilibrium")]
    flow = Flow(model, x, backend)
    u = flow.chart.enter(x)
    orbit = flow.orbit(
        u, LAP * end.period if end.period else WINDOWS * fates.first_window(flow, u), MOST_STEPS
    )
    rate = flow.velocity(orbit.nodes)[:, i]
    before = np.flatnonzero((rate[:-1] > 0) & (rate[1:] <= 0))[-MOST_PEAKS:]
    low, high = orbit.times[before], orbit.times[before + 1]
    for _ in range(BISECTIONS if len(before) else 0):
        middle = (low + high) / 2
        rising = flow.velocity(flow.at(orbit, middle))[:, i] > 0
        low, high = np.where(rising, middle, low), np.where(rising, high, middle)
    peaks = flow.chart.leave(flow.at(orbit, (low + high) / 2))[:, i]
    return np.unique([float(f"{peak:.6g}") for peak in (peaks if len(peaks) else x[i : i + 1])])


def orbit_diagram(
    model: Model,
    vary: Mapping[str, Sequence[object]],
    variable: str,
    *,
    start: Start | None = None,
    cells: int = 100,
    backend: str | None = None,
) -> OrbitDiagram:
    """The local maxima of `variable` on the attractor, at `cells` values of a parameter.

    The attractor is the verified fate of one start. That defaults to the model's own, or else to
    one beyond all its equilibria.
    """
    box = ranges(model, vary)
    if len(box) != 1:
        raise InputError("an orbit diagram needs one parameter")
    ((parameter, (low, high)),) = box.items()
    variable = names.resolve(variable, model.variables, "variable")
    values = float(low) + float(high - low) * (np.arange(checked_cells(cells)) + 0.5) / cells
    kinds, peaks, exponents = [], [], []
    with progress.bar("orbit diagram", cells) as bar:
        for value in values:
            there = model.at(**{parameter: f"{value:.9g}"})
            end = fates.fate(
                there, census.usual_start(there) if start is None else start, backend=backend
            )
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
