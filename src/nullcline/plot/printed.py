"""What a paper prints, marked on our figure of it."""

from collections.abc import Iterable, Mapping
from typing import Any

from matplotlib.axes import Axes

from nullcline.plot.style import curve, key, legend

MAGENTA = "#C51B9A"
_POINT: dict[str, Any] = {"marker": "x", "ms": 11, "mew": 1.0, "ls": "", "color": MAGENTA}
_LINE: dict[str, Any] = {"lw": 0.9, "ls": (0, (1, 1.5)), "color": MAGENTA}


def printed(ax: Axes, points: Iterable[Mapping[str, float]], words: str = "") -> None:
    """Mark printed values, given by the names of their coordinates, on a finished panel.

    A point is a cross. A value of the horizontal coordinate alone is a vertical line, and one of
    the vertical coordinate alone, such as a final density, is a cross at the right edge.
    `words` name the marks in the legend.
    """
    across, up = ax.xaxis.get_gid() or "", ax.yaxis.get_gid()
    width, height = ax.get_xlim(), ax.get_ylim()
    for k, point in enumerate(points, 1):
        levels = {
            name: y for name, y in point.items() if name != across and up in (name, "density")
        }
        for name, y in levels.items():
            x = point.get(across, width[1])
            curve(ax, [x], [y], f"printed {name} {k}", zorder=5.5, clip_on=False, **_POINT)
            legend(ax, {words or "printed point": key(**_POINT)})
        if across in point and not levels:
            curve(ax, [point[across]] * 2, height, f"printed {across} {k}", zorder=1, **_LINE)
            legend(ax, {words or "printed threshold": key(**_LINE)})
    ax.set(xlim=width, ylim=height)
