"""The equilibrium equations as polynomials, solved face by face."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, field
from fractions import Fraction

import sympy
from flint import arb, ctx, fmpq_mpoly

from nullcline.exact.algebraic import Algebraic, TooLarge, rational
from nullcline.exact.elimination import Chain, Elimination, Polynomials
from nullcline.exact.rational import Ring, jacobian_at, value_at
from nullcline.exact.solutions import Point, solutions
from nullcline.model.model import Model
from nullcline.steady import spectrum
from nullcline.steady.faces import EVERY_FACE_UP_TO, subsets

SMALL_FIELD = 3  # the degree up to which exact arithmetic is quicker than balls
BITS = 512  # of those balls: ample, since a failure falls back on exact arithmetic
LONGEST_NOTE = 300  # characters


@dataclass
class System:
    """f(x) = 0, with one `parameter` as a further unknown between `bounds` if given.

    `continua` collects a description of each set of solutions that are not isolated.
    """

    model: Model
    parameter: str | None = None
    bounds: tuple[Fraction, Fraction] = (Fraction(0), Fraction(0))
    continua: list[str] = field(default_factory=list)

    def __post_init__(self) -> None:
        self.n = len(self.model.variables)
        self.free = [self.n] if self.parameter else []
        self.ring = Ring.of(
            self.model, [self.model.scope[self.parameter]] if self.parameter else []
        )
        self.rates = self.ring.rates()
        if self.n > EVERY_FACE_UP_TO:
            raise TooLarge

    def restrict(self, polynomial: fmpq_mpoly, present: Sequence[int]) -> fmpq_mpoly:
        return polynomial.subs({i: 0 for i in range(self.n) if i not in present})

    def equations(self, present: Sequence[int]) -> Polynomials:
        return [self.restrict(rate.top, present) for rate in self.rates]

    def poles(self, present: Sequence[int]) -> Polynomials:
        return [self.restrict(rate.bottom, present) for rate in self.rates]

    def positive(self, present: Sequence[int]) -> list[int]:
        densities = list(present) if self.model.nonnegative else []
        return densities + (self.free if self.bounds[0] > 0 else [])

    def admits(self, i: int, value: Algebraic) -> bool:
        if i < self.n:
            return not self.model.nonnegative or value.sign() > 0
        low, high = map(rational, self.bounds)
        return (value - low).sign() >= 0 >= (value - high).sign()

    def solve(self, present: Sequence[int], extra: Sequence[fmpq_mpoly] = ()) -> list[Point]:
        """The isolated solutions on one face at which `extra` vanishes too."""
        elimination = Elimination([*present, *self.free], self.positive(present))
        points = []
        for chain in elimination.chains([*self.equations(present), *extra], self.poles(present)):
            if chain.free:
                self._record(chain, present)
            else:
                points += solutions(chain, len(self.ring.symbols), self.admits)
        return points

    def is_indeterminate(self, present: Sequence[int]) -> bool:
        """Whether a denominator is zero all over a face, and the numerators may all be so too."""
        if all(self.poles(present)):
            return False
        elimination = Elimination([*present, *self.free], self.positive(present))
        return bool(elimination.chains(self.equations(present), []))

    def stands_still(self, point: Point) -> bool:
        """Whether `point` lies on a line of equilibria along which the parameter is constant."""
        for present in subsets(self.model):
            if any(point[i] for i in range(self.n) if i not in present):
                continue
            elimination = Elimination([*present, *self.free], self.positive(present))
            for chain in elimination.chains(self.equations(present), self.poles(present)):
                equations = [p for _, step in chain.steps for p in step]
                fixes_parameter = any(not any(p.degrees()[: self.n]) for p in equations)
                if (
                    chain.free
                    and fixes_parameter
                    and not any(value_at(p, point) for p in equations)
                ):
                    return True
        return False

    def eigenvalues(self, point: Point) -> tuple[complex, ...]:
        """In a large number field, balls are tried first: exact arithmetic is slow there."""
        if point[0].root.minimal.degree() > SMALL_FIELD:
            with ctx.workprec(BITS):
                x = [coordinate.ball(BITS) for coordinate in point]

                def value(p: fmpq_mpoly) -> arb:
                    terms = (
                        math.prod(b ** int(n) for b, n in zip(x, powers) if n) * c
                        for powers, c in p.terms()
                    )
                    return sum(terms, arb(0))

                rows = [
                    [value(f.top.derivative(j)) / value(f.bottom) for j in range(self.n)]
                    for f in self.rates
                ]
                if values := spectrum.hyperbolic(rows):
                    return values
        return spectrum.eigenvalues(jacobian_at(self.rates, point, self.n))

    def _record(self, chain: Chain, present: Sequence[int]) -> None:
        """Keep a continuum unless it is proved to have no real point in the domain."""
        from nullcline.exact import prover  # z3 is slow to load and seldom needed here

        symbols = self.ring.symbols
        zero = [self.ring.expression(p) for _, step in chain.steps for p in step]
        conditions = [sympy.Eq(e, 0) for e in zero]
        conditions += [sympy.Ne(self.ring.expression(p), 0) for p in chain.nonzero]
        conditions += [symbols[i] > 0 for i in self.positive(present)]
        for i in self.free:
            conditions += [symbols[i] >= self.bounds[0], symbols[i] <= self.bounds[1]]
        if prover.Problem(sympy.And(*conditions)).decide().answer != "impossible":
            zero += [symbols[i] for i in range(self.n) if i not in present]
            where = " and ".join(f"{e} = 0".replace("**", "^") for e in zero)
            self.continua.append(where[:LONGEST_NOTE] or "the variables have any values")
