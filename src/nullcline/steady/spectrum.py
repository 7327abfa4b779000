"""Eigenvalues whose zero and purely imaginary members are exactly so, and what they imply."""

from collections.abc import Iterable, Sequence
from functools import reduce
from operator import add
from typing import Any

from flint import acb_poly, arb, ctx, fmpq

from nullcline.exact import algebraic
from nullcline.exact.algebraic import Algebraic, Polynomial, TooLarge

SURE_BITS = 60  # a ball this accurate gives every bit of a float
FIRST_BITS, DOUBLINGS = 128, 8  # the precision of roots, which is doubled until they are sure


def characteristic(matrix: Sequence[Sequence[Any]], one: Any) -> list[Any]:
    """det(lambda*I - matrix), from the constant term up, by Faddeev and LeVerrier's recursion."""
    n = len(matrix)
    coefficients, power = [one], [list(row) for row in matrix]
    for k in range(1, n + 1):
        coefficients.append(reduce(add, (power[i][i] for i in range(n))) * fmpq(-1, k))
        if k < n:
            for i in range(n):
                power[i][i] += coefficients[-1]
            power = [
                [reduce(add, (a * b for a, b in zip(row, column))) for column in zip(*power)]
                for row in matrix
            ]
    return coefficients[::-1]


def _simple_roots(polynomial: Polynomial, mirrored: bool) -> list[complex]:
    """Roots of a squarefree polynomial. Only a `mirrored` one can have roots on the axis."""
    if len(polynomial) == 1:
        return []
    if len(polynomial) == 2:
        return [complex(float(-polynomial[0] / polynomial[1]))]
    for bits in (FIRST_BITS * 2**k for k in range(DOUBLINGS)):
        with ctx.workprec(2 * bits):
            balls = acb_poly([c.ball(2 * bits) for c in polynomial])
            try:
                roots = balls.roots(tol=fmpq(1, 2**bits), maxprec=4 * bits)
            except ValueError:
                continue
        if all((r if mirrored else r.real).rel_accuracy_bits() > SURE_BITS for r in roots):
            parts = [[0.0 if p.contains(0) else float(p) for p in (r.real, r.imag)] for r in roots]
            return [complex(*part) for part in parts]
    raise TooLarge


def hyperbolic(matrix: Sequence[Sequence[arb]]) -> tuple[complex, ...] | None:
    """The eigenvalues of a matrix of balls, if those prove them simple and off the axis."""
    try:
        roots = acb_poly(characteristic(matrix, arb(1))).roots(
            tol=fmpq(1, 2**FIRST_BITS), maxprec=ctx.prec
        )
    except ValueError:
        return None
    if not all(root.real.rel_accuracy_bits() > SURE_BITS for root in roots):
        return None
    return ordered(
        complex(float(r.real), 0 if r.imag.contains(0) else float(r.imag)) for r in roots
    )


def eigenvalues(matrix: Sequence[Sequence[Algebraic]]) -> tuple[complex, ...]:
    n = len(matrix)
    if not any(matrix[i][j] for i in range(n) for j in range(i)):
        return ordered(complex(float(matrix[i][i])) for i in range(n))
    rest = characteristic(matrix, matrix[0][0].root.number(1))
    roots = []
    while not rest[0]:
        roots.append(0j)
        rest.pop(0)
    while len(rest) > 1:
        repeated = algebraic.repeated_part(rest)
        simple = algebraic.divide(rest, repeated)[0]
        mirrored = algebraic.gcd(simple, [-c if i % 2 else c for i, c in enumerate(simple)])
        roots += _simple_roots(mirrored, True)
        roots += _simple_roots(algebraic.divide(simple, mirrored)[0], False)
        rest = repeated
    return ordered(roots)


def ordered(values: Iterable[complex]) -> tuple[complex, ...]:
    """From the largest real part down."""
    return tuple(sorted(map(complex, values), key=lambda z: (-z.real, -z.imag)))


def stability(values: Sequence[complex]) -> str:
    if any(z.real == 0 for z in values):
        return "nonhyperbolic"
    return "stable" if all(z.real < 0 for z in values) else "unstable"


def kind(values: Sequence[complex]) -> str:
    """The type of an equilibrium with these eigenvalues."""
    grows, decays = any(z.real > 0 for z in values), any(z.real < 0 for z in values)
    spirals = any(z.imag for z in values)
    if stability(values) == "nonhyperbolic":
        name = "zero eigenvalue" if 0 in values else "linear centre"
        return f"{name}, unstable" if grows else name
    if grows and decays:
        return "saddle-focus" if spirals else "saddle"
    return f"{stability(values)} {'focus' if spirals else 'node'}"


def rank(matrix: Sequence[Sequence[Algebraic]]) -> int:
    rows = [list(row) for row in matrix if any(row)]
    if not rows:
        return 0
    j = next(j for j, entry in enumerate(rows[0]) if entry)
    top = rows[0]
    return 1 + rank([[a * top[j] - b * row[j] for a, b in zip(row, top)] for row in rows[1:]])
