"""Bifurcation diagrams in one parameter."""

import itertools
from collections.abc import Iterator
from typing import Any

import numpy as np
from matplotlib.axes import Axes

from nullcline.flow.results import CycleBranch, Diagram
from nullcline.model.names import tex
from nullcline.plot.labels import label
from nullcline.plot.style import CYCLE, INK, axis_names, colour, curve, key, legend

DASHED = (0, (3, 2))
# The customary abbreviation and a marker for each kind of point.
MARKS = {
    "fold": ("LP", "v"),
    "branch": ("BP", "s"),
    "hopf": ("H", "D"),
    "cycle-fold": ("LPC", "^"),
    "cycle-branch": ("BPC", "p"),
    "period-doubling": ("PD", "P"),
    "torus": ("NS", "h"),
    "homoclinic": ("Hom", "*"),
    "heteroclinic": ("Het", "X"),
    "bogdanov-takens": ("BT", "o"),
    "cusp": ("CP", "v"),
    "bautin": ("GH", "D"),
    "zero-hopf": ("ZH", "s"),
}


def stretches(branch: CycleBranch) -> Iterator[tuple[bool, slice]]:
    """The runs of a branch with one stability. A bifurcation belongs to the runs on both sides."""
    largest = np.array([max(map(abs, cycle.multipliers[:-1])) for cycle in branch.cycles])
    ends = np.log(largest.clip(1e-3, 1e3))
    first = 0
    for stable, run in itertools.groupby(ends[:-1] + ends[1:] < 0):
        last = first + len(list(run))
        yield bool(stable), slice(first, last + 1)
        first = last


def special_points(ax: Axes, spots: list[tuple[str, float, float]]) -> None:
    """Mark points by kind. Those that crowd together are left to the legend to name."""
    for kind, x, y in spots:
        short, shape = MARKS[kind]
        look: dict[str, Any] = {
            "marker": shape,
            "ms": 8 if shape == "*" else 5.5,
            "mfc": "#F0E442",
            "mew": 0.6,
            "ls": "",
        }
        curve(ax, [x], [y], kind, zorder=6, **look)
        words = " ".join(
            w.title() if w in ("hopf", "bautin", "bogdanov", "takens") else w
            for w in kind.split("-")
        )
        legend(ax, {f"{short}: {words}": key(**look)})
    for kind, x, y in spots:
        if sum(kind == other for other, *_ in spots) <= 3:
            label(ax, x, y, MARKS[kind][0])


def diagram(
    ax: Axes,
    found: Diagram,
    variable: str,
    *,
    limits: tuple[float, float] | None = None,
    log: bool = False,
) -> None:
    """One variable's equilibria, the extent of the cycles, and the special points."""
    i, ((parameter, bounds),) = found.variables.index(variable), found.vary.items()
    for k, branch in enumerate(found.branches, 1):
        name = f"{branch.name or 'equilibria'} {k}: {'stable' if branch.stable else 'not stable'}"
        look: dict[str, Any] = (
            {"lw": 1.8, "zorder": 4} if branch.stable else {"lw": 0.9, "ls": DASHED}
        )
        curve(ax, branch.values, branch.states[:, i], name, color=colour(i), **look)
    entries = {"stable": key(lw=1.8), "not stable": key(lw=0.9, ls=DASHED)}
    for k, family in enumerate(found.cycles, 1):
        extent = np.array([(cycle.low[i], cycle.high[i]) for cycle in family.cycles])
        for j, (stable, run) in enumerate(stretches(family), 1):
            look = {"lw": 1.3, "zorder": 3} if stable else {"lw": 0.7, "ls": DASHED}
            for side, values in zip(("lowest", "highest"), extent[run].T):
                name = f"cycles {k}.{j}, {side}: {'stable' if stable else 'not stable'}"
                curve(ax, family.values[run], values, name, color=CYCLE, **look)
            if stable:
                ax.fill_between(family.values[run], *extent[run].T, color=CYCLE, alpha=0.08, lw=0)
        entries["extent of cycles"] = key(color=CYCLE)
    ax.set(xlim=bounds, yscale="log" if log else "linear")
    ax.margins(y=0.08)
    ax.set_ylim(limits or ax.get_ylim())
    axis_names(ax, parameter, variable)
    legend(ax, entries)
    spots = [(point.kind, point.value, point.state[variable]) for point in found]
    for k, (kind, x, _) in enumerate(spots):
        if found.points[k].method == "shooting":  # a point of a cycle sits on its upper edge
            near = [
                (abs(v - x), c.high[i]) for f in found.cycles for v, c in zip(f.values, f.cycles)
            ]
            spots[k] = kind, x, min(near)[1]
    special_points(ax, spots)
    for name in dict.fromkeys(branch.name for branch in found.branches if branch.name):
        longest = max(
            (b for b in found.branches if b.name == name),
            key=lambda b: (b.states[:, i].any(), b.stable, np.ptp(b.values)),
        )
        middle = np.argmin(np.abs(longest.values - (longest.values[0] + longest.values[-1]) / 2))
        sharing = [b.name for b in found.branches if b.name and not b.states[:, i].any()]
        names = list(dict.fromkeys(sharing)) if not longest.states[:, i].any() else [name]
        if name == names[0]:
            text = ", ".join(f"${tex(each)}$" for each in names)
            label(ax, longest.values[middle], longest.states[middle, i], text, INK)
