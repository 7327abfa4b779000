"""The displayed statements of a LaTeX source, without the markup that only lays them out."""

import re
from collections.abc import Iterator
from typing import NamedTuple

from nullcline.base.errors import InputError
from nullcline.model import limits

_GROUP = r"\{((?:[^{}]|\{(?:[^{}]|\{(?:[^{}]|\{[^{}]*\})*\})*\})*)\}"
# What is never closed runs to the end, or else each opening would be searched from in vain.
_DISPLAY = re.compile(
    r"\\begin\{((?:equation|align|alignat|flalign|eqnarray|gather|multline|displaymath|aligned"
    r"|split|d?cases|numcases|array)\*?)\}(.*?)(?:\\end\{\1\}|\Z)"
    r"|(?<!\\)\\\[(.*?)(?:\\\]|\Z)|\$\$(.*?)\$\$",
    re.DOTALL,
)
_DEAD = re.compile(
    r"\\iffalse\b.*?(?:\\fi\b|\Z)|\\begin\{comment\}.*?(?:\\end\{comment\}|\Z)", re.DOTALL
)
_MACRO = re.compile(
    rf"\\(?:(?:re)?newcommand\*?|def)\s*\{{?(\\[A-Za-z]+)\}}?\s*(?:\[\d\]|(?:#\d)*)\s*{_GROUP}"
)
_LAYOUT = re.compile(
    rf"\\begin\{{(?:array|alignedat)\}}\s*{_GROUP}|^\{{\d\}}"
    rf"|\\(?:begin|end|label|tag|[hv]?phantom|[hv]space)\*?\s*{_GROUP}"
    r"|\\left\s*(?:\\\{|\\lbrace|\.)(?=\s*\\begin)|(?<=\})\s*\\right\s*(?:\.|\\\})(?=[\s,.]*(?:$|\\la))"
    r"|\\(?:no(?:number|tag)|displaystyle|q?quad)(?![A-Za-z])|(?<![\^_])\{\}(?!\^)|&"
)
_WORDS = re.compile(
    r"\\(?:(?:short)?intertext|text\w*|mbox)\s*\{[^{}]*(?:\s|\(|and|with|where)[^{}]*\}"
)
_RELATION = re.compile(r"[=<>]|\\(?:[lg]eq?|geqslant|leqslant|equiv|in)(?![A-Za-z])")
_BUILT_IN = {r"\dv": r"\frac{d#1}{d#2}", r"\od": r"\frac{d#1}{d#2}", r"\odv": r"\frac{d#1}{d#2}"}
MACRO_DEPTH = 3


class Display(NamedTuple):
    """`words` counts those of the prose since the display before."""

    statements: list[str]
    words: int


def _expanded(source: str) -> str:
    """Without comments, and with macros written out. That is substitution, and runs nothing."""
    source = _DEAD.sub("", re.sub(r"(?<!\\)%.*", "", source))
    macros, source = _BUILT_IN | dict(_MACRO.findall(source)), _MACRO.sub("", source)
    size = len(source)

    def written_out(use: re.Match[str]) -> str:
        nonlocal size
        if use[1] not in macros:
            return use[1] + re.sub(pattern, written_out, use[2])
        groups, body = list(re.finditer(_GROUP, use[2])), macros[use[1]]
        count = max(map(int, re.findall(r"#(\d)", body)), default=0)
        if len(groups) < count:
            return use[0]
        size += len(body) * (1 + len(use[2]) * bool(count))
        if size > 2 * limits.FILE_BYTES:
            raise InputError("with its macros written out, the file passes the limit on its size")
        body = re.sub(r"#([1-9])", lambda k: f" {groups[int(k[1]) - 1][1]} ", body)
        return f"{body} {use[2][groups[count - 1].end() if count else 0 :]}"

    pattern = rf"(\\[A-Za-z]+)((?:{_GROUP})*)"
    for _ in range(MACRO_DEPTH):
        source = re.sub(pattern, written_out, source)
    return re.sub(r"\{([^{}]*)\\over(?![A-Za-z])([^{}]*)\}", r"\\frac{\1}{\2}", source)


def _clauses(row: str) -> Iterator[str]:
    """A row, cut at the commas outside brackets."""
    depth, start = 0, 0
    for piece in re.finditer(r"\\.|[(\[{}\]),;]", row):
        depth += (piece[0] in "([{") - (piece[0] in ")]}")
        if piece[0] in ",;" and not depth:
            yield row[start : piece.start()]
            start = piece.end()
    yield row[start:]


def _statements(display: str) -> list[str]:
    """A row that states nothing by itself goes on from the row before it."""
    if re.search(r"=\s*(?:\\left\s*\\\{\s*)?\\begin\{", display):
        raise InputError("a right-hand side by cases is not smooth, and cannot be analysed")
    rows: list[str] = []
    text = _WORDS.sub(",", _LAYOUT.sub(" ", display.strip()))
    for row in re.split(r"\\\\(?:\[[^\]]*\])?", text):
        first = re.sub(r"\\[,;:! ]", "", next(_clauses(row))).strip()
        if rows and first and (first.startswith("=") or not _RELATION.search(first)):
            # Some print the sign both before a break and after it.
            sign = re.match(r"[-+]|\\times|\\cdot", first)
            rows[-1] = f"{rows[-1].rstrip().removesuffix(sign[0] if sign else '')} {row}"
        else:
            rows.append(row)
    clauses = (" ".join(clause.split()) for row in rows for clause in _clauses(row))
    return [clause for clause in clauses if re.sub(r"\\[,;:! ]|[\s.]", "", clause)]


def displays(source: str) -> Iterator[Display]:
    """A source with no display is taken for one."""
    text, reached = _expanded(source), 0
    for each in _DISPLAY.finditer(text):
        prose, reached = text[reached : each.start()], each.end()
        words = len(re.findall(r"(?<![\\{\w])[A-Za-z]{2,}", prose))
        yield Display(_statements(each[2] or each[3] or each[4] or ""), words)
    if not reached:
        yield Display(_statements(text), 0)
