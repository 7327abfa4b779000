"""One system of a manuscript as a model's formulas. Nothing is left out in silence."""

import contextlib
import graphlib
import re
from pathlib import Path
from typing import NamedTuple

from nullcline.base.errors import InputError, place
from nullcline.formats.document import build
from nullcline.formats.tex_source import STACKED
from nullcline.formats.tex_systems import (
    CALL,
    EQUALS,
    HEAD,
    INITIAL,
    System,
    legible,
    names_in,
    plain_text,
    systems,
)
from nullcline.model import beyond, files, names
from nullcline.model.arithmetic import FUNCTIONS

_DERIVATIVE = re.compile(
    r"\\d?dot(?![A-Za-z])|'|\\prime|\\partial|[{/]\s*(?:\\mathrm\s*\{?)?d\b|[{/]d"
)


class Reading(NamedTuple):
    """`remarks` say what the user must check. The file has so many `systems`."""

    equations: dict[str, str]
    parameters: list[str]
    remarks: list[str]
    systems: int
    definitions: dict[str, str]


class Definition(NamedTuple):
    """name(arguments) = text, as the `statement` says."""

    arguments: list[str]
    text: str
    statement: str


def _definitions(system: System, texts: dict[str, str]) -> dict[str, Definition]:
    """The names in `texts` that the paper makes depend on the state, each after those it uses."""
    stated: dict[str, Definition] = {}
    for statement in system.nearby:
        left, *rights = EQUALS.split(statement)
        head = HEAD.fullmatch(legible(left))
        if not (head and rights) or names.find(head[1], texts) or INITIAL.match(rights[-1]):
            continue
        arguments = re.findall(r"\w+", head[2] or "")
        is_defining = arguments or statement in system.others + system.defining
        if is_defining and all(k == "t" or names.find(k, texts) for k in arguments):
            text = STACKED if STACKED in statement else legible(rights[-1])
            stated.setdefault(names.canonical(head[1]), Definition(arguments, text, statement))
    uses, needed = dict[str, list[str]](), names_in(*texts.values())
    for name in needed:
        if name in stated and name not in uses:
            uses[name] = names_in(stated[name].text)
            needed += uses[name]
    moving: dict[str, Definition] = {}
    try:
        for name in filter(uses.__contains__, graphlib.TopologicalSorter(uses).static_order()):
            is_moving = any(k in moving or names.find(k, texts) for k in uses[name])
            if is_moving or stated[name].text == STACKED:
                moving[name] = stated[name]
    except graphlib.CycleError as error:
        raise InputError(f"the text defines {error.args[1][0]} by itself") from None
    return moving


def _without_arguments(text: str, definitions: dict[str, Definition]) -> str:
    """`text` with f for f(x, y), where that is how f was defined."""
    for name, (arguments, _, statement) in definitions.items():
        own = rf"\( ?{' ?, ?'.join(arguments)} ?\)"
        if set(arguments) - {"t"} and re.search(rf"\b{name} ?(?!{own})\(", text):
            raise InputError(f"write {name}(...) out: its arguments are not those of {statement}")
        text = re.sub(rf"\b{name} ?{own}", f"{name} ", text)
    return " ".join(text.split())


def _check(system: System, texts: dict[str, str]) -> None:
    """Refuse what would be read as another model."""
    for statement in system.others:
        left = statement.partition("=")[0].strip()
        if _DERIVATIVE.search(left) and "=" in statement:
            beyond.refuse(statement)
            raise InputError(f"the left side of this equation is not understood: {statement[:99]}")
        if left.startswith("t"):
            beyond.refuse(statement)
    indices = {each[0] for each in system.nearby if re.match(r"[i-n]\s*(=\s*[01]$|\\in)", each)}
    for name in system.rates:
        stem, _, index = name.partition("_")
        if index in indices:
            raise InputError(f"{name} is a family: write one equation for each {index}")
        apart = rf"\b{' '.join(stem)}(?![A-Za-z])"
        if len(stem) > 1 and any(re.search(apart, text) for text in texts.values()):
            raise InputError(f"the letters of {stem} are a product here: write \\mathrm{{{stem}}}")


