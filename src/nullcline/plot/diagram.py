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
from nullcline.steady.types import Branch

DASHED = (0, (3, 2))
MODULI = (1e-3, 1e3)  # a multiplier is clipped to these, so that its logarithm is finite
MOST_LABELLED = 3  # points of one kind; more are left to the legend
TOUCHING = 0.025  # markers within this share of the panel overlap
# The bars of `ranges` and the panel's new top, as multiples of its old height.
CLAIMED_HEIGHT, TRUE_HEIGHT, TOP_HEIGHT = 1.17, 1.10, 1.21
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

Spot = tuple[str, float, float]  # a special point's kind, and where it is drawn
Span = tuple[float, float]


def stretches(branch: CycleBranch) -> Iterator[tuple[bool, slice]]:
    """The runs of a branch with one stability. A bifurcation belongs to the runs on both sides."""
    largest = np.array([max(map(abs, cycle.multipliers[:-1])) for cycle in branch.cycles])
    ends = np.log(largest.clip(*MODULI))
    first = 0
    for stable, run in itertools.groupby(ends[:-1] + ends[1:] < 0):
        last = first + len(list(run))
        yield bool(stable), slice(first, last + 1)
        first = last


def special_points(ax: Axes, spots: list[Spot], named: Sequence[str] | None = None) -> None:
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
    _label_points(ax, [spot for spot in spots if named is None or spot[0] in named])


def _label_points(ax: Axes, spots: list[Spot]) -> None:
    groups: list[tuple[Array, list[str]]] = []
    for kind, x, y in spots:
        if sum(kind == other for other, *_ in spots) > MOST_LABELLED:
            continue
        spot = np.array([x, y])
        near = [g for g in groups if np.abs(shares(ax, g[0]) - shares(ax, spot)).max() < TOUCHING]
        if near:
            near[0][1].append(MARKS[kind][0])
        else:
            groups.append((spot, [MARKS[kind][0]]))
    for (x, y), shorts in groups:
        label(ax, x, y, ", ".join(dict.fromkeys(shorts)))


def _name_branches(ax: Axes, branches: Sequence[Branch], i: int) -> None:
    """A branch is named where it is above zero. Those that stay at zero share one label."""
    above: dict[str, list[Array]] = {}
    flat: dict[str, list[Array]] = {}
    for branch in (branch for branch in branches if branch.name):
        path = np.column_stack([branch.values, branch.states[:, i]])
        paths_by_name = above if path[:, 1].any() else flat
        paths_by_name.setdefault(branch.name, []).append(path)
    zero = [name for name in sorted(flat) if name not in above]
    if zero and ax.get_yscale() == "linear":
        spans = _merged([(p[:, 0].min(), p[:, 0].max()) for name in zero for p in flat[name]])
        text = ", ".join(f"${tex(name)}$" for name in zero)
        label_curve(ax, [np.array([[low, 0], [high, 0]]) for low, high in spans], text)
    for name, paths in above.items():
        label_curve(ax, paths, f"${tex(name)}$")


def _merged(spans: list[Span]) -> list[Span]:
    union: list[Span] = []
    for low, high in sorted(spans):
        if union and low <= union[-1][1]:
            low, high = union[-1][0], max(high, union.pop()[1])
        union.append((low, high))
    return union


def _stretch(ax: Axes, x: Array, y: Array, name: str, stable: bool, **look: Any) -> list[Span]:
    """Draw a curve. A dashed one at zero is hidden instead, and its span is returned.

    Dashed lines on top of each other would look solid, so one line stands for them all.
    """
    hidden = not (stable or y.any())
    curve(ax, x, y, f"{name}: {'stable' if stable else 'not stable'}", visible=not hidden, **look)
    return [(x.min(), x.max())] if hidden else []


def _equilibria(ax: Axes, branches: Sequence[Branch], i: int) -> list[Span]:
    """Draw variable i along each branch, and return the hidden spans."""
    hidden = []
    for k, branch in enumerate(branches, 1):
        name, y = f"{branch.name or 'equilibria'} {k}", branch.states[:, i]
        look = {"lw": 1.8, "zorder": 4} if branch.stable else {"lw": 0.9, "ls": DASHED}
        hidden += _stretch(ax, branch.values, y, name, branch.stable, color=colour(i), **look)
    return hidden


def _cycles(ax: Axes, families: Sequence[CycleBranch], i: int) -> list[Span]:
    """Draw the extremes of variable i along each family, and return the hidden spans."""
    hidden = []
    for k, family in enumerate(families, 1):
        extent = np.array([(cycle.low[i], cycle.high[i]) for cycle in family.cycles])
        for j, (stable, run) in enumerate(stretches(family), 1):
            x = family.values[run]
            look = {"lw": 1.3, "zorder": 3} if stable else {"lw": 0.7, "ls": DASHED}
            for side, y in zip(("lowest", "highest"), extent[run].T):
                hidden += _stretch(ax, x, y, f"cycles {k}.{j}, {side}", stable, color=CYCLE, **look)
            if stable:
                ax.fill_between(x, *extent[run].T, color=CYCLE, alpha=0.08, lw=0)
    return hidden


def _spots(bifurcations: Diagram, variable: str) -> list[Spot]:
    """Where each special point is drawn. That of a cycle sits on the cycle's upper edge."""
    i, spots = bifurcations.variables.index(variable), []
    for point in bifurcations:
        y = point.state[variable]
        if point.method == "shooting":
            _, y = min(
                (abs(value - point.value), cycle.high[i])
                for family in bifurcations.cycles
                for value, cycle in zip(family.values, family.cycles)
            )
        spots.append((point.kind, point.value, y))
    return spots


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
    hidden = _equilibria(ax, found.branches, i) + _cycles(ax, found.cycles, i)
    for ends in _merged(hidden):
        ax.plot(ends, [0, 0], color=colour(i), lw=0.9, ls=DASHED)
    ax.set(xlim=span or bounds, yscale="log" if log else "linear")
    ax.margins(y=0.13)
    ax.set_ylim(limits or ax.get_ylim())
    axis_names(ax, parameter, variable)
    entries = {"stable": key(lw=1.8), "not stable": key(lw=0.9, ls=DASHED)}
    if found.cycles:
        entries["extent of cycles"] = key(color=CYCLE)
    legend(ax, entries)
    special_points(ax, _spots(found, variable), named)
    _name_branches(ax, found.branches, i)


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
        ("claimed range", [claimed], CLAIMED_HEIGHT, "#999999"),
        (holds, true, TRUE_HEIGHT, INK),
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
    ax.set_ylim(low, low + TOP_HEIGHT * (high - low))
