"""Which templates prove each of the four properties, and how they combine."""

import sympy

from nullcline.base.table import Phrase
from nullcline.certificates import bounds, dulac, invasion
from nullcline.certificates.scope import Scope
from nullcline.certificates.types import Certificate
from nullcline.certificates.volterra import volterra
from nullcline.exact.logic import signed


def bounded(scope: Scope) -> Certificate | None:
    """Every orbit exists for all time, and stays bounded."""
    return bounds.dissipative(scope) or bounds.conserved(scope) or volterra(scope, attracting=False)


def _follows(premise: Certificate | None, words: str) -> Certificate | None:
    return premise and Certificate("global stability", Phrase([words]), premises=(premise,))


def persistent(scope: Scope, species: invasion.Species) -> Certificate | None:
    """These species end above a level that does not depend on the start."""
    if certificate := invasion.persistent(scope, species):
        return certificate
    if scope.point and all(scope.point[scope.field.x.index(x)] for x in species):
        return _follows(volterra(scope), "So each species ends at its level there")
    return None


def no_cycles(scope: Scope) -> Certificate | None:
    """No periodic orbit has all species present."""
    return dulac.no_cycles(scope) or _follows(volterra(scope), "So no orbit is closed")


def _alone(scope: Scope, present: list[sympy.Symbol]) -> bool:
    """Whether `scope.point` is the only equilibrium that has these species, and is a sink."""
    there = dict(zip(scope.field.x, scope.point))
    matrix = scope.field.jacobian.applyfunc(lambda e: scope.without(e, there.keys() - present))
    matrix = matrix.xreplace(there)
    det = (
        matrix[0, 0] * matrix[1, 1] - matrix[0, 1] * matrix[1, 0] if len(there) == 2 else -matrix[0]
    )
    if not (scope.always(matrix.trace(), "<") and scope.always(det, ">")):
        return False
    faces = [*invasion.Boundary(scope).faces(present), scope]
    return all(
        face.never(face.rest & signed(face.without(x, face.absent) - level, "!="))
        for face in faces
        for x, level in there.items()
    )


def _in_the_plane(scope: Scope) -> Certificate | None:
    """Each limit set is a cycle or holds an equilibrium. A loop would need one that is no sink."""
    present = [x for x, level in zip(scope.field.x, scope.point) if level != 0]
    kept = invasion.persistent(scope, present) if 0 < len(scope.point) <= 2 else None
    if kept and _alone(scope, present) and (unclosed := dulac.no_cycles(scope)):
        which = f" with {' and '.join(map(str, present))} present" if present else ""
        steps = f"The only equilibrium{which} is a sink, so no loop is left and it attracts all"
        return Certificate("Poincaré and Bendixson", Phrase([steps]), premises=(kept, unclosed))
    return None


def globally_stable(scope: Scope) -> Certificate | None:
    """`scope.point` is stable, and attracts every start with all species present."""
    if scope.free or all(level.is_Rational for level in scope.point):
        return volterra(scope) or _in_the_plane(scope)
    return _in_the_plane(scope) or volterra(scope)  # which is slow to check at an irrational point
