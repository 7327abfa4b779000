"""The four properties at a model's own values: a witness, a certificate, or else a sample."""

from collections.abc import Callable, Collection, Mapping
from dataclasses import replace
from functools import lru_cache, partial

import numpy as np

from nullcline.base.table import show
from nullcline.certificates import equilibria as resting
from nullcline.certificates import proofs
from nullcline.certificates.orbits import survey
from nullcline.certificates.scope import Scope
from nullcline.certificates.types import Answer, Certificate, LongRun
from nullcline.diagrams.periodic import limit_cycles
from nullcline.exact.logic import Truth
from nullcline.fates import census, fates
from nullcline.fates.types import Fate
from nullcline.model.model import Model
from nullcline.steady.equilibria import equilibria

KEPT = 512  # answers, since the claims of a paper share their values
SAME_STATE = 1e-4  # two ends that agree to this share are one equilibrium


def _proved(certificate: Certificate | None) -> Answer | None:
    return Answer(True, "exact", certificate=certificate) if certificate else None


def _drawn(model: Model, witness: Answer | None, meets: Callable[[Fate], Truth]) -> Answer | None:
    """A witness among the equilibria keeps its start only if the orbit from there shows it."""
    if witness and witness.start:
        end = fates.settle(model, np.array(witness.start), None, census.QUICK_STEPS)
        return witness if meets(end) is False else replace(witness, start=None)
    return witness


def _rests_at(state: Mapping[str, float], end: Fate) -> Truth:
    """Whether a fate is the equilibrium `state`."""
    if end.kind == "undecided":
        return None
    x, there = list(end.state.values()), list(state.values())
    return end.kind == "equilibrium" and np.allclose(x, there, SAME_STATE, 0)


def _scope(model: Model) -> Scope:
    """With the one equilibrium that could attract everything, if there is one."""
    points = [
        point
        for point in equilibria(model)
        if point.certified and point.smooth and all(z.real <= 0 for z in point.eigenvalues)
    ]
    return Scope(model).at(points[-1]) if points else Scope(model)


@lru_cache(maxsize=KEPT)
def bounded(model: Model) -> Answer:
    """Whether every orbit exists for all time and stays bounded."""

    def meets(end: Fate) -> Truth:
        return None if end.kind == "undecided" else end.kind != "unbounded"

    return _proved(proofs.bounded(_scope(model))) or survey(model).answer(meets)


@lru_cache(maxsize=KEPT)
def persistent(model: Model, species: Collection[str]) -> Answer:
    """Whether each of `species` ends above a positive level that does not depend on the start."""
    if not model.nonnegative:
        return Answer(None, reason="Persistence is about densities, and this domain is real")

    def meets(end: Fate) -> Truth:
        if set(species) & {*end.extinct, *end.extinctions}:
            return False
        return None if end.family or end.kind in ("undecided", "unbounded") else True

    symbols, whole = model.symbols(" ".join(species)), len(species) == len(model.variables)
    return (
        _drawn(model, resting.rival(model, species, None), meets)
        or _proved(proofs.persistent(_scope(model), symbols))
        or resting.attracting_loop(model)
        or (resting.no_coexistence(model) if whole else None)
        or survey(model).answer(meets)
    )


@lru_cache(maxsize=KEPT)
def no_cycles(model: Model) -> Answer:
    """Whether no periodic orbit has all species present."""
    if answer := _proved(proofs.no_cycles(_scope(model))):
        return answer
    search = limit_cycles(model)
    if search.cycles:
        cycle = search.cycles[-1]
        (word, details), start = cycle.table().rows[0], tuple(cycle.foothold.tolist())
        article = "An" if word == "unstable" else "A"
        return Answer(False, "numerical", f"{article} {word} cycle has {details}", start=start)

    def meets(end: Fate) -> Truth:
        if end.kind in ("undecided", "chaos"):
            return None
        return not end.cycle or model.nonnegative and bool(end.extinct)

    answer = survey(model).answer(meets)
    if answer.holds and not search.settled:
        return Answer(None, reason="No proof was found, and the search for cycles did not settle")
    return answer


@lru_cache(maxsize=KEPT)
def attracts_all(model: Model, index: int) -> Answer:
    """Whether this one of the equilibria is stable, and attracts every start."""
    point = equilibria(model)[index]
    meets = partial(_rests_at, point.state)
    if not point.certified:
        return Answer(None, reason=f"The equilibrium {resting.located(point)} is not certified")
    witness = resting.unstable(model, point) or resting.rival(model, (), point)
    answer = (
        _drawn(model, witness, meets)
        or _proved(proofs.globally_stable(Scope(model).at(point)))
        or resting.attracting_loop(model)
        or survey(model).answer(meets)
    )
    if answer.evidence == "sampled" and no_cycles(model).holds is False:
        return no_cycles(model)
    if answer.evidence == "sampled" and point.stability != "stable":
        reason = f"Every start tried ends at {resting.located(point)}, but its stability is unknown"
        return Answer(None, reason=reason)
    return answer


def globally_stable(model: Model) -> Answer:
    """Whether some equilibrium attracts every start. The answer is about the likeliest one."""
    listing = equilibria(model)
    answers = []
    # Sinks come first, and then those with the most species.
    for index in sorted(range(len(listing)), key=lambda k: (listing[k].stability != "stable", -k)):
        answers.append(replace(attracts_all(model, index), about=resting.located(listing[index])))
        if answers[-1].holds:
            return answers[-1]
    if unknown := [answer for answer in answers if answer.holds is None]:
        return unknown[0]
    if answers and listing.complete:
        return answers[0]
    return _without_a_full_list(model)


def _without_a_full_list(model: Model) -> Answer:
    """A start that comes to no rest refutes it, and so do two that rest apart."""
    first = next((end for _, end in survey(model) if end.kind == "equilibrium"), None)
    meets = partial(_rests_at, first.state if first else {})
    if witness := survey(model).witness(meets):
        return replace(witness, about=show(dict(first.state), resting.DIGITS) if first else "")
    return Answer(
        None, reason="No listed equilibrium attracts everything, but the list may not be complete"
    )


def long_run(model: Model) -> LongRun:
    """Whether orbits are bounded, all species persist, no cycle exists, and one state attracts all.

    Each answer has a certificate that is verified exactly, or a witness that is verified twice.
    With neither, it says how many starts were tried, or is undecided.
    """
    return LongRun(
        bounded(model), persistent(model, model.variables), no_cycles(model), globally_stable(model)
    )
