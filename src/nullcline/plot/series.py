"""Time series."""

from collections.abc import Sequence

import numpy as np
from matplotlib.axes import Axes

from nullcline.flow.results import Trajectory
from nullcline.model.names import tex
from nullcline.plot.labels import label, shares
from nullcline.plot.style import axis_names, colour, curve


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
        ax.set_ylim(-0.02 * top, top)
    if len(names) == 1:
        return
    # Each curve is named where it runs furthest from the others.
    times = run.times[-1] * np.linspace(0.08, 0.94, 44)
    ax.get_xlim(), ax.get_ylim()
    heights = np.array([np.interp(times, run.times, values) for values in columns.values()])
    shown = np.nan_to_num(
        [shares(ax, np.column_stack([times, row]))[:, 1] for row in heights], nan=9
    )
    for k, name in enumerate(names):
        room = np.abs(np.delete(shown, k, axis=0) - shown[k]).min(axis=0).clip(0, 0.25)
        best = np.argmax(room * (np.abs(shown[k] - 0.5) < 0.5) + 1e-3 * times / times[-1])
        label(
            ax, times[best], heights[k, best], f"${tex(name)}$", colour(run.variables.index(name))
        )
