"""The check of a theorem: an implication, or an equivalence, for all parameter values."""

from dataclasses import replace

import sympy

from nullcline.audit.checks.certified import LongRunImplication
from nullcline.audit.checks.implication import Implication
from nullcline.audit.checks.values import weakness
from nullcline.audit.claim import Claim
from nullcline.audit.finding import Finding, Route
from nullcline.base.table import Maths
from nullcline.model.parser import Parsed


def _printed(claim: Claim, parts: dict[str, Parsed]) -> Maths:
    words = {"given": "given", "if": "if", "then": "then"}
    if claim.yes("iff"):
        words = {"given": "given", "then": "then", "if": "if and only if"}
    order = [key for key in words if key in parts]
    text = " ".join(f"{words[key]} {claim.text(key)}" for key in order)
    tex = " ".join(rf"\text{{ {words[key]} }} {parts[key].tex}" for key in order)
    return Maths(text.removeprefix("then "), tex.removeprefix(r"\text{ then } "))


def _both_directions(forward: Finding, converse: Finding) -> Finding:
    """An equivalence is as good as its weaker direction."""
    if weakness(converse) > weakness(forward):
        return replace(converse, computed=f"the converse: {converse.computed}", grounds=None)
    if forward.computed == "proved":
        return replace(forward, computed="proved in both directions")
    return forward


def _settled(claim: Claim, hypothesis: sympy.Basic, conclusion: sympy.Basic) -> Finding:
    kind = LongRunImplication if conclusion.has(*claim.language.properties) else Implication
    return kind(claim, hypothesis, conclusion).settle()


def theorem(claim: Claim, route: Route) -> Finding:
    """Wherever `given` holds, `if` implies `then`; and with `iff`, the converse too."""
    keys = ("given", "if", "then")
    parts = {key: claim.get(key, claim.language.condition) for key in keys if key in claim}
    given, premise, result = (parts[key].value if key in parts else sympy.true for key in keys)
    both = claim.yes("iff")
    finding = _settled(claim, given & premise, result)
    if both and finding.verdict != "refuted":
        finding = _both_directions(finding, _settled(claim, given & result, premise))
        finding = replace(finding, gaps=(-1.0,))  # the condition is too narrow, if it is wrong
    elif both:
        finding = replace(finding, gaps=(1.0,))  # it is too wide
    return replace(finding, printed=_printed(claim, parts))
