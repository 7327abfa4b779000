"""Claims about the equations themselves: solutions exist, and stay non-negative."""

from collections.abc import Iterator
from dataclasses import replace

import sympy

from nullcline.audit.checks.implication import Implication
from nullcline.audit.checks.proofs import Domain
from nullcline.audit.claims import Claim
from nullcline.audit.finding import Finding, Route
from nullcline.base.errors import InputError
from nullcline.model.model import Model


def _hazards(model: Model) -> Iterator[sympy.Basic]:
    """The conditions under which a quotient, root, logarithm or tangent may not be smooth."""
    nodes = set().union(*(f.atoms(sympy.Pow, sympy.Function) for f in model.field.f))
    for node in sorted(nodes, key=str):
        if node.is_Pow and not (node.exp.is_Integer and node.exp > 0):
            yield sympy.Rel(node.base, 0, "==" if node.exp.is_Integer else "<=", evaluate=False)
        elif isinstance(node, sympy.log):
            yield sympy.Le(node.args[0], 0, evaluate=False)
        elif isinstance(node, sympy.tan):
            yield sympy.Le(sympy.cos(node.args[0]), 0, evaluate=False)


def well_posed(claim: Claim, route: Route) -> Finding:
    """Picard and Lindelöf's condition: the equations are smooth on the whole domain."""
    printed = "each start has one local solution"
    for hazard in _hazards(claim.model):
        if any(decision.answer != "impossible" for decision in Domain(claim).decide(hazard)):
            computed = f"the equations may not be smooth where {hazard.lhs} = 0".replace("**", "^")
            note = "Smoothness is sufficient, not necessary."
            return Finding("undecided", "exact", printed, computed, note=note)
    return Finding("confirmed", "exact", printed, "the equations are smooth on the whole domain")


def positivity(claim: Claim, route: Route) -> Finding:
    """No rate points out of the orthant (f_i >= 0 where x_i = 0), and solutions are unique."""
    field, printed = claim.model.field, "solutions stay non-negative"
    if not claim.model.nonnegative:
        raise InputError('positivity needs a model with domain = "nonnegative"')
    evidence = "exact"
    for x, rate, growth in zip(field.x, field.f, field.per_capita):
        edge = rate.xreplace({x: sympy.S.Zero})
        if growth is None and not edge.has(sympy.nan, sympy.zoo):
            finding = Implication(claim, sympy.true, sympy.Ge(edge, 0, evaluate=False)).settle()
            if finding.verdict != "confirmed":
                computed = f"the rate of {x} where {x} = 0: {finding.computed}"
                return replace(finding, printed=printed, computed=computed)
            if finding.evidence == "sampled":
                evidence = "sampled"
    smooth = well_posed(claim, route)
    if smooth.verdict != "confirmed":
        return replace(smooth, printed=printed)
    return Finding(
        "confirmed", evidence, printed, "solutions are unique, and no rate points out of the domain"
    )
