"""Generated models obey the laws. `survey.py` tries many more of them."""

import math
from fractions import Fraction

import pytest
from hypothesis import given, settings
from laws import LAWS, certificates, theorems
from models import make
from parts import QUICK, Web, pairs

import nullcline as nc
from nullcline.exact.algebraic import TooLarge
from nullcline.steady.special_points import eliminated


@pytest.mark.parametrize("law", [law for law in LAWS if law not in (theorems, certificates)])
@QUICK
@given(pair=pairs())
def test_a_web_and_its_twin(law, pair):
    law(*pair)


@settings(QUICK, max_examples=6)
@given(pair=pairs(sizes=[2]))
def test_theorems_about_two_species(pair):
    theorems(*pair)


@QUICK
@given(pair=pairs(sizes=[2]))
def test_certificates_about_two_species(pair):
    certificates(*pair)


def test_no_hopf_point_is_listed_where_a_branch_runs_into_the_boundary():
    """Without x0, a branch ends in the 0/0 state of the others, where its trace is round-off."""
    web = Web(
        {
            "x0": ("r_0*x0/(1 + b_1*x1) - d_2*x0 - r_0*x0^2/K_3 - a_4*(1 - exp(-x0/b_5))*x1"),
            "x1": "e_6*x1*(1 - x1/(b_7*x0 + m_8)) - a_9*x1/(x1 + b_10*x2)*x2",
            "x2": "e_11*x2*(1 - x2/(b_12*x1))",
        },
        {
            "r_0": "0.58",
            "b_1": "1.88",
            "d_2": "0.25",
            "K_3": "3.52",
            "a_4": "1.95",
            "b_5": "1.49",
            "e_6": "0.84",
            "b_7": "2.0",
            "m_8": "0.38",
            "a_9": "1.86",
            "b_10": "1.74",
            "e_11": "0.31",
            "b_12": "1.49",
        },
        [1.82, 1.42, 0.41],
        "b_10",
    )
    assert not nc.bifurcations(web.model(), {"b_10": ("1.0666", "2.7318")}).of("hopf")


def test_no_fold_is_listed_where_a_branch_runs_into_the_origin():
    """The inner equilibrium shrinks to the 0/0 state as r falls to 0.70205, and does not turn."""
    eaten = "0.48*x/(x + 0.59*y)*y"
    equations = {"x": f"r*x*(1 - (x/5.25)^2.73) - {eaten}", "y": f"0.76*{eaten} - 0.05*y"}
    model = Web(equations, {"r": "0.62"}, [1, 1], "r").model()
    assert [point.kind for point in nc.bifurcations(model, {"r": ("0.38006", "0.9734")})] == [
        "hopf"
    ]


def test_cases_that_nest_too_deeply_spend_the_budget_and_do_not_crash():
    model = make(
        "w = 0.85*w*(1 - w/3.05) - 0.12 - 0.96*w/((1.66 + w)*(1 + 0.24*x))*x;"
        "x = 0.31*x*(1 - x/(1.04*w + 0.47)) - 0.49*x/(1.16 + x^2)*y;"
        "y = e*y*(1 - y/(0.24*x + 0.41)) - 0.46*y^2/(1.51 + y^2)*z; z = 0.6*z*(1 - z/(0.7*y))",
        e=0.35,
    )
    with pytest.raises(TooLarge):
        eliminated(model, "e", (Fraction("0.21455"), Fraction("0.5495")))


def test_a_hopf_point_beside_the_root_of_an_absent_species():
    model = make(
        "x = 1.71*x*log(K/x) - 1.07*sqrt(x)*y; z = 0.7791*y^0.85*z - d*z^2;"
        "y = 0.38*y*(1 - y/(0.95*x + 0.44)) - 1.59*y^0.85*z",
        d=0.31,
        K=3.44,
    )
    points = nc.bifurcations(model, {"d": (0.19, 0.4867)}).of("hopf")
    assert [point.l1 for point in points if point.state["x"] == 0] == [None]


def test_a_fold_far_below_the_usual_density_is_kept():
    """x exp(-x) is highest at x = 1, which is 2e-5 of the other equilibria."""
    model = make("x = x*(1 - x/50000) - x*exp(-x)*y; y = y*(x*exp(-x) - d)", d=0.3)
    folds = nc.bifurcations(model, {"d": (0.35, 0.45)}).of("fold")
    assert [point.value for point in folds] == pytest.approx([math.exp(-1)])


def test_a_branch_point_is_listed_once_where_its_curve_ends_beside_it():
    """The prey invades (0, 0.19) at the rate 1.13/(1 + 1.64*0.19) - 0.44 - 1.28*0.19/b."""
    model = make(
        "x = r*x/(1 + f*y) - d*x - r*x^2/K - a*(1 - exp(-x/b))*y; y = e*y*(1 - y/(c*x + m))",
        **{"r": 1.13, "f": 1.64, "d": 0.44, "K": 1.52, "a": 1.28, "b": 0.55},
        **{"e": 0.7, "c": 1.86, "m": 0.19},
    )
    values = [point.value for point in nc.bifurcations(model, {"b": ("0.33715", "0.8635")})]
    assert values == pytest.approx([1.28 * 0.19 / (1.13 / (1 + 1.64 * 0.19) - 0.44)])
