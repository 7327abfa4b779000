"""The value of a claim's formulas, and the truth of its conditions, at given parameter values."""

import contextlib
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, replace
from fractions import Fraction
from functools import cached_property, partial
from typing import Any

import numpy as np
import sympy
from flint import arb

from nullcline.audit.finding import Route
from nullcline.audit.language import EVERY, Language
from nullcline.base.errors import InputError
from nullcline.base.table import show
from nullcline.base.tolerances import COMPLEX_STEP
from nullcline.exact import balls
from nullcline.exact.algebraic import RATIONALS
from nullcline.model.model import Model
from nullcline.steady import spectrum
from nullcline.steady.normal_forms import CentreManifold, centre_manifold
from nullcline.steady.types import Equilibria, Equilibrium

ROUGH = 1e-7  # the relative error that a refutation from a numerical search must survive
LEAST_ERROR = 1e-12  # the relative error allowed for a numerical derivative, even at an exact point
SHOWN_DIGITS = 6  # of a computed number, unless the printed one calls for more
LONGEST_SIDE = 24  # characters; a longer side of a comparison is given by its value alone


def any_state(model: Model, values: Sequence[Fraction]) -> Equilibrium:
    """A state at which to evaluate formulas. It need not be an equilibrium."""
    state = dict(zip(model.variables, map(float, values)))
    return Equilibrium(state, (), exact=tuple(map(RATIONALS.number, values)))


def has(model: Model, point: Equilibrium, word: str, linear: bool = False) -> bool:
    """Whether an equilibrium is stable, a saddle and so on. Raises `Undefined` if unknown.

    If `linear`, stability is a matter of the eigenvalues alone, as it is in proofs.
    """
    values = point.eigenvalues
    grows, decays = any(z.real > 0 for z in values), any(z.real < 0 for z in values)
    flat = spectrum.stability(values) == "nonhyperbolic"
    if word == "nonhyperbolic":
        return flat
    if word in ("stable", "unstable"):
        if flat and not grows:  # the linear terms do not decide; the centre manifold may
            if linear:
                return False
            grows = not _centre(model, point).behaviour.startswith("attracts")
        return grows == (word == "unstable")
    if word == "saddle-node":
        if point.type.startswith("saddle"):
            raise balls.Undefined  # some papers call a saddle so
        return 0 in values and _centre(model, point).order == 2
    spirals, mixed = any(z.imag for z in values), grows and decays
    # For each type: whether the eigenvalues show it, and whether a degenerate point could have it.
    shown, possible = {
        "source": (not decays, not decays),
        "centre": (False, point.type == "linear centre"),
        "saddle": (mixed, mixed or 0 in values),
        "saddle-focus": (mixed and spirals, spirals and len(values) > 2),
        "node": (not (mixed or spirals), not (mixed or spirals)),
        "focus": (spirals and not mixed, spirals and not mixed),
    }[word]
    if flat and possible and not linear:
        raise balls.Undefined
    return shown and not flat


def _centre(model: Model, point: Equilibrium) -> CentreManifold:
    try:
        flow = centre_manifold(model, point)
    except InputError:
        raise balls.Undefined from None
    if flow.order is None:
        raise balls.Undefined
    return flow


def describe(point: Equilibrium, digits: int = SHOWN_DIGITS) -> str:
    """A point's name and state, with its type and eigenvalues if it is an equilibrium."""
    where = f"{point.name} ({show(dict(point.state), digits)})".strip()
    if not point.eigenvalues:
        return where
    return f"{where}: {point.type}, eigenvalues {show(point.eigenvalues, digits)}"


