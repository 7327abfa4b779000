"""Sentences that each give one thing that a reader can recompute: a matrix, a rate, an orbit."""

import contextlib
import re
from collections.abc import Iterator, Mapping, Sequence
from fractions import Fraction

import numpy as np
import sympy

from nullcline.audit.checks.points import describe
from nullcline.audit.checks.setting import Setting
from nullcline.base.errors import InputError
from nullcline.base.table import Maths, Phrase, show
from nullcline.exact import balls
from nullcline.fates.types import Fate
from nullcline.flow.trajectories import simulate
from nullcline.model.model import Model
from nullcline.report.markup import phrase
from nullcline.report.pictures import run_length
from nullcline.report.statements import equation, matrix
from nullcline.report.wording import in_full, listing, sentence
from nullcline.steady.types import Equilibrium

DIGITS, ORBIT_DIGITS = 6, 3
ALL_DIGITS = 15  # that a float holds
ROUND_OFF = 1e-13  # of a matrix's largest entry; a smaller entry is shown as zero
LARGEST_MATRIX = 4  # rows that are worth writing out


def take(model: Model) -> str:
    """Every parameter's value, so that a check stands by itself."""
    return f"Take {show(dict(model.parameters))}." if model.parameters else ""


def located(state: Mapping[str, float], digits: int = DIGITS) -> str:
    return f"({show(dict(state), digits)})"


def apart(a: float, b: float) -> tuple[str, str]:
    """Two numbers, with enough digits to tell them apart."""
    digits = next((k for k in range(DIGITS, ALL_DIGITS) if show(a, k) != show(b, k)), DIGITS)
    return show(a, digits), show(b, digits)


def _number(text: str) -> Maths:
    return Maths(text, re.sub(r"e\+?(-?)0*(\d+)", r" \\times 10^{\1\2}", text))


def slopes(model: Model, state: Mapping[str, float]) -> np.ndarray:
    """The Jacobian at a state, without round-off in its zeros."""
    entries = np.array(model.field.slopes(np.array([*state.values()], float), model.values))
    return np.where(np.abs(entries) < ROUND_OFF * np.abs(entries).max(), 0.0, entries)


def _sum(a: float, b: float) -> str:
    return show(0.0 if abs(a + b) < ROUND_OFF * abs(a) else a + b, DIGITS)


def jacobian(model: Model, state: Mapping[str, float]) -> Phrase:
    """The matrix at a state, and in the plane the two numbers that decide its type."""
    entries = slopes(model, state)
    if len(entries) > LARGEST_MATRIX or not np.isfinite(entries).all():
        return phrase()
    written = matrix([[_number(show(float(x), DIGITS)) for x in row] for row in entries])
    if len(entries) != 2:
        return phrase("The Jacobian there is", written, ".")
    (a, b), (c, d) = entries.tolist()
    trace, det = _sum(a, d), _sum(a * d, -b * c)
    return phrase("The Jacobian there is", written, f", with trace {trace} and determinant {det}.")


def described(points: Sequence[Equilibrium]) -> str:
    """Each point with its type and eigenvalues."""
    return " ".join(sentence(in_full(describe(point))) for point in points)


def linearised(model: Model, points: Sequence[Equilibrium]) -> Phrase:
    """The points, with the Jacobian if there is just one."""
    if len(points) == 1 and points[0].eigenvalues:
        return phrase(described(points), jacobian(model, points[0].state))
    return phrase(described(points))


def absent(setting: Setting, name: str) -> Phrase:
    """That no equilibrium has this name, beside those that there are."""
    others = [f"{point.name} {located(point.state)}".strip() for point in setting.equilibria]
    if not others:
        return phrase("Setting the rates to zero gives no equilibrium.")
    lacks = f", and none meets the definition of {name}" if name else ""
    return phrase(f"Setting the rates to zero gives {listing(others)}{lacks}.")


def rates(model: Model, state: Mapping[str, Fraction]) -> str:
    """f(x) in exact arithmetic, so that a rate of zero is shown as zero."""
    values = model.exact_values | {model.scope[k]: sympy.Rational(v) for k, v in state.items()}
    told = []
    for name, rate in zip(model.variables, model.field.f):
        try:
            value = balls.value(rate, values)
            told.append(f"d{name}/dt = {show(float(value) if balls.sign(value) else 0.0, DIGITS)}")
        except balls.Undefined:
            told.append(f"d{name}/dt is undefined")
    return listing(told)


def _side(setting: Setting, side: sympy.Expr, value: str) -> Phrase:
    text = setting.language.spelt(side)
    try:
        return phrase(equation(Maths(text, setting.language.formula(text).tex), _number(value)))
    except InputError:
        return phrase(f"{text} = {value}")


def sides(setting: Setting, condition: sympy.Basic, point: Equilibrium | None) -> Iterator[Phrase]:
    """The value of each side of a comparison in `condition`, unless it is a plain number."""
    for atom in sorted(condition.atoms(sympy.Rel), key=str):
        if atom.has(*setting.language.counts, *setting.language.properties):
            continue
        with contextlib.suppress(balls.Undefined):
            values = [setting.value(side, point) for side in atom.args]
            shown = apart(*(float(value) if balls.sign(value) else 0.0 for value in values))
            for side, value in zip(atom.args, shown):
                if not side.is_Rational:
                    yield _side(setting, side, value)


def ending(end: Fate) -> str:
    """What an orbit does in the long run."""
    lost = f" It loses {show(end.extinct)}." if end.extinct else ""
    if end.equilibrium:
        where = f"{end.equilibrium.name} {located(end.state)}".strip()
        return f"The orbit tends to the equilibrium {where}.{lost}"
    if end.period:
        return f"The orbit tends to a cycle of period {show(end.period, ORBIT_DIGITS)}.{lost}"
    kind = {"chaos": "The orbit is chaotic.", "unbounded": "The orbit grows without bound."}
    return f"{kind.get(end.kind, '')}{lost}".strip()


def orbit(model: Model, start: Sequence[float]) -> str:
    """How long to simulate from a start, and what the second half of that run shows."""
    start = [float(show(x)) for x in start]
    until = float(f"{run_length(model, np.array(start)):.2g}")
    run = simulate(model, start, until)
    order = f"Simulate from ({show(dict(zip(model.variables, start)))}) to t = {until:g}."
    if run.stopped:
        return f"{order} {sentence(run.stopped)}"
    late, seen = run.states[run.times >= until / 2], []
    for name, low, high in zip(model.variables, late.min(axis=0), late.max(axis=0)):
        ends = [show(float(x), ORBIT_DIGITS) for x in (low, high)]
        where = f"at {ends[0]}" if ends[0] == ends[1] else f"between {ends[0]} and {ends[1]}"
        seen.append(f"{name} stays {where}")
    return f"{order} From t = {until / 2:g} on, {', and '.join(seen)}."
