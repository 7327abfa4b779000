"""Boundedness, from weighted sums of the species."""

import contextlib
import graphlib
import itertools
import math
from collections.abc import Collection, Iterator, Mapping
from fractions import Fraction

import numpy as np
import sympy

from nullcline.base.table import Phrase
from nullcline.certificates.scope import Scope
from nullcline.certificates.types import Certificate, decimal, written
from nullcline.exact.algebraic import TooLarge
from nullcline.exact.logic import signed
from nullcline.exact.rational import Ring, coefficients
from nullcline.model.evaluate import NotRational
from nullcline.model.scales import scales
from nullcline.steady.closed_forms import simplify

FAR = 1e5  # times its usual size, a density shows how a weighted sum behaves at infinity
# In turn, eta as a share of the decay that floats find, and M over the highest value they find.
# The last leaves room for a prover that knows a logarithm or a power by its tangents alone.
MARGINS = ((0.5, 1.1), (0.5, 4.0), (0.01, 30.0))
SUMS = "WUZ"  # names for a weighted sum
MOST_TERMS = 200  # of one equation, when it is multiplied out

Weights = dict[sympy.Symbol, sympy.Expr]
Rates = Mapping[sympy.Symbol, sympy.Expr]


def _terms(formula: sympy.Expr, state: Collection[sympy.Symbol]) -> list[sympy.Expr]:
    """The terms of `formula` when brackets around densities are opened, but not denominators."""
    if not (formula.is_Add or formula.is_Mul) or not formula.has(*state):
        return [formula]
    parts = [_terms(part, state) for part in formula.args]
    terms = itertools.chain(*parts) if formula.is_Add else map(math.prod, itertools.product(*parts))
    return list(itertools.islice(terms, MOST_TERMS))


def balancing(scope: Scope, species: Collection[sympy.Symbol]) -> Weights:
    """Weights with which each consumer's gain is cancelled by the loss of its food."""
    state, own = scope.field.x, scope.model.exact_values
    gains: dict[tuple[sympy.Symbol, sympy.Expr], sympy.Expr] = {}
    losses = dict(gains)
    for x in species:
        for term in _terms(scope.rates[x], state):
            factor, shape = term.as_independent(*state, as_Add=False)
            (losses if factor.xreplace(own).is_negative else gains)[x, shape] = factor
    yields: dict[sympy.Symbol, dict[sympy.Symbol, set[sympy.Expr]]] = {x: {} for x in species}
    for ((food, lost), loss), ((eater, shape), gain) in itertools.product(
        losses.items(), gains.items()
    ):
        if lost == shape and food != eater and shape.has(food):
            yields[food].setdefault(eater, set()).add(-gain / loss)
    weights: Weights = dict.fromkeys(species, sympy.S.One)
    with contextlib.suppress(graphlib.CycleError):  # matter is recycled, so equal weights are best
        for food in list(graphlib.TopologicalSorter(yields).static_order()):
            shares = (weights[eater] * sum(each) for eater, each in yields[food].items())
            weights[food] = sympy.Add(*shares) or sympy.S.One
    first = next(iter(weights.values()))
    return {x: w / first for x, w in weights.items()}


def _weighted(weights: Weights, parts: Rates | None = None) -> sympy.Expr:
    return sympy.Add(*(w * (parts[x] if parts else x) for x, w in weights.items()))


def _upper_rates(scope: Scope) -> Rates | None:
    """Bounds on the rates that also hold after a harvest has taken a species to zero for good."""
    rates = dict(scope.rates)
    for x, growth in zip(scope.field.x, scope.field.per_capita):
        if growth is not None:
            continue
        edges = {y: scope.without(f, [x]) for y, f in scope.rates.items()}
        if scope.on(set(rates) - {x}).always(edges[x], ">"):
            continue
        if any(edge.has(sympy.nan, sympy.zoo) for edge in edges.values()):
            return None
        if not scope.always(edges[x], ">=", edges=rates):
            if not scope.always(edges[x], "<=", edges=rates):
                return None
            rates[x] -= edges[x]
    return rates if scope.smooth(*rates.values()) else None


def _sums(scope: Scope, species: Collection[sympy.Symbol]) -> Iterator[Weights]:
    balanced, equal = balancing(scope, species), dict.fromkeys(species, sympy.S.One)
    if balanced != equal and all(scope.always(w, ">") for w in balanced.values()):
        yield balanced
    yield equal


def _rounded(value: float | Fraction, digits: int, up: bool) -> Fraction:
    unit = Fraction(10) ** (math.floor(math.log10(value)) + 1 - digits)
    return unit * (math.ceil if up else math.floor)(Fraction(value) / unit)


