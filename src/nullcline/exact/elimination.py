"""Split a polynomial system into triangular chains, losing no solution.

Every factor and every vanishing leading coefficient is a case of its own, as in D. Wang,
"An elimination method for polynomial systems" (1993). The last two unknowns take a resultant.
"""

import math
from collections.abc import Collection, Iterator, Sequence
from dataclasses import dataclass, field

from flint import fmpq_mpoly

from nullcline.exact.algebraic import TooLarge
from nullcline.exact.rational import coefficients, times

MOST_CASES = 3_000  # into which one system is split
MOST_ROOTS = 300  # a resultant's degree in any generator
MOST_RESULTANT_TERMS = 100 * MOST_ROOTS  # that its degrees leave room for

Polynomials = list[fmpq_mpoly]


@dataclass(frozen=True)
class Chain:
    """Each step gives one unknown as a common root of polynomials in it and earlier unknowns.

    No polynomial in `nonzero` may vanish. Unknowns left `free` mean infinitely many solutions.
    """

    steps: tuple[tuple[int, Polynomials], ...]
    nonzero: Polynomials
    free: tuple[int, ...]


def pseudo_remainder(a: fmpq_mpoly, b: fmpq_mpoly, i: int) -> fmpq_mpoly:
    """The remainder of `a` by `b` in generator i, times a power of b's leading coefficient."""
    lead, x = coefficients(b, i)[-1], a.context().gen(i)
    while not a.is_zero() and (gap := a.degrees()[i] - b.degrees()[i]) >= 0:
        a = times(a, lead) - times(coefficients(a, i)[-1] * x**gap, b)
    return a


def resultant(a: fmpq_mpoly, b: fmpq_mpoly, i: int) -> fmpq_mpoly:
    """Res(a, b) in generator i, which vanishes wherever a and b have a common root in it."""
    m, n = a.degrees()[i], b.degrees()[i]
    degrees = [m * q + n * p for j, (p, q) in enumerate(zip(a.degrees(), b.degrees())) if j != i]
    if max(degrees) > MOST_ROOTS or math.prod(d + 1 for d in degrees) > MOST_RESULTANT_TERMS:
        raise TooLarge
    return a.resultant(b, i)


def _pivot(
    equations: Polynomials, unknowns: tuple[int, ...], current: int | None
) -> tuple[int, fmpq_mpoly]:
    """The cheapest unknown to remove, `current` if it is left, and the equation to do it with."""

    def cost(choice: tuple[int, fmpq_mpoly]) -> tuple[int, ...]:
        i, p = choice
        shared = sum(q.degrees()[i] > 0 for q in equations)
        alone = sum(p.degrees()[j] > 0 for j in unknowns) == 1 and p.degrees()[i] > 1
        return i != current, alone, p.degrees()[i], shared, coefficients(p, i)[-1].total_degree()

    return min(((i, p) for i in unknowns for p in equations if p.degrees()[i]), key=cost)


@dataclass
class Elimination:
    """Solve for `unknowns`. Generators in `positive` are known to be above zero.

    Other generators are generic parameters: a factor that holds only those is taken not to
    vanish, and is kept in `assumed`.
    """

    unknowns: Sequence[int]
    positive: Collection[int] = ()
    assumed: Polynomials = field(default_factory=list)
    cases: int = 0

    def chains(self, equations: Polynomials, nonzero: Polynomials) -> list[Chain]:
        """Chains that hold every point where all `equations` vanish and none of `nonzero` does."""
        if any(polynomial.is_zero() for polynomial in nonzero):
            return []
        try:
            return list(
                self._split(equations, [], self._all_factors(nonzero), tuple(self.unknowns))
            )
        except RecursionError:  # cases within cases can use up the stack before `MOST_CASES`
            raise TooLarge from None

    def _keeps_sign(self, polynomial: fmpq_mpoly) -> bool:
        """Whether all its terms have one sign."""
        used = (i for i, degree in enumerate(polynomial.degrees()) if degree)
        return all(i in self.positive for i in used) and (
            len({c > 0 for c in polynomial.coeffs()}) == 1
        )

    def _factors(self, polynomial: fmpq_mpoly) -> Polynomials:
        """The irreducible factors that can vanish."""
        factors: Polynomials = []
        for factor, _ in () if self._keeps_sign(polynomial) else polynomial.factor()[1]:
            if self._keeps_sign(factor):
                continue
            if any(factor.degrees()[i] for i in self.unknowns):
                factors.append(factor)
            else:
                self.assumed.append(factor)
        return factors

    def _all_factors(self, polynomials: Polynomials) -> Polynomials:
        return [factor for polynomial in polynomials for factor in self._factors(polynomial)]

    def _split(
        self,
        fresh: Polynomials,
        irreducible: Polynomials,
        nonzero: Polynomials,
        unknowns: tuple[int, ...],
        current: int | None = None,
    ) -> Iterator[Chain]:
        self.cases += 1
        if self.cases > MOST_CASES:
            raise TooLarge
        fresh = sorted((p for p in fresh if not p.is_zero()), key=len)
        if any(p in nonzero for p in irreducible):
            return
        if fresh:
            factors = [f for f in self._factors(fresh[0]) if f not in nonzero]
            if any(f in irreducible for f in factors):
                yield from self._split(fresh[1:], irreducible, nonzero, unknowns, current)
                return
            for k, factor in enumerate(factors):
                known = nonzero + factors[:k]
                yield from self._split(fresh[1:], [*irreducible, factor], known, unknowns, current)
        elif irreducible:
            yield from self._eliminate(irreducible, nonzero, unknowns, current)
        else:
            yield Chain((), nonzero, unknowns)

    def _eliminate(
        self,
        equations: Polynomials,
        nonzero: Polynomials,
        unknowns: tuple[int, ...],
        current: int | None,
    ) -> Iterator[Chain]:
        """Remove one unknown by a pivot, whose leading coefficient either vanishes or does not."""
        i, pivot = _pivot(equations, unknowns, current)
        others = [p for p in equations if p.degrees()[i] and p is not pivot]
        rest = [p for p in equations if not p.degrees()[i]]
        lower = tuple(j for j in unknowns if j != i)
        degree = pivot.degrees()[i]

        def above(chains: Iterator[Chain], step: Polynomials) -> Iterator[Chain]:
            return (Chain((*c.steps, (i, step)), c.nonzero, c.free) for c in chains)

        if others and degree > 1 and len(unknowns) <= 2:
            projected = [resultant(pivot, p, i) for p in others]
            yield from above(self._split(projected, rest, nonzero, lower), [pivot, *others])
            return
        lead = coefficients(pivot, i)[-1]
        known = nonzero + self._factors(lead)
        reduced = [pseudo_remainder(p, pivot, i) for p in others]
        if degree == 1:
            carried = [pseudo_remainder(p, pivot, i) for p in nonzero if p.degrees()[i]]
            if not any(p.is_zero() for p in carried):
                known += self._all_factors(carried)
                yield from above(self._split(reduced, rest, known, lower), [pivot])
        elif others:
            yield from self._split(reduced, [pivot, *rest], known, unknowns, i)
        else:
            yield from above(self._split([], rest, known, lower), [pivot])
        if any(factor not in nonzero for factor in self._factors(lead)):
            tail = pivot - lead * pivot.context().gen(i) ** degree
            yield from self._split([lead, tail], others + rest, nonzero, unknowns)
