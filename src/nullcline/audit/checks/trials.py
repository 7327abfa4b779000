"""An implication at single parameter values, and the finding from a counterexample."""

import contextlib
import dataclasses
import itertools
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property
from typing import NamedTuple

import sympy

from nullcline.audit.checks.cases import Case, own_case, papers_cases
from nullcline.audit.checks.points import any_state, at_rest
from nullcline.audit.checks.proofs import Domain
from nullcline.audit.checks.properties import with_answers
from nullcline.audit.checks.setting import Setting
from nullcline.audit.claim import Claim
from nullcline.audit.finding import FIRST, SECOND, Finding, Route, Witness
from nullcline.audit.language import EVERY
from nullcline.base.errors import InputError
from nullcline.base.table import show
from nullcline.exact import balls, logic
from nullcline.exact.algebraic import TooLarge
from nullcline.exact.logic import Truth
from nullcline.steady.types import Equilibrium

PLAIN = (Fraction(1), Fraction(2), Fraction(1, 10))  # values to try first in a counterexample
SHORT_DIGITS = (1, 2, 3)  # to which its other values are rounded, if it then still fails
PASSES = 2  # over its values, since one that is simplified may free an earlier one
# Where a hypothesis's equations were solved in floats, a true solution lies within the first share
# of each value, and the conclusion counts as false only if it is so throughout the second.
NEAR, AROUND = 1e-8, 1e-6


class Counterexample(Exception):
    """How the check of a hasty claim ends if the claim is false."""


class Trial(NamedTuple):
    """The truth of the conclusion at a point that meets the hypothesis.

    It is `suspect` if it seems false there, but that is not shown.
    """

    truth: Truth
    setting: Setting
    point: Equilibrium | None
    suspect: bool = False


