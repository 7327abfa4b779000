"""Name what makes a formula more than an ordinary differential equation."""

import re
from collections.abc import Collection

from nullcline.base.errors import InputError

_SIGNS = {
    "a delay": r"[\w}]\s*(?:\\left|\\big)?\(\s*t\s*[-−–]|_\s*\{\s*t\s*[-−]|\bdelay\s*\(|\\int|∫",
    "a fractional derivative": (
        r"\bD\s*(?:_\s*(?:\w|\{[^}]{0,20}\})\s*)?\^\s*\{?\s*(?:[α-ωq]|\\[a-z]|alpha|0\.)"
        r"|\^\s*\{?\s*[A-Z]{1,3}\s*\}?\s*D|(?i:caputo)"
        r"|\bd\s*\^\s*\{?\s*[^\d\s{][^/=]{0,30}(?:/|\}\s*\{)\s*d"
    ),
    "diffusion": r"\\nabla|[∇∂]|\\partial|(?:\\Delta|[Δ∆])\s*[A-Za-z]|_\{?xx\b|(?i:laplac)",
    "an impulse": r"(?<![A-Za-z\\_])t\s*(?:\\neq?(?![A-Za-z])|≠)|\(\s*t(?:_\w)?\s*\^\s*\{?\+",
    "noise": (
        r"(?<![A-Za-z\\])d\}?\s*[WB](?![A-Za-z])|\\dot\s*\{?\s*[WB]|\bwiener\b"
        r"|(?:xi|(?<![bh])eta|[ξηζ])(?:_\S{1,4})?\s*(?:\\left)?\(\s*t"
    ),
}
# TOML reads these as control characters, in "double quotes".
_ESCAPES = {"\b": "b", "\f": "f", "\t": "t", "\n": "n", "\r": "r"}
_EATEN = r"[\b\f][a-z]|\t(?:au|heta|imes|ilde|frac|ext|an)|\r(?:ho|ight)|\n(?:u\b|eq?\b|abla)"


def _is_plain(sign: str, declared: Collection[str]) -> bool:
    """Whether dB, or a Delta before a name, is a product of the model's own names."""
    if "Delta" in declared and sign.startswith(("\\Delta", "Δ", "∆")):
        return True
    return sign[0] == "d" and sign[-1] in "WB" and sign[-1] in declared


def refuse(text: str, declared: Collection[str] = ()) -> None:
    """Raise if `text` shows one of those things. With a `declared` B, dB is d times that."""
    for what, pattern in _SIGNS.items():
        signs = (each for each in re.finditer(pattern, text) if not _is_plain(each[0], declared))
        if sign := next(signs, None):
            raise InputError(
                f"{sign[0].strip()!r} looks like {what}, which cannot be represented: only "
                "ordinary differential equations can. Claims about the model without it can be "
                "checked"
            )


def backslashes(mended: str) -> InputError:
    return InputError(
        f"in double quotes a backslash starts an escape, so put LaTeX in single quotes: {mended}"
    )


def explain(text: str, declared: Collection[str]) -> None:
    """Raise a better reason, if there is one, why a formula could not be read."""
    if re.search(_EATEN, text):
        restored = re.sub(r"[\b\f\t\n\r](?=[a-z])", lambda sign: "\\" + _ESCAPES[sign[0]], text)
        raise backslashes(f"'{restored}'")
    refuse(text, declared)
