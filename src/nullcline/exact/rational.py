"""A model's equations as ratios of polynomials with exact coefficients."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property
from typing import Any

import sympy
from flint import fmpq_mpoly, fmpq_mpoly_ctx

from nullcline.base.errors import InputError
from nullcline.exact.algebraic import Algebraic, TooLarge, rational
from nullcline.model.evaluate import evaluate
from nullcline.model.model import Model

MOST_TERMS = 4_000  # in a product
MOST_PAIRS = 200 * MOST_TERMS  # of terms that are multiplied to form it, before like ones merge
MOST_DEGREE = 120  # of a product
MOST_GROUPED = 200  # terms; grouping factorises every coefficient, so longer sums stay as they are
LOW_DENSITY = Fraction(1, 1000)  # at which a factor is written to be positive


def times(a: fmpq_mpoly, b: fmpq_mpoly) -> fmpq_mpoly:
    """a*b within the budget."""
    if len(a) * len(b) > MOST_PAIRS or a.total_degree() + b.total_degree() > MOST_DEGREE:
        raise TooLarge
    product = a * b
    if len(product) > MOST_TERMS:
        raise TooLarge
    return product


class Ratio:
    """A ratio of polynomials in lowest terms."""

    __slots__ = ("bottom", "top")

    def __init__(self, top: fmpq_mpoly, bottom: fmpq_mpoly | None = None) -> None:
        if bottom is None:
            bottom = top.context().constant(1)
        elif bottom.is_zero():
            raise ZeroDivisionError
        elif not bottom.is_one():
            common = top.gcd(bottom) * bottom.leading_coefficient()
            top, bottom = top / common, bottom / common
        self.top, self.bottom = top, bottom

    def __add__(self, other: "Ratio") -> "Ratio":
        if self.bottom == other.bottom:
            return Ratio(self.top + other.top, self.bottom)
        top = times(self.top, other.bottom) + times(other.top, self.bottom)
        return Ratio(top, times(self.bottom, other.bottom))

    def __mul__(self, other: "Ratio") -> "Ratio":
        if self.bottom.is_one() and other.bottom.is_one():
            return Ratio(times(self.top, other.top), self.bottom)
        return Ratio(times(self.top, other.top), times(self.bottom, other.bottom))

    def __truediv__(self, other: "Ratio") -> "Ratio":
        return Ratio(times(self.top, other.bottom), times(self.bottom, other.top))

    def substituted(self, i: int, value: "Ratio") -> "Ratio":
        """This ratio with generator i replaced by `value`."""
        if max(self.top.degrees()[i], self.bottom.degrees()[i]) < 1:
            return self

        def at_value(polynomial: fmpq_mpoly) -> Ratio:
            total = Ratio(polynomial * 0)
            for c in reversed(coefficients(polynomial, i)):
                total = total * value + Ratio(c)
            return total

        return at_value(self.top) / at_value(self.bottom)


def coefficients(polynomial: fmpq_mpoly, i: int) -> list[fmpq_mpoly]:
    """The coefficients of the powers of generator i, from the constant term up."""
    parts: list[dict[tuple[int, ...], Any]] = [{} for _ in range(polynomial.degrees()[i] + 1)]
    for powers, coefficient in polynomial.terms():
        parts[powers[i]][(*powers[:i], 0, *powers[i + 1 :])] = coefficient
    return [polynomial.context().from_dict(part) for part in parts]


def value_at(polynomial: fmpq_mpoly, point: Sequence[Algebraic]) -> Algebraic:
    """The polynomial's exact value at a point whose coordinates share one root."""
    total = point[0].root.number(0)
    powers: dict[tuple[int, int], Algebraic] = {}
    for exponents, coefficient in polynomial.terms():
        term = point[0].root.number(coefficient)
        for i, n in enumerate(exponents):
            if n:
                if (i, n) not in powers:
                    powers[i, n] = point[i] ** int(n)
                term *= powers[i, n]
        total += term
    return total


