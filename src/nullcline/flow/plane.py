"""What a phase portrait of two variables shows."""

from collections.abc import Iterable, Sequence
from typing import Any

import numpy as np
from contourpy import contour_generator

from nullcline.errors import InputError
from nullcline.exact.algebraic import TooLarge
from nullcline.exact.equilibria import equilibria
from nullcline.exact.family import typical_sizes
from nullcline.exact.rational import Ring
from nullcline.flow.census import attractors
from nullcline.flow.fates import first_window
from nullcline.flow.integrate import Flow
from nullcline.flow.results import PhasePlane, Window
from nullcline.flow.trajectories import simulate
from nullcline.model.evaluate import NotRational
from nullcline.model.field import Array
from nullcline.model.model import Model, Start

GRID, ARROWS = 200, 13


def window(
    model: Model,
    limits: Sequence[Sequence[float]] | None = None,
    log: str = "",
    axes: Sequence[str] | None = None,
) -> Window:
    """A checked window on the plane. By default it holds every equilibrium and cycle."""
    axes = model.variables if axes is None else tuple(axes)
    if len(axes) != 2:
        raise InputError(f"this picture needs two variables, and there are {len(axes)}")
    if limits is None:
        points = [point.x for point in equilibria(model)]
        points += [end.cycle.high for end in attractors(model, quick=True) if end.cycle]
        reach = 1.3 * np.abs([typical_sizes(points, 2), *points]).max(axis=0)
        limits = [(0.0 if model.nonnegative else -far, far) for far in reach.tolist()]
    box = np.array(limits, dtype=float)
    logs = ("x" in log, "y" in log)
    if box.shape != (2, 2) or not (np.isfinite(box).all() and (box[:, 0] < box[:, 1]).all()):
        raise InputError("limits are two pairs, each a lower and an upper end")
    if (box[list(logs), 0] <= 0).any() or model.nonnegative and box.min() < 0:
        raise InputError("limits must lie in the domain, and above zero on a logarithmic axis")
    return Window(axes, box, logs)


def nullcline(model: Model, view: Window, i: int, grid: int = GRID) -> list[Array]:
    """Where variable i is at rest, apart from its own absence."""
    shares = np.linspace(1e-6, 1, grid)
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
            for shift in ((0, 0), (0.02, 0), (-0.02, 0), (0, 0.02), (0, -0.02))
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
    """Nullclines, directions, equilibria, attracting cycles and the orbits from `starts`.

    `limits` is ((low, high), (low, high)), and `log` names the logarithmic axes: "x", "y" or "xy".
    """
    view = window(model, limits, log)
    if starts is None:
        starts = list(view.at(np.array([[0.15, 0.15], [0.85, 0.2], [0.8, 0.85], [0.2, 0.8]])))
    states = [model.state(start) for start in starts]
    if until is None and states:
        flow = Flow(model, states[0])
        until = 10 * first_window(flow, flow.chart.enter(states[0]))
    shares = (np.arange(ARROWS) + 0.5) / ARROWS
    anchors = view.at(np.stack(np.meshgrid(shares, shares), axis=-1).reshape(-1, 2))
    return PhasePlane(
        view,
        tuple(nullcline(model, view, i) for i in range(2)),
        anchors,
        model.rates(anchors.T).T,
        equilibria(model),
        tuple(end.cycle for end in (attractors(model, quick=True) if cycles else ()) if end.cycle),
        tuple(simulate(model, x, until or 0) for x in states),
    )
