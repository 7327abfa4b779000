"""Any condition as one on ratios of polynomials, which is true wherever the first is."""

from collections.abc import Collection

import sympy

from nullcline.exact import logic
from nullcline.model.evaluate import NotRational
from nullcline.model.kinks import Kink

_OPEN = "_open"  # begins the name of a symbol that stands for something we cannot express
_NO_VALUES = (sympy.nan, sympy.zoo, sympy.oo, -sympy.oo, sympy.I)

Guarded = tuple[sympy.Basic, set[sympy.Basic]]  # a condition, and what it needs to be defined


def either(name: str) -> sympy.Basic:
    """A condition whose truth is unknown. A proof must hold whichever it is."""
    return sympy.Gt(sympy.Symbol(f"{_OPEN}_{name}", real=True), 0, evaluate=False)


def is_open(symbol: sympy.Symbol) -> bool:
    """Whether `symbol` may take values that the thing it stands for cannot."""
    return bool(symbol.name.startswith(_OPEN))


def is_positive(expression: sympy.Expr, positive: Collection[sympy.Symbol]) -> bool:
    """Whether its form shows that it is above zero where the `positive` symbols are."""
    signed = {s: sympy.Symbol(s.name, positive=True) for s in positive}
    return bool(expression.xreplace(signed).is_positive)


class Rationaliser:
    """Gives a new symbol to each root and function, and adds the positive ones to `positive`.

    A square root keeps its equation, and max, min and abs their meaning. Any other power keeps only
    its sign and b^(p + 1) = b b^p.
    """

    def __init__(self, positive: Collection[sympy.Symbol]) -> None:
        self.positive = set(positive)
        self.symbols: dict[object, sympy.Symbol] = {}

    def condition(self, condition: sympy.Basic) -> sympy.Basic:
        """Each comparison is true only where it is defined. Raises `NotRational`."""
        if condition.has(*_NO_VALUES):
            raise NotRational
        whole, needs = self._guarded(logic.rewritten(condition))
        return sympy.And(whole, *needs)

    def _symbol(self, meaning: object, stem: str) -> sympy.Symbol:
        return self.symbols.setdefault(
            meaning, sympy.Symbol(f"{stem}{len(self.symbols)}", real=True)
        )

    def _power(self, base: sympy.Expr, exponent: sympy.Expr) -> sympy.Expr:
        """b^(2 p - 1) is w^2/b, where w > 0 stands for b^p."""
        factors = []
        for term in sympy.Add.make_args(exponent):
            times, rest = term.as_coeff_Mul(rational=True)
            if term.is_Integer and base.is_Symbol:
                factors.append(base**term)
            else:
                named = self._symbol((base, rest / times.q), _OPEN)
                self.positive.add(named)
                factors.append(named**times.p)
        return sympy.Mul(*factors)

    def _stand_in(self, node: sympy.Expr) -> sympy.Expr:
        if isinstance(node, Kink):
            return self._symbol(node, "_kink")
        base, exponent = node.as_base_exp()
        if node.is_Pow and exponent.is_Rational and exponent.q == 2:
            return self._symbol(("root", base), "_root") ** exponent.p
        if is_positive(base, self.positive):
            return self._power(base, exponent)
        return self._symbol(node, _OPEN)

    def _comparison(self, atom: sympy.Basic) -> Guarded:
        nodes = sorted(atom.atoms(sympy.Pow, sympy.Function, sympy.NumberSymbol), key=str)
        new = {n: self._stand_in(n) for n in nodes if not (n.is_Pow and n.exp.is_Integer)}
        needs = set()
        for power in (n for n in nodes if n.is_Pow and n.exp.is_Rational):
            base = power.base.xreplace(new)
            if power.exp < 0:
                needs.add(sympy.Ne(base, 0, evaluate=False))
            if power.exp.q == 2:
                root = self.symbols["root", power.base]
                needs.add(sympy.Ge(root, 0, evaluate=False))
                needs.add(sympy.Eq(root**2, base, evaluate=False))
        for kink in (n for n in nodes if isinstance(n, Kink)):
            gaps = [kink.side * (new[kink] - a.xreplace(new)) for a in kink.pieces(*kink.args)]
            needs |= {sympy.Ge(gap, 0, evaluate=False) for gap in gaps}
            needs.add(sympy.Or(*(sympy.Le(gap, 0, evaluate=False) for gap in gaps)))
        return atom.func(*(side.xreplace(new) for side in atom.args), evaluate=False), needs

    def _guarded(self, node: sympy.Basic) -> Guarded:
        """A need passes up through `or` only if all the alternatives have it."""
        if node.is_Relational:
            return self._comparison(node)
        if not isinstance(node, sympy.And | sympy.Or):
            return node, set()
        parts, needs = zip(*map(self._guarded, node.args))
        if isinstance(node, sympy.And):
            return sympy.And(*parts), set.union(*needs)
        shared = set.intersection(*needs)
        return sympy.Or(*(sympy.And(p, *(n - shared)) for p, n in zip(parts, needs))), shared
