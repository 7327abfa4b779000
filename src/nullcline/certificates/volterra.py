"""Global stability from Volterra's function, with LaSalle's principle."""

import itertools
from collections.abc import Iterator
from typing import NamedTuple

import sympy

from nullcline.base.table import Phrase
from nullcline.certificates.bounds import Weights, balancing
from nullcline.certificates.scope import Scope, starred
from nullcline.certificates.types import Certificate, written
from nullcline.exact.logic import signed
from nullcline.model.field import derivative
from nullcline.steady.closed_forms import simplify


class _Well(NamedTuple):
    """A function of x alone that is least at `level`, and has the slope (x - level)/x^order."""

    x: sympy.Symbol
    level: sympy.Expr
    order: int

    @property
    def slope(self) -> sympy.Expr:
        return (self.x - self.level) / self.x**self.order

    @property
    def height(self) -> sympy.Expr:
        """With the level as a symbol, such as x_star."""
        x, level = self.x, starred(self.x)
        if self.level == 0:
            return x
        logarithm = sympy.log(x / level)
        return x - level - level * logarithm if self.order == 1 else logarithm + level / x - 1


def _cancelling(scope: Scope, wells: list[_Well]) -> Weights | None:
    """Weights with which the products (x - x*)(y - y*) in V' cancel, along a spanning tree."""
    there = {well.x: well.level for well in wells}
    stars = {x: starred(x) if level else level for x, level in there.items()}
    growths = {w.x: simplify(scope.model, scope.rates[w.x] / w.x**w.order) for w in wells}
    weights, pairs = {wells[0].x: sympy.S.One}, list(itertools.permutations(there, 2))
    for x, y in pairs * len(wells):
        if x in weights and y not in weights and growths[x].has(y) and growths[y].has(x):
            ratio = derivative(growths[x], y) / derivative(growths[y], x)
            ratio = simplify(scope.model, ratio)
            signs = (s for s in (-1, 1) if scope.always(s * ratio.xreplace(there), ">"))
            if sign := next(signs, 0):
                weights[y] = weights[x] * sign * ratio.xreplace(stars)
    return weights if len(weights) == len(wells) else None


def _candidates(scope: Scope) -> Iterator[tuple[list[_Well], Weights]]:
    """Volterra's wells, and in the plane also one that is steeper for the first species."""
    wells = [_Well(x, level, 1) for x, level in zip(scope.rates, scope.point)]
    for weights in _cancelling(scope, wells), balancing(scope, scope.rates):
        if weights:
            yield wells, weights
    for i in range(2) if len(wells) == 2 and all(scope.point) else ():
        steeper = [well._replace(order=1 + (k == i)) for k, well in enumerate(wells)]
        if weights := _cancelling(scope, steeper):
            yield steeper, weights


def _pinned(scope: Scope, change: sympy.Expr, edges: list[sympy.Symbol]) -> list[sympy.Symbol]:
    """The species that are at the equilibrium on every whole orbit along which V' = 0.

    Each one that is has a rate of zero, which may pin another.
    """
    there = dict(zip(scope.rates, scope.point))
    pinned: dict[sympy.Symbol, sympy.Expr] = {}
    for x in list(there) * len(there):
        still = [signed(scope.rates[y].xreplace(pinned), "==") for y in pinned]
        met = sympy.And(signed(change.xreplace(pinned), ">="), *still)
        if x not in pinned and scope.never(met & signed(x - there[x], "!="), edges):
            pinned[x] = there[x]
    return list(pinned)


def volterra(scope: Scope, attracting: bool = True) -> Certificate | None:
    """A sum V of wells at `scope.point` that never rises, so that orbits are bounded.

    If `attracting`, it also shows that every orbit tends to that point.
    """
    edges = [x for x, level in zip(scope.rates, scope.point) if level == 0]
    if not (scope.point and scope.model.nonnegative):
        return None
    if not scope.smooth(*scope.rates.values(), edges=edges) or not all(
        scope.always(scope.without(scope.rates[x], [x]), ">=", edges) for x in edges
    ):
        return None
    levels = {starred(x): level for x, level in zip(scope.rates, scope.point)}
    for wells, shown in _candidates(scope):
        weights = {x: w.xreplace(levels) for x, w in shown.items()}
        change = sympy.Add(*(weights[w.x] * w.slope * scope.rates[w.x] for w in wells))
        if not (all(scope.always(w, ">") for w in weights.values()) and scope.always(change, "<=")):
            continue
        parts = [shown[w.x] * w.height for w in wells]
        function = sympy.Add(*parts)
        terms = [each for part in parts for each in ("+", part)][1:]
        name = scope.letter("VLH")
        steps = ["With a star for the equilibrium's values,", written(name, "=", *terms), "has"]
        steps += [written(f"{name}'", "<=", sympy.S.Zero), "everywhere,"]
        if not attracting:
            steps += ["and its levels are bounded"]
            return Certificate("Lyapunov's theorem", Phrase(steps), function)
        if len(pinned := _pinned(scope, change, edges)) == len(wells):
            order = ", then ".join(map(str, pinned))
            steps += [f"and stays constant only with {order} at the equilibrium"]
            return Certificate("LaSalle's principle", Phrase(steps), function)
    return None
