"""Equilibria by Newton's method from many starts on every face."""

from collections.abc import Callable

import numpy as np

from nullcline.model.field import Array
from nullcline.model.model import Model
from nullcline.steady import spectrum
from nullcline.steady.faces import Face, faces
from nullcline.steady.types import Equilibrium

NOT_ISOLATED = "not isolated"
STARTS = 240
MOST_ROOTS = 30  # on one face
ITERATIONS = 90
SIMPLE_ERROR = 1e-11  # relative error of a simple root
MULTIPLE_ERROR = 1e-6  # and of a multiple one; closer roots are one point
ISOLATED = 8  # more singular roots than this on one face are taken for a continuum


def _newton(residual: Callable[[Array], Array], u: Array) -> Array:
    """The columns of `u` after damped Gauss-Newton steps, less those that did not converge."""
    k = len(u)
    settled = []
    for iteration in range(ITERATIONS):
        probes = residual(u[:, None, :] + 1e-30j * np.eye(k)[:, :, None])
        value, slope = probes[:, 0].real.T, probes.imag.transpose(2, 0, 1) * 1e30
        size = np.linalg.norm(slope, axis=2) + np.abs(value) + 1e-300
        value, slope = value / size, slope / size[:, :, None]
        alive = np.isfinite(value).all(axis=1) & np.isfinite(slope).all(axis=(1, 2))
        u, value, slope = u[:, alive], value[alive], slope[alive]
        weight = np.linalg.norm(slope, axis=1) + 1e-100
        slope /= weight[:, None, :]
        normal = slope.mT @ slope + 1e-15 * k * np.eye(k)
        step = np.linalg.solve(normal, slope.mT @ value[:, :, None])[:, :, 0] / weight
        length, misfit = np.abs(step).max(axis=1), np.abs(value).max(axis=1)
        u = u - (step / np.maximum(length, 1)[:, None]).T
        last = iteration == ITERATIONS - 1  # multiple roots converge slowly, and only so far
        done = (length < (MULTIPLE_ERROR if last else 1e-13)) & (misfit < MULTIPLE_ERROR)
        settled.append(u[:, done])
        u = u[:, ~done & (np.abs(u).max(axis=0) < 60)]
        if not u.size:
            break
    return np.concatenate(settled, axis=1)


def _roots(model: Model, face: Face, seed: int) -> list[Array]:
    k = len(face.present)
    if not face.equations:
        return [face.embed(np.full(k, 1.0 + i)) for i in range(ISOLATED + 1 if k else 1)]
    if k == 0:
        state = face.embed(np.zeros(0))
        return [state] if np.abs(face.residual(state, model.values)).max() < 1e-14 else []
    stretch = np.exp if model.nonnegative else np.sinh
    random = np.random.default_rng(seed)
    starts = random.uniform(-1, 1, (k, STARTS)) * random.choice([1.0, 3.0, 7.0, 14.0], STARTS)
    if face.one_signed(face.embed(stretch(starts)), model.values):  # a predator without prey, say
        return []
    with np.errstate(all="ignore"):
        found = stretch(
            _newton(lambda u: face.residual(face.embed(stretch(u)), model.values), starts)
        )
    floor = 0 if model.nonnegative else MULTIPLE_ERROR
    found[np.abs(found) < floor * 1e-7] = 0
    roots = []
    while found.size:
        same = (np.abs(found - found[:, :1]) <= 10 * MULTIPLE_ERROR * np.abs(found) + floor).all(0)
        roots.append(face.embed(np.median(found[:, same], axis=1)))
        found = found[:, ~same]
    # A root that creeps up to the boundary is the boundary's own equilibrium.
    return [x for x in roots if not model.nonnegative or x[list(face.present)].min() > 1e-13]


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
    noise = np.abs(values[:, None] - nearby).min(axis=1) + 1e-13 * np.abs(values).max()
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
        found = [point for point in roots if point]
        present = ", ".join(model.variables[i] for i in face.present) or "no variable"
        if len(found) < len(roots):
            notes.append(
                f"An equilibrium with {present} present has no Jacobian; it is not listed."
            )
        if sum(0 in point.eigenvalues for point in found) > ISOLATED:
            notes.append(f"Equilibria with {present} present seem {NOT_ISOLATED}; none is listed.")
            found = [point for point in found if 0 not in point.eigenvalues]
        if len(found) > MOST_ROOTS:
            notes.append(
                f"There may be no end to the equilibria with {present} present; the "
                f"{MOST_ROOTS} nearest the origin are listed."
            )
            found = sorted(found, key=lambda point: float(np.abs(point.x).max()))[:MOST_ROOTS]
        points += found
    return points, notes
