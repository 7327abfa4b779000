"""A search lists only what is an equilibrium, and says which of its points are proved."""

import math

import numpy as np
import pytest
from models import AWKWARD, make
from pytest import approx

import nullcline as nc
from nullcline.steady.certify import root_at
from nullcline.steady.faces import face_with

HERD = make("x = x*(1 - x) - y*sqrt(x); y = y*(sqrt(x) - a)", a=0.7)
CHEMOSTAT = make(
    "S = (1 - S)/2 - m*S*x/(1 + S); x = m*S*x/(1 + S) - x/2 - 0.8*x*y/(x + y);"
    "y = 0.8*x*y/(x + y) - y/2",
    m=0.4,
)
REACTOR = "x = -x + 0.13*(1 - x)*exp(y); y = -1.74*y + 7.06*0.13*(1 - x)*exp(y)"


@pytest.mark.parametrize(
    ("equations", "domain", "states"),
    [
        ("x = (1 - x)*exp(x)", "nonnegative", [[1]]),
        ("x = (1 - x)*exp(x)", "real", [[1]]),
        (REACTOR, "nonnegative", [[0.3469, 1.4076]]),
        ("x = log(x)", "real", [[1]]),
        ("x = 1 - log(x - 2)", "nonnegative", [[2 + math.e]]),
        ("x = log(x - 2); y = 1 - y", "nonnegative", [[3, 1]]),
        ("x = sqrt(x) - 2", "real", [[4]]),
        ("x = 1 - tanh(x)", "nonnegative", []),
        ("x = x*exp(-x)", "nonnegative", [[0]]),
        ("x = 1e-15 - x*exp(x)", "nonnegative", [[1e-15]]),
    ],
)
def test_only_true_roots_are_listed(equations, domain, states):
    points = nc.equilibria(make(equations, domain))
    assert [point.x.tolist() for point in points] == [approx(x, rel=1e-4, abs=0) for x in states]
    assert all(point.certified for point in points) and not points.complete


def test_a_double_root_is_reported_as_uncertified():
    points = nc.equilibria(make("x = (exp(x) - 2)^2"))
    assert points[0].x == approx([math.log(2)]) and "(uncertified)" in repr(points)
    assert points.json()["equilibria"][0]["certified"] is False


def test_the_check_mends_a_rough_proposal_and_refuses_a_false_one():
    model = make("x = 2 - exp(x)")
    face = face_with(model, (0,))
    root = root_at(model, face, np.array([0.693147]))
    assert root.certified and root.state == approx([math.log(2)], rel=1e-13)
    assert root_at(model, face, np.array([0.7])) is None


def test_a_near_miss_is_never_certified():
    assert not any(point.certified for point in nc.equilibria(make("x = (exp(x) - 2)^2 + 1e-15")))


@pytest.mark.parametrize(
    ("model", "state"),
    [
        (HERD, [0, 0]),
        (CHEMOSTAT, [1, 0, 0]),
        (make(AWKWARD["ratio"], a=1), [0, 0]),
        (make("x = x*(1 - x) - y*(1 - exp(-x/y)); y = y*(0.5 - 0.8*exp(-x/y))"), [0, 0]),
        (make("x = x*log(2/x)"), [0]),
        (make("u = u*(3 - u) - u^p*v^m; v = u^p*v^m - v", p=0.5, m=0.6), [3, 0]),
    ],
)
def test_a_state_with_no_jacobian_is_an_equilibrium(model, state):
    (point,) = [point for point in nc.equilibria(model) if point.x == approx(state)]
    assert (point.type, point.stability, point.eigenvalues) == ("no Jacobian", "nonhyperbolic", ())


def test_a_state_at_which_the_rates_have_no_limit_is_not():
    points = nc.equilibria(make(AWKWARD["leslie"], a=1))
    assert [point.x.tolist() for point in points] == [[1, 0], [0.5, 0.5]]
    assert not points.complete and "no limit" in points.notes[0]


@pytest.mark.parametrize("n", [2, 1.2])
@pytest.mark.parametrize("power", ["x^n", "(x/3)^n", "(x/(1 + x))^n"])
def test_an_exponent_in_a_parameter_has_a_jacobian_at_zero(power, n):
    points = nc.equilibria(make(f"x = {power}*exp(-x) - x/9", n=n))
    assert points[0].x == [0] and points[0].eigenvalues == approx([-1 / 9])


def test_a_branch_that_leaves_a_0_over_0_state_makes_the_scan_incomplete():
    """The consumer invades the washout state at m/2 = 1/2."""
    diagram = nc.bifurcations(CHEMOSTAT, {"m": (0.3, 1.1)})
    assert not diagram.complete and "1 an equilibrium may meet" in diagram.notes[-1]
    assert nc.bifurcations(make(AWKWARD["leslie"], a=1), {"a": (0.5, 2)}).complete


@pytest.mark.parametrize(
    "equations", ["X = A - X; Y = X - X^2*Y", "X = 2*A - X; Y = X*(1 - X*Y^2)"]
)
def test_the_end_of_a_line_of_equilibria_is_no_fold(equations):
    assert not nc.bifurcations(make(equations, A=1), {"A": (-1, 1)}).of("fold")


@pytest.mark.parametrize("unit", ["1e-15", "1e8", "1e12"])
@pytest.mark.parametrize(
    ("equations", "vary"),
    [
        ("N = N*(1 - N/p) - N*(P/u)/(1 + N); P = P*(N/(1 + N) - 0.2 - 0.1*P/u)", (1, 20)),
        ("N = N*(1 - N)*(N - 0.2) - N*P/u; P = P*(N - p)", (0.3, 0.9)),
        ("N = N*(1 - N/p) - (1 - exp(-N))*P/u; P = P*(0.5 - exp(-N))", (1, 9)),
    ],
)
def test_a_hopf_point_does_not_depend_on_a_unit(equations, vary, unit):
    (one,), (other,) = (
        nc.bifurcations(make(equations, p=1, u=u), {"p": vary}).of("hopf") for u in (1, unit)
    )
    assert other.value == approx(one.value, rel=1e-8) and other.note == one.note == "supercritical"
    assert other.state["P"] == approx(one.state["P"] * float(unit), rel=1e-8, abs=0)


def test_l1_is_for_a_unit_eigenvector_in_the_models_own_units():
    """The normal form z' = (p + i) z - z |z|^2 has l1 = -2, and -2/u^2 with z in units of 1/u."""
    cubic = "(x^2 + y^2)/u^2"
    model = make(f"x = p*x - y - x*{cubic}; y = x + p*y - y*{cubic}", "real", p=0, u="1e6")
    assert nc.bifurcations(model, {"p": (-1, 1)}).points[0].l1 == approx(-2e-12, rel=1e-9, abs=0)


def test_a_centre_manifold_in_large_units():
    model = make("A = 1e7 - A; T = 0.4*T*(1 - T/1e9) - 4e-8*A*T")
    flow = nc.centre_manifold(model, nc.equilibria(model)[0])
    assert flow.order == 2 and flow.coefficient == approx(-4e-10, rel=1e-9, abs=0)
