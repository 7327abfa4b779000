"""Checks of what one variable does at or by a given time, as a paper reads it from a plot."""

from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from nullcline.audit.checks.dynamics import Start, along, fate_of, read_range, starts_of, told
from nullcline.audit.claim import Claim
from nullcline.audit.finding import Finding, Route, Scene
from nullcline.audit.printed import VERDICTS, Printed
from nullcline.base.errors import InputError, place
from nullcline.base.tolerances import NEGLIGIBLE
from nullcline.fates.types import Fate
from nullcline.flow.trajectories import simulate
from nullcline.flow.types import Trajectory
from nullcline.model import files
from nullcline.model.field import Array
from nullcline.model.model import Model

EVENTS = ("extinct", "settled", "near", "present", "peak", "rising", "falling", "risen", "fallen")
LASTING = ("extinct", "settled")  # the events that must hold for good
VISIBLE = 0.01  # of the largest density so far: the least that a plot tells from zero
# A claim that fails as printed but holds with this much more time and this many times the
# threshold is undecided.
LATER, LOOSER = 0.25, 2.0
PROMPT = 0.1  # the share of its time to which a peak can be read from a plot
SPANS = 2  # an orbit is followed for this many times the claim's time, which covers LATER
LASTING_SPANS = 20  # and for this many if the event must last, so that a return is seen
SAMPLES_PER_SPAN = 400  # about as many as a plot resolves
PEAK_SAMPLES = 201  # over the two steps around a peak, which makes them a hundred times finer
FINAL_DIGITS = 6  # of the final value, where it stands in for a printed level
DRAWN_SPANS = 5  # the picture runs this many times the claim's time, to show what follows


def _rounds(x: float, level: Printed) -> bool:
    """A single digit before the point, as in "settles at 1", is taken to be exact."""
    return (level.digits > 1 or 0 < level.unit < 1) and level.judge(x) == "confirmed"


def _tops(x: Array) -> list[int]:
    """The local maxima that stand out from rounding."""
    floor = np.maximum(np.minimum.accumulate(x), np.minimum.accumulate(x[::-1])[::-1])
    clear = (x - floor > NEGLIGIBLE * np.abs(x))[1:-1]
    return (np.flatnonzero((x[1:-1] > x[:-2]) & (x[1:-1] >= x[2:]) & clear) + 1).tolist()


@dataclass(frozen=True)
class Outcome:
    """Whether a claim holds as printed, and whether it does on a looser reading."""

    strict: bool
    loose: bool
    computed: str
    note: str = ""

    @property
    def verdict(self) -> str:
        if self.strict:
            return "confirmed"
        return "undecided" if self.loose else "refuted"


