"""Bifurcation diagrams in one parameter."""

import itertools
from collections.abc import Iterator, Sequence
from typing import Any

import numpy as np
from matplotlib.axes import Axes

from nullcline.flow.results import CycleBranch, Diagram
from nullcline.model.field import Array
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
_PROPER = {
    "hopf": "Hopf",
    "bautin": "Bautin",
    "bogdanov-takens": "Bogdanov-Takens",
    "zero-hopf": "zero-Hopf",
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


def special_points(
    ax: Axes, spots: list[tuple[str, float, float]], named: Sequence[str] | None = None
) -> None:
    """Mark points by kind. Those that crowd together are left to the legend to name."""
    (left, right), (low, high) = ax.get_xlim(), ax.get_ylim()
    spots = [(kind, x, y) for kind, x, y in spots if left <= x <= right and low <= y <= high]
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
        words = _PROPER.get(kind, kind.replace("-", " "))
        legend(ax, {f"{short}: {words}": key(**look)})
    for kind, x, y in spots:
        if sum(kind == other for other, *_ in spots) <= 3 and (named is None or kind in named):
            label(ax, x, y, MARKS[kind][0])


def diagram(
    ax: Axes,
    found: Diagram,
    variable: str,
    *,
    limits: tuple[float, float] | None = None,
    span: tuple[float, float] | None = None,
    log: bool = False,
    named: Sequence[str] | None = None,
) -> None:
    """One variable's equilibria, the extent of the cycles, and the special points.

    `limits` and `span` are the vertical and horizontal ranges. `named` restricts which kinds of
    point are labelled in place; the legend explains them all.
    """
    i, ((parameter, bounds),) = found.variables.index(variable), found.vary.items()
    level: list[Array] = []

    def repeats(x: Array, y: Array, stable: bool) -> bool:
        """Dashed lines on top of each other at zero would look solid, so only one is shown."""
        if stable or y.any():
            return False
        level.append(x)
        return any(
            np.ptp(other) >= np.ptp(x) and other.min() <= x.mean() <= other.max()
            for other in level[:-1]
        )

    for k, branch in enumerate(found.branches, 1):
        name = f"{branch.name or 'equilibria'} {k}: {'stable' if branch.stable else 'not stable'}"
        look: dict[str, Any] = (
            {"lw": 1.8, "zorder": 4} if branch.stable else {"lw": 0.9, "ls": DASHED}
        )
        curve(
            ax,
            branch.values,
            branch.states[:, i],
            name,
            color=colour(i),
            visible=not repeats(branch.values, branch.states[:, i], branch.stable),
            **look,
        )
    entries = {"stable": key(lw=1.8), "not stable": key(lw=0.9, ls=DASHED)}
    for k, family in enumerate(found.cycles, 1):
        extent = np.array([(cycle.low[i], cycle.high[i]) for cycle in family.cycles])
        for j, (stable, run) in enumerate(stretches(family), 1):
            look = {"lw": 1.3, "zorder": 3} if stable else {"lw": 0.7, "ls": DASHED}
            for side, values in zip(("lowest", "highest"), extent[run].T):
                name = f"cycles {k}.{j}, {side}: {'stable' if stable else 'not stable'}"
                curve(
                    ax,
                    family.values[run],
                    values,
                    name,
                    color=CYCLE,
                    visible=not repeats(family.values[run], values, stable),
                    **look,
                )
            if stable:
                ax.fill_between(family.values[run], *extent[run].T, color=CYCLE, alpha=0.08, lw=0)
        entries["extent of cycles"] = key(color=CYCLE)
    ax.set(xlim=span or bounds, yscale="log" if log else "linear")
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
    special_points(ax, spots, named)
    visible = (b for b in found.branches if b.name and np.ptp(b.values.clip(*ax.get_xlim())))
    for name in dict.fromkeys(branch.name for branch in visible):
        longest = max(
            (b for b in found.branches if b.name == name),
            key=lambda b: (b.states[:, i].any(), np.ptp(b.values.clip(*ax.get_xlim()))),
        )
        centre = np.clip(longest.values[[0, -1]], *ax.get_xlim()).mean()
        order = np.argsort(longest.values)
        height = float(np.interp(centre, longest.values[order], longest.states[order, i]))
        sharing = [b.name for b in found.branches if b.name and not b.states[:, i].any()]
        names = list(dict.fromkeys(sharing)) if not longest.states[:, i].any() else [name]
        if name == names[0]:
            text = ", ".join(f"${tex(each)}$" for each in names)
            label(ax, centre, height, text, INK)


def ranges(ax: Axes, claimed: tuple[float, float], true: Sequence[tuple[float, float]]) -> None:
    """Bars above a diagram: the range that a paper claims, and where the claim holds."""
    low, high = ax.get_ylim()
    left, right = ax.get_xlim()
    for words, spans, height, color in (
        ("claimed", [claimed], 1.17, "#999999"),
        ("computed", true, 1.10, INK),
    ):
        for span in spans:
            y = low + height * (high - low)
            curve(
                ax,
                np.clip(span, left, right),
                [y, y],
                f"{words} range",
                color=color,
                lw=4,
                solid_capstyle="butt",
            )
        legend(ax, {f"{words} range": key(color=color, lw=4, solid_capstyle="butt")})
    ax.set_ylim(low, low + 1.21 * (high - low))
