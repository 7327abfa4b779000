"""Everything that can be wrong with a claim as it is written. Nothing here computes."""

from collections.abc import Callable, Iterator
from functools import partial
from typing import Any

import sympy

from nullcline.audit.assumed import readings
from nullcline.audit.checks import (
    bifurcation_forms,
    dynamics,
    equilibria,
    jacobians,
    numbers,
    polynomials,
    ranges,
    rescalings,
    statements,
    timings,
    units,
)
from nullcline.audit.claim import AT_GIVEN_VALUES, CONDITIONS, KINDS, Claim
from nullcline.audit.printed import Printed
from nullcline.base.errors import InputError, place
from nullcline.model import files, names, settings

Step = Callable[[], object]

_WORDS = ("where", "says", "copy", "printed", "cause", "stands", "falls", "lacks", "unknown")
# For each kind, the function that reads its keys together.
_READERS: dict[str, Callable[[Claim], object]] = {
    "equilibrium": equilibria.read,
    "number": numbers.read,
    "bifurcation": bifurcation_forms.read,
    "jacobian": jacobians.read,
    "formula": lambda claim: claim.get("formula", claim.language.formula),
    "eigenvalue": polynomials.read_eigenvalue,
    "characteristic": polynomials.read_characteristic,
    "rescaling": rescalings.read,
    "units": units.read,
    "fate": dynamics.read,
    "timing": timings.read,
}


def errors_of(*steps: Step) -> list[str]:
    """The distinct messages of the steps that refuse their input."""
    messages = []
    for step in steps:
        try:
            step()
        except InputError as error:
            messages.append(str(error))
    return list(dict.fromkeys(messages))


def _expression(claim: Claim, read: Callable[[Any], Any], text: object) -> None:
    """A formula or condition, with the equilibrium or state that it needs."""
    language, value = claim.language, read(text).value
    used = value.free_symbols
    for word, name in sorted(language.flags[s] for s in used & language.flags.keys()):
        if not (name or "at" in claim):
            raise InputError(f"{word!r} needs an equilibrium: write {word}(NAME), or add at = NAME")
    if language.l1 in used and "at" not in claim:
        raise InputError("l1 needs an equilibrium: add at = NAME")
    if language.operands_in(value, ["change"]) and not ("at" in claim or "state" in claim):
        raise InputError("this slope is taken along an equilibrium's branch: add at = NAME")
    if statements.is_of_every_state(claim, value):
        return
    local = used & {*claim.context.model.field.x, *language.derived}
    if local and claim.kind in AT_GIVEN_VALUES and not ("at" in claim or "state" in claim):
        raise InputError("this depends on the state: add at = NAME, an equilibrium of the model")


def _defined(claim: Claim) -> None:
    """The equations have a value at the claim's parameter values."""
    model = claim.model
    values = dict(model.exact_values)
    for name in claim.varied if claim.kind in AT_GIVEN_VALUES else ():
        values.pop(model.scope[name], None)
    for name, rate in zip(model.variables, model.field.f):
        divisors = (p.base for p in rate.atoms(sympy.Pow) if p.exp.is_negative)
        if claim.at_given_values and any(d.xreplace(values) == 0 for d in divisors):
            raise InputError(f"the equation for {name} divides by zero at these parameter values")


def _every_start(claim: Claim) -> None:
    """A hypothesis on the state would seem to choose the starts, and it cannot."""
    language = claim.language
    parts = {key: claim.get(key, language.condition).value for key in CONDITIONS if key in claim}
    premises = (part for key, part in parts.items() if key != "then" or claim.yes("iff"))
    if (
        claim.kind == "theorem"
        and "at" not in claim
        and any(part.has(*language.properties) for part in parts.values())
        and any(part.has(*claim.model.field.x, *language.derived) for part in premises)
    ):
        raise InputError(
            "words such as bounded speak of every start, and a condition on the state cannot "
            "choose some: if it is about an equilibrium's coordinates, add at = NAME"
        )


