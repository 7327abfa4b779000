"""What a paper leaves unsaid: the readings of a claim that `assumed` allows."""

import itertools
import math
from collections.abc import Iterator
from typing import TYPE_CHECKING, Any, NamedTuple

from nullcline.base.errors import InputError, place
from nullcline.base.table import show
from nullcline.model import files, limits, names

if TYPE_CHECKING:
    from nullcline.audit.claim import Claim

OWN_KEYS = ("scenario", "from", "time", "threshold")  # of a claim, that can be assumed


class Reading(NamedTuple):
    """A claim with one choice for all that is assumed, and that choice in words."""

    claim: "Claim"
    choice: str


def _is_one_start(claim: "Claim", value: object) -> bool:
    if not isinstance(value, list) or len(value) != len(claim.context.model.variables):
        return False
    return not any(isinstance(part, dict | list) for part in value)


def _with_own_value(claim: "Claim", name: str, values: list[Any]) -> list[Any]:
    """A value that the claim gives in `set`, or by its own key, is one more candidate."""
    if name in claim.context.model.parameters:
        if name in claim.varied:
            raise InputError("the claim varies this parameter, so it cannot be assumed")
        numbers, own = [files.number(value) for value in values], claim.own_values
        if name in own and claim.setting[name] not in numbers:
            return [*values, own[name]]
    elif name in claim and claim.keys[name] not in values:
        return [*values, claim.keys[name]]
    return values


def _candidates(claim: "Claim") -> dict[str, list[Any]]:
    """The values that each unsaid thing could have."""
    parameters, candidates = claim.context.model.parameters, dict[str, list[Any]]()
    known = [*parameters, *(key for key in OWN_KEYS if key in claim.allowed)]
    for key, given in files.table(claim.keys.get("assumed", {})).items():
        name = names.resolve(key, known, "parameter or key")
        with place(key):
            values = [given] if name == "from" and _is_one_start(claim, given) else given
            values = list(files.listed(values))
            if not values or name in candidates:
                raise InputError("give it once, with a value or a list of values")
            candidates[name] = _with_own_value(claim, name, values)
    if math.prod(map(len, candidates.values())) > limits.READINGS:
        raise InputError(f"the values combine in more than the limit of {limits.READINGS} ways")
    return candidates


def readings(claim: "Claim") -> Iterator[Reading]:
    """Every combination of the assumed values, in their order. With none, the claim itself."""
    with place("assumed"):
        candidates = _candidates(claim)
    parameters = claim.context.model.parameters
    for values in itertools.product(*candidates.values()):
        choice = dict(zip(candidates, values))
        keys = {name: value for name, value in choice.items() if name not in parameters}
        numbers = {name: value for name, value in choice.items() if name in parameters}
        words = {
            name: f"({show(value)})" if isinstance(value, dict | list) else value
            for name, value in choice.items()
        }
        yield Reading(claim.without("assumed").changed(**keys).with_values(numbers), show(words))
