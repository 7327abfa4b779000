"""Checks by verified simulation: where a start ends, and what it does by a given time."""

from dataclasses import replace
from fractions import Fraction
from functools import lru_cache

import numpy as np

from nullcline.audit.claims import Claim
from nullcline.audit.finding import Finding, Route, Scene
from nullcline.audit.language import EVERY
from nullcline.audit.printed import VERDICTS, Printed
from nullcline.audit.ranges import claimed_range, simple_between
from nullcline.audit.setting import Setting, describe
from nullcline.audit.values import compare
from nullcline.errors import InputError, place
from nullcline.flow import census, fates
from nullcline.flow.results import Fate
from nullcline.flow.trajectories import simulate
from nullcline.model import files
from nullcline.model.model import Model
from nullcline.table import show

ENDS = ("equilibrium", "cycle", "chaos", "unbounded")
EVENTS = ("extinct", "settled", "near", "peak", "rising", "falling", "risen", "fallen")
RANGE_SAMPLES = 5
VISIBLE = 0.01  # of the largest starting density: the least that a plot tells from zero
# Times and levels are read from plots. A claim that fails as printed but holds with this much
# more time and this many times the threshold is undecided.
LATER, LOOSER = 0.25, 2.0

Start = tuple[float, ...]


@lru_cache(maxsize=512)
def _fate(model: Model, start: Start, backend: str) -> Fate:
    return fates.fate(model, start, backend=backend)


def _starts(claim: Claim) -> list[Start]:
    """Those in `from`, or else the model's own."""
    given = claim.keys.get("from", {k: str(v) for k, v in claim.model.start.items()})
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


def _told(end: Fate) -> str:
    return f"{end.kind}: {end.describe()}"


def _from_anywhere(claim: Claim, route: Route) -> Finding:
    """With no start printed, the claim is that the attractor exists."""
    model, ends = claim.model, _wanted(claim)[0]
    found = census.attractors(model, backend=route.backend, quick=len(model.variables) < 3)
    verdicts = [_matches(claim, end) for end in found]
    computed = "the attractors found are " + ("; ".join(map(_told, found)) or "none")
    best = min(verdicts, key=VERDICTS.index, default="undecided")
    if VERDICTS.index(best) < 2:
        if claim.yes("only") and "refuted" in verdicts:
            return Finding(
                "undecided",
                "numerical",
                "",
                computed,
                note="The outcome depends on the start, which is not given.",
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
    printed, starts = ", ".join(filter(None, parts)), _starts(claim)
    if "range" in claim or "parameter" in claim:
        return replace(
            _along(claim, route),
            printed=(
                f"{printed}, for {claim.parameter} from "
                f"{show(claim.keys['range']).replace(', ', ' to ')}"
            ),
        )
    scene = Scene(claim.model, tuple(starts))
    if not starts:
        return replace(_from_anywhere(claim, route), printed=printed, scene=scene)
    reached = {start: _fate(claim.model, start, route.backend) for start in starts}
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
        f"from ({show(start)}): {_told(end)}",
        slight=near,
        scene=scene,
    )


def _along(claim: Claim, route: Route) -> Finding:
    """A fate at several values inside a range."""
    (low, high), endless = claimed_range(claim)
    top = low.value + 2 * max(abs(low.value), Fraction(1)) if endless else high.value
    edges = np.linspace(float(low.value), float(top), RANGE_SAMPLES + 1)
    values = [simple_between(a, b) for a, b in zip(edges, edges[1:])]
    single = Claim(
        claim.context, {k: v for k, v in claim.keys.items() if k not in ("parameter", "range")}
    )
    findings = []
    for value in values:
        findings.append(fate(single.changed(set={**claim.setting, claim.parameter: value}), route))
        if findings[-1].verdict == "refuted":
            break
    value, found = max(zip(values, findings), key=lambda pair: VERDICTS.index(pair[1].verdict))
    if VERDICTS.index(found.verdict) < 2:
        return replace(
            found,
            evidence="sampled",
            computed=f"true at {claim.parameter} = {show(values)}",
            note="",
        )
    return replace(found, computed=f"at {claim.parameter} = {show(value)}, {found.computed}")


