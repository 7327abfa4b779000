"""The four properties at given values: certificates checked by hand, and known counterexamples."""

import json

import numpy as np
import pytest
import sympy
from command import run
from models import DEFENCE, LOTKA_VOLTERRA, PAPERS, ROOT, make, paper
from pytest import approx
from scipy.integrate import solve_ivp

import nullcline as nc
from nullcline.certificates import long_run, proofs
from nullcline.certificates.scope import Scope

LOGISTIC = make("x = r*x*(1 - x/K) - a*x*y; y = e*a*x*y - d*y", r=1, K=3, a=1, e=0.5, d=0.4)
# Its Hopf point is at K = 3.
HOLLING = make("x = x*(1 - x/K) - x*y/(1 + x); y = 0.8*x*y/(1 + x) - 0.4*y", K=2.9)
BEDDINGTON = make(
    "x = x*(1 - x/K) - 2*x*y/(1 + x + c*y); y = x*y/(1 + x + c*y) - 0.4*y", K=3, c=0.3
)
CHAIN = make("x = x*(1 - x) - 2*x*y; y = x*y - 0.1*y - y*z; z = z*(y/2 - m)", m=0.1)
# The loop on the boundary attracts if a + b > 2 (May and Leonard, SIAM J. Appl. Math. 29, 1975).
THREE = make(
    "x = x*(1 - x - a*y - b*z); y = y*(1 - y - a*z - b*x); z = z*(1 - z - a*x - b*y)", a=0.8, b=1.3
)
BISTABLE = DEFENCE.at(A=0.1, mu=0.06)


def everywhere(model, formula):
    """Its values at seeded states over six powers of ten."""
    states = 10 ** np.random.default_rng(1).uniform(-3, 3, (len(model.variables), 2000))
    return sympy.lambdify(model.field.x, formula.subs(model.exact_values))(*states)


def along_orbits(model, function):
    return sum(function.diff(x) * f for x, f in zip(model.field.x, model.field.f))


@pytest.mark.parametrize("key", PAPERS)
def test_each_paper_is_bounded_in_every_scenario(key):
    own = paper(key)
    for model in [own, *map(own.scenario, own.scenarios)]:
        certificate = long_run.bounded(model).certificate
        _, eta, _, _, bound = certificate.steps[3].text.split()[1:]
        total = certificate.function
        assert everywhere(model, along_orbits(model, total) + float(eta) * total).max() <= float(
            bound
        )


@pytest.mark.parametrize("model", [HOLLING, HOLLING.at(K=2.99), BEDDINGTON, BEDDINGTON.at(K=3.2)])
def test_global_stability_in_the_plane_rests_on_a_true_dulac_function(model):
    answer = nc.long_run(model).globally_stable
    assert (answer.holds, answer.evidence) == (True, "exact")
    (dulac,) = (c.function for c in answer.certificate.chain() if "Dulac" in c.theorem)
    divergence = sum((dulac * f).diff(x) for x, f in zip(model.field.x, model.field.f))
    assert everywhere(model, divergence).max() < 0


@pytest.mark.parametrize(
    "model",
    [
        LOGISTIC,
        LOGISTIC.at(d=1.5),  # on the threshold of invasion, with a zero eigenvalue
        CHAIN,
        CHAIN.at(m=0.5),
        THREE.at(a=0.5),
        make("x = x*(1 - x - y); y = y*(1 - y/x)"),
        make("S = 0.2*(1 - S) - S*x/(0.5 + S); x = S*x/(0.5 + S) - 0.2*x"),
    ],
)
def test_volterras_function_never_rises(model):
    certificate = nc.long_run(model).globally_stable.certificate
    point = [p for p in nc.equilibria(model) if p.stability != "unstable"][-1]
    stars = {
        s: point.state[s.name.removesuffix("_star")]
        for s in certificate.function.free_symbols
        if "_star" in s.name
    }
    assert certificate.theorem == "LaSalle's principle"
    assert everywhere(model, along_orbits(model, certificate.function.subs(stars))).max() < 1e-9


