"""The displayed statements of a LaTeX source, without the markup that only lays them out."""

import re
from collections.abc import Iterator
from typing import NamedTuple

from nullcline.base.errors import InputError
from nullcline.model import latex, limits

_GROUP = r"\{((?:[^{}]|\{(?:[^{}]|\{(?:[^{}]|\{[^{}]*\})*\})*\})*)\}"
# What is never closed runs to the end, or else each opening would be searched from in vain.
_DISPLAY = re.compile(
    r"\\begin\{((?:equation|align|alignat|flalign|eqnarray|gather|multline|displaymath|aligned"
    r"|split|d?cases|numcases|array|IEEEeqnarray)\*?)\}(.*?)(?:\\end\{\1\}|\Z)"
    r"|(?<!\\)\\\[(.*?)(?:\\\]|\Z)|\$\$(.*?)\$\$",
    re.DOTALL,
)
_DEAD = re.compile(
    r"\\iffalse\b.*?(?:\\fi\b|\Z)|\\begin\{comment\}.*?(?:\\end\{comment\}|\Z)", re.DOTALL
)
_MACRO = re.compile(
    rf"\\(?:(?:re)?newcommand\*?|def)\s*\{{?(\\[A-Za-z]+)\}}?\s*(?:\[\d\]|(?:#\d)*)\s*{_GROUP}"
)
_LET = re.compile(r"\\let\s*(\\[A-Za-z]+)\s*=?\s*(\\[A-Za-z]+)")
_SHALLOW = r"((?:[^{}]|\{[^{}]*\})*?)"
_INLINE = re.compile(r"(?<!\\)\$([^$]+)\$|\\\((.+?)\\\)", re.DOTALL)
# A right-hand side of several rows is replaced by a word, which only matters if it is needed.
_STACKED = re.compile(
    r"=\s*(?:\\left\s*(?:\\\{|[(\[])\s*)?\\begin\{(\w+)\}.*?(?:\\end\{\1\}|\Z)", re.DOTALL
)
STACKED = r"\stacked"
_LAYOUT = re.compile(
    rf"\\begin\{{(?:array|alignedat)\}}\s*{_GROUP}|^\{{(?:\d|[lcrLCR]{{2,}})\}}"
    rf"|\\(?:begin|end|label|tag|noalign|[hv]?phantom|vspace)\*?\s*{_GROUP}|\\l?eqno.*"
    r"|\\left\s*(?:\\\{|\\lbrace|\.)(?=\s*\\begin)|(?<=\})\s*\\right\s*(?:\.|\\\})(?=[\s,.]*(?:$|\\la))"
    r"|\\(?:no(?:number|tag)|displaystyle|(?:small|med|big)skip|IEEE\w*number)(?![A-Za-z])"
    r"|(?<![\^_])\{\}(?!\^)"
)
_GAP = re.compile(
    r"&|\\q?quad(?![A-Za-z])|\\hfill|\\hspace\*?\s*\{[^{}]*\}|(?:~\s*|\\[,;: ]\s*){2,}"
)
_DEFINING = re.compile(r"\b(?:where|with|here|in which|denot|defin)", re.IGNORECASE)
_CAPTION = re.compile(r"\s*(?:\(\d[\d.]*[a-z]?\)|\\(?:text\w*|mbox)\s*\{[^{}]{3,}\})[\s,.]*")
_SIGN = re.compile(r"\s*([-+]|\\times|\\cdot)")
_WORDS = re.compile(
    r"\\(?:(?:short)?intertext|text\w*|mbox)\s*\{[^{}]*(?:\s|\(|and|with|where)[^{}]*\}"
)
_RELATION = re.compile(r"[=<>]|\\(?:[lgn]eq?|geqslant|leqslant|equiv|in)(?![A-Za-z])")
_BUILT_IN = {r"\dv": r"\frac{d#1}{d#2}", r"\od": r"\frac{d#1}{d#2}", r"\odv": r"\frac{d#1}{d#2}"}
MACRO_DEPTH = 3
NEARBY = 1500  # characters of the prose after a display, in which its names may be defined


class Display(NamedTuple):
    """`words` counts those of the prose since the display before.

    The prose after it has `inline` statements, some in a `defining` sentence.
    """

    statements: list[str]
    words: int
    inline: list[str]
    defining: list[str]