def _set_formulas(claim: Claim) -> None:
    """A formula in `set` gives one number, and cannot follow a parameter that moves."""
    moving = set(claim.varied)
    if not claim.at_given_values:
        moving |= claim.model.parameters.keys() - claim.setting.keys()
    for name, text in claim.own_values.items():
        used = claim.language.formula(text).value.free_symbols if settings.is_formula(text) else ()
        if names_moving := sorted(moving & {symbol.name for symbol in used}):
            raise InputError(
                f"set: {name} depends on {names_moving[0]}, which this claim varies: put the "
                f'relation in the equations, or in a condition such as if = "{name} = {text}"'
            )


def _rules(claim: Claim) -> None:
    if "stands" in claim and "falls" in claim:
        raise InputError("give stands for a slip or falls for a substantive error, but not both")
    if isinstance(claim.keys.get("matrix"), str):
        raise InputError("matrix: in LaTeX, give one bare pmatrix, with no factor before it")
    if claim.yes("iff") and "if" not in claim:
        raise InputError("iff = true needs if = ...")
    if claim.kind == "positivity" and not claim.context.model.nonnegative:
        raise InputError('positivity needs a model with domain = "nonnegative"')


def _steps(claim: Claim) -> Iterator[Step]:
    """One for each key that can be read alone, so that no error hides another."""
    language, parameters = claim.language, claim.context.model.parameters
    readers: dict[str, Callable[[Any], object]] = dict.fromkeys(_WORDS, files.text)
    readers |= dict.fromkeys(CONDITIONS, partial(_expression, claim, language.condition))
    readers |= dict.fromkeys(
        ("quantity", "correction"), partial(_expression, claim, language.formula)
    )
    readers |= {"value": Printed.read, "time": Printed.read, "count": files.number}
    readers |= {"at": language.point}
    if claim.is_threshold:
        readers["value"] = partial(_expression, claim, language.formula)
    elif claim.is_two_parameter:
        readers["value"] = lambda values: list(map(Printed.read, files.listed(values)))
    for key in KINDS[claim.kind][0].split():
        yield partial(claim.get, key, str)
    for key in claim.keys:
        yield partial(files.table, {key: None}, claim.allowed)
        if key in readers and key in claim.allowed:
            yield partial(claim.get, key, readers[key])
    yield partial(claim.names, "rounded", parameters, "parameter")
    yield partial(_rules, claim)
    yield partial(_set_formulas, claim)
    yield partial(_every_start, claim)
    yield partial(_defined, claim)
    if "parameter" in claim:
        yield lambda: claim.varied
    if "state" in claim:
        yield partial(claim.by_variable, "state")
    if "range" in claim:
        yield partial(ranges.claimed_range, claim)
    if "within" in claim and not claim.is_two_parameter:
        yield partial(ranges.within, claim, None, None)
    if claim.kind in _READERS:
        yield partial(_READERS[claim.kind], claim)


def _kind(claim: Claim) -> None:
    if not claim.kind:
        raise InputError("kind = ... is missing")
    if claim.kind not in KINDS:
        raise names.unknown(claim.kind, KINDS, "kind")


def _why(claim: Claim) -> None:
    with place("kinder"):
        if not files.text(files.table(claim.keys["kinder"]).get("why", "")):
            raise InputError("why = ... must say what the kinder reading is")


def errors(claim: Claim) -> list[str]:
    """The errors in every reading of `claim`."""
    if messages := errors_of(partial(_kind, claim)):
        return messages
    listed: list[Claim] = []
    messages = errors_of(lambda: listed.extend(each for each, _ in readings(claim)))
    messages += errors_of(*(step for each in listed or [claim] for step in _steps(each)))
    if "kinder" in claim:
        messages += errors_of(partial(_why, claim))
        wrong = errors_of(claim.kinder) or errors(claim.kinder())
        messages += [f"kinder: {m}" for m in wrong if m not in messages]
    return list(dict.fromkeys(messages))
