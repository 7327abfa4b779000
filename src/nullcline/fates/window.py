"""The part of the plane that a picture covers."""

from collections.abc import Sequence

import numpy as np

from nullcline.base.errors import InputError
from nullcline.fates.census import BEYOND, attractors
from nullcline.fates.types import Window
from nullcline.model.model import Model
from nullcline.steady.equilibria import equilibria
from nullcline.steady.family import typical_sizes


def window(
    model: Model,
    limits: Sequence[Sequence[float]] | None = None,
    log: str = "",
    axes: Sequence[str] | None = None,
) -> Window:
    """A checked window on the plane. By default it holds every equilibrium and cycle."""
    axes = model.variables if axes is None else tuple(axes)
    if len(axes) != 2:
        raise InputError(f"this picture needs two variables, and there are {len(axes)}")
    if limits is None:
        points = [point.x for point in equilibria(model)]
        points += [end.cycle.high for end in attractors(model, quick=True) if end.cycle]
        reach = BEYOND * np.abs([typical_sizes(model, points), *points]).max(axis=0)
        limits = [(0.0 if model.nonnegative else -far, far) for far in reach.tolist()]
    box = np.array(limits, dtype=float)
    logs = ("x" in log, "y" in log)
    if box.shape != (2, 2) or not (np.isfinite(box).all() and (box[:, 0] < box[:, 1]).all()):
        raise InputError("limits are two pairs, each a lower and an upper end")
    if (box[list(logs), 0] <= 0).any() or model.nonnegative and box.min() < 0:
        raise InputError("limits must lie in the domain, and above zero on a logarithmic axis")
    return Window(axes, box, logs)
