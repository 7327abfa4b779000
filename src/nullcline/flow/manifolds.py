"""Stable and unstable manifolds of the saddles of a planar model."""

import dataclasses
from collections.abc import Sequence

import numpy as np

from nullcline.exact.equilibria import equilibria
from nullcline.flow.plane import window
from nullcline.flow.results import Manifold
from nullcline.flow.trajectories import simulate
from nullcline.model.field import Field, shared
from nullcline.model.model import Model

OFFSET = 1e-7  # from the saddle along its eigenvector, as a share of its coordinates
E_FOLDINGS = 60  # each branch is followed for this many of the saddle's own time scales


def manifolds(
    model: Model, *, limits: Sequence[Sequence[float]] | None = None
) -> tuple[Manifold, ...]:
    """Each branch that lies in the domain, until it is well outside `limits`.

    A stable branch is an orbit of the reversed flow. It separates the basins on its two sides.
    """
    box, field = window(model, limits).limits, model.field
    backwards = dataclasses.replace(
        model, field=shared(Field(field.x, field.p, tuple(-f for f in field.f)))
    )
    span, found = box[:, 1] - box[:, 0], []
    for saddle in (point for point in equilibria(model) if point.type == "saddle"):
        values, vectors = np.linalg.eig(field.slopes(saddle.x, model.values))
        size = np.where(saddle.x * model.nonnegative > 0, saddle.x, span)
        for rate, vector in zip(values.real, vectors.real.T):
            vector = np.where(np.abs(vector) < 1e-14, 0, vector)
            for side in (1, -1):
                start = saddle.x + side * OFFSET * vector / np.abs(vector / size).max()
                if model.nonnegative and start.min() < 0:
                    continue
                states = simulate(
                    model if rate > 0 else backwards, start, E_FOLDINGS / abs(rate)
                ).states
                inside = ((states > box[:, 0] - span) & (states < box[:, 1] + span)).all(axis=1)
                states = np.vstack([saddle.x, states[: int(inside.cumprod().sum()) + 1]])
                # End on the edge itself, wherever the integrator's last step fell.
                beyond = np.abs(states[-1] - states[-1].clip(box[:, 0] - span, box[:, 1] + span))
                step = states[-1] - states[-2]
                states[-1] -= step * min(1.0, (beyond / np.abs(step).clip(1e-300)).max())
                found.append(Manifold(saddle, bool(rate < 0), states))
    return tuple(found)
