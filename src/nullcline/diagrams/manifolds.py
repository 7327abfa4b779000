"""Stable and unstable manifolds of the saddles of a planar model."""

import dataclasses
from collections.abc import Sequence

import numpy as np

from nullcline.base.tolerances import ROUND_OFF
from nullcline.diagrams.types import Manifold
from nullcline.fates.window import window
from nullcline.flow.trajectories import simulate
from nullcline.flow.types import Trajectory
from nullcline.model.field import Array, Field, shared
from nullcline.model.model import Model
from nullcline.steady.equilibria import equilibria

OFFSET = 1e-7  # from the saddle along its eigenvector, as a share of its coordinates
E_FOLDINGS = 60  # each branch is followed for this many of the saddle's own time scales
EDGE_SAMPLES = 1000  # of the step that leaves the box, to end within a pixel of its edge


def _inside(model: Model, run: Trajectory, low: Array, high: Array) -> Array:
    """A run until it leaves a box. It ends at the edge, wherever the integrator's steps fell."""

    def count(states: Array) -> int:
        return int(((states > low) & (states < high)).all(axis=1).cumprod().sum())

    if run.extinctions:  # what follows along an axis is no part of the manifold
        until = run.times <= min(run.extinctions.values())
        run = dataclasses.replace(run, times=run.times[until], states=run.states[until])
    k = count(run.states)
    if k in (0, len(run.states)) or run.times[k] <= run.times[k - 1]:
        return run.states[: k + 1]
    last = simulate(
        model, run.states[k - 1], run.times[k] - run.times[k - 1], samples=EDGE_SAMPLES
    ).states
    return np.vstack([run.states[:k], last[min(count(last), len(last) - 1)]])


def manifolds(
    model: Model, *, limits: Sequence[Sequence[float]] | None = None
) -> tuple[Manifold, ...]:
    """The orbits that tend to a saddle as t → +∞ (stable) or as t → -∞ (unstable).

    Each branch in the domain is followed until it is well outside `limits`. A stable branch is
    an orbit of the reversed flow, and separates the basins on its two sides.
    """
    box, field = window(model, limits).limits, model.field
    backwards = dataclasses.replace(
        model, field=shared(Field(field.x, field.p, tuple(-f for f in field.f)))
    )
    span, branches = box[:, 1] - box[:, 0], []
    for saddle in (point for point in equilibria(model) if point.type == "saddle"):
        size = np.where(saddle.x * model.nonnegative > 0, saddle.x, span)
        values, vectors = np.linalg.eig(field.slopes(saddle.x, model.values) * size / size[:, None])
        for rate, vector in zip(values.real, vectors.real.T):
            vector = np.where(np.abs(vector) < ROUND_OFF, 0, vector)
            for side in (1, -1):
                start = saddle.x + side * OFFSET * size * vector / np.abs(vector).max()
                if model.nonnegative and start.min() < 0:
                    continue
                flow = model if rate > 0 else backwards
                run = simulate(flow, start, E_FOLDINGS / abs(rate))
                states = _inside(flow, run, box[:, 0] - span, box[:, 1] + span)
                states = np.vstack([saddle.x, states])
                branches.append(Manifold(saddle, bool(rate < 0), states))
    return tuple(branches)
