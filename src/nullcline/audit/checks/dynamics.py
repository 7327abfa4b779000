"""Checks by verified simulation of where a start ends."""

from collections.abc import Callable
from dataclasses import replace
from fractions import Fraction
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from nullcline.audit.checks.points import SHARED, describe, shared_name
from nullcline.audit.checks.ranges import claimed_range
from nullcline.audit.checks.setting import Setting
from nullcline.audit.checks.stretches import simple_between
from nullcline.audit.checks.values import Comparison, compare
from nullcline.audit.claim import Claim
from nullcline.audit.finding import Finding, Route, Scene, Witness
from nullcline.audit.language import EVERY
from nullcline.audit.printed import HOLDS, VERDICTS, Printed
from nullcline.base.errors import InputError, place
from nullcline.base.table import show
from nullcline.fates import census, fates
from nullcline.fates.everywhere import MOST_LOST, outlying_starts
from nullcline.fates.types import Fate
from nullcline.model.model import Model

ENDS = ("equilibrium", "cycle", "chaos", "unbounded")
FEWEST_VARIABLES = {"cycle": 2, "chaos": 3}  # by monotonicity, and by Poincaré and Bendixson
RANGE_SAMPLES = 5  # values inside a range; each costs a verified orbit
ENDLESS_REACH = 2  # a range with no upper end is sampled this many times its lower end's size on
KEPT_FATES = 512  # the claims of a paper share their starts, so each fate is computed once

Start = tuple[float, ...]


class _Claimed(NamedTuple):
    """What is printed of a fate."""

    ends: str
    at: str
    extinct: list[str]
    persist: list[str]
    state: dict[str, Printed]

    @property
    def text(self) -> str:
        parts = [self.ends, self.at, show({name: p.text for name, p in self.state.items()})]
        if self.extinct:
            parts.append(f"{show(self.extinct)} extinct")
        if self.persist:
            parts.append(f"{show(self.persist)} present")
        return ", ".join(filter(None, parts))

    def beside(self, end: Fate) -> Comparison:
        return compare([(p, end.state[name]) for name, p in self.state.items()])

    def verdict(self, end: Fate) -> str:
        if set(self.persist) & end.extinctions.keys():
            return "refuted"
        if not (self.ends or self.persist) and end.extinctions.keys() >= set(self.extinct):
            return "confirmed"
        if end.kind == "undecided":
            return "undecided"
        may_be_unbounded = self.ends in ("", "unbounded")
        if end.kind == "unbounded" and may_be_unbounded and (self.extinct or self.persist):
            return "undecided"  # the orbit is not followed far enough to tell who dies out
        names = ("", EVERY, *(end.equilibrium.names if end.equilibrium else ()))
        gone = set(end.extinct)
        species = set(self.extinct) <= gone and not set(self.persist) & gone
        if self.ends not in ("", end.kind) or self.at not in names or not species:
            return "refuted"
        return self.beside(end).verdict


@lru_cache(maxsize=KEPT_FATES)
def fate_of(model: Model, start: Start, backend: str) -> Fate:
    """The verified end of the orbit from `start`."""
    return fates.fate(model, start, backend=backend)


def starts_of(claim: Claim) -> list[Start]:
    """Those in `from`, or else the model's own unless the claim is about all starts."""
    own = {} if claim.yes("only") else {k: str(v) for k, v in claim.model.start.items()}
    given = claim.keys.get("from", own)
    if not given and "from" not in claim:
        return []
    several = isinstance(given, list) and bool(given) and isinstance(given[0], dict | list)
    listed = given if several else [given]
    tables = [claim.by_variable("from", each) for each in listed]
    with place("from"):
        return [
            tuple(claim.model.state({k: float(p.value) for k, p in t.items()}).tolist())
            for t in tables
        ]


def read_range(claim: Claim) -> None:
    """`parameter` and `range` go together."""
    if "range" in claim or "parameter" in claim:
        claim.get("parameter", str)
        claimed_range(claim)


def read(claim: Claim) -> _Claimed:
    """What a fate claim prints."""
    if starts_of(claim) and claim.yes("only"):
        raise InputError("only = true is about all starts, so it cannot go with one in from")
    read_range(claim)
    variables = claim.model.variables
    state = claim.by_variable("state") if "state" in claim else {}
    ends = "equilibrium" if claim.at or state else ""
    if "ends" in claim:
        ends = claim.choice("ends", ENDS)
    extinct, persist = (claim.names(key, variables, "variable") for key in ("extinct", "persist"))
    if not (ends or extinct or persist):
        raise InputError("a fate claim needs ends, at, state, extinct or persist")
    if (claim.at or state) and ends != "equilibrium":
        raise InputError('at and state go with ends = "equilibrium" only')
    return _Claimed(ends, claim.at, extinct, persist, state)


def told(end: Fate) -> str:
    """A fate in words."""
    return f"{end.kind}: {end.describe()}"


def _leaving(model: Model, start: Start) -> Witness:
    return Witness(dict(model.parameters), dict(zip(model.variables, start)))


def _reached(verdicts: list[str], computed: str) -> Finding:
    """Some attractor fits the claim."""
    starts = "every start tried" if len(verdicts) == 1 else "some starts"
    note = f"No start is given; this is the fate of {starts}."
    return Finding(min(verdicts, key=VERDICTS.index), "numerical", "", computed, note=note)


