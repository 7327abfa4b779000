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
ALONE = 0.1  # and somewhere its distance is this share of that to any other equilibrium
TOUCHES = 1e-6  # or so near that the samples cannot show the gap shrinking
THROUGH = 0.01  # a nonhyperbolic point is approached too slowly to ask for that
AT_BIFURCATION = 100  # times the tolerance: the parameter approaches such a point slowly too
CREEPING = 1e-3  # of the range: from this near, cycles may be seen to head for a branch point
SLOWER = 1.2  # their distance from it shrinks by this factor, or more, while the period grows
NONHYPERBOLIC = "nonhyperbolic equilibrium"


def connection(
    model: Model,
    parameter: str,
    values: Array,
    cycles: Sequence[Cycle],
    known: Sequence[SpecialPoint],
    width: float,
    still: float,
) -> SpecialPoint | None:
    """The end of a branch whose period diverges as the cycles close in on equilibria.

    The parameter must stand `still`, to that share of its range's `width`. A canard also lengthens
    at a fixed parameter, but approaches no equilibrium.
    """
    last, value, tolerance = cycles[-1], float(values[-1]), still * width
    shorter = [i for i, cycle in enumerate(cycles) if cycle.period * GROWTH < last.period]
    if not shorter:
        return None
    recent = values[shorter[-1] :]
    stands = np.ptp(recent) <= tolerance
    ahead = [p for p in known if p.kind != "hopf" and abs(p.value - value) < CREEPING * width]
    if not (stands or ahead):
        return None
    units = scales(model, last.high).sizes
    spans = (last.high - last.low) / units
    size = units * spans.clip(LEAST_SPAN * spans.max())

    def distance(cycle: Cycle, x: Array) -> float:
        return float(np.abs((cycle.states - x) / size).max(axis=1).min())

    def visited(x: Array) -> bool:
        """A relaxation cycle may touch an equilibrium on the boundary, and yet come no nearer."""
        earlier = cycles[shorter[-1]]
        falls = (last.low <= NEARER * earlier.low)[(x == 0) & model.nonnegative].all()
        nearer = distance(last, x) < min(VISITS, NEARER * distance(earlier, x))
        return bool(falls) and (nearer or distance(last, x) < TOUCHES)

    def heads_for(point: SpecialPoint) -> bool:
        gaps = np.abs(recent - point.value)
        return bool((np.diff(gaps) < 0).all() and gaps[0] > SLOWER * gaps[-1])

    def creeps_to(point: SpecialPoint) -> bool:
        """Beside a branch point the period grows only as 1/|p - p0|, until the arithmetic fails.

        The loop lies there if the cycles touch the boundary's equilibrium, since the saddle that
        branches off would meet them as soon as it had left it.
        """
        return point.kind == "branch" and any(
            distance(last, rest.x) < TOUCHES and distance(last, point.x) < THROUGH
            for rest in equilibria(model.at(**{parameter: value}))
            if (np.abs(rest.x - point.x) < THROUGH * size).all()
        )

    for point in ahead:
        near = abs(point.value - value) < AT_BIFURCATION * tolerance
        through = near and (stands or heads_for(point)) and distance(last, point.x) < THROUGH
        if through or heads_for(point) and creeps_to(point):
            note = f"through the {point.kind} point's {NONHYPERBOLIC}"
            return SpecialPoint("homoclinic", point.parameters, point.state, "shooting", note=note)
    if not stands:
        return None
    points = equilibria(model.at(**{parameter: value}))
    gaps = np.array([np.abs((last.states - p.x) / size).max(axis=1) for p in points])
    # An equilibrium beside the loop's saddle is approached too, but the cycle never lingers by it.
    lingers = [
        (own <= ALONE * np.delete(gaps, k, 0)).all(axis=0).any() for k, own in enumerate(gaps)
    ]
    saddles = [point for point, own in zip(points, lingers) if own and visited(point.x)]
    if not saddles:
        return None
    return SpecialPoint(
        "homoclinic" if len(saddles) == 1 else "heteroclinic",
        {parameter: value},
        saddles[0].state,
        "shooting",
        names=tuple(point.name for point in saddles if point.name),
        note="through "
        + " and ".join(p.name or f"({show([*p.state.values()], 4)})" for p in saddles),
    )
