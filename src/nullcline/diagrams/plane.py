"""What a phase portrait of two variables shows."""

from collections.abc import Iterable, Sequence
from typing import Any

import numpy as np
from contourpy import contour_generator

from nullcline.diagrams.types import PhasePlane
from nullcline.exact.algebraic import TooLarge
from nullcline.exact.rational import Ring
from nullcline.fates.census import attractors
from nullcline.fates.fates import first_window
from nullcline.fates.types import Window
from nullcline.fates.window import window
from nullcline.flow.integrate import Flow
from nullcline.flow.trajectories import simulate
from nullcline.model.evaluate import NotRational
from nullcline.model.field import Array
from nullcline.model.model import Model, Start
from nullcline.steady.equilibria import equilibria

GRID, ARROWS = 200, 13  # along each side: the samples for a nullcline, and the arrows
OFF_AXIS = 1e-6  # of the window: the samples keep off the axes, where a rate is zero anyway
ASIDE = 0.02  # of the window: a few samples away from a curve
STARTS = ((0.15, 0.15), (0.85, 0.2), (0.8, 0.85), (0.2, 0.8))  # one in each corner, by default
WINDOWS = 10  # the default length of an orbit, in first windows of `fate`


def nullcline(model: Model, view: Window, i: int, grid: int = GRID) -> list[Array]:
    """The curves f_i(x) = 0, apart from the axis x_i = 0."""
    shares = np.linspace(OFF_AXIS, 1, grid)
    states = np.moveaxis(view.at(np.stack(np.meshgrid(shares, shares), axis=-1)), -1, 0)
    try:  # factor by factor, which also finds a double line that no change of sign betrays
        factors = [factor for factor, _ in Ring.of(model).rates()[i].top.factor()[1]]
    except (NotRational, TooLarge):
        return _sign_changes(model, view, i, shares, model.rates(states)[i])
    lines: list[Any] = []
    for factor in factors:
        terms = (
            float(c) * states[0] ** int(a) * states[1] ** int(b) for (a, b, _), c in factor.terms()
        )
        lines += contour_generator(shares, shares, np.sum(list(terms), axis=0)).lines(0)
    return [view.at(np.asarray(line)) for line in lines]


def _sign_changes(model: Model, view: Window, i: int, shares: Array, rates: Array) -> list[Array]:
    heights = np.ma.masked_invalid(rates)
    lines = []
    for line in contour_generator(shares, shares, heights).lines(0):
        # A rate also changes sign across a pole, where it is larger than on either side.
        here, *around = (
            np.abs(model.rates(view.at(np.asarray(line) + shift).T)[i])
            for shift in ((0, 0), (ASIDE, 0), (-ASIDE, 0), (0, ASIDE), (0, -ASIDE))
        )
        if (here < np.fmax.reduce(around)).mean() > 0.5:
            lines.append(view.at(np.asarray(line)))
    return lines


def phase_plane(
    model: Model,
    starts: Iterable[Start] | None = None,
    until: float | None = None,
    *,
    limits: Sequence[Sequence[float]] | None = None,
    log: str = "",
    cycles: bool = True,
) -> PhasePlane:
    """The nullclines f_i(x) = 0 and the directions f(x) of a model with two variables.

    With them come its equilibria, its attracting cycles and the orbits from `starts`.
    `limits` is ((low, high), (low, high)), and `log` names the logarithmic axes: "x", "y" or "xy".
    """
    view = window(model, limits, log)
    if starts is None:
        starts = list(view.at(np.array(STARTS)))
    states = [model.state(start) for start in starts]
    if until is None and states:
        flow = Flow(model, states[0])
        until = WINDOWS * first_window(flow, flow.chart.enter(states[0]))
    shares = (np.arange(ARROWS) + 0.5) / ARROWS
    anchors = view.at(np.stack(np.meshgrid(shares, shares), axis=-1).reshape(-1, 2))
    ends = attractors(model, quick=True) if cycles else []
    return PhasePlane(
        view,
        tuple(nullcline(model, view, i) for i in range(2)),
        anchors,
        model.rates(anchors.T).T,
        equilibria(model),
        tuple(end.cycle for end in ends if end.cycle and not end.family),
        tuple(simulate(model, x, until or 0) for x in states),
    )
