"""Claims about the equations themselves: positivity, existence and rescaling."""

from dataclasses import replace
from typing import Any

import sympy

from nullcline.audit.checks.proofs import Domain
from nullcline.audit.checks.theorems import Implication
from nullcline.audit.claims import Claim, Context
from nullcline.audit.finding import Finding, Route
from nullcline.audit.language import Language
from nullcline.base.errors import InputError, place
from nullcline.base.table import Maths
from nullcline.formats import document
from nullcline.model import files, names, parser
from nullcline.model.model import Model


def well_posed(claim: Claim, route: Route) -> Finding:
    """Picard and Lindelöf's condition: the equations are smooth on the whole domain."""
    hazards = []
    for node in sorted(
        set().union(*(f.atoms(sympy.Pow, sympy.Function) for f in claim.model.field.f)), key=str
    ):
        if node.is_Pow and not (node.exp.is_Integer and node.exp > 0):
            hazards.append(
                sympy.Rel(node.base, 0, "==" if node.exp.is_Integer else "<=", evaluate=False)
            )
        elif isinstance(node, sympy.log | sympy.tan):
            hazards.append(
                sympy.Le(
                    node.args[0] if isinstance(node, sympy.log) else sympy.cos(node.args[0]),
                    0,
                    evaluate=False,
                )
            )
    printed = "each start has one local solution"
    for hazard in hazards:
        if any(decision.answer != "impossible" for decision in Domain(claim).decide(hazard)):
            computed = f"the equations may not be smooth where {hazard.lhs} = 0".replace("**", "^")
            return Finding(
                "undecided",
                "exact",
                printed,
                computed,
                note="Smoothness is sufficient, not necessary.",
            )
    return Finding("confirmed", "exact", printed, "the equations are smooth on the whole domain")


def positivity(claim: Claim, route: Route) -> Finding:
    """No rate points out of the orthant, and solutions are unique."""
    field, printed = claim.model.field, "solutions stay non-negative"
    if not claim.model.nonnegative:
        raise InputError('positivity needs a model with domain = "nonnegative"')
    evidence = "exact"
    for x, rate, growth in zip(field.x, field.f, field.per_capita):
        edge = rate.xreplace({x: sympy.S.Zero})
        if growth is None and not edge.has(sympy.nan, sympy.zoo):
            found = Implication(claim, sympy.true, sympy.Ge(edge, 0, evaluate=False)).settle()
            evidence = found.evidence if found.evidence == "sampled" else evidence
            if found.verdict != "confirmed":
                return replace(
                    found,
                    printed=printed,
                    computed=f"the rate of {x} where {x} = 0: {found.computed}",
                )
    smooth = well_posed(claim, route)
    if smooth.verdict != "confirmed":
        return replace(smooth, printed=printed)
    return Finding(
        "confirmed", evidence, printed, "solutions are unique, and no rate points out of the domain"
    )


def _original(
    model: Model, written: Any
) -> tuple[Model, dict[sympy.Symbol, parser.Parsed], sympy.Expr]:
    """The model before rescaling; each of our symbols in its terms; and dt/dT."""
    keys = ("symbols", "equations", "time", "substitutions")
    if files.table(written, keys).keys() != set(keys):
        raise InputError(f"all of {', '.join(keys)} are needed")
    symbols = [files.text(name) for name in files.listed(written["symbols"])]
    values = {name: f"{k + 2}/{k + 7}" for k, name in enumerate(symbols)}
    original = document.build({"equations": written["equations"], "parameters": values})
    ours = [*model.variables, *model.parameters]
    given = {
        names.resolve(k, ours, "name"): v for k, v in files.table(written["substitutions"]).items()
    }
    substitutions = {}
    for name in ours:
        with place(f"substitutions: {name}"):  # a name that is not listed keeps its meaning
            text = files.source(given.get(name, name))
            substitutions[model.scope[name]] = parser.formula(text, original.scope)._replace(
                unbracketed=text
            )
    with place("time"):
        return (
            original,
            substitutions,
            parser.formula(files.source(written["time"]), original.scope).value,
        )


def rescaling(claim: Claim, route: Route) -> Finding:
    """Whether a substitution turns the original equations into the model's."""
    with place("[rescaling]"):
        original, substitutions, pace = _original(
            claim.model, claim.context.document.get("rescaling")
        )
    blank = Claim(Context(original, Language(original, {}), sympy.true, {}), {}, claim.hasty)

    def works(values: dict[sympy.Symbol, sympy.Expr]) -> Finding:
        equal = []
        for x, rate in zip(claim.model.field.x, claim.model.field.f):
            chain = sum(values[x].diff(X) * F for X, F in zip(original.field.x, original.field.f))
            equal.append(sympy.Eq(rate.xreplace(values), chain / pace, evaluate=False))
        return Implication(blank, sympy.true, sympy.And(*equal)).settle()

    values = {s: parsed.value for s, parsed in substitutions.items()}
    if "parameter" not in claim and "formula" not in claim:
        whole = "the substitutions give the model's equations"
        return replace(works(values), printed=whole, slight=True)
    parsed = claim.get("formula", lambda text: parser.formula(files.source(text), original.scope))
    ours = claim.model.scope[claim.parameter]
    printed = Maths(
        f"{claim.parameter} = {claim.keys['formula']}",
        f"{names.tex(claim.parameter)} = {parsed.tex}",
    )
    found = works(values | {ours: parsed.value})
    if found.verdict != "refuted":
        return replace(found, printed=printed)
    if works(values).verdict != "confirmed":
        return Finding(
            "undecided", "exact", printed, "the other substitutions in [rescaling] do not all work"
        )
    right = Maths(substitutions[ours].unbracketed, substitutions[ours].tex)
    computed = "with it the original equations do not become the model's"
    return replace(found, printed=printed, computed=computed, correct=right, slight=True)
