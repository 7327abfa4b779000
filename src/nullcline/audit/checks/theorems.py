"""Statements for all parameter values: a proof, a counterexample, or else a seeded sample."""

import contextlib
import dataclasses
import itertools
import random
from collections.abc import Iterator
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property, partial

import sympy

from nullcline.audit.checks.proofs import Domain
from nullcline.audit.checks.setting import Setting, any_state
from nullcline.audit.claims import Claim
from nullcline.audit.finding import FIRST, SECOND, Finding, Route
from nullcline.audit.language import EVERY
from nullcline.base.errors import InputError
from nullcline.base.table import Maths, show
from nullcline.exact import balls
from nullcline.exact.algebraic import TooLarge
from nullcline.model.evaluate import NotRational
from nullcline.steady.types import Equilibrium

SAMPLES = 300
FEWER_SAMPLES = 40  # where each needs a numerical search for equilibria, or the claim is hasty
FEWEST_HITS = 5
REDRAWS = 30  # tries to meet an equation with positive parameters
NUDGE = Fraction(1, 1000)  # small enough to keep the equilibria that the paper's values have
SIMPLE = tuple(
    Fraction(k, 100) for k in (1, 2, 5, 10, 20, 30, 50, 70, 100, 150, 200, 300, 500, 1000)
)