@dataclass(frozen=True, eq=False)
class Curve:
    """The variable `name` has the values `x` at `times`, and the claim is about the time `when`."""

    name: str
    times: Array
    x: Array
    when: Printed
    threshold: float
    looser: float

    @property
    def time(self) -> float:
        return float(self.when.value)

    @property
    def now(self) -> int:
        return int(np.argmin(np.abs(self.times - self.time)))

    @property
    def window(self) -> Any:
        return np.flatnonzero(np.abs(self.times - self.time) <= LATER * self.time)

    @property
    def reading(self) -> str:
        return f"{self.name} = {self.x[self.now]:.3g} at t = {self.when.text}"

    def miss(self, k: int, level: Printed) -> float:
        """How far the k-th value is from `level`: not at all, if it rounds to that."""
        rounds = _rounds(self.x[k], level)
        return 0.0 if rounds else float(abs(self.x[k] - level.value))

    def counts(self, level: Printed, word: str) -> str:
        return f"Within {self.threshold:.3g} of {level.text} counts as {word}."

    def near(self, level: Printed) -> Outcome:
        """|x - level| is under the threshold at the claim's time."""
        strict = self.miss(self.now, level) < self.threshold
        loose = np.abs(self.x[self.window] - float(level.value)).min() < self.looser
        return Outcome(strict, loose, self.reading, self.counts(level, "there"))

    def present(self) -> Outcome:
        """x is above the threshold at the claim's time."""
        note = f"Above {self.threshold:.3g} counts as present."
        loose = self.x[self.window].max() > self.threshold / LOOSER
        return Outcome(self.x[self.now] > self.threshold, loose, self.reading, note)

    def lasting(self, level: Printed, end: Fate, extinct: bool) -> Outcome:
        """|x - level| is under the threshold from the claim's time on, and in the fate `end`."""
        i, last = list(end.state).index(self.name), end.state[self.name]
        final = end.cycle.states if end.cycle else end.sample
        final = np.array([last]) if final is None else final[:, i]
        rounded = end.equilibrium and _rounds(last, level)
        aim = last if rounded else float(level.value)
        offset, settles = np.abs(self.x - aim), np.abs(final - aim).max() < self.threshold
        verified = end.kind not in ("undecided", "unbounded")
        reading = self.reading
        if self.name in end.extinctions:
            verified, settles = True, abs(aim) < self.threshold
            reading += f", and it reaches 0 at t = {end.extinctions[self.name]:.{FINAL_DIGITS}g}"
        note = self.counts(level, "extinct" if extinct else "there")
        if verified and not (self.name in end.extinct if extinct else settles):
            return Outcome(False, False, f"{self.reading}, and the fate is {told(end)}", note)
        strict = verified and offset[self.now :].max() < self.threshold
        loose = offset[self.times > (1 + LATER) * self.time].max() < self.looser
        return Outcome(strict, loose, reading, note)

    def peak(self, level: Printed | None) -> Outcome:
        """x has a local maximum near the claim's time, at `level` if one is printed."""
        x, note = self.x, "A time within a tenth counts as read correctly from a plot."
        if not (peaks := _tops(x)):
            return Outcome(False, False, f"{self.name} has no peak by t = {self.times[-1]:g}")
        k = min(peaks, key=lambda k: abs(self.times[k] - self.time))
        miss = self.miss(k, level) if level else 0.0
        prompt = abs(self.times[k] - self.time) <= max(PROMPT * self.time, self.when.unit / 2)
        loose = k in self.window and miss < self.looser
        computed = f"{self.name} peaks at {x[k]:.3g} at t = {self.times[k]:.3g}"
        return Outcome(prompt and miss < self.threshold, loose, computed, note)

    def moving(self, event: str, rates: Array) -> Outcome:
        """x' has the event's sign if it is rising or falling, and else x - x(0) has."""
        change = rates * self.time if event.endswith("ing") else self.x - self.x[0]
        change, noise = change * (1 if event.startswith("ris") else -1), NEGLIGIBLE * np.abs(self.x)
        rate = rates[self.now] if (abs(rates * self.time) > noise)[self.now] else 0.0
        computed = f"{self.reading}, from {self.x[0]:g} at first, and its rate is {rate:.2g}"
        return Outcome((change > noise)[self.now], (change > -noise)[self.window].any(), computed)


def _threshold(claim: Claim, tallest: float, zero: bool) -> float:
    """The file's own threshold is about reaching `zero`; a claim's is about any level."""
    with place("threshold"):
        given = claim.keys.get(
            "threshold", claim.context.document.get("threshold") if zero else None
        )
        threshold = VISIBLE * tallest if given is None else float(files.number(given))
        if threshold <= 0:
            raise InputError("it must be above zero")
    return threshold


def _fine(model: Model, run: Trajectory, name: str, time: float, route: Route) -> Array:
    """Times and values that resolve every swing, and most finely the top nearest to `time`."""
    run = simulate(model, run.states[0], run.times[-1], backend=route.backend)
    tops = _tops(run[name])
    if not tops:
        return np.array([run.times, run[name]])
    k = min(tops, key=lambda k: abs(run.times[k] - time))
    begin, span = run.times[k - 1], run.times[k + 1] - run.times[k - 1]
    close = simulate(model, run.states[k - 1], span, samples=PEAK_SAMPLES, backend=route.backend)
    parts = [(run.times[: k - 1], run[name][: k - 1]), (begin + close.times, close[name])]
    return np.hstack([*parts, (run.times[k + 2 :], run[name][k + 2 :])])


