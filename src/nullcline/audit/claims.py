"""Read `claims.toml`. The whole file is checked before anything is computed."""

from collections.abc import Collection, Iterable
from functools import partial
from pathlib import Path
from typing import Any

import sympy

from nullcline.audit import symbols, vetting
from nullcline.audit.claim import COMMON, ENCODED, KINDS, Claim, Context
from nullcline.audit.language import Language
from nullcline.audit.vetting import errors_of
from nullcline.base.errors import InputError, place
from nullcline.model import files, limits, names
from nullcline.model.model import Model

__all__ = ["ENCODED", "KINDS", "Claim", "Context", "InputErrors", "parse", "read"]

_ANY_KEY = [*COMMON, *(key for kind in KINDS.values() for key in " ".join(kind).split())]
_TOP = ("format", "claim", "assume", "definitions", "rescaling", "threshold")
MOST_MENDED = 60  # definitions; to find each error in them, they are read once for each


class InputErrors(InputError):
    """All the errors of a file, one in each of `lines`."""

    def __init__(self, lines: Iterable[str]) -> None:
        self.lines = list(lines)
        super().__init__(self.lines)

    def __str__(self) -> str:
        return "\n".join(self.lines)


def _language(model: Model, written: dict[str, Any], errors: list[str]) -> Language:
    """A definition that has an error counts as 1, so that the claims can still be read."""

    definitions, outside = written.get("definitions", {}), symbols.in_file(written)

    def define(table: object) -> Language:
        with place("[definitions]"):
            return Language(model, table, outside)

    try:
        return define(definitions)
    except InputError as error:
        if not isinstance(definitions, dict) or len(definitions) > MOST_MENDED:
            raise InputErrors([*errors, str(error)]) from None
    usable: dict[str, Any] = {}
    for name, text in definitions.items():
        wrong = errors_of(partial(define, usable | {name: text}))
        errors += wrong
        if not wrong:
            usable[name] = text
        elif not errors_of(partial(define, usable | {name: "1"})):
            usable[name] = "1"
    return define(usable)


def _context(written: dict[str, Any], model: Model, errors: list[str]) -> Context:
    language, assumed = _language(model, written, errors), []

    def assume(text: object) -> None:
        with place("assume"):
            condition = language.condition(text).value
            if condition.free_symbols - set(model.field.p):
                raise InputError("only conditions on parameters can be assumed")
            assumed.append(condition)

    errors += errors_of(
        *(partial(assume, text) for text in files.listed(written.get("assume", [])))
    )
    return Context(model, language, sympy.And(*assumed), written)


def _check_id(claim: Claim, taken: Collection[str]) -> None:
    if not claim.id:
        files.table(claim.keys, _ANY_KEY)  # it may be misspelt
        raise InputError("id = ... is missing")
    if claim.id in taken:
        raise InputError(f"the id {claim.id!r} is used twice")


def _check_conclusion(claim: Claim, ids: Collection[str]) -> None:
    with place("conclusion"):
        for other in map(files.text, files.listed(claim.keys.get("conclusion", []))):
            if other not in ids:
                raise names.unknown(other, ids, "claim")


def parse(written: dict[str, Any], model: Model) -> list[Claim]:
    """The claims in a file's tables. Raises one `InputError` that has a line for each error."""
    files.check_format(written)
    errors = errors_of(*(partial(files.table, {key: None}, _TOP) for key in written))
    context = _context(written, model, errors)
    tables = files.listed(written.get("claim", []))
    if not 0 < len(tables) <= limits.CLAIMS:
        wanted = f"there must be a [[claim]], and no more than the limit of {limits.CLAIMS}"
        raise InputErrors([*errors, wanted])
    ids = {t["id"]: t for t in tables if isinstance(t, dict) and isinstance(t.get("id"), str)}
    claims: dict[str, Claim] = {}
    for number, keys in enumerate(tables, 1):
        claim, label = Claim(context, keys), f"claim {number}"
        if wrong := errors_of(partial(files.table, keys)):
            errors.append(f"{label}: {wrong[0]}")
            continue
        if not (undeclared := errors_of(partial(context.of, keys))):
            claim = Claim(context.of(keys), keys)
        if not (wrong := errors_of(partial(_check_id, claim, claims))):
            claims[claim.id], label = claim, f"claim {claim.id!r}"
        wrong += undeclared or vetting.errors(claim)  # its formulas cannot be read without them
        wrong += errors_of(partial(_check_conclusion, claim, ids))
        errors += [f"{label}: {message}" for message in dict.fromkeys(wrong)]
    if errors:
        raise InputErrors(errors)
    return list(claims.values())


def read(path: Path, model: Model) -> list[Claim]:
    """The claims in the file at `path`, which are about `model`."""
    try:
        return parse(files.read_toml(path), model)
    except InputError as error:
        lines = error.lines if isinstance(error, InputErrors) else [str(error)]
        raise InputErrors(f"{path}: {line}" for line in lines) from None
