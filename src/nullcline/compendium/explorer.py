"""A phase portrait and time series with a slider for each parameter, for JupyterLab."""

import io
import os
from collections.abc import Mapping
from typing import Any

import numpy as np
from PIL import Image

from nullcline import plot
from nullcline.base.errors import InputError
from nullcline.diagrams.plane import nullcline
from nullcline.fates import census
from nullcline.fates.types import Window
from nullcline.flow.trajectories import simulate
from nullcline.model import names
from nullcline.model.field import Array
from nullcline.model.model import Model, Start
from nullcline.model.scales import scales
from nullcline.plot.portrait import ORBIT
from nullcline.plot.style import INK, colour, key, legend
from nullcline.report.pictures import run_length
from nullcline.steady.equilibria import equilibria

SAMPLES, STEPS = 1_500, 300  # of an orbit, and of a slider
SLIDER_REACH = 3  # times a parameter's value
FARTHEST = 1e6  # the axes follow a runaway orbit no further, beside its natural size
HEADROOM, MARGIN = 1.3, 0.03  # new limits, as a multiple of the curves'; and a share added below
FLAT = 1e-9  # a variable that stays within this share of that size is shown up to it
SHRUNK = 0.2  # curves that fill less than this share of an axis get new limits


class Explorer:
    """Only the curves are redrawn while a slider moves; the axes are kept as a picture.

    With more than two variables the portrait shows the first two, and with one its rate.
    """

    def __init__(
        self, model: Model, start: Array, until: float, ranges: dict[str, tuple[float, float]]
    ) -> None:
        self.model, self.start, self.until, self.ranges = model, start, until, ranges
        self.figure, (self.plane, self.series) = plot.panels(
            ["phase portrait", "time series"], height=3.2
        )
        self.figure.set_dpi(110)
        x, n = model.variables, len(model.variables)
        plot.axis_names(self.plane, x[0], x[1] if n > 1 else "rate")
        plot.axis_names(self.series, "t", "density" if model.nonnegative else "value")

        def line(ax: Any, **style: Any) -> Any:
            return ax.plot([], [], animated=True, **style)[0]

        self.nullclines = [line(self.plane, color=colour(i)) for i in range(n)] if n == 2 else []
        self.orbit = line(self.plane, color=ORBIT, lw=0.8, marker="s", markevery=[0], ms=3)
        self.dots = [
            line(self.plane, ls="", marker="o", color=INK, mfc=face) for face in ("white", INK)
        ]
        self.curves = [line(self.series, color=colour(i)) for i in range(n)]
        entries = {f"${names.tex(name)}$": key(color=colour(i)) for i, name in enumerate(x)}
        entries["stable"] = key(marker="o", ls="")
        entries["not stable"] = key(marker="o", ls="", mfc="white")
        legend(self.plane, entries)
        self.limits, self.background, self.message = np.zeros((n, 2)), None, ""

    def _fit(self, states: Array) -> None:
        """Choose new limits only when the curves outgrow the old ones or become small in them."""
        sizes = scales(self.model, self.start).sizes
        far = FARTHEST * sizes
        low, high = states.min(axis=0).clip(-far, 0), states.max(axis=0).clip(0, far)
        needed = np.column_stack([low, high])
        flat = np.ptp(needed, axis=1) < FLAT * sizes
        needed[flat, 1] = sizes[flat]
        outgrown = (np.abs(needed) > np.abs(self.limits)).any()
        if outgrown or (np.ptp(needed, axis=1) < SHRUNK * np.ptp(self.limits, axis=1)).any():
            self.limits = HEADROOM * needed
            padded = self.limits + np.ptp(self.limits, axis=1)[:, None] * [-MARGIN, 0]
            rates = self.model.rates(np.linspace(self.limits[:, 0], self.limits[:, 1], 50).T)[0]
            reach = float(np.abs(np.nan_to_num(rates, posinf=0, neginf=0)).max()) or 1.0
            self.plane.set(xlim=padded[0], ylim=padded[1] if len(padded) > 1 else (-reach, reach))
            self.series.set(xlim=(0, self.until), ylim=(padded.min(), padded.max()))
            canvas: Any = self.figure.canvas
            canvas.draw()
            self.background = canvas.copy_from_bbox(self.figure.bbox)

    def frame(self, values: Mapping[str, object] | None = None) -> bytes:
        """The picture at these parameter values, as PNG."""
        model, n = self.model.at(**(values or {})), len(self.start)
        run, rests = simulate(model, self.start, self.until, samples=SAMPLES), equilibria(model)
        self._fit(np.vstack([run.states, *(point.x for point in rests)]))
        self.message = " ".join([run.stopped, *rests.notes]).strip()
        across = np.linspace(self.limits[:, 0], self.limits[:, 1], 200).T
        self.orbit.set_data(*(run.states.T[:2] if n > 1 else (across[0], model.rates(across)[0])))
        for curve, column in zip(self.curves, run.states.T):
            curve.set_data(run.times, column)
        for stable, dots in enumerate(self.dots):
            shown = [[*p.x, 0][:2] for p in rests if (p.stability == "stable") == stable]
            dots.set_data(*np.reshape(shown, (-1, 2)).T)
        for i, curve in enumerate(self.nullclines):
            pieces = nullcline(model, Window(model.variables, self.limits), i, grid=80)
            broken = [part for piece in pieces for part in (piece, [np.nan, np.nan])]
            curve.set_data(*np.vstack([np.zeros((0, 2)), *broken]).T)
        canvas: Any = self.figure.canvas
        canvas.restore_region(self.background)
        for artist in (*self.nullclines, self.orbit, *self.dots, *self.curves):
            self.figure.draw_artist(artist)
        image, pixels = io.BytesIO(), np.asarray(canvas.buffer_rgba())
        Image.fromarray(pixels).convert("RGB").save(image, "png", compress_level=1)
        return image.getvalue()

    def widget(self) -> Any:
        """The picture above its sliders."""
        import ipywidgets as widgets

        picture, note = widgets.Image(value=self.frame(), format="png"), widgets.Label(self.message)
        picture.layout.max_width = "792px"
        moved: dict[str, object] = {}

        def redraw(change: Any) -> None:
            moved[change.owner.description] = f"{change.new:.6g}"
            try:
                picture.value, note.value = self.frame(moved), self.message
            except InputError as error:
                note.value = f"No picture: {error}."

        sliders = []
        for name, span in self.ranges.items():
            # A slider snaps to its steps, so the model's own value must be one of them.
            value = float(self.model.parameters[name])
            low, high = min(*span, value), max(*span, value)
            step = (high - low) / STEPS or 1.0
            low = value - round((value - low) / step) * step
            slider = widgets.FloatSlider(
                value, min=low, max=high, step=step, description=name, readout_format=".4g"
            )
            slider.observe(redraw, "value")
            sliders.append(slider)
        return widgets.VBox([picture, note, widgets.Box(sliders, layout={"flex_flow": "row wrap"})])

    def _repr_mimebundle_(self, **_: Any) -> dict[str, Any]:
        """Sliders where there is a kernel to serve them, and otherwise the still picture."""
        live = {} if os.environ.get("NULLCLINE_STILL") else self.widget()._repr_mimebundle_() or {}
        return live | {"image/png": self.frame(), "text/plain": repr(self)}

    def __repr__(self) -> str:
        return f"Run this cell in JupyterLab for sliders on {', '.join(self.ranges)}."


def explore(
    model: Model,
    start: Start | None = None,
    until: float | None = None,
    *,
    ranges: Mapping[str, tuple[float, float]] | None = None,
) -> Explorer:
    """Sliders for any model. Each runs from zero to three times its value, unless in `ranges`."""
    x = census.usual_start(model) if start is None else model.state(start)
    spans = {}
    for name, value in model.parameters.items():
        end = SLIDER_REACH * float(value) if value else 1.0
        spans[name] = min(end, 0.0), max(end, 0.0)
    for name, span in (ranges or {}).items():
        spans[names.resolve(name, spans, "parameter")] = span
    return Explorer(model, x, until or run_length(model, x), spans)
