"""Recognise the homoclinic or heteroclinic loop in which a branch of cycles ends."""

from collections.abc import Sequence

import numpy as np

from nullcline.base.table import show
from nullcline.cycles.types import Cycle
from nullcline.model.field import Array
from nullcline.model.model import Model
from nullcline.model.scales import scales
from nullcline.steady.equilibria import equilibria
from nullcline.steady.types import SpecialPoint

GROWTH = 1.3  # the period must grow by this factor while the parameter stands still
# Distances from a cycle to an equilibrium are shares of the cycle's span in each variable.
LEAST_SPAN = 1e-3  # of the widest, for a variable that hardly moves
VISITS, NEARER = 0.02, 0.8  # a loop's saddle is this near, and the gap has shrunk by this factor
TOUCHES = 1e-6  # or so near that the samples cannot show the gap shrinking
THROUGH = 0.01  # a nonhyperbolic point is approached too slowly to ask for that
AT_BIFURCATION = 100  # times the tolerance: the parameter approaches such a point slowly too


def connection(
    model: Model,
    parameter: str,
    values: Sequence[float],
    cycles: Sequence[Cycle],
    known: Sequence[SpecialPoint],
    tolerance: float,
) -> SpecialPoint | None:
    """The end of a branch whose period diverges as the cycles close in on equilibria.

    A canard also lengthens at a fixed parameter, but approaches no equilibrium.
    """
    last = cycles[-1]
    shorter = [i for i, cycle in enumerate(cycles) if cycle.period * GROWTH < last.period]
    if not shorter or np.ptp(values[shorter[-1] :]) > tolerance:
        return None
    units = scales(model, last.high).sizes
    spans = (last.high - last.low) / units
    size = units * spans.clip(LEAST_SPAN * spans.max())

    def distance(cycle: Cycle, x: Array) -> float:
        return float(np.abs((cycle.states - x) / size).max(axis=1).min())

    def visited(x: Array) -> bool:
        return distance(last, x) < max(
            TOUCHES, min(VISITS, NEARER * distance(cycles[shorter[-1]], x))
        )

    for point in known:
        near = point.kind != "hopf" and abs(point.value - values[-1]) < AT_BIFURCATION * tolerance
        if near and distance(last, np.array(list(point.state.values()))) < THROUGH:
            note = f"through the {point.kind} point's nonhyperbolic equilibrium"
            return SpecialPoint("homoclinic", point.parameters, point.state, "shooting", note=note)
    saddles = [
        point for point in equilibria(model.at(**{parameter: values[-1]})) if visited(point.x)
    ]
    if not saddles:
        return None
    return SpecialPoint(
        "homoclinic" if len(saddles) == 1 else "heteroclinic",
        {parameter: values[-1]},
        saddles[0].state,
        "shooting",
        names=tuple(point.name for point in saddles if point.name),
        note="through "
        + " and ".join(p.name or f"({show([*p.state.values()], 4)})" for p in saddles),
    )
