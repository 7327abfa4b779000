"""Equilibria by Newton's method from many starts on every face."""

from collections.abc import Callable

import numpy as np

from nullcline.base.tolerances import COMPLEX_STEP, MULTIPLE_ERROR, ROUND_OFF, TINY
from nullcline.model.field import Array
from nullcline.model.model import Model
from nullcline.steady import spectrum
from nullcline.steady.faces import Face, faces
from nullcline.steady.types import Equilibrium

NOT_ISOLATED = "not isolated"
STARTS = 240  # on each face
MOST_ROOTS = 30  # on one face
ITERATIONS = 90
SIMPLE_ERROR = 1e-11  # relative error of a simple root
SAME_ROOT = 10 * MULTIPLE_ERROR  # closer roots are one point
ISOLATED = 8  # more singular roots than this on one face are taken for a continuum
# Newton's method works in the logarithm of a density, or the inverse sinh of a real variable.
SPREADS = (1.0, 3.0, 7.0, 14.0)  # of the starts there, which so reach from 1e-6 to 1e6
FARTHEST = 60  # an iterate beyond this is leaving for infinity or the boundary
DAMPING = 1e-15  # just enough to make the normal equations of a multiple root solvable
LEAST_WEIGHT = 1e-100  # of an unknown that no equation feels, so that its step is still a float


def _newton(residual: Callable[[Array], Array], u: Array) -> Array:
    """The columns of `u` after damped Gauss-Newton steps, less those that did not converge."""
    k = len(u)
    settled = []
    for iteration in range(ITERATIONS):
        probes = residual(u[:, None, :] + COMPLEX_STEP * 1j * np.eye(k)[:, :, None])
        value, slope = probes[:, 0].real.T, probes.imag.transpose(2, 0, 1) / COMPLEX_STEP
        size = np.linalg.norm(slope, axis=2) + np.abs(value) + TINY
        value, slope = value / size, slope / size[:, :, None]
        alive = np.isfinite(value).all(axis=1) & np.isfinite(slope).all(axis=(1, 2))
        u, value, slope = u[:, alive], value[alive], slope[alive]
        weight = np.linalg.norm(slope, axis=1) + LEAST_WEIGHT
        slope /= weight[:, None, :]
        normal = slope.mT @ slope + DAMPING * k * np.eye(k)
        step = np.linalg.solve(normal, slope.mT @ value[:, :, None])[:, :, 0] / weight
        length, misfit = np.abs(step).max(axis=1), np.abs(value).max(axis=1)
        u = u - (step / np.maximum(length, 1)[:, None]).T
        last = iteration == ITERATIONS - 1  # multiple roots converge slowly, and only so far
        done = (length < (MULTIPLE_ERROR if last else ROUND_OFF)) & (misfit < MULTIPLE_ERROR)
        settled.append(u[:, done])
        u = u[:, ~done & (np.abs(u).max(axis=0) < FARTHEST)]
        if not u.size:
            break
    return np.concatenate(settled, axis=1)


def _roots(model: Model, face: Face, seed: int) -> list[Array]:
    k = len(face.present)
    if not face.equations:
        count = ISOLATED + 1 if k else 1  # enough to be taken for the continuum that it is
        return [face.embed(np.full(k, 1.0 + i)) for i in range(count)]
    if k == 0:
        state = face.embed(np.zeros(0))
        return [state] if np.abs(face.residual(state, model.values)).max() < ROUND_OFF else []
    stretch = np.exp if model.nonnegative else np.sinh
    random = np.random.default_rng(seed)
    starts = random.uniform(-1, 1, (k, STARTS)) * random.choice(SPREADS, STARTS)
    if face.one_signed(face.embed(stretch(starts)), model.values):  # a predator without prey, say
        return []
    with np.errstate(all="ignore"):
        limits = stretch(
            _newton(lambda u: face.residual(face.embed(stretch(u)), model.values), starts)
        )
    floor = 0 if model.nonnegative else MULTIPLE_ERROR
    if not model.nonnegative:
        limits[np.abs(limits) < ROUND_OFF] = 0
    roots = []
    while limits.size:
        same = (np.abs(limits - limits[:, :1]) <= SAME_ROOT * np.abs(limits) + floor).all(0)
        roots.append(face.embed(np.median(limits[:, same], axis=1)))
        limits = limits[:, ~same]
    # A root that creeps up to the boundary is the boundary's own equilibrium.
    return [x for x in roots if not model.nonnegative or x[list(face.present)].min() > ROUND_OFF]


def linearised(model: Model, state: Array) -> Equilibrium | None:
    """The equilibrium at `state`, with real parts too small to trust set to zero."""
    matrix = model.field.slopes(state, model.values)
    if not np.isfinite(matrix).all():
        return None
    values = np.linalg.eigvals(matrix).astype(complex)
    # An eigenvalue is zero if moving the state by the error of a double root changes it wholly.
    moved = model.field.slopes(
        state * (1 + MULTIPLE_ERROR * np.cos(np.arange(len(state)))), model.values
    )
    nearby = np.linalg.eigvals(np.nan_to_num(moved))
    noise = np.abs(values[:, None] - nearby).min(axis=1) + ROUND_OFF * np.abs(values).max()
    values.real[np.abs(values.real) <= noise] = 0
    values.imag[np.abs(values.imag) <= noise] = 0
    error = MULTIPLE_ERROR if 0 in values else SIMPLE_ERROR
    return Equilibrium(
        dict(zip(model.variables, state.tolist())), spectrum.ordered(values), error=error
    )


def search(model: Model, seed: int = 0) -> tuple[list[Equilibrium], list[str]]:
    """The equilibria found, and notes on what was left out."""
    points, notes = [], []
    for face in faces(model):
        roots = [linearised(model, state) for state in _roots(model, face, seed)]
        regular = [point for point in roots if point]
        present = ", ".join(model.variables[i] for i in face.present) or "no variable"
        if len(regular) < len(roots):
            notes.append(
                f"An equilibrium with {present} present has no Jacobian; it is not listed."
            )
        if sum(0 in point.eigenvalues for point in regular) > ISOLATED:
            notes.append(f"Equilibria with {present} present seem {NOT_ISOLATED}; none is listed.")
            regular = [point for point in regular if 0 not in point.eigenvalues]
        if len(regular) > MOST_ROOTS:
            notes.append(
                f"There may be no end to the equilibria with {present} present; the "
                f"{MOST_ROOTS} nearest the origin are listed."
            )
            regular = sorted(regular, key=lambda point: float(np.abs(point.x).max()))[:MOST_ROOTS]
        points += regular
    return points, notes
