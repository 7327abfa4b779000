"""Put a label beside its point, where it covers least."""

import re

import numpy as np
from matplotlib import patheffects
from matplotlib.axes import Axes
from matplotlib.text import Annotation

from nullcline.model.field import Array
from nullcline.plot.style import INK

_SIDES = np.array([(1, 1), (1, -1), (-1, 1), (-1, -1), (0, 1), (0, -1), (1, 0), (-1, 0)])


def shares(ax: Axes, points: Array) -> Array:
    """Data coordinates as shares of the panel's width and height."""
    with np.errstate(all="ignore"):
        return (ax.transScale + ax.transLimits).transform(points)


def _half_size(text: str) -> Array:
    letters = len(re.sub(r"\\mathrm|[${}_^]", "", re.sub(r"\\(?!mathrm)[A-Za-z]+", "x", text)))
    return np.array([2.3 * letters + 1.5, 6.0])


def _obstacles(ax: Axes, size: Array) -> tuple[Array, Array]:
    """Points that stand for what is drawn, in printer's points, each with a weight."""
    points, weights = [np.zeros((0, 2))], [np.zeros(0)]
    for line in (line for line in ax.lines if line.get_zorder() > 0):
        path = shares(ax, np.asarray(line.get_xydata(), dtype=float))
        path = path[np.isfinite(path).all(axis=1)].clip(-0.2, 1.2) * size
        if len(path) > 1 and line.get_linestyle() != "None":
            length = np.append(0, np.hypot(*np.diff(path, axis=0).T).cumsum())
            even = np.linspace(0, length[-1], min(int(length[-1] / 2) + 2, 3000))
            path = np.column_stack([np.interp(even, length, column) for column in path.T])
        points.append(path)
        weights.append(np.full(len(path), 30 if len(path) == 1 else line.get_linewidth()))
    for text in ax.texts:
        if isinstance(text, Annotation) and text.get_text():
            centre = shares(ax, np.array(text.xy, dtype=float)) * size + text.xyann
            points.append(centre + np.vstack([_SIDES, [0, 0]]) * _half_size(text.get_text()))
            weights.append(np.full(9, 100))
    return np.vstack(points), np.concatenate(weights)


def label(ax: Axes, x: float, y: float, text: str, color: str = INK) -> None:
    """Write `text` beside (x, y). Call it last, when the limits are set and the curves drawn."""
    figure = ax.get_figure(root=True)
    assert figure is not None
    ax.get_xlim(), ax.get_ylim()  # settle automatic limits
    size = np.array(ax.get_position().size) * figure.get_size_inches() * 72
    anchor, half = shares(ax, np.array([x, y], dtype=float)) * size, _half_size(text)
    if not ((anchor > -1) & (anchor < size + 1)).all():
        return
    points, weights = _obstacles(ax, size)
    offsets = np.vstack([_SIDES * (half + gap) for gap in (2, 8)])
    dots = points[weights == 30]
    rivals = dots[np.hypot(*(dots - anchor).T) > 2]  # a label must be nearest to its own marker
    costs = [
        weights[(np.abs(points - anchor - offset) < half + 1.5).all(axis=1)].sum()
        + 1e3 * ((anchor + offset < half) | (anchor + offset > size - half + 4)).any()
        + 60 * (np.hypot(*(rivals - anchor - offset).T) < np.hypot(*offset) + 2).any()
        + 0.1 * k
        + 6 * (k >= len(_SIDES))
        for k, offset in enumerate(offsets)
    ]
    ax.annotate(
        text,
        (x, y),
        tuple(offsets[int(np.argmin(costs))]),
        textcoords="offset points",
        ha="center",
        va="center",
        color=color,
        fontsize=9.5,
        zorder=7,
        annotation_clip=False,
        in_layout=False,
        path_effects=[patheffects.withStroke(linewidth=2.2, foreground="white")],
    )
