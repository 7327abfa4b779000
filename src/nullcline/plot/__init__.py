"""One style, and functions that draw a result on an `Axes` and compute nothing.

A filled marker or a solid line is stable; a hollow or dashed one is not. Each curve that holds
data has a `gid`, by which `plot.data` finds the numbers behind a figure.
"""

from nullcline.plot.diagram import diagram
from nullcline.plot.export import data, save
from nullcline.plot.labels import label
from nullcline.plot.portrait import portrait
from nullcline.plot.series import series
from nullcline.plot.style import SPECIES, axis_names, curve, panels, values

__all__ = [
    "SPECIES",
    "axis_names",
    "curve",
    "data",
    "diagram",
    "label",
    "panels",
    "portrait",
    "save",
    "series",
    "values",
]
