"""The words that claims may use beyond the model's own names."""

import itertools
import re
from collections.abc import Callable
from functools import cached_property, partial

import sympy

from nullcline.base.errors import InputError
from nullcline.exact.algebraic import TooLarge
from nullcline.formats import document
from nullcline.model import files, names, parser
from nullcline.model.arithmetic import symbol
from nullcline.model.model import Model
from nullcline.model.parser import Flag, Parsed

FLAGS = ("stable", "unstable", "saddle", "nonhyperbolic", "node", "focus")
EVERY = "all"  # the name that every equilibrium answers to
LARGEST_DETERMINANT = 6  # rows; written out, one of n rows has n! terms
LAST_INDEX = 9  # a word such as J12 has one digit for its row and one for its column


def principal_sums(matrix: sympy.Matrix) -> list[sympy.Expr]:
    """c_1 ... c_n of lambda^n + c_1 lambda^(n-1) + ... + c_n, left unexpanded."""

    def determinant(rows: tuple[int, ...], columns: tuple[int, ...]) -> sympy.Expr:
        if not rows:
            return sympy.S.One
        return sympy.Add(
            *(
                (-1) ** k
                * matrix[rows[0], j]
                * determinant(rows[1:], columns[:k] + columns[k + 1 :])
                for k, j in enumerate(columns)
                if matrix[rows[0], j] != 0
            )
        )

    n = matrix.rows
    if n > LARGEST_DETERMINANT:
        raise TooLarge("determinants in claims are limited to six variables")
    return [
        (-1) ** k * sympy.Add(*(determinant(s, s) for s in itertools.combinations(range(n), k)))
        for k in range(1, n + 1)
    ]


