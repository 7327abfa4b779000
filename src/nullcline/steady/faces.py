"""The faces of the domain: which species are present, and the equations that then remain."""

import itertools
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import cached_property, lru_cache
from typing import Any

import numpy as np
import sympy

from nullcline.base.tolerances import COMPLEX_STEP
from nullcline.model.field import Array, Field, derivative
from nullcline.model.model import Model
from nullcline.model.scales import scales

EVERY_FACE_UP_TO = 8  # variables; n of them have 2^n faces
FLOOR = 2.0**-300  # of a variable's size: lost beside any other term, yet its cube is a float
NO_VALUE = (sympy.nan, sympy.zoo, sympy.oo, -sympy.oo, sympy.I, sympy.AccumBounds)


def subsets(model: Model) -> list[tuple[int, ...]]:
    """The sets of variables that can be present. A large model gets the outermost only."""
    n = len(model.variables)
    if not model.nonnegative:
        return [tuple(range(n))]
    sizes = range(n + 1) if n <= EVERY_FACE_UP_TO else (0, 1, n)
    return [face for size in sizes for face in itertools.combinations(range(n), size)]


def blocks(pattern: Sequence[Sequence[bool]]) -> list[tuple[int, ...]]:
    """The diagonal blocks of a matrix with this pattern of non-zero entries."""
    linked = np.eye(len(pattern), dtype=bool) | np.array(pattern, dtype=bool)
    reach = np.linalg.matrix_power(linked, len(pattern))
    return sorted({tuple(np.flatnonzero(row).tolist()) for row in reach & reach.T})


@dataclass(frozen=True)
class Face:
    """The equations for the `present` variables when the others are zero, for numerical work.

    `positive` are the exponents with parameters in them that are above zero. Where the equations
    are 0/0, a face with a `floor` holds the absent variables at those tiny values instead.
    """

    field: Field
    present: tuple[int, ...]
    densities: bool
    positive: frozenset[sympy.Expr] = frozenset()
    floor: tuple[float, ...] = ()

    def _restricted(self, expression: sympy.Expr) -> sympy.Expr:
        absent = [x for i, x in enumerate(self.field.x) if i not in self.present]
        zeros = dict.fromkeys(absent, sympy.S.Zero)
        for power in expression.atoms(sympy.Pow):
            if power.exp in self.positive and power.base.xreplace(zeros) == 0:
                zeros[power] = sympy.S.Zero
        return expression.xreplace(zeros)

    @cached_property
    def equations(self) -> list[sympy.Expr]:
        """Per capita where possible. Absent variables add one only if they need not stay zero."""
        rates, each = self.field.f, self.field.per_capita
        own = [
            each[i] if self.densities and each[i] is not None else rates[i] for i in self.present
        ]
        if self.floor:
            return own
        others = [self._restricted(f) for i, f in enumerate(rates) if i not in self.present]
        return [*map(self._restricted, own), *(f for f in others if f != 0)]

    @cached_property
    def derivatives(self) -> list[sympy.Expr]:
        """Of each equation in turn, by each present variable."""
        return [derivative(f, self.field.x[j]) for f in self.equations for j in self.present]

    @cached_property
    def symbols(self) -> set[sympy.Symbol]:
        return {symbol for f in self.equations for symbol in f.free_symbols}

    @property
    def defined(self) -> bool:
        return not any(f.has(*NO_VALUE) for f in self.equations)

    @property
    def invariant(self) -> bool:
        return len(self.equations) == len(self.present)

    @cached_property
    def blocks(self) -> list[tuple[int, ...]]:
        """The Jacobian's diagonal blocks, less those that are zero throughout."""
        pattern = [[self._restricted(e) != 0 for e in row] for row in self.field.jacobian.tolist()]
        return [b for b in blocks(pattern) if len(b) > 1 or pattern[b[0]][b[0]]]

    @cached_property
    def residual(self) -> Callable[[Any, Any], Array]:
        """The equations as a function of the whole state and the parameters."""
        return self.field.function(self.equations)

    @cached_property
    def _terms(self) -> tuple[Callable[[Any, Any], Array], list[int]]:
        terms = [sympy.Add.make_args(equation) for equation in self.equations]
        counts = [len(each) for each in terms]
        return self.field.function([t for each in terms for t in each]), counts

    def one_signed(self, x: Array, p: Array) -> bool:
        """Whether every term of some equation has one sign at all the states x."""
        function, counts = self._terms
        parts = np.split(function(x, p), np.cumsum(counts)[:-1])
        return any((part > 0).all() or (part < 0).all() for part in parts if len(part) > 1)

    def slopes(self, x: Array, p: Array) -> Array:
        """The derivatives of the equations by the present variables, by a complex step."""
        nudges = (
            COMPLEX_STEP
            * 1j
            * np.eye(len(x))[:, self.present].reshape(len(x), -1, *[1] * (x.ndim - 1))
        )
        return self.residual(x[:, None] + nudges, p[:, None]).imag / COMPLEX_STEP

    def embed(self, coordinates: Any) -> Array:
        """The whole state, from the present variables along the first axis."""
        state = np.zeros((len(self.field.x), *coordinates.shape[1:]), dtype=coordinates.dtype)
        if self.floor:
            state.T[...] = self.floor
        state[list(self.present)] = coordinates
        return state


_shared = lru_cache(maxsize=4096)(Face)


def face_with(model: Model, present: tuple[int, ...]) -> Face:
    values = model.exact_values
    positive = frozenset(n for n in model.field.exponents if n.xreplace(values).is_positive)
    return _shared(model.field, present, model.nonnegative, positive)


def face_beside(model: Model, present: tuple[int, ...]) -> Face:
    """For a face on which the equations are not defined: the states just inside it."""
    floor = tuple((FLOOR * scales(model).sizes).tolist())
    return _shared(model.field, present, model.nonnegative, floor=floor)


def face_of(model: Model, state: Array) -> Face:
    present = np.flatnonzero(state) if model.nonnegative else np.arange(len(state))
    return face_with(model, tuple(present.tolist()))
