"""The answers behind `bounded`, `persistent`, `globally_stable`, `no_cycles` and `cycles`."""

from collections.abc import Iterable, Sequence
from dataclasses import replace

import numpy as np

from nullcline.audit.checks.values import EVIDENCE
from nullcline.audit.finding import Finding, Scene
from nullcline.base.table import Phrase
from nullcline.certificates import long_run
from nullcline.certificates.types import Answer, Certificate
from nullcline.cycles.types import Cycle
from nullcline.diagrams.periodic import limit_cycles
from nullcline.model.model import Model
from nullcline.steady.certify import SAME_ROOT
from nullcline.steady.equilibria import equilibria
from nullcline.steady.types import Equilibrium

SECOND_ROUTE = "another integrator, or numerical roots"


def _attracts_all(model: Model, point: Equilibrium) -> Answer:
    for index, listed in enumerate(equilibria(model)):
        if np.allclose(listed.x, point.x, SAME_ROOT, 0):
            return long_run.attracts_all(model, index)
    return Answer(None, reason="The two routes list different equilibria")


def answers(model: Model, word: str, name: str, points: Sequence[Equilibrium]) -> list[Answer]:
    """One answer, or one for each of the `points` that are said to be globally stable."""
    if word == "bounded":
        return [long_run.bounded(model)]
    if word == "no_cycles":
        return [long_run.no_cycles(model)]
    if word == "persistent":
        return [long_run.persistent(model, (name,) if name else model.variables)]
    if points or name:
        return [_attracts_all(model, point) for point in points]
    return [long_run.globally_stable(model)]


def cycles(model: Model, word: str) -> list[Cycle]:
    """The cycles found that `word` counts."""
    found = () if long_run.no_cycles(model).certificate else limit_cycles(model).cycles
    return [cycle for cycle in found if word in ("cycles", f"{cycle.stability}_cycles")]


def cycles_found(model: Model) -> Answer:
    """Whether the cycles found are all that there are."""
    if (none := long_run.no_cycles(model)).certificate:
        return none
    search = limit_cycles(model)
    each = [" ".join(map(str, cycle.table().rows[0])) for cycle in search.cycles]
    reason = f"A search finds {'these cycles: ' + '. '.join(each) if each else 'no cycle'}"
    start = tuple(search.cycles[0].foothold.tolist()) if each else None
    if not search.settled or search.family:
        return Answer(None, reason=f"{reason}. There may be more", start=start)
    return Answer(True, "sampled", reason, start=start, samples=search.starts)


def grounds(listed: Iterable[Answer]) -> Phrase:
    """What each answer rests on, with no step of a proof said twice."""
    known: list[Certificate] = []
    parts: list[object] = []
    for answer in listed:
        parts += answer.grounds(*known)
        known += filter(None, [answer.certificate])
    return Phrase(parts)


def with_answers(finding: Finding, model: Model, listed: Sequence[Answer], shown: bool) -> Finding:
    """`finding` with the evidence and picture of these answers. If `shown`, no sample counts."""
    if not listed:
        return finding
    decisive = [
        answer for answer in listed if (answer.shown if shown else answer.holds) is not None
    ]
    kinds = [finding.evidence, *(answer.evidence for answer in decisive)]
    if shown and any(answer.evidence == "sampled" for answer in listed):
        kinds.append("numerical")  # a cycle that was found
    starts = tuple(answer.start for answer in listed if answer.start)
    return replace(
        finding,
        evidence=max(kinds, key=EVIDENCE.index),
        samples=min((answer.samples for answer in decisive if answer.samples), default=0),
        scene=Scene(model, starts),
        second_route=SECOND_ROUTE,
    )
