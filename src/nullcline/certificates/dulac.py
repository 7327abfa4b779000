"""The absence of cycles: in the plane by the index or by a Dulac function."""

import itertools
from collections.abc import Iterator, Sequence
from fractions import Fraction

import numpy as np
import sympy
from scipy.optimize import linprog

from nullcline.base.table import Phrase
from nullcline.base.tolerances import NEGLIGIBLE, TINY
from nullcline.certificates.scope import Scope
from nullcline.certificates.types import Certificate, decimal, written
from nullcline.exact.logic import signed
from nullcline.model.field import Array, derivative
from nullcline.steady.closed_forms import simplify
from nullcline.steady.equilibria import equilibria

PLAIN_POWERS = (-1, 0, -2, 1)  # of each density, in the textbook functions
MOST_DENOMINATORS = 3
HIGHEST_POWERS = (3.0, 30.0, 1_000.0)  # that the linear programme may propose, in turn
DIGITS = (0, 1, 2, 3, 5)  # the decimals to which its powers are rounded: the fewest that serve
CUTS = 6  # times that it is solved again, with the state at which the prover saw it fail

Powers = Sequence[sympy.Expr]


class _Template:
    """B = q_1^a_1 q_2^a_2 ..., where each q is a density or a denominator of the model.

    div(B f)/B = div f + a_1 q_1'/q_1 + a_2 q_2'/q_2 + ... is linear in the powers a.
    """

    def __init__(self, scope: Scope) -> None:
        self.scope, rates = scope, scope.rates
        powers = set().union(*(f.atoms(sympy.Pow) for f in rates.values()))
        below = {p.base for p in powers if p.exp.is_negative and p.base.is_Add and p.has(*rates)}
        self.densities = list(rates) if scope.model.nonnegative else []
        usable = [q for q in sorted(below, key=str) if scope.always(q, ">")]
        self.factors = [*self.densities, *usable[:MOST_DENOMINATORS]]
        self.terms = [sympy.Add(*(derivative(f, x) for x, f in rates.items()))]
        self.terms += [
            sympy.Add(*(derivative(q, x) * f for x, f in rates.items())) / q for q in self.factors
        ]

    def divergence(self, powers: Powers) -> sympy.Expr:
        return sympy.Add(*(a * term for a, term in zip([1, *powers], self.terms)))

    def plain(self) -> Iterator[Powers]:
        choices = [PLAIN_POWERS if q in self.densities else (0, 1) for q in self.factors]
        return (list(map(sympy.Integer, powers)) for powers in itertools.product(*choices))

    def tuned(self) -> Iterator[Powers]:
        """The power of the second species that makes the divergence level at the equilibrium.

        S.-B. Hsu chose it so for Rosenzweig and MacArthur's model (Math. Biosci. 39, 1978).
        """
        scope = self.scope
        if not (scope.point and all(scope.point) and self.densities):
            return
        there = dict(zip(scope.field.x, scope.point))
        for (i, x), rest in itertools.product(enumerate(self.densities), (1, 0)):
            powers = [-sympy.S.One] * 2 + [sympy.Integer(rest)] * (len(self.factors) - 2)
            powers[1 - i] = sympy.S.Zero
            cleared = sympy.Mul(*self.factors[2:])
            fixed, moving = (
                simplify(scope.model, derivative(cleared * part, x)).xreplace(there)
                for part in (self.divergence(powers), self.terms[2 - i])
            )
            powers[1 - i] = -fixed / moving
            yield powers

    def fitted(self, values: Array) -> Array | None:
        """The powers that make the divergence most negative at the samples, beside its terms."""
        rows = (values / (np.abs(values).sum(axis=0) + TINY)).T
        for highest in HIGHEST_POWERS:
            best = linprog(
                -np.eye(len(values))[0],
                A_ub=np.column_stack([np.ones(len(rows)), rows[:, 1:]]),
                b_ub=-rows[:, 0],
                bounds=[(None, 1)] + [(-highest, highest)] * len(self.factors),
            )
            if best.success and best.x[0] > -NEGLIGIBLE:
                return best.x[1:]
        return None


def _suits(values: Array, powers: Powers) -> bool:
    terms = np.c_[[1.0, *map(float, powers)]] * values
    return not (terms.sum(axis=0) > NEGLIGIBLE * np.abs(terms).sum(axis=0)).any()


def _sampled(template: _Template, states: Array) -> Array:
    values = template.scope.floats(template.terms, states)
    return values[:, np.isfinite(values).all(axis=0)]


def _proposals(template: _Template, sign: int) -> Iterator[Powers]:
    """Textbook powers; then at given values fitted ones, and for general values a formula."""
    scope = template.scope
    inner = [] if scope.free else [p.x for p in equilibria(scope.model) if p.x.all()]
    values = sign * _sampled(template, np.hstack([scope.states(x) for x in (None, *inner)]))
    yield from (powers for powers in template.plain() if _suits(values, powers))
    if scope.free:
        yield from template.tuned()
        return
    for _ in range(CUTS):
        if (best := template.fitted(values)) is None:
            return
        roundings = ([sympy.Rational(f"{a:.{k}f}") for a in best] for k in DIGITS)
        if (powers := next((r for r in roundings if _suits(values, r)), None)) is None:
            return
        yield powers
        example = scope.decide(signed(sign * template.divergence(powers), ">")).example
        if not example:
            return
        state = np.array([float(example.get(x, x not in scope.absent)) for x in scope.field.x])
        values = np.hstack([values, sign * _sampled(template, np.c_[state, scope.states(state)])])


def _shown(power: sympy.Expr) -> sympy.Expr:
    return decimal(Fraction(power.p, power.q)) if power.is_Rational else power


def dulac(scope: Scope) -> Certificate | None:
    """A function B for which div(B f) has one sign."""
    template = _Template(scope)
    for sign, relation in (1, "<"), (-1, ">"):
        for powers in _proposals(template, sign):
            divergence = template.divergence(powers)
            if scope.always(divergence, relation):
                function = sympy.Mul(*(q**a for q, a in zip(template.factors, powers)))
                shown = sympy.Mul(*(q ** _shown(a) for q, a in zip(template.factors, powers)))
                word = "negative" if sign > 0 else "positive"
                steps = ["The rates times", written(scope.letter("BDG"), "=", shown)]
                steps += [f"have a {word} divergence everywhere, so no orbit is closed"]
                return Certificate("Dulac's criterion", Phrase(steps), function)
    return None


def declining(scope: Scope) -> Certificate | None:
    """A species that only ever falls, so that no orbit comes back."""
    for x, f in scope.rates.items():
        if scope.always(f, "<"):
            return Certificate("monotonicity", Phrase([written(x), "always falls"]))
    return None


def no_cycles(scope: Scope) -> Certificate | None:
    """A proof that no periodic orbit has all the scope's species present."""
    rates = scope.rates
    if not scope.smooth(*rates.values()):
        return None
    if len(rates) < 2:
        return Certificate("monotonicity", Phrase(["A single variable cannot turn back"]))
    if (certificate := declining(scope)) or len(rates) > 2:
        return certificate
    (a, b), (c, d) = ([derivative(f, x) for x in rates] for f in rates.values())
    if scope.never(scope.rest & signed(a * d - b * c, ">=")):
        steps = "A cycle would surround an equilibrium that is no saddle, and there is none inside"
        return Certificate("Poincaré's index", Phrase([steps]))
    return dulac(scope)
