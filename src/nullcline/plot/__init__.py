"""One style, and functions that draw a result on an `Axes` and compute nothing.

A filled marker or a solid line is stable; a hollow or dashed one is not. Each curve that holds
data has a `gid`, by which `plot.data` finds the numbers behind a figure.
"""

from nullcline.plot.diagram import diagram, ranges
from nullcline.plot.export import data, save
from nullcline.plot.labels import label
from nullcline.plot.maps import curves, manifolds, regions
from nullcline.plot.orbits import exponents, orbit_diagram
from nullcline.plot.portrait import portrait, rest_points
from nullcline.plot.printed import printed
from nullcline.plot.series import series
from nullcline.plot.style import SPECIES, axis_names, curve, panels, values

__all__ = [
    "SPECIES",
    "axis_names",
    "curve",
    "curves",
    "data",
    "diagram",
    "exponents",
    "label",
    "manifolds",
    "orbit_diagram",
    "panels",
    "portrait",
    "printed",
    "ranges",
    "regions",
    "rest_points",
    "save",
    "series",
    "values",
]
