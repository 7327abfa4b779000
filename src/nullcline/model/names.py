"""Names of variables and parameters, however they were typed."""

import difflib
import re
import unicodedata
from collections.abc import Collection

from nullcline.base.errors import InputError
from nullcline.model import limits
from nullcline.model.arithmetic import FUNCTIONS

_LETTERS = (
    "alpha beta gamma delta epsilon zeta eta theta iota kappa lambda mu nu xi omicron pi rho "
    "sigma sigma tau upsilon phi chi psi omega"
)
GREEK = {chr(0x3B1 + i): name for i, name in enumerate(_LETTERS.split())}
GREEK |= {letter.upper(): name.title() for letter, name in GREEK.items()}
# These capitals cannot be told from Latin ones on the page.
GREEK |= dict(zip("ΑΒΕΖΗΙΚΜΝΟΡΤΥΧο", "ABEZHIKMNOPTYXo"))
_COMMANDS = {name for name in GREEK.values() if len(name) > 1}
KEYWORDS = ("and", "or", "not")
WORD = re.compile(r"[A-Za-z][A-Za-z0-9_]*")


def canonical(name: str) -> str:
    """The plain spelling: `𝛼₁` is `alpha1`."""
    name = unicodedata.normalize("NFKC", name.replace("∆", "Δ")).strip()
    return "".join(GREEK.get(letter, letter) for letter in name)


def is_plain(name: str) -> bool:
    reserved = name in (*KEYWORDS, *FUNCTIONS)
    return bool(WORD.fullmatch(name)) and len(name) <= limits.NAME_CHARACTERS and not reserved


def declare(name: str, taken: Collection[str] = ()) -> str:
    """The plain spelling of a new name, which must not be one of `taken`."""
    plain = canonical(name)
    if plain in (*KEYWORDS, *FUNCTIONS):
        raise InputError(f"{plain!r} has a meaning of its own in formulas; choose another name")
    if not is_plain(plain):
        raise InputError(
            f"{name[:70]!r} cannot be a name: write a Latin or Greek letter, then up to 63 "
            "letters, digits or underscores, and save the file as UTF-8"
        )
    if plain in taken:
        raise InputError(f"the name {plain!r} is declared twice")
    return plain


def find(name: str, known: Collection[str]) -> str | None:
    """The known name that `name` spells, if any. `a_1`, `a1` and `a₁` find each other."""
    plain = canonical(name)
    if plain in known:
        return plain
    loose = [other for other in known if other.replace("_", "") == plain.replace("_", "")]
    return loose[0] if len(loose) == 1 else None


def unknown(name: str, known: Collection[str], what: str) -> InputError:
    """The error for a name that is not known, with the nearest one that is."""
    close = [other for other in known if other.lower() == name.lower()]
    close = close or difflib.get_close_matches(name[:70], list(known), n=1)
    listed = ", ".join(list(known)[:30]) or "none"
    hint = f"did you mean {close[0]!r}?" if close else f"the choices are: {listed}"
    return InputError(f"unknown {what} {name[:70]!r}; {hint}")


def resolve(name: str, known: Collection[str], what: str) -> str:
    """The known name that `name` spells. If there is none, the error calls it a `what`."""
    spelt = find(name, known)
    if spelt is None:
        raise unknown(name, known, what)
    return spelt


def tex(name: str) -> str:
    """A name as LaTeX: `alpha1` is `\\alpha_{1}`."""
    match = re.fullmatch(r"([A-Za-z]+)(?:_?(\d+)|_([A-Za-z0-9]+))?", name)
    if match is None:
        return r"\mathrm{" + re.sub(r"[^A-Za-z0-9_(),]", "", name).replace("_", r"\_") + "}"
    stem, index = match[1], match[2] or match[3]
    if stem in _COMMANDS:
        stem = r"\varphi" if stem == "phi" else "\\" + stem
    elif len(stem) > 1:
        stem = rf"\mathrm{{{stem}}}"
    return f"{stem}_{{{index}}}" if index else stem
