"""Why a claim fails: the one small change that makes it true, where chance would not do so."""

import contextlib
import itertools
import math
from collections.abc import Iterable, Sequence
from dataclasses import replace
from fractions import Fraction
from typing import NamedTuple

from nullcline.audit.assumed import readings
from nullcline.audit.checks.bifurcations import OF_CYCLES
from nullcline.audit.claim import Claim
from nullcline.audit.explain import accidents
from nullcline.audit.explain.accidents import Change
from nullcline.audit.finding import FIRST, Finding, Match
from nullcline.audit.judge import CHECKS
from nullcline.audit.printed import HOLDS
from nullcline.base.errors import InputError
from nullcline.base.table import show

CHANCE = 0.02  # a match is reported if fewer than this many would be expected by luck
MOST_CHANGES = 2_000  # of one family, which bounds the time that a large model takes
SAME_DIGITS = 9  # two changes whose results agree this far are one experiment
THREE_DIGITS = 133  # the volume of 100: with fewer digits, some change nearly always fits


class Explanation(NamedTuple):
    """`words` are empty if none of the `tried` changes explains the claim."""

    words: str = ""
    tried: int = 0


class Trial(NamedTuple):
    """A change, and its finding. That is None if the changed claim has nothing to compare."""

    words: str
    claim: Claim
    finding: Finding | None


def _glance(claim: Claim) -> Finding | None:
    """The first route's finding, without the grounds that a reader of a refutation would need."""
    # A hasty check raises at a counterexample. And a changed model is no one's input, so whatever
    # it makes fail must not cost the audit its verdicts.
    with contextlib.suppress(Exception):
        return CHECKS[claim.kind](replace(claim, hasty=True), FIRST)
    return None


def _at_rest(claim: Claim) -> Claim:
    """What a fate at an equilibrium needs, and is far quicker to check: that the point attracts."""
    if claim.kind != "fate" or "range" in claim or not ("at" in claim or "state" in claim):
        return claim
    return claim.changed(kind="equilibrium", stability="stable")


def _holds(claim: Claim) -> bool:
    finding = _glance(claim)
    return finding is not None and finding.verdict in HOLDS


def _trials(changes: Iterable[Change], seen: set[object]) -> list[Trial]:
    """The changes that are new and well formed, each with its finding."""
    trials = []
    for words, make in itertools.islice(changes, MOST_CHANGES):
        with contextlib.suppress(InputError):
            claim = make()
            identity = claim.model, repr(claim.without("set").keys)
            if identity not in seen:
                seen.add(identity)
                trials.append(Trial(words, claim, _glance(_at_rest(claim))))
    return trials


def _fits(trial: Trial) -> bool:
    if trial.finding is None or trial.finding.verdict not in HOLDS:
        return False
    return _at_rest(trial.claim) is trial.claim or _holds(trial.claim)


def _told(fitting: Sequence[str], tried: int) -> Explanation:
    """The likeliest change comes first, and others that fit as well are not hidden."""
    if not fitting:
        return Explanation("", tried)
    words = f"holds with {fitting[0]}"
    if len(fitting) > 1:
        words += f"; equally with {fitting[1]}"
    if len(fitting) > 2:
        words += f", and with {len(fitting) - 2} more"
    changes = "change" if tried == 1 else "changes"
    return Explanation(f"{words} ({tried} {changes} tried)", tried)


def _families(claim: Claim, paper: Sequence[Claim]) -> list[Iterable[Change]]:
    """Changes to what was computed, from the likeliest family down."""
    own = [accidents.left_over(claim, paper), accidents.used_elsewhere(claim, paper)]
    if _at_rest(claim).kind in ("fate", "timing"):
        return [*own]  # an orbit of a garbled model can take any time to follow
    slips = [accidents.swapped(claim), accidents.mistyped_values(claim)]
    slips += [accidents.other_equations(claim), accidents.misprinted_results(claim)]
    if claim.kind == "number":
        slips.append(accidents.other_formulas(claim, "quantity"))
    return [*own, itertools.chain(*slips)]


def _volume(matches: Sequence[Match]) -> float:
    """How many results that print differently are as near to the printed one as this is.

    It is the product of max(1, |computed - printed| / width). A number that is printed twice, as
    in a conjugate pair, counts once.
    """
    gaps: dict[float, float] = {}
    for printed, computed, width in matches:
        gaps[abs(printed)] = max(gaps.get(abs(printed), 1.0), abs(computed - printed) / width)
    return math.prod(gaps.values())


def _luck(misses: Iterable[Sequence[Match]]) -> float:
    """The matches to expect from changes that miss as these do: the largest k / V_k.

    If k of them lie within the volume V_k of the printed numbers, about k / V_k would lie within
    the volume 1, which is a match.
    """
    outcomes = {
        tuple(f"{match.computed / match.printed:.{SAME_DIGITS}g}" for match in miss): _volume(miss)
        for miss in misses
        if miss
    }
    return max((k / volume for k, volume in enumerate(sorted(outcomes.values()), 1)), default=0)


