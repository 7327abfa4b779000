"""Ready-made figures for any model: each computes what it needs and draws it."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np
from matplotlib.figure import Figure

from nullcline import plot
from nullcline.audit.finding import Scene
from nullcline.diagrams.bifurcations import bifurcations
from nullcline.diagrams.maps import attractor_map
from nullcline.diagrams.periodic import limit_cycles
from nullcline.diagrams.plane import phase_plane
from nullcline.diagrams.types import Diagram
from nullcline.fates import census, fates
from nullcline.fates.window import window
from nullcline.flow.integrate import Flow
from nullcline.flow.trajectories import simulate
from nullcline.model.field import Array
from nullcline.model.model import Model, Start
from nullcline.model.names import tex
from nullcline.steady.equilibria import equilibria

MAP_CELLS = 36  # along each side of a map of attractors
LAPS = 6  # of a cycle, in a time series
E_FOLDINGS = 8  # of the approach to an equilibrium, after which no gap can be seen
# Lengths of a run, in units of the first window over which its fate was sought.
SHORTEST_APPROACH, LONGEST_APPROACH, SHORTEST_CYCLING, UNSETTLED = 0.5, 100, 2, 10
FARTHEST = 50  # times the usual window, so that a runaway orbit does not set a portrait's limits
PADDING = 1.1  # keeps an orbit off a portrait's edge
LEGEND_ROWS = 20  # that fit beside a panel
_SHAPES = "os^vDph"


def run_length(model: Model, start: Array) -> float:
    """Long enough to show a few laps of a cycle, or the approach to an equilibrium."""
    end, flow = fates.fate(model, start), Flow(model, start)
    first = fates.first_window(flow, flow.chart.enter(start))
    if end.period:
        return max(LAPS * end.period, SHORTEST_CYCLING * first)
    values = end.equilibrium.eigenvalues if end.equilibrium else ()
    slowest = -values[0].real if values else 0
    if slowest > 0:
        shortest, longest = SHORTEST_APPROACH * first, LONGEST_APPROACH * first
        return float(np.clip(E_FOLDINGS / slowest, shortest, longest))
    return first if end.kind == "unbounded" else UNSETTLED * first


def _limits(model: Model, start: Array, states: Array) -> Array:
    """The model's usual window, widened to hold an orbit."""
    low, high = window(model).limits.T
    extent = [states.min(axis=0), states.max(axis=0)]
    reach = PADDING * np.clip(
        extent, FARTHEST * low - np.abs(start), FARTHEST * high + np.abs(start)
    )
    return np.column_stack([np.minimum(low, reach[0]), np.maximum(high, reach[1])])


def orbits(model: Model, starts: Sequence[Start] = (), until: float | None = None) -> Figure:
    """The first start's time series, beside a portrait or the same series in logarithms."""
    states = [model.state(start) for start in starts] or [census.usual_start(model)]
    until = until or run_length(model, states[0])
    run, planar = simulate(model, states[0], until), len(model.variables) == 2
    titles = ["time series"]
    if planar:
        titles.append("phase portrait")
    elif model.nonnegative:
        titles.append("as logarithms")
    figure, ax = plot.panels(titles, height=3.2)
    plot.series(ax[0], run)
    if planar:
        limits = _limits(model, states[0], run.states).tolist()
        plane = phase_plane(model, states if starts else None, until, limits=limits)
        repelling = (c for c in limit_cycles(model).cycles if abs(c.multipliers[0]) > 1)
        plot.portrait(ax[1], replace(plane, cycles=(*plane.cycles, *repelling)))
    elif model.nonnegative:
        plot.series(ax[1], run, log=True)
    return figure


def rest(model: Model) -> Figure:
    """A portrait of a planar model's equilibria, or else their eigenvalues."""
    figure, (ax,) = plot.panels([""], height=4.2, width=5.4)
    if len(model.variables) == 2:
        plot.portrait(ax, phase_plane(model))
        return figure
    for k, point in enumerate(equilibria(model)):
        values, shape = np.array(point.eigenvalues), _SHAPES[k % len(_SHAPES)]
        name = f"${tex(point.name)}$" if point.name else f"row {k + 1}"
        face = {} if point.stability == "stable" else {"mfc": "none"}
        plot.curve(ax, values.real, values.imag, name, ls="", marker=shape, label=name, **face)
    ax.axvline(0, color=plot.style.FAINT, lw=0.6, zorder=0)
    plot.axis_names(ax, "real part of the eigenvalues", "imaginary part")
    if len(ax.lines) > 1:
        figure.legend(loc="outside right upper", ncols=1 + len(ax.lines) // LEGEND_ROWS)
    return figure


def diagram(model: Model, found: Diagram) -> Figure:
    """A panel for each variable, or for two parameters a map of the attractors."""
    if len(found.vary) == 2:
        figure, ax = plot.panels([""], height=4.8)
        plot.regions(ax[0], attractor_map(model, found.vary, cells=MAP_CELLS, borders=found))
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
    if not shown.claimed:
        return figure
    for ax in figure.axes:
        if shown.claimed[0] == shown.claimed[1]:
            line = ax.axvline(shown.claimed[0], color="#999999", lw=1, zorder=0)
            plot.style.legend(ax, {"claimed value": line})
        else:
            plot.ranges(ax, shown.claimed, shown.true)
    return figure
