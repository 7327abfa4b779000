"""XPPAUT's `.ode` files, by XPPAUT's own rules."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, field
from fractions import Fraction

import sympy

from nullcline.base.errors import InputError, place
from nullcline.base.table import show
from nullcline.formats import exchange
from nullcline.model import arithmetic, limits, names
from nullcline.model.arithmetic import symbol
from nullcline.model.model import Model
from nullcline.model.parser import Parsed, Parser
from nullcline.model.tokens import Token

LONGEST_NAME, LONGEST_LINE = 9, 1000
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
_REFUSED_CALLS = {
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
_RESERVED = {*arithmetic.FUNCTIONS, *arithmetic.NOT_SMOOTH, *_REFUSED_CALLS}
_WORDS = """t pi then else not of set start end asin acos atan2 log10 erf erfc lgamma besselj
bessely besseli ishift hom_bcs nxxqq mouse_x mouse_y mouse_vx mouse_vy"""
_RESERVED |= set(_WORDS.split())


@dataclass
class _Reader:
    draft: exchange.Draft = field(default_factory=exchange.Draft)
    scope: dict[str, sympy.Expr] = field(default_factory=dict)  # by lower-case name
    functions: dict[str, tuple[list[str], str]] = field(default_factory=dict)

    def declare(self, name: str) -> str:
        if name.lower() in self.scope or name.lower() in self.functions:
            raise InputError(f"{name!r} is declared twice; names in .ode files ignore case")
        if name.lower() in ("t", "pi", *arithmetic.FUNCTIONS):
            raise InputError(f"{name!r} is reserved in .ode files")
        self.scope[name.lower()] = symbol(name)
        return name

    def known(self, name: str, table: dict[str, object] | dict[str, sympy.Expr], what: str) -> str:
        spelt = {other.lower(): other for other in table}
        return spelt[names.resolve(name.lower(), spelt, what)]

    def formula(self, text: str, scope: dict[str, sympy.Expr], depth: int = 0) -> sympy.Expr:
        return _Formula(text, scope, self, depth).whole(logical=False).value


class _Formula(Parser):
    """Case is ignored, products need *, a^b^c is (a^b)^c, and users define functions."""

    def __init__(
        self, text: str, scope: dict[str, sympy.Expr], reader: _Reader, depth: int
    ) -> None:
        for call in re.findall(rf"({_NAME})\s*[({{]", text.lower()):
            if call in _REFUSED_CALLS and call not in reader.functions:
                raise InputError(f"{_REFUSED_CALLS[call]} cannot be represented: {call}(...)")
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
            return Parsed(
                self.reader.formula(
                    body, self.reader.scope | dict(zip(formals, arguments)), self.depth
                ),
                "x",
            )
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
    for item in filter(
        None, re.split(r"[,;\s]+", "=".join(part.strip() for part in text.split("=")))
    ):
        name, equals, value = item.partition("=")
        if not re.fullmatch(_NAME, name):
            raise InputError(f"{item[:40]!r} is not name=value; write decimals with a point")
        yield name, _number(value) if equals else Fraction(0)


def read(text: str) -> Model:
    reader = _Reader()
    draft = reader.draft
    formulas: list[tuple[int, str, str, str]] = []  # line, role, name, text
    values: list[tuple[int, str, str]] = []  # line, the set's name or "" for starts, text
    for number, line in _statements(text):
        left, equals, right = (part.strip() for part in line.partition("="))
        word, rest = [*line.split(None, 1), ""][:2]
        keyword = word.lower() if word.isalpha() and rest and rest[0] not in "=('/" else ""
        compact = re.sub(r"\s", "", left)
        with place(f"line {number}"):
            if "[" in left or line.startswith("%"):
                raise InputError("arrays cannot be represented; write each equation out")
            if refused := _REFUSED.get(keyword[:1]) or _REFUSED.get(keyword[:2]):
                raise InputError(f"{refused} cannot be represented")
            if line.startswith("@") or keyword[:1] in ("b", "o"):
                if re.search(r"\bmeth\w*\s*=\s*d", line.lower()):
                    raise InputError("a map (meth=discrete) cannot be represented")
                draft.remarks.append(
                    f"Line {number} sets up XPPAUT's own solver or output, and is not used."
                )
            elif keyword[:1] in ("p", "n"):
                draft.parameters |= {reader.declare(name): value for name, value in _pairs(rest)}
            elif keyword[:1] == "i":
                values.append((number, "", rest))
            elif keyword.startswith("se"):
                values.append(
                    (number, rest.partition("{")[0].strip(), rest.partition("{")[2].rstrip("} "))
                )
            elif keyword[:1] == "a" and equals:
                formulas.append((number, "aux", rest.partition("=")[0].strip(), right))
            elif keyword or not equals:
                raise InputError(f"{line[:40]!r} is not a statement that we know")
            elif match := re.fullmatch(rf"({_NAME})['’′]|[dD]({_NAME})/[dD][tT]", compact):
                draft.equations[reader.declare(match[1] or match[2])] = sympy.S.Zero
                formulas.append((number, "equation", match[1] or match[2], right))
            elif match := re.fullmatch(rf"({_NAME})\(0\)", compact):
                values.append((number, "", f"{match[1]}={right}"))
            elif match := re.fullmatch(rf"!?({_NAME})", compact):
                formulas.append(
                    (number, "derived" if "!" in left else "fixed", reader.declare(match[1]), right)
                )
            elif re.fullmatch(rf"0|{_NAME}\(t(\+1)?\)", compact.lower()):
                raise InputError(
                    "maps, integral equations and algebraic equations cannot be represented"
                )
            elif match := re.fullmatch(rf"({_NAME})\(({_NAME}(?:,{_NAME})*)\)", compact.lower()):
                del reader.scope[reader.declare(match[1])]
                reader.functions[match[1]] = match[2].split(","), right
            else:
                raise InputError(f"{left[:40]!r} is not the left side of an equation that we know")
    if len(reader.scope) > 3 * limits.PARAMETERS:
        raise InputError(f"there are more names than the limit of {3 * limits.PARAMETERS}")
    if not draft.equations:
        raise InputError("there is no equation such as x'=r*x")
    _compile(reader, formulas)
    _assign(reader, values)
    for key, found in re.findall(r"^# (title|domain): (.*)$", text, re.MULTILINE):
        setattr(draft, key, found.strip())
    return draft.model()


def _compile(reader: _Reader, formulas: list[tuple[int, str, str, str]]) -> None:
    draft, roles = reader.draft, ("derived", "fixed", "equation", "aux")
    for number, role, name, text in sorted(formulas, key=lambda item: roles.index(item[1])):
        try:
            with place(f"line {number}"):
                value = reader.formula(text, reader.scope)
                early = {s.name for s in value.free_symbols} - {
                    *draft.equations,
                    *draft.parameters,
                    *draft.definitions,
                }
                if early:
                    raise InputError(f"{min(early)!r} is used before the line that defines it")
                if role == "aux" and (
                    name.lower() in reader.scope or not re.fullmatch(_NAME, name)
                ):
                    raise InputError(f"line {number} repeats a name or has one that we cannot use")
        except InputError as error:
            if role != "aux":
                raise
            draft.remarks.append(
                f"The output {name[:40]} does not act on the model, and is left out ({error})."
            )
            continue
        (draft.equations if role == "equation" else draft.definitions)[name] = value


def _assign(reader: _Reader, values: list[tuple[int, str, str]]) -> None:
    draft = reader.draft
    parameters = {name.lower(): name for name in draft.parameters}
    for number, scenario, text in values:
        with place(f"line {number}"):
            if not scenario:
                draft.start |= {
                    reader.known(k, draft.equations, "variable"): v for k, v in _pairs(text)
                }
                continue
            items = [
                item.partition("=")[::2]
                for item in re.split(r"[,;\s]+", re.sub(r" ?= ?", "=", text))
                if item
            ]
            draft.scenarios[scenario] = {
                parameters[k.lower()]: _number(v) for k, v in items if k.lower() in parameters
            }
            if others := [k for k, _ in items if k.lower() not in parameters]:
                draft.remarks.append(
                    f"Of the set on line {number}, only parameters are kept: not {show(others)}."
                )


def write(model: Model) -> tuple[str, list[str]]:
    """The file's text, and remarks on what could not be kept as it was."""

    def usable(name: str) -> bool:
        return len(name) <= LONGEST_NAME and not (
            name.lower() in _RESERVED or re.fullmatch(r"(?i)arg\d+", name)
        )

    new = exchange.renaming(model.scope, usable, LONGEST_NAME, fold=True)
    symbols = {symbol(old): symbol(name) for old, name in new.items()}
    definitions, equations = exchange.unexpanded(model)
    remarks = exchange.renamed(new) + exchange.left_behind(model, kept=["scenarios"])
    numbers = [
        *model.parameters.values(),
        *model.start.values(),
        *(v for s in model.scenarios.values() for v in s.values()),
    ]
    remarks += ["Fractions are rounded to 17 digits."] * any(
        "/" in show(value) for value in numbers
    )

    def assigned(name: str, value: Fraction | int) -> str:
        return f"{new[name]}={float(value)!r}"

    lines = [f"# title: {show(model.title)[:200].rstrip(chr(92))}"] * bool(model.title) + [
        f"# domain: {model.domain}"
    ]
    lines += [f"# {remark}"[:LONGEST_LINE] for remark in exchange.renamed(new)]
    lines += [f"par {assigned(*item)}" for item in model.parameters.items()]
    for part, mark in (definitions, ""), (equations, "'"):
        lines += [
            f"{new[k]}{mark}={exchange.written(v.xreplace(symbols))}" for k, v in part.items()
        ]
    lines += [
        f"init {assigned(k, model.start.get(k, exchange.DEFAULT_START))}" for k in model.variables
    ]
    for name, values in model.scenarios.items():
        body = ",".join(assigned(*item) for item in values.items())
        lines += [f"set {re.sub(r'[^A-Za-z0-9_]', '_', name)} {{{body}}}"] * bool(values)
    remarks += ["XPPAUT refuses lines as long as some here."] * any(
        len(line) > LONGEST_LINE for line in lines
    )
    return "\n".join(
        [*lines, "@ total=200, meth=cvode, tol=1e-10, atol=1e-12, bound=1e12", "done", ""]
    ), remarks