def test_a_chain_persists_while_its_top_predator_can_invade():
    """Without z the others rest at (0.1, 0.45), where z grows at 0.225 - m."""
    answer = nc.long_run(CHAIN).persistent
    assert answer.evidence == "exact" and "0.125 at (0.1, 0.45, 0)" in answer.json()["grounds"]
    starved = CHAIN.at(m=0.23)
    assert long_run.persistent(starved, ("z",)).holds is False
    assert long_run.persistent(starved, ("x", "y")).certificate


def test_may_and_leonards_loop():
    answers = nc.long_run(THREE)
    assert answers.persistent.holds is False and "0.027" in answers.persistent.reason
    assert "0.008" in answers.persistent.reason
    assert proofs.persistent(Scope(THREE), THREE.field.x) is None
    assert "Hofbauer" in long_run.persistent(THREE.at(b=1.19), THREE.variables).certificate.theorem


def test_a_cycle_around_a_stable_point_refutes_its_global_stability():
    answers = nc.long_run(BISTABLE)
    assert [a.holds for a in answers.answers.values()] == [True, True, False, False]
    orbit = solve_ivp(
        lambda _, x: BISTABLE.rates(x),
        (0, 500),
        answers.globally_stable.start,
        rtol=1e-9,
        atol=1e-12,
    )
    assert np.ptp(orbit.y[0, orbit.t > 400]) > 8


@pytest.mark.parametrize(
    ("model", "false"),
    [
        (HOLLING.at(K=3.01), "no_cycles globally_stable"),
        (BISTABLE, "no_cycles globally_stable"),
        (LOTKA_VOLTERRA, "persistent no_cycles globally_stable"),
        (THREE, "persistent globally_stable"),
        (make("x = x*(1 - x + 2*y); y = y*(1 - y + x)"), "bounded globally_stable"),
        (make("x = x*(1 - x) - x*y; y = y*(x + 0.1)"), "bounded persistent globally_stable"),
        (make("x = x*(1 - x - 2*y); y = y*(1 - y - 2*x)"), "persistent globally_stable"),
        (make("x = x*(1 - x)*(x - 0.1) - x*y; y = y*(x - 0.7)"), "persistent globally_stable"),
        (make("x = x*(1 - x) - x*y - 0.05; y = y*(x - 0.5)"), "persistent globally_stable"),
        (make("x = x*(1 - x) - sqrt(x)*y; y = y*(sqrt(x) - 0.7)"), "persistent globally_stable"),
        (
            make("x = x*(1 - x) - 1.9*x*y/(x + y); y = y*(x/(x + y) - 0.8)"),
            "persistent globally_stable",
        ),
        # Once the harvest has taken x, nothing holds y back.
        (make("x = -x - 1 - y; y = y"), "bounded"),
    ],
)
def test_no_template_certifies_a_known_counterexample(model, false):
    for scope in [Scope(model), *map(Scope(model).at, nc.equilibria(model))]:
        certified = {
            "bounded": proofs.bounded(scope),
            "persistent": proofs.persistent(scope, model.field.x),
            "no_cycles": proofs.no_cycles(scope),
            "globally_stable": scope.point and proofs.globally_stable(scope),
        }
        assert not [word for word in false.split() if certified[word]]
    assert not [word for word in false.split() if nc.long_run(model).answers[word].holds]


def test_a_saddle_on_the_boundary_takes_starts_that_no_sample_meets():
    """y cannot invade (0.2, 0), which repels along its axis."""
    model = make("x = x*(1 - x)*(x - 0.2) - x*y + 0.01*x*y^2; y = y*(x - 0.5 - y)")
    reason = long_run.resting.rival(model, ("y",), nc.equilibria(model)[0]).reason
    assert "No missing species can invade (x = 0.2, y = 0)" in reason


