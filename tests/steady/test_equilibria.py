"""Equilibria against reference values, closed forms and a second method."""

import numpy as np
import pytest
import sympy
from command import result, write_model
from models import (
    AWKWARD,
    CHAIN,
    DEFENCE,
    FEAR,
    FIGHT,
    LORENZ,
    LOTKA_VOLTERRA,
    PAPERS,
    SIM4,
    make,
    paper,
)
from pytest import approx

import nullcline as nc
from nullcline.steady.equilibria import searched


@pytest.mark.parametrize(
    ("model", "state", "kind", "eigenvalues"),
    [
        (DEFENCE.at(mu=0.06), (0.7918496746, 1.0014982770), "stable focus", None),
        (DEFENCE.scenario("fig1ab"), (10, 0), "saddle", (0.0038039711, -1)),
        (DEFENCE.scenario("fig2ab"), (0.4019386562, 1.9211628805), "stable focus", None),
        (DEFENCE.scenario("fig3a"), (0.8333333333, 1.6805555556), "unstable focus", None),
        (DEFENCE.scenario("fig3a"), (1.25, 1.96875), "saddle", None),
        (
            FEAR,
            (2.1345836087, 1.0167567746),
            "stable focus",
            (-1.2810146774 + 1.0162888989j, -1.2810146774 - 1.0162888989j),
        ),
        (FEAR, (0.0111319348, 0.1843637184), "saddle", None),
        (FEAR, (0, 0.18), "stable node", None),
        (FEAR.at(alpha=0.5), (2.7982392270, 1.2769097770), "stable focus", None),
        (FIGHT, (0.36743281387, 21.70970524989), "stable node", (-0.0560862461, -1.254906194)),
        (FIGHT, (100, 0), "saddle", (0.294920016, -1.5)),
        (CHAIN.scenario("sim3"), (0.94938598412, 0.12461051569, 0), "stable node", None),
        (SIM4, (0.82267234644, 0.190625, 0.13697823113), "stable focus", None),
        (SIM4.at(theta=0.77), (0.79290581541, 0.190625, 0.12620530344), "stable focus", None),
    ],
)
def test_reference_values(model, state, kind, eigenvalues):
    found = nc.equilibria(model)
    (point,) = [point for point in found if point.x == approx(state, abs=1e-10)]
    assert found.complete and point.type == kind
    assert eigenvalues is None or point.eigenvalues == approx(eigenvalues, abs=1e-9)


def test_a_double_root_is_one_point_with_an_exact_zero():
    found = nc.equilibria(DEFENCE.scenario("fig3b"))
    assert [point.name for point in found] == ["E0", "E1", "E4"]
    assert found["E4"].state == {"N": 1, "P": 1.8}
    assert found["E4"].eigenvalues == (0.35, 0)
    assert found["E4"].stability == "nonhyperbolic"


def test_a_hair_from_the_double_root_is_told_apart():
    counts = [len(nc.equilibria(DEFENCE.at(A=1, mu=f"0.5 {sign} 1e-50"))) for sign in "-+"]
    assert counts == [4, 2]


def test_irrational_double_roots_and_repeated_eigenvalues():
    (point,) = nc.equilibria(make("x = (x^2 - 2)^2"))
    assert point.x == approx([2**0.5], rel=1e-15) and point.eigenvalues == (0,)
    (point,) = nc.equilibria(make("x = y; y = -x - 2*y", "real"))
    assert point.eigenvalues == (-1, -1) and point.type == "stable node"


def test_a_centre_is_exactly_on_the_axis():
    centre = nc.equilibria(LOTKA_VOLTERRA.at(a=2))[-1]
    assert [z.real for z in centre.eigenvalues] == [0, 0] and centre.type == "linear centre"
    assert centre.eigenvalues[0].imag == approx(2**0.5, rel=1e-15)


def test_the_real_domain_and_towers_of_roots():
    side = 72**0.5
    states = sorted(point.x.tolist() for point in nc.equilibria(LORENZ))
    assert np.array(states) == approx(np.array([[-side, -side, 27], [0, 0, 0], [side, side, 27]]))
    tower = nc.equilibria(make("x = x^2 - 2; y = y^2 - x - 3; z = z^2 - y - 2", "real"))
    assert tower.complete and len(tower) == 6  # y = -sqrt(3 + sqrt 2) < -2 has no real z


def test_poles_are_not_equilibria():
    found = nc.equilibria(make("x = (x - y)/(x + y - 2); y = (1 - y)*(y - 3)"))
    assert [point.x.tolist() for point in found] == [[3, 3]]


@pytest.mark.parametrize("key", PAPERS)
def test_elimination_agrees_with_newton_at_random_parameters(key):
    base, random = paper(key), np.random.default_rng(1)
    for _ in range(4):
        model = base.at(
            **{
                p: round(float(v) * random.uniform(0.6, 1.25), 4)
                for p, v in base.parameters.items()
            }
        )
        exact, numerical = nc.equilibria(model), searched(model)
        assert len(exact) == len(numerical)
        for a, b in zip(exact, numerical):
            assert model.rates(a.x) == approx(0, abs=1e-12)
            assert a.x == approx(b.x, rel=1e-9) and a.eigenvalues == approx(b.eigenvalues, abs=1e-8)
            assert a.type == b.type


@pytest.mark.parametrize("seed", range(12))
def test_planted_intersections_are_all_found(seed):
    """Two conics through four chosen points meet there and nowhere else."""
    x, y = sympy.symbols("x y")
    random = np.random.default_rng(seed)
    points = [(int(t), int(t * t + random.integers(2))) for t in random.permutation(9)[:4] * 3 - 11]

    def line(i, j):
        (a, b), (c, d) = points[i], points[j]
        return (x - a) * (d - b) - (y - b) * (c - a)

    p, q = line(0, 1) * line(2, 3), line(0, 2) * line(1, 3)
    found = nc.equilibria(
        make(f"x = {sympy.expand(p + 2 * q)}; y = {sympy.expand(3 * p - q)}", "real")
    )
    assert found.complete and sorted(tuple(point.x) for point in found) == sorted(points)


@pytest.mark.parametrize("model", [DEFENCE, FEAR, FIGHT, SIM4])
def test_closed_forms_hold_at_the_computed_equilibria(model):
    checked = 0
    for form in nc.closed_forms(model).forms:
        for point in nc.equilibria(model):
            if tuple(np.flatnonzero(point.x)) == form.present:
                for line in form.lines():
                    gap = model.evaluate((line.lhs - line.rhs).doit(), **point.state)
                    assert gap == approx(0, abs=1e-10)
                    checked += 1
    assert checked >= 3


def chain(n, saturating=True):
    """A food chain of n species."""
    eats = [f"a*x{k}*x{k + 1}" + f"/(1 + 0.{k + 1}*x{k})" * saturating for k in range(n - 1)]
    rates = ["x0*(3 - x0)", *(f"0.9*{eats[k - 1]} - 0.1*x{k} - 0.0{k}*x{k}^2" for k in range(1, n))]
    return "; ".join(
        f"x{k} = {rate}" + f" - {eats[k % (n - 1)]}" * (k < n - 1) for k, rate in enumerate(rates)
    )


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
