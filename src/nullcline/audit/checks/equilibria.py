"""The check that an equilibrium exists, with its printed state, type and eigenvalues."""

from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np
from flint import arb
from scipy.optimize import linear_sum_assignment

from nullcline.audit.checks.points import SHARED, UNCERTIFIED, at_rest, describe, has, shared_name
from nullcline.audit.checks.setting import Setting
from nullcline.audit.checks.values import VERDICT_OF, Pairs, compare, digits, matches
from nullcline.audit.claim import Claim
from nullcline.audit.finding import Finding, Route, Scene, Witness
from nullcline.audit.language import EVERY, FLAGS
from nullcline.audit.printed import (
    CLOSE_SHARE,
    CLOSE_UNITS,
    VERDICTS,
    Printed,
    complex_numbers,
    worst,
)
from nullcline.base.errors import InputError, place
from nullcline.base.table import show
from nullcline.exact import balls, logic
from nullcline.model import files, names
from nullcline.model.model import Model
from nullcline.model.scales import scales
from nullcline.steady.types import Equilibrium

VERDICT_COST = 100  # in pairing eigenvalues, a worse verdict outweighs any relative distance
_SYNONYMS = {"spiral": "focus", "sink": "stable", "center": "centre"}
_TYPES = (*FLAGS, "source", "saddle-focus", "saddle-node", "centre")
_FILLERS = ("locally", "asymptotically", "point")


class _Claimed(NamedTuple):
    """What is printed of an equilibrium, in parts and as one text."""

    state: dict[str, Printed]
    words: list[str]
    eigenvalues: list[tuple[Printed, Printed]]
    text: str


class _Candidate(NamedTuple):
    """The finding if one equilibrium is the one meant. The likeliest has the least `rank`."""

    finding: Finding
    misplaced: bool
    rank: tuple[float, ...]


def _words(value: object) -> list[str]:
    text = files.text(value).lower().replace("non-", "non")
    words = [_SYNONYMS.get(word, word) for word in text.split() if word not in _FILLERS]
    for second in ("focus", "node"):
        if "saddle" in words and second in words:
            words = [*(w for w in words if w not in ("saddle", second)), f"saddle-{second}"]
    return [names.resolve(word, _TYPES, "word") for word in words or [text]]


def read(claim: Claim) -> _Claimed:
    """What an equilibrium claim prints."""
    if not ("state" in claim or "at" in claim):
        raise InputError("an equilibrium claim needs state = {...} or at = NAME")
    state = claim.by_variable("state") if "state" in claim else {}
    words = [
        word for key in ("stability", "type") if key in claim for word in claim.get(key, _words)
    ]
    listed = files.listed(claim.keys.get("eigenvalues", []))
    with place("eigenvalues"):
        rate = scales(claim.model).rate
        numbers = (z for written in listed for z in complex_numbers(written))
        eigenvalues = [(real.of_size(rate), imaginary.of_size(rate)) for real, imaginary in numbers]
        if len(eigenvalues) > (n := len(claim.model.variables)):
            raise InputError(f"{len(eigenvalues)} are listed, but there are {n} variables")
    parts = [claim.at] if claim.at else []
    if state:
        parts.append(f"({show({name: p.text for name, p in state.items()})})")
    parts += words
    if listed:
        parts.append(f"eigenvalues {show(listed)}")
    return _Claimed(state, words, eigenvalues, " ".join(parts))


def _matched(printed: Sequence[tuple[Printed, Printed]], true: Sequence[complex]) -> Pairs:
    """Each printed eigenvalue beside a true one of its own, in the way that suits them best."""
    if not true:
        return []
    pairs = [[list(zip(parts, (z.real, z.imag))) for z in true] for parts in printed]
    size = max(map(abs, true)) + max((abs(p.value) for z in printed for p in z), default=0) or 1

    def cost(pair: Pairs) -> float:
        distance = sum(abs(x - p.value) for p, x in pair) / size
        return VERDICT_COST * VERDICTS.index(compare(pair).verdict) + distance

    costs = np.reshape([cost(pair) for row in pairs for pair in row], (len(printed), len(true)))
    return [part for i, j in zip(*linear_sum_assignment(costs)) for part in pairs[i][j]]


def _excluded(model: Model, state: dict[str, Printed]) -> bool:
    """Whether ball arithmetic shows that nothing near the printed state is an equilibrium."""
    if len(state) < len(model.variables):
        return False
    radii = {k: CLOSE_UNITS * p.unit + CLOSE_SHARE * abs(p.value) for k, p in state.items()}
    box = {model.scope[k]: arb(float(p.value), float(radii[k])) for k, p in state.items()}
    try:
        return any(balls.sign(balls.value(f, model.exact_values | box)) for f in model.field.f)
    except balls.Undefined:
        return False


