"""What can be said of one equilibrium: its type, and its description."""

from collections.abc import Iterable, Sequence
from dataclasses import replace
from fractions import Fraction

from nullcline.base.errors import InputError
from nullcline.base.table import show
from nullcline.exact import balls
from nullcline.exact.algebraic import RATIONALS, Algebraic
from nullcline.exact.logic import Truth
from nullcline.model.model import Model
from nullcline.steady import spectrum
from nullcline.steady.normal_forms import CentreManifold, centre_manifold
from nullcline.steady.types import Equilibrium

SHOWN_DIGITS = 6  # of a computed number, unless the printed one calls for more
SHARED = "The name does not say which equilibrium is meant."
UNCERTIFIED = "The search's equilibrium is not certified, so it decides nothing."


def any_state(model: Model, values: Sequence[Fraction]) -> Equilibrium:
    """A state at which to evaluate formulas. It need not be an equilibrium."""
    state = dict(zip(model.variables, map(float, values)))
    return Equilibrium(state, (), exact=tuple(map(RATIONALS.number, values)))


def at_rest(model: Model, values: Sequence[Fraction]) -> Equilibrium | None:
    """The equilibrium with these coordinates, if exact arithmetic shows that there is one."""
    point = any_state(model, values)
    there = point.values(model)
    try:
        if any(balls.sign(balls.value(f, there)) != 0 for f in model.field.f):
            return None
        matrix = [[balls.value(e, there) for e in row] for row in model.field.jacobian.tolist()]
    except balls.Undefined:
        return None
    if not all(isinstance(entry, Algebraic) for row in matrix for entry in row):
        return None
    return replace(point, eigenvalues=spectrum.eigenvalues(matrix), names=point.names_in(model))


def _centre(model: Model, point: Equilibrium) -> CentreManifold | None:
    """The flow on the centre manifold, if its leading term is known."""
    try:
        flow = centre_manifold(model, point)
    except InputError:
        return None
    return None if flow.order is None else flow


def has(
    model: Model, point: Equilibrium, word: str, linear: bool = False, wary: bool = False
) -> Truth:
    """Whether an equilibrium is stable, a saddle and so on. With no Jacobian, that is unknown.

    If `linear`, stability is a matter of the eigenvalues alone, as it is in proofs. If `wary`, a
    real part that floats cannot tell from zero may have either sign.
    """
    values = point.eigenvalues
    if not values:
        return None
    grows, decays = any(z.real > 0 for z in values), any(z.real < 0 for z in values)
    flat = spectrum.stability(values) == "nonhyperbolic"
    if flat and wary and not point.exact and not (grows and word in ("stable", "unstable")):
        return None
    if word == "nonhyperbolic":
        return flat
    if word in ("stable", "unstable"):
        if flat and not grows:  # the linear terms do not decide; the centre manifold may
            if linear:
                return False
            if (flow := _centre(model, point)) is None:
                return None
            grows = not flow.behaviour.startswith("attracts")
        return grows == (word == "unstable")
    if word == "saddle-node":
        if point.type.startswith("saddle"):
            return None  # some papers call a saddle so
        if 0 not in values:
            return False
        flow = _centre(model, point)
        return None if flow is None else flow.order == 2
    spirals, mixed = any(z.imag for z in values), grows and decays
    # For each type: whether the eigenvalues show it, and whether a degenerate point could have it.
    shown, possible = {
        "source": (not decays, not decays),
        "centre": (False, point.type == "linear centre"),
        "saddle": (mixed, mixed or 0 in values),
        "saddle-focus": (mixed and spirals, spirals and len(values) > 2),
        "node": (not (mixed or spirals), not (mixed or spirals)),
        "focus": (spirals and not mixed, spirals and not mixed),
    }[word]
    if flat and possible and not linear:
        return None
    return shown and not flat


def describe(point: Equilibrium, digits: int = SHOWN_DIGITS) -> str:
    """A point's name and state, with its type and eigenvalues if it is an equilibrium."""
    where = f"{point.name} ({show(dict(point.state), digits)})".strip()
    if not point.smooth:
        return f"{where}: {point.type}"
    if not point.eigenvalues:
        return where
    return f"{where}: {point.type}, eigenvalues {show(point.eigenvalues, digits)}"


def shared_name(name: str, points: Iterable[Equilibrium]) -> str:
    """Why a claim about `name` is undecided, and how to write it clearly."""
    return (
        f"{name} names several equilibria, and the claim is not true of all or of none: "
        f"{'; '.join(map(describe, points))}. Give the one that is meant a name of its own under "
        "[equilibria] in model.toml, by a condition that only it meets"
    )
