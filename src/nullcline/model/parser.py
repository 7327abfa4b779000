"""A recursive-descent parser for formulas and conditions. It evaluates no text.

It builds the SymPy expression and, beside it, LaTeX that keeps the order of the source, so
that a reader can see how a formula was understood.
"""

import itertools
import re
from collections.abc import Callable, Mapping
from typing import NamedTuple

import sympy

from nullcline.base.errors import InputError, place
from nullcline.model import arithmetic, beyond, latex, limits, names, products
from nullcline.model.marks import MARKS
from nullcline.model.tokens import Token, plain, tokenize

Scope = Mapping[str, sympy.Basic]

_CLOSERS = {"(": ")", "[": "]", "{": "}"}
_RELATIONS = {
    "<": (sympy.Lt, "<"),
    ">": (sympy.Gt, ">"),
    "<=": (sympy.Le, r"\le"),
    ">=": (sympy.Ge, r"\ge"),
    "=": (sympy.Eq, "="),
    "!=": (sympy.Ne, r"\ne"),
}


class Flag(sympy.Symbol):
    """A symbol that stands for true or false."""


class OfFormulas(NamedTuple):
    """A call whose arguments are formulas. Those of any other are names and numbers."""

    make: Callable[[list[sympy.Expr]], sympy.Expr]


Call = Callable[[list[str]], sympy.Basic] | OfFormulas
Calls = Mapping[str, Call]


class Parsed(NamedTuple):
    value: sympy.Basic
    tex: str
    unbracketed: str = ""

    @property
    def bare(self) -> str:
        return self.unbracketed or self.tex

    @property
    def logical(self) -> bool:
        return isinstance(self.value, Flag) or not isinstance(self.value, sympy.Expr)


def _read(text: str, scope: Scope, calls: Calls, logical: bool) -> Parsed:
    try:
        return Parser(text, scope, calls).whole(logical)
    except InputError as error:
        beyond.explain(text[: limits.FORMULA_CHARACTERS], scope)
        if not logical and re.fullmatch(r"[^<>!=]+=[^<>=]+", text):
            cause = "a formula without comparisons is needed: give one side of the ="
            raise InputError(cause) from None
        if latex.is_latex(text) and str(error).startswith("column"):
            raise InputError(f"read as {plain(text)!r}, {error}") from None
        raise


def formula(text: str, scope: Scope, calls: Calls | None = None) -> Parsed:
    """Read an arithmetic formula whose names are the keys of `scope`."""
    return _read(text, scope, calls or {}, logical=False)


def condition(text: str, scope: Scope, calls: Calls | None = None) -> Parsed:
    """Read comparisons joined by `and`, `or` and `not`."""
    return _read(text, scope, calls or {}, logical=True)


def spelt(text: str, scope: Scope, calls: Calls | None = None) -> str:
    """`text` in plain spelling, with its starred names and products of letters written out."""
    tokens = Parser(text, scope, calls or {}).tokens[::-1]
    if tokens == tokenize(text) and not latex.is_latex(text):
        return plain(text)
    pairs = itertools.pairwise(tokens)
    text = "".join(a.text + " " * (a.kind != "sign" and b.kind == "name") for a, b in pairs)
    text = re.sub(r"(?<![\w)}^])\((\w+)\)", r"\1", text)
    return re.sub(r"(?<!\^)\{([^{}]*)\}", r"(\1)", text)


def _upright(word: str) -> str:
    """A word such as no_cycles in LaTeX, where it has no subscript."""
    return r"\mathrm{" + word.replace("_", r"\_") + "}"


