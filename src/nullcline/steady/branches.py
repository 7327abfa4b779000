"""Branches of equilibria along one parameter, and the bifurcations that continuation meets."""

import contextlib
import itertools
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import replace
from fractions import Fraction
from functools import lru_cache, partial

import numpy as np

from nullcline.base.errors import InputError
from nullcline.base.tolerances import MULTIPLE_ERROR, NEGLIGIBLE, ROUND_OFF
from nullcline.exact.algebraic import TooLarge
from nullcline.model.evaluate import NotRational
from nullcline.model.field import Array
from nullcline.model.model import Model
from nullcline.model.scales import scales
from nullcline.steady import search
from nullcline.steady.equilibria import NOT_RATIONAL, TOO_LARGE, equilibria, searched, states
from nullcline.steady.faces import Face, face_of
from nullcline.steady.family import Block, Family, pair_sums, squared_frequency, typical_sizes
from nullcline.steady.order import names_among
from nullcline.steady.special_points import Bounds, Scan, eliminated, escapes, hopf_point
from nullcline.steady.tracer import CONTROL, Tracer
from nullcline.steady.types import Branch, Equilibrium, SpecialPoint

# Where in the range the numerical route looks for equilibria: no round share, so that none is
# likely to be a bifurcation.
SLICES = (0.003, 0.13, 0.31, 0.503, 0.69, 0.87, 0.997)
MOST_CURVES = 16  # on one face, from the origin outwards
SAME_STATE = 1e-3  # at a fold the state has the square root of the parameter's error
SAME_NEAR_ZERO = 1e-4  # of the variable's size, for a coordinate that is near zero
LAST_STRETCH = 1e-3  # of the parameter at the end of a curve, where its tests may mislead


def names_at(
    model: Model, state: Mapping[str, float], known: tuple[str, ...] | None = None
) -> tuple[str, ...]:
    """The names of an equilibrium that is not from the list. `known` are those not by order."""
    x = np.array(list(state.values()))
    point = Equilibrium(state, (), error=MULTIPLE_ERROR)
    point = replace(point, names=point.names_in(model) if known is None else known)
    if not model.ranks:
        return point.names
    others = (p for p in equilibria(model) if not np.allclose(p.x, x, SAME_STATE, 0))
    return names_among(model, point, others)


@lru_cache(maxsize=256)
def scan(model: Model, parameter: str, bounds: Bounds) -> Scan:
    """The bifurcations of equilibria in a range: by elimination if possible."""
    try:
        exact = eliminated(model, parameter, bounds)
    except (NotRational, TooLarge) as error:
        reason = TOO_LARGE if isinstance(error, TooLarge) else NOT_RATIONAL
        note = f"{reason}: these come from numerical continuation, which can miss some."
        return Scan(continued(model, parameter, bounds).points, False, (note,))
    if not model.ranks:
        return exact
    points = (
        replace(p, names=names_at(model.at(**p.parameters), p.state, p.names)) for p in exact.points
    )
    return replace(exact, points=tuple(points))


def _slices(bounds: Bounds) -> list[float]:
    return [float(bounds[0] + (bounds[1] - bounds[0]) * Fraction(share)) for share in SLICES]


def _paths(
    model: Model,
    parameter: str,
    bounds: Bounds,
    values: Sequence[float],
    finder: Callable[[Model], Sequence[Array]],
    longest: float = CONTROL.longest,
) -> Iterator[tuple[Family, Tracer, Array]]:
    """Each distinct curve through the equilibria that `finder` gives at `values`."""
    seeds = []
    for value in values:
        try:
            seeds += [(x, value) for x in finder(model.at(**{parameter: value}))]
        except InputError:  # the equations divide by zero at this one value
            continue
    typical = typical_sizes(model, [x for x, _ in seeds])
    traced: dict[Face, list[Array]] = {}
    for x, value in sorted(seeds, key=lambda seed: float(np.abs(seed[0]).max())):
        face = face_of(model, x)
        family = Family(model, face, {parameter: bounds}, typical)
        tracer, z = replace(family.tracer(), longest=longest), family.pack(x, [value])
        known = traced.setdefault(face, [])
        usable = face.defined and face.invariant and len(known) < MOST_CURVES
        if usable and not any(tracer.passes(path, z) for path in known):
            known.append(tracer.trace(z))
            yield family, tracer, known[-1]


