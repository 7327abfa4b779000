"""The check that a change of variables turns the original equations into the model's."""

from dataclasses import replace
from typing import Any

import sympy

from nullcline.audit.checks.implication import Implication
from nullcline.audit.claim import Claim, Context
from nullcline.audit.finding import Finding, Route
from nullcline.audit.language import Language
from nullcline.base.errors import InputError, place
from nullcline.base.table import Maths
from nullcline.formats import document
from nullcline.model import files, names, parser
from nullcline.model.model import Model

Original = tuple[Model, dict[sympy.Symbol, parser.Parsed], sympy.Expr]


def _original(model: Model, written: Any) -> Original:
    """The model before rescaling; each of our symbols in its terms; and dt/dT."""
    keys = ("symbols", "equations", "time", "substitutions")
    if missing := {"equations", "time", "substitutions"} - files.table(written, keys).keys():
        raise InputError(f"{', '.join(sorted(missing))} must be given")
    ours = [*model.variables, *model.parameters]
    given = {
        names.resolve(k, ours, "name"): v for k, v in files.table(written["substitutions"]).items()
    }
    symbols = [files.text(name) for name in files.listed(written.get("symbols", []))]
    taken = [
        *map(names.canonical, symbols),
        *map(names.variable, files.table(written["equations"])),
    ]
    symbols += [k for k in model.parameters if k not in given and not names.find(k, taken)]
    # The values are only a first case to try, so any will do that are positive and unequal.
    values = {name: f"{k + 2}/{k + 7}" for k, name in enumerate(symbols)}
    original = document.build({"equations": written["equations"], "parameters": values})
    substitutions = {}
    for name in ours:
        with place(f"substitutions: {name}"):  # a name that is not listed keeps its meaning
            text = files.source(given.get(name, name))
            parsed = parser.formula(text, original.scope)
            substitutions[model.scope[name]] = parsed._replace(unbracketed=text)
    with place("time"):
        pace = parser.formula(files.source(written["time"]), original.scope).value
    return original, substitutions, pace


def read(claim: Claim) -> tuple[Original, parser.Parsed | None]:
    """The [rescaling] table, and the claim's formula if it has one."""
    with place("[rescaling]"):
        table = _original(claim.model, claim.context.document.get("rescaling"))
    if "parameter" not in claim and "formula" not in claim:
        return table, None
    claim.get("parameter", str)  # raises if it is missing
    return table, claim.get(
        "formula", lambda text: parser.formula(files.source(text), table[0].scope)
    )


def rates(
    claim: Claim, original: Model, values: dict[sympy.Symbol, sympy.Expr], pace: sympy.Expr
) -> list[sympy.Eq]:
    """For each variable, that its rate with `values` put in is what the chain rule gives."""
    equal = []
    for x, rate in zip(claim.model.field.x, claim.model.field.f):
        chain = sum(values[x].diff(X) * F for X, F in zip(original.field.x, original.field.f))
        equal.append(sympy.Eq(rate.xreplace(values), chain / pace, evaluate=False))
    return equal


def rescaling(claim: Claim, route: Route) -> Finding:
    """With x = x(X) and t = pace*T, the original dX/dT = F gives f(x) = (dx/dX)*F / pace."""
    (original, substitutions, pace), parsed = read(claim)
    blank = Claim(Context(original, Language(original, {}), sympy.true, {}), {}, claim.hasty)

    def works(values: dict[sympy.Symbol, sympy.Expr]) -> Finding:
        equal = rates(claim, original, values, pace)
        return Implication(blank, sympy.true, sympy.And(*equal)).settle()

    values = {s: parsed.value for s, parsed in substitutions.items()}
    if parsed is None:
        whole = "the substitutions give the model's equations"
        return replace(works(values), printed=whole, slight=True)
    ours = claim.model.scope[claim.parameter]
    printed = Maths(
        f"{claim.parameter} = {claim.keys['formula']}",
        f"{names.tex(claim.parameter)} = {parsed.tex}",
    )
    finding = works(values | {ours: parsed.value})
    if finding.verdict != "refuted":
        return replace(finding, printed=printed)
    if works(values).verdict != "confirmed":
        return Finding(
            "undecided", "exact", printed, "the other substitutions in [rescaling] do not all work"
        )
    right = Maths(substitutions[ours].unbracketed, substitutions[ours].tex)
    computed = "with it the original equations do not become the model's"
    return replace(finding, printed=printed, computed=computed, correct=right, slight=True)