def _expanded(source: str) -> str:
    """Without comments, and with macros written out. That is substitution, and runs nothing."""
    source = _DEAD.sub("", re.sub(r"(?<!\\)%.*", "", source))
    source = _LET.sub(r"\\def\1{\2}", source)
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
    source = re.sub(rf"\\eqalign\s*{_GROUP}", r"\\begin{aligned}\1\\end{aligned}", source)
    return re.sub(rf"\{{{_SHALLOW}\\over(?![A-Za-z]){_SHALLOW}\}}", r"\\frac{\1}{\2}", source)


def _clauses(row: str) -> Iterator[str]:
    """A row, cut at the commas outside brackets."""
    depth, start = 0, 0
    for piece in re.finditer(r"\\.|[(\[{}\]),;]", row):
        depth += (piece[0] in "([{") - (piece[0] in ")]}")
        if piece[0] in ",;" and not depth:
            yield row[start : piece.start()]
            start = piece.end()
    yield row[start:]


def _parted(row: str) -> str:
    """The row with a comma in each gap between two statements, and without a caption at its end."""
    cells = [cell for cell in _GAP.split(row) if re.sub(r"\\[,;:! ]|\s", "", cell)]
    sides = [_RELATION.split(cell) for cell in cells]
    parts, is_stated = list[str](), False
    for k, cell in enumerate(cells):
        is_whole = is_stated and sides[k - 1][-1].strip()[-1:] not in "+-"
        if is_whole and k == len(cells) - 1 and _CAPTION.fullmatch(cell):
            break
        has_relation = len(sides[k]) > 1 or any(not s[0].strip() for s in sides[k + 1 : k + 2])
        if is_whole and has_relation and sides[k][0].strip() and not _SIGN.match(cell):
            parts.append(",")
            is_stated = False
        parts.append(cell)
        is_stated |= len(sides[k]) > 1 or not k and bool(_SIGN.match(cell))
    return " ".join(parts)


def _stacked(block: re.Match[str]) -> str:
    """A block whose first row is an equation is a system with a name, and stays."""
    first = re.split(r"[&,]\s*[^=\s]|\\\\", block[0][1:])[0]
    return f", {block[0][1:]}" if "=" in first else f"= {STACKED} ,"


def _statements(display: str) -> list[str]:
    """A row that states nothing by itself goes on from the row before it."""
    rows: list[str] = []
    text = _STACKED.sub(_stacked, display.strip())
    for row in map(_parted, re.split(latex.ROW_END, _WORDS.sub(",", _LAYOUT.sub(" ", text)))):
        first = re.sub(r"\\[,;:! ]", "", next(_clauses(row))).strip()
        sign = _SIGN.match(first)
        if rows and first and (sign or first.startswith("=") or not _RELATION.search(first)):
            # Some print the sign both before a break and after it.
            rows[-1] = f"{rows[-1].rstrip().removesuffix(sign[1] if sign else '')} {row}"
        else:
            rows.append(row)
    clauses = (" ".join(clause.split()) for row in rows for clause in _clauses(row))
    return [clause for clause in clauses if re.sub(r"\\[,;:! ]|[\s.]", "", clause)]


def _inline(prose: str) -> list[str]:
    return [each for pair in _INLINE.findall(prose) for each in _statements("".join(pair))]


def displays(source: str) -> Iterator[Display]:
    """A source with no display is taken for one."""
    text, reached = _expanded(source), 0
    matches = list(_DISPLAY.finditer(text))
    for each, end in zip(matches, [*(each.start() for each in matches[1:]), len(text)]):
        prose, reached = text[reached : each.start()], each.end()
        words = len(re.findall(r"(?<![\\{\w])[A-Za-z]{2,}", prose))
        after = re.split(r"\\(?:sub)*section", text[reached:end][:NEARBY])[0]
        defining = " ".join(filter(_DEFINING.search, re.split(r"\.\s+(?=[A-Z])", after)))
        statements = _statements(each[2] or each[3] or each[4] or "")
        yield Display(statements, words, _inline(after), _inline(defining))
    if not reached:
        yield Display(_statements(text), 0, [], [])