def test_a_blow_up_is_a_witness():
    answer = long_run.bounded(make("x = x*(1 - x + 2*y); y = y*(1 - y + x)"))
    assert (answer.holds, answer.evidence) == (False, "numerical") and answer.start


@pytest.mark.parametrize(
    "prey", ["x*(1 - (x/3)^1.5) - x*y", "x*log(3/x) - x*y", "x*(1 - x/3) - (1 - exp(-x))*y"]
)
def test_bounds_beyond_rational_equations(prey):
    eaten = prey.rpartition(" - (" if "exp" in prey else " - ")[2]
    model = make(f"x = {prey}; y = 0.5*{'(' * ('exp' in prey)}{eaten} - 0.2*y")
    assert long_run.bounded(model).evidence == "exact"


def test_without_a_proof_the_count_of_starts_is_given():
    answer = long_run.bounded(make("x = -x + y; y = -x - y", "real"))
    assert (answer.holds, answer.shown, answer.evidence) == (True, None, "sampled")
    assert answer.samples > 10 and str(answer.samples) in answer.summary


@pytest.mark.parametrize("size", ["1e-12", "1e9"])
def test_proofs_do_not_depend_on_units(size):
    model = make("x = x*(1 - x/(2.9*u)) - x*y/(u + x); y = 0.8*x*y/(u + x) - 0.4*y", u=size)
    assert all(answer.certificate for answer in nc.long_run(model).answers.values())


def test_nested_cycles_are_found_whatever_their_stability():
    """r' = r (r^2 - 1)(r^2 - 4)(r^2 - 9)/-200 about (5, 5), which turns once in 2 pi."""
    growth = "-(q - 1)*(q - 4)*(q - 9)/200".replace("q", "((x - 5)^2 + (y - 5)^2)")
    model = make(f"x = (x - 5)*({growth}) - (y - 5); y = (y - 5)*({growth}) + x - 5")
    cycles = nc.limit_cycles(model).cycles
    assert [cycle.high[0] - 5 for cycle in cycles] == approx([1, 2, 3], rel=1e-6)
    assert [cycle.stable for cycle in cycles] == [True, False, True]
    assert cycles[1].multipliers[0] == approx(np.exp(2 * np.pi * 2 * 4 * 3 * 5 / 200), rel=1e-5)


def test_a_saddle_cycle_is_found_from_its_hopf_point():
    """r' = r (r^2 - a) about (5, 5), with a third variable that decays."""
    growth = "((x - 5)^2 + (y - 5)^2 + b - 1)"
    model = make(f"x = (x - 5)*{growth} - (y - 5); y = (y - 5)*{growth} + x - 5; z = 1 - z", b=0.75)
    (cycle,) = nc.limit_cycles(model).cycles
    assert not cycle.stable and cycle.high[0] == approx(5.5, rel=1e-6)


def test_the_command(tmp_path):
    path = ROOT / "data" / "resmawan2026" / "model.toml"
    words = ["long-run", path, "--set", "A=0.1", "--set", "mu=0.06"]
    answers = json.loads(run(*words, "--json")[1])
    assert [answer["holds"] for answer in answers.values()] == [True, True, False, False]
    assert answers["bounded"]["theorems"] == ["Gronwall's inequality"]
    status, text, _ = run(*words, "--plot", tmp_path / "witness.png")
    assert (
        status == 0
        and "globally stable: refuted" in text
        and (tmp_path / "witness.png").stat().st_size
    )


def test_gompertz_prey_comes_back_from_below_the_floats():
    """The prey falls to about 1e-2000 first. The equilibrium is (1/2, log(20)/10)."""
    model = make("x = x*log(10/x)/10 - x*y; y = y*(x - 1/2)")
    assert list(nc.fate(model, [6000, 0.27]).state.values()) == approx([0.5, np.log(20) / 10])
    answers = nc.long_run(model)
    assert answers.bounded.certificate and answers.globally_stable.holds
