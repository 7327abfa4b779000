"""Put a label beside its point or along its curve, where it covers least.

The place is chosen when the figure is drawn: only then are the panel's size and limits known.
"""

from collections.abc import Sequence
from typing import Any

import numpy as np
from matplotlib import patheffects
from matplotlib.axes import Axes
from matplotlib.text import Annotation, Text
from scipy.spatial import KDTree

from nullcline.model.field import Array
from nullcline.plot.style import INK

_SIDES = np.array([(1, 1), (1, -1), (-1, 1), (-1, -1), (0, 1), (0, -1), (1, 0), (-1, 0)])
_PLACES = 24  # that are tried along a curve
_ALONG = (0.04, 0.96)  # the shares of the curve between which they lie
_IN_VIEW = (-0.2, 1.2)  # shares of the panel; a path is clipped to these before it is measured
_MOST_DOTS = 3000  # that stand for one path, to bound the work
_STRAYS = 20  # a line is the label's own unless more than one dot in this many strays from it
_COST_DECIMALS = 6  # costs are rounded, so that round-off cannot choose between equal places

# Lengths, in printer's points.
_DOT_SPACING = 2  # of the dots that stand for a path; a dot as near as this to a path is on it
# From a label to its anchor. A marker's may go to any ring, and has a line from the third on.
_RINGS = (2, 7, 14, 22, 32, 44)
_MARKER_RADIUS = 2  # a marker is more than the dot at its centre
_COVERED = 1.5  # a dot as near as this to a label counts as covered
_BESIDE = 2.5  # a label as near as this to its own curve need be no nearer
_CLEAR, _ALONE = 7, 10  # a clearance that costs nothing, and the most that is counted
_INSET, _OVERHANG = 1, 4  # a label keeps off the left and bottom edges, and may pass the others

# The costs of a place, where covering a dot of a line costs the line's width.
_MARKER, _TEXT = 30, 100  # covering a marker, or a dot of another label
_COVERING = 5  # the factor of that cost
_SIDE_ORDER = 0.1  # each step down the list of sides, to break ties
_OUTSIDE = 1e3  # leaving the panel
_RIVAL = 60  # being as near to another marker as to its own
_FAR_RING = 5  # each ring further out
_CROWDED = 3  # each point of clearance that is lacking
_ASTRAY = 4  # being a whole curve's length from the preferred share

LEADER_LINE = {"arrowstyle": "-", "lw": 0.5, "color": INK, "shrinkA": 0, "shrinkB": 0}


def shares(ax: Axes, points: Array) -> Array:
    """Data coordinates as shares of the panel's width and height."""
    with np.errstate(all="ignore"):
        return (ax.transScale + ax.transLimits).transform(points)