def _by_digits(claim: Claim, own: Sequence[Match], paper: Sequence[Claim]) -> Explanation:
    """A change must give the printed digits, and the other changes must not come close."""
    # However few the changes are, one of them could miss by the size of the numbers themselves.
    blind = [match._replace(computed=0.0) for match in own]
    if _volume(blind) < THREE_DIGITS:
        return Explanation()
    seen: set[object] = set()
    families = [_trials(changes, seen) for changes in _families(claim, paper)]
    everything = list(itertools.chain(*families))
    hits = [trial for trial in everything if _fits(trial)]

    def luck(trials: list[Trial]) -> float:
        misses = [t.finding.matches for t in trials if t.finding and t not in hits]
        return _luck([own, blind, *misses])

    fitting, as_likely = [], []
    for family in families:
        as_likely += family
        expected = max(luck(as_likely), luck(everything) * len(as_likely) / (len(everything) or 1))
        for trial in family:
            if trial not in hits or not trial.finding or not trial.finding.matches:
                continue
            if expected * _volume(trial.finding.matches) <= CHANCE:
                fitting.append(trial.words)
    return _told(fitting, len(everything))


def _border(trial: Trial, name: str, value: Fraction, unit: Fraction) -> str:
    """Words for the neighbour of `value` at which the changed claim fails, if there is one."""
    if trial.claim.model.parameters[name] == value:
        for beside in (value - unit, value + unit):
            there = trial.claim.with_values({name: beside})
            finding = _glance(_at_rest(there))
            if finding is not None and finding.verdict != "confirmed":
                return f"{trial.words}, and then only just: not at {name} = {show(beside)}"
    return ""


def _by_border(claim: Claim, paper: Sequence[Claim]) -> Explanation:
    """A claim without numbers holds under many changes. So a change must also put the claim's
    border within the last digit of a value that it sets, as if that value was found by trying.

    For each change under which it holds, luck does so with the probability unit / value.
    """
    values = {name: p for name, p in claim.printed_values.items() if p.unit and p.value}
    if not values:
        return Explanation()
    name, finest = min(values.items(), key=lambda item: item[1].unit / abs(item[1].value))
    luck, tried, holding, seen = finest.unit / abs(finest.value), 0, 0, set[object]()
    for changes in _families(claim, paper):
        if (holding + 1) * luck > CHANCE:
            break
        trials = _trials(changes, seen)
        hits = [trial for trial in trials if _fits(trial)]
        tried, holding = tried + len(trials), holding + len(hits)
        if holding * luck <= CHANCE:
            borders = [_border(trial, name, finest.value, finest.unit) for trial in hits]
            if any(borders):
                return _told(list(filter(None, borders)), tried)
    return Explanation("", tried)


def _by_identity(claim: Claim) -> Explanation:
    """Luck does not make an identity for all parameter values, so any such change is reported."""
    if "matrix" in claim:
        variables, rest = claim.model.variables, claim.without("matrix")
        entries = (
            rest.changed(entry=[a, b], formula=formula)
            for a, row in zip(variables, claim.keys["matrix"])
            for b, formula in zip(variables, row if isinstance(row, list) else [row])
        )
        wrong = [entry for entry in entries if not _holds(entry)]
        return _by_identity(wrong[0]) if len(wrong) == 1 else Explanation()
    key = "value" if claim.is_threshold else "formula"
    changes = accidents.other_formulas(claim, key), accidents.misprinted_results(claim)
    trials = _trials(itertools.chain(*changes), set())
    hits = [trial for trial in trials if trial.finding and trial.finding.verdict == "confirmed"]
    hits.sort(key=lambda trial: len(trial.claim.keys[key]))  # they are one formula
    return _told([trial.words for trial in hits[:1]], len(trials))


def explain(claim: Claim, paper: Sequence[Claim]) -> Explanation:
    """The accident, if any, behind a refuted claim. `paper` holds all the claims in order."""
    claim = next(readings(claim)).claim.without("kinder")
    if claim.text("type").lower() in OF_CYCLES or claim.is_two_parameter:
        return Explanation()  # each trial would be a long continuation
    if "holds" in claim and claim.get("holds", claim.language.condition).value.has(
        *claim.language.properties
    ):
        return Explanation()  # or many orbits
    finding = _glance(_at_rest(claim))
    if finding and _volume(finding.matches) > 1:
        return _by_digits(claim, finding.matches, paper)
    if claim.at_given_values:
        return _by_border(claim, paper)
    has_formula = "formula" in claim or "matrix" in claim or claim.is_threshold
    return _by_identity(claim) if has_formula else Explanation()
