"""Bifurcation diagrams in one parameter."""

import itertools
from collections.abc import Iterator, Sequence
from typing import Any

import numpy as np
from matplotlib.axes import Axes

from nullcline.cycles.types import CycleBranch
from nullcline.diagrams.types import Diagram
from nullcline.model.field import Array
from nullcline.model.names import tex
from nullcline.plot.labels import label, label_curve, shares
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
    """Mark points by kind. Those that touch share a label, and a kind with many has none."""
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
    groups: list[tuple[Array, list[str]]] = []
    for kind, x, y in spots:
        if sum(kind == other for other, *_ in spots) <= 3 and (named is None or kind in named):
            spot = np.array([x, y])
            near = [g for g in groups if np.abs(shares(ax, g[0]) - shares(ax, spot)).max() < 0.025]
            if near:
                near[0][1].append(MARKS[kind][0])
            else:
                groups.append((spot, [MARKS[kind][0]]))
    for (x, y), shorts in groups:
        label(ax, x, y, ", ".join(dict.fromkeys(shorts)))


def _name_branches(ax: Axes, found: Diagram, i: int) -> None:
    """A branch is named where it is above zero. Those that stay at zero share one label."""
    above: dict[str, list[Array]] = {}
    flat: dict[str, list[Array]] = {}
    for branch in (branch for branch in found.branches if branch.name):
        path = np.column_stack([branch.values, branch.states[:, i]])
        (above if path[:, 1].any() else flat).setdefault(branch.name, []).append(path)
    zero = [name for name in sorted(flat) if name not in above]
    if zero and ax.get_yscale() == "linear":
        spans = _merged([(p[:, 0].min(), p[:, 0].max()) for name in zero for p in flat[name]])
        text = ", ".join(f"${tex(name)}$" for name in zero)
        label_curve(ax, [np.array([[low, 0], [high, 0]]) for low, high in spans], text)
    for name, paths in above.items():
        label_curve(ax, paths, f"${tex(name)}$")


def _merged(spans: list[tuple[float, float]]) -> list[tuple[float, float]]:
    union: list[tuple[float, float]] = []
    for low, high in sorted(spans):
        if union and low <= union[-1][1]:
            low, high = union[-1][0], max(high, union.pop()[1])
        union.append((low, high))
    return union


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
    level: list[tuple[float, float]] = []

    def repeats(x: Array, y: Array, stable: bool) -> bool:
        """Dashed lines on top of each other at zero would look solid, so one stands for all."""
        if stable or y.any():
            return False
        level.append((x.min(), x.max()))
        return True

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
    for ends in _merged(level):
        ax.plot(ends, [0, 0], color=colour(i), lw=0.9, ls=DASHED)
    ax.set(xlim=span or bounds, yscale="log" if log else "linear")
    ax.margins(y=0.13)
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
    _name_branches(ax, found, i)


def ranges(
    ax: Axes,
    claimed: tuple[float, float],
    true: Sequence[tuple[float, float]],
    holds: str = "computed range",
) -> None:
    """Bars above a diagram: the range that a paper claims, and where the claim `holds`."""
    low, high = ax.get_ylim()
    left, right = ax.get_xlim()
    for words, spans, height, color in (
        ("claimed range", [claimed], 1.17, "#999999"),
        (holds, true, 1.10, INK),
    ):
        for span in spans:
            y = low + height * (high - low)
            curve(
                ax,
                np.clip(span, left, right),
                [y, y],
                words,
                color=color,
                lw=4,
                solid_capstyle="butt",
            )
        legend(ax, {words: key(color=color, lw=4, solid_capstyle="butt")})
    ax.set_ylim(low, low + 1.21 * (high - low))
