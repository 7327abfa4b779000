"""Equilibria by Newton's method from many starts on every face."""

from collections.abc import Callable
from dataclasses import replace
from functools import lru_cache
from typing import Any

import numpy as np

from nullcline.base.tolerances import COMPLEX_STEP, MULTIPLE_ERROR, NEGLIGIBLE, ROUND_OFF, TINY
from nullcline.model.field import Array
from nullcline.model.model import Model
from nullcline.model.scales import scales
from nullcline.steady import spectrum
from nullcline.steady.certify import SAME_ROOT, SIMPLE_ERROR, Root, is_limit, root_at
from nullcline.steady.faces import EVERY_FACE_UP_TO, Face, face_beside, face_with, subsets
from nullcline.steady.types import Equilibrium

NOT_ISOLATED = "not isolated"
SOME_FACES = "Only states with none, one or all of the species present were searched for."
STARTS = (240, 240, 480, 960)  # on a face of 1, 2, 3 and more variables, where basins are thinner
MOST_ROOTS = 30  # on one face
ITERATIONS = 90
ISOLATED = 8  # more uncertified roots than this on one face are taken for a continuum
# Newton's method works in the logarithm of a density, or the inverse sinh of a real variable.
SPREADS = (1.0, 3.0, 7.0, 14.0)  # of the starts there, from 1e-6 to 1e6 times the variable's size
# An iterate whose step is longer after so many is circling, or heads for infinity or zero.
CONVERGING, FULL_STEPS = 0.01, 40
DAMPING = 1e-15  # just enough to make the normal equations of a multiple root solvable
LEAST_WEIGHT = 1e-100  # of an unknown that no equation feels, so that its step is still a float
ASIDE = 1e-2  # far enough from a root, even a multiple one, for its equation not to round to zero


def _newton(residual: Callable[[Array], Array], u: Array) -> Array:
    """The columns of `u` after damped Gauss-Newton steps, less those that did not converge."""
    k = len(u)
    settled, nudges = [], COMPLEX_STEP * 1j * np.eye(k, k + 1, 1)[:, :, None]
    previous = np.full(u.shape[1], np.inf)
    for iteration in range(ITERATIONS):
        probes = residual(u[:, None, :] + nudges)
        value, slope = probes[:, 0].real.T, probes[:, 1:].imag.transpose(2, 0, 1) / COMPLEX_STEP
        size = np.linalg.norm(slope, axis=2) + np.abs(value) + TINY
        value, slope = value / size, slope / size[:, :, None]
        # The first probe has no step. It is complex at the logarithm or root of a negative number.
        alive = ~probes[:, 0].imag.any(axis=0)
        alive &= np.isfinite(value).all(axis=1) & np.isfinite(slope).all(axis=(1, 2))
        u, value, slope, previous = u[:, alive], value[alive], slope[alive], previous[alive]
        weight = np.linalg.norm(slope, axis=1) + LEAST_WEIGHT
        slope /= weight[:, None, :]
        normal = slope.mT @ slope + DAMPING * k * np.eye(k)
        step = np.linalg.solve(normal, slope.mT @ value[:, :, None])[:, :, 0] / weight
        length, misfit = np.abs(step).max(axis=1), np.abs(value).max(axis=1)
        u = u - (step / np.maximum(length, 1)[:, None]).T
        # Multiple roots converge slowly, and only so far: until round-off takes over.
        final = (length >= previous) | (iteration == ITERATIONS - 1)
        done = (length < np.where(final, MULTIPLE_ERROR, ROUND_OFF)) & (misfit < MULTIPLE_ERROR)
        settled.append(u[:, done])
        going = ~done & ((length < CONVERGING) | (iteration < FULL_STEPS))
        u, previous = u[:, going], length[going]
        if not u.size:
            break
    return np.concatenate(settled, axis=1)


def _is_flat(residual: Callable[[Array], Array], u: Array, generic: Array) -> Any:
    """For each column of u, whether an equation is zero all around it but not everywhere.

    No smooth formula is. Such a zero is an underflow, or a saturated exponential.
    """
    aside = ASIDE * np.cos(np.arange(len(u)))[:, None]
    zero = (residual(u + aside) == 0) & (residual(u - aside) == 0)
    return zero[(residual(generic) != 0).any(axis=1)].any(axis=0)


def _proposals(model: Model, face: Face, seed: int) -> list[Array]:
    """The distinct states at which Newton's method settles."""
    if not face.present:
        return [face.embed(np.zeros(0))]
    # As one parameter varies, most faces keep their equations, and are searched only once.
    values = np.where([p in face.symbols for p in model.field.p], model.values, 0)
    return _settled(face, tuple(values), tuple(scales(model).sizes[list(face.present)]), seed)