class Language:
    """J11, trace, det, c1, slope(x, p), stable, exists(E), count(E) and the claims' definitions.

    Quantities of the Jacobian stay symbols, so that each route can find their values its own way.
    `spellings` gives each of our words as a call, which no name can hide. `hidden` lists the words
    that are names of the model or of a definition, and so do not have our meaning.
    """

    def __init__(self, model: Model, definitions: object) -> None:
        self.model, n = model, len(model.variables)
        self.derived: dict[sympy.Symbol, tuple[str, int, int]] = {}
        self.counts: dict[sympy.Symbol, str] = {}
        self.flags: dict[sympy.Symbol, tuple[str, str]] = {}
        self.calls: dict[str, Callable[[list[str]], sympy.Basic]] = {
            "slope": self._slope,
            "J": self._entry,
            "coefficient": self._coefficient,
            "trace": partial(self._signed_coefficient, 1, -1),
            "det": partial(self._signed_coefficient, n, (-1) ** n),
        }
        self.calls |= {word: partial(self._about, word) for word in (*FLAGS, "exists", "count")}
        pairs = itertools.product(enumerate(model.variables[:LAST_INDEX], 1), repeat=2)
        calls = {f"J{i}{j}": ("J", [x, y]) for (i, x), (j, y) in pairs}
        calls |= {f"c{k}": ("coefficient", [str(k)]) for k in range(1, n + 1)}
        calls |= {word: (word, []) for word in ("trace", "det", *FLAGS)}
        self.words = {word: self.calls[name](given) for word, (name, given) in calls.items()}
        self.spellings = {
            word: f"{name}({', '.join(given)})" for word, (name, given) in calls.items()
        }
        taken = [*model.scope, *map(names.canonical, files.table(definitions))]
        self.hidden = {word for word in calls if names.find(word, taken)}
        self.scope = dict(model.scope)
        self.scope |= {word: s for word, s in self.words.items() if word not in self.hidden}
        self.definitions = document.define(definitions, self.scope, self.calls)

    def quantity(self, kind: str, i: int, j: int) -> sympy.Symbol:
        """The symbol for the `entry` J_ij, the `coefficient` j*c_i, or the `slope` dx_i/dp_j."""
        made = symbol(f"_{kind}_{i}_{j}")
        self.derived[made] = kind, i, j
        return made

    def flag(self, word: str, name: str) -> sympy.Symbol:
        """The symbol for word(name). With no name it is about the claim's own equilibrium."""
        made = Flag(f"{word}({name})")
        self.flags[made] = word, name
        return made

    def count(self, name: str) -> sympy.Symbol:
        """The symbol for the number of equilibria that have this name."""
        made = symbol(f"count({name})")
        self.counts[made] = name
        return made

    def point(self, name: object) -> str:
        return names.resolve(files.text(name), [*self.model.named, EVERY], "equilibrium")

    def points_in(self, condition: sympy.Basic) -> set[str]:
        """The equilibria that `condition` names, as in stable(E1) or count(E2)."""
        used = condition.free_symbols
        named = {self.counts[s] for s in used & self.counts.keys()}
        return named | {self.flags[s][1] for s in used & self.flags.keys()} - {""}

    def condition_of(self, name: str) -> sympy.Basic:
        """What an equilibrium must meet to have this name."""
        return self.model.named[name].value if name in self.model.named else sympy.true

    def _entry(self, arguments: list[str]) -> sympy.Basic:
        if len(arguments) != 2:
            raise InputError("J(...) takes two variables: J(x, y) is the derivative of x' by y")
        variables = self.model.variables
        i, j = (variables.index(names.resolve(x, variables, "variable")) for x in arguments)
        return self.quantity("entry", i, j)

    def _coefficient(self, arguments: list[str]) -> sympy.Basic:
        n = len(self.model.variables)
        if arguments not in [[str(k)] for k in range(1, n + 1)]:
            raise InputError(f"coefficient(...) takes a whole number from 1 to {n}")
        return self.quantity("coefficient", int(arguments[0]), 1)

    def _signed_coefficient(self, k: int, sign: int, arguments: list[str]) -> sympy.Basic:
        if arguments:
            raise InputError("trace() and det() take nothing in their brackets")
        return self.quantity("coefficient", k, sign)

    def _about(self, word: str, arguments: list[str]) -> sympy.Basic:
        if word in FLAGS and not arguments:
            return self.flag(word, "")
        if len(arguments) != 1:
            raise InputError(f"{word}(...) takes the name of one equilibrium")
        name = self.point(arguments[0])
        if word in FLAGS:
            return self.flag(word, name)
        return self.count(name) if word == "count" else sympy.Gt(self.count(name), 0)

    def _slope(self, arguments: list[str]) -> sympy.Basic:
        if len(arguments) != 2:
            raise InputError("slope(...) takes a variable and a parameter")
        variables, parameters = self.model.variables, list(self.model.parameters)
        i = variables.index(names.resolve(arguments[0], variables, "variable"))
        return self.quantity(
            "slope", i, parameters.index(names.resolve(arguments[1], parameters, "parameter"))
        )

    def spelt(self, expression: sympy.Expr) -> str:
        """`expression` as a claim could write it, with definitions by their names."""
        words = {self.words[word]: self.spellings[word] for word in sorted(self.hidden)}
        words |= {value: word for word, value in self.scope.items() if value.free_symbols}
        words |= {s: s.name for s in (*self.model.field.x, *self.model.field.p)}
        for quantity, (kind, i, j) in self.derived.items():
            if kind == "slope":
                words[quantity] = f"slope({self.model.field.x[i]}, {self.model.field.p[j]})"
            elif kind == "entry":
                words.setdefault(quantity, f"J({self.model.field.x[i]}, {self.model.field.x[j]})")
        named = expression.xreplace({value: symbol(word) for value, word in words.items()})
        return str(named).replace("**", "^")

    def formula(self, text: object, **more: sympy.Symbol) -> Parsed:
        return parser.formula(files.source(text), self.scope | more, self.calls)

    def condition(self, text: object) -> Parsed:
        try:
            return parser.condition(files.text(text), self.scope, self.calls)
        except InputError as error:
            for word in sorted(self.hidden & set(FLAGS) & set(re.findall(r"\w+", str(text)))):
                hint = f"{word!r} is a name here, so for our word write {self.spellings[word]}"
                raise InputError(f"{error}; {hint}") from None
            raise

    @cached_property
    def _coefficients(self) -> list[sympy.Expr]:
        return principal_sums(self.model.field.jacobian)

    def meaning(self, quantity: sympy.Symbol, matrix: sympy.Matrix | None = None) -> sympy.Expr:
        """A quantity of the Jacobian, or of `matrix`, in the variables and parameters."""
        (kind, i, j), field = self.derived[quantity], self.model.field
        if kind == "entry":
            return (field.jacobian if matrix is None else matrix)[i, j]
        if kind == "coefficient":
            return j * (self._coefficients if matrix is None else principal_sums(matrix))[i - 1]
        replaced = sympy.Matrix(field.jacobian)  # Cramer's rule on J dx/dp = -df/dp
        replaced[:, i] = sympy.Matrix([-f.diff(field.p[j]) for f in field.f])
        return principal_sums(replaced)[-1] / self._coefficients[-1]

    def written_out(
        self, expression: sympy.Basic, matrix: sympy.Matrix | None = None
    ) -> sympy.Basic:
        """`expression` with each quantity of the Jacobian replaced by its `meaning`."""
        used = expression.free_symbols & self.derived.keys()
        return replace(expression, {quantity: self.meaning(quantity, matrix) for quantity in used})


def replace(node: sympy.Basic, values: dict[sympy.Symbol, sympy.Basic]) -> sympy.Basic:
    """`xreplace`, without SymPy's slow attempts to decide each comparison."""
    if node.is_Relational:
        return node.func(*(side.xreplace(values) for side in node.args), evaluate=False)
    if isinstance(node, sympy.And | sympy.Or | sympy.Not):
        return node.func(*(replace(part, values) for part in node.args))
    return node.xreplace(values)
