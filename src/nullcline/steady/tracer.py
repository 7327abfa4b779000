"""Curves F(z) = 0 of a few unknowns, for which F alone is given."""

import contextlib
from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from functools import cache, cached_property
from typing import NamedTuple

import numpy as np
from scipy.linalg.lapack import dgesv

from nullcline.base.tolerances import CONVERGED, TINY
from nullcline.model.field import Array
from nullcline.steady.continuation import Continuation, Lost, Stalled, Step, StepControl

CONTROL = StepControl(
    first=0.01,
    longest=0.08,
    shortest=1e-7,
    most_steps=1_500,
    least_cosine=0.99,
    most_drift=0.15,
    shrinking=2,
    growth=(1.6,),
    location=1e-12,
)
STRAIGHT = 0.9995  # only where successive tangents have this cosine may a step pass the longest
DIFFERENCE = 1e-6  # of a coordinate, for central differences: about the cube root of round-off
LEAST_SIZE = 1e-3  # of its scale: a coordinate near zero is differenced as if it had this size
ITERATIONS = 12
WILD = 0.5  # a Newton step this long has left the curve
CLOSING_STEPS = 8  # a curve cannot turn all the way round, and so close, in fewer
SAME_POINT = 1e-7  # ten times what Newton's method leaves
BESIDE, THROUGH = 0.03, 1e-3  # of a chord's length: how near the chord, then the curve, must pass
VANISHES = 1e-3  # a test falls to this share of its neighbours at a zero, but not at a pole or jump

Test = Callable[[Array], float]


@cache
def _stencil(k: int) -> Array:
    """Columns that stay, step forwards along each axis, and step back."""
    return np.hstack([np.zeros((k, 1)), np.eye(k), -np.eye(k)])


class Point(NamedTuple):
    z: Array
    tangent: Array
    iterations: int = 1


@dataclass(frozen=True)
class Tracer(Continuation[Point]):
    """`residual` is F, from columns to columns. Lengths are measured in units of `scale(z)`.

    The curve is followed while `inside(z)` is positive, in steps of up to `longest` where it is
    straight.
    """

    residual: Callable[[Array], Array]
    scale: Callable[[Array], Array]
    inside: Test
    longest: float = CONTROL.longest

    @cached_property
    def control(self) -> StepControl:
        return replace(CONTROL, first=CONTROL.first * self.longest / CONTROL.longest)

    def _linear(self, z: Array, scale: Array) -> tuple[Array, Array]:
        """F(z), and its derivatives by z / scale."""
        k = len(z)
        h = DIFFERENCE * (np.minimum(np.abs(z), scale) + LEAST_SIZE * scale)
        with np.errstate(all="ignore"):
            values = self.residual(z[:, None] + h[:, None] * _stencil(k))
        if not np.isfinite(values).all():
            raise Lost
        return values[:, 0], (values[:, 1 : k + 1] - values[:, k + 1 :]) * scale / (2 * h)

    def correct(self, z: Array, direction: Array) -> Point:
        """Solve [F'; direction] (step, tangent) = ((F, 0), (0, 1)) until the step vanishes."""
        scale, previous = self.scale(z), np.inf
        sides, border = np.zeros((len(z), 2)), [direction / scale]
        sides[-1, 1] = 1
        for iteration in range(1, ITERATIONS + 1):
            sides[:-1, 0], slope = self._linear(z, scale)
            *_, solutions, singular = dgesv(np.concatenate([slope, border]), sides)
            if singular:
                break
            step, tangent = solutions.T
            z, size = z - step * scale, np.abs(step).max()
            if size < CONVERGED:
                return Point(z, tangent * scale / np.linalg.norm(tangent), iteration)
            if size > min(previous, WILD):
                break
            previous = size
        raise Lost

    def weights(self, z: Array) -> Array:
        return 1 / self.scale(z)

    def margin(self, point: Point) -> float:
        return self.inside(point.z)

    def longest_after(self, step: Step[Point]) -> float:
        return self.longest if step.cosine > STRAIGHT else CONTROL.longest

    def between(self, a: Point, b: Point, share: float, bow: Array | float = 0.0) -> Point:
        try:
            return super().between(a, b, share, bow)
        except Lost:  # at a crossing of two curves the chord is the best there is
            return Point(a.z + share * (b.z - a.z), a.tangent)

    def _onwards(self, seed: Point) -> Iterator[Array]:
        with contextlib.suppress(Stalled):
            for count, step in enumerate(self.steps(seed)):
                chord = np.array([step.before.z, step.after.z])
                if not step.leaves and count > CLOSING_STEPS and self.passes(chord, seed.z):
                    yield seed.z
                    return
                if step.after is not step.before:
                    yield step.after.z

    def trace(self, seed: Array) -> Array:
        """The curve through `seed` as rows, followed both ways."""
        scale = self.scale(seed)
        try:
            slope = self._linear(seed, scale)[1]
        except Lost:
            return seed[None]
        tangent = np.linalg.svd(slope / (np.abs(slope).max(axis=1, keepdims=True) + TINY))[2][-1]
        tangent = tangent * scale * np.sign(tangent[np.abs(tangent).argmax()])
        ahead = list(self._onwards(Point(seed, tangent)))
        closed = bool(ahead) and ahead[-1] is seed
        behind = [] if closed else list(self._onwards(Point(seed, -tangent)))
        return np.array([*behind[::-1], seed, *ahead])

    def position(self, path: Array, z: Array) -> float | None:
        """Where the traced `path` goes through z, as a fractional index, if it does."""
        offsets = (path - z) / self.scale(z)
        if (misses := np.abs(offsets).max(axis=1)).min() < SAME_POINT:
            return float(misses.argmin())
        chords = np.diff(offsets, axis=0)
        lengths = np.linalg.norm(chords, axis=1) + TINY
        share = -(offsets[:-1] * chords).sum(axis=1) / lengths / lengths
        gaps = np.linalg.norm(offsets[:-1] + share.clip(0, 1)[:, None] * chords, axis=1)
        for i in np.flatnonzero(gaps < BESIDE * lengths):
            nearest = self.between(*_neighbours(path, int(i)), share[i]).z
            if np.abs((nearest - z) / self.scale(z)).max() < THROUGH * lengths[i] + SAME_POINT:
                return float(i + share[i].clip(0, 1))
        return None

    def passes(self, path: Array, z: Array) -> bool:
        return self.position(path, z) is not None

    def zeros(self, path: Array, test: Test) -> Iterator[tuple[int, Array]]:
        """Each point where `test` passes through zero, with the index of the point before it."""
        values = np.array([test(z) for z in path])
        before, after = values[:-1], values[1:]
        for i in np.flatnonzero((before * after < 0) | (after == 0) & (before != 0)):
            try:
                z = self.locate(*_neighbours(path, int(i)), lambda point: test(point.z))[1].z
            except ValueError:  # the test is undefined somewhere between
                continue
            if abs(test(z)) <= VANISHES * np.abs(values[i : i + 2]).max():
                yield int(i), z


def _neighbours(path: Array, i: int) -> tuple[Point, Point]:
    chord = path[i + 1] - path[i]
    return Point(path[i], chord), Point(path[i + 1], chord)
