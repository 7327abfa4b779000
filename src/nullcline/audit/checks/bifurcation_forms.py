"""The three forms of a bifurcation claim: a number, a formula, and a pair of numbers."""

from nullcline.audit.checks import bifurcations, codimension_two, thresholds
from nullcline.audit.claim import Claim
from nullcline.audit.finding import Finding, Route
from nullcline.base.errors import InputError


def _refuse(claim: Claim, keys: tuple[str, ...], form: str) -> None:
    if given := [key for key in keys if key in claim]:
        raise InputError(f"{' and '.join(given)} cannot go with {form}")


def read(claim: Claim) -> object:
    """The claim's keys, as its form needs them."""
    if claim.is_two_parameter:
        _refuse(claim, ("if", "symbols", "count", "criticality"), "two parameters")
        return codimension_two.read(claim)
    if claim.text("type").lower() in codimension_two.TYPES:
        raise InputError('this type needs two parameters, as in parameter = ["a", "d"]')
    if not claim.at_given_values:
        _refuse(claim, ("count", "within"), "a value that is a formula")
        return thresholds.read(claim)
    _refuse(claim, ("if", "symbols"), "a value that is a number")
    return bifurcations.read(thresholds.as_number(claim))


def bifurcation(claim: Claim, route: Route) -> Finding:
    """The check of whichever form the claim has."""
    if claim.is_two_parameter:
        return codimension_two.point(claim, route)
    if not claim.at_given_values:
        return thresholds.threshold(claim)
    return bifurcations.bifurcation(thresholds.as_number(claim), route)
