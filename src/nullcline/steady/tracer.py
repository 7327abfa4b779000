"""Pseudo-arclength continuation of a curve F(z) = 0, where F has one equation fewer than z."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass

import numpy as np
from scipy.optimize import brentq

from nullcline.model.field import Array
from nullcline.steady.continuation import Lost

LONGEST_STEP = 0.08
SHORTEST_STEP = 1e-7
STRAIGHT = 0.99  # the least cosine between successive tangents
MOST_STEPS = 1_500

Test = Callable[[Array], float]


@dataclass(frozen=True)
class Tracer:
    """`residual` maps columns to columns. Lengths are measured in units of `scale(z)`.

    The curve is followed while `margin(z)` is positive.
    """

    residual: Callable[[Array], Array]
    scale: Callable[[Array], Array]
    margin: Test
    longest: float = LONGEST_STEP

    def _linear(self, z: Array, scale: Array) -> tuple[Array, Array]:
        k = len(z)
        h = 1e-6 * (np.minimum(np.abs(z), scale) + 1e-3 * scale)
        with np.errstate(all="ignore"):
            values = self.residual(
                z[:, None] + np.hstack([np.zeros((k, 1)), np.diag(h), -np.diag(h)])
            )
        if not np.isfinite(values).all():
            raise Lost
        return values[:, 0], (values[:, 1 : k + 1] - values[:, k + 1 :]) * scale / (2 * h)

    def correct(self, z: Array, direction: Array) -> tuple[Array, Array]:
        """The curve's point in the plane through z across `direction`, and its tangent."""
        scale, previous = self.scale(z), np.inf
        sides = np.zeros((len(z), 2))
        sides[-1, 1] = 1
        for _ in range(12):
            sides[:-1, 0], slope = self._linear(z, scale)
            try:
                step, tangent = np.linalg.solve(np.vstack([slope, direction / scale]), sides).T
            except np.linalg.LinAlgError:
                break
            z, size = z - step * scale, np.abs(step).max()
            if size < 1e-8:
                return z, tangent * scale / np.linalg.norm(tangent)
            if size > min(previous, 0.5):
                break
            previous = size
        raise Lost

    def locate(self, a: Array, b: Array, test: Test) -> Array:
        """The zero of `test` between two neighbouring points of the curve."""

        def between(share: float) -> Array:
            guess = a + share * (b - a)
            try:
                return self.correct(guess, b - a)[0] if 0 < share < 1 else guess
            except Lost:  # at a crossing of two curves the chord is the best there is
                return guess

        return between(brentq(lambda share: test(between(share)), 0, 1, xtol=1e-12, disp=False))

    def _onwards(self, start: Array, tangent: Array) -> Iterator[Array]:
        z, step = start, self.longest / 8
        for count in range(MOST_STEPS):
            scale = self.scale(z)
            try:
                new, turned = self.correct(z + step * tangent, tangent)
                a, b = tangent / scale, turned / scale
                straight = a @ b > 0.9995 * np.linalg.norm(a) * np.linalg.norm(b)
                drift = np.linalg.norm((new - z) / scale - step * a) / step
                if a @ b < STRAIGHT * np.linalg.norm(a) * np.linalg.norm(b) or drift > 0.15:
                    raise Lost
            except Lost:
                step /= 2
                if step < SHORTEST_STEP:
                    return
                continue
            if not self.margin(new) >= 0:
                if self.margin(z) > 0:
                    yield self.locate(z, new, self.margin)
                return
            if count > 8 and self.passes(np.array([z, new]), start):
                yield start
                return
            yield new
            z, tangent, step = (
                new,
                turned,
                min(1.6 * step, self.longest if straight else LONGEST_STEP),
            )

    def trace(self, seed: Array) -> Array:
        """The curve through `seed` as rows, followed both ways."""
        scale = self.scale(seed)
        try:
            tangent = np.linalg.svd(self._linear(seed, scale)[1])[2][-1]
        except Lost:
            return seed[None]
        tangent = tangent * scale * np.sign(tangent[np.abs(tangent).argmax()])
        ahead = list(self._onwards(seed, tangent))
        closed = bool(ahead) and ahead[-1] is seed
        behind = [] if closed else list(self._onwards(seed, -tangent))
        return np.array([*behind[::-1], seed, *ahead])

    def position(self, path: Array, z: Array) -> float | None:
        """Where the traced `path` goes through z, as a fractional index, if it does."""
        offsets = (path - z) / self.scale(z)
        if (misses := np.abs(offsets).max(axis=1)).min() < 1e-7:
            return float(misses.argmin())
        chords = np.diff(offsets, axis=0)
        lengths = np.linalg.norm(chords, axis=1) + 1e-300
        share = -(offsets[:-1] * chords).sum(axis=1) / lengths / lengths
        gaps = np.linalg.norm(offsets[:-1] + share.clip(0, 1)[:, None] * chords, axis=1)
        for i in np.flatnonzero(gaps < 0.03 * lengths):
            chord = path[i + 1] - path[i]
            try:
                point = self.correct(path[i] + share[i] * chord, chord)[0]
            except Lost:  # as at a crossing of two curves
                point = path[i] + share[i] * chord
            if np.abs((point - z) / self.scale(z)).max() < 1e-3 * lengths[i] + 1e-7:
                return float(i + share[i].clip(0, 1))
        return None

    def passes(self, path: Array, z: Array) -> bool:
        return self.position(path, z) is not None

    def zeros(self, path: Array, test: Test) -> Iterator[tuple[int, Array]]:
        """Each point where `test` passes through zero, with the index of the point before it."""
        values = np.array([test(z) for z in path])
        for i in np.flatnonzero(
            (values[:-1] * values[1:] < 0) | (values[1:] == 0) & (values[:-1] != 0)
        ):
            try:
                z = self.locate(path[i], path[i + 1], test)
            except ValueError:  # the test is undefined somewhere between
                continue
            if abs(test(z)) <= 1e-3 * np.abs(values[i : i + 2]).max():  # not a pole or a jump
                yield int(i), z
