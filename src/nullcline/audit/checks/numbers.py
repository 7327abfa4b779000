"""The check of a formula's printed value, at given parameter values."""

import contextlib
from collections.abc import Sequence
from dataclasses import replace

import numpy as np
import sympy
from flint import arb

from nullcline.audit.checks.points import UNCERTIFIED, any_state
from nullcline.audit.checks.setting import Setting
from nullcline.audit.checks.values import compare, digits, matches
from nullcline.audit.claim import Claim
from nullcline.audit.finding import Finding, Route, Witness
from nullcline.audit.printed import Printed
from nullcline.base.errors import InputError
from nullcline.base.table import Maths, show
from nullcline.exact import balls
from nullcline.exact.algebraic import Algebraic
from nullcline.steady.types import Equilibrium


def read(claim: Claim) -> Equilibrium | None:
    """The printed state, if there is one."""
    if "state" not in claim:
        return None
    if claim.at:
        raise InputError("give at or state, but not both")
    given = claim.by_variable("state")
    claim.model.state(dict.fromkeys(given, 0.0))  # raises if a variable is left out
    return any_state(claim.model, [given[name].value for name in claim.model.variables])


def _float(number: Algebraic | arb) -> float:
    """A ball around zero has no digits, and its midpoint would only be round-off."""
    return float(number) if balls.sign(number) else 0.0


def numbers(
    claim: Claim, route: Route, quantities: Sequence[sympy.Expr], printed: Sequence[Printed]
) -> Finding:
    """Printed values of formulas, at the equilibrium `at` that suits them best, at all, or at
    `state`.
    """
    setting = Setting(claim.language, claim.model, route, rounded=claim)
    points = [read(claim)] if "state" in claim else setting.places(claim.at)
    if not all(map(setting.trusts, points)):
        return Finding("undecided", "numerical", "", "nothing", note=UNCERTIFIED)
    choices, states = [], []
    for point in points:
        with contextlib.suppress(balls.Undefined):
            choices.append(
                [(p, _float(setting.value(q, point))) for p, q in zip(printed, quantities)]
            )
            states.append(dict(point.state) if point else {})
    evidence = setting.evidence if claim.at else "exact"
    if any(quantity.has(claim.language.l1) for quantity in quantities):
        evidence = "numerical"
    choose = max if setting.means_each(claim.at) else min
    pairs = choose(choices, key=lambda pairs: sum(abs(x - p.value) for p, x in pairs), default=[])
    if not pairs or not np.isfinite([x for _, x in pairs]).all():
        subject = "it" if points else claim.at
        return Finding("undecided", evidence, "", f"{subject} is not defined at these values")
    verdict, gaps, slight = compare(pairs)
    computed = show([x for _, x in pairs], digits(pairs))
    whence = (words for q in quantities for p in points for words in setting.whence(q, p))
    computed = "; ".join([computed, *dict.fromkeys(whence)])
    finding = Finding(
        verdict, evidence, "", computed, slight=slight, gaps=gaps, matches=matches(pairs)
    )
    part = next((k for k, gap in enumerate(gaps) if gap), 0)
    sides, state = (float(pairs[part][0].value), pairs[part][1]), states[choices.index(pairs)]
    finding = replace(finding, witness=Witness(dict(claim.model.parameters), state, sides, part))
    if len(choices) < len(points) and (verdict == "refuted") == (choose is min):
        return finding.noted(f"It is not defined at another {claim.at} equilibrium.", "undecided")
    if len(points) > 1 and choose is min:
        return finding.noted(f"{len(points)} equilibria are named {claim.at}; this is the nearest.")
    return finding


def number(claim: Claim, route: Route) -> Finding:
    """The value of `quantity` rounds or cuts to the printed `value`."""
    quantity = claim.get("quantity", claim.language.formula)
    printed = claim.get("value", Printed.read)
    written = Maths(
        f"{claim.keys['quantity']} = {printed.text}", rf"{quantity.tex} = \text{{{printed.text}}}"
    )
    return replace(numbers(claim, route, [quantity.value], [printed]), printed=written)
