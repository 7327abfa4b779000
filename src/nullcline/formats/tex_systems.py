"""Find the systems of differential equations in a manuscript."""

import contextlib
import re
from collections.abc import Collection
from dataclasses import dataclass, field
from typing import NamedTuple

from nullcline.base.errors import InputError
from nullcline.formats.tex_source import STACKED, displays
from nullcline.model import beyond, latex, names, tokens
from nullcline.model.arithmetic import FUNCTIONS

MOST_WORDS = 3  # of prose between two displays that hold one system
NEAR_WORDS = 100  # of prose between a system and a display that defines one of its names
LONGEST_LEFT = 200  # characters
INITIAL = re.compile(r"[^=<>]*\(\s*(?:0|t_0|t_\{0\})\s*(?:\\right)?\)|t\s*(?:>|\\ge|\\in)")
EQUALS = re.compile(r"(?::=|=:|=|\\equiv|\\triangleq)(?![^{}\\]{0,40}\})")
_TIME = re.compile(r"(?:\}\s*\{|/)(?:\\[a-z]+|[\s{])*d[\s}]*\\?(tau|\w)\b|\(\\?(tau|T)\)")
CALL = r"\( ?(\w+(?: ?, ?\w+)*) ?\)"
HEAD = re.compile(rf"([^\W\d]\w*) ?(?:{CALL})?")  # such as F, or f(x, y)


class Rate(NamedTuple):
    """A right-hand side in LaTeX, and the letter that its equation has for time."""

    source: str
    time: str = "t"


@dataclass
class System:
    """Each variable's rate, the other statements that stand among them, and those soon after.

    Of those, the `defining` ones follow a word such as "where". Another may be a nullcline.
    """

    rates: dict[str, Rate] = field(default_factory=dict)
    others: list[str] = field(default_factory=list)
    nearby: list[str] = field(default_factory=list)
    defining: list[str] = field(default_factory=list)


def plain_text(source: str, time: str = "t") -> str:
    """A formula in plain spelling, with each letter a name."""
    if STACKED in source:
        raise InputError(
            "a right-hand side by cases is not smooth, and cannot be analysed; if it is a vector, "
            "write one equation in each row"
        )
    text = re.sub(r"\be ?\^\{(?!\d+\})", "exp{", tokens.plain(latex.as_text(source, letters=True)))
    return re.sub(rf"\b{time}\b", "t", text).strip()


def legible(source: str) -> str:
    """Its `plain_text`, or nothing if it has none."""
    with contextlib.suppress(InputError):
        return plain_text(source)
    return ""


def names_in(*texts: str) -> list[str]:
    """The names in these plain formulas, in order."""
    used = (names.canonical(k) for text in texts for k in re.findall(r"[^\W\d_]\w*", text))
    return [k for k in dict.fromkeys(used) if k not in (*FUNCTIONS, "pi", "t")]


def _uses(rates: dict[str, Rate], variables: Collection[str]) -> bool:
    used = names_in(*(legible(rate.source) for rate in rates.values()))
    return any(names.find(name, variables) for name in used)


def _equation(statement: str) -> tuple[str, Rate, list[str]] | None:
    """The variable and its rate, from c dx/dt = f = g, and the sides that are left over."""
    left, *rights = (side.strip().rstrip(". ") for side in EQUALS.split(statement))
    if not rights or len(left) > LONGEST_LEFT:
        return None
    for start in (0, *(each.start() for each in re.finditer(r"\\[dt]?frac|\\dot", left))):
        factor = re.sub(r"\\[,;:! ]", "", left[:start]).strip()
        if (name := names.differentiated(left[start:])) and not latex.is_sum(factor):
            # x' = f(x, y) = ... only gives the formula a name.
            formulas = [side for side in rights if not HEAD.fullmatch(legible(side))]
            formulas = [side for side in formulas if side != "0"]
            rate, *rest = formulas or rights
            time = _TIME.search(left[start:])
            rate = rf"\frac{{{rate}}}{{{factor}}}" if factor else rate
            return name, Rate(rate, names.canonical(time[1] or time[2]) if time else "t"), rest
    return None


def _goes_on(last: System, rates: dict[str, Rate], words: int) -> bool:
    """Whether a display's `rates` belong to the system before them, across so many `words`."""
    if not words or _uses(last.rates, list(rates)[:1]):
        return True
    return words <= MOST_WORDS and (_uses(last.rates, rates) or _uses(rates, last.rates))


def systems(source: str) -> list[System]:
    """A system ends where a variable comes again, or where prose comes before an unrelated one."""
    listed, words, unused = list[System](), 0, list[str]()
    for display in displays(source):
        words += display.words
        read = {each: _equation(each) for each in display.statements}
        others = [each for each, equation in read.items() if not equation]
        equations = list(filter(None, read.values()))
        unused += others
        rates = {name: rate for name, rate, _ in equations}
        for name, rate, rest in equations:
            if not listed or name in listed[-1].rates or not _goes_on(listed[-1], rates, words):
                listed.append(System())
            listed[-1].rates[name], words = rate, 0
            listed[-1].others += rest
        if listed and words <= MOST_WORDS:
            listed[-1].others += [each for each in others if not INITIAL.match(each)]
        if listed and words <= NEAR_WORDS:
            listed[-1].nearby += others + display.inline
            listed[-1].defining += display.defining
    if not listed:
        for statement in unused:
            beyond.refuse(statement)
        raise InputError(r"no equation such as \frac{dx}{dt} = ... or \dot{x} = ... was found")
    return listed
