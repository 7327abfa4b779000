"""Persistence, from the rates at which missing species invade the boundary.

A species persists if its invasion rate is positive on average along every orbit that lacks it
(V. Hutson, Monatsh. Math. 98, 1984). So does a product of powers of the species, if its own rate is
(J. Hofbauer, Monatsh. Math. 91, 1981). On a simple face, each such average is a value at an
equilibrium.
"""

import itertools
from collections.abc import Collection, Iterator
from fractions import Fraction
from functools import cached_property

import numpy as np
import sympy
from scipy.optimize import linprog

from nullcline.base.table import Phrase, show
from nullcline.certificates.bounds import dissipative
from nullcline.certificates.dulac import declining, no_cycles
from nullcline.certificates.scope import Scope, hazards
from nullcline.certificates.types import Certificate, decimal, written
from nullcline.exact.logic import signed
from nullcline.exact.rationalise import is_positive
from nullcline.steady.closed_forms import simplify
from nullcline.steady.equilibria import equilibria

MOST_SPECIES = 6  # each subset of them is a face to be checked
HEAVIEST = 1_000.0  # power of a species in the product, where the lightest is 1
RATE_DIGITS = 4

Species = Collection[sympy.Symbol]


class Boundary:
    """The faces of a model whose species are `fed` from outside, or else cannot leave zero."""

    def __init__(self, scope: Scope) -> None:
        self.scope, field = scope, scope.field
        self.growths = {
            x: field.jacobian[i, i] if growth is None else growth
            for i, (x, growth) in enumerate(zip(field.x, field.per_capita))
        }
        self.fed = [x for x, f in scope.rates.items() if scope.without(f, [x]) != 0]

    @cached_property
    def regular(self) -> bool:
        """Whether the rates and the growth per head are continuous up to the boundary."""
        scope, species = self.scope, self.scope.field.x
        signs = {*species, *scope.positive, *(p for p, v in scope.fixed.items() if v > 0)}
        return (
            scope.model.nonnegative
            and all(
                node.is_Pow
                and is_positive(node.exp, signs - set(species))
                and is_positive(node.base, signs)
                or scope.never(hazard, species)
                for node, hazard in hazards(*scope.rates.values(), *self.growths.values())
            )
            and all(
                scope.always(scope.without(scope.rates[x], [x]), ">", species) for x in self.fed
            )
        )

    def faces(self, present: Species, missing: Species = ()) -> Iterator[Scope]:
        """Each face of the boundary that has the first species and lacks the second."""
        species = self.scope.field.x
        others = [x for x in species if x not in (*present, *missing)]
        for size in range(min(len(others) + 1, len(species) - len(present))):
            for more in itertools.combinations(others, size):
                yield self.scope.on([*present, *more])

    def simple(self, face: Scope) -> tuple[Certificate, ...] | None:
        """Why averages on `face` are values at equilibria, where that needs a proof."""
        if len(face.rates) < 2 or declining(face):
            return ()
        if not self.fed and not any(
            simplify(face.model, face.without(g, face.absent).diff(x)).has(*face.rates)
            for g in self.growths.values()
            for x in face.rates
        ):
            return ()  # Lotka and Volterra's equations, in which time averages are equilibria
        if len(face.rates) > 2 or (proof := no_cycles(face)) is None:
            return None
        steps = Phrase([f"With only {show(list(map(str, face.rates)))} present:", *proof.steps])
        return (Certificate(proof.theorem, steps, proof.function),)

    def repels(self, growth: sympy.Expr, faces: list[Scope]) -> tuple[Certificate, ...] | None:
        """The premises on which `growth` is positive on average on all these faces, if it is."""
        premises: tuple[Certificate, ...] = ()
        for face in faces:
            if not face.never(face.rest & signed(face.without(growth, face.absent), "<=")):
                return None
            if (reasons := self.simple(face)) is None:
                return None
            premises += reasons
        return premises

    def _rates(self, x: sympy.Symbol, present: Species) -> str:
        """The invasion rates of x at the equilibria that lack it and have those `present`."""
        scope, rates = self.scope, []
        for point in () if scope.free else equilibria(scope.model):
            if not point.state[x.name] and all(point.state[y.name] for y in present):
                rate = scope.floats([self.growths[x]], np.c_[point.x]).item()
                where = point.name or f"({show(point.x.tolist(), RATE_DIGITS)})"
                rates.append(f"{show(rate, RATE_DIGITS)} at {where}")
        return f": {show(rates)}" if rates else ""

    def one_by_one(self) -> Iterator[tuple[sympy.Symbol, Certificate]]:
        """Each species that invades wherever those before it are present, with the proof."""
        present = list(self.fed)
        premises: tuple[Certificate, ...] = ()
        for x in self.fed:
            steps = Phrase([written(x), "has a positive rate even at zero"])
            yield x, Certificate("comparison", steps)
        for x in list(self.growths) * len(self.growths):
            faces = [] if x in present else list(self.faces(present, [x]))
            growth = self.scope.without(self.growths[x], [x])
            if faces and (reasons := self.repels(growth, faces)) is not None:
                rates = self._rates(x, present)
                kept = f" and has {' and '.join(map(str, present))}" if present else ""
                words = (
                    "The invasion rate",
                    written(growth),
                    f"is positive at each equilibrium that lacks {x}{kept}{rates}. So {x} persists",
                )
                proof = Certificate("Hutson's theorem", Phrase(words), growth, premises + reasons)
                present, premises = [*present, x], (proof,)
                yield x, proof

    def together(self) -> Certificate | None:
        """A product of powers of the species that grows at every equilibrium of the boundary."""
        scope = self.scope
        species = [x for x in self.growths if x not in self.fed]
        if scope.free or not (points := [p.x for p in equilibria(scope.model) if not p.x.all()]):
            return None
        states, rows = np.transpose(points), [scope.field.x.index(x) for x in species]
        rates = scope.floats([self.growths[x] for x in species], states) * (states[rows] == 0)
        sizes = np.abs(rates).max(axis=0)
        if not (sizes > 0).all():
            return None
        best = linprog(
            -np.eye(len(species) + 1)[0],
            A_ub=np.column_stack([np.ones(len(points)), -(rates / sizes).T]),
            b_ub=np.zeros(len(points)),
            bounds=[(None, None)] + [(1, HEAVIEST)] * len(species),
        )
        if not best.success or best.x[0] <= 0:
            return None
        powers = {x: Fraction(f"{a / best.x[1:].min():.3g}") for x, a in zip(species, best.x[1:])}
        premises: tuple[Certificate, ...] = ()
        for face in self.faces(self.fed):
            growth = sympy.Add(*(sympy.Rational(powers[x]) * self.growths[x] for x in face.absent))
            if (reasons := self.repels(growth, [face])) is None:
                return None
            premises += reasons
        product = sympy.Mul(*(x ** decimal(a) for x, a in powers.items()))
        steps = ["Per head, the product", written(scope.letter("PQU"), "=", product)]
        steps += ["grows at every equilibrium on the boundary, so all species persist"]
        function = sympy.Mul(*(x ** sympy.Rational(a) for x, a in powers.items()))
        return Certificate("Hofbauer's theorem", Phrase(steps), function, premises)


def persistent(scope: Scope, species: Species) -> Certificate | None:
    """A proof that these species end above a level that does not depend on the start."""
    boundary = Boundary(scope)
    if len(scope.field.x) > MOST_SPECIES or not boundary.regular:
        return None
    if (bounds := dissipative(scope)) is None or not species:
        return bounds
    proofs, waiting = [bounds], set(species)
    for x, proof in boundary.one_by_one():
        proofs.append(proof)
        if not (waiting := waiting - {x}):
            break
    if waiting:
        if (whole := boundary.together()) is None:
            return None
        proofs = [bounds, whole]
    *earlier, last = proofs
    return Certificate(last.theorem, last.steps, last.function, (*earlier, *last.premises))
