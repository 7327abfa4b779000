"""Stars, primes, hats, bars and tildes on names. Spelt plainly, they follow it: `x_1_star`."""

import re
import unicodedata

MARKS = ("hat", "bar", "tilde", "star", "prime")
_COMBINING = {"\u0302": "hat", "\u0304": "bar", "\u0305": "bar", "\u0303": "tilde"}
_LETTER = r"[^\W\d_]"


def marks_of(name: str) -> str:
    """Such as star for E_1_star, and nothing for E_1."""
    return "_".join(part for part in name.split("_")[1:] if part in MARKS)


def spelt_out(text: str) -> str:
    """`text` with x̂₁, x^* and x^{*}_1 as x1_hat, x_star and x_1_star."""
    if not text.isascii():
        for sign, mark in _COMBINING.items():
            accented = rf"({_LETTER}){sign}(\d*)"
            text = re.sub(accented, rf"\1\2_{mark} ", unicodedata.normalize("NFD", text))
        text = unicodedata.normalize("NFC", text)
    text = re.sub(r"(?<=\w) ?['′]", "_prime ", re.sub(r"\^\{\*\s*(\d+)\}", r"^*^{\1}", text))
    text = re.sub(
        r"(?<=\w) ?\^(?:\{\s*(\*+)\s*\}|(\*+))",
        lambda match: "_star" * len(match[1] or match[2]) + " ",
        text,
    )
    return re.sub(rf"((?:_(?:{'|'.join(MARKS)})){{1,3}}) (_[^\W_]+)", r"\2\1", text)
