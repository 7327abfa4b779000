"""A claim: its kinds, its keys, and how each key is read."""

import dataclasses
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property
from typing import Any, TypeVar

import sympy

from nullcline.audit import symbols
from nullcline.audit.assumed import OWN_KEYS
from nullcline.audit.language import Language
from nullcline.audit.printed import Printed
from nullcline.base.errors import InputError, place
from nullcline.model import files, latex, names, settings
from nullcline.model.marks import marks_of
from nullcline.model.model import Model
from nullcline.model.scales import scales

T = TypeVar("T")

COMMON = (
    "id",
    "where",
    "says",
    "kind",
    "set",
    "scenario",
    "assumed",
    "rounded",
    "kinder",
    "copy",
    "printed",
    "cause",
    "conclusion",
    "stands",
    "falls",
)
# For each kind of claim, the keys that it needs and those that it may have.
KINDS = {
    "equilibrium": ("", "state at stability type eigenvalues"),
    "number": ("quantity value", "at state"),
    "statement": ("holds", "at"),
    "bifurcation": ("parameter", "type value at within count criticality if symbols"),
    "range": ("parameter range holds", "at within"),
    "jacobian": ("", "entry formula matrix at correction"),
    "formula": ("quantity formula", "at if correction symbols"),
    "eigenvalue": ("formula", "at"),
    "characteristic": ("formula", "at unknown"),
    "theorem": ("then", "if iff given at symbols"),
    "positivity": ("", ""),
    "well-posed": ("", ""),
    "rescaling": ("", "parameter formula"),
    "units": ("", "units"),
    "fate": ("", "from ends at state extinct persist only parameter range"),
    "timing": ("variable event time", "from value threshold parameter range"),
    "open": ("lacks", ""),
}
# A claim of these kinds is a sentence of the paper, and its formal statement is ours.
ENCODED = ("statement", "range", "theorem", "fate", "timing", "positivity", "well-posed")
AT_GIVEN_VALUES = ("equilibrium", "number", "statement", "bifurcation", "range", "fate", "timing")
CONDITIONS = ("holds", "given", "if", "then")  # the keys that hold one


@dataclass(frozen=True, eq=False)
class Context:
    """What the claims of one paper share. One with a claim's `symbols` or `mark` has a `parent`."""

    model: Model
    language: Language
    assume: sympy.Basic
    document: Mapping[str, Any]
    symbols: tuple[str, ...] = ()
    parent: "Context | None" = None
    mark: str = ""

    @property
    def shared(self) -> "Context":
        """Without any claim's symbols."""
        return self.parent or self

    def of(self, keys: Mapping[str, Any]) -> "Context":
        """The context for a claim with these keys."""
        shared, mark = self.shared, self._mark(keys.get("at"))
        if "symbols" not in keys:
            return dataclasses.replace(shared, parent=shared, mark=mark) if mark else shared
        with place("symbols"):
            declared = symbols.read(keys["symbols"])
            model = symbols.extended(shared.model, declared)
            definitions = {name: each.text for name, each in shared.language.definitions.items()}
            language = Language(model, definitions, shared.language.outside)
        return Context(
            model, language, shared.assume, shared.document, tuple(declared), shared, mark
        )

    def _mark(self, at: object) -> str:
        """The star of E*, if no other name has one. At E1, an x* may be another point's."""
        marks = {name: marks_of(name) for name in self.model.named}
        mark = marks.get(names.find(at, marks) or "", "") if isinstance(at, str) else ""
        return mark if list(marks.values()).count(mark) == 1 else ""


