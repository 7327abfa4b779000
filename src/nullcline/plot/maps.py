"""Coloured regions, and what is drawn over them."""

from collections.abc import Sequence
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.colors import ListedColormap
from matplotlib.patches import Patch

from nullcline.diagrams.types import Diagram, Manifold
from nullcline.fates.types import Regions
from nullcline.model.names import tex
from nullcline.plot.diagram import special_points
from nullcline.plot.portrait import arrowhead, frame
from nullcline.plot.style import CYCLE, INK, axis_names, curve, key, legend

# Paul Tol's light scheme, made for areas and safe for colour-blind readers, and a lilac.
FILLS = (
    "#99DDFF",
    "#EEDD88",
    "#FFAABB",
    "#44BB99",
    "#77AADD",
    "#EE8866",
    "#BBCC33",
    "#B3A2D9",
    "#AAAA00",
)
UNDECIDED = "#DDDDDD"
_CURVES: dict[str, tuple[str, dict[str, Any]]] = {
    "fold": ("fold", {"lw": 1.3}),
    "branch": ("branch", {"lw": 1.0, "ls": (0, (5, 1.5, 1, 1.5))}),
    "hopf": ("Hopf", {"lw": 1.3, "color": CYCLE, "zorder": 2.5}),
}


def _typeset(name: str) -> str:
    return " ".join(
        f"${tex(word)}$" if word[-1].isdigit() and word.isalnum() else word for word in name.split()
    )


def _fills(ax: Axes, names: Sequence[str]) -> list[Any]:
    """A colour for each name: the one in the figure's legend, or else the next unused one."""
    figure = ax.get_figure(root=True)
    assert figure is not None
    fills = {
        t.get_text(): h.get_facecolor()
        for old in figure.legends
        for t, h in zip(old.get_texts(), old.legend_handles)
        if isinstance(h, Patch)
    }
    shown: list[Any] = []
    for name in names:
        fresh: Any = UNDECIDED if "undecided" in name else FILLS[len(fills) % len(FILLS)]
        shown.append(fills.setdefault(_typeset(name), fresh))
    return shown


def _record_runs(ax: Axes, grid: Regions) -> None:
    """The data file gets the first and last cell of each run of one label along a row."""
    count = len(grid.labels)
    centres = grid.window.at(np.tile((np.arange(count)[:, None] + 0.5) / count, 2))
    changes = np.diff(grid.labels, axis=1, prepend=-1, append=-1) != 0
    for k, name in enumerate(grid.names):
        rows, columns = np.nonzero((changes[:, :-1] | changes[:, 1:]) & (grid.labels == k))
        curve(
            ax,
            centres[columns, 0],
            centres[rows, 1],
            f"region {name}",
            ls="",
            visible=False,
            zorder=0,
        )


def regions(ax: Axes, grid: Regions) -> None:
    """Basins, or a map of attractors. Within a figure, one name keeps one colour."""
    shown = _fills(ax, grid.names)
    count = len(grid.labels)
    edges = grid.window.at(np.tile(np.linspace(0, 1, count + 1)[:, None], 2))
    ax.pcolormesh(
        *edges.T,
        grid.labels,
        cmap=ListedColormap(shown),
        vmin=-0.5,
        vmax=len(shown) - 0.5,
        rasterized=True,
        zorder=-1,
    )
    _record_runs(ax, grid)
    frame(ax, grid.window)
    legend(ax, {_typeset(name): Patch(facecolor=fill) for name, fill in zip(grid.names, shown)})


def curves(ax: Axes, found: Diagram) -> None:
    """The bifurcation curves in two parameters, with their special points."""
    (across, width), (up, height) = found.vary.items()
    for k, each in enumerate(found.curves, 1):
        words, look = _CURVES[each.kind]
        curve(ax, each.values[:, 0], each.values[:, 1], f"{each.kind} curve {k}", **look)
        legend(ax, {words: key(**look)})
    ax.set(xlim=width, ylim=height)
    axis_names(ax, across, up)
    special_points(ax, [(p.kind, p.parameters[across], p.parameters[up]) for p in found])


def manifolds(ax: Axes, branches: Sequence[Manifold]) -> None:
    """Saddles' manifolds, on axes whose limits are set. Those along an axis are left out."""
    for k, branch in enumerate(branches, 1):
        if branch.states.any(axis=0).all():
            words = "stable manifold" if branch.stable else "unstable manifold"
            look: dict[str, Any] = (
                {"lw": 1.5} if branch.stable else {"lw": 0.8, "ls": (0, (1, 1.2))}
            )
            curve(
                ax,
                branch.states[:, 0],
                branch.states[:, 1],
                f"{words} {k} of {branch.saddle.name or 'a saddle'}",
                **look,
            )
            arrowhead(ax, branch.states[::-1] if branch.stable else branch.states, INK, after=0.3)
            legend(ax, {words: key(**look)})
