"""Build a `Model` from the tables of a `model.toml`."""

from collections.abc import Collection
from fractions import Fraction
from typing import Any

import sympy

from nullcline.base.errors import InputError, place
from nullcline.base.table import Maths
from nullcline.formats import naming
from nullcline.model import files, limits, names, parser
from nullcline.model.arithmetic import symbol
from nullcline.model.field import Field, shared
from nullcline.model.model import Model

_WORDS = ("title", "citation", "domain")
_TABLES = (
    "equations",
    "parameters",
    "variables",
    "definitions",
    "equilibria",
    "scenarios",
    "start",
)
UNKNOWN = "?"  # stands for a value that is yet to be filled in
_DOMAINS = ("nonnegative", "real")


def assignments(table: object, known: Collection[str], what: str) -> dict[str, Fraction]:
    """A table of numbers for names that must be among `known`."""
    values: dict[str, Fraction] = {}
    for key, value in files.table(table).items():
        name = names.declare(names.resolve(key, known, what), values)
        with place(key):
            values[name] = files.number(value)
    return values


def define(
    table: object, scope: dict[str, sympy.Expr], calls: parser.Calls | None = None
) -> dict[str, Maths]:
    """Add named formulas to `scope`. Each may use those above it."""
    written = {}
    if len(files.table(table)) > limits.PARAMETERS:
        raise InputError(f"there are more than the limit of {limits.PARAMETERS}")
    for key, value in files.table(table).items():
        with place(key):
            name = names.declare(key, scope)
            parsed = parser.formula(files.source(value), scope, calls)
        scope[name] = parsed.value
        written[name] = Maths(files.source(value), parsed.tex)
    return written


def _sections(document: dict[str, Any]) -> tuple[dict[str, str], dict[str, dict[str, Any]]]:
    """The document's words and its tables, each checked for its type and size."""
    files.check_format(document)
    files.table(document, ("format", *_WORDS, *_TABLES))
    words, tables = {}, {}
    for key in _WORDS:
        with place(key):
            words[key] = files.text(document.get(key, _DOMAINS[0] if key == "domain" else ""))
    if words["domain"] not in _DOMAINS:
        raise names.unknown(words["domain"], _DOMAINS, "domain")
    for key in _TABLES:
        with place(f"[{key}]"):
            tables[key] = files.table(document.get(key, {}))
    if not tables["equations"]:
        raise InputError('[equations] is missing or empty; it needs lines such as x = "r*x"')
    for key, most in ("equations", limits.VARIABLES), ("parameters", limits.PARAMETERS):
        if len(tables[key]) > most:
            raise InputError(f"[{key}]: there are more than the limit of {most}")
    return words, tables


def _quantities(
    tables: dict[str, dict[str, Any]], variables: list[str]
) -> tuple[dict[str, Fraction], dict[str, dict[str, str]]]:
    """The parameters' values, and the meanings and units of parameters and variables."""
    parameters: dict[str, Fraction] = {}
    described: dict[str, dict[str, str]] = {"meaning": {}, "unit": {}}

    def describe(name: str, entry: dict[str, Any]) -> None:
        for key in described.keys() & entry.keys():
            described[key][name] = files.text(entry[key])

    if open_names := [key for key, entry in tables["parameters"].items() if entry == UNKNOWN]:
        raise InputError(f"[parameters]: these need values: {', '.join(open_names)}")
    for key, entry in tables["parameters"].items():
        with place(f"[parameters] {key}"):
            name = names.declare(key, [*variables, *parameters])
            entry = entry if isinstance(entry, dict) else {"value": entry}
            if "value" not in files.table(entry, ("value", *described)):
                raise InputError("value = ... is missing")
            parameters[name] = files.number(entry["value"])
            describe(name, entry)
    for key, entry in tables["variables"].items():
        with place(f"[variables] {key}"):
            describe(names.resolve(key, variables, "variable"), files.table(entry, described))
    return parameters, described


def build(document: dict[str, Any]) -> Model:
    """The model x' = f(x, p): `[equations]` gives x and f, and `[parameters]` gives p."""
    words, tables = _sections(document)
    variables: list[str] = []
    for key in tables["equations"]:
        with place("[equations]"):
            variables.append(names.variable(key, variables))
    parameters, described = _quantities(tables, variables)

    scope = {name: symbol(name) for name in [*variables, *parameters]}
    with place("[definitions]"):
        definitions = define(tables["definitions"], scope)
    equations, rates = {}, []
    for name, value in zip(variables, tables["equations"].values()):
        with place(f"[equations] {name}"):
            parsed = parser.formula(files.source(value), scope)
        equations[name] = Maths(files.source(value), parsed.tex)
        rates.append(parsed.value)
    field = shared(Field(tuple(map(symbol, variables)), tuple(map(symbol, parameters)), (*rates,)))
    named: dict[str, parser.Parsed] = {}
    ranks = {}
    for key, value in tables["equilibria"].items():
        with place(f"[equilibria] {key}"):
            name = names.declare(key, named)
            named[name], rank = naming.read(files.text(value), field, scope)
        if rank:
            ranks[name] = rank
    scenarios = {}
    for key, value in tables["scenarios"].items():
        with place(f"[scenarios] {key}"):
            scenarios[key] = assignments(value, parameters, "parameter")
    with place("[start]"):
        start = assignments(tables["start"], variables, "variable")

    return Model(
        field=field,
        parameters=parameters,
        equations=equations,
        definitions=definitions,
        scope=scope,
        named=named,
        ranks=ranks,
        scenarios=scenarios,
        start=start,
        meanings=described["meaning"],
        units=described["unit"],
        document=document,
        domain=words["domain"],
        title=words["title"],
        citation=words["citation"],
    )
