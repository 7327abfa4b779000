"""Read XPPAUT's `.ode` files, by XPPAUT's own rules."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, field
from fractions import Fraction
from typing import NamedTuple

import sympy

from nullcline.base.errors import InputError, place
from nullcline.base.table import show
from nullcline.formats import exchange
from nullcline.model import arithmetic, limits, names
from nullcline.model.arithmetic import symbol
from nullcline.model.model import Model
from nullcline.model.parser import Parsed, Parser
from nullcline.model.tokens import Token

_NAME = r"[A-Za-z_][A-Za-z0-9_]*"
# XPPAUT goes by a statement's first letter, or its first two.
_REFUSED = {
    "w": "noise (wiener)",
    "g": "events (global)",
    "m": "noise (markov)",
    "t": "tables",
    "v": "integral equations (volterra)",
    "so": "algebraic equations (solv)",
    "sp": "special functions",
    "ex": "external code (export)",
    "op": "an options file",
}
REFUSED_CALLS = {
    "delay": "delays",
    "del_shft": "delays",
    "ran": "noise",
    "normal": "noise",
    "poisson": "noise",
    "if": "conditions (if)",
    "int": "integral equations",
    "sum": "sums over arrays",
    "shift": "arrays",
}
_ROLES = ("derived", "fixed", "equation", "aux")  # in the order in which XPPAUT evaluates them


class _Line(NamedTuple):
    """A formula, which is read once every name is declared."""

    number: int
    role: str
    name: str
    text: str


class _Values(NamedTuple):
    """The values of a named set, or with no name those of the start."""

    number: int
    scenario: str
    text: str


@dataclass
class _Reader:
    draft: exchange.Draft = field(default_factory=exchange.Draft)
    scope: dict[str, sympy.Expr] = field(default_factory=dict)  # by lower-case name
    functions: dict[str, tuple[list[str], str]] = field(default_factory=dict)
    formulas: list[_Line] = field(default_factory=list)
    values: list[_Values] = field(default_factory=list)

    def declare(self, name: str) -> str:
        if name.lower() in self.scope or name.lower() in self.functions:
            raise InputError(f"{name!r} is declared twice; names in .ode files ignore case")
        if name.lower() in ("t", "pi", *arithmetic.FUNCTIONS):
            raise InputError(f"{name!r} is reserved in .ode files")
        self.scope[name.lower()] = symbol(name)
        return name

    def variable(self, name: str) -> str:
        spelt = {other.lower(): other for other in self.draft.equations}
        return spelt[names.resolve(name.lower(), spelt, "variable")]

    def formula(self, text: str, scope: dict[str, sympy.Expr], depth: int = 0) -> sympy.Expr:
        return _Formula(text, scope, self, depth).whole(logical=False).value


class _Formula(Parser):
    """Case is ignored, products need *, a^b^c is (a^b)^c, and users define functions."""

    def __init__(
        self, text: str, scope: dict[str, sympy.Expr], reader: _Reader, depth: int
    ) -> None:
        for call in re.findall(rf"({_NAME})\s*[({{]", text.lower()):
            if call in REFUSED_CALLS and call not in reader.functions:
                raise InputError(f"{REFUSED_CALLS[call]} cannot be represented: {call}(...)")
        super().__init__(text.lower(), scope, {})
        self.reader, self.depth = reader, depth
        reader.draft.spend(len(self.tokens))

    def power(self) -> Parsed:
        value = self.typed(self.atom()).value
        while self.take("^"):
            sign = -1 if self.take("-") else 1
            value = arithmetic.power(value, sign * self.typed(self.atom()).value)
        if self.starts_factor(self.next):
            raise self.error(f"an operator such as * is missing before {self.next.text!r}")
        return Parsed(value, "x")

    def name(self, token: Token) -> Parsed:
        word = token.text
        if word == "log10" and self.next.text == "(":
            return Parsed(arithmetic.call("log", self.atom().value) / sympy.log(10), "x")
        if word in self.reader.functions and self.take("("):
            formals, body = self.reader.functions[word]
            arguments = [self.typed(self.sum()).value]
            while self.take(","):
                arguments.append(self.typed(self.sum()).value)
            if not self.take(")") or len(arguments) != len(formals):
                raise self.error(f"{word}(...) takes {len(formals)} arguments")
            scope = self.reader.scope | dict(zip(formals, arguments))
            return Parsed(self.reader.formula(body, scope, self.depth), "x")
        if word in self.scope:
            return Parsed(self.scope[word], "x")
        if word in arithmetic.FUNCTIONS or word == "pi":
            return super().name(token)
        raise self.error(self.diagnosis(word), token)


def _statements(text: str) -> Iterator[tuple[int, str]]:
    pending = ""
    for number, line in enumerate(text.split("\n"), 1):
        if line.strip().lower().startswith("#include"):
            raise InputError(f"line {number}: #include cannot be followed; paste that file in")
        line = pending + ("" if line.lstrip().startswith('"') else line.partition("#")[0].strip())
        pending = line[:-1] if line.endswith("\\") else ""
        if len(line) > limits.FORMULA_CHARACTERS:
            raise InputError(
                f"line {number}: it passes the limit of {limits.FORMULA_CHARACTERS} characters"
            )
        if line.lower() in ("d", "done"):
            return
        if line and not pending:
            yield number, re.sub(r",(?=\d)", ", ", line)  # a comma here always separates


def _number(text: str) -> Fraction:
    try:
        return arithmetic.decimal(text.strip().replace("−", "-"))
    except InputError as error:
        raise InputError(f"{error}; XPPAUT reads only a plain decimal here, with a point") from None


def _pairs(text: str) -> Iterator[tuple[str, Fraction]]:
    """`a=1, b=2 c`; a name with no value is zero."""
    tight = "=".join(part.strip() for part in text.split("="))
    for item in filter(None, re.split(r"[,;\s]+", tight)):
        name, equals, value = item.partition("=")
        if not re.fullmatch(_NAME, name):
            raise InputError(f"{item[:40]!r} is not name=value; write decimals with a point")
        yield name, _number(value) if equals else Fraction(0)


def _statement(reader: _Reader, number: int, line: str) -> None:
    """Take in a line by the keyword that opens it. One with no keyword is an equation."""
    left, equals, right = (part.strip() for part in line.partition("="))
    word, rest = [*line.split(None, 1), ""][:2]
    opens_equation = equals and rest[:1] in "=('/"
    keyword = word.lower() if word.isalpha() and rest and not opens_equation else ""
    if "[" in left or line.startswith("%"):
        raise InputError("arrays cannot be represented; write each equation out")
    if refused := _REFUSED.get(keyword[:1]) or _REFUSED.get(keyword[:2]):
        raise InputError(f"{refused} cannot be represented")
    if line.startswith("@") or keyword[:1] in ("b", "o"):
        if re.search(r"\bmeth\w*\s*=\s*d", line.lower()):
            raise InputError("a map (meth=discrete) cannot be represented")
        reader.draft.remarks.append(
            f"Line {number} sets up XPPAUT's own solver or output, and is not used."
        )
    elif keyword[:1] in ("p", "n"):
        reader.draft.parameters |= {reader.declare(name): value for name, value in _pairs(rest)}
    elif keyword[:1] == "i":
        reader.values.append(_Values(number, "", rest))
    elif keyword.startswith("se"):
        scenario, _, body = rest.partition("{")
        reader.values.append(_Values(number, scenario.strip(), body.rstrip("} ")))
    elif keyword[:1] == "a" and equals:
        reader.formulas.append(_Line(number, "aux", rest.partition("=")[0].strip(), right))
    elif keyword or not equals:
        raise InputError(f"{line[:40]!r} is not a statement that we know")
    else:
        _equation(reader, number, left, right)


def _equation(reader: _Reader, number: int, left: str, right: str) -> None:
    """Take in `left = right` by the form of its left side: x', x(0), a name, or f(a, b)."""
    compact = re.sub(r"\s", "", left)
    if match := re.fullmatch(rf"({_NAME})['’′]|[dD]({_NAME})/[dD][tT]", compact):
        variable = reader.declare(match[1] or match[2])
        reader.draft.equations[variable] = sympy.S.Zero
        reader.formulas.append(_Line(number, "equation", variable, right))
    elif match := re.fullmatch(rf"({_NAME})\(0\)", compact):
        reader.values.append(_Values(number, "", f"{match[1]}={right}"))
    elif match := re.fullmatch(rf"!?({_NAME})", compact):
        role = "derived" if "!" in left else "fixed"
        reader.formulas.append(_Line(number, role, reader.declare(match[1]), right))
    elif re.fullmatch(rf"{_NAME}\(t\)", compact.lower()) and not re.search(r"(?i)\bint\b", right):
        raise InputError("explicit time 't' cannot be represented: equations must be autonomous")
    elif re.fullmatch(rf"0|{_NAME}\(t(\+1)?\)", compact.lower()):
        raise InputError("maps, integral equations and algebraic equations cannot be represented")
    elif match := re.fullmatch(rf"({_NAME})\(({_NAME}(?:,{_NAME})*)\)", compact.lower()):
        del reader.scope[reader.declare(match[1])]
        reader.functions[match[1]] = match[2].split(","), right
    else:
        raise InputError(f"{left[:40]!r} is not the left side of an equation that we know")


