"""Pseudo-arclength continuation of a curve F(z) = 0, where F has one equation fewer than z.

From a point z with unit tangent v, a step of length h predicts z + h v, and Newton's method
returns to the curve in the plane through there that lies across v (Keller, 1977). This module
does the stepping, controls the length and locates zeros. A kind of curve supplies the rest.
"""

from abc import ABC, abstractmethod
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from typing import Generic, Protocol, TypeVar

import numpy as np
from scipy.optimize import brentq

from nullcline.model.field import Array

LEAST_BOWED = 1e-3  # of a chord: nearer to its ends, the curve's offset from it is mostly error


class Lost(Exception):
    """Newton's method did not return to the curve, or not to the piece that was being followed."""


@dataclass(frozen=True)
class StepControl:
    """Lengths are relative: a step of 1 changes z by about its own size."""

    first: float
    longest: float
    shortest: float  # a curve that needs shorter steps is given up
    most_steps: int  # with those that are refused
    least_cosine: float  # between successive tangents; a sharper turn may be a jump between curves
    most_drift: float  # from the prediction to the curve, as a share of the step
    shrinking: float  # a refused step is divided by this
    growth: Sequence[float]  # the factor after 1, 2, ... Newton iterations; the last is for more
    location: float  # a zero is located to this share of the step that holds it


class OnCurve(Protocol):
    """A point `z` with its unit `tangent`. With no `iterations`, it was not solved for."""

    @property
    def z(self) -> Array: ...
    @property
    def tangent(self) -> Array: ...
    @property
    def iterations(self) -> int: ...


P = TypeVar("P", bound=OnCurve)


@dataclass(frozen=True)
class Step(Generic[P]):
    """A step that was accepted. If it `leaves` the region, `after` is on the border."""

    before: P
    after: P
    length: float
    cosine: float
    leaves: bool
    zeros: Sequence[tuple[str, P]]  # of the curve's tests, in order and by name


class Stalled(Exception, Generic[P]):
    """The curve goes on from `point`, but the steps are too short or are all `spent`."""

    def __init__(self, point: P, spent: bool) -> None:
        self.point, self.spent = point, spent


class Continuation(ABC, Generic[P]):
    """A kind of curve must give `control`, `correct`, `weights` and `margin`."""

    @property
    @abstractmethod
    def control(self) -> StepControl: ...

    @abstractmethod
    def correct(self, z: Array, direction: Array) -> P:
        """The curve's point in the plane through z across `direction`. Raises `Lost`."""

    @abstractmethod
    def weights(self, z: Array) -> Array:
        """Factors that make lengths near z relative."""

    @abstractmethod
    def margin(self, point: P) -> float:
        """Positive inside the region in which the curve is wanted."""

    def zeros_within(self, before: P, after: P, length: float) -> Sequence[tuple[str, P]]:
        """The special points that a step passes. Raising `Lost` refuses the step."""
        return ()

    def onward(self, point: P) -> P:
        """An accepted point, in the form in which the next step leaves it."""
        return point

    def retried(self, point: P) -> P:
        """A point, in the form in which it is left again after a refused step."""
        return point

    def longest_after(self, step: Step[P]) -> float:
        return self.control.longest

    def between(self, a: P, b: P, share: float, bow: Array | float = 0.0) -> P:
        """The curve's point across from a share of the chord between two neighbours.

        `bow` is a guess at its offset from the chord.
        """
        chord = b.z - a.z
        return self.correct(a.z + share * chord + bow, chord)

    def locate(self, a: P, b: P, test: Callable[[P], float]) -> tuple[float, P]:
        """The zero of `test` between two neighbours, by Brent's method: its share and point."""
        solved, chord = {0.0: a, 1.0: b}, b.z - a.z

        def at(share: float) -> P:
            if share not in solved:
                # The offsets of a parabola are in proportion to share (1 - share).
                near = min(solved.keys() - {0, 1}, key=lambda s: abs(s - share), default=None)
                bow: Array | float = 0.0
                if near is not None and LEAST_BOWED < near < 1 - LEAST_BOWED:
                    offset = solved[near].z - a.z - near * chord
                    bow = offset * share * (1 - share) / near / (1 - near)
                solved[share] = self.between(a, b, share, bow)
            return solved[share]

        share = brentq(lambda s: test(at(s)), 0.0, 1.0, xtol=self.control.location, disp=False)
        return share, at(share)

    def _step(self, before: P, length: float) -> Step[P]:
        predicted = before.z + length * before.tangent
        after, weights = self.correct(predicted, before.tangent), self.weights(before.z)
        u, v = (before.tangent * weights).ravel(), (after.tangent * weights).ravel()
        cosine = float(u @ v / np.linalg.norm(u) / np.linalg.norm(v))
        drift = np.linalg.norm((after.z - predicted) * weights) / length
        strays = cosine < self.control.least_cosine or drift > self.control.most_drift
        if strays and before.iterations:
            raise Lost
        leaves = not self.margin(after) >= 0
        if leaves:
            inside = before.iterations and self.margin(before) > 0
            after = self.locate(before, after, self.margin)[1] if inside else before
        zeros = self.zeros_within(before, after, length) if before.iterations else ()
        return Step(before, after, length, cosine, leaves, zeros)

    def steps(self, point: P) -> Iterator[Step[P]]:
        """Go along `point.tangent` until the curve leaves its region. Raises `Stalled`."""
        control, length = self.control, self.control.first
        for _ in range(control.most_steps):
            try:
                step = self._step(point, length)
                point = step.after if step.leaves else self.onward(step.after)
            except Lost:
                point, length = self.retried(point), length / control.shrinking
                if length < control.shortest:
                    raise Stalled(point, spent=False) from None
                continue
            yield step
            if step.leaves:
                return
            growth = control.growth[min(step.after.iterations, len(control.growth)) - 1]
            length = min(growth * length, self.longest_after(step))
        raise Stalled(point, spent=True)
