"""Orbit diagrams and their Lyapunov exponents."""

import numpy as np
from matplotlib.axes import Axes

from nullcline.fates.types import UNTESTED, OrbitDiagram
from nullcline.model.names import tex
from nullcline.plot.style import CYCLE, FAINT, INK, SPECIES, axis_names, curve, key, legend

_COLOURS = {"equilibrium": INK, "cycle": CYCLE, "chaos": SPECIES[2], "undecided": "#888888"}
_COLOURS[UNTESTED] = SPECIES[5]
CROWDED = 100  # columns, beyond which the dots shrink


def orbit_diagram(ax: Axes, found: OrbitDiagram) -> None:
    """The peaks of one variable against the parameter, coloured by the kind of attractor."""
    for kind, color in _COLOURS.items():
        points = [
            (v, y)
            for v, k, ys in zip(found.values, found.kinds, found.peaks)
            if k == kind
            for y in ys
        ]
        if points:
            size = 2.2 if kind in ("equilibrium", "cycle") else 1.1
            size *= min(1, CROWDED / len(found.values)) ** 0.5
            curve(
                ax,
                [v for v, _ in points],
                [y for _, y in points],
                f"peaks: {kind}",
                color=color,
                ls="",
                marker="o",
                ms=size,
                mew=0,
                rasterized=len(found.values) > CROWDED,
            )
            words = "not tested for chaos" if kind == UNTESTED else kind
            legend(ax, {words: key(color=color, ls="", marker="o", ms=3)})
    axis_names(ax, found.parameter, f"peaks of ${tex(found.variable)}$")
    ax.yaxis.set_gid(found.variable)
    ax.margins(x=0.01)


def exponents(ax: Axes, found: OrbitDiagram) -> None:
    """The largest Lyapunov exponent, with bars of two standard errors."""
    ax.axhline(0, color=FAINT, lw=0.6, zorder=0)
    for kind, color in _COLOURS.items():
        rows = np.array(found.kinds) == kind
        value, error = found.exponents[rows].T
        ax.vlines(found.values[rows], value - 2 * error, value + 2 * error, color=color, lw=0.6)
        curve(
            ax,
            found.values[rows],
            value,
            f"exponent: {kind}",
            color=color,
            ls="",
            marker="o",
            ms=2.2,
            mew=0,
        )
    axis_names(ax, found.parameter, "largest Lyapunov exponent")
    ax.margins(x=0.01)