@lru_cache(maxsize=1024)
def _settled(
    face: Face, values: tuple[float, ...], units: tuple[float, ...], seed: int
) -> list[Array]:
    k, p, sizes = len(units), np.array(values), np.c_[list(units)]
    stretch = np.exp if face.densities else np.sinh

    def states(u: Array) -> Array:
        return face.embed((stretch(u).T * sizes.T).T)

    def residual(u: Array) -> Array:
        return face.residual(states(u), p)

    random = np.random.default_rng(seed)
    count = STARTS[min(k, len(STARTS)) - 1]
    starts = random.uniform(-1, 1, (k, count)) * random.choice(SPREADS, count)
    if face.one_signed(states(starts), p):  # a predator without prey, say
        return []
    with np.errstate(all="ignore"):
        u = _newton(residual, starts)
        limits = stretch(u[:, ~_is_flat(residual, u, starts)])
    floor = 0 if face.densities else MULTIPLE_ERROR
    if not face.densities:
        limits[np.abs(limits) < ROUND_OFF] = 0
    proposals = []
    while limits.size:
        same = (np.abs(limits - limits[:, :1]) <= SAME_ROOT * np.abs(limits) + floor).all(0)
        proposals.append(face.embed(np.median(limits[:, same], axis=1) * sizes[:, 0]))
        limits = limits[:, ~same]
    return proposals


def _roots(model: Model, face: Face, seed: int) -> list[Root]:
    """The proposals that survive their check, up to one more than are listed."""
    rows, roots = list(face.present), []
    sizes = scales(model).sizes
    for x in sorted(_proposals(model, face, seed), key=lambda x: np.abs(x / sizes).max()):
        root = root_at(model, face, x)
        # A root that creeps up to the boundary is the boundary's own equilibrium.
        creeps = model.nonnegative and (x[rows] < ROUND_OFF * sizes[rows]).any()
        if root and (root.certified and not face.floor or not creeps):
            roots.append(root)
        if len(roots) > MOST_ROOTS:
            break
    return roots


def _without_jacobian(model: Model, state: Array, certified: bool) -> Equilibrium:
    named = dict(zip(model.variables, state.tolist()))
    error = SIMPLE_ERROR if certified else MULTIPLE_ERROR
    return Equilibrium(named, (), error=error, certified=certified, smooth=False)


def linearised(model: Model, state: Array, certified: bool = False) -> Equilibrium:
    """The equilibrium at `state`, with real parts too small to trust set to zero."""
    point = _without_jacobian(model, state, certified)
    matrix = model.field.slopes(state, model.values)
    if not (np.isfinite(matrix).all() and np.isfinite(model.rates(state)).all()):
        return point
    values = np.linalg.eigvals(matrix).astype(complex)
    # An eigenvalue is zero if moving the state by a little more than its error changes it wholly.
    shift = max(point.error, NEGLIGIBLE) * np.cos(np.arange(len(state)))
    moved = model.field.slopes(state * (1 + shift), model.values)
    nearby = np.linalg.eigvals(np.nan_to_num(moved, posinf=0, neginf=0))
    noise = np.abs(values[:, None] - nearby).min(axis=1) + ROUND_OFF * np.abs(values).max()
    values.real[np.abs(values.real) <= noise] = 0
    values.imag[np.abs(values.imag) <= noise] = 0
    return replace(point, eigenvalues=spectrum.ordered(values), smooth=True)


def _words(model: Model, present: tuple[int, ...]) -> str:
    return ", ".join(model.variables[i] for i in present) or "no variable"


def _listed(
    model: Model, present: tuple[int, ...], points: list[Equilibrium]
) -> tuple[list[Equilibrium], list[str]]:
    """The points of one face that can be listed, and notes on the others."""
    notes, words = [], _words(model, present)
    if sum(not point.certified for point in points) > ISOLATED:
        notes.append(f"Equilibria with {words} present seem {NOT_ISOLATED}; none is listed.")
        points = [point for point in points if point.certified]
    if len(points) > MOST_ROOTS:
        notes.append(
            f"There may be no end to the equilibria with {words} present; the "
            f"{MOST_ROOTS} nearest the origin are listed."
        )
    return points[:MOST_ROOTS], notes


def by_continuity(
    model: Model, present: tuple[int, ...], seed: int = 0
) -> tuple[list[Equilibrium], list[str]]:
    """On a face where the equations are not defined: the states at which their limit is zero."""
    points, approached = [], False
    for x, certified in _roots(model, face_beside(model, present), seed):
        state = np.where(np.isin(np.arange(len(x)), present), x, 0)
        approached |= is_limit(model, state, [1])
        if is_limit(model, state):
            points.append(_without_jacobian(model, state, certified))
    points, notes = _listed(model, present, points)
    where = f"The equations are 0/0 with {_words(model, present)} present"
    if points:
        notes.append(f"{where}. Each state listed there is an equilibrium by continuity.")
    elif approached and not notes:
        notes.append(f"{where}, and have no limit. That may attract or repel, and is not listed.")
    return points, notes


def search(model: Model, seed: int = 0) -> tuple[list[Equilibrium], list[str]]:
    """The equilibria found, and notes on what was left out."""
    points, notes = [], []
    for present in subsets(model):
        face = face_with(model, present)
        if face.defined:
            roots = [linearised(model, *root) for root in _roots(model, face, seed)]
            listed, remarks = _listed(model, present, roots)
        else:
            listed, remarks = by_continuity(model, present, seed)
        points += listed
        notes += remarks
    if model.nonnegative and len(model.variables) > EVERY_FACE_UP_TO:
        notes.append(SOME_FACES)
    return points, notes
