"""Time series."""

from collections.abc import Sequence

import numpy as np
from matplotlib.axes import Axes

from nullcline.flow.types import Trajectory
from nullcline.model.names import tex
from nullcline.plot.labels import label_curve
from nullcline.plot.style import axis_names, colour, curve

MARGIN = 0.02  # below zero, as a share of the axis, so that a curve at zero clears the spine


def series(ax: Axes, run: Trajectory, *, only: Sequence[str] = (), log: bool = False) -> None:
    """Each variable against time, or `only` some. `log` draws their decimal logarithms."""
    names = list(only or run.variables)
    columns = {
        name: (run.log10 if log else run.states)[:, run.variables.index(name)] for name in names
    }
    for name, values in columns.items():
        curve(ax, run.times, values, name, color=colour(run.variables.index(name)), lw=1.1)
    what = names[0] if len(names) == 1 else "density"
    axis_names(ax, "t", rf"$\log_{{10}}\,{tex(what)}$" if log else what)
    ax.yaxis.set_gid(f"log10 {what}" if log else what)
    ax.margins(x=0, y=0.1)
    if not log and run.states.min() >= 0:
        top = ax.get_ylim()[1]
        ax.set_ylim(-MARGIN * top, top)
    if len(names) > 1:
        for name, values in columns.items():
            path, color = np.column_stack([run.times, values]), colour(run.variables.index(name))
            label_curve(ax, [path], f"${tex(name)}$", color, near=1)
