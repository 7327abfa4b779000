"""The check of a bifurcation whose value is a formula, for all values of the other parameters."""

import itertools
from collections.abc import Iterator
from dataclasses import dataclass, field, replace
from fractions import Fraction

import sympy

from nullcline.audit.checks import threshold_algebra
from nullcline.audit.checks.bifurcations import LOCAL, Claimed, as_claimed, told
from nullcline.audit.checks.cases import Case, nudged, papers_cases, samples
from nullcline.audit.checks.derived import frequency
from nullcline.audit.checks.hunting import HUNTS, proposals
from nullcline.audit.checks.implication import FEWEST_HITS, MOST_UNKNOWN
from nullcline.audit.checks.points import describe
from nullcline.audit.checks.threshold_trials import VALUE_DIGITS, Outcome, Threshold, is_neutral
from nullcline.audit.checks.trials import Counterexample
from nullcline.audit.claim import Claim
from nullcline.audit.finding import FIRST, SECOND, Finding, Witness
from nullcline.base.errors import InputError
from nullcline.base.table import Maths, show
from nullcline.exact import logic
from nullcline.model import names
from nullcline.model.printing import maths

ENOUGH_HITS = 2 * FEWEST_HITS  # each sample is a scan for bifurcations, so there are not hundreds
MOST_MISSES = 10  # where each needs ten numerical searches, to show that nothing crosses
MOST_CONTINUED = 3 * FEWEST_HITS  # samples, where each scan is a numerical continuation


def read(claim: Claim) -> Claimed:
    """The type that is claimed, which must be one of equilibria."""
    claimed = as_claimed(claim.without("value"))
    if claimed.kind not in LOCAL:
        raise InputError("type: a value that is a formula needs a fold, branch or Hopf point")
    if claim.get("value", claim.language.formula).value == claim.model.scope[claim.parameter]:
        raise InputError("value: this is the parameter itself")
    return claimed


def as_number(claim: Claim) -> Claim:
    """A formula with no symbols, such as 1 + sqrt(2), is a number for the claim's own values."""
    if not claim.is_threshold:
        return claim
    value = claim.get("value", claim.language.formula).value
    return claim.changed(value=f"{float(value):.{VALUE_DIGITS}g}")


