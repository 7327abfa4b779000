"""Fold, branch and Hopf curves in two parameters, and the points where they degenerate."""

from collections.abc import Iterator
from dataclasses import dataclass
from fractions import Fraction
from functools import partial

import numpy as np

from nullcline.base import progress
from nullcline.base.errors import InputError
from nullcline.base.tolerances import NEGLIGIBLE
from nullcline.model.field import Array
from nullcline.model.model import Model
from nullcline.steady.branches import distinct, scan
from nullcline.steady.faces import face_of, face_with
from nullcline.steady.family import (
    Block,
    Family,
    Ranges,
    pair_sums,
    squared_frequency,
    typical_sizes,
)
from nullcline.steady.normal_forms import Expansion, first_lyapunov
from nullcline.steady.tracer import Test, Tracer
from nullcline.steady.types import Curve, SpecialPoint

# Where in each range the lines across the box lie: at no round share, as bifurcations often do.
SLICES = tuple(Fraction(k, 1000) for k in (1, 130, 370, 510, 770, 999))
NOTE = (
    "The curves are continued from the bifurcations on twelve lines across the box. A closed "
    "curve that meets none of those lines would be missed."
)
OSCILLATES = 1e-7  # a smaller squared frequency is a double zero, to a located point's accuracy
INSIDE = 1e-4  # of its typical size: a species that is rarer is on the boundary


@dataclass(frozen=True, eq=False)
class Traced:
    """One curve, along which `block` of the Jacobian is critical."""

    kind: str
    family: Family
    block: Block
    tracer: Tracer
    path: Array

    def square(self, z: Array) -> float:
        """The squared frequency, as a share of the block's size."""
        matrix = self.family.matrix(z, self.block)
        return squared_frequency(matrix) / (np.abs(matrix).max() ** 2 or 1)

    def l1(self, z: Array) -> float:
        if self.square(z) < OSCILLATES:
            return float("nan")
        there = self.family.model.at(**self.family.parameters(z))
        frequency = squared_frequency(self.family.matrix(z, self.block)) ** 0.5
        return first_lyapunov(there, self.family.unpack(z)[0], frequency)

    def quadratic(self) -> Test:
        """The fold's coefficient p.B(q, q), with null vectors that turn smoothly along the path."""
        present = self.family.face.present

        def nulls(z: Array, like: Array) -> Array:
            left, _, right = np.linalg.svd(self.family.matrix(z, present))
            pair = np.array([left[:, -1], right[-1]])
            return pair * np.where((pair * like).sum(axis=1) < 0, -1, 1)[:, None]

        pairs = [np.ones((2, len(present)))]
        for z in self.path:
            pairs.append(nulls(z, pairs[-1]))

        def test(z: Array) -> float:
            nearest = np.abs((self.path - z) / self.tracer.scale(z)).max(axis=1).argmin()
            p, q = nulls(z, pairs[nearest + 1])
            f = Expansion(
                self.family.model.at(**self.family.parameters(z)),
                self.family.unpack(z)[0],
                self.family.typical,
            )
            return float(p @ f.along(self.family.face.embed(q))[0].real[list(present)])

        return test

    def special(self) -> Iterator[tuple[str, Array]]:
        family, block = self.family, self.block

        def zeros(test: Test) -> list[Array]:
            return [z for _, z in self.tracer.zeros(self.path, test)]

        if self.kind == "hopf":
            yield from (
                ("bogdanov-takens", z) for z in self.path[[0, -1]] if self.square(z) < NEGLIGIBLE
            )
            yield from (("bautin", z) for z in zeros(self.l1))
            for other in (b for b in family.face.blocks if b != block or len(b) > 2):
                singular = zeros(lambda z, b=other: float(family.determinant(z, b)))  # type: ignore[misc]
                yield from (("zero-hopf", z) for z in singular if self.square(z) > OSCILLATES)
        elif self.kind == "fold":
            yield from (("cusp", z) for z in zeros(self.quadratic()))
            if len(block) > 1:
                second = zeros(lambda z: float(np.poly(family.matrix(z, block))[-2].real))
                yield from (("bogdanov-takens", z) for z in second)
            if len(block) > 2:
                pairs = zeros(lambda z: float(pair_sums(family.matrix(z, block))))
                yield from (("zero-hopf", z) for z in pairs if self.square(z) > OSCILLATES)


def _seeds(model: Model, vary: Ranges) -> Iterator[tuple[SpecialPoint, dict[str, float]]]:
    with progress.bar("slices", 2 * len(SLICES)) as bar:
        for along, held in (tuple(vary), tuple(vary)[::-1]):
            for share in SLICES:
                value = vary[held][0] + (vary[held][1] - vary[held][0]) * share
                try:
                    points = scan(model.at(**{held: value}), along, vary[along]).points
                except InputError:  # the equations divide by zero on this one line
                    continue
                yield from ((point, {along: point.value, held: float(value)}) for point in points)
                bar.update()


def _tracer(kind: str, family: Family, block: Block) -> Tracer:
    if kind != "hopf":
        return family.tracer(partial(family.determinant, block=block))
    # Beyond a Bogdanov-Takens point the same equations describe neutral saddles.
    return family.tracer(
        lambda z: pair_sums(family.matrix(z, block)),
        lambda z: squared_frequency(family.matrix(z, block)),
    )


def curves(
    model: Model, vary: Ranges
) -> tuple[tuple[Curve, ...], tuple[SpecialPoint, ...], tuple[str, ...]]:
    """The curves in the box, their special points, and notes on what may be missing."""
    seeds, notes, traced = list(_seeds(model, vary)), [NOTE], list[Traced]()
    states = [point.x for point, _ in seeds]
    typical = typical_sizes(model, states)
    for (point, values), x in zip(seeds, states):
        # Where two branches cross, the one on which variables stay zero is a regular curve.
        face = face_with(model, tuple(np.flatnonzero(x).tolist()))
        face = face if point.kind == "branch" and face.invariant else face_of(model, x)
        family = Family(model, face, vary, typical)
        z, critical = family.pack(x, [values[name] for name in vary]), 1j * (point.frequency or 0)
        gaps = {
            b: np.abs(np.linalg.eigvals(family.matrix(z, b)) - critical).min() for b in face.blocks
        }
        block = min(gaps, key=lambda b: gaps[b], default=())
        tracer = _tracer(point.kind, family, block)
        if any(
            (t.kind, t.family.face, t.block) == (point.kind, face, block)
            and tracer.passes(t.path, z)
            for t in traced
        ):
            continue
        if block and face.invariant and len(path := tracer.trace(z)) > 1:
            traced.append(Traced(point.kind, family, block, tracer, path))
        else:
            notes.append(f"A curve of {point.kind} points could not be followed.")
    points = []
    for curve in traced:
        family = curve.family
        for kind, z in curve.special():
            x = family.unpack(z)[0]
            if family.is_inside(x, INSIDE):
                state = dict(zip(model.variables, x.tolist()))
                points.append(SpecialPoint(kind, family.parameters(z), state, "continuation"))
    widths = [float(high - low) for low, high in vary.values()]
    drawn = (Curve(t.kind, t.path[:, -2:], t.family.unpack(t.path.T)[0].T) for t in traced)
    return tuple(drawn), distinct(points, widths, typical), tuple(dict.fromkeys(notes))
