"""Names of variables and parameters, however they were typed."""

import contextlib
import difflib
import re
import unicodedata
from collections.abc import Collection

from nullcline.base.errors import InputError
from nullcline.model import beyond, latex, limits, tokens
from nullcline.model.arithmetic import FUNCTIONS
from nullcline.model.marks import MARKS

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


# What a name that is unknown here means elsewhere.
_ELSEWHERE = dict.fromkeys(("det", "trace"), "it is a word of claims and of [equilibria]")
_ELSEWHERE |= dict.fromkeys(
    ("cusp", "bautin", "bogdanov-takens", "zero-hopf"),
    'it is a type for kind = "bifurcation", with two parameters',
)
_ELSEWHERE |= dict.fromkeys(
    ("hopf", "fold", "transcritical"), 'it is a type for kind = "bifurcation"'
)
CLOSE = 0.8  # difflib's ratio, from which a known name is offered for an unknown one
_TIME = r"(?:\w|\\?tau|\\[a-z]+\{\w\})"
_DERIVATIVES = (
    rf"\\[dt]?frac\{{d\}}\{{d{_TIME}\}}(.+)",
    rf"\\[dt]?frac\{{d(.+?)\}}\{{d{_TIME}\}}",
    rf"d(.+?)/d{_TIME}",
    r"\\dot\{(.+?)\}(_.+)?",
    r"\\dot(.+)",
    r"([^']+?)(?:'|’|′|\^\{?\\prime\}?)(_.+)?",
    r"(.)\u0307(.*)",
)


class Starred(str):
    """A name that was declared as x*, and so may be written that way in a formula."""


def _in_latin(name: str) -> str:
    name = unicodedata.normalize("NFKC", name.replace("∆", "Δ")).strip()
    return "".join(GREEK.get(letter, letter) for letter in name)


def canonical(name: str) -> str:
    """The plain spelling: `𝛼₁` and `\\alpha_1` are `alpha1` and `alpha_1`, and `E*` is `E_star`."""
    if WORD.fullmatch(name):
        return name
    if WORD.fullmatch(plain := _in_latin(name)):
        return plain
    starred = "*" in name or "∗" in name or bool(re.search(r"\\(ast|star)", name))
    with contextlib.suppress(InputError):
        name = tokens.plain(
            re.sub(r"(?<![\^{*])[*∗]+$", r"^\g<0>", name[: limits.FORMULA_CHARACTERS])
        )
    return Starred(_in_latin(name)) if starred else _in_latin(name)


def differentiated(key: str) -> str | None:
    """The x of a derivative in time such as dx/dt, x' or \\dot{x}, if `key` is one."""
    text = re.sub(r"\\(?:mathrm|text|operatorname)\s*\{\s*d\s*\}|\{\\rm d\}", "d", key[:200])
    text = re.sub(r"(\\(?:hat|bar|tilde|overline))\s+(\w)", r"\1{\2}", text)
    text = re.sub(r"\s|\\[,;!]|\\left|\\right", "", unicodedata.normalize("NFKD", text))
    text = re.sub(r"\((?:t|T|τ|\\tau)\)", "", text)
    text = re.sub(r"\{(\{(?:[^{}]|\{(?:[^{}]|\{[^{}]*\})*\})*\})\}", r"\1", text)  # doubled braces
    text = re.sub(r"(?<=d)\{(\w+(?:_\{\w+\})?)\}", r"\1", text)
    for pattern in _DERIVATIVES:
        if match := re.fullmatch(pattern, text):
            name = canonical("".join(filter(None, match.groups())))
            return name if is_plain(name) else None
    return None


def variable(key: str, taken: Collection[str] = ()) -> str:
    """The new variable whose equation has this key: its name, or its derivative."""
    name = differentiated(key) or key
    if not is_plain(canonical(name)) or "''" in key:
        beyond.refuse(key)
        if re.search(r"''|″|\\ddot|d\^?\{?[2²]", key):
            raise InputError(f"{key[:70]!r} is of second order: write two equations of first order")
    return declare(name, taken)


def usual(name: str) -> str:
    """`varphi_1` as `phi_1`."""
    stem, mark, index = name.partition("_")
    return latex.VARIANTS.get(stem, stem) + mark + index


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
    if not loose and usual(plain) != plain:
        return find(usual(plain), known)
    return loose[0] if len(loose) == 1 else None


def unknown(name: str, known: Collection[str], what: str) -> InputError:
    """The error for a name that is not known, with the nearest one that is."""
    word = name[:70].lower()
    close = [other for other in known if other.lower() == word]
    close += [other for other in known if len(word) > 2 and sorted(other.lower()) == sorted(word)]
    close += difflib.get_close_matches(name[:70], list(known), 1, CLOSE)
    close += [
        other
        for other in known
        if len(other) == len(word) > 2 and sum(map(str.__ne__, other, word)) == 1
    ]
    listed = ", ".join(list(known)[:30]) or "none"
    hint = f"did you mean {close[0]!r}?" if close else f"the choices are: {listed}"
    if word in _ELSEWHERE and word not in map(str.lower, known):
        hint = f"{_ELSEWHERE[word]}. Here the choices are: {listed}"
    return InputError(f"unknown {what} {name[:70]!r}; {hint}")


def resolve(name: str, known: Collection[str], what: str) -> str:
    """The known name that `name` spells. If there is none, the error calls it a `what`."""
    spelt = find(name, known)
    if spelt is None:
        raise unknown(name, known, what)
    return spelt


def tex(name: str) -> str:
    """A name as LaTeX: `alpha1` is `\\alpha_{1}`."""
    stem, _, mark = name.rpartition("_")
    if stem and mark in MARKS:
        inner = tex(stem)
        if mark == "prime":
            return f"{{{inner}}}'"
        if mark == "star":
            return f"{inner[:-1]}*}}" if inner.endswith("*}") else f"{inner}^{{*}}"
        return re.sub(r"^[^_^]+", lambda letter: f"\\{mark}{{{letter[0]}}}", inner)
    match = re.fullmatch(r"([A-Za-z]+)(?:_?(\d+)|_([A-Za-z0-9]+))?", name)
    if match is None:
        return r"\mathrm{" + re.sub(r"[^A-Za-z0-9_(),]", "", name).replace("_", r"\_") + "}"
    stem, index = match[1], match[2] or match[3]
    if stem in _COMMANDS or stem in latex.VARIANTS:
        stem = r"\varphi" if stem == "phi" else "\\" + stem
    elif len(stem) > 1:
        stem = rf"\mathrm{{{stem}}}"
    return f"{stem}_{{{index}}}" if index else stem