def _right_side(reader: _Reader, line: _Line) -> sympy.Expr:
    draft, value = reader.draft, reader.formula(line.text, reader.scope)
    defined = {*draft.equations, *draft.parameters, *draft.definitions}
    if early := {s.name for s in value.free_symbols} - defined:
        raise InputError(f"{min(early)!r} is used before the line that defines it")
    unusable = line.name.lower() in reader.scope or not re.fullmatch(_NAME, line.name)
    if line.role == "aux" and unusable:
        raise InputError(f"line {line.number} repeats a name or has one that we cannot use")
    return value


def _at_start(draft: exchange.Draft, line: _Line, value: sympy.Expr) -> sympy.Expr:
    """A derived quantity, which XPPAUT computes once, before it integrates."""
    start = {symbol(name): sympy.Rational(x) for name, x in draft.start.items()}
    if not value.free_symbols & start.keys():
        return value
    draft.remarks.append(f"{line.name} is derived from the file's start, and keeps that value.")
    with place(f"line {line.number}"):
        return _written_in(value, start)


def _written_in(node: sympy.Expr, values: dict[sympy.Symbol, sympy.Expr]) -> sympy.Expr:
    """`node.xreplace(values)`, within the limits on arithmetic."""
    if not node.free_symbols & values.keys():
        return node
    if node.is_Symbol:
        return values[node]
    parts = [_written_in(part, values) for part in node.args]
    if node.is_Pow:
        return arithmetic.power(*parts)
    if node.is_Function:
        return arithmetic.call(type(node).__name__, *parts)
    return node.func(*parts)