def timing(claim: Claim, route: Route) -> Finding:
    model, event, starts = claim.model, claim.choice("event", EVENTS), _starts(claim)
    (name, *more), when = (
        claim.names("variable", model.variables, "variable") or [""],
        claim.get("time", Printed.read),
    )
    if len(starts) != 1 or more or not name or when.value <= 0:
        raise InputError(
            "a timing claim needs one start in from = {...}, one variable, and a time above zero"
        )
    start, time, i = starts[0], float(when.value), model.variables.index(name)
    level = claim.get("value", Printed.read) if "value" in claim else Printed.read(0)
    with place("threshold"):
        given = claim.keys.get("threshold", claim.context.document.get("threshold"))
        threshold = VISIBLE * max(map(abs, start)) if given is None else float(files.number(given))
        if threshold <= 0:
            raise InputError("it must be above zero")
    lasting = event in ("extinct", "settled")
    run = simulate(
        model,
        start,
        time * (20 if lasting else 2),
        backend=route.backend,
        samples=8001 if lasting else 801,
    )
    printed = f"{name} {event}{f' {level.text}' * ('value' in claim)} at t = {when.text}"
    if run.stopped:
        return Finding("undecided", "numerical", printed, run.stopped)
    x, now = run[name], int(np.argmin(np.abs(run.times - time)))
    offset, computed = np.abs(x - float(level.value)), f"{name} = {x[now]:.3g} at t = {when.text}"
    note = (
        f"Within {threshold:g} of {level.text} counts as "
        f"{'extinct' if event == 'extinct' else 'there'}."
    )
    window = np.abs(run.times - time) <= LATER * time
    if lasting:
        end = _fate(model, start, route.backend)
        final = (
            [end.cycle.low[i], end.cycle.high[i]]
            if end.cycle
            else [end.state[name]]
            if end.sample is None
            else end.sample[:, i]
        )
        stays = (
            name in end.extinct
            if event == "extinct"
            else np.abs(np.subtract(final, float(level.value))).max() < threshold
        )
        strict, loose = (
            offset[now:].max() < threshold,
            offset[run.times > (1 + LATER) * time].max() < LOOSER * threshold,
        )
        if end.kind in ("undecided", "unbounded"):
            strict = False
        elif not stays:
            strict, loose, computed = False, False, f"{computed}, and the fate is {_told(end)}"
    elif event == "near":
        strict, loose = offset[now] < threshold, offset[window].min() < LOOSER * threshold
    elif event == "peak":
        peaks = np.flatnonzero((x[1:-1] > x[:-2]) & (x[1:-1] >= x[2:])) + 1
        k = min(peaks, key=lambda k: abs(k - now), default=0)
        height = "value" not in claim or offset[k] < threshold or level.judge(x[k]) == "confirmed"
        strict = k and height and abs(run.times[k] - time) <= max(0.1 * time, when.unit / 2)
        loose = window[k] and (height or offset[k] < LOOSER * threshold)
        computed = (
            f"{name} peaks at {x[k]:.3g} at t = {run.times[k]:.3g}"
            if k
            else f"{name} has no peak by t = {2 * time:g}"
        )
        note = "A time within a tenth counts as read correctly from a plot."
    else:
        change = model.rates(run.states.T)[i] if event.endswith("ing") else x - x[0]
        change = change * (1 if event.startswith("ris") else -1)
        strict, loose, note = change[now] > 0, (change[window] > 0).any(), ""
        computed += (
            f", from {x[0]:g} at first, and its rate is {model.rates(run.states[now])[i]:.2g}"
        )
    verdict = "confirmed" if strict else "undecided" if loose else "refuted"
    if verdict == "undecided":
        note += " It turns on how closely the plot was read, or on a fate that is undecided."
    return Finding(
        verdict,
        "numerical",
        printed,
        computed,
        note=note.strip(),
        scene=Scene(model, (start,), 5 * time),
    )
