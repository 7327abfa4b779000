"""The Jacobian's quantities, dot(V), slopes and l1 at a point, with no symbolic derivative."""

from collections.abc import Mapping
from fractions import Fraction

import numpy as np
import sympy
from flint import arb, ctx

from nullcline.audit.calculus import moving
from nullcline.audit.claim import Claim
from nullcline.audit.finding import SLIGHT, Route
from nullcline.audit.language import Language
from nullcline.base.tolerances import COMPLEX_STEP, MULTIPLE_ERROR, ROUND_OFF
from nullcline.exact import balls
from nullcline.model.field import Array
from nullcline.model.model import Model
from nullcline.steady.normal_forms import first_lyapunov
from nullcline.steady.special_points import Bounds
from nullcline.steady.types import Equilibrium, SpecialPoint

LEAST_ERROR = 1e-12  # the relative error allowed for a numerical derivative, even at an exact point
DIFFERENCE = sympy.Rational(1, 10**30)  # a central difference's step; balls have 120 digits
TABLE_SHARE = Fraction(1, 100)  # by which a value of model.toml may miss a Hopf point: three digits


def _partial(formula: sympy.Expr, values: balls.Values, by: sympy.Symbol) -> float:
    step = DIFFERENCE * (abs(values[by]) or 1)
    ends = [balls.value(formula, {**values, by: values[by] + side * step}) for side in (1, -1)]
    above, below = (end if isinstance(end, arb) else end.ball(balls.BITS) for end in ends)
    with ctx.workprec(balls.BITS):
        return float(above - below) / float(2 * step)


def _directional(
    formula: sympy.Expr, values: balls.Values, direction: Mapping[sympy.Symbol, float], error: float
) -> arb:
    """The derivative of `formula` in a direction, which has this relative error."""
    if not np.isfinite(list(direction.values())).all():
        raise balls.Undefined
    terms = np.array([_partial(formula, values, s) * rate for s, rate in direction.items() if rate])
    return arb(float(terms.sum()), float(np.abs(terms).sum()) * error + float(DIFFERENCE))


def absent(model: Model, point: Equilibrium) -> list[int]:
    """The species that `point` lacks."""
    return np.flatnonzero(point.x == 0).tolist() if model.nonnegative else []


def numerically(
    language: Language, model: Model, quantity: sympy.Symbol, point: Equilibrium
) -> arb:
    """Any quantity but l1, by complex steps and differences."""
    (kind, i, j), field = language.derived[quantity], model.field
    x, p = point.x, model.values
    error = max(point.error, LEAST_ERROR)
    if kind == "dot" and point.eigenvalues:
        return arb(0)  # nothing moves at an equilibrium
    values = model.exact_values | dict(zip(field.x, map(sympy.Rational, x.tolist())))
    if kind == "dot":
        rates = {s: float(balls.value(f, point.values(model))) for s, f in zip(field.x, field.f)}
        return _directional(language.written_out(language.operands[i]), values, rates, error)
    matrix = field.rates(x[:, None] + 1j * COMPLEX_STEP * np.eye(len(x)), p).imag / COMPLEX_STEP
    if not np.isfinite(matrix).all():
        raise balls.Undefined
    size = np.abs(matrix).max()
    if kind == "entry":
        value = matrix[i, j]
    elif kind == "coefficient":
        value, size = j * np.poly(matrix)[i].real, size**i
    else:
        pushed = field.rates(x, p + 1j * COMPLEX_STEP * np.eye(len(p))[j]).imag / COMPLEX_STEP
        if kind == "change":
            rows = moving(field, absent(model, point))
            slopes = -np.linalg.lstsq(matrix[np.ix_(rows, rows)], pushed[rows])[0]
            branch = {field.x[k]: slope for k, slope in zip(rows, slopes)} | {field.p[j]: 1.0}
            return _directional(language.written_out(language.operands[i]), values, branch, error)
        slopes = -np.linalg.lstsq(matrix, pushed)[0]
        value, size = slopes[i], np.abs(slopes).max()
    return arb(float(value), float(size) * error)


def frequency(point: Equilibrium) -> float | None:
    """omega, if just one pair of eigenvalues is on the axis, as nearly as a float can put it."""
    pairs = [z.imag for z in point.eigenvalues if abs(z.real) < MULTIPLE_ERROR * z.imag]
    return pairs[0] if len(pairs) == 1 else None


def hopf_windows(claim: Claim) -> dict[str, Bounds]:
    """Where to seek the Hopf point that the claim's values may be rounded from.

    The values that it sets come first, and among them the one with the most digits.
    """
    values, printed, windows = claim.model.parameters, claim.printed_values, {}

    def rank(name: str) -> tuple[bool, int]:
        return name not in claim.setting, -len(f"{float(values[name]):g}".strip("-0."))

    for name in sorted(filter(values.get, values), key=rank):
        size = abs(values[name])
        reach = size * (Fraction(str(SLIGHT)) if name in claim.setting else TABLE_SHARE)
        if name in printed and printed[name].unit < min(size, Fraction(1)):
            reach = max(reach, printed[name].unit)
        windows[name] = values[name] - reach, values[name] + reach
    return windows


def hopf_beside(
    model: Model, point: Equilibrium, route: Route, windows: Mapping[str, Bounds]
) -> SpecialPoint | None:
    """The Hopf point on the branch of `point`, in the first window that has just one."""

    def is_on_branch(special: SpecialPoint) -> bool:
        x = special.x
        nearest = min(route.equilibria(model), key=lambda each: float(np.abs(each.x - x).max()))
        return nearest == point and bool(((x == 0) == (point.x == 0)).all())

    for name, bounds in windows.items() if any(z.imag for z in point.eigenvalues) else ():
        scan = route.scan(model, name, bounds)
        if near := [each for each in scan.points if each.kind == "hopf" and is_on_branch(each)]:
            return near[0] if len(near) == 1 else None
    return None


def _lyapunov_at(model: Model, x: Array, omega: float) -> arb:
    """Its radius is what l1 changes by when a coordinate moves by the error of a double root."""
    l1 = first_lyapunov(model, x, omega)
    moved = [first_lyapunov(model, x * (1 + e), omega) for e in MULTIPLE_ERROR * np.eye(len(x))]
    if not np.isfinite([l1, *moved]).all():
        raise balls.Undefined
    return arb(l1, sum(abs(each - l1) for each in moved) + MULTIPLE_ERROR * abs(l1) or ROUND_OFF)


def lyapunov(model: Model, point: Equilibrium, beside: SpecialPoint | None) -> arb:
    """l1 at `point`, or else at the Hopf point `beside` it. Raises `Undefined`."""
    if omega := frequency(point):
        return _lyapunov_at(model, point.x, omega)
    if beside is None or beside.frequency is None:
        raise balls.Undefined
    return _lyapunov_at(model.at(**beside.parameters), beside.x, beside.frequency)
