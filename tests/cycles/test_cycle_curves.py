"""Bifurcations of cycles in two parameters: planted curves, published values, and scans across."""

from fractions import Fraction

import numpy as np
import pytest
from models import (
    ALLEE,
    BACKENDS,
    BAZYKIN,
    DEFENCE,
    SCHEFFER,
    STEINMETZ,
    invasion,
    make,
    needs_heyoka,
    planar,
    spiralling,
    twisted,
)
from pytest import approx

import nullcline as nc
from nullcline.diagrams import cycle_curves
from nullcline.diagrams.types import Diagram


def curves(model, kind, **vary):
    found = nc.bifurcations(model, vary, cycles=True, doublings=0)
    return [curve for curve in found.curves if curve.kind == kind]


@pytest.fixture
def no_lines(monkeypatch):
    """Only the points of codimension two are left to start from."""
    monkeypatch.setattr(cycle_curves, "SLICES", ())


def from_one_line(model, **vary):
    """The curves of cycles through the line on which the first parameter has the model's value."""
    exact = {name: tuple(Fraction(str(end)) for end in ends) for name, ends in vary.items()}
    held, (low, high) = next(iter(exact.items()))
    survey = cycle_curves.Survey(model, exact, Diagram(model.variables, vary, (), False), 0, None)
    survey.across(held, (model.parameters[held] - low) / (high - low))
    return survey.curves


@pytest.mark.parametrize("backend", BACKENDS)
def test_cycle_folds_from_a_bautin_point(backend, no_lines):
    equations, parameters = planar("m + n*R - R^2", m=0, n=0)
    box = {"m": (-0.3, 0.2), "n": (-1, 1)}
    found = nc.bifurcations(
        make(equations, "real", **parameters), box, cycles=True, backend=backend
    )
    (curve,) = [each for each in found.json()["curves"] if each["kind"] == "cycle-fold"]
    m, n = map(np.array, curve["parameters"].values())
    assert m == approx(-(n**2) / 4, abs=1e-8) and curve["periods"] == approx([2 * np.pi] * len(m))
    assert (n.min(), n.max()) == (approx(0, abs=1e-9), 1)


def test_a_closed_curve_is_followed_once():
    equations, parameters = planar("1 - m^2 - n^2 + 2*R - R^2", m=0.1, n=0)
    (curve,) = from_one_line(make(equations, "real", **parameters), m=(-2, 2), n=(-2, 2))
    turn = np.ptp(np.unwrap(np.arctan2(*curve.values.T)))
    assert np.hypot(*curve.values.T) == approx(2**0.5) and turn == approx(2 * np.pi)


def test_planted_period_doublings_tori_and_invasions():
    (curve,) = from_one_line(twisted("-1", m=0, n=0.1), n=(-0.5, 0.6), m=(-0.5, 0.5))
    n, m = curve.values.T
    assert curve.kind == "period-doubling" and m == approx(n**2, abs=1e-8) and np.ptp(n) == 1.1
    (curve,) = from_one_line(spiralling("-1", m=0, n=0.5), n=(0.2, 2), m=(-1, 1))
    n, m = curve.values.T
    assert curve.kind == "torus" and m == approx(n, abs=1e-8) and np.ptp(n) == approx(0.8)
    (curve,) = from_one_line(invasion("(-z)", m=0, n=0.25), n=(0, 0.3), m=(0.1, 1))
    n, m = curve.values.T
    assert (
        curve.kind == "cycle-branch" and m == approx(2 * n, abs=1e-8) and np.ptp(n) == approx(0.25)
    )


def test_planted_homoclinic_loops():
    level = "y^2/2 - x^2/2 + x^3/3 - m + n^2"
    model = make(f"x = y; y = x - x^2 - y*({level})/(1 + x^2 + y^2)^2", "real", m=0, n=0.1)
    (curve,) = from_one_line(model, n=(-0.3, 0.3), m=(-0.3, 0.2))
    n, m = curve.values.T
    assert curve.kind == "homoclinic" and m == approx(n**2, abs=1e-7) and np.ptp(n) == 0.6