def _compile(reader: _Reader) -> None:
    draft = reader.draft
    for line in sorted(reader.formulas, key=lambda line: _ROLES.index(line.role)):
        try:
            with place(f"line {line.number}"):
                value = _right_side(reader, line)
        except InputError as error:
            if line.role != "aux":
                raise
            draft.remarks.append(
                f"The output {line.name[:40]} does not act on the model, and is left out ({error})."
            )
            continue
        if line.role == "derived":
            value = _at_start(draft, line, value)
        table = draft.equations if line.role == "equation" else draft.definitions
        table[line.name] = value


def _assign(reader: _Reader) -> None:
    draft = reader.draft
    parameters = {name.lower(): name for name in draft.parameters}
    for number, scenario, text in reader.values:
        with place(f"line {number}"):
            if not scenario:
                draft.start |= {reader.variable(name): value for name, value in _pairs(text)}
                continue
            words = re.split(r"[,;\s]+", re.sub(r" ?= ?", "=", text))
            items = [word.partition("=")[::2] for word in words if word]
            draft.scenarios[scenario] = {
                parameters[k.lower()]: _number(v) for k, v in items if k.lower() in parameters
            }
            if others := [k for k, _ in items if k.lower() not in parameters]:
                draft.remarks.append(
                    f"Of the set on line {number}, only parameters are kept: not {show(others)}."
                )
    if missing := [name for name in draft.equations if name not in draft.start]:
        draft.remarks.append(f"The start is 0 for {show(missing)}, which the file gives none.")
        draft.start = {name: draft.start.get(name, Fraction(0)) for name in draft.equations}


def read(text: str) -> Model:
    """The model x' = f(x, p) in the text of an `.ode` file. Its sets become scenarios."""
    reader = _Reader()
    for number, line in _statements(text):
        with place(f"line {number}"):
            _statement(reader, number, line)
    if len(reader.scope) > limits.NAMES:
        raise InputError(f"there are more names than the limit of {limits.NAMES}")
    if not reader.draft.equations:
        raise InputError("there is no equation such as x'=r*x")
    _assign(reader)
    _compile(reader)
    for key, words in re.findall(r"^# (title|domain): (.*)$", text, re.MULTILINE):
        setattr(reader.draft, key, words.strip())
    return reader.draft.model()
