"""Statements for all parameter values: a proof, a counterexample, or else a sample and a hunt."""

from collections.abc import Iterator
from dataclasses import replace
from fractions import Fraction
from functools import cached_property

import sympy

from nullcline.audit.calculus import where_defined
from nullcline.audit.checks.cases import (
    Case,
    beside_folds,
    meeting,
    nudged,
    on_border,
    papers_cases,
    samples,
)
from nullcline.audit.checks.counts import exceptions
from nullcline.audit.checks.hunting import HUNTS, proposals
from nullcline.audit.checks.trials import Counterexample, Trials
from nullcline.audit.finding import SECOND, Finding
from nullcline.exact import logic
from nullcline.exact.algebraic import TooLarge
from nullcline.exact.logic import Truth, signed
from nullcline.model.evaluate import NotRational

FEWEST_HITS = 30  # distinct samples in which a claim holds; fewer say too little to confirm it
LEAST_DRAWS = 12  # inside the hypothesis and on its border, however many samples met it by chance
MOST_STARTS = 150  # from which such draws are sought
MOST_UNKNOWN = 0.1  # samples for each hit: more than degenerate points and poles account for
EMPTY = Finding(
    "undecided",
    "exact",
    "",
    "its hypothesis can never hold",
    note="The statement is true, but empty.",
)


def _or_undefined(atom: sympy.Basic) -> sympy.Basic:
    """An inequality, or that it takes a root or logarithm of a negative number."""
    if not atom.is_Relational or atom.rel_op in ("==", "!="):
        return atom
    bases = [power.base for power in atom.atoms(sympy.Pow) if not power.exp.is_Integer]
    bases += [node.args[0] for node in atom.atoms(sympy.log)]
    return sympy.Or(atom, *(signed(base, "<") for base in bases))


