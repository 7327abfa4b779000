"""Awkward models get the right answer, or a plain statement of what could not be decided."""

import numpy as np
import pytest
from command import result, run, write_model
from models import make
from pytest import approx

import nullcline as nc

AWKWARD = {
    "line": "x = x*(a - x - y); y = y*(a - x - y)",
    "centre": "x = x*(a - y); y = y*(x - 1)",
    "ratio": "x = x*(1 - x) - a*x*y/(x + y); y = y*(x/(x + y) - 0.5)",
    "leslie": "x = x*(1 - x) - a*x*y; y = y*(1 - y/x)",
    "harvest": "x = x*(1 - x) - a*0.3 - x*y; y = y*(x - 0.5)",
    "runaway": "x = a*x^2 + 1; y = x*y",
    "stiff": "x = 1e7*(y - x); y = a - y - x",
    "still": "x = 0; y = 0*a",
    "one": "x = a*x*(1 - x)",
    "root": "x = x*(1 - x) - a*sqrt(x)*y; y = y*(sqrt(x) - 0.7)",
    "periodic": "x = sin(a*x); y = -y",
    "pole": "x = a/(1 - x); y = -y",
}


def chain(n, saturating=True):
    """A food chain of n species."""
    eats = [f"a*x{k}*x{k + 1}" + f"/(1 + 0.{k + 1}*x{k})" * saturating for k in range(n - 1)]
    rates = ["x0*(3 - x0)", *(f"0.9*{eats[k - 1]} - 0.1*x{k} - 0.0{k}*x{k}^2" for k in range(1, n))]
    return "; ".join(
        f"x{k} = {rate}" + f" - {eats[k % (n - 1)]}" * (k < n - 1) for k, rate in enumerate(rates)
    )


@pytest.mark.parametrize("name", AWKWARD)
def test_every_command_answers(tmp_path, name):
    path = write_model(tmp_path, AWKWARD[name], a=1)
    start = "x=0.5" + ",y=0.2" * (name != "one")
    for k, words in enumerate(
        [
            ("equilibria",),
            ("bifurcations", "--vary", "a=0:2", "--cycles"),
            ("fate", "--from", start),
            ("simulate", "--from", start, "--until", 20),
        ]
    ):
        done = run(words[0], path, *words[1:], "--plot", tmp_path / f"{k}.png")
        assert done.code == 0 and done.out, done.err


@pytest.mark.parametrize(
    ("name", "words"),
    [("line", "not isolated"), ("still", "not isolated"), ("ratio", "0/0"), ("periodic", "search")],
)
def test_no_false_complete(tmp_path, name, words):
    found = result("equilibria", write_model(tmp_path, AWKWARD[name], a=1))
    assert not found["complete"] and words in " ".join(found["notes"])


def test_a_curve_with_no_real_point_is_no_continuum():
    found = nc.equilibria(make("x = (x^2 + y^2 + 1)*(x - 1); y = (x^2 + y^2 + 1)*(y - 2)", "real"))
    assert found.complete and [point.state for point in found] == [{"x": 1, "y": 2}]


def test_a_centre_has_no_hopf_point():
    found = nc.bifurcations(make(AWKWARD["centre"], a=1), {"a": (0.5, 2)})
    assert not found.points and not found.complete


@pytest.mark.parametrize(
    ("name", "a", "kind", "words"),
    [
        ("line", 1, "undecided", "not an isolated equilibrium"),
        ("harvest", 1, "undecided", "x falls through zero"),
        ("runaway", 1, "unbounded", "without bound"),
        ("ratio", 3, "undecided", "singular"),
        ("pole", 1, "undecided", "singular"),
        ("stiff", 1, "equilibrium", ""),
    ],
)
def test_fates(name, a, kind, words):
    end = nc.fate(make(AWKWARD[name], a=a), [0.5, 0.2])
    assert end.kind == kind and words in end.reason


def test_harvesting_stops_at_zero():
    model = make("x = -h", h=0.25)
    run = nc.simulate(model, [1], 10)
    assert (
        run.times[-1] == approx(4) and run.final == {"x": 0} and "leaves the domain" in run.stopped
    )
    assert nc.final_states(model, [[1], [3]], 10)[:, 0] == approx([np.nan, 0.5], nan_ok=True)


def test_a_stiff_batch():
    ends = nc.final_states(make(AWKWARD["stiff"], a=1), [[0, 0], [1, 1]], 1)
    assert ends[:, 1] == approx(0.5 + np.array([-0.5, 0.5]) * np.exp(-2), rel=1e-5)


def test_a_parameter_at_zero_that_cancels_a_factor():
    model = make("x = x*(1 - x)*x/(x + h) - x*y; y = y*(x - 0.5)", h=0)
    assert [point.x.tolist() for point in nc.equilibria(model)] == [[0, 0], [1, 0], [0.5, 0.5]]
    assert nc.simulate(model, [0, 1], 2).final == approx({"x": 0, "y": np.exp(-1)})
    assert nc.fate(model, [0.2, 0.2]).state == {"x": 0.5, "y": 0.5}


@pytest.mark.parametrize("n", [4, 6])
def test_long_chains(n):
    model = make(chain(n), a=1)
    found = nc.equilibria(model)
    assert found.complete or "too large" in found.notes[0]
    assert all(np.abs(model.rates(point.x)).max() < 1e-9 for point in found)
    assert any(point.x.all() for point in found) and nc.fate(model, [0.5] * n).kind != "undecided"
    assert nc.bifurcations(model, {"a": (0.01, 0.05)}).points[0].value == approx(0.13 / 2.7)


def test_too_large_goes_numerical_and_says_so():
    found = nc.equilibria(make("x = 2 - x^70 - x*y^60; y = 2 - y^70 - y*x^61"))
    assert not found.complete and "too large" in found.notes[0]
    assert approx([1, 1]) in [point.x for point in found]


def test_a_stiff_cycle():
    """Van der Pol's period is (3 - 2 log 2) mu + 7.0143 mu^(-1/3) to within 0.1 at mu = 300."""
    end = nc.fate(make("x = m*(y - x^3/3 + x); y = -x/m", "real", m=300), [2, 0])
    assert end.period == approx((3 - 2 * np.log(2)) * 300 + 7.0143 / 300 ** (1 / 3), abs=0.1)
