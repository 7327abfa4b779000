"""Find the systems of differential equations in a manuscript. Nothing is left out in silence."""

import contextlib
import itertools
import re
from dataclasses import dataclass, field
from pathlib import Path
from typing import NamedTuple

from nullcline.base.errors import InputError, place
from nullcline.formats.document import build
from nullcline.formats.tex_source import displays
from nullcline.model import beyond, files, latex, names, tokens
from nullcline.model.arithmetic import FUNCTIONS

MOST_WORDS = 3  # of prose between two displays that hold one system
_DERIVATIVE = re.compile(
    r"\\d?dot(?![A-Za-z])|'|\\prime|\\partial|[{/]\s*(?:\\mathrm\s*\{?)?d\b|[{/]d"
)
_INITIAL = re.compile(r"[^=<>]*\(\s*(?:0|t_0|t_\{0\})\s*(?:\\right)?\)|t\s*(?:>|\\ge|\\in)")
LONGEST_LEFT = 200  # characters


@dataclass
class System:
    """Each variable's rate in LaTeX, and the other statements that stand among them."""

    rates: dict[str, str] = field(default_factory=dict)
    others: list[str] = field(default_factory=list)

    def uses(self, name: str) -> bool:
        with contextlib.suppress(InputError):
            texts = {k: latex.as_text(rate, letters=True) for k, rate in self.rates.items()}
            return bool(names.find(name, _parameters(texts)))
        return False


class Reading(NamedTuple):
    """`remarks` say what the user must check. The file has so many `systems`."""

    equations: dict[str, str]
    parameters: list[str]
    remarks: list[str]
    systems: int


def _equation(statement: str) -> tuple[str, str] | None:
    """The variable and its rate, from c dx/dt = f. Another name for time becomes t."""
    left, *rights = re.split(r":=|=:|=|\\equiv|\\triangleq", statement)
    if not rights or len(left) > LONGEST_LEFT:
        return None
    # The longest, since x' = ... = f(x, y) only gives the formula a name.
    rate = max(rights, key=len).strip().rstrip(". ")
    for start in (0, *(each.start() for each in re.finditer(r"\\[dt]?frac|\\dot", left))):
        if name := names.differentiated(left[start:]):
            if time := re.search(r"(\\tau|T|τ)\s*[})]\s*$", left):
                rate = re.sub(rf"(?<![A-Za-z_{{]){re.escape(time[1])}(?![A-Za-z_])", "t", rate)
            factor = re.sub(r"\\[,;:! ]", "", left[:start]).strip()
            return name, rf"\frac{{{rate}}}{{{factor}}}" if factor else rate
    return None


def systems(source: str) -> list[System]:
    """A system ends where a variable comes again, or where prose comes before an unrelated one."""
    listed, words, unused = list[System](), 0, list[str]()
    for display in displays(source):
        words += display.words
        equations = {each: _equation(each) for each in display.statements}
        others = [each for each, equation in equations.items() if not equation]
        unused += others
        for name, rate in filter(None, equations.values()):
            last = listed[-1] if listed else None
            if not last or name in last.rates or words > MOST_WORDS and not last.uses(name):
                listed.append(System())
            listed[-1].rates[name], words = rate, 0
        if listed and words <= MOST_WORDS:
            listed[-1].others += [each for each in others if not _INITIAL.match(each)]
    if not listed:
        for statement in unused:
            beyond.refuse(statement)
        raise InputError(r"no equation such as \frac{dx}{dt} = ... or \dot{x} = ... was found")
    return listed


def _parameters(texts: dict[str, str]) -> list[str]:
    """The names in these plain formulas that are not variables, in order."""
    every = (token for text in texts.values() for token in tokens.tokenize(text))
    used = dict.fromkeys(names.canonical(token.text) for token in every if token.kind == "name")
    return [k for k in used if k not in (*FUNCTIONS, "pi", "t") and not names.find(k, texts)]


def _remarks(system: System, texts: dict[str, str], parameters: list[str]) -> list[str]:
    """What was left out, and what has another likely reading."""
    for statement in system.others:
        if _DERIVATIVE.search(statement.partition("=")[0]) and "=" in statement:
            beyond.refuse(statement)
            raise InputError(f"the left side of this equation is not understood: {statement[:99]}")
    remarks, text = [f"Left out: {each[:99]}" for each in system.others], " ".join(texts.values())
    for name, argument in dict.fromkeys(re.findall(r"(\w+) ?\( ?(\w+) ?\)", text)):
        if name in parameters and argument == "t":
            raise InputError(f"{name}(t) has explicit time: equations must be autonomous")
        if name in parameters and names.find(argument, texts):
            remarks.append(f"{name}({argument}) is read as a product, and not as a function.")
    for name, mark in (each.rpartition("_")[::2] for each in parameters):
        if name in texts and mark in ("tau", "t", "prime"):
            remarks.append(f"{name}_{mark} is read as a constant: no delay or derivative can be.")
    for name in dict.fromkeys(re.findall(r"(\w+) ?\^\{\(\d\)\}", text)):
        remarks.append(f"The number in brackets above {name} is read as a power.")
    return remarks


def read(path: Path, number: int = 1) -> Reading:
    """One of the file's systems. A formula stays in LaTeX if its names allow no other reading."""
    with place(path):
        listed = systems(files.read_text(path))
        if not 1 <= number <= len(listed):
            raise InputError(f"there is no system {number}: it has {len(listed)}")
        system, texts = listed[number - 1], {}
        for name, rate in system.rates.items():
            with place(f"the equation for {name}"):
                beyond.refuse(rate, system.rates)
                text = latex.as_text(rate, letters=True)
                texts[name] = re.sub(r"\be ?\^\{(?!\d+\})", "exp{", text)
        parameters = _parameters(texts)
        remarks = _remarks(system, texts, parameters)
        # A variant of a letter keeps its own name only beside the usual one.
        taken = {*parameters, *texts}
        parameters = [k if names.usual(k) in taken else names.usual(k) for k in parameters]
        values = dict.fromkeys(parameters, 1)
        meant = build({"equations": texts, "parameters": values}).field
    for name, rate in itertools.filterfalse(lambda each: "'" in each[1], system.rates.items()):
        with contextlib.suppress(InputError):
            if build({"equations": texts | {name: rate}, "parameters": values}).field == meant:
                texts[name] = rate
    return Reading(texts, parameters, remarks, len(listed))