def _crossings(family: Family, tracer: Tracer, path: Array) -> Iterator[SpecialPoint]:
    model = family.model

    def singular(block: Block, z: Array) -> float:
        return float(family.determinant(z, block))

    def neutral(block: Block, z: Array) -> float:
        matrix = family.matrix(z, block)
        value = float(pair_sums(matrix / (np.abs(matrix).max() or 1)))
        return value if abs(value) > ROUND_OFF or len(block) > 3 else 0.0

    def is_clear(z: Array) -> bool:
        """Of the boundary, and of the last stretch in which the curve runs into it."""
        x = family.unpack(z)[0]
        at_end = np.isclose(path[[0, -1], -1], z[-1], LAST_STRETCH, 0).any()
        return family.is_inside(x, SAME_NEAR_ZERO if at_end else MULTIPLE_ERROR)

    for block in family.face.blocks:
        for i, z in tracer.zeros(path, partial(singular, block)):
            turns = (z[-1] - path[i, -1]) * (path[i + 1, -1] - z[-1]) < 0
            x, kind = family.unpack(z)[0], "fold" if turns else "branch"
            if is_clear(z):
                state = dict(zip(model.variables, x.tolist()))
                yield SpecialPoint(kind, family.parameters(z), state, "continuation")
        for _, z in tracer.zeros(path, partial(neutral, block)) if len(block) > 1 else ():
            x, square = family.unpack(z)[0], squared_frequency(family.matrix(z, block))
            if square > 0 and is_clear(z):
                yield hopf_point(model, family.parameters(z), x, square**0.5, "continuation")


def _largest(rows: Array, least: Sequence[float] | Array) -> Array:
    return np.maximum(np.abs(rows).max(axis=0, initial=0), least if len(least) else 0)


def distinct(
    points: Sequence[SpecialPoint],
    widths: Sequence[float] = (),
    sizes: Sequence[float] | Array = (),
) -> tuple[SpecialPoint, ...]:
    """`points` in order, with those that were met twice listed once.

    Values near zero are compared beside the parameters' `widths` and the variables' `sizes`, which
    default to the largest among the points.
    """
    if not points:
        return ()
    ordered = sorted(points, key=lambda p: (p.value, p.kind))
    values = np.array([[*p.parameters.values()] for p in ordered])
    places = np.array([[*p.state.values()] for p in ordered])
    least_value = NEGLIGIBLE * _largest(values, widths)
    least_state = SAME_NEAR_ZERO * _largest(places, sizes)

    def same(i: int, j: int) -> bool:
        return (
            ordered[i].kind == ordered[j].kind
            and np.allclose(values[i], values[j], MULTIPLE_ERROR, least_value)
            and np.allclose(places[i], places[j], SAME_STATE, least_state)
        )

    kept: list[int] = []
    for i in range(len(ordered)):
        if not any(same(i, j) for j in kept):
            kept.append(i)
    return tuple(ordered[i] for i in kept)


@lru_cache(maxsize=64)
def continued(model: Model, parameter: str, bounds: Bounds, seed: int = 0) -> Scan:
    """Bifurcations by search and continuation, with no use of elimination."""
    points = []

    def finder(there: Model) -> list[Array]:
        return [point.x for point in searched(there, seed=seed)]

    for traced in _paths(model, parameter, bounds, _slices(bounds), finder):
        for point in _crossings(*traced):
            there = model.at(**point.parameters)
            points.append(replace(point, names=names_at(there, point.state)))
    return Scan(distinct(points, [float(bounds[1] - bounds[0])], scales(model).sizes), False)


def branches(model: Model, parameter: str, bounds: Bounds, special: Scan) -> tuple[Branch, ...]:
    """The curves of equilibria, cut at their bifurcations."""
    low, high = map(float, bounds)
    cuts = {low, high, *(point.value for point in special.points)}
    extra: Sequence[float] = _slices(bounds)
    with contextlib.suppress(NotRational, TooLarge):
        if special.complete:  # then no equilibrium comes or goes between the cuts
            cuts, extra = cuts | set(escapes(model, parameter, bounds)), ()
    values = [float(f"{(a + b) / 2:.12g}") for a, b in itertools.pairwise(sorted(cuts))]
    values += extra
    pieces, is_large = [], any(note.startswith(TOO_LARGE) for note in special.notes)

    def finder(there: Model) -> list[Array]:
        """Where elimination is slow, the scan's own searches serve again."""
        if is_large and float(there.parameters[parameter]) in extra:
            return [point.x for point in searched(there, seed=0)]
        return states(there)

    # Nothing has to be detected on the way, so straight stretches can be crossed in long steps.
    for family, tracer, path in _paths(model, parameter, bounds, values, finder, longest=1.0):
        rows = [(float(i), False, z) for i, z in enumerate(path)]
        for point in special.points:
            x = point.x
            z = family.pack(x, [point.value])
            if (
                np.array_equal(family.unpack(z)[0], x)
                and (at := tracer.position(path, z)) is not None
            ):
                rows = [row for row in rows if row[0] != at] + [(at, True, z)]
        rows.sort(key=lambda row: row[0])
        ends = sorted({0, len(rows) - 1, *(i for i, row in enumerate(rows) if row[1])})
        for first, last in itertools.pairwise(ends):
            piece = np.array([z for *_, z in rows[first : last + 1]])
            middle = piece[len(piece) // 2] if len(piece) > 2 else piece.mean(axis=0)
            there = model.at(**family.parameters(middle))
            rest = search.linearised(there, family.unpack(middle)[0])
            stable = rest.stability == "stable"
            name = next(iter(names_at(there, rest.state)), "")
            pieces.append(Branch(piece[:, -1], family.unpack(piece.T)[0].T, stable, name))
    return tuple(pieces)
