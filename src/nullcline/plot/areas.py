"""Write a region's name inside it or, if it does not fit, close by with a line to it."""

from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.text import Annotation
from scipy import ndimage

from nullcline.fates.types import Regions, Window
from nullcline.model.field import Array
from nullcline.plot.labels import LEADER_LINE, dotted
from nullcline.plot.style import INK

CELLS = 160  # along each side of the panel, among which the place is chosen
MARGIN, LEADER = 2.5, 8  # printer's points: around a name, and more around one with a line
LARGE = 0.04  # of the panel: a further piece of a region that is this large is named too
_BACKING = {"boxstyle": "round,pad=0.15", "facecolor": "white", "alpha": 0.75, "lw": 0}


def _best(scores: Array) -> Array:
    """The cell with the highest score, as shares of the panel. Round-off cannot break a tie."""
    row, column = np.unravel_index(scores.round(1).argmax(), scores.shape)
    return (np.array([column, row]) + 0.5) / CELLS


class _Name(Annotation):
    """`region` marks cells of the `window`. `taken` marks the panel's that the name covers."""

    def __init__(self, name: str, window: Window, region: Any) -> None:
        look: dict[str, Any] = {"ha": "center", "va": "center", "fontsize": 9.5, "zorder": 5}
        super().__init__(name, (0, 0), (0, 0), "axes fraction", arrowprops=LEADER_LINE, **look)
        self.set(color=INK, bbox=_BACKING, in_layout=False)
        wrapped = name.replace(" + ", " +\n")
        self.forms = list(dict.fromkeys([name, wrapped, wrapped.replace(" without", "\nwithout")]))
        self.window, self.region, self.taken, self.view = window, region, np.zeros_like(region), ()
        self.outline: Array | None = None

    def draw(self, renderer: Any) -> None:
        ax = self.axes
        assert isinstance(ax, Axes)
        size = ax.bbox.size / renderer.points_to_pixels(1)
        if (view := tuple(size.round(1))) != self.view:
            self.view, self.outline = view, None
            self._place(ax, size, renderer)
        if self.outline is not None:
            super().draw(renderer)

    def _inside(self, ax: Axes) -> Any:
        """The region's cells among those of the panel, whose limits may be wider."""
        shares = (np.indices((CELLS, CELLS))[::-1].reshape(2, -1).T + 0.5) / CELLS
        places = self.window.shares((ax.transScale + ax.transLimits).inverted().transform(shares))
        columns, rows = (np.floor(places * CELLS).clip(-1, CELLS).astype(int) + 1).T
        return np.pad(self.region, 1)[rows, columns].reshape(CELLS, CELLS)

    def _free(self, ax: Axes, size: Array) -> Any:
        free = np.ones_like(self.region)
        for line in (line for line in ax.lines if line.get_visible()):
            dots = dotted(ax, np.asarray(line.get_xydata()), size, line.get_linestyle() != "None")
            columns, rows = (dots / size * CELLS).clip(0, CELLS - 1).astype(int).T
            free[rows, columns] = False
        for text in list(ax.texts)[: list(ax.texts).index(self)]:
            free &= ~text.taken if isinstance(text, _Name) else True
        return free

    def _place(self, ax: Axes, size: Array, renderer: Any) -> None:
        inside, free, cell = self._inside(ax), self._free(ax, size), size[::-1] / CELLS
        if not inside.any():
            return
        tries = [(form, True) for form in self.forms] + [(self.forms[0], False)]
        for form, within in tries:
            self.set_text(form)
            box = super(Annotation, self).get_window_extent(renderer)
            extent = box.size / renderer.points_to_pixels(1) + 2 * MARGIN
            span = np.ceil((extent + (0 if within else LEADER))[::-1] / cell).astype(int)
            fits = ndimage.minimum_filter(free & (inside == within), span, mode="constant")
            if fits.any():
                break
        else:
            return
        heart = _best(
            ndimage.distance_transform_edt(np.pad(inside * (free | ~(inside & free).any()), 1))[
                1:-1, 1:-1
            ]
        )
        if within:
            place = heart = _best(ndimage.distance_transform_edt(fits, cell))
        else:
            offsets = (np.indices(fits.shape)[::-1].transpose(1, 2, 0) / CELLS - heart) * size
            place = _best(np.where(fits, -np.linalg.norm(offsets, axis=2), -np.inf))
        self.xy, self.xyann = tuple(heart), tuple(place)
        assert self.arrow_patch is not None
        self.arrow_patch.set_visible(not within)
        self.taken[:] = False
        self.taken[int(place[1] * CELLS), int(place[0] * CELLS)] = True
        self.taken = ndimage.maximum_filter(self.taken, span)
        self.outline = (np.argwhere(self.taken)[::3, ::-1] + 0.5) / CELLS * size


def name_regions(ax: Axes, grid: Regions, names: dict[int, str]) -> None:
    """Name the regions, from the largest down."""
    picks = ((np.arange(CELLS) + 0.5) * len(grid.finest) / CELLS).astype(int)
    coarse, wanted = grid.finest[np.ix_(picks, picks)], []
    for k, name in names.items():
        pieces = ndimage.label(coarse == k, np.ones((3, 3)))[0]
        areas = np.bincount(pieces.ravel())[1:]
        for piece in np.flatnonzero(areas >= min(areas.max(initial=1), LARGE * pieces.size)):
            wanted.append((name, pieces == piece + 1))
    for name, inside in sorted(wanted, key=lambda each: -each[1].sum()):
        ax.add_artist(_Name(name, grid.window, inside)).set_clip_on(False)
