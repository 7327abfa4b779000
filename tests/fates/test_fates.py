"""Verified fates: equilibria, cycles with their multipliers, and what must stay undecided."""

import numpy as np
import pytest
from models import ALLEE, AWKWARD, BACKENDS, CHAIN, DEFENCE, FEAR, SIM4, START, make
from pytest import approx

import nullcline as nc

both_backends = pytest.mark.parametrize("backend", BACKENDS)


@both_backends
@pytest.mark.parametrize(
    ("model", "start", "period", "multiplier"),
    [
        (ALLEE.at(sigma=0.4), [0.3, 0.4], 36.02258858, approx(0.65824644, abs=1e-8)),
        (ALLEE.at(beta=0.3), [0.3, 0.4], 55.72157485, approx(0.00279955, abs=1e-8)),
        (SIM4.at(m=0), START, 83.5614008, approx(0.549919, abs=1e-6)),
        # This one rests beside a saddle for most of its period.
        (DEFENCE.scenario("fig1ab"), [9, 3], 183.868198, approx(0, abs=1e-9)),
    ],
)
def test_reference_cycles(model, start, period, multiplier, backend):
    end = nc.fate(model, start, backend=backend)
    assert (end.kind, end.period, end.multipliers[0]) == (
        "cycle",
        approx(period, rel=5e-9),
        multiplier,
    )
    assert end.multipliers[-1] == 1 and len(end.multipliers) == len(start)


def test_the_extent_of_a_cycle():
    cycle = nc.fate(ALLEE.at(sigma=0.4), [0.3, 0.4]).cycle
    assert cycle.extent["X"] == approx((0.0619626, 0.4156536), abs=1e-7)


@both_backends
def test_a_planted_cycle(backend):
    model = make(
        "x = x*(m - x^2 - y^2) - 2*y; y = y*(m - x^2 - y^2) + 2*x; z = -0.3*z + x", "real", m=0.04
    )
    end = nc.fate(model, [1, 0, 0], backend=backend)
    assert end.period == approx(np.pi) and end.cycle.extent["y"] == approx((-0.2, 0.2))
    assert end.multipliers == approx([np.exp(-0.08 * np.pi), np.exp(-0.3 * np.pi), 1])


@both_backends
def test_the_seven_starts_of_a_bistable_model(backend):
    starts = [(0.01, 3.25), (0.2, 2.8), (0.12, 1.1), (0.4, 0.1), (1.1, 3.1), (3.5, 0.6), (3.3, 2.4)]
    ends = [nc.fate(FEAR, start, backend=backend).equilibrium.name for start in starts]
    assert ends == ["E2"] * 3 + ["E4"] * 4


def test_a_focus_inside_a_cycle():
    model = DEFENCE.at(mu=0.06)
    assert [nc.fate(model, start).kind for start in ([0.8, 1], [9, 3])] == ["equilibrium", "cycle"]
    assert sorted(end.kind for end in nc.attractors(model)) == ["cycle", "equilibrium"]


@pytest.mark.parametrize(("sigma", "kind"), [(0.3585, "equilibrium"), (0.359, "cycle")])
def test_either_side_of_a_hopf_point(sigma, kind):
    assert nc.fate(ALLEE.at(sigma=sigma), [0.3, 0.4]).kind == kind


@both_backends
def test_apparent_extinction_is_a_long_cycle(backend):
    end = nc.fate(CHAIN, START, backend=backend)
    assert (end.kind, end.extinct) == ("cycle", ("z",)) and end.cycle.high[0] == approx(1)


def test_a_saddle_is_a_fate_only_on_its_own_axis():
    on_axis = nc.fate(ALLEE, [0.3, 0])
    assert on_axis.equilibrium.name == "E1" and "Y starts at zero" in on_axis.reason
    assert nc.fate(ALLEE, [0.3, 1e-100]).equilibrium.name == "E5"


def test_a_cycle_that_only_its_face_attracts():
    end = nc.fate(SIM4.at(theta=0.77), [0.8, 0.4, 0])
    assert end.kind == "cycle" and not end.cycle.stable and "starts at zero" in end.reason


def test_resting_on_a_repeller_is_undecided():
    assert nc.fate(make("x = x*(x - 1)"), [1]).kind == "undecided"


def test_a_heteroclinic_cycle_is_neither_an_equilibrium_nor_chaos():
    rock_paper_scissors = make(
        "x = x*(1 - x - 0.8*y - 1.3*z); y = y*(1 - y - 0.8*z - 1.3*x);z = z*(1 - z - 0.8*x - 1.3*y)"
    )
    assert nc.fate(rock_paper_scissors, [0.5, 0.3, 0.1]).kind == "undecided"


def test_the_second_route_of_a_machine_without_heyoka_sees_the_same_cycle():
    ends = [nc.fate(CHAIN, START, backend=backend) for backend in ("scipy", "lsoda")]
    assert ends[1].kind == "cycle" and ends[1].period == approx(ends[0].period, rel=1e-5)


@pytest.mark.parametrize(
    ("name", "a", "kind", "words"),
    [
        ("line", 1, "equilibrium", "line or surface"),
        ("harvest", 1, "equilibrium", "not a root"),
        ("runaway", 1, "unbounded", "without bound"),
        ("ratio", 3, "equilibrium", "not smooth"),
        ("pole", 1, "undecided", "singular"),
        ("stiff", 1, "equilibrium", ""),
    ],
)
def test_the_fates_of_awkward_models(name, a, kind, words):
    end = nc.fate(make(AWKWARD[name], a=a), [0.5, 0.2])
    assert end.kind == kind and words in end.reason


def test_a_stiff_cycle():
    """Van der Pol's period is (3 - 2 log 2) mu + 7.0143 mu^(-1/3) to within 0.1 at mu = 300."""
    end = nc.fate(make("x = m*(y - x^3/3 + x); y = -x/m", "real", m=300), [2, 0])
    assert end.period == approx((3 - 2 * np.log(2)) * 300 + 7.0143 / 300 ** (1 / 3), abs=0.1)
