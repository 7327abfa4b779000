"""A point on a line or surface of equilibria, as the end of an orbit."""

import numpy as np

from nullcline.base.tolerances import MULTIPLE_ERROR, NEGLIGIBLE, ROUND_OFF
from nullcline.fates.rests import point_at
from nullcline.fates.types import Fate
from nullcline.flow.integrate import Flow
from nullcline.model.field import Array
from nullcline.steady import spectrum
from nullcline.steady.equilibria import equilibria

ARRIVED = 1e-10  # of a variable's size: a distance that is left, or what is left of a density
FALLEN = 1e-3  # of its peak: a density that was never much larger is not taken for zero
ALONG = 1e-2  # a step along the line, over which even a sixth power would show
ITERATIONS = 5  # of Newton's method, which take the error of that step to round-off


class _Near:
    """The equations of the variables `rows` around x, in units of `size`.

    Each is divided by its own largest slope, so that a fast one cannot hide a slow one.
    """

    def __init__(self, flow: Flow, x: Array, rows: list[int], size: Array) -> None:
        self.model, self.rows, self.size = flow.model, rows, size
        slopes = np.abs(self.jacobian(x)).max(axis=1)
        self.paces = np.where(slopes > 0, slopes, flow.chart.rate)

    def jacobian(self, x: Array) -> Array:
        matrix = self.model.field.slopes(x, self.model.values)[np.ix_(self.rows, self.rows)]
        with np.errstate(all="ignore"):
            return matrix * self.size / self.size[:, None]

    def linearised(self, x: Array) -> tuple[Array, Array]:
        """The rates and their slopes. If any is not finite, the rates are infinite."""
        with np.errstate(all="ignore"):
            rates = self.model.rates(x)[self.rows] / self.size / self.paces
            matrix = self.jacobian(x) / self.paces[:, None]
        finite = np.isfinite(matrix).all() and np.isfinite(rates).all()
        return rates if finite else np.full_like(rates, np.inf), matrix

    def root(self, x: Array, shift: Array, rank: int) -> Array | None:
        """An equilibrium across from x + shift, by Newton's method in `rank` directions."""
        x = x.copy()
        for _ in range(ITERATIONS):
            x[self.rows] += self.size * shift
            rates, matrix = self.linearised(x)
            if np.abs(rates).max() <= ROUND_OFF:
                return x
            if np.isinf(rates).any():
                return None
            left, gains, right = np.linalg.svd(matrix)
            shift = -(rates @ left[:, :rank] / gains[:rank].clip(ROUND_OFF)) @ right[:rank]
        return None


def _limit(flow: Flow, u: Array, peak: Array) -> tuple[Array, Array]:
    """The state with zero for each density that has all but vanished, and a size for each."""
    chart = flow.chart
    x, top = chart.leave(u), np.abs(chart.leave(peak))
    gone = (np.abs(x) < ARRIVED * np.maximum(top, chart.sizes)) & (np.abs(x) < FALLEN * top)
    # A density in logarithms can come to rest however low.
    gone &= ~np.array(chart.logs) | (flow.velocity(u) < -NEGLIGIBLE * chart.rate)
    x = np.where(gone, 0.0, x)
    return x, np.where((x > 0) & chart.logs, x, np.where(top > 0, top, chart.sizes))


def arrival(flow: Flow, u: Array, peak: Array, alive: tuple[int, ...]) -> Fate | None:
    """The fate, if u has arrived on a line or surface of equilibria that attracts across itself.

    Each zero eigenvalue must belong to a direction in which the rates go on vanishing, and all the
    others must be negative. `peak` is the largest u so far.
    """
    model, rows = flow.model, list(alive)
    if equilibria(model).complete or not rows:
        return None
    x, size = _limit(flow, u, peak)
    near = _Near(flow, x, rows, size[rows])
    rates, matrix = near.linearised(x)
    if np.abs(rates).max() > ARRIVED:
        return None
    _, gains, directions = np.linalg.svd(matrix)
    rank = int((gains > NEGLIGIBLE).sum())
    if rank == len(rows) or not (rank or flow.held):
        return None
    root = near.root(x, np.zeros(len(rows)), rank)
    if root is None or any(near.root(root, ALONG * d, rank) is None for d in directions[rank:]):
        return None
    root, jacobian = np.where(x == 0, 0.0, root), near.jacobian(root)
    across = np.linalg.eigvals(jacobian)
    # Round-off splits a repeated zero eigenvalue by the square root of its own size.
    if (across.real < -MULTIPLE_ERROR * np.abs(jacobian).max()).sum() != rank:
        return None
    slopes = np.nan_to_num(model.field.slopes(root, model.values), posinf=0, neginf=0)
    values = np.linalg.eigvals(slopes)
    values[np.argsort(np.abs(values))[: len(rows) - rank]] = 0
    point = point_at(model, root, flow.chart.sizes, spectrum.ordered(values))
    reason = "It lies on a line or surface of equilibria, and the start decides where."
    return Fate("equilibrium", point.state, reason, equilibrium=point, family=True)
