"""Bifurcation diagrams: the equilibria's special points, with cycles if asked."""

from collections.abc import Mapping, Sequence

from nullcline.diagrams.cycle_curves import cycle_curves
from nullcline.diagrams.cycle_search import Search
from nullcline.diagrams.types import Diagram
from nullcline.model.model import Model
from nullcline.steady.branches import branches, distinct, scan
from nullcline.steady.curves import curves
from nullcline.steady.family import ranges


def bifurcations(
    model: Model,
    vary: Mapping[str, Sequence[object]],
    *,
    cycles: bool = False,
    doublings: int = 3,
    backend: str | None = None,
) -> Diagram:
    """The solutions of f(x, p) = 0 at which df/dx has an eigenvalue 0 or a pair ±iω.

    The parameter p runs over a range, as in `vary={"c": (0, 0.2)}`. These folds, branch points and
    Hopf points come from elimination where the equations allow.
    `cycles` adds branches of cycles with their own bifurcations, through at most `doublings`
    period doublings in a row. Two parameters give the curves of those three bifurcations, with
    their Bogdanov-Takens, cusp, Bautin and zero-Hopf points, and `cycles` adds the curves of cycle
    folds, cycle branch points, period doublings, tori and loops.
    """
    exact = ranges(model, vary)
    box = {name: (float(low), float(high)) for name, (low, high) in exact.items()}
    if len(exact) == 2:
        drawn, points, notes = curves(model, exact)
        diagram = Diagram(model.variables, box, points, False, notes, curves=drawn)
        return cycle_curves(model, exact, diagram, doublings, backend) if cycles else diagram
    ((parameter, bounds),) = exact.items()
    steady = scan(model, parameter, bounds)
    search = Search(model, parameter, box[parameter], steady.points, doublings, backend)
    if cycles:
        search.run()
    of_cycles = distinct(search.points, [float(bounds[1] - bounds[0])])
    return Diagram(
        model.variables,
        box,
        tuple(sorted([*steady.points, *of_cycles], key=lambda point: point.value)),
        steady.complete,
        steady.notes,
        branches(model, parameter, bounds, steady),
        tuple(search.branches),
    )
