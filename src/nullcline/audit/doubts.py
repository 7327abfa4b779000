"""Refutations that rest on a convention of ours, or on a list that may lack a point."""

from dataclasses import replace

import sympy

from nullcline.audit.checks.formulas import hypothesis_of
from nullcline.audit.checks.implication import Implication
from nullcline.audit.claim import CONDITIONS, Claim
from nullcline.audit.finding import FIRST, Finding

NORMALISATION = "The size of l1 depends on how its eigenvector is scaled, so only its sign refutes."
ORDER = "The name goes by order, and a search can miss the equilibrium that would change it."


def _conditions(claim: Claim) -> list[sympy.Basic]:
    return [claim.get(key, claim.language.condition).value for key in CONDITIONS if key in claim]


def _keeps_its_sign(formula: sympy.Expr, l1: sympy.Symbol) -> bool:
    """Whether it is a power of l1 times what has none, so that no scale changes its sign."""
    factor = formula.as_independent(l1, as_Add=False)[1]
    return not formula.has(l1) or (factor.as_base_exp()[0] == l1)


def _turns_on_size(claim: Claim, refutation: Finding) -> bool:
    language, l1 = claim.language, claim.language.l1
    comparisons = (atom for each in _conditions(claim) for atom in each.atoms(sympy.Rel))
    if not all(_keeps_its_sign(atom.lhs - atom.rhs, l1) for atom in comparisons):
        return True
    keys = ("quantity", "formula") if "quantity" in claim else ()
    sides = [claim.get(key, language.formula).value for key in keys if key in claim]
    if not any(side.has(l1) for side in sides):
        return False
    if not all(_keeps_its_sign(side, l1) for side in sides):
        return True
    if claim.kind == "number" or refutation.matches:
        return any(match.printed * match.computed > 0 for match in refutation.matches)
    same_sign = sympy.Ge(sympy.Mul(*sides), 0, evaluate=False)
    signs = Implication(claim, hypothesis_of(claim), same_sign).settle()
    return not (signs.verdict == "refuted" and signs.seconded)


def _turns_on_order(claim: Claim) -> bool:
    named = {claim.at}.union(*map(claim.language.points_in, _conditions(claim)))
    if not named & claim.model.ranks.keys():
        return False
    listing = FIRST.equilibria(claim.model)
    eliminated = listing.isolated and any(point.exact for point in listing)
    return not (listing.complete or eliminated)


def with_doubts(claim: Claim, refutation: Finding) -> Finding:
    """The refutation, or an undecided finding that says what it would rest on."""
    if _turns_on_size(claim, refutation):
        return replace(refutation, seconded=None).noted(NORMALISATION, "undecided")
    if _turns_on_order(claim):
        return replace(refutation, seconded=None).noted(ORDER, "undecided")
    return refutation
