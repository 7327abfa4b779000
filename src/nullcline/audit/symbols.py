"""The extra symbols that a claim declares. They join the model as parameters that it never uses."""

import contextlib
import dataclasses
from collections.abc import Mapping
from fractions import Fraction
from typing import Any

from nullcline.base.errors import InputError
from nullcline.model import files, limits, names
from nullcline.model.arithmetic import symbol
from nullcline.model.field import shared
from nullcline.model.model import Model

# A parameter's own value says what it ranges over, so each sign has a value that stands for it.
SIGNS = {"positive": Fraction(1), "nonnegative": Fraction(0), "real": Fraction(-1)}


def read(written: object) -> dict[str, Fraction]:
    """A list of names of positive symbols, or a table that gives each name one of `SIGNS`."""
    if isinstance(written, dict):
        pairs = list(written.items())
    else:
        pairs = [(files.text(name), "positive") for name in files.listed(written)]
    if len(pairs) > limits.PARAMETERS:
        raise InputError(f"there are more than the limit of {limits.PARAMETERS}")
    declared: dict[str, Fraction] = {}
    for name, sign in pairs:
        value = SIGNS[names.resolve(files.text(sign), SIGNS, "sign")]
        declared[names.declare(name, declared)] = value
    return declared


def in_file(document: Mapping[str, Any]) -> list[str]:
    """The names that any claim declares, which definitions may use."""
    tables = [table for table in files.listed(document.get("claim", [])) if isinstance(table, dict)]
    tables += [table["kinder"] for table in tables if isinstance(table.get("kinder"), dict)]
    declared: dict[str, Fraction] = {}
    for table in tables:
        with contextlib.suppress(InputError):  # it is reported with its claim
            declared |= read(table.get("symbols", []))
    return list(declared)


def extended(model: Model, declared: Mapping[str, Fraction]) -> Model:
    """`model` with one more parameter for each symbol."""
    for name in declared:
        if names.find(name, model.scope):
            raise InputError(f"{name!r} is a name of the model already")
    extra = {name: symbol(name) for name in declared}
    field = dataclasses.replace(model.field, p=(*model.field.p, *extra.values()))
    return dataclasses.replace(
        model,
        field=shared(field),
        parameters={**model.parameters, **declared},
        scope={**model.scope, **extra},
    )