def dotted(ax: Axes, path: Array, size: Array, joined: bool = True) -> Array:
    """A path in printer's points; if `joined`, as evenly spaced dots."""
    path = shares(ax, np.asarray(path, dtype=float))
    path = path[np.isfinite(path).all(axis=1)].clip(*_IN_VIEW) * size
    if len(path) < 2 or not joined:
        return path
    length = np.append(0, np.hypot(*np.diff(path, axis=0).T).cumsum())
    even = np.linspace(0, length[-1], min(int(length[-1] / _DOT_SPACING) + 2, _MOST_DOTS))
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
            arrowprops=LEADER_LINE | {"shrinkB": 2 * _MARKER_RADIUS},
            path_effects=[patheffects.withStroke(linewidth=2.2, foreground="white")],
        )
        self.paths, self.near = paths, near
        self.view: tuple[float, ...] = ()  # the size and limits for which it is placed
        self.outline: Array | None = None

    def get_window_extent(self, renderer: Any = None) -> Any:  # type: ignore[override]
        """That of the text alone, without its line."""
        return Text.get_window_extent(self, renderer)

    def draw(self, renderer: Any) -> None:
        ax = self.axes
        assert isinstance(ax, Axes)
        unit = renderer.points_to_pixels(1)
        size = ax.bbox.size / unit
        view = (*size.round(1), *ax.get_xlim(), *ax.get_ylim())
        if view != self.view:
            self.view = view
            extent = self.get_window_extent(renderer).size
            self._place(ax, size, extent / unit / 2 + [0.5, 0])
        if self.outline is not None:
            super().draw(renderer)

    def _obstacles(self, ax: Axes, size: Array, own: Array) -> tuple[Array, Array, Any]:
        """Points that stand for what is drawn, their weights, and which are not the label's own."""
        parts = [(np.zeros((0, 2)), 0.0)]
        for line in (line for line in ax.lines if line.get_zorder() > 0 and line.get_visible()):
            dots = dotted(ax, np.asarray(line.get_xydata()), size, line.get_linestyle() != "None")
            parts.append((dots, _MARKER if len(dots) == 1 else line.get_linewidth()))
        for text in list(ax.texts)[: list(ax.texts).index(self)]:
            if (outline := getattr(text, "outline", None)) is not None:
                parts.append((outline, _TEXT))
        tree, counts = KDTree(own), [len(dots) for dots, _ in parts]
        foreign = [
            (len(dots) == 1) != (len(own) == 1)
            or (tree.query(dots)[0] > _DOT_SPACING).sum() > len(dots) / _STRAYS
            for dots, _ in parts
        ]
        weights = np.repeat([weight for _, weight in parts], counts)
        return np.vstack([dots for dots, _ in parts]), weights, np.repeat(foreign, counts)

    def _place(self, ax: Axes, size: Array, half: Array) -> None:
        """Try each side of each anchor, and take the cheapest. `half` is half the text's size."""
        whole = np.vstack([dotted(ax, path, size) for path in self.paths])
        own, self.outline = whole[((whole > -1) & (whole < size + 1)).all(axis=1)], None
        if not len(own):
            return
        is_point = len(own) == 1
        along = np.array([self.near]) if is_point else np.linspace(*_ALONG, _PLACES)
        distances = _RINGS if is_point else _RINGS[:1]
        ring = np.vstack([_SIDES * (half + distance) for distance in distances])
        anchors = own[(along * len(own)).astype(int)].repeat(len(ring), axis=0)
        offsets = np.tile(ring, (len(along), 1))
        centres = anchors + offsets
        points, weights, foreign = self._obstacles(ax, size, whole)
        markers = foreign & (weights == _MARKER)
        gaps = _gaps(points, centres, half) - _MARKER_RADIUS * markers
        costs = (gaps < _COVERED) @ weights * _COVERING
        costs += _SIDE_ORDER * np.tile(np.arange(len(ring)), len(along))
        outside = (centres < half + _INSET) | (centres > size - half + _OVERHANG)
        costs += _OUTSIDE * outside.any(axis=1)
        if is_point:  # without a line, it must be nearest to its own marker
            nearest = _gaps(points[markers], centres, np.zeros(2)).min(axis=1, initial=np.inf)
            rings = np.arange(len(ring)) // len(_SIDES)
            costs += _RIVAL * (nearest < np.hypot(*offsets.T) + _MARKER_RADIUS) * (rings < 2)
            costs += _FAR_RING * rings
        else:  # it must be close to its own curve, and clear of the others
            clear = gaps[:, foreign].min(axis=1, initial=_ALONE)
            clear -= _gaps(own, centres, half).min(axis=1).clip(_BESIDE)
            astray = np.abs(along - self.near).repeat(len(ring))
            costs += _CROWDED * (_CLEAR - clear) + _ASTRAY * astray
        best = int(np.argmin(costs.round(_COST_DECIMALS)))
        self.xy, self.xyann = tuple(anchors[best] / size), tuple(offsets[best])
        assert self.arrow_patch is not None
        self.arrow_patch.set_visible(is_point and best >= 2 * len(_SIDES))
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
