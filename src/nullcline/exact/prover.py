"""Decide conditions over the reals: first by algebra, then with z3.

An equation that is linear in some symbol is solved for it. For equilibria that symbol is often a
parameter, which leaves a problem with no equation at all. Then each polynomial is factorised,
and factors whose sign is plain are dropped. z3's nlsat procedure gets what is left.
"""

import operator
from collections.abc import Collection, Mapping
from dataclasses import dataclass, field
from fractions import Fraction
from functools import reduce
from typing import Any, Literal

import sympy
from flint import fmpq_mpoly, fmpq_mpoly_ctx

from nullcline.exact.algebraic import TooLarge, rational
from nullcline.exact.rational import Ratio, coefficients
from nullcline.model.evaluate import NotRational, evaluate

RESOURCES = 200_000  # z3's own count of work, so that answers repeat on any machine
SAFETY_SECONDS = 20  # some of z3's algebra is not counted
MOST_TERMS = 400  # in one factor given to z3

Values = Mapping[sympy.Symbol, Fraction]
Atoms = dict[sympy.Basic, Ratio]
_RELATIONS = {"<": "lt", "<=": "le", ">": "gt", ">=": "ge", "==": "eq", "!=": "ne"}


@dataclass(frozen=True)
class Decision:
    """`example` holds a point that meets the condition; irrational values are approximated."""

    answer: Literal["possible", "impossible", "unknown"]
    example: dict[sympy.Symbol, Fraction] = field(default_factory=dict)


def _name_roots(condition: sympy.Basic) -> sympy.Basic:
    """`condition` with each square root as a new symbol, and the equations that define those."""
    extra: list[sympy.Basic] = []
    while powers := [
        p
        for c in (condition, *extra)
        for p in c.atoms(sympy.Pow)
        if p.exp.is_Rational and p.exp.q == 2
    ]:
        base = min((p.base for p in powers), key=lambda b: (sympy.count_ops(b), str(b)))
        root = sympy.Symbol(f"_root{len(extra)}", real=True)
        named = {p: root**p.exp.p for p in powers if p.base == base}
        with sympy.evaluate(False):
            condition, *extra = (c.xreplace(named) for c in (condition, *extra))
        extra += [sympy.Ge(root, 0, evaluate=False), sympy.Eq(root**2, base, evaluate=False)]
    return sympy.And(condition, *extra)


