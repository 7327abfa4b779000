"""A threshold by algebra: the conditions that make it a bifurcation, and its closed form."""

import contextlib
from collections.abc import Iterator

import numpy as np
import sympy

from nullcline.audit.calculus import along_branch, determinant, gradients, principal_sums
from nullcline.audit.checks.bifurcations import Claimed
from nullcline.audit.checks.counts import chains_on
from nullcline.audit.checks.hurwitz import minors
from nullcline.audit.checks.proofs import Domain
from nullcline.audit.checks.restriction import on_face
from nullcline.audit.claim import Claim
from nullcline.audit.language import EVERY, replace
from nullcline.base.tolerances import MULTIPLE_ERROR
from nullcline.exact import balls
from nullcline.exact.algebraic import TooLarge
from nullcline.exact.elimination import resultant
from nullcline.exact.logic import signed
from nullcline.exact.prover import Problem
from nullcline.exact.rational import Ratio, Ring, coefficients
from nullcline.model.evaluate import NotRational
from nullcline.model.model import Model
from nullcline.steady.closed_forms import Form, general_forms
from nullcline.steady.faces import NO_VALUE
from nullcline.steady.types import SpecialPoint

Face = tuple[int, ...]
# The sign that each word asks of l1, or of the invader's effect on its own growth.
_SIGNS = {"supercritical": "<", "forward": "<", "subcritical": ">", "backward": ">"}


def _face(model: Model, point: SpecialPoint) -> Face:
    return tuple(i for i, x in enumerate(point.state.values()) if x or not model.nonnegative)


def _growth(model: Model, i: int) -> sympy.Expr | None:
    """f_i/x_i, to first order in x_i at least, if the species stays absent when it is."""
    x, f = model.field.x[i], model.field.f[i]
    if (growth := model.field.per_capita[i]) is not None or f.xreplace({x: 0}) != 0:
        return growth
    series = f.diff(x).xreplace({x: 0}) + x * f.diff(x, 2).xreplace({x: 0}) / 2
    return None if series.has(*NO_VALUE) else series


def _residents(model: Model, face: Face) -> dict[sympy.Symbol, sympy.Expr]:
    """The face's one equilibrium in closed form, if it has one, so that exp(x) can meet exp(K)."""
    with contextlib.suppress(NotRational, TooLarge):
        forms = [Form(Ring.of(model, model.field.p), face, each) for each in chains_on(model, face)]
        if len(forms) == 1:
            present = (model.field.x[i] for i in face)
            return {x: forms[0].ring.factored(forms[0].reduce(x)) for x in present}
    return {}


def _invader(model: Model, point: SpecialPoint) -> int | None:
    """The absent species whose growth rate is zero at a branch point."""
    rates = model.field.slopes([*point.state.values()], model.at(**point.parameters).values)
    absent = [i for i in range(len(rates)) if i not in _face(model, point)]
    if point.kind != "branch" or any(_growth(model, i) is None for i in absent):
        return None
    least = MULTIPLE_ERROR * np.abs(rates).max()
    return next((i for i in absent if abs(rates[i, i]) <= least), None)


def _neutral(model: Model) -> sympy.Expr:
    """Hurwitz's last determinant but one, which vanishes where two eigenvalues add up to zero."""
    c = principal_sums(model.field.jacobian)
    return [c[0], *minors(c)][-1]


def _hopf(claim: Claim, wanted: list[str]) -> sympy.Basic:
    """A pair is on the axis and crosses it, and no other eigenvalue is zero."""
    model, c = claim.model, principal_sums(claim.model.field.jacobian)
    if len(c) > 3:
        raise TooLarge
    speed = along_branch(model.field, _neutral(model), model.scope[claim.parameter])
    pair = signed(_neutral(model), "==") & signed(c[1], ">") & signed(c[-1], "!=")
    types = (signed(claim.language.l1, _SIGNS[word]) for word in wanted)
    return sympy.And(pair, signed(speed, "!="), *types)


def _fold(claim: Claim, face: Face) -> sympy.Basic:
    """det J = 0, and (f, det J) = 0 is a regular point in (x, p): so the branch turns there."""
    field = claim.model.field
    rates, present = [field.f[i] for i in face], [field.x[i] for i in face]
    det = determinant(gradients(rates, present))
    turning = gradients([*rates, det], [*present, claim.model.scope[claim.parameter]])
    return signed(det, "==") & signed(determinant(turning), "!=")


