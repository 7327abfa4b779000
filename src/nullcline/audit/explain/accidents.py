"""The usual accidents in writing a paper, each as one small change to a claim."""

import itertools
import re
from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from decimal import Decimal
from fractions import Fraction
from functools import partial
from typing import Any, NamedTuple

from nullcline.audit.assumed import readings
from nullcline.audit.checks import rescalings
from nullcline.audit.claim import Claim
from nullcline.audit.explain import terms
from nullcline.audit.language import Language
from nullcline.audit.printed import LITERAL
from nullcline.base.table import show
from nullcline.formats import document
from nullcline.model import files, names, parser
from nullcline.model.tokens import plain, tokenize

SHIFTS = (1, -1, 2, -2)  # places by which a decimal point may have moved


class Change(NamedTuple):
    """`words` follow "holds with". `make` builds the changed claim, or raises `InputError`."""

    words: str
    make: Callable[[], Claim]


def _fixed(claim: Claim) -> dict[str, Fraction]:
    """The claim's parameter values, without those that it varies."""
    return {
        name: value for name, value in claim.model.parameters.items() if name not in claim.varied
    }


def _revalued(claim: Claim, name: str, value: Fraction) -> Change:
    words = f"{name} = {show(value)} in place of {show(claim.model.parameters[name])}"
    return Change(words, partial(claim.with_values, {name: value}))


def left_over(claim: Claim, paper: Sequence[Claim]) -> Iterator[Change]:
    """A parameter keeps the last value that an earlier claim set."""
    last: dict[str, Fraction] = {}
    for earlier in itertools.takewhile(lambda other: other.id != claim.id, paper):
        last |= {name: files.number(value) for name, value in earlier.own_values.items()}
    for name, value in _fixed(claim).items():
        if last.get(name, value) != value:
            yield _revalued(claim, name, last[name])


def used_elsewhere(claim: Claim, paper: Sequence[Claim]) -> Iterator[Change]:
    """A parameter has a value from the paper's table, a scenario or another claim."""
    model = claim.context.model
    settings = [model.parameters, *model.scenarios.values()]
    settings += [reading.claim.setting for other in paper for reading in readings(other)]
    for name, value in _fixed(claim).items():
        for other in sorted({setting.get(name, value) for setting in settings} - {value}):
            yield _revalued(claim, name, other)


def swapped(claim: Claim) -> Iterator[Change]:
    """Two parameters have each other's values."""
    for (a, first), (b, second) in itertools.combinations(_fixed(claim).items(), 2):
        if first != second:
            values = {a: second, b: first}
            words = f"{a} and {b} swapped, so that {show(values)}"
            yield Change(words, partial(claim.with_values, values))


def _mistyped(number: str) -> Iterator[str]:
    """A decimal with two neighbouring digits transposed, or with its point moved."""
    head = re.match(r"[-+]?[\d.]*", number)
    places = [k for k, letter in enumerate(head[0] if head else "") if letter.isdigit()]
    for i, j in itertools.pairwise(places):
        if number[i] != number[j]:
            yield number[:i] + number[j] + number[i + 1 : j] + number[i] + number[j + 1 :]
    if re.fullmatch(r"[-+]?[\d.]+([eE][-+]?\d+)?", number) and Decimal(number):
        yield from (f"{Decimal(number).scaleb(shift):f}" for shift in SHIFTS)


def mistyped_values(claim: Claim) -> Iterator[Change]:
    """A parameter's value has two digits transposed, or its point moved."""
    for name, value in _fixed(claim).items():
        short = show(value)
        if "/" in short:
            continue
        spellings = [short, short + "0"] if "." in short else [short]  # 1.7 may be printed 1.70
        for text in itertools.chain(*map(_mistyped, spellings)):
            yield _revalued(claim, name, Fraction(text))


def _with_formula(claim: Claim, table: str, name: str, formula: str) -> Claim:
    context, written = claim.context, claim.context.model.document
    model = document.build({**written, table: {**written[table], name: formula}})
    model = model.at(**context.model.parameters)
    language = Language(model, context.document.get("definitions", {}), context.language.outside)
    return replace(claim, context=replace(context, model=model, language=language))


def other_equations(claim: Claim) -> Iterator[Change]:
    """A term of the model has another sign, or a factor more or less."""
    model = claim.context.model
    for table, what in ("equations", "the equation for"), ("definitions", "the definition of"):
        for name, written in model.document.get(table, {}).items():
            text = parser.spelt(files.source(written), model.scope)
            for formula, old, new in (
                *terms.other_signs(text),
                *terms.fewer_factors(text),
                *terms.more_factors(text, model.parameters, deep=False),
            ):
                words = f"{new} in place of {old}, in {what} {name}"
                yield Change(words, partial(_with_formula, claim, table, name, formula))


def other_formulas(claim: Claim, key: str) -> Iterator[Change]:
    """A term of the claim's own formula has another sign, factor or name."""
    scope, calls = claim.language.scope, claim.language.calls
    known = list(claim.model.scope)
    if claim.kind == "rescaling":
        scope, calls = dict(rescalings.read(claim)[0][0].scope), {}
        known = list(scope)
    text = parser.spelt(files.source(claim.keys[key]), scope, calls)
    if claim.at and not any(names.find(t.text, claim.model.variables) for t in tokenize(text)):
        known = [name for name in known if name not in claim.model.variables]  # a closed form
    for formula, old, new in (
        *terms.other_signs(text),
        *terms.fewer_factors(text),
        *terms.more_factors(text, known, deep=True),
        *terms.other_names(text, known),
    ):
        if new != old:
            yield Change(f"{new} in place of {old}", partial(claim.changed, **{key: formula}))


def _misprints(value: Any) -> Iterator[tuple[Any, str, str]]:
    """`value` with one of the numbers in it misprinted, and the text that changes, old and new."""
    if isinstance(value, dict):
        for key, item in value.items():
            yield from (({**value, key: part}, old, new) for part, old, new in _misprints(item))
    elif isinstance(value, list):
        for whole, old, new in _misprints(dict(enumerate(value))):
            yield list(whole.values()), old, new
    else:
        text = plain(files.source(value))
        for match in LITERAL.finditer(text):
            before, after = text[: match.start()], text[match.end() :]
            others = [before + number + after for number in _mistyped(match[0])]
            if before.strip() in ("", "-"):
                others.append(("" if before.strip() else "-") + match[0] + after)
            yield from ((other, text, other) for other in others)


def misprinted_results(claim: Claim) -> Iterator[Change]:
    """The result was computed rightly, and lost its sign or was mistyped on the way to print."""
    for key in ("state", "value", "eigenvalues", "range", "formula", "matrix"):
        if key not in claim:
            continue
        for value, old, new in _misprints(claim.keys[key]):
            words = f"{new} in place of the printed {old}"
            yield Change(words, partial(claim.changed, **{key: value}))