@dataclass(frozen=True)
class Ring:
    """Polynomials in a model's variables and its free parameters. The others are numbers."""

    model: Model
    symbols: tuple[sympy.Symbol, ...]
    context: fmpq_mpoly_ctx

    @classmethod
    def of(cls, model: Model, free: Iterable[sympy.Symbol] = ()) -> "Ring":
        symbols = (*model.field.x, *free)
        # One spare generator serves as the unknown of characteristic polynomials.
        return cls(model, symbols, fmpq_mpoly_ctx.get(("v", len(symbols) + 1), "lex"))

    def _number(self, value: Any) -> Ratio:
        return Ratio(self.context.constant(rational(value)))

    @cached_property
    def _values(self) -> dict[sympy.Symbol, Ratio]:
        values = {p: self._number(value) for p, value in self._fixed.items()}
        return values | {s: Ratio(g) for s, g in zip(self.symbols, self.context.gens())}

    @cached_property
    def _fixed(self) -> dict[sympy.Symbol, sympy.Rational]:
        return {p: v for p, v in self.model.exact_values.items() if p not in self.symbols}

    def ratio(self, expression: sympy.Expr) -> Ratio:
        return evaluate(expression, self._values, self._number, exponents=self._fixed)

    def rates(self) -> list[Ratio]:
        """Each f_i of x' = f(x, p) as a ratio."""
        rates = []
        for name, rate in zip(self.model.variables, self.model.field.f):
            try:
                rates.append(self.ratio(rate))
            except ZeroDivisionError:
                raise InputError(
                    f"the equation for {name} divides by zero at these parameter values"
                ) from None
        return rates

    def expression(self, polynomial: fmpq_mpoly) -> sympy.Expr:
        return sympy.Add(
            *(
                sympy.Rational(int(c.p), int(c.q))
                * sympy.Mul(*(s ** int(n) for s, n in zip(self.symbols, powers)))
                for powers, c in polynomial.terms()
            )
        )

    def factored(self, ratio: Ratio) -> sympy.Expr:
        """`ratio` in a short form: as a product, with the terms of long factors grouped."""
        sign, parts = sympy.S.One, []
        for polynomial, side in (ratio.top, 1), (ratio.bottom, -1):
            constant, factors = polynomial.factor()
            sign *= sympy.Rational(str(constant)) ** side
            for factor, n in factors:
                # Write 1 - s, not s - 1: a factor is positive at low densities.
                flip = -1 if factor(*self.usual) < 0 else 1
                sign *= flip ** int(n)
                parts.append(self._grouped(factor * flip) ** (side * int(n)))
        return sympy.Mul(sign, *parts)

    @cached_property
    def usual(self) -> list[Any]:
        """A value for each generator: the model's parameters, and low densities."""
        values = self.model.exact_values
        return [rational(values.get(s, LOW_DENSITY)) for s in (*self.symbols, None)]

    def _grouped(self, polynomial: fmpq_mpoly) -> sympy.Expr:
        """The polynomial in powers of the one generator that shortens it most, if any does."""

        def length(p: fmpq_mpoly) -> int:
            return sum(1 + sum(map(bool, powers)) for powers in p.monoms())

        if not 2 < len(polynomial) < MOST_GROUPED:
            return self.expression(polynomial)
        best, choice = length(polynomial) - 1, None
        for i, degree in enumerate(polynomial.degrees()):
            parts = coefficients(polynomial, i) if degree else []
            total = sum(length(f) for part in parts if part for f, _ in part.factor()[1]) + degree
            if parts and total < best:
                best, choice = total, (self.symbols[i], parts)
        if choice is None:
            return self.expression(polynomial)
        return sympy.Add(
            *(self.factored(Ratio(c)) * choice[0] ** k for k, c in enumerate(choice[1]) if c)
        )


def jacobian_at(rates: Sequence[Ratio], point: Sequence[Algebraic], columns: int) -> list[Any]:
    """J_ij = (dP_i/dx_j) / Q_i, at a point where every rate P_i/Q_i vanishes.

    The x_j are the first `columns` generators.
    """
    rows = []
    for rate in rates:
        inverse = point[0].root.number(1) / value_at(rate.bottom, point)
        rows.append([value_at(rate.top.derivative(j), point) * inverse for j in range(columns)])
    return rows