class Parser:
    """One formula's tokens, and a method for each level of precedence."""

    def __init__(self, text: str, scope: Scope, calls: Calls) -> None:
        self.scope, self.calls, self.depth = scope, calls, 0
        self.fraction: Parsed | None = None  # the last one read, which needs no brackets
        self.is_latex, tokens = latex.is_latex(text), list(products.starred(tokenize(text), scope))
        if self.is_latex:
            products.check_letters(text, scope)
        if "trace" in calls:
            tokens = list(products.of_jacobian(tokens, scope))
        self.tokens = [part for k in range(len(tokens)) for part in self.split(tokens, k)][::-1]

    def split(self, tokens: list[Token], k: int) -> list[Token]:
        """Token k as the names whose product it is, unless it has a meaning of its own."""
        token, before = tokens[k], tokens[k - 1].text if k else ""
        if (
            token.kind != "name"
            or token.text in names.KEYWORDS
            or names.find(token.text, self.scope)
        ):
            return [token]
        after = "".join(each.text[:1] for each in tokens[k + 1 : k + 3])
        self.tokens = tokens[:k:-1]
        is_call = token.text in (*self.calls, *arithmetic.NOT_SMOOTH) and after[:1] == "("
        is_call &= token.text not in ("max", "min") or self.has_comma()
        word = tokens[k - 2].text if before == "(" else ""
        is_argument = word in self.calls and not isinstance(self.calls[word], OfFormulas)
        if (
            is_call
            or token.text in (*arithmetic.FUNCTIONS, "pi")
            or is_argument
            and word not in self.scope.keys() - self.calls.keys()
        ):
            return [token]
        parts = products.factors(token, self.scope, powered=after == "^{")
        if len(parts) > 1 and token.text.isascii() and before in ("^", *arithmetic.FUNCTIONS):
            raise self.error(
                f"it is unclear how much of {token.text!r} is meant: use brackets", token
            )
        return parts

    @property
    def next(self) -> Token:
        return self.tokens[-1]

    def take(self, *texts: str) -> str:
        return self.tokens.pop().text if self.next.text in texts else ""

    def error(self, cause: str, token: Token | None = None) -> InputError:
        return InputError(f"column {(token or self.next).column + 1}: {cause}")

    def typed(self, node: Parsed, logical: bool = False) -> Parsed:
        if node.logical != logical:
            wanted = "a comparison, such as x > 0," if logical else "a formula without comparisons"
            raise self.error(f"{wanted} is needed before this point")
        return node

    def whole(self, logical: bool) -> Parsed:
        node = self.joined()
        if self.next.kind != "end":
            stray = "closes no bracket" if self.next.text in ")]}" else "is not expected here"
            raise self.error(f"{self.next.text!r} {stray}")
        limits.bounded(node.value)
        return self.typed(node, logical)

    def joined(self, word: str = "or") -> Parsed:
        part = self.negation if word == "and" else lambda: self.joined("and")
        parts = [part()]
        while self.take(word):
            parts.append(part())
        if len(parts) == 1:
            return parts[0]
        join = sympy.And if word == "and" else sympy.Or
        value = join(*(self.typed(node, True).value for node in parts))
        return Parsed(value, rf"\text{{ {word} }}".join(node.tex for node in parts))

    def negation(self) -> Parsed:
        if not self.take("not"):
            return self.comparison()
        node = self.typed(self.comparison(), True)
        return Parsed(sympy.Not(node.value), rf"\text{{not }}{node.tex}")

    def comparison(self) -> Parsed:
        left = self.sum()
        links, tex = [], left.tex
        while sign := self.take(*_RELATIONS):
            right = self.typed(self.sum())
            relation, command = _RELATIONS[sign]
            links.append(relation(self.typed(left).value, right.value, evaluate=False))
            left, tex = right, f"{tex} {command} {right.tex}"
        return Parsed(sympy.And(*links), tex) if links else left

    def sum(self) -> Parsed:
        first = self.product()
        terms, tex = [first.value], first.tex
        while sign := self.take("+", "-"):
            self.typed(first)
            term = self.typed(self.product())
            terms.append(term.value if sign == "+" else -term.value)
            tex += f" {sign} {term.tex}"
        return Parsed(sympy.Add(*terms), tex) if len(terms) > 1 else first

    def product(self) -> Parsed:
        node, divided = self.signed(), False
        while True:
            token = self.next
            sign = self.take("*", "/")
            if not sign and (token.text in names.KEYWORDS or not self.starts_factor(token)):
                return node
            if not sign and divided:
                raise self.error(
                    f"it is unclear whether {token.text!r} is above or below the line: "
                    "write a/(2*x) or (a/2)*x"
                )
            if not sign and token.kind == "number":
                raise self.error(f"write *{token.text} for a product or ^{token.text} for a power")
            left, right = self.typed(node), self.typed(self.signed())
            if divided := sign == "/":
                with place(f"column {token.column + 1}"):
                    value = left.value * arithmetic.power(right.value, sympy.S.NegativeOne)
                minus = "-" if left.tex.startswith("-") else ""
                above = left.tex[1:] if minus else left.bare
                tex = rf"{minus}\frac{{{above}}}{{{right.bare}}}"
            else:
                value = left.value * right.value
                dot = r" \cdot " if right.tex[0] in "-.0123456789" else " "
                tex = left.tex + dot + right.tex
            node = Parsed(limits.bounded(value), tex)
            self.fraction = node if divided and self.is_latex else None

    @staticmethod
    def starts_factor(token: Token) -> bool:
        return token.kind in ("name", "number") or token.text in _CLOSERS

    def signed(self) -> Parsed:
        self.depth += 1
        if self.depth > limits.NESTING:
            raise self.error(f"the formula is nested beyond the limit of {limits.NESTING} levels")
        if sign := self.take("-", "+"):
            node = self.typed(self.signed())
            node = Parsed(-node.value, f"-{node.tex}") if sign == "-" else node
        else:
            node = self.power()
        self.depth -= 1
        return node

    def power(self) -> Parsed:
        base, caret = self.atom(), self.next
        if not self.take("^"):
            return base
        first = self.tokens[-2] if self.next.text == "-" else self.next
        exponent = self.typed(self.signed())
        touching = self.next.column == first.end
        if first.kind == "number" and self.next.kind == "name" and touching:
            raise self.error("it is unclear where the exponent ends: write x^2*y or x^(2*y)")
        with place(f"column {caret.column + 1}"):
            value = arithmetic.power(self.typed(base).value, exponent.value)
        return Parsed(value, f"{{{base.tex}}}^{{{exponent.bare}}}")

    def atom(self) -> Parsed:
        token = self.next
        if not self.starts_factor(token):
            where = f"before {token.text!r}" if token.text else "at the end"
            raise self.error(f"a number, a name or a bracket is missing {where}")
        self.tokens.pop()
        if token.kind == "name":
            return self.name(token)
        if token.kind == "number":
            with place(f"column {token.column + 1}"):
                value = sympy.Rational(arithmetic.decimal(token.text))
            return Parsed(value, re.sub(r"[eE]\+?(.+)", r" \\times 10^{\1}", token.text))
        inner = self.joined()
        if not self.take(_CLOSERS[token.text]):
            raise self.error(f"{token.text!r} is not closed by {_CLOSERS[token.text]!r}", token)
        if token.text == "{" and inner is self.fraction and self.next.text != "^":
            return inner
        return Parsed(inner.value, rf"\left({inner.tex}\right)", inner.bare)

    def name(self, token: Token) -> Parsed:
        word = names.canonical(token.text)
        known = names.find(word, self.scope)
        if known and isinstance(self.scope[known], Flag) and (joined := self.hyphenated(word)):
            return joined
        if word == "e" and [each.text for each in self.tokens[-2:]] == ["{", "^"]:
            if not known:
                self.take("^")
                return self.function("exp", token)
            if self.is_latex and self.tokens[-3].kind != "number":
                cause = r"e is a parameter here: write \exp(...), or (e)^{...} for its power"
                raise self.error(cause, token)
        call = self.calls.get(word) if self.next.text == "(" else None
        if isinstance(call, OfFormulas):
            if not known or self.has_comma():  # or else it is a product, as in max (1 - x)
                return self.of_formulas(word, call)
        elif call:
            unread = list(self.tokens)
            try:
                return self.call(word, call)
            except InputError:
                if not known or isinstance(self.scope[known], Flag):
                    raise
                self.tokens = unread  # it is a product, as in det (1 - x)
        if known:
            ahead = [other.text for other in self.tokens[-3:]]
            if ahead == [")", "t", "("] and "t" not in self.scope:
                del self.tokens[-3:]  # N(t) is N
            value = self.scope[known]
            is_word = "_" in known and known in self.calls and value != arithmetic.symbol(known)
            return Parsed(value, _upright(known) if is_word else names.tex(known))
        if word in arithmetic.FUNCTIONS:
            return self.function(word, token)
        if word == "pi":
            return Parsed(sympy.pi, r"\pi")
        raise self.error(self.diagnosis(word), token)

    def hyphenated(self, first: str) -> Parsed | None:
        """saddle-node, as the call saddle_node. Nothing can be subtracted from a flag."""
        word = f"{first}_{self.tokens[-2].text}" if self.next.text == "-" else ""
        call = self.calls.get(word)
        if call is None or isinstance(call, OfFormulas):
            return None
        del self.tokens[-2:]
        word = word.replace("_", "-")
        if self.next.text == "(":
            return self.call(word, call)
        return Parsed(call([]), rf"\mathrm{{{word}}}")

    def has_comma(self) -> bool:
        """Whether the bracket that opens here has a comma of its own."""
        depth = 0
        for token in reversed(self.tokens):
            depth += (token.text in _CLOSERS) - (token.text in _CLOSERS.values())
            if depth == 0 or (depth == 1 and token.text == ","):
                break
        return token.text == ","

    def of_formulas(self, word: str, call: OfFormulas) -> Parsed:
        opening = self.tokens.pop()
        arguments = [self.typed(self.sum())]
        while self.take(",") and self.next.text != ")":
            arguments.append(self.typed(self.sum()))
        if not self.take(")"):
            raise self.error(f"{word}( is not closed by ')'", opening)
        tex = rf"\mathrm{{{word}}}({', '.join(argument.tex for argument in arguments)})"
        return Parsed(call.make([argument.value for argument in arguments]), tex)

    def call(self, word: str, make: Callable[[list[str]], sympy.Basic]) -> Parsed:
        arguments = []
        self.take("(")
        while self.next.kind in ("name", "number"):
            arguments.append(self.tokens.pop().text)
            while mark := self.take("*", "^"):  # the second is ** here
                arguments[-1] += "_star" * (1 + (mark == "^"))
            self.take(",")
        if not self.take(")"):
            raise self.error(f"{word}(...) takes names, separated by commas")
        tex = f"{_upright(word)}({', '.join(map(names.tex, arguments))})"
        return Parsed(make(arguments), tex)

    def function(self, word: str, token: Token) -> Parsed:
        bracketed = self.next.text in _CLOSERS
        if not self.starts_factor(self.next) or self.next.text in arithmetic.FUNCTIONS:
            raise self.error(f"write {word}(...) with brackets", token)
        inner = self.typed(self.atom())
        goes_on = self.next.text in ("^", "/") or self.starts_factor(self.next)
        if not bracketed and word != "sqrt" and goes_on and self.next.text not in names.KEYWORDS:
            raise self.error(f"it is unclear where {word} ends: write {word}(...)", token)
        if not bracketed:
            inner = Parsed(inner.value, rf"\left({inner.tex}\right)", inner.tex)
        tex = rf"\sqrt{{{inner.bare}}}" if word == "sqrt" else rf"\mathrm{{{word}}}{inner.tex}"
        with place(f"column {token.column + 1}"):
            return Parsed(arithmetic.call(word, inner.value), tex)

    def diagnosis(self, word: str) -> str:
        stem = word.rstrip("0123456789")
        bare, _, mark = word.rpartition("_")
        endings = (bare[k:] for k in range(min(len(bare), limits.NAME_CHARACTERS)) if mark in MARKS)
        if bare := next((each for each in endings if names.find(each, self.scope)), ""):
            marked = f"{bare}*" if mark == "star" else f"{bare}_{mark}"
            return (
                f"{marked} is not declared: define it, or write {bare} if it is a coordinate of "
                'the equilibrium that the claim names by at = "..."'
            )
        if stem in self.scope:
            return f"{word!r} is not a name here; for a power write {stem}^{word[len(stem) :]}"
        if word in arithmetic.NOT_SMOOTH:
            return f"{word}() is not smooth, and only smooth equations can be analysed"
        if word in ("t", "time"):
            return f"explicit time {word!r} cannot be represented: equations must be autonomous"
        if word == "e":
            return "'e' is not declared; for the exponential function write exp(...)"
        functions = [*arithmetic.FUNCTIONS, *self.calls] if self.next.text == "(" else []
        return str(names.unknown(word, [*self.scope, *functions], "name"))