def _only(
    claim: Claim, claimed: _Claimed, route: Route, attractors: list[Fate], computed: str
) -> Finding:
    """Every start must end as claimed, so one verified escape refutes it."""
    model, ends = claim.model, dict.fromkeys(attractors, "")
    starts, lost, origins = outlying_starts(model), 0, {}
    for start in starts if "refuted" not in map(claimed.verdict, attractors) else ():
        end = fates.settle(model, np.array(start), route.backend, census.QUICK_STEPS, attractors)
        if end.kind == "undecided":
            end = fate_of(model, start, route.backend)
        inside = (np.abs([*end.state.values()]) <= np.abs(starts).max(axis=0)).all()
        if end.kind == "undecided" and inside and lost < MOST_LOST * len(starts):
            lost += 1
            continue
        ends[end], origins[end] = f"from ({show(start)}): ", start
        if claimed.verdict(end) == "refuted":
            break
    end = max(ends, key=lambda end: VERDICTS.index(claimed.verdict(end)))
    verdict, tried = claimed.verdict(end), len(starts) - lost + len(list(census.probes(model)))
    if verdict not in HOLDS:
        note = "A start's fate could not be verified." if verdict == "undecided" else ""
        if ends[end]:
            computed = f"{ends[end]}{told(end)}; {computed}"
        elif end.extinctions:
            note = f"{note} {end.reason}".strip()  # which names the start
        witness = _leaving(model, origins.get(end, tuple(end.state.values())))
        return Finding(verdict, "numerical", "", computed, note=note, witness=witness)
    points = [end.equilibrium for end in attractors if end.equilibrium]
    if claim.at not in ("", EVERY) and not claimed.state and len(points) > 1:
        return Finding("undecided", "numerical", "", shared_name(claim.at, points), note=SHARED)
    note = "No start is given; this is the fate of every start tried."
    if lost:
        note = f"No start is given. Of those tried, {lost} more could not be followed to their end."
    return Finding(verdict, "sampled", "", computed, note=note, samples=tried)


def _not_reached(claim: Claim, route: Route, ends: str, computed: str) -> Finding:
    """No attractor that was met fits the claim. That refutes it only if no other could."""
    setting, n = Setting(claim.language, claim.model, route), len(claim.model.variables)
    points = setting.points(claim.at or EVERY)
    listed = setting.shows_absence or (claim.at and points)
    decided = (
        setting.trusts(p)
        and (p.stability != "nonhyperbolic" or any(z.real > 0 for z in p.eigenvalues))
        for p in points
    )
    if ends == "equilibrium" and listed and all(decided):
        facts = [describe(point) for point in points] if claim.at else []
        return Finding("refuted", setting.evidence, "", "; ".join([*facts, computed]))
    if n < FEWEST_VARIABLES.get(ends, 0):
        return Finding("refuted", "exact", "", f"{n} variables are too few; {computed}")
    note = "No start is given, and one that was not tried may end otherwise."
    return Finding("undecided", "numerical", "", computed, note=note)


def _from_anywhere(claim: Claim, claimed: _Claimed, route: Route) -> Finding:
    """With no start printed, the claim is that the attractor exists."""
    no_chaos = len(claim.model.variables) < FEWEST_VARIABLES["chaos"]
    attractors = census.attractors(claim.model, backend=route.backend, quick=no_chaos)
    verdicts = [claimed.verdict(end) for end in attractors]
    computed = "the attractors found are " + ("; ".join(map(told, attractors)) or "none")
    reached = any(verdict in HOLDS for verdict in verdicts)
    finding = (
        _reached(verdicts, computed)
        if reached
        else _not_reached(claim, route, claimed.ends, computed)
    )
    if claim.yes("only") and finding.verdict != "refuted":
        return _only(claim, claimed, route, attractors, computed)
    return finding


def fate(claim: Claim, route: Route) -> Finding:
    """The orbit from each start tends to the claimed attractor, with the claimed species on it."""
    claimed, starts = read(claim), starts_of(claim)
    if "range" in claim or "parameter" in claim:
        return along(fate, claim, route)
    scene = Scene(claim.model, tuple(starts))
    if not starts:
        finding = _from_anywhere(claim, claimed, route)
        ours = () if finding.verdict == "refuted" else ("the starts",)
        return replace(finding, printed=claimed.text, scene=scene, assumed=ours)
    reached = {start: fate_of(claim.model, start, route.backend) for start in starts}
    start = max(starts, key=lambda start: VERDICTS.index(claimed.verdict(reached[start])))
    end = reached[start]
    near = end.equilibrium is not None and bool(claimed.state) and claimed.beside(end).slight
    verdict, computed = claimed.verdict(end), f"from ({show(start)}): {told(end)}"
    witness = _leaving(claim.model, start)
    return Finding(
        verdict, "numerical", claimed.text, computed, slight=near, scene=scene, witness=witness
    )


def along(check: Callable[[Claim, Route], Finding], claim: Claim, route: Route) -> Finding:
    """The worst finding of `check` at several values inside the claim's range."""
    low, high, endless = claimed_range(claim)
    top = low.value + ENDLESS_REACH * max(abs(low.value), Fraction(1)) if endless else high.value
    edges = np.linspace(float(low.value), float(top), RANGE_SAMPLES + 1)
    values = [simple_between(a, b) for a, b in zip(edges, edges[1:])]
    single = claim.without("parameter", "range")
    findings = []
    for value in values:
        findings.append(check(single.changed(set={**claim.setting, claim.parameter: value}), route))
        if findings[-1].verdict == "refuted":
            break
    value, finding = max(zip(values, findings), key=lambda pair: VERDICTS.index(pair[1].verdict))
    ends = show(claim.keys["range"]).replace(", ", " to ")
    finding = replace(finding, printed=f"{finding.printed}, for {claim.parameter} from {ends}")
    if finding.verdict in HOLDS:
        computed = f"true at {claim.parameter} = {show(values)}"
        samples = sum(each.samples or 1 for each in findings)
        return replace(finding, evidence="sampled", computed=computed, note="", samples=samples)
    return replace(finding, computed=f"at {claim.parameter} = {show(value)}, {finding.computed}")