@dataclass(frozen=True, eq=False)
class Claim:
    """One statement that can be false. `keys` is its table in the file.

    The check of a `hasty` claim may raise at its first counterexample, in place of giving grounds.
    """

    context: Context
    keys: Mapping[str, Any]
    hasty: bool = False

    def __post_init__(self) -> None:
        """A matrix that was pasted as LaTeX is cut into its cells."""
        matrix = self.keys.get("matrix") if isinstance(self.keys, Mapping) else None
        if isinstance(matrix, str) and (rows := latex.rows(matrix)):
            object.__setattr__(self, "keys", {**self.keys, "matrix": rows})

    def __contains__(self, key: str) -> bool:
        return key in self.keys

    def get(self, key: str, read: Callable[[Any], T]) -> T:
        """The value of `key` as `read` makes it. An error names the key."""
        if key not in self.keys:
            raise InputError(f"a claim of kind {self.kind!r} needs {key} = ...")
        with place(key):
            return read(self.keys[key])

    def text(self, key: str) -> str:
        """The words under `key`, or none if it is absent."""
        return self.get(key, files.text) if key in self else ""

    def choice(self, key: str, choices: Any) -> str:
        """The one of `choices` that `key` names, in either case."""
        return self.get(key, lambda word: names.resolve(files.text(word).lower(), choices, "word"))

    def yes(self, key: str) -> bool:
        """A key that is true or false, and false if it is absent."""
        if not isinstance(self.keys.get(key, False), bool):
            raise InputError(f"{key}: true or false is needed")
        return bool(self.keys.get(key))

    def names(self, key: str, known: Any, what: str) -> list[str]:
        """The `known` names that `key` lists. An error calls each a `what`."""
        with place(key):
            return [
                names.resolve(files.text(n), known, what)
                for n in files.listed(self.keys.get(key, []))
            ]

    def by_variable(self, key: str, value: object = None) -> dict[str, Printed]:
        """A table of printed numbers for variables, or a list of one for each."""
        variables, given = self.model.variables, self.keys.get(key) if value is None else value
        with place(key):
            if isinstance(given, list) and len(given) == len(variables):
                given = dict(zip(variables, given))
            if not files.table(given):
                raise InputError("no variable is given")
            printed = {
                names.find(names.canonical(k).removesuffix("_star"), variables if "*" in k else ())
                or names.resolve(k, variables, "variable"): Printed.read(v)
                for k, v in files.table(given).items()
            }
        sizes = dict(zip(variables, scales(self.model).sizes.tolist()))
        return {name: number.of_size(sizes[name]) for name, number in printed.items()}

    @property
    def id(self) -> str:
        return self.text("id")

    @property
    def kind(self) -> str:
        return self.text("kind")

    @property
    def allowed(self) -> list[str]:
        """The keys that a claim of this kind may have."""
        return [*COMMON, *" ".join(KINDS[self.kind]).split()]

    @cached_property
    def language(self) -> Language:
        language, mark = self.context.language, self.context.mark
        return language.with_mark(mark) if mark else language

    @cached_property
    def at(self) -> str:
        return self.get("at", self.language.point) if "at" in self else ""

    @cached_property
    def parameter(self) -> str:
        return self.get(
            "parameter", lambda p: names.resolve(files.text(p), self.model.parameters, "parameter")
        )

    @property
    def is_two_parameter(self) -> bool:
        """Whether it is a bifurcation with a list of parameters."""
        return self.kind == "bifurcation" and isinstance(self.keys.get("parameter"), list)

    @cached_property
    def varied(self) -> list[str]:
        """The parameters that `parameter` names."""
        if self.is_two_parameter:
            return self.names("parameter", self.context.model.parameters, "parameter")
        return [self.parameter] if "parameter" in self else []

    @cached_property
    def is_threshold(self) -> bool:
        """Whether it is a bifurcation whose value is a formula, and not a printed number."""
        value = self.keys.get("value")
        if self.kind != "bifurcation" or self.is_two_parameter or not isinstance(value, str):
            return False
        try:
            Printed.read(value)
        except InputError:
            return any(map(str.isalpha, value))
        return False

    @property
    def at_given_values(self) -> bool:
        """Whether it is about one set of parameter values, and not about all."""
        if self.is_threshold:
            return not self.get("value", self.language.formula).value.free_symbols
        return self.kind in AT_GIVEN_VALUES

    @cached_property
    def setting(self) -> dict[str, Fraction]:
        """The parameter values that `scenario` and `set` give."""
        model, values = self.context.model, {}
        if "scenario" in self:
            self.get("scenario", lambda name: model.scenario(files.text(name)))
            values = dict(model.scenarios[self.text("scenario")])
        return values | {name: files.number(value) for name, value in self._set(values).items()}

    def _set(self, scenario: Mapping[str, Fraction]) -> dict[str, Any]:
        """The values in `set`, with its formulas worked out."""
        known = {**self.context.model.parameters, **scenario}
        with place("set"):
            table = files.table(self.keys.get("set", {}))
            return settings.worked_out(table, known, self.language.formula)

    @property
    def own_values(self) -> dict[str, Any]:
        """The values in `set`, as they are written."""
        return self._by_parameter(self.keys.get("set", {}))

    @property
    def printed_values(self) -> dict[str, Printed]:
        """The values that `scenario` and `set` give, with the digits that they were given."""
        scenarios = self.context.model.document.get("scenarios", {})
        written = self._by_parameter(scenarios.get(self.text("scenario"), {}))
        written |= self._set(self.context.model.scenarios.get(self.text("scenario"), {}))
        return {
            k: Printed.read(v) for k, v in written.items() if not isinstance(v, Fraction | float)
        }

    def _by_parameter(self, table: object) -> dict[str, Any]:
        known = self.context.model.parameters
        return {names.resolve(k, known, "parameter"): v for k, v in files.table(table).items()}

    @cached_property
    def model(self) -> Model:
        return self.context.model.at(**self.setting)

    def points(self) -> list[dict[str, float]]:
        """What it prints that a figure can mark: a state, a threshold, or a time and level."""

        def number(key: str) -> float:
            return float(self.get(key, Printed.read).value)

        if "state" in self:
            return [{name: float(p.value) for name, p in self.by_variable("state").items()}]
        if self.is_two_parameter:
            values = (float(Printed.read(value).value) for value in self.keys["value"])
            return [dict(zip(self.varied, values))]
        if self.kind == "bifurcation" and not self.is_threshold:
            return [{self.parameter: number("value")}]
        has_level = "value" in self or self.text("event") in ("extinct", "near")
        if self.kind != "timing" or not has_level:
            raise InputError(f"the claim {self.id!r} prints no state, threshold, or time and level")
        level = number("value") if "value" in self else 0.0
        named = self.names("variable", self.model.variables, "variable")
        return [{"t": number("time"), name: level} for name in named]

    def changed(self, **keys: Any) -> "Claim":
        return dataclasses.replace(self, keys={**self.keys, **keys})

    def with_values(self, values: Mapping[str, object]) -> "Claim":
        return self.changed(set=self.own_values | dict(values))

    def without(self, *keys: str) -> "Claim":
        return dataclasses.replace(self, keys={k: v for k, v in self.keys.items() if k not in keys})

    def kinder(self) -> "Claim":
        """The claim under its kinder reading. A new kind starts from the common keys alone."""
        reading = {k: v for k, v in self.get("kinder", files.table).items() if k != "why"}
        kept = {
            k: v
            for k, v in self.keys.items()
            if k != "kinder" and (k in COMMON or "kind" not in reading)
        }
        kinder = Claim(self.context.of(kept | reading), kept | reading)
        if "assumed" in kept and "assumed" not in reading and kinder.kind in KINDS:
            usable = {
                k: v
                for k, v in files.table(kept["assumed"]).items()
                if k in kinder.allowed or k not in OWN_KEYS
            }
            return kinder.changed(assumed=usable)
        return kinder
