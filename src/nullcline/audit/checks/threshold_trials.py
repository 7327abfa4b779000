"""A threshold's formula at single values of the other parameters."""

import contextlib
from dataclasses import dataclass, replace
from fractions import Fraction
from functools import cached_property
from typing import Literal, NamedTuple

import numpy as np
import sympy

from nullcline.audit.checks.bifurcations import Claimed, lies_on, type_verdict
from nullcline.audit.checks.cases import Case
from nullcline.audit.checks.crossings import is_uneventful
from nullcline.audit.checks.formulas import hypothesis_of
from nullcline.audit.checks.proofs import Domain
from nullcline.audit.checks.setting import Setting
from nullcline.audit.claim import Claim
from nullcline.audit.finding import FIRST, SECOND, Route
from nullcline.audit.language import EVERY
from nullcline.audit.printed import Printed
from nullcline.base.errors import InputError
from nullcline.base.tolerances import MULTIPLE_ERROR
from nullcline.exact import balls
from nullcline.exact.algebraic import Algebraic, TooLarge
from nullcline.model.model import Model
from nullcline.steady import search
from nullcline.steady.special_points import Bounds
from nullcline.steady.types import Equilibrium, SpecialPoint

WIDE, NARROW = 20, 2  # the factor that is searched about a value: by elimination, by continuation
END_DIGITS = 2  # of the ends of that range, since exact algebra is quicker with short numbers
VALUE_DIGITS = 12  # of an irrational threshold, far more than a comparison with it uses


class Outcome(NamedTuple):
    """What happens where the parameter has the formula's `value`, in `model`.

    `point` is the bifurcation there, or else the nearest. A case `fails` if it is a counterexample.
    It `misses` if there is no such bifurcation, but the equilibrium meant may be absent.
    """

    word: Literal["holds", "fails", "misses", "unknown"]
    model: Model
    value: float
    point: SpecialPoint | None = None


def is_neutral(point: Equilibrium) -> bool:
    """Whether two of its eigenvalues add up to zero."""
    z = np.array(point.eigenvalues)
    sums = np.abs(z[:, None] + z)[np.triu_indices(len(z), 1)]
    return bool((sums <= MULTIPLE_ERROR * np.abs(z).max(initial=0)).any() and z.all())


def _same(a: float, b: float) -> bool:
    return abs(a - b) <= MULTIPLE_ERROR * abs(a) or (not a and abs(b) <= MULTIPLE_ERROR**2)


