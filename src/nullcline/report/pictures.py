"""Ready-made figures for any model: each computes what it needs and draws it."""

from collections.abc import Sequence

import numpy as np
from matplotlib.figure import Figure

from nullcline import plot
from nullcline.audit.finding import Scene
from nullcline.diagrams.bifurcations import bifurcations
from nullcline.diagrams.plane import phase_plane
from nullcline.diagrams.types import Diagram
from nullcline.fates import census, fates
from nullcline.fates.maps import attractor_map
from nullcline.fates.window import window
from nullcline.flow.integrate import Flow
from nullcline.flow.trajectories import simulate
from nullcline.model.field import Array
from nullcline.model.model import Model, Start
from nullcline.model.names import tex
from nullcline.steady.equilibria import equilibria

MAP_CELLS = 36


def run_length(model: Model, start: Array) -> float:
    """Long enough to show a few laps of a cycle, or the approach to an equilibrium."""
    end, flow = fates.fate(model, start), Flow(model, start)
    first = fates.first_window(flow, flow.chart.enter(start))
    if end.period:
        return max(6 * end.period, 2 * first)
    slowest = -end.equilibrium.eigenvalues[0].real if end.equilibrium else 0
    return (
        float(np.clip(8 / slowest, first / 2, 100 * first))
        if slowest > 0
        else first * (1 if end.kind == "unbounded" else 10)
    )


def orbits(model: Model, starts: Sequence[Start] = (), until: float | None = None) -> Figure:
    """The first start's time series, beside a portrait or the same series in logarithms."""
    states = [model.state(start) for start in starts] or [census.usual_start(model)]
    until = until or run_length(model, states[0])
    run, planar = simulate(model, states[0], until), len(model.variables) == 2
    second = ["phase portrait"] if planar else ["as logarithms"] * model.nonnegative
    figure, ax = plot.panels(["time series", *second], height=3.2)
    plot.series(ax[0], run)
    if planar:
        box = window(model).limits
        reach = (
            np.clip(
                [run.states.min(axis=0), run.states.max(axis=0)],
                50 * box[:, 0] - np.abs(states[0]),
                50 * box[:, 1] + np.abs(states[0]),
            )
            * 1.1
        )
        limits = np.column_stack([np.minimum(box[:, 0], reach[0]), np.maximum(box[:, 1], reach[1])])
        plot.portrait(
            ax[1], phase_plane(model, states if starts else None, until, limits=limits.tolist())
        )
    elif second:
        plot.series(ax[1], run, log=True)
    return figure


def rest(model: Model) -> Figure:
    """A portrait of a planar model's equilibria, or else their eigenvalues."""
    figure, (ax,) = plot.panels([""], height=4.2, width=5.4)
    if len(model.variables) == 2:
        plot.portrait(ax, phase_plane(model))
        return figure
    for k, point in enumerate(equilibria(model)):
        values, name = (
            np.array(point.eigenvalues),
            f"${tex(point.name)}$" if point.name else f"row {k + 1}",
        )
        face = {} if point.stability == "stable" else {"mfc": "none"}
        plot.curve(
            ax, values.real, values.imag, name, ls="", marker="os^vDph"[k % 7], label=name, **face
        )
    ax.axvline(0, color="#b5b5b5", lw=0.6, zorder=0)
    plot.axis_names(ax, "real part of the eigenvalues", "imaginary part")
    if len(ax.lines) > 1:
        figure.legend(loc="outside right upper", ncols=1 + len(ax.lines) // 20)
    return figure


def diagram(model: Model, found: Diagram) -> Figure:
    """A panel for each variable, or for two parameters a map of the attractors."""
    if len(found.vary) == 2:
        figure, ax = plot.panels([""], height=4.8)
        plot.regions(ax[0], attractor_map(model, found.vary, cells=MAP_CELLS))
        plot.curves(ax[0], found)
        return figure
    names = model.variables
    figure, ax = plot.panels(
        *([""] * len(names[k : k + 2]) for k in range(0, len(names), 2)), height=3
    )
    for panel, name in zip(ax, names):
        plot.diagram(panel, found, name)
    return figure


def scene(shown: Scene) -> Figure:
    """The picture for a finding about dynamics."""
    if not shown.parameter:
        return orbits(shown.model, shown.starts, shown.until)
    figure = diagram(
        shown.model,
        bifurcations(shown.model, {shown.parameter: shown.bounds}, cycles=True, doublings=0),
    )
    for ax in figure.axes if shown.claimed else ():
        assert shown.claimed is not None
        if shown.claimed[0] == shown.claimed[1]:
            line = ax.axvline(shown.claimed[0], color="#999999", lw=1, zorder=0)
            plot.style.legend(ax, {"printed value": line})
        else:
            plot.ranges(ax, shown.claimed, shown.true)
    return figure
