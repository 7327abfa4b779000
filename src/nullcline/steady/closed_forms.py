"""Equilibria for general parameter values: a formula or a polynomial for each coordinate."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import lru_cache

import sympy

from nullcline.base.errors import InputError
from nullcline.base.table import Maths, Table, Tabular
from nullcline.exact.algebraic import TooLarge
from nullcline.exact.elimination import Chain, Elimination
from nullcline.exact.rational import Ratio, Ring, coefficients
from nullcline.model.evaluate import NotRational
from nullcline.model.model import Model
from nullcline.model.printing import maths
from nullcline.steady.faces import EVERY_FACE_UP_TO, subsets


@dataclass(frozen=True, eq=False)
class Form:
    """One family of equilibria, for parameter values at which no leading coefficient vanishes."""

    ring: Ring
    present: tuple[int, ...]
    chain: Chain

    def lines(self) -> Iterator[sympy.Eq]:
        """Each coordinate in terms of the parameters and the coordinates before it."""
        for i, step in self.chain.steps:
            x = self.ring.symbols[i]
            for polynomial in step:
                a = coefficients(polynomial, i)
                if len(a) == 2:
                    yield sympy.Eq(x, self.ring.factored(Ratio(-a[0], a[1])), evaluate=False)
                else:
                    a = [-c for c in a] if a[-1](*self.ring.usual) < 0 else a
                    terms = [self.ring.factored(Ratio(c)) * x**k for k, c in enumerate(a) if c]
                    yield sympy.Eq(sympy.UnevaluatedExpr(sympy.Add(*terms)), 0, evaluate=False)

    def reduce(self, expression: sympy.Expr) -> Ratio:
        """`expression` with absent variables set to zero and solved coordinates written out."""
        ratio = self.ring.ratio(expression)
        absent = {i: 0 for i in range(len(self.ring.model.variables)) if i not in self.present}
        ratio = Ratio(ratio.top.subs(absent), ratio.bottom.subs(absent))
        for i, step in reversed(self.chain.steps):
            a = coefficients(step[0], i)
            if len(a) == 2:
                ratio = ratio.substituted(i, Ratio(-a[0], a[1]))
        return ratio


@dataclass(frozen=True, repr=False)
class ClosedForms(Tabular):
    variables: tuple[str, ...]
    forms: tuple[Form, ...]

    def table(self) -> Table:
        rows: list[list[str | Maths]] = []
        for form in self.forms:
            present = ", ".join(self.variables[i] for i in form.present) or "none"
            lines: list[str | Maths] = [maths(line) for line in form.lines()]
            lines += [f"any {self.variables[i]}" for i in form.chain.free]
            first, *others = lines or ["the origin"]
            rows += [[present, first], *(["", line] for line in others)]
        return Table(["present", "equilibrium"], rows)


@lru_cache(maxsize=32)
def general_forms(model: Model) -> tuple[Form, ...]:
    """Raises `NotRational` or `TooLarge`."""
    ring, n = Ring.of(model, model.field.p), len(model.variables)
    if n > EVERY_FACE_UP_TO:
        raise TooLarge
    rates, forms = ring.rates(), []
    for present in subsets(model):
        absent = {i: 0 for i in range(n) if i not in present}
        positive = [n + k for k, value in enumerate(model.parameters.values()) if value > 0]
        elimination = Elimination(present, positive + list(present) * model.nonnegative)
        tops, bottoms = [f.top.subs(absent) for f in rates], [f.bottom.subs(absent) for f in rates]
        forms += [Form(ring, present, c) for c in elimination.chains(tops, bottoms)]
    return tuple(forms)


def simplify(model: Model, expression: sympy.Expr) -> sympy.Expr:
    """P/Q in lowest terms and factorised, for a rational formula in the model's names."""
    ring = Ring.of(model, model.field.p)
    try:
        return ring.factored(ring.ratio(expression))
    except (NotRational, TooLarge):
        return expression


def solve(model: Model, expression: sympy.Expr, unknown: sympy.Symbol) -> sympy.Expr:
    """The root -a/b of a rational formula (a + b u)/Q, where u is `unknown`."""
    ring = Ring.of(model, model.field.p)
    a = coefficients(ring.ratio(expression).top, ring.symbols.index(unknown))
    if len(a) != 2:
        raise InputError(f"the formula's numerator is not linear in {unknown}")
    return ring.factored(Ratio(-a[0], a[1]))


def closed_forms(model: Model) -> ClosedForms:
    """The solutions of f(x, p) = 0 for general p, by which species are present.

    A formula counts only where it gives positive densities. Special values, at which a leading
    coefficient vanishes, are left out; `equilibria` handles those.
    """
    try:
        return ClosedForms(model.variables, general_forms(model))
    except (NotRational, TooLarge):
        raise InputError("closed forms need rational equations of moderate size") from None
