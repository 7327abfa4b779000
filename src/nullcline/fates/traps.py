"""Regions around attractors from which an orbit cannot leave."""

from collections.abc import Callable
from functools import lru_cache
from typing import Any

import numpy as np

from nullcline.base.tolerances import NEGLIGIBLE
from nullcline.model.field import Array
from nullcline.model.model import Model
from nullcline.steady.equilibria import equilibria
from nullcline.steady.family import typical_sizes
from nullcline.steady.normal_forms import Expansion, centre_manifold
from nullcline.steady.types import Equilibrium

DIRECTIONS = 32  # for each variable, along which an ellipsoid is tested
HALVINGS = 24  # from the equilibrium's own size to the smallest ellipsoid
LEAST_FALL = 0.25  # of the rate at which V falls in the linearised flow
WEDGE = {2: 1e-3, 3: 1e-2}  # its length, by the order of the flow; a cubic one is slower to enter
CLEARANCE = 20  # wedge lengths to any other equilibrium
SLIM = 0.1  # a wedge's width over its length

Trap = Callable[[Array], Any]  # which rows of states lie inside


@lru_cache(maxsize=32)
def _directions(k: int) -> Array:
    scatter = np.vstack(
        [np.eye(k), -np.eye(k), np.random.default_rng(0).normal(size=(DIRECTIONS * k, k))]
    )
    return scatter / np.linalg.norm(scatter, axis=1, keepdims=True)


def _ellipsoid(model: Model, point: Equilibrium, alive: list[int], size: Array) -> Trap:
    """A level set of the linearised flow's Lyapunov function V = d'Pd.

    P solves A'P + PA = -I. The set is half the largest inside which V was seen to fall.
    """
    k, centre = len(alive), point.x
    matrix = model.field.slopes(centre, model.values)[np.ix_(alive, alive)] * size / size[:, None]
    both = np.kron(matrix.T, np.eye(k)) + np.kron(np.eye(k), matrix.T)
    form = np.linalg.solve(both, -np.eye(k).ravel()).reshape(k, k)
    values, axes = np.linalg.eigh((form + form.T) / 2)
    stretch = np.sqrt(np.abs(values) / np.abs(values).min())
    radii = 2.0 ** np.arange(-HALVINGS, 1)
    offsets = radii[:, None, None] * (_directions(k) / stretch) @ axes.T
    states = np.tile(centre, (*offsets.shape[:2], 1))
    states[..., alive] += offsets * size
    rates = model.rates(states.T).T[..., alive] / size
    falls = 2 * (offsets @ form * rates).sum(axis=2) < -LEAST_FALL * (offsets**2).sum(axis=2)
    fine = (falls | model.nonnegative & (states < 0).any(axis=2)).all(axis=1)
    radius = radii[max(int(fine.cumprod().sum()) - 1, 0)] / 2
    measure = axes * stretch / size[:, None]
    return lambda x: (((x[:, alive] - centre[alive]) @ measure) ** 2).sum(axis=1) < radius**2


def _wedge(model: Model, point: Equilibrium, size: Array) -> Trap | None:
    """A short piece of the centre manifold, on a side from which it attracts."""
    flow = centre_manifold(model, point)
    if flow.order is None or flow.order == 3 and flow.coefficient > 0:
        return None
    q = np.array(list(flow.direction.values()))
    right, left = Expansion(model, point.x).eigenvectors(0)
    left = left.real * np.sign(right.real @ q)
    gaps = [
        np.abs((other.x - point.x) / size).max() for other in equilibria(model) if other != point
    ]
    radius = min([WEDGE[flow.order], *(gap / CLEARANCE for gap in gaps)])

    def inside(x: Array) -> Any:
        along, distance = (x - point.x) @ left, np.abs((x - point.x) / size).max(axis=1)
        aside = np.abs((x - point.x - np.outer(along, q)) / size).max(axis=1)
        inwards = (along * flow.coefficient < 0) | (flow.order == 3)
        return inwards & (distance < radius) & (aside < SLIM * distance)

    return inside


@lru_cache(maxsize=256)
def resting_places(model: Model, alive: tuple[int, ...]) -> list[tuple[Equilibrium, Trap]]:
    """The equilibria that attract when only the `alive` variables can change, with their traps."""
    points, n, rows = equilibria(model), len(model.variables), list(alive)
    typical = typical_sizes(model, [point.x for point in points])
    places: list[tuple[Equilibrium, Trap]] = []
    for point in points:
        if np.delete(point.x, rows).any() or rows and not point.smooth:
            continue
        size = np.where(point.x * model.nonnegative > 0, point.x, typical)
        matrix = (model.field.slopes(point.x, model.values) * size / size[:, None])[
            np.ix_(rows, rows)
        ]
        trap: Trap | None = None
        if not rows:
            trap = lambda x: ~x.any(axis=1)  # noqa: E731
        elif not np.isfinite(matrix).all():
            continue
        elif point.stability == "stable" or len(rows) < n and decays(matrix, NEGLIGIBLE):
            trap = _ellipsoid(model, point, rows, size[rows])
        elif [z for z in point.eigenvalues if z.real >= 0] == [0]:
            trap = _wedge(model, point, size)
        if trap:
            places.append((point, trap))
    return places


def decays(matrix: Array, error: float) -> bool:
    """Whether every real part is negative, by more than this relative error of the entries."""
    return bool(np.linalg.eigvals(matrix).real.max() < -error * np.abs(matrix).max())