class Problem:
    """Can `condition` hold, with the symbols in `positive` above zero?

    A point at which one of its formulas is undefined does not count. A `loose` problem also solves
    by cases that lose solutions, and so serves only to `complete` samples.
    """

    def __init__(
        self, condition: sympy.Basic, positive: Collection[sympy.Symbol] = (), loose: bool = False
    ) -> None:
        self.loose = loose
        self.condition = _name_roots(condition)
        self.symbols = sorted(self.condition.free_symbols, key=str)
        self.positive = {i for i, s in enumerate(self.symbols) if s in positive}
        self.solved: list[tuple[int, Ratio]] = []
        self.atoms: Atoms | None = None
        self.extra: list[Ratio] = []  # each is positive
        context = fmpq_mpoly_ctx.get(("v", len(self.symbols) + 1), "lex")
        values = {s: Ratio(g) for s, g in zip(self.symbols, context.gens())}
        try:
            atoms = {
                atom: evaluate(
                    atom.lhs - atom.rhs, values, lambda c: Ratio(context.constant(rational(c)))
                )
                for atom in sorted(self.condition.atoms(sympy.Rel), key=str)
            }
            self.atoms = self._solve_equations(atoms)
        except (NotRational, TooLarge, ZeroDivisionError):
            self.solved = []

    def _plain(self, polynomial: fmpq_mpoly) -> bool:
        """Whether all its terms have one sign."""
        used = {i for i, degree in enumerate(polynomial.degrees()) if degree > 0}
        return used <= self.positive and len({c > 0 for c in polynomial.coeffs()}) == 1

    def _solve_equations(self, atoms: Atoms) -> Atoms:
        pending = [
            a for a in atoms if a.rel_op == "==" and a in sympy.And.make_args(self.condition)
        ]
        for atom in (a for a in sympy.And.make_args(self.condition) if isinstance(a, sympy.Lt)):
            if atom.lhs in self.symbols and atom.rhs.is_Rational and atom.rhs > 0:
                i = self.symbols.index(atom.lhs)
                if i in self.positive and all(i != j for j, _ in self.solved):
                    # With s = t/(1 + t) for 0 < s < 1, the sign of 1 - s is plain.
                    t = atoms[atom].top.context().gen(i)
                    atoms = self._substituted(atoms, i, Ratio(t * rational(atom.rhs), t + 1))
        while True:
            choices = []
            for k, atom in enumerate(pending):
                factors = [f for f, _ in atoms[atom].top.factor()[1] if not self._plain(f)]
                factors = sorted(factors, key=len)[-1:] if self.loose else factors
                for i, degree in enumerate(factors[0].degrees() if len(factors) == 1 else ()):
                    a = coefficients(factors[0], i) if degree == 1 else []
                    if a and (self.loose or self._plain(a[1])):
                        choices.append(
                            ((len(factors[0]), len(a[1]), not self._plain(a[0]), k, i), a)
                        )
            if not choices:
                return atoms
            (*_, k, i), a = min(choices, key=lambda choice: choice[0])
            value = Ratio(-a[0], a[1])
            atoms = self._substituted(atoms, i, value)
            self.extra += [value] if i in self.positive and self.solved[-1:] == [(i, value)] else []
            del pending[k]

    def _substituted(self, atoms: Atoms, i: int, value: Ratio) -> Atoms:
        """`atoms` with `value` for symbol i, or as they are if that is too large."""
        try:
            new = {atom: ratio.substituted(i, value) for atom, ratio in atoms.items()}
            self.extra = [ratio.substituted(i, value) for ratio in self.extra]
        except TooLarge:
            return atoms
        self.solved.append((i, value))
        return new

    def complete(self, values: Values) -> dict[sympy.Symbol, Fraction]:
        """`values`, with the symbols that were solved for set so that the equations hold."""
        point = [rational(values.get(s, Fraction(1))) for s in (*self.symbols, None)]
        for i, value in reversed(self.solved):
            point[i] = value.top(*point) / value.bottom(*point)
        return {**values, **{s: Fraction(int(x.p), int(x.q)) for s, x in zip(self.symbols, point)}}

    def decide(self) -> Decision:
        if self.atoms is None:
            return Decision("unknown")
        import z3

        context = z3.Context()
        unknowns = [z3.Real(f"v{i}", context) for i in range(len(self.symbols))]
        side = [unknowns[i] > 0 for i in sorted(self.positive)]

        def term(polynomial: fmpq_mpoly) -> Any:
            if len(polynomial) > MOST_TERMS:
                return z3.Real(str(polynomial), context)  # any value: a proof still holds
            parts = [
                z3.Product(
                    z3.RealVal(str(c), context),
                    *(x for x, n in zip(unknowns, powers) for _ in range(n)),
                )
                for powers, c in polynomial.terms()
            ]
            return z3.Sum(parts)

        def signed(ratio: Ratio, relation: str) -> Any:
            sign, parts = int(not ratio.top.is_zero()), []
            for polynomial in (ratio.top, ratio.bottom) if sign else ():
                constant, factors = polynomial.factor()
                sign *= 1 if constant > 0 else -1
                for factor, n in (pair for pair in factors if not self._plain(pair[0])):
                    parts += [term(factor)] * (2 - n % 2)
                    side.extend([parts[-1] != 0] if polynomial is ratio.bottom else [])
            product = reduce(operator.mul, parts, z3.RealVal(sign, context))
            return getattr(operator, _RELATIONS[relation])(product, 0)

        def logic(node: sympy.Basic) -> Any:
            assert self.atoms is not None
            if node.is_Relational:
                return signed(self.atoms[node], node.rel_op)
            if not node.args:
                return z3.BoolVal(bool(node), context)
            return getattr(z3, type(node).__name__)(*map(logic, node.args))

        solver = z3.Tactic("qfnra-nlsat", context).solver()
        solver.set(rlimit=RESOURCES, timeout=1000 * SAFETY_SECONDS)
        solver.add(logic(self.condition), *(signed(extra, ">") for extra in self.extra))
        solver.add(*side)
        answer = solver.check()
        if answer != z3.sat:
            return Decision("impossible" if answer == z3.unsat else "unknown")
        found = [solver.model().eval(x, model_completion=True) for x in unknowns]
        exact = [(x.approx(20) if z3.is_algebraic_value(x) else x).as_fraction() for x in found]
        try:
            return Decision("possible", self.complete(dict(zip(self.symbols, exact))))
        except ZeroDivisionError:
            return Decision("possible")
