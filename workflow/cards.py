"""The picture on each paper's card: one panel, redrawn boldly from its numbers in `results/`."""

import csv
import re
from collections.abc import Mapping
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any, NamedTuple

import matplotlib
from matplotlib.axes import Axes
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.figure import Figure

from nullcline.plot.style import CYCLE, INK, SPECIES, STYLE, axis_names, colour
from workflow.layout import PAPERS, ROOT, saved

SIZE, DPI = (2.7, 1.8), 270  # inches: about as large as it is shown, and sharp on a phone
LETTERS, THICK = 13, 2.6  # points
PREY, PREDATOR, TOP = SPECIES[:3]
ORBIT = "#555555"
DOT: dict[str, Any] = {"marker": "o", "ms": 9, "mew": 1.8, "ls": "", "color": INK, "zorder": 5}
SPECKS: dict[str, Any] = {"marker": ".", "mew": 0, "ls": ""}

Look = Mapping[str, Any]


class Word(NamedTuple):
    """A label, with its centre as shares of the panel's width and height."""

    text: str
    x: float
    y: float
    colour: str = INK


@dataclass(frozen=True)
class Card:
    """A panel of a figure. Only the series whose names match a pattern of `looks` are drawn.

    A look holds the options of a line. With `above`, it fills up to the top in that colour.
    With no `looks`, every series is drawn. `axes` goes to `Axes.set`.
    """

    figure: str
    panel: str
    shows: str
    looks: Mapping[str, Look] = field(default_factory=dict)
    axes: Look = field(default_factory=dict)
    words: tuple[Word, ...] = ()


def _logarithmic(x: tuple[float, float], y: tuple[float, float]) -> dict[str, Any]:
    return {"xscale": "log", "yscale": "log", "xlim": x, "ylim": y}


CARDS = {
    "pratama2025": Card(
        "fig2",
        "b",
        "An orbit makes one large excursion and settles where the nullclines cross.",
        {
            "N nullcline": {"color": PREY},
            "V nullcline": {"color": PREDATOR},
            "orbit": {"color": INK, "lw": 1.8, "marker": "s", "markevery": [0]},
            "E2: stable": DOT,
        },
        {"xlabel": "prey", "ylabel": "predators", **_logarithmic((0.012, 180), (3, 450))},
        (Word("both\nsettle", 0.17, 0.27), Word("start", 0.58, 0.1)),
    ),
    "putri2026": Card(
        "basins",
        "b",
        "A curve through a saddle divides the starts that lose the prey from those that keep it.",
        {
            "stable manifold": {"color": INK, "above": "#BFE8DC"},
            "E5: saddle": DOT | {"mfc": "white"},
            "E4: stable": DOT,
        },
        {"xlabel": "prey", "ylabel": "predators", "facecolor": "#F8CDBE"}
        | _logarithmic((1e-3, 5), (0.05, 5)),
        (Word("prey lost", 0.27, 0.75), Word("both persist", 0.69, 0.22)),
    ),
    "resmawan2025": Card(
        "fig2",
        "b",
        "As conversion improves, the predator invades, holds steady, and then cycles.",
        {
            r"E[15] \d+: stable": {"color": PREDATOR},
            r"E5 \d+: not stable": {"color": PREDATOR, "ls": (0, (2, 1.5)), "lw": 1.8},
            "cycles.*lowest": {"color": CYCLE, "above": "#F1E2E9"},
            "cycles.*highest": {"color": CYCLE, "above": "white"},
            "branch|hopf": DOT | {"marker": "D", "ms": 7, "mew": 1.2, "mfc": "#F0E442"},
        },
        {
            "xlabel": "conversion rate",
            "ylabel": "predators",
            "xlim": (0.1, 0.5),
            "ylim": (-0.07, 1),
        },
        (Word("steady", 0.38, 0.65, PREDATOR), Word("cycles", 0.69, 0.89, CYCLE)),
    ),
    "resmawan2026": Card(
        "fig1",
        "f",
        "The predator fades, creeps back and crashes the prey, again and again.",
        {"N": {"color": PREY}, "P": {"color": PREDATOR}},
        {"xlabel": "time", "ylabel": "density", "xlim": (0, 480), "ylim": (-0.4, 12.5)},
        (Word("prey", 0.27, 0.91, PREY), Word("predator", 0.27, 0.24, PREDATOR)),
    ),
    "rohmatunnisa2023": Card(
        "cascade",
        "a",
        "As the food supply grows, a cycle doubles its period again and again into chaos.",
        {
            "peaks: (chaos|untested)": SPECKS | {"color": TOP, "ms": 1.2},
            "peaks: cycle": SPECKS | {"color": CYCLE, "ms": 3.5},
        },
        {"xlabel": "alternative food", "ylabel": "top predator"},
        (Word("cycles", 0.2, 0.56, CYCLE), Word("chaos", 0.6, 0.9, TOP)),
    ),
}


