"""The formulas that differ from a given one by a slip of the pen."""

import itertools
import re
from collections.abc import Collection, Iterator
from dataclasses import dataclass
from typing import NamedTuple

from nullcline.model import names
from nullcline.model.arithmetic import FUNCTIONS
from nullcline.model.kinks import KINKS
from nullcline.model.tokens import plain, tokenize

_CALLS = (*FUNCTIONS, *KINKS, "dot", "slope", "count", "coefficient")


class Factor(NamedTuple):
    divides: bool
    text: str


class Variant(NamedTuple):
    """A whole formula, in which the part `old` has become `new`."""

    formula: str
    old: str
    new: str


def _product(factors: list[Factor]) -> str:
    text = "".join(("/" if factor.divides else "*") + factor.text for factor in factors)
    return text[1:] if text.startswith("*") else f"1{text}"


@dataclass(frozen=True)
class Term:
    """A summand of `formula` at any depth of brackets. With its sign, it fills `span`."""

    formula: str
    span: slice
    sign: str
    factors: list[Factor]
    depth: int

    def becomes(self, factors: list[Factor], sign: str | None = None) -> Variant:
        """The formula with other factors in this term, and another sign if one is given."""
        before, after = self.formula[: self.span.start], self.formula[self.span.stop :]
        new = (self.sign if sign is None else sign) + _product(factors)
        return Variant(before + new + after, self.sign + _product(self.factors), new)


def terms(formula: str) -> list[Term]:
    """Every term of a formula that the parser accepts, the outermost first."""
    text, tokens, listed = plain(formula), tokenize(formula)[::-1], list[Term]()
    reached = 0

    def take(*texts: str) -> str:
        nonlocal reached
        if texts and tokens[-1].text not in texts:
            return ""
        token = tokens.pop()
        reached = token.column + len(token.text)
        return token.text

    def read_power(depth: int) -> None:
        take("+", "-")
        first = take()
        following = [token.text for token in tokens[:-4:-1]]
        is_call = first in _CALLS or following[:2] == ["(", ")"] or following[::2] == ["(", ","]
        if first in "([{" or (is_call and take("(", "[", "{")):
            read_sum(depth + 1)
            take()
        if take("^"):
            read_power(depth + 1)

    def read_sum(depth: int) -> None:
        while tokens[-1].text not in ")]}":
            take(",")
            begin, sign, factors = tokens[-1].column, take("+", "-"), []
            while tokens[-1].text not in ")]}+-,":
                divides, start = take("*", "/") == "/", tokens[-1].column
                read_power(depth)
                factors.append(Factor(divides, text[start:reached]))
            listed.append(Term(text, slice(begin, reached), sign, factors, depth))

    read_sum(0)
    return sorted((term for term in listed if term.factors), key=lambda term: term.depth)


def other_signs(formula: str) -> Iterator[Variant]:
    """One term has the other sign."""
    for term in terms(formula):
        yield term.becomes(term.factors, "+" if term.sign == "-" else "-")


def fewer_factors(formula: str) -> Iterator[Variant]:
    """One factor of one term is left out, or loses its exponent."""
    for term in terms(formula):
        for k, factor in enumerate(term.factors):
            before, after = term.factors[:k], term.factors[k + 1 :]
            yield term.becomes(before + after)
            if power := re.fullmatch(r"(.+)\^\(?\d+\)?", factor.text):
                yield term.becomes([*before, factor._replace(text=power[1]), *after])


def more_factors(formula: str, known: Collection[str], *, deep: bool) -> Iterator[Variant]:
    """One term gains a 2 or one of the `known` names. If `deep`, so may one inside brackets, the
    factor may go below the line, and a factor may be squared.
    """
    for term in terms(formula):
        if deep or term.depth == 0:
            for name in ("2", *known):
                yield term.becomes([Factor(False, name), *term.factors])
                if deep:
                    yield term.becomes([*term.factors, Factor(True, name)])
        for k, factor in enumerate(term.factors):
            if deep and factor.text.endswith(")"):
                squared = factor._replace(text=f"{factor.text}^2")
                yield term.becomes([*term.factors[:k], squared, *term.factors[k + 1 :]])


def other_names(formula: str, known: Collection[str]) -> Iterator[Variant]:
    """One name is another in one place, or two names have changed places throughout."""
    used = {}
    for term in terms(formula):
        for k, factor in enumerate(term.factors):
            name, caret, exponent = factor.text.partition("^")
            if names.find(name, known):
                used[name] = re.compile(rf"(?<!\w){re.escape(name)}(?!\w)")
                for other in known:
                    renamed = factor._replace(text=other + caret + exponent)
                    yield term.becomes([*term.factors[:k], renamed, *term.factors[k + 1 :]])
    for a, b in itertools.combinations(used, 2):
        swapped = a.join(used[a].sub(b, part) for part in used[b].split(plain(formula)))
        yield Variant(swapped, plain(formula), swapped)
