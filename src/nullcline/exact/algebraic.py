"""Real algebraic numbers, with exact tests for zero and certified signs.

A number is a polynomial in one real root t of an irreducible polynomial m, reduced modulo m.
It is zero exactly when that polynomial is, and otherwise ball arithmetic finds its sign.
"""

from collections.abc import Sequence
from dataclasses import dataclass, field
from functools import lru_cache
from typing import Any

from flint import arb, ctx, fmpq, fmpq_mat, fmpq_poly

MOST_BITS = 60_000  # in a coefficient of a quotient
FIRST_BITS = 128  # the precision at which a root is first enclosed; it doubles as needed
FLOAT_BITS = 64  # a little more than a float holds
SIGN_BITS = 8  # a ball with a few correct bits excludes zero

Polynomial = list["Algebraic"]  # coefficients from the constant term up, the last one not zero


class TooLarge(Exception):
    """Elimination would pass its budget, which counts sizes and never seconds."""


def rational(value: Any) -> fmpq:
    return fmpq(int(value.numerator), int(value.denominator))


def horner(coefficients: Sequence[Any], x: Any) -> Any:
    """c_0 + c_1 x + ... + c_n x^n, in the arithmetic of x."""
    total = x * 0
    for coefficient in reversed(coefficients):
        total = total * x + coefficient
    return total


def _enclosures(minimal: fmpq_poly, bits: int) -> list[arb]:
    """The real roots of an irreducible polynomial, in order. Formulas are quicker than a search."""
    with ctx.workprec(bits):
        if minimal.degree() == 1:
            return [arb(-minimal[0] / minimal[1])]
        if minimal.degree() == 2:
            centre, product = -minimal[1] / minimal[2] / 2, minimal[0] / minimal[2]
            if centre * centre < product:
                return []
            # The root that is farther from zero is a sum in which nothing cancels.
            far = abs(centre) + arb(centre * centre - product).sqrt()
            return [product / far, far] if centre > 0 else [-far, -product / far]
        roots = minimal.numer().complex_roots()
    return sorted(root.real for root, _ in roots if root.imag == 0)


@dataclass(frozen=True, eq=False)
class Root:
    """The `index`-th real root of the irreducible polynomial `minimal`."""

    minimal: fmpq_poly
    index: int
    balls: dict[int, list[arb]] = field(default_factory=dict)

    def ball(self, bits: int) -> arb:
        if bits not in self.balls:
            self.balls[bits] = _enclosures(self.minimal, bits)
        return self.balls[bits][self.index]

    def __reduce__(self) -> tuple[Any, ...]:
        return Root, (self.minimal, self.index)

    def number(self, value: Any) -> "Algebraic":
        return Algebraic(fmpq_poly([rational(value)]), self)

    @property
    def generator(self) -> "Algebraic":
        return Algebraic(fmpq_poly([0, 1]) % self.minimal, self)


RATIONALS = Root(fmpq_poly([0, 1]), 0)


def real_roots(polynomial: fmpq_poly) -> list[Root]:
    """The distinct real roots of a polynomial that is not zero."""
    roots = []
    for minimal, _ in polynomial.factor()[1]:
        shared = {FIRST_BITS: _enclosures(minimal, FIRST_BITS)}
        roots += [Root(minimal, i, shared) for i in range(len(shared[FIRST_BITS]))]
    return roots


@lru_cache(maxsize=256)
def _quotient(*polynomials: tuple[fmpq, ...]) -> fmpq_poly:
    """q in a = q b modulo m, for the coefficients of a, b and m. Conjugate roots share it.

    It is solved as a linear system, since q usually has far shorter coefficients than 1/b.
    """
    a, b, minimal = (fmpq_poly(list(each)) for each in polynomials)
    n, columns = minimal.degree(), [b]
    for _ in range(n - 1):
        columns.append(columns[-1].left_shift(1) % minimal)
    matrix = fmpq_mat([[column[i] for column in columns] for i in range(n)])
    return fmpq_poly(matrix.solve(fmpq_mat([[a[i]] for i in range(n)])).entries())


class Algebraic:
    """An element of the field that one real root generates. Falsy when it is zero."""

    __slots__ = ("polynomial", "root")

    def __init__(self, polynomial: fmpq_poly, root: Root) -> None:
        self.polynomial, self.root = polynomial, root

    def __add__(self, other: Any) -> "Algebraic":
        return Algebraic(self.polynomial + getattr(other, "polynomial", other), self.root)

    def __sub__(self, other: Any) -> "Algebraic":
        return Algebraic(self.polynomial - getattr(other, "polynomial", other), self.root)

    def __mul__(self, other: Any) -> "Algebraic":
        product = self.polynomial * getattr(other, "polynomial", other)
        return Algebraic(product % self.root.minimal, self.root)

    def __neg__(self) -> "Algebraic":
        return Algebraic(-self.polynomial, self.root)

    def __truediv__(self, other: "Algebraic") -> "Algebraic":
        if not other:
            raise ZeroDivisionError
        if other.polynomial.degree() == 0:
            return Algebraic(self.polynomial / other.polynomial[0], self.root)
        if self.root.minimal.degree() * other.polynomial.numer().height_bits() > MOST_BITS:
            raise TooLarge
        polynomials = self.polynomial, other.polynomial, self.root.minimal
        return Algebraic(_quotient(*(tuple(p.coeffs()) for p in polynomials)), self.root)

    def __pow__(self, n: int) -> "Algebraic":
        return Algebraic(self.polynomial**n % self.root.minimal, self.root)

    def __bool__(self) -> bool:
        return not self.polynomial.is_zero()

    def ball(self, accuracy: int = FLOAT_BITS) -> arb:
        """An enclosure with at least `accuracy` correct bits."""
        bits, coefficients = FIRST_BITS, self.polynomial.coeffs()
        while True:
            with ctx.workprec(bits):
                value = horner(coefficients, self.root.ball(bits))
            if not self or value.rel_accuracy_bits() >= accuracy:
                return value
            bits *= 2

    def sign(self) -> int:
        if self.polynomial.degree() <= 0:
            return (self.polynomial[0] > 0) - (self.polynomial[0] < 0)
        return 1 if self.ball(SIGN_BITS) > 0 else -1

    def __float__(self) -> float:
        return float(self.ball())


def trim(coefficients: Sequence[Algebraic]) -> Polynomial:
    kept = list(coefficients)
    while kept and not kept[-1]:
        kept.pop()
    return kept


def divide(top: Polynomial, bottom: Polynomial) -> tuple[Polynomial, Polynomial]:
    """q and r in top = q*bottom + r, with r of lower degree than `bottom`."""
    inverse = bottom[-1].root.number(1) / bottom[-1]
    rest, quotient = list(top), []
    for shift in range(len(top) - len(bottom), -1, -1):
        quotient.append(rest.pop() * inverse)
        for i, coefficient in enumerate(bottom[:-1]):
            rest[shift + i] -= quotient[-1] * coefficient
    return quotient[::-1], trim(rest)


def gcd(a: Polynomial, b: Polynomial) -> Polynomial:
    """gcd(a, b) up to a constant factor, by Euclid's algorithm."""
    while len(b) > 1:
        a, b = b, divide(a, b)[1]
    return b or a


def repeated_part(a: Polynomial) -> Polynomial:
    """gcd(a, a'): dividing by it leaves each root once."""
    return gcd(a, [coefficient * i for i, coefficient in enumerate(a)][1:])