@needs_heyoka
def test_loops_from_a_bogdanov_takens_point(no_lines):
    """In its normal form they lie at m = -6/25 n^2, to leading order (Kuznetsov, ch. 8)."""
    model = make("x = y; y = m + n*x + x^2 - x*y", "real", m=0, n=0)
    (curve,) = curves(model, "homoclinic", m=(-0.003, 0.003), n=(-0.1, 0.1))
    m, n = curve.values[curve.values[:, 1] < -0.01].T
    assert m / n**2 == approx(-6 / 25, rel=0.02) and n.min() == -0.1
    assert np.abs(curve.values[[0, -1]]).sum(axis=1).min() < 1e-8


@needs_heyoka
def test_bazykins_loops_end_in_the_published_point(no_lines):
    (curve,) = curves(BAZYKIN, "homoclinic", a=(0.39, 0.5), d=(0.15, 0.25))
    assert [0.4536243278, 0.1751275930] in [approx(end, abs=1e-8) for end in curve.values[[0, -1]]]


@needs_heyoka
def test_matconts_period_doubling_lies_on_the_curve():
    model = make("x = y; y = z; z = -a*z - b*y - x + x^2", "real", a=1, b=1.1)
    (curve,) = from_one_line(model, b=(1, 1.2), a=(0.5, 1.2))
    end = curve.values[:, 0].argmin()
    assert (*curve.values[end], curve.periods[end]) == approx((1, 0.6303020, 6.364071), abs=1e-6)


@needs_heyoka
def test_autos_homoclinic_curve():
    """The box ends at two of the points that the AUTO-07p manual prints for its demo mtn."""
    (curve,) = from_one_line(SCHEFFER.at(K=8), K=(7.11454, 9.17683), Z=(0.068, 0.08))
    assert curve.kind == "homoclinic"
    assert sorted(curve.values[[0, -1], 1]) == approx([0.0708176, 0.0767874], abs=1e-7)


@needs_heyoka
def test_matconts_torus_point_lies_on_the_curve():
    (curve,) = from_one_line(STEINMETZ.at(k1=0.164), k1=(0.1631021, 0.165), k7=(0.7, 0.74))
    assert curve.values[curve.values[:, 0].argmin()] == approx([0.1631021, 0.71643356], abs=1e-7)


@needs_heyoka
@pytest.mark.parametrize(
    ("model", "box", "kinds"),
    [
        (DEFENCE, {"A": (0.1, 2.5), "mu": (0.01, 0.3)}, {"cycle-fold", "homoclinic"}),
        (ALLEE.at(phi=0.4), {"beta": (0.3, 1.2), "sigma": (0.1, 0.5)}, {"heteroclinic"}),
    ],
)
def test_scans_across_each_curve_find_its_points(model, box, kinds):
    (held, _), (along, span) = box.items()
    found = from_one_line(model.at(**{held: 0.7}), **box)
    assert {curve.kind for curve in found} == kinds
    for curve in found:
        for value, place in curve.values[[0, len(curve.values) // 2, -1]]:
            scan = nc.bifurcations(model.at(**{held: value}), {along: span}, cycles=True)
            assert [point.value for point in scan.of(curve.kind)] == [approx(place, abs=2e-7)]


@needs_heyoka
def test_cycle_folds_from_a_neutral_loop():
    """No line across the box finds them. At d = 0.35, SciPy has the cycle at K = 3.38, not 3.34."""
    model = make("x = x*(1 - x/K) - x*y/(1 - x + x^2); y = y*(x/(1 - x + x^2) - d)", K=3, d=0.5)
    (curve,) = curves(model, "cycle-fold", K=(0.5, 5), d=(0.3, 1.05))
    low = curve.values[curve.values[:, 1] < 0.4]
    capacity, d = low[low[:, 1].argsort()].T
    assert 3.34 < np.interp(0.35, d, capacity) < 3.38
