"""Whether a verdict turns on the last digit of a value that the claim starts from."""

import itertools
from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from fractions import Fraction
from functools import partial
from typing import NamedTuple

import numpy as np

from nullcline.audit.claim import AT_GIVEN_VALUES, CONDITIONS, Claim
from nullcline.audit.finding import FIRST, Finding, Route
from nullcline.audit.printed import LITERAL, Printed
from nullcline.base.errors import InputError
from nullcline.base.table import show
from nullcline.base.tolerances import MULTIPLE_ERROR
from nullcline.model import names
from nullcline.model.model import Model
from nullcline.model.tokens import plain
from nullcline.steady import spectrum
from nullcline.steady.types import Equilibria, Equilibrium, SpecialPoint

ROUNDED = 3  # significant digits from which a value may stand for a longer one
MOST_CORNERS = 16  # that are tried of the box of rounded inputs: all of them, for four inputs
ALMOST = Fraction(99, 100)  # of a unit: a number that is cut stops short of the next one
SAME_STATE = 1e-3  # the two equilibria beside a fold are this near to it, or nearer

Check = Callable[[Claim, Route], Finding]


class _Input(NamedTuple):
    """A value that may be rounded. `put` gives a claim another value in its place."""

    label: str
    printed: Printed
    put: Callable[[Claim, Fraction], Claim]
    parameter: str = ""
    in_formula: bool = False

    @property
    def ends(self) -> tuple[Fraction, Fraction]:
        """The furthest values that round to it, and that cut to it."""
        value, unit = self.printed.value, self.printed.unit
        outwards = unit if value >= 0 else -unit
        return value - outwards / 2, value + outwards * (ALMOST if self.in_formula else 1)


@dataclass(frozen=True)
class _AtBifurcation(Route):
    """No fraction lies on a bifurcation. This route takes the nearest float to do so."""

    there: Model
    point: SpecialPoint

    def equilibria(self, model: Model) -> Equilibria:
        listing, x = FIRST.equilibria(model), self.point.x
        matrix = model.field.slopes(x, model.values)
        if model != self.there or not np.isfinite(matrix).all():
            return listing
        values = np.linalg.eigvals(matrix).astype(complex)
        if self.point.kind == "hopf":
            least = np.abs(values.real[values.imag != 0]).min(initial=np.inf)
            values.real[np.abs(values.real) == least] = 0
        else:
            values[np.abs(values).argmin()] = 0
        met = [p for p in listing if np.allclose(p.x, x, SAME_STATE, MULTIPLE_ERROR * abs(x).max())]
        called = tuple(dict.fromkeys([*self.point.names, *(n for p in met for n in p.names)]))
        special = Equilibrium(
            self.point.state, spectrum.ordered(values), called, error=MULTIPLE_ERROR
        )
        return replace(listing, equilibria=(*(p for p in listing if p not in met), special))


def _put_parameter(name: str, claim: Claim, value: Fraction) -> Claim:
    return claim.changed(set={**claim.setting, name: value})


def _put_coordinate(key: str, name: str, claim: Claim, value: Fraction) -> Claim:
    state = {k: str(printed.value) for k, printed in claim.by_variable(key).items()}
    return claim.changed(**{key: state | {name: str(value)}})


def _put_literal(literal: str, claim: Claim, value: Fraction) -> Claim:
    def moved(text: str) -> str:
        return LITERAL.sub(lambda m: f"({value})" if m[0] == literal else m[0], plain(text))

    return claim.changed(**{key: moved(text) for key, text in _formulas(claim).items()})


def _formulas(claim: Claim) -> dict[str, str]:
    keys = [*CONDITIONS, "quantity", "formula", *["value"] * claim.is_threshold]
    texts = {key: claim.keys.get(key) for key in keys}
    return {key: text for key, text in texts.items() if isinstance(text, str)}


def _parameters(claim: Claim, table: bool) -> Iterator[_Input]:
    """Those that the claim sets or calls `rounded`, and with `table` the model file's own.

    There a final zero, as in 1.00, only fills a column. A parameter that is varied has no value.
    """
    model = claim.context.model
    stated, printed = claim.names("rounded", model.parameters, "parameter"), {}
    for key, entry in model.document.get("parameters", {}).items():
        name, text = names.canonical(key), entry["value"] if isinstance(entry, dict) else entry
        if name in stated or table:
            own = Printed.read(str(text))
            padded = not own.unit or own.value / own.unit % 10 == 0
            if own.value == claim.model.parameters[name] and (name in stated or not padded):
                printed[name] = own
    varied = claim.varied if claim.kind in AT_GIVEN_VALUES else []
    for name, p in (printed | claim.printed_values).items():
        if p.unit and name not in varied and (name in stated or p.digits >= ROUNDED):
            yield _Input(f"{name} = {p.text}", p, partial(_put_parameter, name), name)


