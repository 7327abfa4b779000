"""Newton's matrix for a loop of segments, which is banded but for its corners and borders."""

from functools import lru_cache
from typing import Any, NamedTuple

import numpy as np

from nullcline.base.tolerances import TINY
from nullcline.model.field import Array
from nullcline.steady.continuation import Lost

SPARSE_FROM = 150  # unknowns, from which a sparse factorisation is the quicker
BORDER = 2.0**-20  # scales a full row, so that it is not chosen as a pivot and fills no other


@lru_cache(maxsize=256)
def _places(m: int, k: int) -> tuple[Any, Any]:
    """The row and column of each entry, for m segments of k unknowns and two parameters."""
    own = np.arange(m * k).reshape(m, k)
    shared = np.broadcast_to(m * k + np.arange(2), (m, k, 2))
    neighbour = np.column_stack([np.roll(own, -1, axis=0)[:, :-1], np.roll(own[:, -1], 1)])
    columns = np.dstack([own[:, None].repeat(k, axis=1), shared, neighbour])
    everything = np.arange(m * k + 2)
    rows = np.append(own.repeat(k + 3), everything[-2:].repeat(len(everything)))
    return rows, np.append(columns, [everything, everything])


def packed(z: Array) -> Array:
    """Newton's unknowns: each segment's own, then the two parameters that every row of z holds."""
    return np.append(z[:, :-2], z[0, -2:])


def unpacked(vector: Array, m: int) -> Array:
    """The inverse of `packed`, along the last axis."""
    z = np.empty((*vector.shape[:-1], m, (vector.shape[-1] - 2) // m + 2))
    z[..., :-2], z[..., -2:] = vector[..., :-2].reshape(z[..., :-2].shape), vector[..., None, -2:]
    return z


class Blocks(NamedTuple):
    """`entries[i, j]` is equation j of segment i, and `gaps[i, j]` is its residual.

    It has a coefficient for each entry of row i of z, and then one for a neighbour's unknown:
    coordinate j of the next node or, in the last equation, the duration before.
    """

    entries: Array
    gaps: Array

    def _scaled(self, borders: Array, weights: Array) -> tuple[Array, Array]:
        """The entries for the unknowns times their weights, in rows of size 1, and those sizes."""
        m, k = self.gaps.shape
        units = 1 / packed(weights)
        values = np.append(self.entries, borders) * units[_places(m, k)[1]]
        inner, outer = values[: self.entries.size].reshape(m * k, -1), values[self.entries.size :]
        sizes = np.abs(inner).max(axis=1).clip(TINY)
        inner /= sizes[:, None]
        outer = outer.reshape(2, -1)
        outer *= BORDER / np.abs(outer).max(axis=1, keepdims=True).clip(TINY)
        return values, sizes

    def _dense(self, values: Array) -> Array:
        matrix = np.zeros((self.gaps.size + 2,) * 2)
        matrix[_places(*self.gaps.shape)] = values
        return matrix

    def dense(self, weights: Array) -> Array:
        """The equations' matrix, for the unknowns times their weights."""
        return self._dense(self._scaled(np.zeros((2, self.gaps.size + 2)), weights)[0])[:-2]

    def solve(self, borders: Array, weights: Array) -> Array:
        """Three solutions in the layout of z: Newton's step, and two directions that keep the gaps.

        The step is across both rows of `borders`. Each direction is along one and across the other.
        """
        values, sizes = self._scaled(borders, weights)
        sides = np.zeros((self.gaps.size + 2, 3))
        sides[:-2, 0], sides[-2, 1], sides[-1, 2] = -self.gaps.ravel() / sizes, BORDER, BORDER
        try:
            if len(sides) < SPARSE_FROM:
                solutions = np.linalg.solve(self._dense(values), sides)
            else:
                from scipy.sparse import csc_array
                from scipy.sparse.linalg import splu

                matrix = csc_array((values, _places(*self.gaps.shape)))
                solutions = splu(matrix, permc_spec="NATURAL").solve(sides)
        except (np.linalg.LinAlgError, RuntimeError):
            raise Lost from None
        return unpacked(solutions.T / packed(weights), len(weights))
