"""Certificates, and answers about the long run, as frozen results."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from fractions import Fraction
from typing import Any

import sympy

from nullcline.base.table import Maths, Phrase, Table, Tabular, markdown, show
from nullcline.exact.logic import Truth
from nullcline.model import names

STAR = "_star"  # ends the name of an equilibrium's coordinate


def decimal(value: Fraction) -> sympy.Expr:
    """A number that stays a decimal in a formula that is shown."""
    return sympy.Integer(value) if value.denominator == 1 else sympy.Symbol(show(value))


def _tex(name: str) -> str:
    if name.endswith(STAR):
        return f"{{{names.tex(name.removesuffix(STAR))}^*}}"
    if name.endswith("'"):
        return rf"\dot{{{names.tex(name[:-1])}}}"
    return names.tex(name) if name[0].isalpha() else name


def written(*parts: sympy.Expr | str) -> Maths:
    """Formulas with signs between them, as in `written("W", "=", x + y)`. W' is a derivative."""
    signs = {"=": "=", "<=": r"\le", ">=": r"\ge", "<": "<", ">": ">", "+": "+"}
    texts, lines = [], []
    for part in parts:
        texts.append(str(part).replace("**", "^"))
        if isinstance(part, str):
            lines.append(signs.get(part) or _tex(part))
        else:
            spelt = {symbol: _tex(symbol.name) for symbol in part.free_symbols}
            lines.append(sympy.latex(part, symbol_names=spelt, ln_notation=True))
    return Maths(" ".join(texts), " ".join(lines))


@dataclass(frozen=True, eq=False, repr=False)
class Certificate:
    """A proof that a reader can check: its `steps`, after those of its `premises`.

    `function` is the formula on which the steps turn, if there is one.
    """

    theorem: str
    steps: Phrase
    function: sympy.Expr | None = None
    premises: tuple["Certificate", ...] = ()

    def chain(self) -> list["Certificate"]:
        """The premises in order, each once, and then this one."""
        earlier = (each for premise in self.premises for each in premise.chain())
        return [*{show(each.steps): each for each in earlier}.values(), self]

    def argument(self, *known: "Certificate") -> Phrase:
        """The whole proof, without the steps of the `known` certificates."""
        told = {show(each.steps) for certificate in known for each in certificate.chain()}
        needed = [each for each in self.chain() if show(each.steps) not in told]
        if not needed:
            return Phrase([f"That was shown above ({self.theorem})."])
        return Phrase(part for each in needed for part in (*each.steps, f"({each.theorem})."))

    def __repr__(self) -> str:
        return show(self.argument())

    def _repr_markdown_(self) -> str:
        return markdown(self.argument())


@dataclass(frozen=True, eq=False)
class Answer:
    """Whether a property `holds`: true, false, or None if that is not decided.

    A proof has a `certificate`. Otherwise `reason` gives the witness, or says how hard we looked.
    The orbit from `start` shows a witness. `samples` counts the starts behind sampled evidence.
    """

    holds: Truth
    evidence: str = ""
    reason: str = ""
    certificate: Certificate | None = None
    start: tuple[float, ...] | None = None
    samples: int = 0
    about: str = ""  # the equilibrium, where the question names none

    @property
    def shown(self) -> Truth:
        """`holds`, unless that rests on samples."""
        return None if self.evidence == "sampled" else self.holds

    def grounds(self, *known: Certificate) -> Phrase:
        """The proof, witness or sample, without the steps of the `known` certificates."""
        about = [f"For {self.about}."] if self.about and self.about not in self.reason else []
        if self.certificate:
            return Phrase([*about, *self.certificate.argument(*known)])
        return Phrase([*about, f"{self.reason}."])

    @property
    def summary(self) -> str:
        """The answer and its evidence, in a few words."""
        if self.evidence == "sampled":
            return f"seems so ({self.samples} starts)"
        return {True: "proved", False: "refuted", None: "undecided"}[self.holds]

    def json(self) -> dict[str, Any]:
        record: dict[str, Any] = {"holds": self.holds, "evidence": self.evidence}
        record["grounds"] = show(self.grounds())
        if self.certificate:
            record["theorems"] = [each.theorem for each in self.certificate.chain()]
        extras = {"start": self.start, "samples": self.samples}
        return record | {key: value for key, value in extras.items() if value}


@dataclass(frozen=True, eq=False, repr=False)
class LongRun(Tabular):
    """The four properties of a model, each for every start with all species present."""

    bounded: Answer
    persistent: Answer
    no_cycles: Answer
    globally_stable: Answer

    @property
    def answers(self) -> Mapping[str, Answer]:
        return vars(self)

    def _rows(self) -> Iterator[list[object]]:
        """A proof does not repeat the steps of one above it."""
        known: list[Certificate] = []
        for word, answer in self.answers.items():
            grounds = answer.grounds(*known)
            known += filter(None, [answer.certificate])
            yield [word.replace("_", " "), answer.summary, grounds]

    def table(self) -> Table:
        return Table(["property", "answer", "why"], self._rows())

    def json(self) -> dict[str, Any]:
        return {word: answer.json() for word, answer in self.answers.items()}
