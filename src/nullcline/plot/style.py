"""The look of every figure."""

import math
import re
import string
from collections.abc import Sequence
from typing import Any

import matplotlib
import numpy as np
from matplotlib.axes import Axes
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.patches import Patch

from nullcline.base.table import show
from nullcline.model.model import Model
from nullcline.model.names import tex

# Okabe and Ito's palette, which colour-blind readers can tell apart. Prey first, then up the chain.
SPECIES = ("#009E73", "#D55E00", "#0072B2", "#CC79A7", "#E69F00", "#56B4E9")
CYCLE, INK, FAINT = "#882255", "#1a1a1a", "#b5b5b5"
WIDTH = 7.2  # inches: two columns of a journal
KEY_WIDTH, LETTER_WIDTH = 0.55, 0.058  # inches, to estimate the width of a legend's entry
WIDER_FONT = 1.4  # Matplotlib's own, beside ours

STYLE: dict[Any, Any] = {
    "font.family": "STIXGeneral",
    "mathtext.fontset": "stix",
    "font.size": 10,
    "axes.titlesize": 10,
    "axes.titlelocation": "left",
    "axes.spines.top": False,
    "axes.spines.right": False,
    "axes.linewidth": 0.6,
    "axes.formatter.useoffset": False,
    "xtick.labelsize": 9,
    "ytick.labelsize": 9,
    "xtick.major.width": 0.6,
    "ytick.major.width": 0.6,
    "lines.linewidth": 1.3,
    "legend.frameon": False,
    "legend.fontsize": 9,
    "pdf.fonttype": 42,
    "svg.hashsalt": "nullcline",
}


def colour(i: int) -> str:
    return SPECIES[i % len(SPECIES)]


def panels(
    *rows: Sequence[str], height: float = 2.6, width: float = WIDTH
) -> tuple[Figure, list[Axes]]:
    """A figure with a row of panels for each list of titles. Several panels are lettered."""
    matplotlib.rcParams.update(STYLE)
    figure = Figure(figsize=(width, height * len(rows)), layout="constrained")
    FigureCanvasAgg(figure)
    grid = figure.add_gridspec(len(rows), max(map(len, rows)))
    lettered, axes = sum(map(len, rows)) > 1, list[Axes]()
    for i, row in enumerate(rows):
        for j, title in enumerate(row):
            ax = figure.add_subplot(grid[i, j] if len(row) > 1 else grid[i, :])
            letter = string.ascii_lowercase[len(axes)] if lettered else ""
            ax.set_title(f"({letter}) {title}" if letter else title)
            ax.set_label(letter)
            axes.append(ax)
    return figure, axes


def values(model: Model, *parameters: str) -> str:
    """A title that gives these parameters' values."""
    return ", ".join(f"${tex(name)} = {show(model.parameters[name])}$" for name in parameters)


def axis_names(ax: Axes, x: str, y: str) -> None:
    """Label the axes. A name from the model is typeset; other text stands as it is."""
    for axis, name in (ax.xaxis, x), (ax.yaxis, y):
        is_symbol = name.isidentifier() and (len(name) < 3 or not tex(name).startswith(r"\mathrm"))
        axis.set_label_text(f"${tex(name)}$" if is_symbol else name)
        axis.set_gid(name)


def curve(ax: Axes, x: Any, y: Any, name: str, **style: Any) -> Line2D:
    """Draw numbers that belong in the figure's data file, under `name`."""
    return ax.plot(x, y, gid=name, color=style.pop("color", INK), **style)[0]


def marker(ax: Axes, x: float, y: float, name: str, filled: bool) -> None:
    face = INK if filled else "white"
    curve(ax, [x], [y], name, marker="o", ms=5.5, mfc=face, mew=0.9, ls="", zorder=6, clip_on=False)


def _columns(texts: Sequence[str], room: float) -> int:
    """The fewest columns that give a legend as few rows as fit in `room` inches."""
    inches = [KEY_WIDTH + LETTER_WIDTH * len(re.sub(r"[$_{}]", "", text)) for text in texts]

    def width(columns: int) -> float:
        return sum(part.max() for part in np.array_split(np.array(inches), columns))

    most = max((k for k in range(1, len(texts) + 1) if width(k) < room), default=1)
    rows = math.ceil(len(texts) / most)
    return math.ceil(len(texts) / rows)


def legend(ax: Axes, entries: dict[str, Any]) -> None:
    """Add entries to the one legend below the figure that holds `ax`."""
    figure, known = ax.get_figure(root=True), dict[str, Any]()
    assert figure is not None
    for old in list(figure.legends):
        known |= {text.get_text(): h for text, h in zip(old.get_texts(), old.legend_handles)}
        old.remove()
    known |= entries
    known = dict(sorted(known.items(), key=lambda entry: not isinstance(entry[1], Patch)))
    is_styled = STYLE["font.family"] in matplotlib.rcParams["font.family"]
    figure.legend(
        known.values(),
        known,
        loc="outside lower center",
        ncols=_columns(list(known), figure.get_figwidth() / (1 if is_styled else WIDER_FONT)),
        columnspacing=1.3,
        handlelength=1.8,
    )


def key(**style: Any) -> Line2D:
    """A line or marker for the legend."""
    return Line2D([], [], color=style.pop("color", INK), **style)
