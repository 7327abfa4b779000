"""Coloured regions, and what is drawn over them."""

import re
from collections.abc import Sequence
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.colors import ListedColormap, to_rgb
from matplotlib.patches import Patch

from nullcline.diagrams.types import Diagram, Manifold, Map
from nullcline.fates.types import Regions
from nullcline.model.names import tex
from nullcline.plot.areas import name_regions
from nullcline.plot.diagram import special_points
from nullcline.plot.portrait import arrowhead, frame
from nullcline.plot.style import CYCLE, FAINT, INK, axis_names, curve, key, legend

# Paul Tol's light scheme, made for areas and safe for colour-blind readers, with a few more.
# These are for the equilibria with the numbers 0 to 7.
FILLS = ("#E3E3E3", "#99DDFF", "#66C7AB", "#EEDD88", "#EE8866", "#BBCC33", "#AAAA00", "#E5C49C")
_OWN_FILLS = {
    "cycle without": "#B3A2D9",
    "cycle": "#FFAABB",
    "chaos": "#77AADD",
    "another": FILLS[2],
    "extinction": FILLS[0],
    "equilibrium without": FILLS[1],
    "equilibrium": FILLS[3],
}
UNDECIDED = "#FFFFFF"
STRIPES = 70  # across a map, where attractors coexist
_SAMPLED: dict[str, Any] = {"lw": 1.0, "ls": (0, (1, 1.5)), "color": "#555555"}
_CURVES: dict[str, tuple[str, dict[str, Any]]] = {
    "fold": ("fold", {"lw": 1.3}),
    "branch": ("branch", {"lw": 1.0, "ls": (0, (5, 1.5, 1, 1.5))}),
    "hopf": ("Hopf", {"lw": 1.3, "color": CYCLE, "zorder": 2.5}),
    "cycle-fold": ("cycle fold", {"lw": 1.3, "color": "#332288"}),
    "cycle-branch": ("cycle branch", {"lw": 1.1, "color": "#332288", "ls": (0, (5, 1.5, 1, 1.5))}),
    "period-doubling": ("period doubling", {"lw": 1.0, "color": "#117733"}),
    "torus": ("torus", {"lw": 1.1, "color": "#117733", "ls": (0, (5, 1.5, 1, 1.5))}),
    "homoclinic": ("homoclinic", {"lw": 1.2, "color": "#CC3311", "ls": (0, (3, 1.2))}),
    "heteroclinic": ("heteroclinic", {"lw": 1.2, "color": "#CC3311", "ls": (0, (7, 1.5))}),
}


def _typeset(name: str) -> str:
    return " ".join(
        f"${tex(word)}$" if word[-1].isdigit() and word.isalnum() else word for word in name.split()
    )


def _own_fill(name: str) -> str:
    """The colour that an attractor has in every figure, unless another of that figure has it."""
    if name == "undecided":
        return UNDECIDED
    for words, fill in _OWN_FILLS.items():
        if name.startswith(words):
            return fill
    number = re.search(r"\d+", name)
    return FILLS[(int(number[0]) if number else sum(name.encode())) % len(FILLS)]


def _fills(ax: Axes, names: Sequence[str]) -> dict[str, Any]:
    """A colour for each attractor, which is added to the figure's legend."""
    figure = ax.get_figure(root=True)
    assert figure is not None
    fills = {
        t.get_text(): to_rgb(h.get_facecolor())
        for old in figure.legends
        for t, h in zip(old.get_texts(), old.legend_handles)
        if isinstance(h, Patch)
    }
    for name in names:
        choices = [to_rgb(c) for c in (_own_fill(name), *FILLS[::-1], *_OWN_FILLS.values())]
        unused = (choice for choice in choices if choice not in fills.values())
        fills.setdefault(_typeset(name), next(unused, choices[0]))
    legend(
        ax, {text: Patch(facecolor=fill, edgecolor=FAINT, lw=0.4) for text, fill in fills.items()}
    )
    return {name: fills[_typeset(name)] for name in names}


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


def _map(ax: Axes, grid: Map, parts: dict[int, list[Any]]) -> None:
    """Each attractor of a region has every so many stripes."""
    side = len(grid.fine)
    stripe = np.add.outer(np.arange(side)[::-1], np.arange(side)) * STRIPES // side
    image = np.zeros((side, side, 3), np.uint8)
    for k, fills in parts.items():
        own = grid.fine == k
        image[own] = (255 * np.array(fills)).round()[stripe[own] % len(fills)]
    extent: Any = tuple(grid.window.limits.ravel())
    ax.imshow(image, origin="lower", extent=extent, aspect="auto", zorder=-1)
    for k, line in enumerate(grid.sampled, 1):
        curve(ax, *line.T, f"sampled border {k}", **_SAMPLED)  # type: ignore[call-arg]
        legend(ax, {"sampled border": key(**_SAMPLED)})


def regions(ax: Axes, grid: Regions) -> None:
    """Basins, or a map of attractors, in which those that coexist share a region in stripes.

    An attractor's colour follows from its name. A region is named in place if there is room.
    """
    shown = {k: grid.names[k] for k in np.unique(grid.finest).tolist()}
    fills = _fills(ax, sorted({part for name in shown.values() for part in name.split(" + ")}))
    parts = {k: [fills[part] for part in name.split(" + ")] for k, name in shown.items()}
    if isinstance(grid, Map):
        _map(ax, grid, parts)
    else:
        edges = grid.window.at(np.tile(np.linspace(0, 1, len(grid.labels) + 1)[:, None], 2))
        colours = ListedColormap([parts.get(k, [UNDECIDED])[0] for k in range(len(grid.names))])
        look: dict[str, Any] = {"vmin": -0.5, "vmax": colours.N - 0.5, "rasterized": True}
        ax.pcolormesh(*edges.T, grid.labels, cmap=colours, zorder=-1, **look)
    _record_runs(ax, grid)
    frame(ax, grid.window)
    prefix = "" if isinstance(grid, Map) else "to "
    name_regions(ax, grid, {k: prefix + _typeset(name) for k, name in shown.items()})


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
