"""The first loop of a branch that leaves a Hopf point, a period doubling or a branch point."""

from collections.abc import Mapping
from dataclasses import replace

import numpy as np
from scipy.linalg import lu_factor, lu_solve

from nullcline.base.tolerances import NEGLIGIBLE, ROUND_OFF, TINY
from nullcline.cycles.blocks import packed, unpacked
from nullcline.cycles.shooting import (
    FEWEST_NODES,
    LEAST_EXPONENT,
    MOST_EXPONENT,
    NODES,
    Lap,
    Loop,
    Shooting,
)
from nullcline.cycles.types import Cycle
from nullcline.cycles.walk import unsolved
from nullcline.flow.integrate import Flow
from nullcline.model.field import Array
from nullcline.model.model import Model
from nullcline.steady.normal_forms import Expansion

RARE = 1e-5  # of its natural size: an invader's peak on its branch's first cycle
INVADES = 1e-4  # an absent species whose multiplier is this near 1 is the one that can invade

Box = Mapping[str, tuple[float, float]]


def shooting_at(model: Model, box: Box, x: Array, backend: str | None) -> Shooting:
    """For cycles near x, as the parameters of `box` move from the model's own values."""
    flow = Flow(model, x, backend, varied=tuple(box))
    sizes = np.abs(x) / flow.chart.sizes
    if not model.nonnegative:
        sizes[:] = sizes.max()
    floor = np.where(flow.chart.logs | (sizes < NEGLIGIBLE), 1.0, sizes)
    names = list(model.parameters)
    return Shooting(flow, floor, tuple((names.index(k), b - a) for k, (a, b) in box.items()))


def from_hopf(shooting: Shooting, x: Array, period: float) -> tuple[Loop, Cycle]:
    """The point x as a cycle, to be left along x + r Re(q exp(2 pi i t / period))."""
    m, model, chart = FEWEST_NODES, shooting.flow.model, shooting.flow.chart
    q = Expansion(model, x).eigenvectors(2j * np.pi / period)[0]
    q = q / np.where(chart.logs, x, chart.sizes)
    z = np.tile([*chart.enter(x), period / m, *shooting.values], (m, 1))
    ring = np.zeros_like(z)
    ring[NODES] = np.outer(np.exp(2j * np.pi * np.arange(m) / m), q).real
    ring[NODES][:, (x == 0) & (np.abs(q) < ROUND_OFF * np.abs(q).max())] = 0
    exponents = period * np.linalg.eigvals(model.field.slopes(x, shooting.flow.p))
    misses = np.abs(np.abs(exponents.imag) - 2 * np.pi) + np.abs(exponents.real)
    others = exponents[np.argsort(misses)[2:]]
    others = np.exp(others.real.clip(LEAST_EXPONENT, MOST_EXPONENT) + 1j * others.imag)
    multipliers = sorted([1 + 0j, *others], key=abs)[::-1]
    born = Cycle(model.variables, period, (*multipliers, 1 + 0j), x[None], x, x, x)
    return unsolved(z, ring, shooting), born


def _matrix(shooting: Shooting, z: Array) -> tuple[Array, Array]:
    """Newton's matrix for the unknowns times their weights, and those weights."""
    shooting.use(z)
    weights, gauge = shooting.weights(z), shooting.flow.velocity(z[NODES])
    return shooting.system(Lap(shooting, z), gauge, weights).dense(weights), packed(weights)


def _null(matrix: Array) -> Array:
    """The null vector of a square matrix, by inverse iteration."""
    shifted = matrix / np.abs(matrix).max(axis=1, keepdims=True) + ROUND_OFF * np.eye(len(matrix))
    factors, null = lu_factor(shifted), np.cos(np.arange(len(matrix)) ** 2)
    for _ in range(2):
        null = lu_solve(factors, null)
        null /= np.linalg.norm(null)
    return np.where(np.abs(null) < ROUND_OFF, 0, null)


def doubled(shooting: Shooting, loop: Loop) -> tuple[Loop, Cycle]:
    """Two laps of `loop`, to be left along the perturbation that changes sign after one."""
    z, single = np.tile(loop.z, (2, 1)), shooting.cycle(loop)
    matrix, weights = _matrix(shooting, z)
    half = len(matrix) // 2
    null = _null(matrix[:half, :half] - matrix[:half, half:-2])
    odd = unpacked(np.concatenate([null, -null, [0, 0]]) / weights, len(z))
    squares = tuple(mu * mu for mu in single.multipliers)
    return unsolved(z, odd, shooting), replace(single, period=2 * loop.period, multipliers=squares)


def growths(shooting: Shooting, lap: Lap | Loop) -> Array:
    """The logarithm of each absent species' growth in each segment. Other variables have inf."""
    own = np.log(np.abs(lap.matrices.diagonal(axis1=1, axis2=2)).clip(TINY))
    return np.where(shooting.absent(lap.z), own, np.inf)


def invader(shooting: Shooting, loop: Loop) -> int | None:
    """The absent species, if any, that neither grows nor declines in a lap."""
    totals = np.abs(growths(shooting, loop).sum(axis=0))
    return int(totals.argmin()) if totals.min() < INVADES else None


def crossing(shooting: Shooting, loop: Loop, side: int) -> Loop:
    """A branch point, to be left on one `side` of the branch that has `loop.tangent`."""
    across = np.zeros_like(loop.z)
    if (i := invader(shooting, loop)) is not None:
        levels = np.append(0, growths(shooting, loop)[:-1, i].cumsum())
        across[:, i] = np.exp(levels - levels.max())
    else:
        matrix, weights = _matrix(shooting, loop.z)
        along = packed(loop.tangent) * weights
        null = _null(np.vstack([matrix, along])[:, :-1])
        across = unpacked(np.append(null, 0) / weights, len(across))
    return unsolved(loop.z, side * across, shooting)


def _moved(old: Shooting, loop: Loop, box: Box, i: int, x: float) -> tuple[Shooting, Array]:
    """The same loop in the chart that suits a value x of species i, which is left at u = 0."""
    state, flow = old.cycle(loop).high.copy(), old.flow
    state[i] = x
    model = flow.whole.at(**dict(zip(box, loop.values.tolist())))
    new, z = shooting_at(model, box, state, flow.backend), loop.z.copy()
    ratios = flow.chart.sizes / new.flow.chart.sizes
    z[NODES] = np.where(flow.chart.logs, z[NODES] + np.log(ratios), z[NODES] * ratios)
    z[:, i] = 0
    return new, z


def invaded(old: Shooting, loop: Loop, box: Box, i: int) -> tuple[Shooting, Loop]:
    """A cycle beside the boundary's, with a little of the species i, that heads for more of it."""
    new, z = _moved(old, loop, box, i, RARE * old.flow.chart.sizes[i])
    levels, upwards = np.append(0, growths(old, loop)[:-1, i].cumsum()), np.zeros_like(z)
    z[:, i], upwards[:, i] = np.log(RARE) + levels - levels.max(), 1
    new.floor[i] = -np.log(RARE)
    return new, new.solve(z, upwards)


def deserted(old: Shooting, loop: Loop, box: Box, i: int) -> tuple[Shooting, Loop]:
    """The boundary's own cycle, beside one that the species i has all but left."""
    new, z = _moved(old, loop, box, i, 0)
    return new, new.solve(z)
