"""Letters side by side as a product, a star after a name as part of it, and tr J as a word."""

import itertools
import re
from collections.abc import Callable, Collection, Iterator

from nullcline.base.errors import InputError
from nullcline.model import latex, limits, names
from nullcline.model.tokens import Token

_OF_JACOBIAN = {"tr": "trace", "trace": "trace", "det": "det"}


def _readings(word: str, is_name: Callable[[str, bool], bool]) -> list[list[str]]:
    """Up to two ways to spell `word` with names. `is_name` is told whether a part is the last."""
    spelt: dict[int, list[list[str]]] = {0: [[]]}
    for end in range(1, min(len(word), limits.NAME_CHARACTERS) + 1):
        if word[end - 1] != "_" and not word[end : end + 1].startswith("_"):
            starts = (k for k in spelt if is_name(word[k:end], end == len(word)))
            if ways := [[*way, word[k:end]] for k in starts for way in spelt[k]]:
                spelt[end] = ways[:2]
    return spelt.get(len(word), [])


def factors(token: Token, known: Collection[str], powered: bool) -> list[Token]:
    """The names of a product such as `rN`, or the token itself. A `powered` one may end in e."""

    def is_name(part: str, last: bool) -> bool:
        return bool(names.find(part, known)) or last and powered and part == "e"

    if token.text.partition("_")[0] in latex.LETTERS:  # an undeclared mu is not m times u
        return [token]
    # A Greek letter is a name by itself, which settles most words that have one.
    parts = re.findall(r"[Α-ω](?:_?\d+|_[^\W_]+)?|[^Α-ω]+", token.text)
    ways = (
        [parts] if all(is_name(part, False) for part in parts) else _readings(token.text, is_name)
    )
    if len(ways) > 1:
        either = " or ".join("*".join(way) for way in ways)
        raise InputError(f"column {token.column + 1}: {token.text!r} could be {either}; write one")
    parts = ways[0] if ways else parts
    columns = itertools.accumulate(map(len, parts), initial=token.column)
    return [Token("name", part, column) for part, column in zip(parts, columns)]


def check_letters(source: str, known: Collection[str]) -> None:
    """In LaTeX, mu is m times u. So a declared name that others also spell is refused there."""
    bare = re.sub(
        r"\\(?:math|text|operator)[a-z]*\s*\{[^{}]*\}|\\[A-Za-z]+|_\{[^{}]*\}|_.", " ", source
    )
    for number in re.finditer(r"\d([eE])[-+]\d", bare):
        if number[1] in known:
            raise InputError(f"{number[0]!r} could be a number: write *{number[1]}, or 10^{{...}}")
    for word in dict.fromkeys(re.findall(r"[A-Za-z]{2,}", bare)):
        if word in known and len(ways := _readings(word, lambda part, _: part in known)) > 1:
            either = " or ".join("*".join(way) for way in ways)
            raise InputError(
                f"{word!r} could be {either}: write the product with *, or \\mathrm{{{word}}}"
            )


def of_jacobian(tokens: list[Token], known: Collection[str]) -> Iterator[Token]:
    """`tokens`, with tr J and det(J) as trace() and det(), unless J is a `known` name."""
    k = 0
    while k < len(tokens):
        token, ahead = tokens[k], "".join(each.text + " " for each in tokens[k + 1 : k + 4])
        word = _OF_JACOBIAN.get(token.text.lower())
        matrix = re.match(r"(?:[(\[{] )?(J(?:_\w+)?) ", ahead) if word else None
        if word and matrix and not names.find(matrix[1], known):
            # In tr J^2 and det J(E1), the matrix may be another.
            if not (alone := re.match(r"[(\[{] J [)\]}] |J (?![(\[{^])", ahead)):
                raise InputError(
                    f"column {token.column + 1}: write {word} alone, and name its equilibrium by at"
                )
            yield token._replace(text=word)
            yield from (Token("sign", bracket, token.end) for bracket in "()")
            k += alone[0].count(" ")
        else:
            yield token
        k += 1


def starred(tokens: list[Token], known: Collection[str]) -> Iterator[Token]:
    """`tokens`, with x* as one name if that was declared with a star and is no product."""
    declared = [name for name in known if isinstance(name, names.Starred)]
    marks, products = list[int](), list[int]()
    for k, (name, star, after, last) in enumerate(
        zip(tokens, tokens[1:], tokens[2:], [*tokens[3:], tokens[-1]]), 1
    ):
        if not (name.kind == "name" and star.text == "*" and star.column == name.end):
            continue
        endings = (name.text[i:] for i in range(min(len(name.text), limits.NAME_CHARACTERS)))
        if declared and any(names.find(f"{ending}_star", declared) for ending in endings):
            is_factor = after.kind in ("name", "number") or after.text in ("(", "[", "{")
            (products if is_factor and after.column == star.end else marks).append(k)
        elif after.text in ("+", "-") and star.end < after.column < last.column - 1:
            marks.append(k)  # no one writes x* - 1 for x times -1
    if marks and products and declared:
        word, column = tokens[products[0] - 1].text, tokens[products[0]].column + 1
        raise InputError(
            f"column {column}: this * may be a product or a star: write {word} * or {word}^*"
        )
    for k, token in enumerate(tokens):
        if k + 1 in marks:
            yield token._replace(text=f"{token.text}_star")
        elif k not in marks:
            yield token
