"""Statements for all parameter values: a proof, a counterexample, or else a seeded sample."""

import contextlib
import itertools
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property, partial

import sympy

from nullcline.audit.checks.cases import Case, nudged, own_case, papers_cases, samples
from nullcline.audit.checks.proofs import Domain
from nullcline.audit.checks.setting import Setting, any_state
from nullcline.audit.claims import Claim
from nullcline.audit.finding import FIRST, SECOND, Finding, Route
from nullcline.base.errors import InputError
from nullcline.base.table import show
from nullcline.exact import balls
from nullcline.steady.types import Equilibrium

FEWEST_HITS = 5  # samples that meet the hypothesis; fewer say too little to confirm a claim
PLAIN = (Fraction(1), Fraction(2), Fraction(1, 10))  # values to try first in a counterexample
SHORT_DIGITS = (1, 2, 3)  # to which its other values are rounded, if it then still fails
PASSES = 2  # over its values, since one that is simplified may free an earlier one


class Counterexample(Exception):
    """How the check of a hasty claim ends if the claim is false."""


@dataclass(frozen=True, eq=False)
class Implication:
    """Wherever `hypothesis` holds, so does `conclusion`: at each equilibrium `claim.at`, if given.

    `sides` says, in a counterexample, what the two sides of the conclusion are.
    """

    claim: Claim
    hypothesis: sympy.Basic
    conclusion: sympy.Basic
    sides: str = ""

    @cached_property
    def domain(self) -> Domain:
        return Domain(self.claim)

    @cached_property
    def used(self) -> set[sympy.Symbol]:
        return self.hypothesis.free_symbols | self.conclusion.free_symbols

    @cached_property
    def readings(self) -> tuple[bool, ...]:
        """Stability can be read from the eigenvalues alone, or with the centre manifold."""
        return (True, False) if self.used & self.claim.language.flags.keys() else (False,)

    @cached_property
    def own(self) -> Case:
        return own_case(self.claim.model)

    def tries(
        self, case: Case, route: Route = FIRST
    ) -> Iterator[tuple[bool, Setting, Equilibrium | None]]:
        """The truth of the conclusion at each point of `case` that meets the hypothesis."""
        claim, field = self.claim, self.claim.model.field
        if any(case[p] <= 0 for p in self.domain.positive):
            return
        model = claim.model.at(**{p.name: case[p] for p in field.p})
        setting = Setting(claim.language, model, route, general=True)
        local = self.used & {*field.x, *claim.language.derived}
        if local and not claim.at and claim.model.nonnegative and min(case[x] for x in field.x) < 0:
            return
        state = any_state(claim.model, [case[x] for x in field.x]) if local else None
        try:
            if not setting.holds(self.domain.assume):
                return
            if claim.at or self.used & claim.language.counts.keys():
                setting.equilibria  # noqa: B018
        except (InputError, balls.Undefined):  # the model divides by zero in this case
            return
        points: Sequence[Equilibrium | None] = setting.points(claim.at) if claim.at else [state]
        for point in points:
            with contextlib.suppress(balls.Undefined):
                # Where an eigenvalue is zero, a counterexample must be one on both readings.
                holds = partial(setting.holds, point=point)
                if all(holds(self.hypothesis, linear=linear) for linear in self.readings):
                    true = any(holds(self.conclusion, linear=linear) for linear in self.readings)
                    yield true or setting.holds_roughly(self.conclusion, point), setting, point

    def truths(self, case: Case) -> list[bool]:
        """The truths of `tries` alone. There are none if `case` does not meet the hypothesis."""
        return [true for true, *_ in self.tries(case)]

    def fails(self, case: Case, route: Route = FIRST) -> bool:
        """Whether `case` is a counterexample."""
        return any(not true for true, *_ in self.tries(case, route))

    def simplified(self, case: Case) -> Case:
        """A counterexample that keeps the paper's values where it can, and is short elsewhere."""
        if case not in papers_cases(self.claim):
            plain = (self.own | {p: value} for value in PLAIN for p in self.domain.positive)
            case = next(filter(self.fails, plain), case)
        for _, symbol in itertools.product(range(PASSES), case):
            value = case[symbol]
            short = [Fraction(f"{float(value):.{k}g}") for k in SHORT_DIGITS]
            for other in dict.fromkeys([self.own[symbol], Fraction(1), *short]):
                if other == value:
                    break
                if self.fails(case | {symbol: other}):
                    case = case | {symbol: other}
                    break
        return case

    def refutation(self, case: Case) -> Finding:
        """The finding from a counterexample, which is simplified and put to the second route."""
        if self.claim.hasty:
            raise Counterexample
        case = self.simplified(case)
        _, setting, point = next(attempt for attempt in self.tries(case) if not attempt[0])
        changed = {p.name: case[p] for p in setting.model.field.p if case[p] != self.own[p]}
        where = "at the model's values"
        if changed:
            where = f"with {show(changed)} and the model's other values"
        facts = setting.account(self.conclusion, point, self.sides)
        if self.used & self.claim.language.counts.keys() and not setting.equilibria.complete:
            return Finding("undecided", "numerical", "", f"{where}, a search finds: {facts}")
        evidence = setting.evidence if self.claim.at or len(self.readings) > 1 else "exact"
        computed = f"counterexample {where}: {facts}"
        return Finding("refuted", evidence, "", computed, seconded=self.fails(case, SECOND))

    def glance(self) -> None:
        """End a hasty check that fails beside the paper's values.

        At the values themselves a wrong formula often holds, since some are 1 or equal.
        """
        if not self.claim.hasty:
            return
        for case in papers_cases(self.claim):
            truths = self.truths(nudged(case, self.domain))
            if not all(truths):
                raise Counterexample
            if truths:
                return

    def settle(self) -> Finding:
        """Try the paper's values, then the prover, and if neither decides, a sample."""
        self.glance()
        met = False
        for case in papers_cases(self.claim):
            truths = self.truths(case)
            if not all(truths):
                return self.refutation(case)
            met |= bool(truths)
        proved = True
        for decision in self.domain.decide(self.hypothesis & ~self.conclusion):
            proved &= decision.answer == "impossible"
            if decision.example and self.fails(case := self._case(decision.example)):
                refutation = self.refutation(case)
                if refutation.seconded:
                    return refutation
        if proved and not met:
            decisions = list(self.domain.decide(self.hypothesis))
            if all(decision.answer == "impossible" for decision in decisions):
                note = "The statement is true, but empty."
                return Finding("undecided", "exact", "", "its hypothesis can never hold", note=note)
            met = any(list(self.tries(self._case(d.example))) for d in decisions if d.example)
        return self._proof() if proved and met else self._sampled(proved)

    def _case(self, example: Case) -> Case:
        return {symbol: example.get(symbol, value) for symbol, value in self.own.items()}

    def _proof(self) -> Finding:
        note = ""
        if (self.hypothesis & self.conclusion).free_symbols & self.claim.language.counts.keys():
            note = "The proof leaves out values at which a closed form divides by zero."
        return Finding("confirmed", "exact", "", "proved", note=note)

    def _sampled(self, proved: bool) -> Finding:
        hits, doubtful = 0, None
        for case in samples(self.domain, self.hypothesis):
            truths = self.truths(case)
            if not all(truths):
                if self.fails(case, SECOND) and (refutation := self.refutation(case)).seconded:
                    return refutation
                doubtful = doubtful or case
            hits += bool(truths)
            if proved and hits:
                return self._proof()
        if doubtful:
            return self.refutation(doubtful)
        if hits < FEWEST_HITS:
            computed = f"not proved, and only {hits} samples meet the hypothesis"
            return Finding("undecided", "sampled", "", computed, note="That is too few to rely on.")
        computed = f"not proved; true in all {hits} samples that meet the hypothesis"
        return Finding("confirmed", "sampled", "", computed)