class Implication(Trials):
    """The finding on an implication over all the claim's parameter values."""

    def glance(self) -> None:
        """End a hasty check that fails beside the paper's values.

        At the values themselves a wrong formula often holds, since some are 1 or equal.
        """
        if not self.claim.hasty:
            return
        for case in papers_cases(self.claim):
            truths = self.truths(nudged(case, self.domain))
            if False in truths:
                raise Counterexample
            if True in truths:
                return

    def settle(self) -> Finding:
        """Try the paper's values, then the prover, and if neither decides, a sample."""
        self.glance()
        met = False
        for case in papers_cases(self.claim):
            truths = self.truths(case)
            if False in truths:
                return self.refutation(case)
            met |= True in truths
        answers = []
        for decision in self.domain.decide(self.hypothesis & ~self.conclusion):
            answers.append(decision.possible)
            if decision.example and self.fails(case := self._case(decision.example)):
                refutation = self.refutation(case)
                if refutation.seconded:
                    return refutation
        can_fail = logic.some(answers)
        if can_fail is False:
            return self._despite_exceptions() or self._unless_empty(met)
        finding = self._sampled(proved=False)
        # With words and counts, the prover's reading is stricter than ours at degenerate points.
        literal = not self.used & {*self.claim.language.flags, *self.claim.language.counts}
        literal &= self.claim.at not in self.claim.model.ranks  # and it knows no order
        if can_fail and literal and finding.verdict == "confirmed":
            computed = "the prover finds a counterexample, which could not be checked in fractions"
            return Finding("undecided", "exact", "", computed, note="No sample is one.")
        return finding

    @cached_property
    def _exceptions(self) -> list[sympy.Basic]:
        """The equations on which a proof about counts says nothing, and which can be met."""
        try:
            formulas = exceptions(self.claim.language, self.used, self.domain.positive)
        except (TooLarge, NotRational):  # then the proof made no use of the counts
            return []
        zeros = (signed(formula, "==") for formula in formulas)
        return [zero for zero in zeros if self.domain.possible(self._plainly & zero) is not False]

    @cached_property
    def _plainly(self) -> sympy.Basic:
        """The hypothesis, without what it says of counts or of the long run."""
        counts = [*self.claim.language.counts, *self.claim.language.properties]
        return logic.rewritten(
            self.hypothesis, lambda atom: sympy.true if atom.has(*counts) else atom
        )

    def _despite_exceptions(self) -> Finding | None:
        """A counterexample among the exceptions, or a sample if they are all that there is."""
        for zero in self._exceptions:
            for case in meeting(self.domain, self._plainly & zero):
                if self.fails(case) and (refutation := self.refutation(case)).seconded:
                    return refutation
                for trial in self.tries(case):
                    if trial.truth is None and not trial.setting.equilibria.isolated:
                        computed = f"it is not decided {self.account(trial.setting, trial.point)}"
                        note = " ".join(trial.setting.equilibria.notes)
                        return Finding("undecided", "exact", "", computed, note=note)
        elsewhere = sympy.And(self._plainly, *(~zero for zero in self._exceptions))
        if self._exceptions and self.domain.possible(elsewhere) is False:
            return self._sampled(proved=False)
        return None

    def _case(self, example: Case) -> Case:
        """At an equilibrium, a species that the example leaves out is absent."""
        absent = dict.fromkeys(self.claim.model.field.x if self.claim.at else (), Fraction(0))
        return {symbol: example.get(symbol, value) for symbol, value in (self.own | absent).items()}

    def _unless_empty(self, met: bool) -> Finding:
        """It is never false. That proves it, if it is defined and some case meets it."""
        not_true = logic.rewritten(~self.conclusion, _or_undefined)
        if not_true != logic.rewritten(~self.conclusion):
            undefined = self.domain.possible(self.hypothesis & not_true)
            if undefined:
                computed = "it holds wherever it is defined, but it can be undefined"
                note = "It takes a root or logarithm of what may be negative: exclude that with if."
                return Finding("undecided", "exact", "", computed, note=note)
            if undefined is None:
                return self._sampled(proved=False)
        if self.conclusion.has(self.claim.language.l1):
            if (undefined := self._lacks_l1()) is None:
                return self._sampled(proved=False)
            if undefined:
                computed = "it holds wherever it is defined, but it can be undefined"
                note = "l1 is defined only at a Hopf point: put trace = 0 and det > 0 in if."
                return Finding("undecided", "exact", "", computed, note=note)
        if not met:
            decisions = list(self.domain.decide(self.hypothesis))
            if logic.some(decision.possible for decision in decisions) is False:
                return EMPTY
            met = any(True in self.truths(self._case(d.example)) for d in decisions if d.example)
        return self._proof() if met else self._sampled(proved=True)

    def _lacks_l1(self) -> Truth:
        """Whether the conclusion can turn on l1 where there is no Hopf point."""
        l1, elsewhere = self.claim.language.l1, ~self.domain.at_hopf
        if len(self.claim.model.variables) != 2:
            return None
        unknown = logic.rewritten(
            ~self.conclusion, lambda atom: elsewhere if atom.has(l1) else atom
        )
        return self.domain.possible(self.hypothesis & unknown)

    def _proof(self) -> Finding:
        note, operands = "", self.claim.language.operands_in(self.conclusion)
        if any(where_defined(formula).has(*self.claim.model.field.x) for formula in operands):
            note = "The proof covers the points at which the differentiated formula is defined."
        if self._exceptions:
            where = " or ".join(
                f"{self.claim.language.spelt(zero.lhs)} = 0" for zero in self._exceptions
            )
            note = f"The proof leaves out {where}, where a few samples show no counterexample."
        return Finding("confirmed", "exact", "", "proved", note=note)

    @cached_property
    def _varied(self) -> list[sympy.Symbol]:
        """The symbols on which its truth can depend. Samples that agree on them are one."""
        field, derived = self.claim.model.field, self.used & self.claim.language.derived.keys()
        symbols = self.used | {*field.p} if self.named or derived else self.used
        if self.claim.at:
            symbols = symbols - {*field.x}
        elif derived:
            symbols = symbols | {*field.x}
        return [s for s in self.own if s in symbols and s not in self.domain.fixed]

    def _proposed(self, condition: sympy.Basic, starts: int) -> Iterator[tuple[Trials, Case]]:
        """Each proposal at the fewest digits that keep what it was proposed for."""
        rough = replace(self, rough=True)
        for roundings in proposals(self.domain, condition, starts, condition == self.hypothesis):
            if condition == self.hypothesis:
                case = next(filter(self.truths, roundings), None)
            else:
                case = next(filter(self.fails, roundings), None)
            if case is not None:
                yield self, case
            elif self.hypothesis.has(sympy.Eq):
                yield rough, roundings[-1]

    def _cases(self, hits: set[tuple[Fraction, ...]]) -> Iterator[tuple[Trials, Case]]:
        """Simple numbers, then draws inside the hypothesis until there are enough, then a hunt."""
        for case in samples(
            self.domain, self.hypothesis, self.named, lambda: len(hits) >= FEWEST_HITS, self.costly
        ):
            yield self, case
        if self.claim.hasty and len(hits) >= FEWEST_HITS or not self._varied:
            return
        for k, draw in enumerate(self._proposed(self.hypothesis, MOST_STARTS), 1):
            yield draw
            if k >= LEAST_DRAWS and len(hits) >= FEWEST_HITS:
                break
        yield from ((self, case) for case in on_border(self.domain, self._plainly))
        yield from self._proposed(self.hypothesis & ~self.conclusion, HUNTS)
        if self.conclusion.has(*self.claim.language.counts):
            yield from ((self, case) for case in beside_folds(self.domain, self._plainly))

    def _sampled(self, proved: bool) -> Finding:
        hits: set[tuple[Fraction, ...]] = set()
        seen: dict[tuple[Fraction, ...], Truth] = {}
        doubtful = suspect = None
        for trials, case in self._cases(hits):
            key = tuple(case[symbol] for symbol in self._varied)
            if key in seen or not (tried := list(trials.tries(case))):
                continue
            truths = [trial.truth for trial in tried]
            suspect = suspect or next((trial for trial in tried if trial.suspect), None)
            if trials.rough and logic.every(truths) is None:
                if proved:  # the hypothesis can be met, which is all that was left to show
                    return self._proof()
                continue
            seen[key] = logic.every(truths)
            if seen[key] is False:
                if trials.fails(case, SECOND) and (refutation := trials.refutation(case)).seconded:
                    return refutation
                doubtful = doubtful or (trials, case)
            elif seen[key]:
                hits.add(key)
                if proved:
                    return self._proof()
            if self.claim.hasty and len(seen) >= FEWEST_HITS and not hits:
                break
        if doubtful:
            return doubtful[0].refutation(doubtful[1])
        if suspect:
            computed = f"it seems to fail {self.account(suspect.setting, suspect.point)}"
            note = "That rests on a search that can miss a point, or on a ball around zero."
            return Finding("undecided", "numerical", "", computed, note=note)
        return self._counted(len(hits), len(seen) - len(hits))

    def _counted(self, hits: int, unknown: int) -> Finding:
        """The finding on samples, of which none is a counterexample."""
        if hits and not self._varied:
            return Finding("confirmed", "numerical", "", "true at the only values that it allows")
        verdict, note = "confirmed", ""
        computed = f"not proved; true in all {hits} samples that meet the hypothesis"
        if not (hits or unknown):
            if self.domain.possible(self._plainly) is False:
                return EMPTY
            computed = "not proved, and no sample meets the hypothesis"
        if unknown:
            computed = f"not proved; true in {hits} samples that meet the hypothesis"
            computed += f", and undefined or not decided in {unknown}"
        if hits < FEWEST_HITS:
            verdict, note = "undecided", "That is too few to rely on."
        elif unknown > MOST_UNKNOWN * hits and not isinstance(self.conclusion, sympy.Eq):
            verdict, note = "undecided", "It may be false in those."
        return Finding(verdict, "sampled", "", computed, note=note, samples=hits)