def _outcome(
    model: Model, run: Trajectory, curve: Curve, event: str, level: Printed | None, end: Fate | None
) -> Outcome:
    """The rule for `event`. An event that must last comes with the orbit's `end`."""
    if end is not None:
        final = f"{end.state[curve.name]:.{FINAL_DIGITS}g}" if event == "settled" else 0
        return curve.lasting(level or Printed.read(final), end, event == "extinct")
    if event == "near":
        return curve.near(level or Printed.read(0))
    if event == "present":
        return curve.present()
    if event == "peak":
        return curve.peak(level)
    return curve.moving(event, model.rates(run.states.T)[model.variables.index(curve.name)])


def _timed(claim: Claim, route: Route, start: Start, name: str, when: Printed) -> Finding:
    model, event, time = claim.model, claim.choice("event", EVENTS), float(when.value)
    level = claim.get("value", Printed.read) if "value" in claim else None
    spans = LASTING_SPANS if event in LASTING else SPANS
    samples = SAMPLES_PER_SPAN * spans + 1
    run = simulate(model, start, spans * time, backend=route.backend, samples=samples)
    tallest = dict(zip(model.variables, np.abs(run.states[run.times <= time]).max(axis=0)))
    zero = level.value == 0 if level else event in ("extinct", "near", "present")
    # The plot may show this variable alone, or beside the largest.
    threshold = _threshold(claim, tallest[name] or max(tallest.values()), zero)
    looser = LOOSER * _threshold(claim, max(tallest.values()), zero)
    printed = " ".join(
        filter(None, [name, event, level.text if level else "", f"at t = {when.text}"])
    )
    if run.stopped:
        return Finding("undecided", "numerical", printed, run.stopped)

    times, x = _fine(model, run, name, time, route) if event == "peak" else (run.times, run[name])
    curve = Curve(name, times, x, when, threshold, looser)
    end = fate_of(model, start, route.backend) if event in LASTING else None
    outcome = _outcome(model, run, curve, event, level, end)
    verdict, note = outcome.verdict, outcome.note
    if verdict == "undecided":
        note += " It turns on how closely the plot was read, or on a fate that is undecided."
    scene = Scene(model, (start,), DRAWN_SPANS * time)
    finding = Finding(
        verdict, "numerical", printed, outcome.computed, note=note.strip(), scene=scene
    )
    if "threshold" not in claim and (level or event in (*LASTING, "near", "present")):
        return replace(finding, assumed=(f"threshold = {threshold:.3g}",))
    return finding


def read(claim: Claim) -> tuple[Start, list[str], Printed]:
    """The start, the variables and the time of a timing claim."""
    read_range(claim)
    _threshold(claim, 1.0, zero=True)
    if claim.choice("event", EVENTS) not in ("settled", "near", "peak") and "value" in claim:
        raise InputError("value goes with the events settled, near and peak only")
    starts, when = starts_of(claim), claim.get("time", Printed.read)
    named = claim.names("variable", claim.model.variables, "variable")
    if len(starts) != 1 or not named or when.value <= 0:
        raise InputError(
            "a timing claim needs one start in from = {...}, a variable, and a time above zero"
        )
    return starts[0], named, when


def timing(claim: Claim, route: Route) -> Finding:
    """On the orbit from one start, each named variable shows `event` at `time`."""
    if "range" in claim or "parameter" in claim:
        return along(timing, claim, route)
    start, named, when = read(claim)
    findings = [_timed(claim, route, start, name, when) for name in named]
    return replace(
        max(findings, key=lambda finding: VERDICTS.index(finding.verdict)),
        printed="; ".join(str(finding.printed) for finding in findings),
        computed="; ".join(finding.computed for finding in findings),
    )
