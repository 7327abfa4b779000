"""Every equilibrium of a model, with its eigenvalues and type."""

import dataclasses
from collections.abc import Iterable
from functools import lru_cache

import numpy as np

from nullcline.exact.algebraic import TooLarge
from nullcline.model.evaluate import NotRational
from nullcline.model.field import Array
from nullcline.model.model import Model
from nullcline.steady import search
from nullcline.steady.faces import face_of, subsets
from nullcline.steady.order import names_among
from nullcline.steady.system import System
from nullcline.steady.types import Equilibria, Equilibrium

NOT_RATIONAL = "The equations are not rational"
TOO_LARGE = "Exact elimination would be too large"
UNDEFINED = "The equations are 0/0 on a part of the boundary, where a search found no equilibrium."


@lru_cache(maxsize=2048)
def equilibria(model: Model) -> Equilibria:
    """The solutions of f(x) = 0 in the model's domain.

    Rational equations are solved by exact elimination, so a double root is one point and a zero
    eigenvalue is exactly zero. Others get a numerical search, and `complete` is false. Each point
    that it finds is put to an interval Newton step, and `certified` says whether it passed.
    """
    try:
        return _eliminated(model)
    except (NotRational, TooLarge) as error:
        reason = TOO_LARGE if isinstance(error, TooLarge) else NOT_RATIONAL
        listing = searched(model, seed=0)
        note = f"{reason}: these come from a numerical search, which can miss some."
        return dataclasses.replace(listing, notes=(note, *listing.notes))


@lru_cache(maxsize=256)
def searched(model: Model, seed: int = 0) -> Equilibria:
    """Equilibria by Newton's method from many starts, with no use of elimination."""
    points, notes = search.search(model, seed)
    return _listing(model, points, complete=False, notes=notes)


def states(model: Model, faces: slice = slice(None)) -> list[Array]:
    """Just the coordinates of the equilibria on these of the faces, which is much less work."""
    chosen = subsets(model)[faces]
    try:
        system = System(model)
        return [np.array([*map(float, point)]) for face in chosen for point in system.solve(face)]
    except (NotRational, TooLarge):
        return [p.x for p in equilibria(model) if face_of(model, p.x).present in chosen]


def boundary_states(model: Model) -> list[Array]:
    """Those of the equilibria that lack a species."""
    return states(model, slice(-1))


def _eliminated(model: Model) -> Equilibria:
    system, points = System(model), []
    for present in subsets(model):
        for point in system.solve(present):
            values = system.eigenvalues(point)
            state = dict(zip(model.variables, map(float, point)))
            points.append(Equilibrium(state, values, exact=point))
    notes = [
        f"Equilibria that are {search.NOT_ISOLATED} lie where {where}; they are not listed."
        for where in system.continua
    ]
    for present in filter(system.is_indeterminate, subsets(model)):
        limits, remarks = search.by_continuity(model, present)
        points += limits
        notes += remarks or [UNDEFINED]
    return _listing(model, points, complete=not notes, notes=notes)


def _listing(
    model: Model, points: Iterable[Equilibrium], complete: bool, notes: list[str]
) -> Equilibria:
    def order(point: Equilibrium) -> tuple[object, ...]:
        absent = [x == 0 for x in point.state.values()]
        return -sum(absent), absent, list(point.state.values())

    named = [dataclasses.replace(p, names=p.names_in(model)) for p in sorted(points, key=order)]
    if model.ranks:
        named = [dataclasses.replace(p, names=names_among(model, p, named)) for p in named]
    isolated = not any(search.NOT_ISOLATED in note for note in notes)
    remarks = tuple(dict.fromkeys(notes))
    every_face = search.SOME_FACES not in notes
    return Equilibria(tuple(named), model.variables, complete, remarks, isolated, every_face)
