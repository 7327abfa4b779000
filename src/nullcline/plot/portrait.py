"""Phase portraits."""

from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import PolyCollection
from matplotlib.ticker import MaxNLocator, NullFormatter

from nullcline.base.tolerances import TINY
from nullcline.diagrams.types import PhasePlane
from nullcline.fates.types import Window
from nullcline.model.field import Array
from nullcline.model.names import tex
from nullcline.plot.labels import label, shares
from nullcline.plot.style import CYCLE, FAINT, axis_names, colour, curve, key, legend, marker
from nullcline.steady.types import Equilibria

ORBIT = "#4d4d4d"
MARGIN = 0.12  # below zero, as a share of the axis: room for a name
SHAFT = 0.003  # the width of a direction arrow, as a share of the panel
SHORTEST_ARROWED = 0.06  # share of the panel; an arrowhead would hide a shorter path
ARROW = 1 / 30  # of the panel: the length of a direction's arrow


def frame(ax: Axes, window: Window) -> None:
    """Scales, limits and names of the axes."""
    ax.set(
        xscale="log" if window.logs[0] else "linear", yscale="log" if window.logs[1] else "linear"
    )
    ax.set(xlim=window.limits[0], ylim=window.limits[1])
    for axis in (ax.xaxis, ax.yaxis):
        axis.set_minor_formatter(NullFormatter())
    axis_names(ax, *window.names)


def _margins(ax: Axes) -> None:
    """Leave room below zero to name the equilibria that lie on an axis."""
    for side, axis, limit in ("bottom", ax.xaxis, ax.set_xlim), ("left", ax.yaxis, ax.set_ylim):
        low, high = axis.get_view_interval()
        if low == 0:
            ticks = MaxNLocator(5, steps=[1, 2, 5, 10]).tick_values(0, high)
            axis.set_ticks([tick for tick in ticks if tick <= high])
            limit(-MARGIN * high, high)
            ax.spines[side].set_bounds(0, high)
            zero_line = ax.axvline if side == "bottom" else ax.axhline
            zero_line(0, color=FAINT, lw=0.5, zorder=0)


def arrowhead(ax: Axes, path: Array, color: str, after: float = 0.16) -> None:
    """Mark the direction of `path`, a share `after` of the panel along it."""
    shown = shares(ax, path)
    inside = np.flatnonzero(((shown >= 0) & (shown <= 1)).all(axis=1))
    length = np.hypot(*np.diff(shown[inside], axis=0).T).cumsum()
    if length.size and length[-1] > SHORTEST_ARROWED:
        i = inside[np.searchsorted(length, min(after, length[-1] / 2))]
        head = {
            "arrowstyle": "-|>",
            "color": color,
            "lw": 0,
            "mutation_scale": 9,
            "shrinkA": 0,
            "shrinkB": 0,
        }
        ax.annotate("", tuple(path[i + 1]), tuple(path[i]), arrowprops=head, in_layout=False)


def rest_points(ax: Axes, found: Equilibria) -> None:
    """The equilibria in view, with their names."""
    _margins(ax)
    low, high = np.transpose([ax.get_xlim(), ax.get_ylim()])
    shown = [point for point in found if ((point.x >= low) & (point.x <= high)).all()]
    for point in sorted(shown, key=lambda point: point.stability == "stable"):
        name = f"{point.name or 'equilibrium'}: {point.type}"
        marker(ax, point.x[0], point.x[1], name, point.stability == "stable")
    for point in shown:
        if point.name:
            label(ax, point.x[0], point.x[1], f"${tex(point.name)}$")
    dot = {"marker": "o", "ms": 5.5, "ls": ""}
    legend(ax, {"stable": key(**dot), "not stable": key(**dot, mfc="white")})


def _directions(ax: Axes, plane: PhasePlane) -> None:
    """Arrows of one length along f(x), as it points on the panel's own scales."""
    scale = np.where(plane.window.logs, plane.anchors * np.log(10), 1)
    ends = ax.transScale.transform(np.transpose([ax.get_xlim(), ax.get_ylim()]))
    heading = np.nan_to_num(plane.velocities / scale / (ends[1] - ends[0]))
    heading /= np.hypot(*heading.T)[:, None].clip(TINY)
    spots = shares(ax, plane.anchors)
    # Drawn in shares of the panel: `quiver` would take its angles from the axes' units.
    back, tip, neck = -ARROW / 2, ARROW / 2, ARROW / 2 - 4.5 * SHAFT
    side = np.array([back + 0.5j * SHAFT, neck + 0.5j * SHAFT, tip + (2.5j - 5) * SHAFT])
    outline = np.array([*side, tip, *side[::-1].conj()])
    corners = (spots @ [1, 1j])[:, None] + np.outer(heading @ [1, 1j], outline)
    arrows = list(np.stack([corners.real, corners.imag], axis=-1))
    ax.add_collection(
        PolyCollection(arrows, transform=ax.transAxes, facecolor=FAINT, lw=0), autolim=False
    )


def portrait(ax: Axes, plane: PhasePlane) -> None:
    """Directions, nullclines in the species' colours, orbits, cycles and named equilibria."""
    frame(ax, plane.window)
    _margins(ax)
    _directions(ax, plane)
    entries = {}
    for i, (name, lines) in enumerate(zip(plane.window.names, plane.nullclines)):
        for k, line in enumerate(lines, 1):
            curve(
                ax,
                line[:, 0],
                line[:, 1],
                f"{name} nullcline {k}",
                color=colour(i),
                lw=1.5,
                alpha=0.8,
                zorder=1.5,
            )
        entries[f"$d{tex(name)}/dt = 0$"] = key(color=colour(i))
    for k, orbit in enumerate(plane.orbits, 1):
        x, y = orbit.states.T
        curve(ax, x, y, f"orbit {k}", color=ORBIT, lw=0.6)
        ax.plot(x[0], y[0], marker="s", ms=3, color=ORBIT)
        arrowhead(ax, orbit.states, ORBIT)
        entries["start, orbit"] = key(color=ORBIT, lw=0.6, marker="s", ms=3)
    for k, cycle in enumerate(plane.cycles, 1):
        look: dict[str, Any] = {"color": CYCLE, "lw": 1.8, "ls": "-" if cycle.stable else "--"}
        curve(ax, cycle.states[:, 0], cycle.states[:, 1], f"cycle {k}", zorder=4, **look)
        entries["stable cycle" if cycle.stable else "unstable cycle"] = key(**look)
    legend(ax, entries)
    rest_points(ax, plane.equilibria)