def _rows(key: str, figure: str) -> list[dict[str, str]]:
    path = ROOT / "results" / key / f"{figure}.csv"
    if not path.exists():
        return []
    with path.open(encoding="utf-8", newline="") as file:
        return list(csv.DictReader(file))


def chosen(key: str) -> Card | None:
    """The paper's card. One that has none in `CARDS` gets the first panel that has numbers."""
    figures = saved(key, "figure")
    if key in CARDS and CARDS[key].figure in figures:
        return CARDS[key]
    for name, caption in figures.items():
        if rows := _rows(key, name):
            return Card(name, rows[0]["panel"], caption)
    return None


def _draw(ax: Axes, rows: list[dict[str, str]], look: Look) -> None:
    x, y = ([float(row[axis] or "nan") for row in rows] for axis in "xy")
    line: dict[str, Any] = {"lw": THICK, **look}
    if above := line.pop("above", None):
        ax.fill_between(x, y, ax.get_ylim()[1], color=above, lw=0, antialiased=False)
    ax.plot(x, y, **line)


def _plain(name: str, rows: list[dict[str, str]], number: int) -> Look:
    """The look of a series for which none was chosen."""
    if len(rows) == 1:
        return DOT | {"mfc": INK if ": stable" in name else "white"}
    if name.startswith(("region", "peaks")):
        return SPECKS | {"color": colour(number), "ms": 3}
    if name.startswith("orbit"):
        return {"color": ORBIT, "lw": 1.2}
    return {"color": colour(number), "ls": "--" if "not stable" in name else "-"}


def picture(key: str, card: Card) -> Figure:
    rows = [row for row in _rows(key, card.figure) if row["panel"] == card.panel]
    series: dict[str, list[dict[str, str]]] = {}
    for row in rows:
        if not row["series"].startswith("printed"):
            series.setdefault(row["series"], []).append(row)
    with matplotlib.rc_context(STYLE | {"font.size": LETTERS, "axes.linewidth": 1.1}):
        figure = Figure(figsize=SIZE, dpi=DPI, layout="constrained")
        FigureCanvasAgg(figure)
        ax = figure.add_subplot()
        if rows:
            axis_names(ax, rows[0]["x_axis"], rows[0]["y_axis"])
        ax.set(**card.axes)
        ax.set(xticks=[], yticks=[])
        ax.minorticks_off()
        for pattern, look in card.looks.items():
            for name in filter(re.compile(pattern).match, series):
                _draw(ax, series[name], look)
        if not card.looks:
            for number, (name, points) in enumerate(series.items()):
                _draw(ax, points, _plain(name, points, number))
        for text, x, y, ink in card.words:
            ax.text(x, y, text, color=ink, ha="center", va="center", transform=ax.transAxes)
    return figure


def write(folder: Path) -> None:
    """Save each paper's picture as `folder/PAPER.png`."""
    folder.mkdir(parents=True, exist_ok=True)
    for key in PAPERS:
        if card := chosen(key):
            with matplotlib.rc_context(STYLE):
                picture(key, card).savefig(folder / f"{key}.png")
