"""Points of codimension two from their own equations. This checks `curves`, and follows none."""

import contextlib
from collections.abc import Iterator

import numpy as np
from scipy.optimize import root

from nullcline.base.errors import InputError
from nullcline.base.tolerances import COMPLEX_STEP, MULTIPLE_ERROR, ROUND_OFF
from nullcline.model.field import Array
from nullcline.model.model import Model
from nullcline.steady.branches import continued, distinct
from nullcline.steady.equilibria import searched
from nullcline.steady.faces import face_of
from nullcline.steady.family import Family, Ranges, pair_sums, squared_frequency, typical_sizes
from nullcline.steady.normal_forms import first_lyapunov
from nullcline.steady.types import SpecialPoint

KINDS = {"cusp": 1, "bogdanov-takens": 2, "bautin": 2, "zero-hopf": 3}  # and their fewest variables
DIFFERENCE = 1e-5  # of a typical size, for a central difference of the Jacobian
SOLVED = 1e-7  # what may be left of the equations, as a share of the Jacobian's size


def _matrix(family: Family, z: Array, shift: Array | float = 0.0) -> Array:
    """The Jacobian in typical sizes, by a complex step."""
    (x, p), sizes = family.unpack(z), family.typical
    steps = (x + shift * sizes)[:, None] + 1j * COMPLEX_STEP * np.diag(sizes)
    return family.model.field.rates(steps, p).imag / COMPLEX_STEP / sizes[:, None]


def _null_vectors(matrix: Array) -> Array:
    left, _, right = np.linalg.svd(matrix)
    return np.array([left[:, -1], right[-1]])


def _tests(kind: str, family: Family, z: Array, seed: Array, size: float) -> list[float]:
    """The two numbers that vanish at such a point. A null vector keeps its side from `seed`."""
    matrix = _matrix(family, z) / size
    c = np.poly(matrix).real
    if kind == "bogdanov-takens":
        return [c[-1], c[-2]]
    if kind == "zero-hopf":
        return [c[-1], float(pair_sums(matrix))]
    if kind == "bautin":
        there = family.model.at(**family.parameters(z))
        frequency = size * abs(squared_frequency(matrix)) ** 0.5
        l1 = first_lyapunov(there, family.unpack(z)[0], frequency)
        return [float(pair_sums(matrix)), l1 * float(family.typical.max()) ** 2]
    p, q = _null_vectors(matrix)
    p *= np.sign(p @ _null_vectors(_matrix(family, seed))[0])
    bend = _matrix(family, z, DIFFERENCE * q) - _matrix(family, z, -DIFFERENCE * q)
    return [c[-1], float(p @ bend @ q) / (2 * DIFFERENCE * size)]


def _solved(kind: str, family: Family, seed: Array) -> SpecialPoint | None:
    """By Powell's hybrid method on f = 0 and the two tests."""
    size = float(np.abs(_matrix(family, seed)).max()) or 1.0

    def equations(z: Array) -> Array:
        return np.array(
            [*family.face.residual(*family.unpack(z)), *_tests(kind, family, z, seed, size)]
        )

    z = root(equations, seed, tol=ROUND_OFF).x
    x = family.unpack(z)[0]
    left = [
        *family.model.field.rates(*family.unpack(z)) / family.typical / size,
        *equations(z)[-2:],
    ]
    if not (np.abs(left) < SOLVED).all() or not family.is_inside(x, MULTIPLE_ERROR):
        return None
    if kind in ("bautin", "zero-hopf") and squared_frequency(_matrix(family, z) / size) < SOLVED:
        return None
    state = dict(zip(family.model.variables, x.tolist()))
    return SpecialPoint(kind, family.parameters(z), state, "Newton's method")


def _seeds(model: Model, box: Ranges) -> Iterator[tuple[Array, list[float]]]:
    """The equilibria at the model's values, and the bifurcations on the two lines through them."""
    own = {name: float(model.parameters[name]) for name in box}
    yield from ((point.x, [*own.values()]) for point in searched(model, seed=1))
    for name, bounds in box.items():
        for point in continued(model, name, bounds, seed=1).points:
            yield point.x, [*{**own, **point.parameters}.values()]


def points(model: Model, kind: str, box: Ranges) -> tuple[SpecialPoint, ...]:
    """The points of this kind that are reached from the model's values. They may leave `box`."""
    seeds = list(_seeds(model, box)) if len(model.variables) >= KINDS[kind] else []
    typical, solved = typical_sizes(model, [x for x, _ in seeds]), []
    for x, values in seeds:
        family = Family(model, face_of(model, x), box, typical)
        # An iterate can leave the equations' domain, and then that seed leads nowhere.
        with (
            contextlib.suppress(InputError, ValueError, ArithmeticError),
            np.errstate(all="ignore"),
        ):
            if family.face.invariant and (point := _solved(kind, family, family.pack(x, values))):
                solved.append(point)
    return distinct(solved)
