"""Put a root that a search proposes back into the equations, in ball arithmetic.

Krawczyk's form of the interval Newton step: for a box X around x and any matrix Y, if

    K = x - Y F(x) + (I - Y F'(X)) (X - x)

lies inside X, then F has exactly one root in X (R. Krawczyk, Computing 4, 1969).
"""

import itertools
from collections.abc import Iterable, Sequence
from typing import Any, NamedTuple

import numpy as np
import sympy
from flint import arb, arb_mat, ctx

from nullcline.base.tolerances import MULTIPLE_ERROR, NEGLIGIBLE, ROUND_OFF
from nullcline.exact import balls
from nullcline.exact.algebraic import rational
from nullcline.model.evaluate import evaluate
from nullcline.model.field import Array
from nullcline.model.model import Model
from nullcline.model.scales import scales
from nullcline.steady.faces import Face

SIMPLE_ERROR = 1e-11  # the relative radius of the box
SAME_ROOT = 10 * MULTIPLE_ERROR  # a multiple root lies this near to where Newton's method ends
BITS = 200  # so that rounding plays no part beside the box
POLISHES = 2  # Newton steps in balls, which mend a root that floats gave to a few digits only
# A 0/0 state is approached along x_j = e^(w_j), for this e and for each choice of w among these.
DEPTH, ORDERS = 2.0**-300, (1, 2, 5)
MOST_PATHS = 81  # all of them, for four absent species


class Root(NamedTuple):
    state: Array
    certified: bool


def _at(model: Model, formulas: Sequence[sympy.Expr], x: Iterable[Any]) -> list[arb]:
    fixed = model.exact_values
    values = {p: arb(rational(value)) for p, value in fixed.items()}
    values |= dict(zip(model.field.x, map(arb, x)))
    results = [evaluate(f, values, lambda c: arb(rational(c)), balls.call, fixed) for f in formulas]
    if not all(result.is_finite() for result in results):
        raise balls.Undefined
    return results


def _linear(model: Model, face: Face, x: Iterable[Any]) -> tuple[arb_mat, arb_mat]:
    """F and F' on a face, at a state or over a box."""
    m, k = len(face.equations), len(face.present)
    entries = _at(model, [*face.equations, *face.derivatives], x)
    return arb_mat(m, 1, entries[:m]), arb_mat(m, k, entries[m:])


def _lengths(model: Model, face: Face, x: Array) -> list[float]:
    """What the error of each coordinate is a share of."""
    return np.where(x != 0, np.abs(x), scales(model).sizes)[list(face.present)].tolist()


def _contracts(model: Model, face: Face, x: Array) -> bool:
    radii = [SIMPLE_ERROR * length for length in _lengths(model, face, x)]
    k, box = len(radii), list(map(arb, x))
    for i, radius in zip(face.present, radii):
        box[i] = arb(x[i], radius)
    value, slope = _linear(model, face, x)
    inverse = slope.inv().mid()
    shrinking = arb_mat(np.eye(k).tolist()) - inverse * _linear(model, face, box)[1]
    image = shrinking * arb_mat([[arb(0, radius)] for radius in radii]) - inverse * value
    return all(abs(image[i, 0]) < radius for i, radius in enumerate(radii))


def _polished(model: Model, face: Face, x: Array) -> Array:
    x, lengths = x.copy(), np.array(_lengths(model, face, x))
    for _ in range(POLISHES):
        value, slope = _linear(model, face, x)
        step = np.array([float(entry) for entry in slope.solve(value).entries()])
        x[list(face.present)] -= np.where(np.abs(step) > ROUND_OFF * lengths, step, 0)
    return x


def _is_near(model: Model, face: Face, x: Array) -> bool:
    """Whether each equation's own tangent reaches zero beside x, as it does at a multiple root."""
    value, slope = _linear(model, face, x)
    lengths = _lengths(model, face, x)
    reaches = (
        sum((abs(slope[i, j]) * length for j, length in enumerate(lengths)), arb(0))
        for i in range(value.nrows())
    )
    return not any(abs(value[i, 0]) > SAME_ROOT * reach for i, reach in enumerate(reaches))


def root_at(model: Model, face: Face, x: Array) -> Root | None:
    """The root that x stands for, or None if there is none or the equations are undefined there.

    A multiple root cannot be certified, and nor can one that must meet more equations than it has
    coordinates.
    """
    try:
        with ctx.workprec(BITS):
            if not _is_near(model, face, x):
                return None
            if not face.present:
                return Root(x, all(f.is_zero() for f in _at(model, face.equations, x)))
            if face.invariant:
                polished = _polished(model, face, x)
                if np.allclose(polished, x, SAME_ROOT, 0) and _contracts(model, face, polished):
                    return Root(polished, True)
    except ZeroDivisionError:  # F' is singular
        pass
    except balls.Undefined:
        return None
    return Root(x, False)


def is_limit(model: Model, x: Array, choices: Sequence[int] = ORDERS) -> bool:
    """Whether f tends to zero along the paths on which the species absent from x die out."""
    (sizes, rate), absent = scales(model), np.flatnonzero(x == 0)
    paths = itertools.product(choices, repeat=len(absent))
    with ctx.workprec(BITS):
        for orders in itertools.islice(paths, MOST_PATHS):
            near = list(map(arb, x))
            for j, order in zip(absent, orders):
                near[j] = arb(DEPTH) ** order * sizes[j]
            try:
                rates = _at(model, model.field.f, near)
            except balls.Undefined:
                return False
            bounds = NEGLIGIBLE * rate * np.maximum(sizes, np.abs(x))
            if not all(abs(f) < bound for f, bound in zip(rates, bounds.tolist())):
                return False
    return True
