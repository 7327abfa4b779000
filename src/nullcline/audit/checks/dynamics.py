"""Checks by verified simulation of where a start ends."""

from collections.abc import Callable
from dataclasses import replace
from fractions import Fraction
from functools import lru_cache

import numpy as np

from nullcline.audit.checks.ranges import claimed_range, simple_between
from nullcline.audit.checks.setting import Setting, describe
from nullcline.audit.checks.values import compare
from nullcline.audit.claims import Claim
from nullcline.audit.finding import Finding, Route, Scene
from nullcline.audit.language import EVERY
from nullcline.audit.printed import VERDICTS, Printed, worst
from nullcline.base.errors import InputError, place
from nullcline.base.table import show
from nullcline.fates import census, fates
from nullcline.fates.types import Fate
from nullcline.model.model import Model

ENDS = ("equilibrium", "cycle", "chaos", "unbounded")
RANGE_SAMPLES = 5

Start = tuple[float, ...]


@lru_cache(maxsize=512)
def fate_of(model: Model, start: Start, backend: str) -> Fate:
    return fates.fate(model, start, backend=backend)


def starts_of(claim: Claim) -> list[Start]:
    """Those in `from`, or else the model's own unless the claim is about all starts."""
    own = {} if claim.yes("only") else {k: str(v) for k, v in claim.model.start.items()}
    given = claim.keys.get("from", own)
    several = isinstance(given, list) and bool(given) and isinstance(given[0], dict | list)
    tables = [
        claim.by_variable("from", each)
        for each in (given if several else [given] if given or "from" in claim else [])
    ]
    with place("from"):
        return [
            tuple(claim.model.state({k: float(p.value) for k, p in t.items()}).tolist())
            for t in tables
        ]


def _wanted(claim: Claim) -> tuple[str, list[str], list[str], dict[str, Printed]]:
    variables = claim.model.variables
    state = claim.by_variable("state") if "state" in claim else {}
    ends = (
        claim.choice("ends", ENDS) if "ends" in claim else "equilibrium" * bool(claim.at or state)
    )
    extinct, persist = (claim.names(key, variables, "variable") for key in ("extinct", "persist"))
    if not (ends or extinct or persist):
        raise InputError("a fate claim needs ends, at, state, extinct or persist")
    if (claim.at or state) and ends != "equilibrium":
        raise InputError('at and state go with ends = "equilibrium" only')
    return ends, extinct, persist, state


def _matches(claim: Claim, end: Fate) -> str:
    ends, extinct, persist, state = _wanted(claim)
    if (
        end.kind == "undecided"
        or end.kind == "unbounded"
        and ends in ("", "unbounded")
        and (extinct or persist)
    ):
        return "undecided"
    names = ("", EVERY, *(end.equilibrium.names if end.equilibrium else ()))
    species = set(extinct) <= set(end.extinct) and not set(persist) & set(end.extinct)
    if ends not in ("", end.kind) or claim.at not in names or not species:
        return "refuted"
    return compare([(p, end.state[name]) for name, p in state.items()])[0]


def told(end: Fate) -> str:
    return f"{end.kind}: {end.describe()}"


def _from_anywhere(claim: Claim, route: Route) -> Finding:
    """With no start printed, the claim is that the attractor exists."""
    model, ends = claim.model, _wanted(claim)[0]
    found = census.attractors(model, backend=route.backend, quick=len(model.variables) < 3)
    verdicts = [_matches(claim, end) for end in found]
    computed = "the attractors found are " + ("; ".join(map(told, found)) or "none")
    best = min(verdicts, key=VERDICTS.index, default="undecided")
    if VERDICTS.index(best) < 2:
        if claim.yes("only") and VERDICTS.index(worst(verdicts)) >= 2:
            return Finding(
                "undecided",
                "numerical",
                "",
                computed,
                note="Not every start that was tried ends so, and none is given.",
            )
        note = "No start is given; this is the fate of " + (
            "every start tried." if len(found) == 1 else "some starts."
        )
        return Finding(
            best, "sampled" if claim.yes("only") else "numerical", "", computed, note=note
        )
    setting = Setting(claim.language, model, route)
    points = setting.points(claim.at or EVERY)
    listed = setting.found.complete or route.second or claim.at and points
    if (
        ends == "equilibrium"
        and listed
        and all(p.stability != "nonhyperbolic" or p.eigenvalues[0].real > 0 for p in points)
    ):
        facts = [describe(point) for point in points if claim.at]
        return Finding("refuted", setting.evidence, "", "; ".join([*facts, computed]))
    if len(model.variables) < {"cycle": 2, "chaos": 3}.get(ends, 0):
        return Finding(
            "refuted", "exact", "", f"{len(model.variables)} variables are too few; {computed}"
        )
    return Finding(
        "undecided",
        "numerical",
        "",
        computed,
        note="No start is given, and one that was not tried may end otherwise.",
    )


def fate(claim: Claim, route: Route) -> Finding:
    ends, extinct, persist, state = _wanted(claim)
    parts = [ends, claim.at, show({k: p.text for k, p in state.items()})]
    parts += [
        f"{show(extinct)} extinct" * bool(extinct),
        f"{show(persist)} present" * bool(persist),
    ]
    printed, starts = ", ".join(filter(None, parts)), starts_of(claim)
    if starts and claim.yes("only"):
        raise InputError("only = true is about all starts, so it cannot go with one in from")
    if "range" in claim or "parameter" in claim:
        return along(fate, claim, route)
    scene = Scene(claim.model, tuple(starts))
    if not starts:
        found = _from_anywhere(claim, route)
        ours = () if found.verdict == "refuted" else ("the starts",)
        return replace(found, printed=printed, scene=scene, assumed=ours)
    reached = {start: fate_of(claim.model, start, route.backend) for start in starts}
    start = max(starts, key=lambda start: VERDICTS.index(_matches(claim, reached[start])))
    end = reached[start]
    near = (
        end.equilibrium is not None
        and bool(state)
        and compare([(p, end.state[k]) for k, p in state.items()])[2]
    )
    return Finding(
        _matches(claim, end),
        "numerical",
        printed,
        f"from ({show(start)}): {told(end)}",
        slight=near,
        scene=scene,
    )


def along(check: Callable[[Claim, Route], Finding], claim: Claim, route: Route) -> Finding:
    """The worst finding of `check` at several values inside the claim's range."""
    (low, high), endless = claimed_range(claim)
    top = low.value + 2 * max(abs(low.value), Fraction(1)) if endless else high.value
    edges = np.linspace(float(low.value), float(top), RANGE_SAMPLES + 1)
    values = [simple_between(a, b) for a, b in zip(edges, edges[1:])]
    single = claim.without("parameter", "range")
    findings = []
    for value in values:
        findings.append(check(single.changed(set={**claim.setting, claim.parameter: value}), route))
        if findings[-1].verdict == "refuted":
            break
    value, found = max(zip(values, findings), key=lambda pair: VERDICTS.index(pair[1].verdict))
    ends = show(claim.keys["range"]).replace(", ", " to ")
    found = replace(found, printed=f"{found.printed}, for {claim.parameter} from {ends}")
    if VERDICTS.index(found.verdict) < 2:
        return replace(
            found,
            evidence="sampled",
            computed=f"true at {claim.parameter} = {show(values)}",
            note="",
        )
    return replace(found, computed=f"at {claim.parameter} = {show(value)}, {found.computed}")