Case = dict[sympy.Symbol, Fraction]  # a value for each parameter and each variable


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
        """The paper's own values, with a plain state."""
        model = self.claim.model
        state = {x: Fraction(2 + i, 4) for i, x in enumerate(model.field.x)}
        return dict(zip(model.field.p, model.parameters.values())) | state

    def tries(
        self, case: Case, route: Route = FIRST
    ) -> Iterator[tuple[bool, Setting, Equilibrium | None]]:
        """The truth of the conclusion at each point of `case` that meets the hypothesis."""
        claim, field = self.claim, self.claim.model.field
        if any(case[p] <= 0 for p in self.domain.positive):
            return
        setting = Setting(
            claim.language,
            claim.model.at(**{p.name: case[p] for p in field.p}),
            route,
            general=True,
        )
        local = self.used & {*field.x, *claim.language.derived}
        if local and not claim.at and claim.model.nonnegative and min(case[x] for x in field.x) < 0:
            return
        points: list[Equilibrium | None] = [
            any_state(claim.model, [case[x] for x in field.x]) if local else None
        ]
        try:
            if not setting.holds(self.domain.assume):
                return
            if claim.at or self.used & claim.language.counts.keys():
                setting.found  # noqa: B018
        except (InputError, balls.Undefined):  # the model divides by zero in this case
            return
        for point in setting.points(claim.at) if claim.at else points:
            with contextlib.suppress(balls.Undefined):
                # Where an eigenvalue is zero, a counterexample must be one on both readings.
                holds = partial(setting.holds, point=point)
                if all(holds(self.hypothesis, linear=linear) for linear in self.readings):
                    true = any(holds(self.conclusion, linear=linear) for linear in self.readings)
                    yield true or setting.holds_roughly(self.conclusion, point), setting, point

    def fails(self, case: Case, route: Route = FIRST) -> bool:
        return any(not true for true, *_ in self.tries(case, route))

    def papers_cases(self) -> list[Case]:
        model = self.claim.model
        changes = [{}, *(values for values in model.scenarios.values() if not self.claim.setting)]
        return [self.own | {model.scope[k]: v for k, v in values.items()} for values in changes]

    def samples(self) -> Iterator[Case]:
        """Simple numbers, by turns wholly random and mixed with the paper's.

        Where the hypothesis has equations, every other sample is moved to meet them.
        """
        draw, problems, model = random.Random(0), [], self.claim.model
        named = self.claim.language.condition_of(self.claim.at)
        if any(
            not a.rhs.is_zero or not a.lhs.is_Symbol
            for a in (self.hypothesis & named).atoms(sympy.Eq)
        ):
            with contextlib.suppress(TooLarge, NotRational):
                problems = [p for p in self.domain.problems(self.hypothesis) if p.solved]
                # A discriminant is seldom linear in a parameter, but a fold's equations are.
                folds = sympy.Eq(
                    self.claim.language.quantity("coefficient", len(model.variables), 1), 0
                )
                problems += Domain(self.claim.changed(at=self.claim.at or EVERY)).problems(
                    folds, loose=True
                )
        bases, searched = self.papers_cases(), not FIRST.equilibria(model).complete

        def drawn(k: int) -> Case:
            case = dict(bases[k % len(bases)])
            for symbol, value in case.items():
                fresh, chance, sign = draw.choice(SIMPLE), draw.random(), draw.choice((1, -1))
                signed = value < 0 or symbol in model.field.x and not model.nonnegative
                if symbol not in self.domain.fixed and chance < (0.25, 0.6, 1)[k % 3]:
                    case[symbol] = fresh * (sign if signed else 1)
            return case

        costly = self.claim.hasty or searched and self.claim.at
        for k in range(FEWER_SAMPLES if costly else SAMPLES):
            case = drawn(k)
            for _ in range(REDRAWS if problems and k % 2 else 0):
                with contextlib.suppress(ZeroDivisionError):
                    moved = problems[k // 2 % len(problems)].complete(drawn(k))
                    if all(moved[p] > 0 for p in self.domain.positive):
                        case = {symbol: moved[symbol] for symbol in case}
                        break
            yield case

    def simplified(self, case: Case) -> Case:
        """A counterexample that keeps the paper's values where it can, and is short elsewhere."""
        if case not in self.papers_cases():
            changes = (
                {p: value}
                for value in (Fraction(1), Fraction(2), Fraction(1, 10))
                for p in self.domain.positive
            )
            case = next(
                (self.own | change for change in changes if self.fails(self.own | change)), case
            )
        for _, symbol in itertools.product(range(2), case):
            value = case[symbol]
            short = [Fraction(f"{float(value):.{k}g}") for k in (1, 2, 3)]
            for other in dict.fromkeys([self.own[symbol], Fraction(1), *short]):
                if other == value:
                    break
                if self.fails(case | {symbol: other}):
                    case = case | {symbol: other}
                    break
        return case

    def refutation(self, case: Case) -> Finding:
        if self.claim.hasty:
            raise Counterexample
        case = self.simplified(case)
        _, setting, point = next(found for found in self.tries(case) if not found[0])
        changed = {p.name: case[p] for p in setting.model.field.p if case[p] != self.own[p]}
        where = (
            f"with {show(changed)} and the model's other values"
            if changed
            else "at the model's values"
        )
        facts = setting.account(self.conclusion, point, self.sides)
        if self.used & self.claim.language.counts.keys() and not setting.found.complete:
            return Finding("undecided", "numerical", "", f"{where}, a search finds: {facts}")
        evidence = setting.evidence if self.claim.at or len(self.readings) > 1 else "exact"
        return Finding(
            "refuted",
            evidence,
            "",
            f"counterexample {where}: {facts}",
            seconded=self.fails(case, SECOND),
        )

    def glance(self) -> None:
        """End a hasty check that fails beside the paper's values.

        At the values themselves a wrong formula often holds, since some are 1 or equal.
        """
        for case in self.papers_cases() if self.claim.hasty else ():
            free = (symbol for symbol in case if symbol not in self.domain.fixed)
            beside = case | {s: case[s] * (1 + k * NUDGE) for k, s in enumerate(free, 1)}
            truths = [true for true, *_ in self.tries(beside)]
            if not all(truths):
                raise Counterexample
            if truths:
                return

    def settle(self) -> Finding:
        self.glance()
        met = False
        for case in self.papers_cases():
            truths = [true for true, *_ in self.tries(case)]
            if not all(truths):
                return self.refutation(case)
            met |= bool(truths)
        proved = True
        for decision in self.domain.decide(self.hypothesis & ~self.conclusion):
            proved &= decision.answer == "impossible"
            if decision.example and self.fails(case := self._case(decision.example)):
                found = self.refutation(case)
                if found.seconded:
                    return found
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
        counts = (
            self.hypothesis & self.conclusion
        ).free_symbols & self.claim.language.counts.keys()
        note = (
            "The proof leaves out values at which a closed form divides by zero." if counts else ""
        )
        return Finding("confirmed", "exact", "", "proved", note=note)

    def _sampled(self, proved: bool) -> Finding:
        hits, doubtful = 0, None
        for case in self.samples():
            truths = [true for true, *_ in self.tries(case)]
            if not all(truths):
                if self.fails(case, SECOND) and (found := self.refutation(case)).seconded:
                    return found
                doubtful = doubtful or case
            hits += bool(truths)
            if proved and hits:
                return self._proof()
        if doubtful:
            return self.refutation(doubtful)
        if hits < FEWEST_HITS:
            return Finding(
                "undecided",
                "sampled",
                "",
                f"not proved, and only {hits} samples meet the hypothesis",
                note="That is too few to rely on.",
            )
        return Finding(
            "confirmed",
            "sampled",
            "",
            f"not proved; true in all {hits} samples that meet the hypothesis",
        )


def theorem(claim: Claim, route: Route) -> Finding:
    read = claim.language.condition
    parts = {key: claim.get(key, read) for key in ("given", "if", "then") if key in claim}
    given, premise, result = (
        parts[k].value if k in parts else sympy.true for k in ("given", "if", "then")
    )
    both = claim.yes("iff")
    if both and "if" not in claim:
        raise InputError("iff = true needs if = ...")
    words = {"given": "given", "if": "if", "then": "then"}
    if both:
        words = {"given": "given", "then": "then", "if": "if and only if"}
    order = [key for key in words if key in parts]
    printed = Maths(
        " ".join(f"{words[key]} {claim.text(key)}" for key in order).removeprefix("then "),
        " ".join(rf"\text{{ {words[key]} }} {parts[key].tex}" for key in order).removeprefix(
            r"\text{ then } "
        ),
    )
    found = Implication(claim, given & premise, result).settle()
    if both and found.verdict != "refuted":
        converse = Implication(claim, given & result, premise).settle()
        if (
            converse.verdict != "confirmed"
            or found.verdict == "confirmed"
            and converse.evidence == "sampled"
        ):
            found = dataclasses.replace(converse, computed=f"the converse: {converse.computed}")
        elif found.computed == "proved":
            found = dataclasses.replace(found, computed="proved in both directions")
    return dataclasses.replace(found, printed=printed)
