"""The `Model`: equations, parameter values, and the words that go with them."""

import dataclasses
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property, partial
from typing import Any, NamedTuple

import numpy as np
import sympy

from nullcline.base.errors import InputError
from nullcline.base.table import Maths, Table
from nullcline.model import files, names, parser, settings
from nullcline.model.field import Array, Field
from nullcline.model.parser import Parsed

Start = Sequence[float] | Mapping[str, float] | Array


class Rank(NamedTuple):
    """A `place` among equilibria by a variable: from its least if `sign` is 1, or its greatest."""

    variable: str
    sign: int
    place: int


@dataclass(frozen=True, eq=False, repr=False)
class Model:
    """An autonomous system x' = f(x, p) at exact parameter values.

    `equations`, `definitions` and `named` keep formulas as they were written. `named` gives each
    of a paper's equilibria as the condition that tells it from the others. A name in `ranks` goes
    only to the point that has that place among those that meet its condition. `remarks` say what
    was assumed or left out in reading another program's format.
    """

    field: Field
    parameters: Mapping[str, Fraction]
    equations: Mapping[str, Maths]
    definitions: Mapping[str, Maths]
    scope: Mapping[str, sympy.Expr]
    named: Mapping[str, Parsed]
    scenarios: Mapping[str, Mapping[str, Fraction]]
    start: Mapping[str, Fraction]
    meanings: Mapping[str, str]
    units: Mapping[str, str]
    domain: str
    title: str
    citation: str
    document: Mapping[str, Any]
    remarks: tuple[str, ...] = ()
    ranks: Mapping[str, Rank] = dataclasses.field(default_factory=dict)

    def at(self, /, **values: object) -> "Model":
        """The same model at other parameter values. Text may be a formula in the parameters."""
        read = partial(parser.formula, scope=self.scope)
        written = settings.worked_out(values, self.parameters, read)
        changed = {**self.parameters, **{k: files.number(v) for k, v in written.items()}}
        return dataclasses.replace(self, parameters=changed)

    def scenario(self, name: str) -> "Model":
        """The model at the values of a named scenario."""
        if name not in self.scenarios:
            raise names.unknown(name, self.scenarios, "scenario")
        return self.at(**self.scenarios[name])

    @property
    def variables(self) -> tuple[str, ...]:
        """The names of x, in order."""
        return tuple(self.equations)

    @property
    def nonnegative(self) -> bool:
        """Whether the domain is x >= 0, and not all real x."""
        return self.domain == "nonnegative"

    @cached_property
    def values(self) -> Array:
        """The parameter values as floats, in order."""
        return np.array([float(value) for value in self.parameters.values()])

    @cached_property
    def exact_values(self) -> dict[sympy.Symbol, sympy.Rational]:
        """The parameter values p as SymPy rationals, by symbol."""
        return dict(zip(self.field.p, map(sympy.Rational, self.parameters.values())))

    @cached_property
    def _identity(self) -> tuple[object, ...]:
        named = *self.named.items(), *self.ranks.items()
        return self.field, self.domain, tuple(self.parameters.values()), named

    @cached_property
    def _hash(self) -> int:
        """From the values alone, which is quick, and is the same in a process that unpickles it."""
        return hash(tuple(self.values.tolist()))

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Model) and self._identity == other._identity

    def __hash__(self) -> int:
        return self._hash

    def symbols(self, listed: str) -> list[sympy.Expr]:
        """SymPy symbols for names separated by spaces."""
        return [self.scope[names.resolve(name, self.scope, "name")] for name in listed.split()]

    def jacobian(self, at: Mapping[str, object] | None = None) -> sympy.Matrix:
        """The Jacobian J_ij = df_i/dx_j as formulas, with the variables in `at` replaced.

        A variable given as "present" is one at a positive equilibrium. Its per-capita growth is
        zero there, which leaves x_i * d(f_i/x_i)/dx_j in its row.
        """
        matrix, values = sympy.Matrix(self.field.jacobian), {}
        for name, value in (at or {}).items():
            i = self.variables.index(names.resolve(name, self.variables, "variable"))
            x, growth = self.field.x[i], self.field.per_capita[i]
            if value != "present":
                values[x] = parser.formula(str(value), self.scope).value
            elif growth is not None:
                matrix[i, :] = x * sympy.Matrix([[growth.diff(other) for other in self.field.x]])
        return matrix.subs(values)

    def evaluate(self, expression: sympy.Expr, /, **state: Any) -> Any:
        """A formula in floating point. Variables are numbers or arrays, and zero if left out."""
        given = {names.resolve(key, self.variables, "variable"): x for key, x in state.items()}
        columns = np.broadcast_arrays(*(given.get(name, 0.0) for name in self.variables))
        value = self.field.function([expression])(np.array(columns, dtype=float), self.values)[0]
        return value if value.ndim else float(value)

    def rates(self, state: Any) -> Array:
        """f(x). The first axis of `state` runs over the variables."""
        return self.field.rates(np.asarray(state, dtype=float), self.values)

    def state(self, start: Start) -> Array:
        """A start, given in order or by name, as an array that is checked against the domain."""
        if isinstance(start, Mapping):
            given = {names.resolve(key, self.variables, "variable"): start[key] for key in start}
            if missing := [name for name in self.variables if name not in given]:
                raise InputError(f"the start gives no value for {', '.join(missing)}")
            start = [given[name] for name in self.variables]
        return self.states([start])[0]

    def states(self, starts: Any) -> Array:
        """Starts as a checked array of shape (starts, variables)."""
        wanted = f"a start needs one number for each of {', '.join(self.variables)}"
        try:
            array = np.array(starts, dtype=float)
        except (TypeError, ValueError):
            raise InputError(wanted) from None
        if array.shape == (0,):
            array = array.reshape(0, len(self.variables))
        if array.ndim != 2 or array.shape[1] != len(self.variables):
            raise InputError(wanted)
        if not np.isfinite(array).all():
            raise InputError("a start must be finite")
        if self.nonnegative and (array < 0).any():
            name = self.variables[np.argwhere(array < 0)[0, 1]]
            raise InputError(f'{name} starts below zero; to allow that, set domain = "real"')
        return array

    def table(self, *only: str) -> Table:
        """The parameters, or `only` these names, with their values, meanings and units."""
        rows: list[list[object]] = [
            [
                Maths(name, names.tex(name)),
                self.parameters.get(name),
                self.meanings.get(name),
                self.units.get(name),
            ]
            for name in only or self.parameters
        ]
        width = 4 if self.units else 3
        return Table(["symbol", "value", "meaning", "unit"][:width], [row[:width] for row in rows])

    def typeset(self) -> Maths:
        """The equations as they were read."""
        lines = [
            (f"d{name}/dt", rf"\frac{{d{names.tex(name)}}}{{dt}}", right)
            for name, right in self.equations.items()
        ]
        lines += [(name, names.tex(name), right) for name, right in self.definitions.items()]
        body = r" \\[1ex] ".join(f"{left} &= {right.tex}" for _, left, right in lines)
        text = "\n".join(f"{left} = {right.text}" for left, _, right in lines)
        return Maths(text, rf"\begin{{aligned}} {body} \end{{aligned}}")

    def __repr__(self) -> str:
        return self.typeset().text

    def _repr_latex_(self) -> str:
        return self.typeset()._repr_latex_()
