"""Claims about the equations themselves: solutions exist, and stay non-negative."""

from collections.abc import Iterable
from dataclasses import replace

import sympy

from nullcline.audit.checks.implication import Implication
from nullcline.audit.checks.proofs import Domain
from nullcline.audit.checks.restriction import on_face
from nullcline.audit.checks.values import weakness
from nullcline.audit.claim import Claim
from nullcline.audit.finding import Finding, Route
from nullcline.certificates.scope import hazards
from nullcline.exact.logic import signed


def _rough(claim: Claim, risks: Iterable[sympy.Basic], printed: str) -> Finding | None:
    """The finding if one of the hazards is not proved impossible."""
    for hazard in risks:
        if Domain(claim).possible(hazard) is not False:
            computed = f"the equations may not be smooth where {hazard.lhs} = 0".replace("**", "^")
            note = "Smoothness is sufficient, not necessary."
            return Finding("undecided", "exact", printed, computed, note=note)
    return None


def well_posed(claim: Claim, route: Route) -> Finding:
    """Picard and Lindelöf's condition: the equations are smooth on the whole domain."""
    printed = "each start has one local solution"
    smooth = Finding("confirmed", "exact", printed, "the equations are smooth on the whole domain")
    return _rough(claim, (hazard for _, hazard in hazards(*claim.model.field.f)), printed) or smooth


def _is_root_of_density(domain: Domain, node: sympy.Expr) -> bool:
    """Whether it is (a x)^p with a, p > 0. That is continuous, and no solution can cross x = 0."""
    state = set(domain.claim.model.field.x)
    if not node.is_Pow or node.exp.free_symbols & state:
        return False
    factor, rest = node.base.as_independent(*state, as_Add=False)
    return rest in state and domain.possible(signed(factor, "<=") | signed(node.exp, "<=")) is False


def positivity(claim: Claim, route: Route) -> Finding:
    """No rate points out of the orthant: f_i >= 0 where x_i = 0.

    That suffices if f_i is smooth in x_i, or is continuous and undefined below x_i = 0.
    """
    model, domain, printed = claim.model, Domain(claim), "solutions stay non-negative"
    findings = [Finding("confirmed", "exact", "", "")]
    for i, (x, rate) in enumerate(zip(model.field.x, model.field.f)):
        others = set(range(len(model.variables))) - {i}
        edge = on_face(rate.xreplace(domain.fixed), model, others, domain.positive)
        if edge != 0 and not edge.has(sympy.nan, sympy.zoo):  # those are hazards
            findings.append(Implication(claim, sympy.true, signed(edge, ">=")).settle())
            if findings[-1].verdict != "confirmed":
                computed = f"the rate of {x} where {x} = 0: {findings[-1].computed}"
                witness = findings[-1].witness and findings[-1].witness._replace(part=i)
                return replace(findings[-1], printed=printed, computed=computed, witness=witness)
    rough = list(hazards(*model.field.f))
    harmful = [hazard for node, hazard in rough if not _is_root_of_density(domain, node)]
    why = "solutions are unique"
    if len(harmful) < len(rough):
        why = "the equations are continuous, and smooth but for roots of densities"
    computed = f"{why}, and no rate points out of the domain"
    whole = replace(max(findings, key=weakness), printed=printed, computed=computed)
    return _rough(claim, harmful, printed) or whole