@dataclass(frozen=True, eq=False)
class Setting:
    """A model at one set of parameter values, as one route computes it."""

    language: Language
    model: Model
    route: Route
    general: bool = False  # as in a theorem: a name stands for each equilibrium that has it

    @cached_property
    def equilibria(self) -> Equilibria:
        return self.route.equilibria(self.model)

    @property
    def evidence(self) -> str:
        all_exact = len(self.equilibria) > 0 and all(p.exact for p in self.equilibria)
        return "exact" if all_exact or self.equilibria.complete else "numerical"

    @property
    def shows_absence(self) -> bool:
        """Whether an equilibrium that is not listed counts as absent.

        A search can miss one, so it counts only as the second route to a refutation.
        """
        return self.equilibria.complete or self.route.second

    def points(self, name: str) -> list[Equilibrium]:
        """The equilibria that answer to `name`."""
        return list(self.equilibria) if self._is_every(name) else self.equilibria.named(name)

    def places(self, at: str) -> Sequence[Equilibrium | None]:
        """Where a claim is evaluated: at the equilibria named `at`, or else once, with no state."""
        return self.points(at) if at else [None]

    def _is_every(self, name: str) -> bool:
        return name == EVERY and name not in self.model.named

    def joiner(self, name: str) -> Callable[[Iterable[bool]], bool]:
        """What is said of `all` must hold at each equilibrium, and of a name at one that has it."""
        return all if self.general or self._is_every(name) else any

    def value(self, expression: sympy.Expr, point: Equilibrium | None = None) -> Any:
        """`expression` at `point`, exactly or as a ball. Raises `Undefined` if it has no value."""
        return balls.value(expression, self._values(expression, point))

    def holds(
        self, condition: sympy.Basic, point: Equilibrium | None = None, linear: bool = False
    ) -> bool:
        """Whether `condition` is true at `point`. Raises `Undefined` where it cannot be told."""
        flag = partial(self._flag, point=point, linear=linear)
        return balls.holds(condition, self._values(condition, point), flag)

    def _flag(self, symbol: sympy.Symbol, point: Equilibrium | None, linear: bool) -> bool:
        """The truth of a word such as `stable`, said of `point` or of a named equilibrium."""
        word, name = self.language.flags[symbol]
        if not name:
            if not (point and point.eigenvalues):
                raise InputError(
                    f"{word!r} needs an equilibrium: write {word}(NAME), or add at = NAME"
                )
            return bool(has(self.model, point, word, linear))
        if points := self.points(name):
            return self.joiner(name)(has(self.model, each, word, linear) for each in points)
        if self.equilibria.complete or (self.route.second and self.equilibria.isolated):
            return False
        raise balls.Undefined  # a search that can miss a point cannot show it to be absent

    def holds_roughly(self, condition: sympy.Basic, point: Equilibrium | None) -> bool:
        """Whether it holds at a point from a numerical search, if the equations lost digits."""
        if point is None or point.exact:
            return False
        with contextlib.suppress(balls.Undefined):
            return self.holds(condition, replace(point, error=max(point.error, ROUGH)))
        return False

    def _values(self, expression: sympy.Basic, point: Equilibrium | None) -> dict[Any, Any]:
        used, language = expression.free_symbols, self.language
        local = used & {*self.model.field.x, *language.derived}
        if local and point is None:
            raise InputError(
                "this depends on the state: add at = NAME, an equilibrium of the model"
            )
        values = point.values(self.model) if point else dict(self.model.exact_values)
        if point:
            for quantity in used & language.derived.keys():
                if self.route.second:
                    values[quantity] = self._numerically(*language.derived[quantity], point)
                else:
                    values[quantity] = balls.value(language.meaning(quantity), values)
        for count in used & language.counts.keys():
            if not self.equilibria.isolated:
                raise balls.Undefined
            values[count] = sympy.Integer(len(self.points(language.counts[count])))
        return values

    def _numerically(self, kind: str, i: int, j: int, point: Equilibrium) -> arb:
        """From a complex-step Jacobian, which owes nothing to symbolic differentiation."""
        x, p, rates = point.x, self.model.values, self.model.field.rates
        matrix = rates(x[:, None] + 1j * COMPLEX_STEP * np.eye(len(x)), p).imag / COMPLEX_STEP
        if not np.isfinite(matrix).all():
            raise balls.Undefined
        size = np.abs(matrix).max()
        if kind == "entry":
            value = matrix[i, j]
        elif kind == "coefficient":
            value, size = j * np.poly(matrix)[i].real, size**i
        else:
            pushed = rates(x, p + 1j * COMPLEX_STEP * np.eye(len(p))[j]).imag / COMPLEX_STEP
            slopes = -np.linalg.lstsq(matrix, pushed)[0]
            value, size = slopes[i], np.abs(slopes).max()
        return arb(float(value), float(size) * max(point.error, LEAST_ERROR))

    def account(
        self, condition: sympy.Basic, point: Equilibrium | None = None, sides: str = ""
    ) -> str:
        """The facts on which `condition` turns. `sides` says what a comparison's two sides are."""
        language = self.language
        facts = [describe(point)] if point else []
        for name in sorted(language.points_in(condition)):
            named = [describe(each) for each in self.points(name)]
            facts += named or [f"there is no {name} equilibrium"]
        for atom in sorted(condition.atoms(sympy.Rel), key=str):
            if not atom.free_symbols & language.counts.keys():
                try:
                    left, right = (float(self.value(side, point)) for side in atom.args)
                except balls.Undefined:
                    continue
                equal = self.holds(sympy.Eq(*atom.args, evaluate=False), point)
                facts.append(self._compared(atom, left, right, equal, sides))
        return "; ".join(dict.fromkeys(facts))

    def _compared(
        self, atom: sympy.Basic, left: float, right: float, equal: bool, sides: str
    ) -> str:
        sign = ">" if left > right else "<"
        if equal:
            sign = "="
        words = [self.language.spelt(side) for side in atom.args]
        if sides or max(map(len, words)) > LONGEST_SIDE:
            return f"{sides or 'the two sides compare as'} {show(left)} {sign} {show(right)}"
        shown = [
            f"{word} = {show(value)}" if side.free_symbols else show(value)
            for side, word, value in zip(atom.args, words, (left, right))
        ]
        return shown[0] if equal and not atom.rhs.free_symbols else f" {sign} ".join(shown)
