"""The words that claims may use beyond the model's own names."""

import copy
import itertools
import re
from collections.abc import Callable, Collection
from functools import cached_property, partial

import sympy

from nullcline.audit import calculus
from nullcline.audit.calculus import principal_sums
from nullcline.base.errors import InputError
from nullcline.exact.algebraic import TooLarge
from nullcline.formats import document
from nullcline.model import files, kinks, names, parser
from nullcline.model.arithmetic import symbol
from nullcline.model.field import derivative
from nullcline.model.model import Model
from nullcline.model.parser import Flag, OfFormulas, Parsed
from nullcline.steady import planar_hopf

FLAGS = ("stable", "unstable", "saddle", "nonhyperbolic", "node", "focus")
SADDLE_NODE = "saddle-node"
PROPERTIES = ("bounded", "persistent", "globally_stable", "no_cycles")
CYCLES = ("cycles", "stable_cycles", "unstable_cycles")
EVERY = "all"  # the name that every equilibrium answers to
DERIVATIVES = ("dot", "change")  # the kinds of quantity that have an operand
LAST_INDEX = 9  # a word such as J12 has one digit for its row and one for its column

_Words = dict[str, Callable[[list[str]], sympy.Basic]]


class Language:
    """J11, trace, c1, l1, dot(V), slope(Q, p), stable, exists(E) and the claims' definitions.

    Quantities of the Jacobian stay symbols, so that each route can find their values its own way.
    `spellings` gives each of our words as a call, which no name can hide. `hidden` lists the words
    that are names of the model or of a definition, and so do not have our meaning. `outside` are
    the symbols that other claims declare: a definition may use them, and this claim may not.
    """

    def __init__(self, model: Model, definitions: object, outside: Collection[str] = ()) -> None:
        self.model, n = model, len(model.variables)
        self.derived: dict[sympy.Symbol, tuple[str, int, int]] = {}
        self.operands: list[sympy.Expr] = []  # the formulas inside dot(...) and slope(...)
        self.marked: dict[str, str] = {}  # such as x_star, with its variable
        self.l1 = self.quantity("l1", 0, 0)
        self.counts: dict[sympy.Symbol, str] = {}
        self.flags: dict[sympy.Symbol, tuple[str, str]] = {}
        self.properties: dict[sympy.Symbol, tuple[str, str]] = {}  # of the long run
        self.calls: dict[str, parser.Call] = {
            "dot": OfFormulas(self._dot),
            "slope": OfFormulas(self._slope),
            **{word: OfFormulas(make) for word, make in kinks.MAKERS.items()},
        }
        plain: _Words = {
            "J": self._entry,
            "coefficient": self._coefficient,
            "trace": partial(self._signed_coefficient, 1, -1),
            "det": partial(self._signed_coefficient, n, (-1) ** n),
        }
        plain |= {word: partial(self._about, word) for word in (*FLAGS, "exists", "count")}
        # A paper's own l1 is its own Lyapunov coefficient. A name hides these without doubt.
        yielding: _Words = {"l1": self._l1, "saddle_node": partial(self._about, SADDLE_NODE)}
        yielding |= {word: partial(self._property, word) for word in (*PROPERTIES, *CYCLES)}
        self.calls |= plain | yielding
        pairs = itertools.product(enumerate(model.variables[:LAST_INDEX], 1), repeat=2)
        calls = {f"J{i}{j}": ("J", [x, y]) for (i, x), (j, y) in pairs}
        calls |= {f"c{k}": ("coefficient", [str(k)]) for k in range(1, n + 1)}
        calls |= {word: (word, []) for word in ("trace", "det", *FLAGS)}
        self.words = {word: plain[name](given) for word, (name, given) in calls.items()}
        self.spellings = {
            word: f"{name}({', '.join(given)})" for word, (name, given) in calls.items()
        }
        taken = [*model.scope, *map(names.canonical, files.table(definitions))]
        self.hidden = {word for word in calls if names.find(word, taken)}
        self.scope = dict(model.scope)
        self.scope |= {word: s for word, s in self.words.items() if word not in self.hidden}
        self.scope |= {
            word: make([]) for word, make in yielding.items() if not names.find(word, taken)
        }
        self.outside = {k: symbol(k) for k in outside if not names.find(k, [*self.scope, *taken])}
        wider = self.scope | self.outside
        self.definitions = document.define(definitions, wider, self.calls)
        self.scope = {name: value for name, value in wider.items() if name not in self.outside}

    def with_mark(self, mark: str) -> "Language":
        """The same words, and x_star for each variable x, if star is the `mark`."""
        wider = copy.copy(self)
        marked = {f"{x}_{mark}": x for x in self.model.variables}
        wider.marked = {k: x for k, x in marked.items() if not names.find(k, self.scope)}
        wider.scope = self.scope | {k: self.scope[x] for k, x in wider.marked.items()}
        return wider

    def _check_one_state(self, text: str) -> None:
        """Beside x*, a bare x is some other state, as it is in a Lyapunov function."""
        tokens = parser.Parser(text, self.scope, self.calls).tokens if self.marked else []
        used = {names.find(token.text, self.scope) for token in tokens if token.kind == "name"}
        moving = set(self.model.field.x)
        bare = [k for k in self.scope if k in used and self.scope[k].free_symbols & moving]
        if used & self.marked.keys() and (others := [k for k in bare if k not in self.marked]):
            raise InputError(
                f"{others[0]} stands beside a marked coordinate: leave the marks out if all are "
                "taken at the equilibrium, or else define the marked names"
            )

    def quantity(self, kind: str, i: int, j: int) -> sympy.Symbol:
        """The symbol for the `entry` J_ij, the `coefficient` j*c_i, or the `slope` dx_i/dp_j.

        It may also be for `l1`, or for the `dot` of operand i, or its `change` with p_j.
        """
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
        attracting = (self.properties[s] for s in used & self.properties.keys())
        named |= {name for word, name in attracting if word == "globally_stable" and name}
        return named | {self.flags[s][1] for s in used & self.flags.keys()} - {""}

    def condition_of(self, name: str) -> sympy.Basic:
        """What an equilibrium must meet to have this name. One by order asks more than this."""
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
        is_flag = word in (*FLAGS, SADDLE_NODE)
        if is_flag and not arguments:
            return self.flag(word, "")
        if len(arguments) != 1:
            raise InputError(f"{word}(...) takes the name of one equilibrium")
        name = self.point(arguments[0])
        if is_flag:
            return self.flag(word, name)
        return self.count(name) if word == "count" else sympy.Gt(self.count(name), 0)

    def _property(self, word: str, arguments: list[str]) -> sympy.Basic:
        takes = {"persistent": "one species", "globally_stable": "one equilibrium"}
        if len(arguments) > (word in takes):
            raise InputError(f"{word}(...) takes {takes.get(word, 'nothing')} in its brackets")
        name = ""
        if arguments and word == "persistent":
            name = names.resolve(arguments[0], self.model.variables, "variable")
        elif arguments:
            name = self.point(arguments[0])
        made = (symbol if word in CYCLES else Flag)(f"{word}({name})")
        self.properties[made] = word, name
        return made

    def _l1(self, arguments: list[str]) -> sympy.Basic:
        if arguments:
            raise InputError("l1 takes nothing in its brackets; name its equilibrium with at")
        return self.l1

    def _operand(self, word: str, formula: sympy.Expr) -> int | None:
        """The index of a formula to differentiate, or None if it does not depend on the state."""
        if formula.free_symbols & {self.l1, *self.counts, *self.properties}:
            raise InputError(f"{word}(...) cannot take l1 or a count, which have no derivative")
        if not formula.free_symbols & {*self.model.field.x, *self.derived}:
            return None
        if formula not in self.operands:
            self.operands.append(formula)
        return self.operands.index(formula)

    def _dot(self, arguments: list[sympy.Expr]) -> sympy.Expr:
        if len(arguments) != 1:
            raise InputError("dot(...) takes one formula")
        i = self._operand("dot", arguments[0])
        return sympy.S.Zero if i is None else self.quantity("dot", i, 0)

    def _slope(self, arguments: list[sympy.Expr]) -> sympy.Expr:
        field = self.model.field
        if len(arguments) == 1 and arguments[0].is_Mul:  # slope(x p), with no comma
            parts = arguments[0].args
            arguments = [
                *(s for s in parts if s in field.x),
                *(s for s in parts if s not in field.x),
            ]
        if len(arguments) != 2 or arguments[1] not in field.p:
            raise InputError("slope(...) takes a formula and a parameter, as in slope(trace, K)")
        formula, p = arguments
        if formula in field.x:
            return self.quantity("slope", field.x.index(formula), field.p.index(p))
        i = self._operand("slope", formula)
        return derivative(formula, p) if i is None else self.quantity("change", i, field.p.index(p))

    def operands_in(
        self, node: sympy.Basic, kinds: Collection[str] = DERIVATIVES
    ) -> list[sympy.Expr]:
        """The formulas that `node` differentiates."""
        used = sorted(self.derived[s] for s in node.free_symbols & self.derived.keys())
        return [self.operands[i] for kind, i, _ in used if kind in kinds]

    def _declared(self, parsed: Parsed) -> Parsed:
        """`parsed`, if its definitions use no symbol that only another claim declares."""
        pending = [parsed.value]
        for node in pending:
            pending += [each for each in self.operands_in(node) if each not in pending]
            if lacking := [name for name, s in self.outside.items() if node.has(s)]:
                raise InputError(f"a definition uses {', '.join(lacking)}: add that to symbols")
        return parsed

    def spelt(self, expression: sympy.Expr) -> str:
        """`expression` as a claim could write it, with definitions by their names."""
        words = {self.words[word]: self.spellings[word] for word in sorted(self.hidden)}
        words |= {value: word for word, value in self.scope.items() if value.free_symbols}
        words |= {s: s.name for s in (*self.model.field.x, *self.model.field.p)}
        for quantity, (kind, i, j) in self.derived.items():
            if kind == "slope":
                words[quantity] = f"slope({self.model.field.x[i]}, {self.model.field.p[j]})"
            elif kind in DERIVATIVES and expression.has(quantity):
                inner, p = self.spelt(self.operands[i]), self.model.field.p
                words[quantity] = f"dot({inner})" if kind == "dot" else f"slope({inner}, {p[j]})"
            elif kind == "l1":
                words.setdefault(quantity, "l1()")
            elif kind == "entry":
                words.setdefault(quantity, f"J({self.model.field.x[i]}, {self.model.field.x[j]})")
        named = expression.xreplace({value: symbol(word) for value, word in words.items()})
        return str(named).replace("**", "^")

    def formula(self, text: object, **more: sympy.Symbol) -> Parsed:
        parsed = parser.formula(files.source(text), self.scope | more, self.calls)
        self._check_one_state(files.source(text))
        return self._declared(parsed)

    def condition(self, text: object) -> Parsed:
        try:
            parsed = parser.condition(files.text(text), self.scope, self.calls)
            self._check_one_state(files.text(text))
            return self._declared(parsed)
        except InputError as error:
            for word in sorted(self.hidden & set(FLAGS) & set(re.findall(r"\w+", str(text)))):
                hint = f"{word!r} is a name here, so for our word write {self.spellings[word]}"
                raise InputError(f"{error}; {hint}") from None
            raise

    @cached_property
    def _coefficients(self) -> list[sympy.Expr]:
        return principal_sums(self.model.field.jacobian)

    def meaning(self, quantity: sympy.Symbol, matrix: sympy.Matrix | None = None) -> sympy.Expr:
        """A quantity in the variables and parameters, or in `matrix` as the Jacobian."""
        (kind, i, j), field = self.derived[quantity], self.model.field
        if kind == "entry":
            return (field.jacobian if matrix is None else matrix)[i, j]
        if kind == "coefficient":
            return j * (self._coefficients if matrix is None else principal_sums(matrix))[i - 1]
        if kind == "l1":
            if len(field.x) != 2:
                raise TooLarge("l1 has a formula only in the plane")
            return planar_hopf.first_lyapunov(field)
        formula = field.x[i] if kind == "slope" else self.written_out(self.operands[i])
        if kind == "dot":
            return calculus.along_orbits(field, formula)
        return calculus.along_branch(field, formula, field.p[j])

    def changes(self, node: sympy.Basic, absent: Collection[int]) -> dict[sympy.Symbol, sympy.Expr]:
        """The meaning of each slope of a formula in `node`, on a branch without these species."""
        field, meanings = self.model.field, {}
        for quantity in node.free_symbols & self.derived.keys():
            kind, i, j = self.derived[quantity]
            if kind == "change":
                formula = self.written_out(self.operands[i])
                meanings[quantity] = calculus.along_branch(field, formula, field.p[j], absent)
        return meanings

    def written_out(
        self, expression: sympy.Basic, matrix: sympy.Matrix | None = None
    ) -> sympy.Basic:
        """`expression` with each quantity replaced by its `meaning`."""
        used = expression.free_symbols & self.derived.keys()
        return replace(expression, {quantity: self.meaning(quantity, matrix) for quantity in used})


def replace(node: sympy.Basic, values: dict[sympy.Symbol, sympy.Basic]) -> sympy.Basic:
    """`xreplace`, without SymPy's slow attempts to decide each comparison."""
    if node.is_Relational:
        return node.func(*(side.xreplace(values) for side in node.args), evaluate=False)
    if isinstance(node, sympy.And | sympy.Or | sympy.Not):
        return node.func(*(replace(part, values) for part in node.args))
    return node.xreplace(values)