def _with_bound(scope: Scope, rates: Rates, weights: Weights) -> Certificate | None:
    """W' + eta W <= M, with the numbers proposed by floats."""
    total, change = _weighted(weights), _weighted(weights, rates)
    (sizes, rate), name = scales(scope.model), scope.letter(SUMS)
    states = scope.states()
    w, dw = scope.floats([total, change], states)
    with np.errstate(all="ignore"):
        decay = min(np.min(-dw / w, where=(states > FAR * np.c_[sizes]).any(0), initial=rate), rate)
    if not decay > 0:
        return None
    for share, room in MARGINS:
        eta = _rounded(share * decay, 1, up=False)
        top = max(np.nanmax(dw + float(eta) * w), np.nanmin(w) * float(eta))
        bound = _rounded(room * top, 2, up=True)
        if scope.always(change + sympy.Rational(eta) * total - sympy.Rational(bound), "<="):
            inequality = written(f"{name}'", "+", decimal(eta), name, "<=", decimal(bound))
            level = written(decimal(_rounded(bound / eta, 3, up=True)))
            steps = ["The sum", written(name, "=", total), "has", inequality]
            steps += ["everywhere, so it ends no higher than", level]
            return Certificate("Gronwall's inequality", Phrase(steps), total)
    return None


def _falls(scope: Scope, change: sympy.Expr, x: sympy.Symbol, held: list[sympy.Symbol]) -> bool:
    """Whether P/Q is negative for large x, while the species that are `held` stay bounded."""
    ring, face = Ring.of(scope.model, sorted(scope.free, key=str)), scope.on([*held, x])
    try:
        ratio = ring.ratio(change)
    except (NotRational, TooLarge, ZeroDivisionError):
        return False
    if ratio.top.is_zero():
        return False
    leading = ring.expression(coefficients(ratio.top, ring.symbols.index(x))[-1])
    return any(
        face.always(sign * ring.expression(ratio.bottom), ">")
        and face.always(sign * leading, "<", edges=held)
        for sign in (1, -1)
    )


def _next_step(
    scope: Scope, rates: Rates, held: list[sympy.Symbol]
) -> tuple[sympy.Symbol, list[object]] | None:
    """One more species that is bounded if those `held` are, and the reason."""
    for x in (x for x in rates if x not in held):
        for weights in itertools.chain(
            [{x: sympy.S.One}], _sums(scope, [*held, x]) if held else []
        ):
            change = _weighted(weights, rates)
            alone = scope.without(change, set(rates) - {*held, x})
            if not _falls(scope, alone, x, held):
                continue
            if alone == change or scope.never(
                signed(change, ">=") & signed(alone, "<"), set(rates) - {x}
            ):
                total = written(scope.letter(SUMS), "=", _weighted(weights))
                name = written(x) if len(weights) == 1 else total
                bound = written(_tidy(scope, alone))
                return x, [name, "falls where", bound, f"is negative, as it is for large {x}."]
    return None


def _tidy(scope: Scope, formula: sympy.Expr) -> sympy.Expr:
    """The shortest of `formula`, its terms after like ones have cancelled, and its factors."""
    forms = formula, sympy.Add(*_terms(formula, scope.field.x)), simplify(scope.model, formula)
    return min(forms, key=sympy.count_ops)


def _one_by_one(scope: Scope, rates: Rates) -> Certificate | None:
    held: list[sympy.Symbol] = []
    steps: list[object] = []
    while len(held) < len(rates):
        if (step := _next_step(scope, rates, held)) is None:
            return None
        steps += [f"With {' and '.join(map(str, held))} bounded," if held else "First,", *step[1]]
        held.append(step[0])
    return Certificate("comparison", Phrase([*steps, "So all are bounded"]))


def dissipative(scope: Scope) -> Certificate | None:
    """A proof that all orbits end in one bounded set."""
    if not scope.model.nonnegative or (rates := _upper_rates(scope)) is None:
        return None
    for weights in () if scope.free else _sums(scope, rates):
        if certificate := _with_bound(scope, rates, weights):
            return certificate
    return _one_by_one(scope, rates)


def conserved(scope: Scope) -> Certificate | None:
    """A proof that each orbit is bounded by its own start, since a weighted sum never rises."""
    if not scope.model.nonnegative or (rates := _upper_rates(scope)) is None:
        return None
    for weights in _sums(scope, rates):
        if scope.always(_weighted(weights, rates), "<="):
            steps = ["The sum", written(scope.letter(SUMS), "=", _weighted(weights)), "never rises"]
            return Certificate("comparison", Phrase(steps), _weighted(weights))
    return None
