"""Curves in two parameters, and their special points."""

import pytest
from models import (
    ALLEE,
    BAZYKIN,
    HARVESTED,
    make,
)
from pytest import approx

import nullcline as nc

BOX = {"a": (-1, 1.3), "b": (-1.2, 1)}


def places(found, kind):
    return [tuple(point.parameters.values()) for point in found.of(kind)]


@pytest.mark.parametrize(
    ("equations", "kind"),
    [
        ("x = (a - 0.2) + (b + 0.1)*x - x^3", "cusp"),
        ("x = y; y = (a - 0.2) + (b + 0.1)*x + x^2 - x*y", "bogdanov-takens"),
        (
            "x = (a - 0.2)*x - y + x*(x^2 + y^2)*(b + 0.1 - x^2 - y^2);"
            "y = (a - 0.2)*y + x + y*(x^2 + y^2)*(b + 0.1 - x^2 - y^2)",
            "bautin",
        ),
        (
            "x = (b + 0.1 + z)*x - y; y = (b + 0.1 + z)*y + x; z = a - 0.2 + z^2 + x^2 + y^2",
            "zero-hopf",
        ),
    ],
)
def test_planted_normal_forms(equations, kind):
    found = nc.bifurcations(make(equations, "real", a=0, b=0), BOX)
    assert [point.kind for point in found] == [kind] and not found.complete
    assert places(found, kind) == [approx((0.2, -0.1), abs=1e-8)]


def test_the_cusps_curve_is_the_known_one():
    (curve,) = nc.bifurcations(make("x = a + b*x - x^3", "real", a=0, b=0), BOX).curves
    a, b = curve.values.T
    assert 27 * a**2 == approx(4 * b**3, abs=1e-9) and b.max() == approx(1)


def test_a_pitchfork_curve():
    found = nc.bifurcations(make("x = (a - b^2)*x - x^3", "real", a=0, b=0), BOX)
    (curve,) = found.curves
    assert curve.kind == "branch" and curve.values[:, 0] == approx(curve.values[:, 1] ** 2)


def test_bazykin():
    found = nc.bifurcations(BAZYKIN, {"a": (0, 1), "d": (0, 3)})
    first, second = places(found, "bogdanov-takens")
    assert first == approx((0.4536243278, 0.1751275930), abs=1e-9)
    assert second == approx((0.860704, 0.00605879), rel=1e-6)
    assert places(found, "cusp") == [
        approx((0.0887673, 2.80236), rel=1e-6),
        approx((0.901233, 0.00356842), rel=1e-6),
    ]


def test_the_allee_model():
    found = nc.bifurcations(ALLEE, {"sigma": (0.05, 0.5), "beta": (0.05, 1.2)})
    assert places(found, "bogdanov-takens") == [approx((0.0892217868, 0.1990131810), abs=1e-9)]
    assert sorted(curve.kind for curve in found.curves) == ["branch", "fold", "hopf"]


def test_a_model_that_is_not_rational_has_curves_too():
    model = make("x = a - x + b*tanh(x)", "real", a=0, b=0)
    assert places(nc.bifurcations(model, {"a": (-1, 1), "b": (0, 3)}), "cusp") == [
        approx((0, 1), abs=1e-7)
    ]
    assert not nc.equilibria(HARVESTED).complete


def test_a_scan_in_two_parameters_reports_its_curves():
    model = make("x = x*(a - b - x)", a=1, b=1)
    assert "1 branch" in repr(nc.bifurcations(model, {"a": (1, 2), "b": (0.5, 2.5)}))
