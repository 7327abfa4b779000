"""The parameter values that a certificate must cover, and the check of an inequality on them."""

from collections.abc import Collection, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from fractions import Fraction
from functools import cached_property, lru_cache

import numpy as np
import sympy

from nullcline.base.errors import InputError
from nullcline.base.tolerances import NEGLIGIBLE
from nullcline.certificates.types import STAR
from nullcline.exact import logic
from nullcline.exact.logic import signed
from nullcline.exact.prover import Decision, Problem
from nullcline.exact.rationalise import either, is_positive
from nullcline.model.field import Array, Field
from nullcline.model.model import Model
from nullcline.model.scales import scales
from nullcline.steady.types import Equilibrium

SAMPLES = 1_500  # states at which floats screen a template, before the prover is asked
SPREADS = (0.03, 0.3, 1.0, 3.0, 8.0)  # of their logarithms, about an equilibrium or the usual size
BOX = 1e-9  # the share of its size within which a coordinate is isolated from other roots


def hazards(*formulas: sympy.Basic) -> Iterator[tuple[sympy.Expr, sympy.Basic]]:
    """Each quotient, root, logarithm or tangent, and where it may not be smooth."""
    nodes = set().union(*(f.atoms(sympy.Pow, sympy.Function) for f in formulas))
    for node in sorted(nodes, key=str):
        if node.is_Pow and not (node.exp.is_Integer and node.exp > 0):
            yield node, signed(node.base, "==" if node.exp.is_Integer else "<=")
        elif isinstance(node, sympy.log):
            yield node, signed(node.args[0], "<=")
        elif isinstance(node, sympy.tan):
            yield node, signed(sympy.cos(node.args[0]), "<=")


def starred(x: sympy.Symbol) -> sympy.Symbol:
    """An equilibrium's coordinate. Unlike a model's own symbols it has no assumptions."""
    return sympy.Symbol(x.name + STAR)


def substituted(condition: sympy.Basic, values: dict[sympy.Expr, sympy.Expr]) -> sympy.Basic:
    """`xreplace` in each comparison, without SymPy's slow attempts to decide it."""

    def changed(atom: sympy.Basic) -> sympy.Basic:
        sides = [side.xreplace(values) for side in atom.args]
        if any(side.has(sympy.nan, sympy.zoo) for side in sides):
            return either("undefined")
        return atom.func(*sides, evaluate=False)

    return logic.rewritten(condition, changed)


def _tangents(node: sympy.Expr, w: sympy.Expr, positive: Collection[sympy.Symbol]) -> sympy.Basic:
    """What 1 - 1/u <= log u <= u - 1 says of w, which stands for an exponential, log or power."""
    u = node.args[0]
    if isinstance(node, sympy.exp):
        return signed(w, ">") & signed(w - 1 - u, ">=") & signed(w * (1 - u) - 1, "<=")
    if not is_positive(u, positive):
        return sympy.true
    if isinstance(node, sympy.log):
        return signed(w - u + 1, "<=") & signed(u * w - u + 1, ">=")
    if node.is_Pow and is_positive(node.exp, positive):
        below = signed(w - 1 - node.exp * (1 - 1 / u), ">=")
        return signed(w, ">") & below & signed(w * (1 + node.exp * (1 - u)) - 1, "<=")
    return sympy.true


@lru_cache(maxsize=4096)
def _decided(condition: sympy.Basic, positive: frozenset[sympy.Symbol]) -> Decision:
    return Problem(condition, positive).decide()


