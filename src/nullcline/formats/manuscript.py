"""Find the systems of differential equations in a manuscript's LaTeX source."""

import re
from collections.abc import Iterator
from pathlib import Path

from nullcline.base.errors import InputError, place
from nullcline.formats.document import build
from nullcline.model import beyond, files, latex, limits, names, tokens
from nullcline.model.arithmetic import FUNCTIONS

_DISPLAY = re.compile(
    r"\\begin\{((?:equation|align|alignat|flalign|eqnarray|gather|multline|displaymath|aligned|split"
    r"|d?cases|numcases|array)\*?)\}(.*?)\\end\{\1\}|(?<!\\)\\\[(.*?)\\\]|\$\$(.*?)\$\$",
    re.DOTALL,
)
_SCAFFOLD = re.compile(
    r"\\begin\{(?:array|alignedat)\}\s*\{[^}]*\}|\\(?:begin|end|label|tag)\*?\{[^}]*\}|\\no(?:number|tag)"
    r"|\\left\s*(?:\\\{|\\lbrace|\.)(?=\s*\\begin)|(?<=\})\s*\\right\s*\.(?=[\s,.]*(?:$|\\label))"
    r"|\\displaystyle|&"
)
_MACRO = re.compile(
    r"\\(?:(?:re)?newcommand\*?|def)\s*\{?(\\[A-Za-z]+)\}?\s*\{((?:[^{}#]|\{(?:[^{}#]|\{[^{}#]*\})*\})*)\}"
)
MOST_WORDS = 3  # of prose between two displays that hold one system
MACRO_DEPTH = 3

System = dict[str, str]  # each variable's rate, in LaTeX


def _expanded(source: str) -> str:
    """Without comments, and with the macros that take no arguments written out."""
    source = re.sub(r"(?<!\\)%.*", "", source)
    macros, source = dict(_MACRO.findall(source)), _MACRO.sub("", source)
    for _ in range(MACRO_DEPTH):
        uses = re.findall(r"\\[A-Za-z]+", source)
        if len(source) + sum(len(macros.get(use, "")) for use in uses) > 2 * limits.FILE_BYTES:
            raise InputError("with its macros written out, the file passes the limit on its size")
        source = re.sub(
            r"\\[A-Za-z]+",
            lambda use: macros.get(use[0], use[0]) + " " * (use[0] in macros),
            source,
        )
    return source


def _statements(display: str) -> Iterator[str]:
    """Its rows, cut at commas outside brackets. A row that continues the last is joined to it."""
    text = _SCAFFOLD.sub(" ", display.strip())
    text = re.sub(
        r"\\\\(?:\[[^\]]*\])?(?=(?:\s|\\q?quad)*(?:[-+=]|\\times|\\cdot|\\left\.))", " ", text
    )
    for row in re.split(r"\\\\(?:\[[^\]]*\])?", text):
        depth, start = 0, 0
        for piece in re.finditer(r"\\.|[(\[{}\]),;]", row):
            depth += (piece[0] in "([{") - (piece[0] in ")]}")
            if piece[0] in ",;" and not depth:
                yield row[start : piece.start()]
                start = piece.end()
        yield row[start:]


def _equations(display: str) -> Iterator[tuple[str, str]]:
    for statement in _statements(display):
        left, *rights = re.split(r":=|=:|=|\\equiv|\\triangleq", statement)
        left = re.sub(r"\\q?quad|\\[,;!]", " ", left).strip()
        if rights and (name := names.differentiated(left)):
            # The longest, since x' = ... = f(x, y) only gives the formula a name.
            yield name, " ".join(max(rights, key=len).split()).rstrip(". ")


def systems(source: str) -> list[System]:
    """A system ends where a variable comes again, or where prose comes between."""
    text, listed, reached = _expanded(source), list[System](), 0
    displays = [(m.start(), m.end(), m[2] or m[3] or m[4] or "") for m in _DISPLAY.finditer(text)]
    displays = displays or [(0, len(text), text)]
    for start, end, display in displays:
        fresh = len(re.findall(r"(?<![\\{\w])[A-Za-z]{2,}", text[reached:start])) > MOST_WORDS
        for name, rate in _equations(display):
            if fresh or not listed or name in listed[-1]:
                listed.append({})
            listed[-1][name], fresh, reached = rate, False, end
    if not listed:
        for *_, display in displays:
            beyond.refuse(display)
        raise InputError(r"no equation such as \frac{dx}{dt} = ... or \dot{x} = ... was found")
    return listed


def _parameters(texts: System) -> list[str]:
    """The names in these plain formulas that are not variables, in order."""
    used = []
    for text in texts.values():
        listed = tokens.tokenize(text)
        for token, after in zip(listed, listed[1:]):
            is_exponential = token.text == "e" and after.text == "^"
            if token.kind == "name" and not is_exponential:
                used.append(names.canonical(token.text))
    reserved = (*FUNCTIONS, "pi", "t")
    return [k for k in dict.fromkeys(used) if k not in reserved and not names.find(k, texts)]


def like_calls(system: System, parameters: list[str]) -> list[str]:
    """Each parameter that stands before a lone variable in brackets, as a function would."""
    text = " ".join(latex.as_text(rate, letters=True) for rate in system.values())
    pairs = dict.fromkeys(re.findall(r"(\w+) ?\( ?(\w+) ?\)", text))
    return [f"{f}({x})" for f, x in pairs if f in parameters and names.find(x, system)]


def read(path: Path, number: int = 1) -> tuple[System, list[str], int]:
    """The equations of one system, its parameters, and how many systems the file has.

    A formula stays in LaTeX, unless the names would then allow it another reading.
    """
    with place(path):
        listed = systems(files.read_text(path))
        if not 1 <= number <= len(listed):
            raise InputError(f"there is no system {number}: it has {len(listed)}")
        system, texts = listed[number - 1], {}
        for name, rate in system.items():
            with place(f"the equation for {name}"):
                beyond.refuse(rate, system)
                text = latex.as_text(rate[: limits.FORMULA_CHARACTERS + 1], letters=True)
                texts[name] = re.sub(r"\be ?\^\{(?!\d+\})", "exp{", text)
        parameters = _parameters(texts)
        # A variant keeps its own name only beside the usual letter.
        usual = {k: names.usual(k) for k in parameters}
        parameters = [k if usual[k] in (*parameters, *system) else usual[k] for k in parameters]
        values = dict.fromkeys(parameters, 1)
        meant = build({"equations": texts, "parameters": values}).field
    for name, rate in system.items():
        try:
            if (
                "'" not in rate
                and build({"equations": texts | {name: rate}, "parameters": values}).field == meant
            ):
                texts[name] = rate
        except InputError:
            continue
    return texts, parameters, len(listed)
