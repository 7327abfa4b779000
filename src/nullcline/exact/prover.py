"""Decide conditions over the reals: first by algebra, then with z3.

An equation that is linear in some symbol is solved for it. For equilibria that symbol is often a
parameter, which leaves a problem with no equation at all. Then each polynomial is factorised,
and factors whose sign is plain are dropped. z3's nlsat procedure gets what is left.
"""

import contextlib
import operator
from collections.abc import Callable, Collection, Iterator, Mapping
from dataclasses import dataclass, field
from fractions import Fraction
from functools import reduce
from typing import Any, Literal

import sympy
from flint import fmpq_mpoly, fmpq_mpoly_ctx

from nullcline.exact.algebraic import TooLarge, rational
from nullcline.exact.logic import Truth
from nullcline.exact.rational import Ratio, coefficients
from nullcline.exact.rationalise import Rationaliser, is_open
from nullcline.model.evaluate import NotRational, evaluate

RESOURCES = 200_000  # z3's own count of work, so that answers repeat on any machine
SAFETY_SECONDS = 20  # some of z3's algebra is not counted
MOST_TERMS = 400  # in one factor given to z3
EXAMPLE_DIGITS = 20  # decimals of an irrational value in an example, more than a float holds

Values = Mapping[sympy.Symbol, Fraction]
Atoms = dict[sympy.Basic, Ratio]  # a comparison that is defined nowhere is left out
_RELATIONS = {"<": "lt", "<=": "le", ">": "gt", ">=": "ge", "==": "eq", "!=": "ne"}


@dataclass(frozen=True)
class Decision:
    """`example` meets the condition, with irrational values approximated.

    If the answer is unknown, an example is only a point worth trying.
    """

    answer: Literal["possible", "impossible", "unknown"]
    example: dict[sympy.Symbol, Fraction] = field(default_factory=dict)

    @property
    def possible(self) -> Truth:
        return {"possible": True, "impossible": False, "unknown": None}[self.answer]


class Problem:
    """Can `condition` hold, with the symbols in `positive` above zero?

    It holds where it is true in Kleene's logic: an undefined comparison is unknown, and so is its
    negation. A `loose` problem also solves by cases that lose solutions, and so serves only to
    `complete` samples. A `relaxed` one has solutions that the condition lacks.
    """

    def __init__(
        self, condition: sympy.Basic, positive: Collection[sympy.Symbol] = (), loose: bool = False
    ) -> None:
        self.loose = loose
        rationaliser, self.condition = Rationaliser(positive), condition
        with contextlib.suppress(NotRational):  # `evaluate` then refuses it too
            self.condition = rationaliser.condition(condition)
        self.symbols = sorted(self.condition.free_symbols, key=str)
        self.positive = {i for i, s in enumerate(self.symbols) if s in rationaliser.positive}
        self.relaxed = any(map(is_open, self.symbols))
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
        """`atoms`, with each required equation a_0 + a_1 s = 0 used to put -a_0/a_1 for s."""
        required = sympy.And.make_args(self.condition)
        pending = [a for a in atoms if a.rel_op == "==" and a in required]
        atoms = self._unbounded(atoms)
        while atoms.keys() >= set(pending) and (
            choices := list(self._linear([atoms[atom] for atom in pending]))
        ):
            (*_, k, i), a = min(choices, key=lambda choice: choice[0])
            value = Ratio(-a[0], a[1])
            atoms = self._substituted(atoms, i, value)
            if i in self.positive and self.solved[-1:] == [(i, value)]:
                self.extra.append(value)
            del pending[k]
        return atoms

    def _unbounded(self, atoms: Atoms) -> Atoms:
        """`atoms` with s = b t/(1 + t) wherever 0 < s < b, so that the sign of b - s is plain."""
        for atom in (a for a in sympy.And.make_args(self.condition) if isinstance(a, sympy.Lt)):
            if atom.lhs in self.symbols and atom.rhs.is_Rational and atom.rhs > 0:
                i = self.symbols.index(atom.lhs)
                if i in self.positive and atom in atoms and all(i != j for j, _ in self.solved):
                    t = atoms[atom].top.context().gen(i)
                    atoms = self._substituted(atoms, i, Ratio(t * rational(atom.rhs), t + 1))
        return atoms

    def _linear(self, equations: list[Ratio]) -> Iterator[tuple[tuple[int, ...], list[fmpq_mpoly]]]:
        """Each way to read equation k as a_0 + a_1 s_i = 0: a cost that ends in k and i, and a."""
        for k, equation in enumerate(equations):
            factors = [f for f, _ in equation.top.factor()[1] if not self._plain(f)]
            if self.loose:
                factors = sorted(factors, key=len)[-1:]
            if len(factors) != 1:
                continue
            for i, degree in enumerate(factors[0].degrees()):
                if degree == 1:
                    a = coefficients(factors[0], i)
                    if self.loose or self._plain(a[1]):
                        yield (len(factors[0]), len(a[1]), not self._plain(a[0]), k, i), a

    def _substituted(self, atoms: Atoms, i: int, value: Ratio) -> Atoms:
        """`atoms` with `value` for symbol i, or as they are if that is too large."""
        new = {}
        try:
            for atom, ratio in atoms.items():
                with contextlib.suppress(ZeroDivisionError):
                    new[atom] = ratio.substituted(i, value)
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
        """Whether some real point meets the condition, or "unknown" if z3 cannot tell in budget."""
        if self.atoms is None:
            return Decision("unknown")
        import z3

        query = _Query(len(self.symbols), self.positive, self._plain)
        solver = z3.Tactic("qfnra-nlsat", query.context).solver()
        solver.set(rlimit=RESOURCES, timeout=1000 * SAFETY_SECONDS)
        solver.add(
            query.logic(self.condition, self.atoms),
            *(query.signed(extra, ">") for extra in self.extra),
        )
        solver.add(*query.side)
        answer = solver.check()
        if answer != z3.sat or self.relaxed:
            return Decision("impossible" if answer == z3.unsat else "unknown")
        point = [solver.model().eval(x, model_completion=True) for x in query.unknowns]
        point = [x.approx(EXAMPLE_DIGITS) if z3.is_algebraic_value(x) else x for x in point]
        example = {s: x.as_fraction() for s, x in zip(self.symbols, point)}
        try:
            example = self.complete(example)
        except ZeroDivisionError:
            example = {}
        return Decision("unknown" if query.relaxed else "possible", example)


