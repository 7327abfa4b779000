"""Split a formula, typed or pasted, into numbers, names and signs."""

import re
import unicodedata
from typing import NamedTuple

from nullcline.base.errors import InputError
from nullcline.model import latex, limits, marks

_SIGNS = {"−–—‐‑‒": "-", "·⋅∙×∗•": "*", "÷∕⁄": "/", "ˆ": "^", "∆": "Δ"}
_PLAIN = {ord(sign): plain for signs, plain in _SIGNS.items() for sign in signs}
_PLAIN |= str.maketrans({"≤": "<=", "≥": ">=", "≠": "!=", "√": " sqrt ", "\u2062": "*"})
_PLAIN |= dict.fromkeys(map(ord, "\u200b\u2060\ufeff\u2061"), "")
_TOKEN = re.compile(
    r"(?P<number>(?:[0-9]+\.?[0-9]*|\.[0-9]+)(?:[eE][-+]?[0-9]+)?)"
    r"|(?P<name>[^\W\d_]\w*)"
    r"|(?P<sign>\*\*|<=|>=|==|!=|[-+*/^()\[\]{},<>=])"
    r"|(?P<other>\S)"
)


class Token(NamedTuple):
    kind: str
    text: str
    column: int

    @property
    def end(self) -> int:
        return self.column + len(self.text)


def plain(text: str) -> str:
    """`text` with LaTeX, typographic signs, accents and mathematical italics made ordinary."""
    if latex.is_latex(text):
        text = latex.as_text(text)
    text = re.sub(r"[⁰¹²³⁴⁵⁶⁷⁸⁹⁺⁻]+", lambda match: f"^({match[0]})", text)
    text = re.sub(r"[¼-¾⅐-⅞]", lambda match: f" {match[0]} ", text)
    text = unicodedata.normalize("NFKC", text.translate(_PLAIN)).translate(_PLAIN)
    return marks.spelt_out(re.sub(r"_\{(\w+)\}", r"_\1", text))


def tokenize(text: str) -> list[Token]:
    """The tokens of `plain(text)`, closed by one of kind "end"."""
    if len(text) > limits.FORMULA_CHARACTERS:
        raise InputError(f"the formula passes the limit of {limits.FORMULA_CHARACTERS} characters")
    text = plain(text)
    if comma := re.search(r"(?<![\w.])(\d+),(\d+)", text):
        raise InputError(
            f"column {comma.start() + 1}: {comma[0]!r} has a comma; write "
            f"{comma[1]}.{comma[2]} for a decimal, and no separator between thousands"
        )
    tokens = [
        Token(match.lastgroup or "", {"**": "^", "==": "="}.get(match[0], match[0]), match.start())
        for match in _TOKEN.finditer(text)
    ]
    for token in tokens:
        if token.kind == "other":
            raise InputError(f"column {token.column + 1}: {token.text!r} has no meaning here")
    return [*tokens, Token("end", "", len(text))]