def _of_type(model: Model, point: Equilibrium, words: list[str], wary: bool) -> tuple[str, str]:
    """The verdict on words such as "stable focus", and a note."""
    if set(words) == {"unstable", "focus"} and point.type == "saddle-focus":
        return "confirmed", "An unstable focus is read to include a saddle-focus."
    true = logic.every(has(model, point, word, wary=wary) for word in words)
    if true is None and logic.every(has(model, point, word) for word in words):
        true = True
    return VERDICT_OF[true], "Its eigenvalues do not decide that." if true is None else ""


def _candidate(setting: Setting, claimed: _Claimed, point: Equilibrium) -> _Candidate:
    coordinates = [(p, point.state[name]) for name, p in claimed.state.items()]
    pairs = [*coordinates, *_matched(claimed.eigenvalues, point.eigenvalues)]
    of_numbers, gaps, slight = compare(pairs)
    of_type, note = _of_type(setting.model, point, claimed.words, not setting.route.second)
    if not point.smooth and (claimed.words or claimed.eigenvalues):
        of_type, note = "undecided", "It has no Jacobian, and so no eigenvalues."
    if of_type == "refuted":
        slight, gaps = False, (*gaps, 1.0)  # a wrong word is a gap that never changes sign
    finding = Finding(
        worst([of_numbers, of_type]),
        "exact" if point.exact and claimed.state else setting.evidence,
        claimed.text,
        describe(point, digits(pairs)),
        note=note,
        slight=slight,
        gaps=gaps,
        scene=Scene(setting.model) if claimed.words else None,
        matches=matches(pairs),
        witness=Witness(dict(setting.model.parameters), dict(point.state)),
    )
    if not setting.trusts(point):
        finding = finding.noted(UNCERTIFIED, "undecided")
    # The state says which point is meant. Among those that fit it, the verdict does.
    of_state = compare(coordinates).verdict
    misplaced = of_state == "refuted"
    distance = sum(abs(x - p.value) / (abs(x) + abs(p.value) or 1) for p, x in coordinates)
    miss = distance if misplaced else 0
    rank = VERDICTS.index(of_state), miss, VERDICTS.index(finding.verdict), distance
    return _Candidate(finding, misplaced, rank)


def _absent(setting: Setting, claimed: _Claimed, nearest: Finding | None, named: bool) -> Finding:
    """No listed equilibrium fits. That refutes the claim only if none that fits was missed."""
    equilibria, evidence = setting.equilibria, setting.evidence
    printed = [*claimed.state.values(), *(part for z in claimed.eigenvalues for part in z)]
    misses = nearest.matches if nearest else matches([(p, np.inf) for p in printed])
    # A certified point is the one meant if it has the name, or is all but where the state is.
    nearest = nearest if nearest and nearest.verdict == "refuted" else None
    beside = nearest is not None and (named or nearest.slight) and equilibria.isolated
    if not (setting.shows_absence or beside or _excluded(setting.model, claimed.state)):
        why, computed = " ".join(equilibria.notes), "no listed equilibrium matches"
        return Finding("undecided", evidence, claimed.text, computed, note=why, matches=misses)
    others = "; ".join(map(describe, equilibria)) or "none"
    computed = f"there is no such equilibrium; the equilibria are {others}"
    return nearest or Finding("refuted", evidence, claimed.text, computed, matches=misses)


def equilibrium(claim: Claim, route: Route) -> Finding:
    """f(x) = 0 at a point that has the printed name, state, type and eigenvalues."""
    setting, claimed = Setting(claim.language, claim.model, route), read(claim)
    points = setting.points(claim.at or EVERY)
    if not setting.equilibria.countable and len(claimed.state) == len(claim.model.variables):
        offered = at_rest(claim.model, [claimed.state[x].value for x in claim.model.variables])
        points += [offered] if offered and claim.at in ("", EVERY, *offered.names) else []
    candidates = sorted((_candidate(setting, claimed, p) for p in points), key=lambda c: c.rank)
    if not candidates:
        return _absent(setting, claimed, None, named=False)
    best, last = candidates[0].finding, candidates[-1].finding
    if candidates[0].misplaced:
        return _absent(
            setting,
            claimed,
            best,
            named=len(points) == 1 and not setting.means_each(claim.at or EVERY),
        )
    if claimed.state or claimed.eigenvalues or not claimed.words:  # these pick out the point
        return best
    if setting.means_each(claim.at):
        if last.verdict == "confirmed" and not setting.equilibria.countable:
            return last.noted(" ".join(setting.equilibria.notes), "undecided")
        return last
    if best.verdict != last.verdict:
        return replace(
            best, verdict="undecided", computed=shared_name(claim.at, points), note=SHARED
        )
    return best
