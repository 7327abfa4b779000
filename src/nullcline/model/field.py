"""The vector field x' = f(x, p), and what follows from it for all parameter values."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import cached_property, lru_cache
from typing import Any

import numpy as np
import sympy
from numpy.typing import NDArray

Array = NDArray[np.float64]
LEAST_ARGUMENT = sympy.Rational(1, 2**100)  # keeps tanh(w)/w from 0/0, and changes no float of it


def _saturating(expression: sympy.Expr, x: sympy.Symbol) -> sympy.Expr | None:
    """k (1 - exp(-w))/x, as in Ivlev's response, if `expression` is that and w has the factor x.

    1 - exp(-w) is tanh(w/2) (1 + exp(-w)), in which nothing cancels as x falls to zero.
    """
    k, rest = expression.as_independent(x, as_Add=True)
    if k == 0 or not isinstance(decay := -rest / k, sympy.exp):
        return None
    if (slope := _without(-decay.args[0], x)) is None:
        return None
    w = slope * x + LEAST_ARGUMENT
    return k * slope * sympy.tanh(w / 2) * (1 + decay) / w


def _without(expression: sympy.Expr, x: sympy.Symbol, roots: bool = False) -> sympy.Expr | None:
    """`expression / x`, if every term shows the factor x, or with `roots` a power of it."""
    if expression == 0:
        return expression
    if roots and expression.is_Pow and expression.base == x and not expression.exp.is_negative:
        return x ** (expression.exp - 1)
    if expression == x or (expression.is_Pow and expression.base == x and expression.exp.is_number):
        return expression / x if expression.as_base_exp()[1] >= 1 else None
    if roots and expression.is_Add and (ratio := _saturating(expression, x)) is not None:
        return ratio
    if expression.is_Add:
        terms = [_without(term, x, roots) for term in expression.args]
        return None if None in terms else sympy.Add(*terms)
    if expression.is_Mul:
        for i, factor in enumerate(expression.args):
            if (rest := _without(factor, x, roots)) is not None:
                return sympy.Mul(*expression.args[:i], rest, *expression.args[i + 1 :])
    return None


class _Power(sympy.Function):
    """b^n, whose derivative is n b^(n - 1). SymPy's own, n b^n/b, is 0/0 where b is zero."""

    def fdiff(self, argindex: int = 1) -> sympy.Expr:
        base, n = self.args
        return n * _Power(base, n - 1) if argindex == 1 else self * sympy.log(base)


def derivative(f: sympy.Expr, x: sympy.Symbol) -> sympy.Expr:
    """df/dx, in a form that has a value at a base of zero wherever the derivative has one."""
    if not any(power.exp.free_symbols for power in f.atoms(sympy.Pow)):
        return f.diff(x)
    held = f.replace(lambda e: e.is_Pow and e.exp.free_symbols, lambda e: _Power(*e.args))
    return held.diff(x).replace(_Power, sympy.Pow)


def minor(matrix: sympy.Matrix, rows: tuple[int, ...], columns: tuple[int, ...]) -> sympy.Expr:
    """The determinant of these rows and columns, left unexpanded."""
    if not rows:
        return sympy.S.One
    return sympy.Add(
        *(
            (-1) ** k * matrix[rows[0], j] * minor(matrix, rows[1:], columns[:k] + columns[k + 1 :])
            for k, j in enumerate(columns)
            if matrix[rows[0], j] != 0
        )
    )


@dataclass(frozen=True)
class Field:
    """Equations without parameter values. Equal fields share everything derived from them."""

    x: tuple[sympy.Symbol, ...]
    p: tuple[sympy.Symbol, ...]
    f: tuple[sympy.Expr, ...]

    @cached_property
    def jacobian(self) -> sympy.ImmutableMatrix:
        """J_ij = df_i/dx_j, as formulas."""
        return sympy.ImmutableMatrix([[derivative(f, x) for x in self.x] for f in self.f])

    @cached_property
    def exponents(self) -> frozenset[sympy.Expr]:
        """Those that hold a parameter, in the equations and in their Jacobian."""
        powers = (power for f in self.f for power in f.atoms(sympy.Pow))
        own = {power.exp for power in powers if power.exp.free_symbols}
        return frozenset(own | {n - 1 for n in own})

    @cached_property
    def per_capita(self) -> tuple[sympy.Expr | None, ...]:
        """f_i / x_i for each species whose equation has its own density as a factor."""
        return tuple(_without(f, x) for f, x in zip(self.f, self.x))

    @cached_property
    def log_rates(self) -> tuple[sympy.Expr | None, ...]:
        """`per_capita`, also where the factor is 1 - exp(-x_i), or a root that lets x_i reach 0."""
        return tuple(
            _without(f, x, roots=True) if g is None else g
            for f, g, x in zip(self.f, self.per_capita, self.x)
        )

    def compile(self, expressions: Sequence[sympy.Expr], module: str) -> Callable[..., Any]:
        """A Python function of the lists x and p. Names from files never reach generated code."""
        x = sympy.symbols(f"x:{len(self.x)}", real=True)
        p = sympy.symbols(f"p:{len(self.p)}", real=True)
        renamed = dict(zip(self.x + self.p, x + p))
        body = [sympy.S(expression).xreplace(renamed) for expression in expressions]
        return sympy.lambdify([x, p], body, module, cse=True, docstring_limit=0)

    def function(self, expressions: Sequence[sympy.Expr]) -> Callable[[Any, Any], Array]:
        """`expressions` as a NumPy function of x and p, whose first axes run over their names."""
        compiled = self.compile(expressions, "numpy")

        def evaluate(x: Any, p: Any) -> Array:
            x, p = np.asarray(x), np.asarray(p)
            with np.errstate(all="ignore"):
                values = compiled(x, p)
            kind = complex if "c" in (x.dtype.kind, p.dtype.kind) else float
            if x.ndim == 1 and p.ndim == 1:
                return np.array(values, dtype=kind)
            shape = x.shape[1:]
            if p.shape[1:] not in ((), shape):
                shape = np.broadcast_shapes(shape, p.shape[1:])
            result: Array = np.empty((len(values), *shape), dtype=kind)
            for row, value in zip(result, values):
                row[...] = value
            return result

        return evaluate

    @cached_property
    def rates(self) -> Callable[[Any, Any], Array]:
        """f(x, p), as a NumPy function."""
        return self.function(self.f)

    @cached_property
    def _slopes(self) -> Callable[[Any, Any], Array]:
        return self.function(list(self.jacobian))

    def slopes(self, x: Any, p: Any) -> Array:
        """J_ij = df_i/dx_j at x and p, with i and j as the first two axes."""
        values = self._slopes(x, p)
        return values.reshape(len(self.x), len(self.x), *values.shape[1:])


@lru_cache(maxsize=256)
def shared(field: Field) -> Field:
    """The first field seen that equals `field`, with all that it has derived so far."""
    return field