def _invasion(claim: Claim, face: Face, invader: int, wanted: list[str]) -> sympy.Basic:
    """The invader's growth rate g is zero and changes with p. Its change with the invader's density
    gives the type.

    Each change of g, with the residents kept at rest, is a ratio of two determinants.
    """
    field = claim.model.field
    rates, present = [field.f[i] for i in face], [field.x[i] for i in face]
    growth, residents = _growth(claim.model, invader), determinant(gradients(rates, present))
    speed, bend = (
        determinant(gradients([*rates, growth], [*present, by]))
        for by in (claim.model.scope[claim.parameter], field.x[invader])
    )
    types = (signed(bend * residents, _SIGNS[word]) for word in wanted if word in _SIGNS)
    regular = (signed(each, "!=") for each in (residents, speed, *[bend] * bool(wanted)))
    whole = sympy.And(signed(growth, "=="), *regular, *types)
    return replace(whole, _residents(claim.model, face)) if whole.has(sympy.Function) else whole


def _names_all(claim: Claim, face: Face) -> bool:
    """Whether every equilibrium on `face` has the name `at`."""
    model, positive = claim.model, Domain(claim).positive
    other = on_face(~claim.language.condition_of(claim.at), model, face, positive)
    present = [model.field.x[i] for i in face if model.nonnegative]
    is_plain = claim.at not in model.ranks
    return is_plain and Problem(other, [*present, *positive]).decide().answer == "impossible"


def failures(
    claim: Claim, claimed: Claimed, hypothesis: sympy.Basic, point: SpecialPoint
) -> tuple[Domain, sympy.Basic] | None:
    """Where the equilibrium that bifurcates at `point` would exist and not do so, if we can say."""
    face, invader = _face(claim.model, point), _invader(claim.model, point)
    name = claim.at if claim.at in point.names else next(iter(point.names), EVERY)
    if claim.at not in ("", EVERY, name):  # it names the branch that arrives, or half of a fold
        arriving = face if invader is None else tuple(sorted([*face, invader]))
        if not _names_all(claim, arriving):
            return None
    with contextlib.suppress(TooLarge):
        if claimed.kind == "hopf":  # each point with the name must have it, on any face
            domain = Domain(claim.changed(at=name), None if claim.at == name != EVERY else face)
            return domain, hypothesis & ~_hopf(claim, claimed.wanted)
        domain = Domain(claim.changed(at=name), face)
        if claimed.kind == "fold" and not claimed.wanted:
            return domain, hypothesis & ~_fold(claim, face)
        if invader is not None and "pitchfork" not in claimed.wanted:
            return domain, hypothesis & ~_invasion(claim, face, invader, claimed.wanted)
    return None


def _roots(model: Model, p: sympy.Symbol, point: SpecialPoint) -> Iterator[sympy.Expr]:
    """The rational formulas for p that meet the eigenvalue condition of `point` on its face."""
    if point.kind == "hopf":
        test = _neutral(model)
    elif (invader := _invader(model, point)) is not None:
        test = _growth(model, invader)
    else:
        test = determinant(model.field.jacobian)
    for form in (form for form in general_forms(model) if form.present == _face(model, point)):
        doubles = [
            step[0].derivative(i) for i, step in form.chain.steps if step[0].degrees()[i] > 1
        ]
        border = doubles[0] if point.kind == "fold" and doubles else form.reduce(test).top
        for i, step in reversed(form.chain.steps):
            border = resultant(border, step[0], i) if border.degrees()[i] > 0 else border
        for factor, _ in border.factor()[1]:
            a = coefficients(factor, form.ring.symbols.index(p))
            if len(a) == 2 and not any(factor.degrees()[: len(model.variables)]):
                yield form.ring.factored(Ratio(-a[0], a[1]))


def closed_form(claim: Claim, model: Model, point: SpecialPoint) -> sympy.Expr | None:
    """The formula for `point`, a bifurcation of `model`, if elimination leaves just one."""
    fitting = set()
    with contextlib.suppress(TooLarge, NotRational, ZeroDivisionError):
        for formula in _roots(model, model.scope[claim.parameter], point):
            with contextlib.suppress(balls.Undefined):
                value = float(balls.value(formula, model.exact_values))
                if abs(value - point.value) <= MULTIPLE_ERROR * abs(value):
                    fitting.add(formula)
    return fitting.pop() if len(fitting) == 1 else None