def _left_out(system: System, parameters: list[str]) -> list[str]:
    """The other statements among the equations, and those after that may make a parameter vary."""
    statements = list(system.others)
    for statement in system.nearby:
        left, *rights = map(legible, EQUALS.split(statement))
        moves = any(names.find(name, system.rates) for name in names_in(*rights))
        if left in parameters and (moves or not all(rights)) and "(0)" not in statement:
            statements.append(statement)
    return list(dict.fromkeys(statements))


def _doubts(system: System, text: str, parameters: list[str]) -> list[str]:
    """What has another likely reading in `text`, which holds all the system's formulas."""
    remarks = []
    for name, inside in dict.fromkeys(re.findall(rf"(\w+) ?{CALL}", text)):
        if name in parameters and inside == "t":
            raise InputError(f"{name}(t) has explicit time: equations must be autonomous")
        if name not in FUNCTIONS and ("," in inside or inside == "0"):
            raise InputError(f"{name}({inside}) is not expected in a rate: write it out")
        if name in parameters and names.find(inside, system.rates):
            remarks.append(
                f"{name}({inside}) is read as a product. If it is a function, write {name} alone "
                "and put it under [definitions]."
            )
    for name, mark in (each.rpartition("_")[::2] for each in parameters):
        if name in system.rates and mark in ("tau", "t", "prime"):
            remarks.append(f"{name}_{mark} is read as a constant: no delay or derivative can be.")
    for name, above in dict.fromkeys(re.findall(r"(\w+) ?\^\{(\(\w\)|[A-Za-z ]+)\}", text)):
        if name in parameters or above.startswith("("):
            remarks.append(f"The {above} above {name} is read as a power, and not as a label.")
    return remarks


def _plain(system: System) -> tuple[dict[str, str], dict[str, Definition]]:
    """The rates in plain spelling, and the definitions that they need."""
    texts = {}
    for name, rate in system.rates.items():
        with place(f"the equation for {name}"):
            beyond.refuse(rate.source, system.rates)
            texts[name] = plain_text(*rate)
    _check(system, texts)
    definitions = _definitions(system, texts)
    for name, each in definitions.items():
        with place(f"the definition of {name}"):
            beyond.refuse(each.statement, system.rates)
            text = _without_arguments(plain_text(EQUALS.split(each.statement)[-1]), definitions)
            definitions[name] = each._replace(text=text)
    return {k: _without_arguments(text, definitions) for k, text in texts.items()}, definitions


def read(path: Path, number: int = 1) -> Reading:
    """One of the file's systems. A formula stays in LaTeX if its names allow no other reading."""
    with place(path):
        listed = systems(files.read_text(path))
        if not 1 <= number <= len(listed):
            raise InputError(f"there is no system {number}: it has {len(listed)}")
        system = listed[number - 1]
        texts, definitions = _plain(system)
        defined = {name: each.text for name, each in definitions.items()}
        every = texts | defined
        parameters = [k for k in names_in(*every.values()) if not names.find(k, every)]
        adopted = [each.statement for each in definitions.values()]
        unused = (each for each in _left_out(system, parameters) if each not in adopted)
        remarks = [f"Left out: {each[:99]}" for each in unused]
        remarks += [f"Taken as a definition, so not constant: {each[:99]}" for each in adopted]
        remarks += _doubts(system, " + ".join(every.values()), [*parameters, *defined])
        # A variant of a letter keeps its own name only beside the usual one.
        taken = {*parameters, *every}
        parameters = [k if names.usual(k) in taken else names.usual(k) for k in parameters]
        tables = {"parameters": dict.fromkeys(parameters, 1), "definitions": defined}
        meant = build({"equations": texts, **tables}).field
    for name, (source, _) in system.rates.items():
        with contextlib.suppress(InputError):
            is_same = build({"equations": texts | {name: source}, **tables}).field == meant
            if is_same and "'" not in source:  # which would end a string of TOML
                texts[name] = source
    return Reading(texts, parameters, remarks, len(listed), defined)
