"""The stretches of one parameter on which a condition is true, false or unknown."""

import itertools
from collections.abc import Callable
from fractions import Fraction
from typing import NamedTuple

import numpy as np

from nullcline.audit.printed import FLOAT_DIGITS

SIMPLE_REACH = 4  # a simple value is sought within this many times the lower end's size of it
OFF_CENTRE = 0.3  # the share of an interval by which its simple value may miss the middle
WIDE = 100  # a stretch of this many times its lower end's size is probed by powers of ten too
NEAREST_PROBE = 1000  # those probes begin at that size over this
PROBE_DIGITS = 12  # a probe is cut to these, since exact algebra is quicker with short numbers
BISECTION_DIGITS = 14  # more than a probe has, so that there are values between two of them

Truth = Callable[[Fraction], bool | None]


class Effort(NamedTuple):
    """How a stretch is probed, where the truth may change inside it."""

    probes: int  # evenly spaced
    margin: float  # the share of the stretch between an end, which is a special value, and a probe
    bisections: int  # of the gap between two probes that differ


FINE = Effort(12, 0.001, 30)  # places a change to a billionth of the gap
COARSE = Effort(6, 0.02, 10)  # where each probe takes many orbits, which are slow by a bifurcation


class Stretch(NamedTuple):
    """From `low` to `high`, the condition has the truth `holds`."""

    low: float
    high: float
    holds: bool | None


def simple_between(low: float, high: float) -> Fraction:
    """A short decimal in the middle part of an interval, on the side of small values."""
    high = min(high, SIMPLE_REACH * max(abs(low), 1.0) + low)
    middle = (low + high) / 2
    short = (Fraction(f"{middle:.{k}g}") for k in range(1, FLOAT_DIGITS + 2))
    return next((x for x in short if abs(x - middle) < OFF_CENTRE * (high - low)), Fraction(middle))


def _probes(low: float, high: float, effort: Effort) -> list[float]:
    """Values spread evenly over a stretch, and evenly over its powers of ten if it spans many."""
    offsets = np.linspace(effort.margin, 1 - effort.margin, effort.probes) * (high - low)
    size = abs(low) or 1
    if WIDE * size < high - low:
        offsets = np.union1d(
            offsets, np.geomspace(size / NEAREST_PROBE, offsets[1], 2 * effort.probes)
        )
    return [float(x) for x in low + offsets]


def _border(holds: Truth, a: float, b: float, before: bool | None, effort: Effort) -> float:
    """Where the truth stops being `before`, between a and b, by bisection."""
    for _ in range(effort.bisections):
        middle = (a + b) / 2
        if holds(Fraction(f"{middle:.{BISECTION_DIGITS}g}")) == before:
            a = middle
        else:
            b = middle
    return (a + b) / 2


def _changes(
    holds: Truth, low: float, high: float, effort: Effort
) -> list[tuple[float, bool | None]]:
    """`low` and each value above it at which probes show a change, with the truth from there on."""
    marks = [(x, holds(Fraction(f"{x:.{PROBE_DIGITS}g}"))) for x in _probes(low, high, effort)]
    changes = [(low, marks[0][1])]
    for (a, before), (b, after) in itertools.pairwise(marks):
        if before != after:
            changes.append((_border(holds, a, b, before, effort), after))
    return changes


def stretches(
    holds: Truth, cuts: list[float], *, refine: bool, effort: Effort = FINE
) -> list[Stretch]:
    """The longest stretches of one truth. It changes only at `cuts`, unless `refine` is set."""
    changes = []
    for low, high in itertools.pairwise(cuts):
        if refine:
            changes += _changes(holds, low, high, effort)
        else:
            changes.append((low, holds(simple_between(low, high))))
    starts = [next(run) for _, run in itertools.groupby(changes, key=lambda change: change[1])]
    ends = [*(low for low, _ in starts[1:]), cuts[-1]]
    return [Stretch(low, high, true) for (low, true), high in zip(starts, ends)]
