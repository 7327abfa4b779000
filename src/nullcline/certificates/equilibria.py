"""Witnesses among the equilibria. Each is found by two routes."""

import itertools
import math
from collections.abc import Collection, Iterator

import numpy as np

from nullcline.base.table import show
from nullcline.base.tolerances import MULTIPLE_ERROR
from nullcline.certificates.bounds import dissipative
from nullcline.certificates.invasion import Boundary
from nullcline.certificates.orbits import beside
from nullcline.certificates.scope import Scope
from nullcline.certificates.types import Answer
from nullcline.fates.census import usual_start
from nullcline.model.field import Array
from nullcline.model.model import Model
from nullcline.steady.certify import SAME_ROOT
from nullcline.steady.equilibria import equilibria, searched
from nullcline.steady.types import Equilibrium

DIGITS = 4  # of a coordinate or a rate in a witness


def located(point: Equilibrium) -> str:
    """An equilibrium's name and state."""
    return f"{point.name} ({show(dict(point.state), DIGITS)})".strip()


def _twins(model: Model) -> Iterator[tuple[Equilibrium, Equilibrium]]:
    """Each certified equilibrium that Newton's method finds again, as both routes have it."""
    for point, twin in itertools.product(equilibria(model), searched(model, seed=1)):
        if point.certified and np.allclose(point.x, twin.x, SAME_ROOT, 0):
            yield point, twin


def _refuted(model: Model, point: Equilibrium, reason: str) -> Answer:
    evidence = "exact" if point.exact else "numerical"
    return Answer(False, evidence, reason, start=beside(model, point))


def _invasion_rates(model: Model, point: Equilibrium) -> Array:
    """The diagonal of the Jacobian, with rates too small to trust set to zero."""
    matrix = model.field.slopes(point.x, model.values)
    rates = np.diag(matrix)
    return np.where(np.abs(rates) > MULTIPLE_ERROR * np.abs(point.eigenvalues).max(), rates, 0)


def _can_be_invaded(model: Model) -> bool:
    """Whether no species can leave zero, so that the diagonal holds its invasion rate."""
    boundary = Boundary(Scope(model))
    return model.nonnegative and not boundary.fed


def unstable(model: Model, point: Equilibrium) -> Answer | None:
    """`point` has an eigenvalue with a positive real part."""
    for pair in (pair for pair in _twins(model) if pair[0] == point):
        if all(any(z.real > 0 for z in each.eigenvalues) for each in pair):
            values = show(point.eigenvalues, DIGITS)
            return _refuted(
                model, point, f"{located(point)} is unstable, with eigenvalues {values}"
            )
    return None


def rival(model: Model, lacking: Collection[str], besides: Equilibrium | None) -> Answer | None:
    """An equilibrium at which some start with all species present ends.

    On the boundary that is one that no missing species can invade: its stable manifold then enters
    the interior. It must lack one of `lacking` if any are given, and is not `besides`.
    """
    for point, twin in sorted(_twins(model), key=lambda pair: pair[0].stability != "stable"):
        missing = [name for name, x in point.state.items() if model.nonnegative and x == 0]
        if point == besides or lacking and not set(lacking) & set(missing):
            continue
        if point.stability == twin.stability == "stable":
            return _refuted(
                model, point, f"{located(point)} is stable, so the starts near it end there"
            )
        if not missing:
            return _refuted(
                model, point, f"A start at the equilibrium {located(point)} stays there"
            )
        rates = (_invasion_rates(model, p)[point.x == 0] for p in (point, twin))
        if point.smooth and twin.smooth and _can_be_invaded(model) and np.max([*rates]) < 0:
            reason = f"No missing species can invade {located(point)}, so some starts end there"
            return _refuted(model, point, reason)
    return None


def _loop_rates(model: Model, corners: tuple[Equilibrium, ...]) -> tuple[float, float] | None:
    """The products of the rates towards and away from three one-species saddles, in this order."""
    towards, away = [], []
    for k, corner in enumerate(corners):
        before, own, after = (corners[(k + step) % 3].x.argmax() for step in (-1, 0, 1))
        rates = _invasion_rates(model, corner)
        if not (rates[own] < 0 and rates[before] < 0 < rates[after]):
            return None
        towards.append(-rates[before])
        away.append(rates[after])
    return math.prod(towards), math.prod(away)


def attracting_loop(model: Model) -> Answer | None:
    """Three species that replace one another in turn, ever more slowly, as in May and Leonard's."""
    listing = equilibria(model)
    if len(model.variables) != 3 or not listing.complete or not _can_be_invaded(model):
        return None
    edge = [point for point in listing if point.x.any() and not point.x.all()]
    faces = sorted(tuple(np.flatnonzero(point.x).tolist()) for point in edge)
    if faces != [(0,), (1,), (2,)] or not dissipative(Scope(model)):
        return None
    twins = tuple(twin for point in edge for own, twin in _twins(model) if own == point)
    for way in (1, -1) if len(twins) == len(edge) else ():
        both = [_loop_rates(model, tuple(corners[::way])) for corners in (edge, twins)]
        if all(rates and rates[0] > rates[1] * (1 + MULTIPLE_ERROR) for rates in both) and both[0]:
            reason = (
                f"The loop through {', '.join(map(located, edge[::way]))} attracts: the rates "
                f"towards its corners multiply to {show(both[0][0], DIGITS)}, and those away from "
                f"them to {show(both[0][1], DIGITS)}"
            )
            start = usual_start(model) * np.linspace(0.6, 0.9, 3)
            return Answer(False, "numerical", reason, start=tuple(float(f"{x:.2g}") for x in start))
    return None


def no_coexistence(model: Model) -> Answer | None:
    """Bounded species that all persist have an equilibrium together, by Brouwer's theorem."""
    listing = equilibria(model)
    if not listing.complete or any(p.x.all() for p in (*listing, *searched(model, seed=1))):
        return None
    if not (Boundary(Scope(model)).regular and dissipative(Scope(model))):
        return None
    reason = "no equilibrium has all species present, as one would if they all persisted"
    return Answer(False, "exact", f"Orbits are bounded and {reason}")