class _Query:
    """A condition in z3's terms. `side` holds the signs of the positive symbols."""

    def __init__(
        self, size: int, positive: Collection[int], plain: Callable[[fmpq_mpoly], bool]
    ) -> None:
        import z3

        self.z3, self.context, self.plain = z3, z3.Context(), plain
        self.unknowns = [z3.Real(f"v{i}", self.context) for i in range(size)]
        self.side = [self.unknowns[i] > 0 for i in sorted(positive)]
        self.relaxed, self.terms = False, dict[str, Any]()

    def term(self, polynomial: fmpq_mpoly) -> Any:
        if len(polynomial) > MOST_TERMS:
            self.relaxed = True
            return self.z3.Real(str(polynomial), self.context)  # any value: a proof still holds
        if (key := str(polynomial)) not in self.terms:
            parts = [
                self._applied(
                    self.z3.Z3_mk_mul,
                    [self.z3.RealVal(str(c), self.context)]
                    + [x for x, n in zip(self.unknowns, powers) for _ in range(n)],
                )
                for powers, c in polynomial.terms()
            ]
            self.terms[key] = self._applied(self.z3.Z3_mk_add, parts)
        return self.terms[key]

    def _applied(self, operation: Any, parts: list[Any]) -> Any:
        """By z3's C interface: its `Sum` and `Product` take longer over types than it to solve."""
        operands = (self.z3.Ast * len(parts))(*(part.ast for part in parts))
        return self.z3.ArithRef(operation(self.context.ref(), len(parts), operands), self.context)

    def signed(self, ratio: Ratio, relation: str) -> Any:
        """Q is not zero, and P*Q has the sign. Plain factors do not change it."""
        sign, parts, defined = 0, [], []
        if not ratio.top.is_zero():
            sign = 1
            for polynomial in ratio.top, ratio.bottom:
                constant, factors = polynomial.factor()
                sign *= 1 if constant > 0 else -1
                for factor, n in (pair for pair in factors if not self.plain(pair[0])):
                    parts += [self.term(factor)] * (1 if n % 2 else 2)
                    if polynomial is ratio.bottom:
                        defined.append(parts[-1] != 0)
        product = reduce(operator.mul, parts, self.z3.RealVal(sign, self.context))
        comparison = getattr(operator, _RELATIONS[relation])(product, 0)
        return self.z3.And(comparison, *defined) if defined else comparison

    def logic(self, node: sympy.Basic, atoms: Atoms) -> Any:
        """`node` has no `not`, so a comparison that is unknown can be taken as false."""
        if node in atoms:
            return self.signed(atoms[node], node.rel_op)
        if node.is_Relational or not node.args:
            return self.z3.BoolVal(node is sympy.true, self.context)
        return getattr(self.z3, type(node).__name__)(*(self.logic(a, atoms) for a in node.args))