def _inputs(claim: Claim, refutation: Finding) -> Iterator[_Input]:
    """Parameters, a state at which something is computed, and decimals in formulas."""
    yield from _parameters(claim, table=claim.at_given_values or bool(refutation.matches))
    key = "state" if claim.kind == "number" else "from"
    given = claim.keys.get(key, [[]])
    if isinstance(given, dict) or not any(isinstance(part, dict | list) for part in given):
        for name, p in claim.by_variable(key).items():
            if p.digits >= ROUNDED:
                yield _Input(f"{name} = {p.text}", p, partial(_put_coordinate, key, name))
    formulas = _formulas(claim)
    if refutation.matches:  # its decimals were judged as printed numbers
        formulas.pop("formula", None)
    for literal in dict.fromkeys(LITERAL.findall(plain(" , ".join(formulas.values())))):
        if not literal.isdigit() and (p := Printed.read(literal)).digits >= ROUNDED:
            yield _Input(p.text, p, partial(_put_literal, literal), in_formula=True)


def _crosses(a: Finding, b: Finding) -> bool:
    """Whether the printed numbers lie between the two computed ones."""
    return 0 < len(a.gaps) == len(b.gaps) and bool((np.multiply(a.gaps, b.gaps) <= 0).all())


@dataclass(frozen=True, eq=False)
class _Judged:
    """A claim, its finding, and the check that can be run again with other inputs."""

    claim: Claim
    finding: Finding
    check: Check

    def again(self, claim: Claim, route: Route = FIRST) -> Finding:
        try:
            return self.check(claim, route)
        except InputError:  # the equations divide by zero there, so it is not what was meant
            return self.finding

    def at_ends(self, each: _Input) -> dict[Fraction, Finding]:
        return {end: self.again(each.put(self.claim, end)) for end in each.ends}

    def at_bifurcations(self, each: _Input) -> Iterator[Finding]:
        """The findings at each bifurcation inside an input's interval, and between them."""
        if not each.parameter or self.claim.kind not in ("equilibrium", "number", "statement"):
            return
        points = FIRST.scan(
            self.claim.model, each.parameter, (min(each.ends), max(each.ends))
        ).points
        for point in points:
            moved = each.put(self.claim, Fraction(point.value))
            yield self.again(moved, _AtBifurcation(True, moved.model, point))
        for a, b in itertools.pairwise(points):
            yield self.again(each.put(self.claim, Fraction((a.value + b.value) / 2)))

    def escapes(self, other: Finding) -> bool:
        """Whether the refutation fails with the inputs of `other`, or on the way to them."""
        return other.verdict != "refuted" or _crosses(self.finding, other)

    def escapes_together(self, box: dict[_Input, list[Fraction]]) -> bool:
        for corner in itertools.islice(itertools.product(*box.values()), MOST_CORNERS):
            moved = self.claim
            for each, value in zip(box, corner):
                moved = each.put(moved, value)
            if self.escapes(self.again(moved)):
                return True
        return False


def _last_digit(each: _Input) -> str:
    return f"This depends on the last digit of {each.label}, if that is rounded."


def _refutation(judged: _Judged) -> Finding:
    """It stands only if it does so for all the values that its inputs could stand for."""
    claim, finding, box = judged.claim, judged.finding, {}
    for each in _inputs(claim, finding):
        at_ends = judged.at_ends(each)
        if any(
            map(judged.escapes, itertools.chain(at_ends.values(), judged.at_bifurcations(each)))
        ):
            return finding.noted(_last_digit(each), "undecided")
        if not each.in_formula:
            # The end with the smaller gaps comes first, and so does the most promising corner.
            box[each] = sorted(at_ends, key=lambda end: np.abs(at_ends[end].gaps).sum())
    labels = show([each.label for each in box])
    if len(box) > 1 and judged.escapes_together(box):
        return finding.noted(f"This depends on the last digits of {labels} together.", "undecided")
    return finding.noted(f"The last digit of {labels} makes no difference." if box else "")


def with_rounding(claim: Claim, finding: Finding, check: Check) -> Finding:
    """A refutation that turns on a last digit is undecided. Any other verdict only says so."""
    judged = _Judged(claim, finding, check)
    if finding.verdict == "refuted":
        return _refutation(judged)
    for each in _parameters(claim, table=False) if claim.at_given_values or finding.gaps else ():
        if any(other.verdict == "refuted" for other in judged.at_ends(each).values()):
            return finding.noted(_last_digit(each))
    return finding