@dataclass(frozen=True, eq=False)
class Trials:
    """Wherever `hypothesis` holds, so does `conclusion`: at each equilibrium `claim.at`, if given.

    `sides` says, in a counterexample, what the two sides of the conclusion are. If `rough`, the
    cases solve the hypothesis's equations only as well as floats can.
    """

    claim: Claim
    hypothesis: sympy.Basic
    conclusion: sympy.Basic
    sides: str = ""
    rough: bool = False

    @cached_property
    def domain(self) -> Domain:
        return Domain(self.claim)

    @cached_property
    def used(self) -> set[sympy.Symbol]:
        return self.hypothesis.free_symbols | self.conclusion.free_symbols

    @cached_property
    def named(self) -> bool:
        """Whether it speaks of equilibria."""
        points_in = self.claim.language.points_in
        names = points_in(self.hypothesis) | points_in(self.conclusion)
        return bool(self.claim.at or names or self.costly)

    @cached_property
    def costly(self) -> bool:
        """Whether it speaks of the long run, which takes a proof or many orbits in each case."""
        return not self.used.isdisjoint(self.claim.language.properties)

    @cached_property
    def readings(self) -> tuple[bool, ...]:
        """Stability can be read from the eigenvalues alone, or with the centre manifold."""
        return (True, False) if self.used & self.claim.language.flags.keys() else (False,)

    @cached_property
    def own(self) -> Case:
        return own_case(self.claim.model)

    def _places(self, setting: Setting, case: Case) -> Sequence[Equilibrium | None]:
        """The equilibria `at`, or else the case's own state if that matters."""
        claim, model = self.claim, setting.model
        state = [case[x] for x in model.field.x]
        outside = model.nonnegative and min(state) < 0
        if not claim.at:
            if not self.used & {*model.field.x, *claim.language.derived}:
                return [None]
            return [] if outside else [any_state(model, state)]
        points = setting.points(claim.at)
        # The prover's example may be an equilibrium that the list lacks.
        offered = None if outside or setting.equilibria.complete else at_rest(model, state)
        if offered and claim.at in (EVERY, *offered.names):
            return [*points, offered]
        return points

    def _trial(self, setting: Setting, point: Equilibrium | None) -> Trial | None:
        """None if the hypothesis is not met. False only if both parts are shown."""
        near = around = setting
        if self.rough:
            near, around = (dataclasses.replace(setting, blur=blur) for blur in (NEAR, AROUND))
        readings = self.readings  # where an eigenvalue is zero, a counterexample is one on both
        if not logic.every(near.seems(self.hypothesis, point, linear) for linear in readings):
            return None
        seems = logic.some(around.seems(self.conclusion, point, linear) for linear in readings)
        if seems is not False:
            return Trial(seems, setting, point)
        # No arithmetic shows that exp(a) = b. Many digits, or a transverse root, come near enough.
        presumed = ("==",) if self.rough or point is None or point.exact else ()
        met = logic.every(near.holds(self.hypothesis, point, k, presumed) for k in readings)
        true = logic.some(around.holds(self.conclusion, point, k) for k in readings)
        if met and true is False:
            return Trial(False, setting, point)
        return Trial(None, setting, point, suspect=True)

    def tries(self, case: Case, route: Route = FIRST) -> Iterator[Trial]:
        """A trial for each point of `case` that meets the hypothesis."""
        if any(case[p] <= 0 for p in self.domain.positive):
            return
        try:
            model = self.claim.model.at(**{p.name: case[p] for p in self.claim.model.field.p})
            setting = Setting(self.claim.language, model, route, general=True)
            if not setting.seems(self.domain.assume):
                return
            for point in self._places(setting, case):
                if trial := self._trial(setting, point):
                    yield trial
        except (InputError, TooLarge):  # the model divides by zero in this case, or is too large
            return

    def truths(self, case: Case) -> list[Truth]:
        """The truths of `tries` alone. There are none if `case` does not meet the hypothesis."""
        return [trial.truth for trial in self.tries(case)]

    def fails(self, case: Case, route: Route = FIRST) -> bool:
        """Whether `case` is a counterexample."""
        return any(trial.truth is False for trial in self.tries(case, route))

    def simplified(self, case: Case) -> Case:
        """A counterexample that keeps the paper's values where it can, and is short elsewhere."""
        if case not in papers_cases(self.claim) and not self.costly:
            plain = (self.own | {p: value} for value in PLAIN for p in self.domain.positive)
            case = next(filter(self.fails, plain), case)
        for _, symbol in itertools.product(range(1 if self.costly else PASSES), case):
            value = case[symbol]
            short = [Fraction(f"{float(value):.{k}g}") for k in SHORT_DIGITS]
            for other in dict.fromkeys([self.own[symbol], Fraction(1), *short]):
                if other == value:
                    break
                if self.fails(case | {symbol: other}):
                    case = case | {symbol: other}
                    break
        return case

    def account(self, setting: Setting, point: Equilibrium | None) -> str:
        """A trial's parameter values, and the facts on which the conclusion turns there."""
        own = self.claim.model.parameters
        values, declared = setting.model.parameters, self.claim.context.symbols
        changed = {name: v for name, v in values.items() if v != own[name] or name in declared}
        where = "at the model's values"
        if changed:
            where = f"with {show(changed)} and the model's other values"
        return f"{where}: {setting.account(self.conclusion, point, self.sides)}"

    def refutation(self, case: Case) -> Finding:
        """The finding from a counterexample, which is simplified and put to the second route."""
        if self.claim.hasty:
            raise Counterexample
        if not self.rough:
            case = self.simplified(case)
        _, setting, point, _ = next(trial for trial in self.tries(case) if trial.truth is False)
        computed = f"counterexample {self.account(setting, point)}"
        evidence = setting.evidence if self.named else "exact"
        gaps: tuple[float, ...] = ()
        sides: tuple[float, ...] = ()
        if isinstance(self.conclusion, sympy.Eq):
            with contextlib.suppress(balls.Undefined):
                gaps = (float(setting.value(self.conclusion.lhs - self.conclusion.rhs, point)),)
                sides = tuple(float(setting.value(side, point)) for side in self.conclusion.args)
        evidence = "numerical" if self.rough else evidence
        seconded = self.fails(case, SECOND)
        witness = Witness(dict(setting.model.parameters), dict(point.state) if point else {}, sides)
        finding = Finding(
            "refuted", evidence, "", computed, gaps=gaps, seconded=seconded, witness=witness
        )
        return with_answers(finding, setting.model, setting.answers(self.conclusion, point), True)
