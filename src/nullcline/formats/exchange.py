"""What the readers and writers of other programs' formats share."""

import re
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, field, replace
from fractions import Fraction
from typing import Any

import numpy as np
import sympy
from sympy.printing.str import StrPrinter

from nullcline.base.errors import InputError
from nullcline.base.table import show
from nullcline.formats import document
from nullcline.model import limits, names, parser
from nullcline.model.arithmetic import symbol
from nullcline.model.model import Model
from nullcline.model.scales import scales

DEFAULT_START = 1
LONGEST_NAME = 60  # of a name that we make up, which leaves it within `limits.NAME_CHARACTERS`
MOST_SUFFIXES = 10_000  # tried to make a name distinct: more than a model has names
# The sign of a rate where its variable is zero is sampled at this many states, whose densities
# lie within this many powers of ten of their natural sizes.
EDGE_SAMPLES, EDGE_DECADES = 200, 3


class _Printer(StrPrinter):
    def _print_Exp1(self, _: Any) -> str:
        return "exp(1)"

    def _print_Integer(self, number: Any) -> str:
        return re.sub(r"0{6,}$", lambda zeros: f"e{len(zeros[0])}", str(number.p))

    def _print_Rational(self, number: Any) -> str:
        return f"{self._print(sympy.Integer(number.p))}/{self._print(sympy.Integer(number.q))}"


def written(expression: sympy.Expr) -> str:
    """A formula that means the same in a model.toml and to XPPAUT."""
    return _Printer().doprint(expression).replace("**", "^")


def renaming(
    taken: Iterable[str], usable: Callable[[str], bool], longest: int, fold: bool
) -> dict[str, str]:
    """A usable, distinct name for each of `taken`. With `fold`, case does not tell names apart."""
    listed, chosen = list(taken), dict[str, str]()
    key = str.lower if fold else str
    for name in listed:
        stem = re.sub(r"^[^A-Za-z]+", "", name) or "x"
        others = {key(n) for n in (*chosen.values(), *listed) if n != name or n in chosen.values()}
        tries = (f"{stem[: longest - len(str(k)) - 1]}_{k}" for k in range(1, MOST_SUFFIXES))
        keeps = usable(name) and key(name) not in map(key, chosen.values())
        chosen[name] = name if keeps else next(n for n in tries if key(n) not in others)
    return chosen


def renamed(chosen: Mapping[str, str]) -> list[str]:
    changes = [f"{old} is {new}" for old, new in chosen.items() if old != new]
    return [f"Renamed: {', '.join(changes)}."] if changes else []


def unexpanded(model: Model) -> tuple[dict[str, sympy.Expr], dict[str, sympy.Expr]]:
    """The definitions and the equations, with each definition still a symbol in later formulas."""
    scope = {name: symbol(name) for name in model.scope}
    definitions, equations = (
        {k: parser.formula(v.text, scope).value for k, v in part.items()}
        for part in (model.definitions, model.equations)
    )
    return definitions, equations


def left_behind(model: Model, kept: Iterable[str] = ()) -> list[str]:
    """Remarks on what a foreign format cannot hold."""
    parts = {
        "equilibria's names": model.named,
        "scenarios": model.scenarios,
        "units": model.units,
        "meanings": model.meanings,
        "citation": model.citation,
    }
    lost = [words for words, present in parts.items() if present and words not in kept]
    remarks = []
    if lost:
        remarks.append(f"This format leaves out the model's {', '.join(lost)}.")
    if missing := [name for name in model.variables if name not in model.start]:
        remarks.append(f"With no start given, {show(missing)} start at {DEFAULT_START}.")
    return remarks


@dataclass
class Draft:
    """A model as another format gave it. Formulas use symbols named as in that file."""

    equations: dict[str, sympy.Expr] = field(default_factory=dict)
    definitions: dict[str, sympy.Expr] = field(default_factory=dict)
    parameters: dict[str, Fraction] = field(default_factory=dict)
    start: dict[str, Fraction] = field(default_factory=dict)
    scenarios: dict[str, dict[str, Fraction]] = field(default_factory=dict)
    meanings: dict[str, str] = field(default_factory=dict)
    remarks: list[str] = field(default_factory=list)
    title: str = ""
    domain: str = ""
    work: int = 0

    def spend(self, amount: int = 1) -> None:
        """Count the work of expanding functions, which a few lines can make astronomical."""
        self.work += amount
        if self.work > limits.EXPANSION:
            raise InputError(
                f"written out, the formulas pass the limit of {limits.EXPANSION} terms"
            )

    def _tables(self, new: Mapping[str, str]) -> dict[str, Any]:
        """The tables of a `model.toml`, under the `new` names."""
        symbols = {symbol(old): symbol(name) for old, name in new.items() if old != name}

        def formulas(table: Mapping[str, sympy.Expr]) -> dict[str, str]:
            return {new[name]: written(value.xreplace(symbols)) for name, value in table.items()}

        def numbers(table: Mapping[str, Fraction]) -> dict[str, Any]:
            return {new[name]: value for name, value in table.items()}

        parameters = numbers(self.parameters)
        parameters |= {
            new[k]: {"value": v, "meaning": self.meanings[k]}
            for k, v in self.parameters.items()
            if k in self.meanings
        }
        return {
            "title": self.title,
            "domain": self.domain or "nonnegative",
            "definitions": formulas(self.definitions),
            "equations": formulas(self.equations),
            "variables": {
                new[k]: {"meaning": self.meanings[k]} for k in self.equations if k in self.meanings
            },
            "parameters": parameters,
            "start": numbers(self.start),
            "scenarios": {name: numbers(values) for name, values in self.scenarios.items()},
        }

    def model(self) -> Model:
        """The model, with names that our formulas allow, and a domain inferred if none is given."""
        every = [*self.equations, *self.parameters, *self.definitions]
        if len(every) > limits.NAMES:
            raise InputError(f"there are more names than the limit of {limits.NAMES}")
        new = renaming(
            every, lambda name: names.is_plain(name) and name != "pi", LONGEST_NAME, fold=False
        )
        tables = self._tables(new)
        model, remarks = document.build(tables), self.remarks + renamed(new)
        if not self.domain and _goes_negative(model):
            model = document.build(tables | {"domain": "real"})
            remarks.append('Its variables can become negative, so it is read with domain = "real".')
        elif not self.domain:
            remarks.append('No rate points below zero, so it is read with domain = "nonnegative".')
        return replace(model, remarks=tuple(remarks))


def _goes_negative(model: Model) -> bool:
    """Whether a start is negative, or a rate is where its variable is zero."""
    n = len(model.variables)
    states = 10 ** np.random.default_rng(0).uniform(-EDGE_DECADES, EDGE_DECADES, (n, EDGE_SAMPLES))
    start = np.array([float(model.start.get(name, 0)) for name in model.variables])
    states *= scales(model, start).sizes[:, None]
    edges = (model.rates(states * (np.arange(n) != i)[:, None])[i] for i in range(n))
    return any(x < 0 for x in model.start.values()) or any((rates < 0).any() for rates in edges)
