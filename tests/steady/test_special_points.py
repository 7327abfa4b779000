"""Folds, branch points and Hopf points, by elimination and by continuation."""

from fractions import Fraction

import numpy as np
import pytest
from models import ALLEE, AWKWARD, CONTROL, DEFENCE, FEAR, FIGHT, LORENZ, SIM4, make
from pytest import approx

import nullcline as nc
from nullcline.steady.branches import continued

CASES = [
    (
        DEFENCE,
        "mu",
        (0.01, 1),
        [("hopf", 0.0745622415), ("branch", 0.1126707317), ("fold", 0.4006281850)],
    ),
    (DEFENCE, "A", (1, 20), [("branch", 10.2195444573)]),
    # The trace also vanishes at 5.3523306144, on the saddle. That is no Hopf point.
    (FEAR, "alpha", (0.1, 7), [("branch", 1.9951770567), ("fold", 5.3587808778)]),
    (
        FIGHT,
        "c",
        (0.001, 0.2),
        [("branch", 0.0037492002), ("hopf", 0.1239842120), ("fold", 0.1247344101)],
    ),
    # A fold at 0.1673320053 has Y < 0.
    (ALLEE, "sigma", (0.1, 0.5), [("branch", 0.1673592453), ("hopf", 0.3587521997)]),
    (ALLEE, "beta", (0.1, 1.2), [("hopf", 0.4640640527), ("branch", 0.9682087736)]),
    (
        ALLEE.at(phi=0.4),
        "sigma",
        (0.1, 0.5),
        [("branch", 0.19), ("hopf", 0.2389206310), ("branch", 0.37)],
    ),
    (LORENZ, "rho", (0, 30), [("branch", 1), ("hopf", 470 / 19), ("hopf", 470 / 19)]),
    (CONTROL, "a", (0.2, 2), [("hopf", 1)]),
]


@pytest.mark.parametrize(("model", "parameter", "bounds", "expected"), CASES)
def test_every_point_and_no_other(model, parameter, bounds, expected):
    found = nc.bifurcations(model, vary={parameter: bounds})
    assert found.complete
    assert [(p.kind, p.value) for p in found] == [(k, approx(v, abs=1e-10)) for k, v in expected]


@pytest.mark.parametrize(("model", "parameter", "bounds", "expected"), CASES)
def test_continuation_finds_the_same(model, parameter, bounds, expected):
    found = continued(model, parameter, tuple(Fraction(str(end)) for end in bounds))
    assert [(p.kind, p.value) for p in found.points] == [
        (k, approx(v, abs=1e-8)) for k, v in expected
    ]


@pytest.mark.parametrize(
    ("parameter", "bounds", "kind", "value"),
    [
        ("theta", (0, 2), "hopf", 0.5106237803),
        ("theta", (0, 2), "fold", 1.3336526199),
        ("d2", (0.01, 0.3), "hopf", 0.0957735482),
        ("m", (0, 0.9), "hopf", 0.0892391500),
        ("m", (0, 0.9), "branch", 0.5093890920),
        ("A", (0, 0.3), "hopf", 0.0407731481),
        ("rho", (0, 1), "hopf", 0.3133244048),
    ],
)
def test_the_food_chain(parameter, bounds, kind, value):
    found = nc.bifurcations(SIM4, vary={parameter: bounds})
    assert found.complete and approx(value, abs=1e-10) in [p.value for p in found.of(kind)]


@pytest.mark.parametrize(
    ("model", "vary", "l1"),
    [
        (DEFENCE, {"mu": (0, 1)}, approx(0.053604, abs=1e-6)),
        (FIGHT, {"c": (0, 1)}, approx(4.5153, abs=1e-4)),
        (ALLEE, {"sigma": (0.1, 0.5)}, approx(-1.445568, abs=1e-6)),
    ],
)
def test_first_lyapunov_coefficients(model, vary, l1):
    assert nc.bifurcations(model, vary).of("hopf")[0].l1 == l1


@pytest.mark.parametrize(("a", "w"), [(-0.7, 2), (0.3, 0.5), (0, 1)])
def test_a_planted_hopf_normal_form(a, w):
    model = make(
        "x = m*x - w*y + a*x*(x^2 + y^2); y = w*x + m*y + a*y*(x^2 + y^2)", "real", m=0, a=a, w=w
    )
    (point,) = nc.bifurcations(model, {"m": (-1, 1)})
    assert (point.kind, point.value, point.frequency) == ("hopf", 0, approx(w))
    assert point.l1 == approx(2 * a / w)  # a unit eigenvector makes x^2 + y^2 = 2|z|^2


@pytest.mark.parametrize(
    ("equation", "kind"), [("m - x^2", "fold"), ("m*x - x^2", "branch"), ("m*x - x^3", "branch")]
)
def test_planted_zero_eigenvalues(equation, kind):
    (point,) = nc.bifurcations(make(f"x = {equation}", "real", m=1), {"m": (-1, 1)})
    assert (point.kind, point.value, point.state) == (kind, 0, {"x": 0})


def test_points_too_close_for_any_step_size():
    model = make("x = (m - 0.3)*(m - 0.300000001)*x - y - x^3; y = x", "real", m=0)
    assert [p.value for p in nc.bifurcations(model, {"m": (0, 1)})] == [0.3, 0.300000001]


def test_branches_are_equilibria_with_the_stated_stability():
    found = nc.bifurcations(FIGHT, {"c": (0, 0.15)})
    assert sorted((b.name, b.stable) for b in found.branches) == [
        ("E0", False), ("E1", False), ("E1", True), ("E2", False), ("E2", True), ("E3", False),
    ]  # fmt: skip
    for branch in found.branches:
        i = len(branch.values) // 2
        there = nc.equilibria(FIGHT.at(c=branch.values[i]))[branch.name]
        assert (
            np.allclose(there.x, branch.states[i])
            and (there.stability == "stable") == branch.stable
        )


def test_a_centre_has_no_hopf_point():
    found = nc.bifurcations(make(AWKWARD["centre"], a=1), {"a": (0.5, 2)})
    assert not found.points and not found.complete
