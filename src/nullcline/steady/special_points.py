"""Every fold, branch and Hopf point in a parameter's range, by elimination."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from fractions import Fraction
from functools import cache

import numpy as np
import sympy
from flint import fmpq_mpoly, fmpq_poly

from nullcline.base.table import show
from nullcline.exact.algebraic import real_roots
from nullcline.exact.elimination import Elimination, resultant
from nullcline.exact.rational import coefficients, jacobian_at, times
from nullcline.exact.solutions import Point
from nullcline.model.field import Array
from nullcline.model.model import Model
from nullcline.steady import spectrum
from nullcline.steady.faces import blocks, subsets
from nullcline.steady.normal_forms import first_lyapunov
from nullcline.steady.system import System
from nullcline.steady.types import Equilibrium, SpecialPoint

Bounds = tuple[Fraction, Fraction]


@dataclass(frozen=True)
class Scan:
    """The bifurcations of equilibria in a range. `complete`: proved to miss none."""

    points: tuple[SpecialPoint, ...]
    complete: bool
    notes: tuple[str, ...] = ()


def _determinant(matrix: Sequence[Sequence[fmpq_mpoly]]) -> fmpq_mpoly:
    @cache
    def minor(columns: tuple[int, ...]) -> fmpq_mpoly:
        row = matrix[-len(columns)]
        if len(columns) == 1:
            return row[columns[0]]
        total = row[0] * 0
        for k, j in enumerate(columns):
            if row[j]:
                total += (-1) ** k * times(row[j], minor(columns[:k] + columns[k + 1 :]))
        return total

    return minor(tuple(range(len(matrix))))


def _tests(system: System, present: Sequence[int]) -> Iterator[fmpq_mpoly]:
    """Polynomials of which one vanishes when an eigenvalue is zero or two add up to zero.

    At an equilibrium the Jacobian is dN/dx divided row by row by D, where f = N/D. For each
    diagonal block, the tests are its determinant and its last-but-one Hurwitz determinant.
    """
    slopes = [
        [system.restrict(rate.top.derivative(j), present) for j in range(system.n)]
        for rate in system.rates
    ]
    poles, spare = system.poles(present), system.ring.context.nvars() - 1
    unknown = system.ring.context.gen(spare)
    for i in present if system.model.nonnegative else ():
        # With N = x*G and G = 0 at the equilibrium, the smaller x*dG/dx stands for dN/dx.
        x = system.ring.context.gen(i)
        top = system.restrict(system.rates[i].top, present)
        if top and (top % x).is_zero():
            slopes[i][i] = x * (top / x).derivative(i)
    for block in blocks([[bool(entry) for entry in row] for row in slopes]):
        k = len(block)
        pencil = [[unknown * poles[i] * (i == j) - slopes[i][j] for j in block] for i in block]
        a = coefficients(_determinant(pencil), spare)[::-1]
        yield a[k]
        if k > 1:
            picks = [[2 * j - i + 1 for j in range(k - 1)] for i in range(k - 1)]
            yield _determinant([[a[m] if 0 <= m <= k else a[0] * 0 for m in row] for row in picks])


def _arrivals(system: System, present: tuple[int, ...]) -> Iterator[Point]:
    """Where equilibria with more species present can reach the face `present`.

    A zero eigenvalue shows these, unless the face has one for every parameter value.
    """
    for larger in subsets(system.model):
        if set(larger) > set(present):
            reduced = [p / p.term_content() for p in system.equations(larger) if p]
            known = len(system.continua)
            yield from system.solve(present, [system.restrict(p, present) for p in reduced])
            del system.continua[known:]  # a contact at every value is no bifurcation


def hopf_point(
    model: Model, parameters: dict[str, float], x: Array, frequency: float, method: str
) -> SpecialPoint:
    l1 = first_lyapunov(model.at(**parameters), x, frequency)
    note = {-1: "supercritical", 1: "subcritical"}.get(np.sign(l1), "degenerate")
    state = dict(zip(model.variables, x.tolist()))
    return SpecialPoint(
        "hopf", parameters, state, method, frequency, None if np.isnan(l1) else l1, note=note
    )


def _classify(system: System, point: Point, arrival: bool) -> Iterator[SpecialPoint]:
    """What happens at a candidate. A neutral saddle yields nothing."""
    model, n = system.model, system.n
    values = system.eigenvalues(point)
    parameters = {str(system.parameter): float(point[n])}
    state = dict(zip(model.variables, map(float, point)))
    points = [
        hopf_point(model, parameters, np.array(list(state.values())), z.imag, "elimination")
        for z in values
        if z.real == 0 and z.imag > 0
    ]
    idle = _idle(system, [i for i in range(n) if point[i] or not model.nonnegative])
    if values.count(0) > idle or arrival:
        extended = jacobian_at(system.rates, point, n + 1)
        square = [row[:n] for row in extended]
        # At a fold the parameter's own column restores the rank that the Jacobian lost.
        folds = spectrum.rank(extended) > spectrum.rank(square)
        if not (folds and system.stands_still(point)):  # a line that stands still does not turn
            kind = "fold" if folds else "branch"
            points.append(SpecialPoint(kind, parameters, state, "elimination"))
    exact = model.exact_values | dict(zip(system.ring.symbols, point))
    names = Equilibrium(state, values).names_in(model, exact)
    return (replace(p, names=names) for p in points)


def _idle(system: System, present: Sequence[int]) -> int:
    """How many absent species have a zero eigenvalue on this face at every parameter value."""
    return sum(
        not any(
            system.restrict(system.rates[i].top.derivative(j), present) for j in range(system.n)
        )
        for i in range(system.n)
        if i not in present
    )


def eliminated(model: Model, parameter: str, bounds: Bounds) -> Scan:
    """Solve f = 0 together with each test. Raises `NotRational` or `TooLarge`."""
    system = System(model, parameter, bounds)
    points: dict[tuple[object, ...], SpecialPoint] = {}
    for present in subsets(model):
        if not all(system.poles(present)):
            continue
        tests, idle = list(_tests(system, present)), _idle(system, present)
        for _ in range(idle):
            tests.remove(tests[0] * 0)
        candidates = [(p, False) for test in tests for p in system.solve(present, [test])]
        if idle:
            candidates += [(p, True) for p in _arrivals(system, present)]
        for point, arrival in candidates:
            for p in _classify(system, point, arrival):
                points[p.value, p.kind, *p.state.values(), p.frequency or 0] = p
    notes = tuple(
        f"Critical equilibria that are not isolated lie where {where}; they are not listed."
        for where in dict.fromkeys(system.continua)
    )
    if any(map(system.is_indeterminate, subsets(model))):
        known = {*map(float, bounds), *(point.value for point in points.values())}
        if others := [value for value in escapes(model, parameter, bounds) if value not in known]:
            where = f"{parameter} = {show(others)}"
            notes += (f"At {where} an equilibrium may meet a 0/0 state, where no test applies.",)
    return Scan(tuple(points[key] for key in sorted(points)), complete=not notes, notes=notes)


def escapes(model: Model, parameter: str, bounds: Bounds) -> list[float]:
    """Values at which an equilibrium could reach infinity, a pole or the domain's edge.

    These change the set of equilibria without a bifurcation. The list may hold more than needed.
    """
    system = System(model, parameter, bounds)
    borders = []
    for present in subsets(model):
        elimination = Elimination(present, system.positive(present))
        for chain in elimination.chains(system.equations(present), system.poles(present)):
            edges = [system.ring.context.gen(i) for i in present if model.nonnegative]
            leads = [coefficients(step[0], i)[-1] for i, step in chain.steps]
            for border in [] if chain.free else [*chain.nonzero, *edges, *leads]:
                for i, step in reversed(chain.steps):
                    border = resultant(border, step[0], i) if border.degrees()[i] > 0 else border
                borders.append(border)
        borders += elimination.assumed
    zero = [0] * system.ring.context.nvars()
    lines = [fmpq_poly([c(*zero) for c in coefficients(b, system.n)]) for b in borders if b]
    roots = [root.generator for line in lines for root in real_roots(line)]
    return sorted({float(root) for root in roots if system.admits(system.n, root)})


def vanishings(
    model: Model, parameter: str, bounds: Bounds, formulas: Sequence[sympy.Expr]
) -> list[float]:
    """Values at which one of `formulas` has a zero or a pole at some equilibrium."""
    system = System(model, parameter, bounds)
    ratios = [system.ring.ratio(formula) for formula in formulas]
    return [
        float(point[system.n])
        for present in subsets(model)
        for ratio in ratios
        for side in (ratio.top, ratio.bottom)
        if (restricted := system.restrict(side, present))
        for point in system.solve(present, [restricted])
    ]
