"""Decide conditions over the reals with z3."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from fractions import Fraction
from typing import Any, Literal

import sympy
import z3

from nullcline.model.evaluate import NotRational, evaluate

RESOURCES = 400_000  # z3's own count of work, so that answers repeat on any machine
SAFETY_SECONDS = 20  # some of z3's algebra is not counted

_RELATIONS = {"<": "lt", "<=": "le", ">": "gt", ">=": "ge", "==": "eq", "!=": "ne"}


@dataclass(frozen=True)
class Decision:
    """`example` holds a point that meets the condition; irrational values are approximated."""

    answer: Literal["possible", "impossible", "unknown"]
    example: Mapping[sympy.Symbol, Fraction] = field(default_factory=dict)


class _Translation:
    """Conditions as z3 terms. A point where a formula is undefined meets no condition."""

    def __init__(self, symbols: list[sympy.Symbol]) -> None:
        self.context = z3.Context()
        self.values = {s: z3.Real(f"v{i}", self.context) for i, s in enumerate(symbols)}
        self.defined: list[Any] = []

    def number(self, value: sympy.Rational) -> Any:
        return z3.RealVal(str(value), self.context)

    def term(self, expression: sympy.Expr) -> Any:
        return evaluate(expression, self.values, self.number)

    def polynomial_sign(self, expression: sympy.Expr) -> Any:
        """A polynomial with the sign of `expression`."""
        roots = [p for p in expression.atoms(sympy.Pow) if p.exp.is_Rational and p.exp.q == 2]
        for power in sorted(roots, key=lambda p: (-sympy.count_ops(p), str(p))):
            root = sympy.Symbol(f"sqrt({power.base})", real=True)
            if root not in self.values:
                self.values[root] = z3.Real(f"v{len(self.values)}", self.context)
                self.defined += [self.values[root] >= 0]
                self.defined += [self.polynomial_sign(root**2 - power.base) == 0]
            expression = expression.xreplace({power: root**power.exp.p})
        top, bottom = sympy.fraction(sympy.together(expression))
        signed = [self.term(top)]
        for factor in sympy.Mul.make_args(bottom):
            base, n = factor.as_base_exp()
            if not n.is_Integer:
                raise NotRational("pow")
            self.defined.append(self.term(base) != 0)
            signed += [self.term(base)] * (int(n) % 2)
        return z3.Product(signed)

    def condition(self, node: sympy.Basic) -> Any:
        if node.is_Relational:
            difference = self.polynomial_sign(node.lhs - node.rhs)
            return getattr(difference, f"__{_RELATIONS[node.rel_op]}__")(0)
        if not node.args:
            return z3.BoolVal(bool(node), self.context)
        return getattr(z3, type(node).__name__)(*map(self.condition, node.args))


def satisfy(condition: sympy.Basic) -> Decision:
    """Whether real values of its symbols can make `condition` true."""
    symbols = sorted(condition.free_symbols, key=str)
    translation = _Translation(symbols)
    try:
        goal = translation.condition(condition)
    except NotRational:
        return Decision("unknown")
    solver = z3.Tactic("qfnra-nlsat", translation.context).solver()
    solver.set(rlimit=RESOURCES, timeout=1000 * SAFETY_SECONDS)
    solver.add(goal, *translation.defined)
    answer = solver.check()
    if answer != z3.sat:
        return Decision("impossible" if answer == z3.unsat else "unknown")
    example = {}
    for s in symbols:
        value = solver.model().eval(translation.values[s], model_completion=True)
        example[s] = (value.approx(20) if z3.is_algebraic_value(value) else value).as_fraction()
    return Decision("possible", example)