@dataclass(frozen=True, eq=False)
class Scope:
    """A model whose `free` parameters take every value that meets `condition`.

    The symbols in `positive` are above zero, and the species in `absent` are zero. `point` is an
    equilibrium, in numbers or in symbols that `condition` ties down. Floats screen a template at
    the `example`: values that meet the condition, which the prover finds if none are given.
    """

    model: Model
    free: frozenset[sympy.Symbol] = frozenset()
    condition: sympy.Basic = sympy.true
    positive: frozenset[sympy.Symbol] = frozenset()
    point: tuple[sympy.Expr, ...] = ()
    absent: frozenset[sympy.Symbol] = frozenset()
    example: Mapping[sympy.Symbol, Fraction] | None = None

    @cached_property
    def fixed(self) -> dict[sympy.Expr, sympy.Expr]:
        return {p: v for p, v in self.model.exact_values.items() if p not in self.free}

    @cached_property
    def field(self) -> Field:
        """The equations, without the terms and with the exponents that the fixed values settle."""
        own = self.model.field
        settled = {p: v for p, v in self.fixed.items() if v == 0}
        settled |= {n: n.xreplace(self.fixed) for n in own.exponents}
        whole = {old: new for old, new in settled.items() if new.is_Integer}
        return Field(own.x, own.p, tuple(f.xreplace(whole) for f in own.f))

    @cached_property
    def rates(self) -> dict[sympy.Symbol, sympy.Expr]:
        """The equation of each species that is present."""
        pairs = zip(self.field.x, self.field.f)
        return {x: self.without(f, self.absent) for x, f in pairs if x not in self.absent}

    def without(self, formula: sympy.Expr, species: Collection[sympy.Symbol]) -> sympy.Expr:
        """`formula` where these species are zero. There x^p is 0 if p is positive."""
        zero = dict.fromkeys(species, sympy.S.Zero)
        for power in formula.atoms(sympy.Pow):
            exponent = power.exp.xreplace(self.fixed)
            if power.base.xreplace(zero) == 0 and is_positive(exponent, self.positive):
                zero[power] = sympy.S.Zero
        return formula.xreplace(zero)

    def letter(self, choices: str) -> str:
        """The first of these letters that the model does not use, to name a function."""
        return next((each for each in choices if each not in self.model.scope), "Phi")

    def on(self, present: Collection[sympy.Symbol]) -> "Scope":
        """The face on which only these species are."""
        return replace(self, absent=frozenset(self.field.x) - set(present))

    def at(self, point: Equilibrium) -> "Scope":
        """With this `point`. An irrational coordinate is a symbol, in a box that isolates it."""
        if not point.smooth:
            return self
        coordinates, box = [], []
        for i, (x, value) in enumerate(zip(self.field.x, point.state.values())):
            if value == 0:
                coordinates.append(sympy.S.Zero)
            elif point.exact and point.exact[i].polynomial.degree() < 1:
                coordinates.append(sympy.Rational(str(point.exact[i].polynomial[0])))
            else:
                coordinates.append(starred(x))
                low, high = (sympy.Rational(value + side * BOX * abs(value)) for side in (-1, 1))
                box += [signed(starred(x) - low, ">"), signed(starred(x) - high, "<")]
        there = dict(zip(self.field.x, coordinates))
        rests = [signed(f.xreplace(there), "==") for f in self.field.f] if box else []
        signs = frozenset(c for c in coordinates if c.is_Symbol and self.model.nonnegative)
        example = {starred(x): Fraction(value) for x, value in zip(there, point.state.values())}
        condition, levels = sympy.And(*box, *rests), tuple(coordinates)
        return Scope(self.model, condition=condition, positive=signs, point=levels, example=example)

    @property
    def rest(self) -> sympy.Basic:
        """That the state is an equilibrium."""
        return sympy.And(*(signed(f, "==") for f in self.rates.values()))

    def decide(self, condition: sympy.Basic, edges: Collection[sympy.Symbol] = ()) -> Decision:
        """Whether `condition` holds somewhere. Densities are positive, but `edges` may be zero."""
        species = set(self.rates) if self.model.nonnegative else set()
        known = {p for p, value in self.fixed.items() if value > 0}
        positive = self.positive | species - set(edges)
        whole = sympy.And(condition, *(signed(x, ">=") for x in species & set(edges)))
        if self.free or whole.free_symbols & self.condition.free_symbols - self.fixed.keys():
            whole &= self.condition
        nodes = whole.atoms(sympy.exp, sympy.log, sympy.Pow)
        rough = (n for n in nodes if not (n.is_Pow and (2 * n.exp).is_Integer))
        named = {n: sympy.Symbol(f"_w{k}") for k, n in enumerate(sorted(rough, key=str))}
        facts = (_tangents(n, w, positive | known) for n, w in named.items())
        relaxed = substituted(sympy.And(whole, *facts), named)
        return _decided(
            substituted(relaxed, self.fixed), frozenset(positive & relaxed.free_symbols)
        )

    def never(self, condition: sympy.Basic, edges: Collection[sympy.Symbol] = ()) -> bool:
        """Whether it is proved that `condition` holds nowhere."""
        return self.decide(condition, edges).answer == "impossible"

    def smooth(self, *formulas: sympy.Expr, edges: Collection[sympy.Symbol] = ()) -> bool:
        """Whether the formulas are proved to be smooth throughout."""
        if any(f.has(sympy.nan, sympy.zoo) for f in formulas):
            return False
        return all(self.never(hazard, edges) for _, hazard in hazards(*formulas))

    def always(
        self, formula: sympy.Expr, relation: str, edges: Collection[sympy.Symbol] = ()
    ) -> bool:
        """Whether `formula` is proved to have a value throughout, and this relation to zero."""
        if not self._seems(formula if "<" in relation else -formula):
            return False
        return self.smooth(formula, edges=edges) and self.never(~signed(formula, relation), edges)

    @cached_property
    def _example(self) -> tuple[Model, dict[sympy.Symbol, sympy.Rational]]:
        """One model of the scope, and the values there of any other symbols."""
        example = self.example or {}
        if self.example is None and self.condition is not sympy.true:
            example = self.decide(self.condition).example
        model = self.model.at(**{p.name: example[p] for p in self.free & example.keys()})
        others = example.keys() - {*self.field.x, *self.field.p}
        return model, {symbol: sympy.Rational(example[symbol]) for symbol in others}

    def states(self, centre: Array | None = None) -> Array:
        """Seeded states, in columns, from near `centre` to many powers of ten away."""
        n, draw = len(self.field.x), np.random.default_rng(0)
        steps = draw.normal(size=(n, SAMPLES)) * draw.choice(SPREADS, (n, SAMPLES))
        sizes = np.c_[scales(self._example[0]).sizes if centre is None else centre]
        states = sizes * (np.exp(steps) if self.model.nonnegative else np.sinh(steps))
        return states * np.c_[[x in self.rates for x in self.field.x]]

    def floats(self, formulas: Sequence[sympy.Expr], states: Array) -> Array:
        """The formulas at `states`, for one model of the scope. NaN stands for any failure."""
        model, others = self._example
        known = [f.xreplace(others) for f in formulas]
        symbols = {*self.field.x, *self.field.p}
        if any(f.has(sympy.zoo) or f.free_symbols - symbols for f in known):
            return np.full((len(known), states.shape[1]), np.nan)
        return self.field.function(known)(states, model.values)

    @cached_property
    def _screen(self) -> Array:
        """States of the usual size, and states about the point."""
        if not self.point:
            return self.states()
        centre = self.floats(self.point, np.ones((len(self.point), 1)))[:, 0]
        around = self.states(np.where(centre > 0, centre, scales(self._example[0]).sizes))
        return np.hstack([self.states(), around])

    def _seems(self, formula: sympy.Expr) -> bool:
        """Whether floats leave it open that `formula` is nowhere positive."""
        if self.free and not self._example[1] and self._example[0] == self.model:
            return True  # the model's own values may lie outside the scope
        try:
            terms = self.floats(sympy.Add.make_args(formula), self._screen)
        except InputError:
            return True
        with np.errstate(all="ignore"):
            return not (terms.sum(axis=0) > NEGLIGIBLE * np.abs(terms).sum(axis=0)).any()
