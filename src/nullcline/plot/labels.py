"""Put a label beside its point or along its curve, where it covers least.

The place is chosen when the figure is drawn: only then are the panel's size and limits known.
"""

from collections.abc import Sequence
from typing import Any

import numpy as np
from matplotlib import patheffects
from matplotlib.axes import Axes
from matplotlib.text import Annotation
from scipy.spatial import KDTree

from nullcline.model.field import Array
from nullcline.plot.style import INK

_SIDES = np.array([(1, 1), (1, -1), (-1, 1), (-1, -1), (0, 1), (0, -1), (1, 0), (-1, 0)])
_MARKER, _TEXT = 30, 100  # the cost of covering one, where a stretch of line costs its width
_PLACES = 24  # that are tried along a curve


def shares(ax: Axes, points: Array) -> Array:
    """Data coordinates as shares of the panel's width and height."""
    with np.errstate(all="ignore"):
        return (ax.transScale + ax.transLimits).transform(points)


def _dotted(ax: Axes, path: Array, size: Array, joined: bool = True) -> Array:
    """A path in printer's points; if `joined`, as a dot for every two points of its length."""
    path = shares(ax, np.asarray(path, dtype=float))
    path = path[np.isfinite(path).all(axis=1)].clip(-0.2, 1.2) * size
    if len(path) < 2 or not joined:
        return path
    length = np.append(0, np.hypot(*np.diff(path, axis=0).T).cumsum())
    even = np.linspace(0, length[-1], min(int(length[-1] / 2) + 2, 3000))
    return np.column_stack([np.interp(even, length, column) for column in path.T])


def _gaps(points: Array, centres: Array, half: Array) -> Array:
    """From the box around each of `centres` to each point."""
    x, y = ((np.abs(points[:, k] - centres[:, k, None]) - half[k]).clip(0) for k in range(2))
    return np.hypot(x, y)


class _Label(Annotation):
    """`paths` hold one point, or the stretches of a curve. `near` is the share of it preferred."""

    def __init__(self, text: str, color: str, paths: Sequence[Array], near: float) -> None:
        super().__init__(
            text,
            (0.5, 0.5),
            (0, 0),
            xycoords="axes fraction",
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
        self.paths, self.near = paths, near
        self.view: tuple[float, ...] = ()  # the size and limits for which it is placed
        self.outline: Array | None = None

    def draw(self, renderer: Any) -> None:
        ax = self.axes
        assert isinstance(ax, Axes)
        unit = renderer.points_to_pixels(1)
        size = ax.bbox.size / unit
        view = (*size.round(1), *ax.get_xlim(), *ax.get_ylim())
        if view != self.view:
            self.view = view
            self._place(ax, size, self.get_window_extent(renderer).size / unit / 2 + [0.5, 0])
        if self.outline is not None:
            super().draw(renderer)

    def _obstacles(self, ax: Axes, size: Array, own: Array) -> tuple[Array, Array, Any]:
        """Points that stand for what is drawn, their weights, and which are not the label's own."""
        parts = [(np.zeros((0, 2)), 0.0)]
        for line in (line for line in ax.lines if line.get_zorder() > 0 and line.get_visible()):
            dots = _dotted(ax, np.asarray(line.get_xydata()), size, line.get_linestyle() != "None")
            parts.append((dots, _MARKER if len(dots) == 1 else line.get_linewidth()))
        for text in list(ax.texts)[: list(ax.texts).index(self)]:
            if isinstance(text, _Label) and text.outline is not None:
                parts.append((text.outline, _TEXT))
        tree, counts = KDTree(own), [len(dots) for dots, _ in parts]
        foreign = [
            (len(dots) == 1) != (len(own) == 1) or (tree.query(dots)[0] > 2).sum() > len(dots) / 20
            for dots, _ in parts
        ]
        weights = np.repeat([weight for _, weight in parts], counts)
        return np.vstack([dots for dots, _ in parts]), weights, np.repeat(foreign, counts)

    def _place(self, ax: Axes, size: Array, half: Array) -> None:
        whole = np.vstack([_dotted(ax, path, size) for path in self.paths])
        own, self.outline = whole[((whole > -1) & (whole < size + 1)).all(axis=1)], None
        if not len(own):
            return
        along = np.linspace(0.04, 0.96, _PLACES) if len(own) > 1 else np.array([self.near])
        ring = np.vstack([_SIDES * (half + gap) for gap in ((2, 7) if len(own) == 1 else (2,))])
        anchors = own[(along * len(own)).astype(int)].repeat(len(ring), axis=0)
        offsets = np.tile(ring, (len(along), 1))
        centres = anchors + offsets
        points, weights, foreign = self._obstacles(ax, size, whole)
        gaps = _gaps(points, centres, half) - 2 * (foreign & (weights == _MARKER))
        costs = (gaps < 1.5) @ weights * (1 if len(own) == 1 else 5)
        costs += 0.1 * np.tile(np.arange(len(ring)), len(along))
        costs += 1e3 * ((centres < half + 1) | (centres > size - half + 4)).any(axis=1)
        if len(own) == 1:  # it must be nearest to its own marker
            rivals = points[foreign & (weights == _MARKER)]
            nearest = _gaps(rivals, centres, np.zeros(2)).min(axis=1, initial=np.inf)
            costs += 60 * (nearest < np.hypot(*offsets.T) + 2)
            costs += 6 * (np.arange(len(ring)) >= len(_SIDES))
        else:  # it must be close to its own curve, and clear of the others
            clear = gaps[:, foreign].min(axis=1, initial=10)
            clear -= _gaps(own, centres, half).min(axis=1).clip(2.5)
            costs += 3 * (7 - clear) + 4 * np.abs(along - self.near).repeat(len(ring))
        best = int(np.argmin(costs.round(6)))
        self.xy, self.xyann = tuple(anchors[best] / size), tuple(offsets[best])
        across = np.linspace(-1, 1, 3 + int(half[0] / 3))
        self.outline = centres[best] + half * [(x, y) for x in across for y in (-1, 0, 1)]


def label(ax: Axes, x: float, y: float, text: str, color: str = INK) -> None:
    """Write `text` beside (x, y), if that is in view."""
    ax.add_artist(_Label(text, color, [np.array([[x, y]])], 0)).set_clip_on(False)


def label_curve(
    ax: Axes, paths: Sequence[Array], text: str, color: str = INK, near: float = 0.5
) -> None:
    """Write `text` along a curve where no other runs close, by choice at its share `near`."""
    ax.add_artist(_Label(text, color, paths, near)).set_clip_on(False)
