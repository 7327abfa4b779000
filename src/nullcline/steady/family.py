"""Equilibria on one face as parameters vary: the unknowns and tests for continuation."""

import itertools
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from nullcline.base.errors import InputError, place
from nullcline.base.tolerances import NEGLIGIBLE
from nullcline.model import files, names
from nullcline.model.field import Array
from nullcline.model.model import Model
from nullcline.model.scales import scales
from nullcline.steady.faces import Face
from nullcline.steady.special_points import Bounds
from nullcline.steady.tracer import Test, Tracer

LEAST_SCALE = 0.1  # of its typical size, so that a variable near zero does not shorten the steps
RANGE_SCALE = 0.25  # of its range: the change of a parameter that counts as one unit of length
FARTHEST = 1e4  # times its typical size: a variable beyond this is leaving for infinity

Block = tuple[int, ...]
Ranges = Mapping[str, Bounds]


def ranges(model: Model, vary: Mapping[str, Sequence[object]]) -> dict[str, Bounds]:
    """The ranges of one or two parameters, checked and exact."""
    checked: dict[str, Bounds] = {}
    if len(vary) not in (1, 2):
        raise InputError("vary one parameter or two")
    for key, ends in vary.items():
        name = names.declare(names.resolve(key, model.parameters, "parameter"), checked)
        with place(f"the range of {name}"):
            if np.shape(np.array(ends, dtype=object)) != (2,):
                raise InputError("two numbers are needed, its lower and its upper end")
            low, high = checked[name] = files.number(ends[0]), files.number(ends[1])
            if low >= high:
                raise InputError("the lower end must come first, and differ from the upper")
    return checked


def pair_sums(matrices: Array) -> Array:
    """The product of all sums of two eigenvalues: zero at a Hopf point or a neutral saddle."""
    k = matrices.shape[-1]
    if k == 2:
        return np.trace(matrices, axis1=-2, axis2=-1)
    values = np.linalg.eigvals(np.nan_to_num(matrices))
    sums = [values[..., i] + values[..., j] for i, j in itertools.combinations(range(k), 2)]
    return np.prod(sums, axis=0).real


def squared_frequency(matrix: Array) -> float:
    """The product of the two eigenvalues whose sum is least: negative at a neutral saddle."""
    a, b = min(itertools.combinations(np.linalg.eigvals(matrix), 2), key=lambda p: abs(p[0] + p[1]))
    return float((a * b).real)


def _stacked(entries: Array) -> Array:
    """Matrices along the last two axes. One at a pole, as at the end of a range, counts as zero."""
    matrices = entries if entries.ndim == 2 else entries.transpose(2, 0, 1)
    return np.where(np.isfinite(matrices).all(axis=(-2, -1), keepdims=True), matrices, 0)


@dataclass(frozen=True, eq=False)
class Family:
    """A point z holds the present variables and then the varied parameters."""

    model: Model
    face: Face
    vary: Ranges
    typical: Array  # a size for each variable

    @cached_property
    def box(self) -> Array:
        return np.array(list(self.vary.values()), dtype=float).T

    @cached_property
    def columns(self) -> list[int]:
        return [list(self.model.parameters).index(name) for name in self.vary]

    def pack(self, state: Array, values: Sequence[float]) -> Array:
        return np.array([*state[list(self.face.present)], *values])

    def unpack(self, z: Array) -> tuple[Array, Array]:
        """The whole state and all the parameters, for one point or for columns of points."""
        k = len(self.face.present)
        p = np.multiply.outer(self.model.values, np.ones(z.shape[1:]))
        p[self.columns] = z[k:]
        return self.face.embed(z[:k]), p

    def parameters(self, z: Array) -> dict[str, float]:
        return dict(zip(self.vary, z[len(self.face.present) :].tolist()))

    def is_inside(self, x: Array, share: float) -> bool:
        """Whether each species of the face has more than this share of its typical size.

        Tests turn to noise where a curve ends on the boundary, whose own curves have that point.
        """
        present = list(self.face.present)
        return not self.model.nonnegative or bool((x > share * self.typical)[present].all())

    def matrix(self, z: Array, block: Block) -> Array:
        """A diagonal block of the Jacobian, in typical sizes; columns of z give a stack of them."""
        whole = self.model.field.slopes(*self.unpack(z))[np.ix_(block, block)]
        sizes = self.typical[list(block)]
        return _stacked(whole) * sizes / sizes[:, None]

    def determinant(self, z: Array, block: Block) -> Array:
        """Of a block, less the factors that are densities, which vanish on the face's edge."""
        x, p = self.unpack(z)
        if block[0] not in self.face.present:
            return np.linalg.det(self.matrix(z, block))
        rows = [self.face.present.index(i) for i in block]
        return np.linalg.det(_stacked(self.face.slopes(x, p)[np.ix_(rows, rows)]))

    def tracer(
        self, test: Callable[[Array], Array] | None = None, limit: Test | None = None
    ) -> Tracer:
        """For the equilibria at which `test` vanishes too, as far as `limit` is positive."""
        k, (low, high) = len(self.face.present), self.box
        typical = self.typical[list(self.face.present)]

        def residual(z: Array) -> Array:
            rates = self.face.residual(*self.unpack(z))
            return rates if test is None else np.vstack([rates, test(z)])

        def scale(z: Array) -> Array:
            return np.concatenate(
                [np.abs(z[:k]) + LEAST_SCALE * typical, (high - low) * RANGE_SCALE]
            )

        def margin(z: Array) -> float:
            share, size = (z[k:] - low) / (high - low), z[:k] / typical
            margins = [*share, *(1 - share), *(FARTHEST - np.abs(size))]
            if limit:
                margins.append(limit(z))
            if self.model.nonnegative:
                margins.extend(size)
            return float(min(margins))

        return Tracer(residual, scale, margin)


def typical_sizes(model: Model, states: Sequence[Array]) -> Array:
    """For each variable the median of its non-zero values, or failing that its natural size."""
    sizes = scales(model).sizes
    for i, column in enumerate(np.abs(np.reshape(states, (-1, len(sizes)))).T):
        if (present := column[column > NEGLIGIBLE * sizes[i]]).size:
            sizes[i] = np.median(present)
    return sizes
