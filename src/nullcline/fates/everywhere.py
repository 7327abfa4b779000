"""Starts for a claim about all starts: near each axis and each face, and far out."""

import itertools

import numpy as np

from nullcline.model.model import Model
from nullcline.steady.equilibria import equilibria
from nullcline.steady.family import typical_sizes

# Times the largest value that a variable has at an equilibrium.
NEAR, FAR, FARTHEST = 1e-3, 20.0, 1e3
MOST_LOST = 0.25  # of these starts, whose densities may pass below what can be followed
START_DIGITS = 2  # so that a reader can type a start in again


def outlying_starts(model: Model) -> list[tuple[float, ...]]:
    """Each variable in turn is rare, usual or far out, while all the others are one of those."""
    points, n = [point.x for point in equilibria(model)], len(model.variables)
    sizes = np.abs([typical_sizes(model, points), *points]).max(axis=0)
    # Unequal shares keep a start off the diagonal, which is invariant in a symmetric model.
    sizes = sizes * np.linspace(0.6, 0.9, n)
    levels = (1.0, NEAR, FAR, FARTHEST) if model.nonnegative else (1.0, -1.0, FARTHEST, -FARTHEST)
    shares = (
        np.where(np.arange(n) == i, own, others)
        for others, own, i in itertools.product(levels, levels, range(n))
    )
    starts = (tuple(float(f"{x:.{START_DIGITS}g}") for x in sizes * share) for share in shares)
    return list(dict.fromkeys(starts))