@dataclass(frozen=True, eq=False)
class Threshold:
    """The claimed bifurcation happens where the claim's parameter equals `formula`."""

    claim: Claim
    claimed: Claimed
    formula: sympy.Expr

    @cached_property
    def domain(self) -> Domain:
        return Domain(self.claim)

    @cached_property
    def p(self) -> sympy.Symbol:
        return self.claim.model.scope[self.claim.parameter]

    @cached_property
    def hypothesis(self) -> sympy.Basic:
        return hypothesis_of(self.claim)

    def _is_local(self, node: sympy.Basic) -> bool:
        """Whether it needs an equilibrium."""
        flags = (s for s, (_, name) in self.claim.language.flags.items() if not name)
        return bool(node.has(*self.claim.model.field.x, *self.claim.language.derived, *flags))

    def _setting(self, model: Model, value: Fraction | float) -> Setting:
        there = model.at(**{self.claim.parameter: value})
        return Setting(self.claim.language, there, FIRST, general=True)

    def _admits(self, setting: Setting, point: Equilibrium | None) -> bool:
        """Whether the values are legal, and meet `assume` and `if`."""
        legal = all(setting.model.exact_values[p] > 0 for p in self.domain.positive)
        return legal and bool(setting.seems(self.domain.assume & self.hypothesis, point))

    def _window(self, centre: Fraction, factor: int) -> Bounds:
        if self.p in self.domain.positive:
            ends = centre / factor, centre * factor
        else:
            reach = factor * (abs(centre) or 1)
            ends = centre - reach, centre + reach
        low, high = (Fraction(f"{float(end):.{END_DIGITS}g}") for end in ends)
        return low, high

    def _scan(self, model: Model, route: Route) -> tuple[list[SpecialPoint], bool]:
        """The bifurcations on `at` about the model's value, and whether none is missing."""
        name, claim = self.claim.parameter, self.claim.changed(set=dict(model.parameters))
        factor = WIDE if route.equilibria(model).complete else NARROW
        scan = route.scan(model, name, self._window(model.parameters[name], factor))
        return [point for point in scan.points if lies_on(claim, point, route)], scan.complete

    def _at(self, model: Model, point: SpecialPoint) -> tuple[Setting, Equilibrium]:
        setting = self._setting(model, point.value)
        return setting, search.linearised(setting.model, point.x, certified=True)

    def _on_formula(self, model: Model, point: SpecialPoint) -> Outcome:
        """The outcome from a bifurcation that lies where the formula says."""
        verdict = type_verdict(model, point, self.claimed.wanted)
        if verdict == "undecided":
            return Outcome("unknown", model, point.value, point)
        return Outcome("holds" if verdict == "confirmed" else "fails", model, point.value, point)

    def _is_outside(self, model: Model, value: Fraction) -> bool:
        """Whether the formula is right for an equilibrium that has a negative density."""
        if not model.nonnegative:
            return False
        whole = replace(model, domain="real", named={}, ranks={})
        if self.claimed.kind == "hopf":
            return any(p.x.min() < 0 and is_neutral(p) for p in FIRST.equilibria(whole))
        points = FIRST.scan(whole, self.claim.parameter, self._window(value, NARROW)).points
        return any(min(p.state.values()) < 0 and _same(float(value), p.value) for p in points)

    def _explicit(self, model: Model, route: Route) -> Outcome | None:
        number, at = balls.value(self.formula, model.exact_values), self.claim.at
        value = Fraction(f"{float(number):.{VALUE_DIGITS}g}")
        if isinstance(number, Algebraic):
            value = Fraction(str(number.polynomial[0]))
        setting, is_local = self._setting(model, value), self._is_local(self.hypothesis)
        if value <= 0 and self.p in self.domain.positive:
            return None
        if not is_local and not self._admits(setting, None):
            return None
        model, (points, complete) = setting.model, self._scan(setting.model, route)
        here = [point for point in points if _same(float(value), point.value)]
        if met := [point for point in here if point.kind == self.claimed.kind]:
            met = [point for point in met if not is_local or self._admits(*self._at(model, point))]
            met.sort(key=lambda point: not point.names)  # a name lets a proof single it out
            outcomes = [self._on_formula(model, point) for point in met]
            return min(outcomes, key=lambda o: (o.word != "holds", o.word == "fails"), default=None)
        if is_local and not any(self._admits(setting, point) for point in setting.points(at)):
            return None
        others = here or [point for point in points if point.kind == self.claimed.kind]
        nearest = min(others, key=lambda point: abs(point.value - value), default=None)
        missed = Outcome("misses", model, float(value), nearest)
        return missed if route.second else self._weighed(missed, setting, complete)

    def _weighed(self, missed: Outcome, setting: Setting, complete: bool) -> Outcome | None:
        """What it shows that the bifurcation is not there. An absent equilibrium shows nothing."""
        model, is_named = setting.model, self.claim.at not in ("", EVERY)
        value = model.parameters[self.claim.parameter]
        if is_named:
            exists = bool(setting.points(self.claim.at))
        else:
            exists = self.claimed.kind == "hopf" and any(map(is_neutral, setting.equilibria))
        is_witnessed = exists or missed.point is not None
        if not is_witnessed and (is_named or not complete):
            return None
        if complete:
            if self._is_outside(model, value):
                return None
            return missed._replace(word="fails") if is_witnessed else missed
        claim = self.claim.changed(set=dict(model.parameters))
        printed, placed = Printed("", value, Fraction(0)), missed.point is not None
        quiet = all(is_uneventful(claim, printed, by, placed) for by in (FIRST, SECOND))
        return missed if quiet else missed._replace(word="unknown")

    def _implicit(self, model: Model, route: Route) -> Outcome | None:
        """A formula that holds the state or the parameter itself is taken at each bifurcation."""
        (points, complete), missed = self._scan(model, route), None
        for point in (point for point in points if point.kind == self.claimed.kind):
            setting, rest = self._at(model, point)
            if self._admits(setting, rest):
                value = float(setting.value(self.formula, rest))
                if _same(point.value, value):
                    return self._on_formula(setting.model, point)
                word: Literal["misses", "unknown"] = "misses" if complete else "unknown"
                missed = Outcome(word, setting.model, value, point)
        return missed

    def outcome(self, case: Case, route: Route = FIRST) -> Outcome | None:
        """None if the claim says nothing of this case."""
        if any(case[p] <= 0 for p in self.domain.positive):
            return None
        with contextlib.suppress(InputError, TooLarge, balls.Undefined):
            model = self.claim.model.at(**{p.name: case[p] for p in self.claim.model.field.p})
            if self.formula.has(self.p) or self._is_local(self.formula):
                return self._implicit(model, route)
            return self._explicit(model, route)
        return None