@dataclass(eq=False)
class _Survey:
    """The cases that have been tried, and the proof that the first to hold suggests."""

    threshold: Threshold
    outcomes: dict[tuple[Fraction, ...], tuple[Case, Outcome | None]] = field(default_factory=dict)
    suspects: list[Case] = field(default_factory=list)  # from the prover and the hunt

    def cases_with(self, word: str) -> list[Case]:
        return [case for case, each in self.outcomes.values() if each and each.word == word]

    def is_general(self, case: Case, word: str) -> bool:
        """Whether the values beside `case` fare alike, so that it is no coincidence."""
        beside = self.threshold.outcome(nudged(case, self.threshold.domain))
        return beside.word == word if beside else self.threshold.hypothesis.has(sympy.Eq)

    def is_proved(self, outcome: Outcome) -> bool:
        """If it is not, the cases in which it may fail join the suspects."""
        threshold, own = self.threshold, papers_cases(self.threshold.claim)[0]
        assert outcome.point is not None
        on_it = threshold.hypothesis & sympy.Eq(threshold.p, threshold.formula, evaluate=False)
        fails = threshold_algebra.failures(threshold.claim, threshold.claimed, on_it, outcome.point)
        if fails is None:
            return False
        decisions = list(fails[0].decide(fails[1]))
        if logic.some(decision.possible for decision in decisions) is False:
            return True
        examples = [decision.example for decision in decisions if decision.example]
        self.suspects += [{s: example.get(s, own[s]) for s in own} for example in examples]
        self.suspects += [roundings[0] for roundings in proposals(*fails, HUNTS)]
        return False

    def cases(self) -> Iterator[Case]:
        """The paper's values, simple numbers, draws inside a narrow `if`, and the suspects."""
        threshold, model = self.threshold, self.threshold.claim.model
        exact = FIRST.equilibria(model).complete

        def enough() -> bool:
            return len(self.cases_with("holds")) >= (ENOUGH_HITS if exact else FEWEST_HITS)

        on_it = threshold.hypothesis & sympy.Eq(threshold.p, threshold.formula, evaluate=False)
        drawn = itertools.chain(
            samples(threshold.domain, threshold.hypothesis, False, enough),
            (each[-1] for each in proposals(threshold.domain, on_it, ENOUGH_HITS)),
        )
        yield from papers_cases(threshold.claim)
        for case in drawn:
            if len(self.cases_with("misses")) >= (FEWEST_HITS if exact else MOST_MISSES):
                return
            if enough() or (not exact and len(self.outcomes) >= MOST_CONTINUED):
                break
            yield case
        yield from self.suspects

    def refutation(self, case: Case) -> Finding:
        """The finding from a counterexample, which is put to the second route."""
        threshold, claim = self.threshold, self.threshold.claim
        if claim.hasty:
            raise Counterexample
        outcome, second = threshold.outcome(case), threshold.outcome(case, SECOND)
        assert outcome is not None
        _, model, value, point = outcome
        own = claim.model.parameters
        changed = {k: v for k, v in model.parameters.items() if k != claim.parameter}
        changed = {k: v for k, v in changed.items() if v != own[k] or k in claim.context.symbols}
        where = (
            f"with {show(changed)} and the model's other values"
            if changed
            else "at the model's values"
        )
        truth = f"there is a {told(model, point, threshold.claimed.wanted)}" if point else ""
        computed = (
            f"counterexample {where}: the formula gives {claim.parameter} = {show(value)}, but "
            f"{truth or f'no {threshold.claimed.text} lies there'}"
        )
        formula, gaps = None, tuple[float, ...]()
        if point and point.kind == threshold.claimed.kind and point.value != value:
            formula, gaps = (
                threshold_algebra.closed_form(claim, model, point),
                (point.value - value,),
            )
        note, saddles = (
            "",
            [p for p in FIRST.equilibria(model) if is_neutral(p) and not frequency(p)],
        )
        if threshold.claimed.kind == "hopf" and saddles and (point is None or gaps):
            formula, note = None, f"There is a neutral saddle instead: {describe(saddles[0])}."
        true = [point.value] if point and point.kind == threshold.claimed.kind else []
        return Finding(
            "refuted",
            "exact" if FIRST.equilibria(model).complete else "numerical",
            "",
            computed,
            correct=None if formula is None else maths(formula),
            note=note,
            gaps=gaps,
            seconded=second is not None and second.word != "holds",
            witness=Witness(dict(model.parameters), {}, (value, *true)),
        )

    def settle(self) -> Finding:
        """A proof, a counterexample, or else the count of samples."""
        threshold, doubtful = self.threshold, None
        others = [p for p in threshold.claim.model.field.p if p != threshold.p]
        for case in self.cases():
            if (key := tuple(case[p] for p in others)) in self.outcomes:
                continue
            outcome = threshold.outcome(case)
            if outcome and outcome.word == "fails":
                if self.is_general(case, "fails"):
                    if (refutation := self.refutation(case)).seconded:
                        return refutation
                    doubtful = doubtful or refutation
                outcome = outcome._replace(word="unknown")
            self.outcomes[key] = case, outcome
            is_first = outcome and outcome.word == "holds" and len(self.cases_with("holds")) == 1
            if outcome and is_first and not doubtful and self.is_proved(outcome):
                note = "The proof covers the values at which that equilibrium exists."
                return Finding("confirmed", "exact", "", "proved, with a crossing", note=note)
        return doubtful or self.counted()

    def counted(self) -> Finding:
        """A formula that is right nowhere, but by coincidence, is refuted by a case that misses."""
        hits, misses = self.cases_with("holds"), self.cases_with("misses")
        if misses and not any(self.is_general(case, "holds") for case in hits):
            return self.refutation(misses[0])
        unknown = len(misses) + len(self.cases_with("unknown"))
        if hits and not unknown and len(self.outcomes) == 1:
            return Finding("confirmed", "numerical", "", "true at the only values that it allows")
        computed = f"not proved; true in {len(hits)} samples in which the equilibrium exists"
        computed += f", and degenerate or not decided in {unknown}" if unknown else ""
        finding = Finding("confirmed", "sampled", "", computed, samples=len(hits))
        if len(hits) < FEWEST_HITS:
            return finding.noted("That is too few to rely on.", "undecided")
        if unknown > MOST_UNKNOWN * len(hits):
            return finding.noted("It may be false in those.", "undecided")
        return finding


def threshold(claim: Claim) -> Finding:
    """Wherever `value` is a legal value and the equilibrium exists, it bifurcates there."""
    claimed, parsed = read(claim), claim.get("value", claim.language.formula)
    fixed = {name: value for name, value in claim.setting.items() if name != claim.parameter}
    survey = _Survey(Threshold(claim.without("scenario").changed(set=fixed), claimed, parsed.value))
    if claim.hasty:
        beside = nudged(papers_cases(survey.threshold.claim)[0], survey.threshold.domain)
        if not (outcome := survey.threshold.outcome(beside)) or outcome.word != "holds":
            raise Counterexample
    text = f"{claimed.text} at {claim.parameter} = {claim.text('value')}"
    words = claimed.text.replace("_", r"\_")
    tex = rf"\text{{{words} at }} {names.tex(claim.parameter)} = {parsed.tex}"
    if "if" in claim:
        text += f", if {claim.text('if')}"
        tex += rf"\text{{, if }} {claim.get('if', claim.language.condition).tex}"
    return replace(survey.settle(), printed=Maths(text, tex))
