"""A figure's files: pictures whose bytes repeat, and the numbers behind them."""

from pathlib import Path
from typing import Any

import numpy as np
from matplotlib.figure import Figure

from nullcline.base.table import Table
from nullcline.model.field import Array
from nullcline.plot.labels import shares

DPI = 200
THINNING = 3e-4  # a curve's data keeps to within this share of the panel's size
SHORTEST_CHORD = 1e-100  # a shorter chord is a point, and dividing by it could overflow
FARTHEST = 1e3  # panel sizes; a point farther out of view is thinned as if it were here
_UNDATED: dict[str, dict[str, Any]] = {
    ".png": {"Software": None},
    ".pdf": {"CreationDate": None, "Creator": None, "Producer": None},
    ".svg": {"Date": None, "Creator": None},
}


def save(figure: Figure, path: Path) -> None:
    """Write PNG, PDF or SVG by the path's ending, with no date or version in the file."""
    figure.savefig(path, dpi=DPI, metadata=_UNDATED.get(path.suffix.lower()))
    figure.set_layout_engine("none")  # the layout is settled; other formats reuse it


def _corners(path: Array) -> list[int]:
    """The vertices that a polyline needs, by Douglas and Peucker's method."""
    z = path[:, 0] + 1j * path[:, 1]
    kept, pending = {0, len(z) - 1}, [(0, len(z) - 1)]
    while pending:
        first, last = pending.pop()
        if last - first > 1:
            offsets, chord = z[first:last] - z[first], z[last] - z[first]
            along = (offsets / chord).real.clip(0, 1) if abs(chord) > SHORTEST_CHORD else 0
            gaps = np.abs(offsets - along * chord)
            worst = int(gaps.argmax())
            if gaps[worst] > THINNING:
                kept.add(first + worst)
                pending += [(first, first + worst), (first + worst, last)]
    return sorted(kept)


def data(figure: Figure) -> Table:
    """The points of every named curve and marker, less those that a straight line replaces."""
    rows = []
    for ax in figure.axes:
        across, up = ax.xaxis.get_gid(), ax.yaxis.get_gid()
        for line in ax.lines:
            points = np.asarray(line.get_xydata(), dtype=float)
            points = points[np.isfinite(points).all(axis=1)]
            if not line.get_gid() or not len(points):
                continue
            if line.get_linestyle() != "None":
                path = np.nan_to_num(shares(ax, points), nan=-1).clip(-FARTHEST, FARTHEST)
                points = points[_corners(path)]
            rows += [[ax.get_label(), line.get_gid(), across, x, up, y] for x, y in points.tolist()]
    return Table(["panel", "series", "x_axis", "x", "y_axis", "y"], rows)
