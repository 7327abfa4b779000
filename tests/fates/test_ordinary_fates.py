"""Extinctions, 0/0 states, lines of equilibria, neutral cycles, high peaks and escapes."""

import numpy as np
import pytest
from models import BACKENDS, LOTKA_VOLTERRA, make
from pytest import approx
from scipy.integrate import solve_ivp
from scipy.optimize import brentq

import nullcline as nc
from nullcline.fates.census import QUICK_STEPS
from nullcline.fates.fates import settle

pytestmark = pytest.mark.parametrize("backend", BACKENDS)
HERD = make("x = x*(1 - x) - y*sqrt(x); y = y*(sqrt(x) - 0.7)")
HARVEST = make("x = x*(1 - x) - x*y - 0.1; y = y*(x - 2)")
RATIO = make(
    "x = x*(1 - x/2.76)*(x - 0.32) - 0.74*x*y/(x + 0.55*y);"
    "y = 0.629*x*y/(x + 0.55*y) - 0.28*y - 0.05*y^2"
)
HIGH_PEAK = make("x = x*(1 - x) - 1.2*x*y/(x^2 + 0.3); y = (0.5 - 0.2/(x + 0.2))*y^2")


def quickly(model, start, backend):
    return settle(model, model.state(start), backend, QUICK_STEPS)


def test_extinction_is_a_fate_with_a_time(backend):
    end = nc.fate(HERD, [0.25, 1.5], backend=backend)
    assert (end.kind, end.extinct) == ("equilibrium", ("x", "y"))
    assert end.equilibrium in nc.equilibria(HERD) and "t = 0.950075" in end.describe()
    assert end.json()["extinctions"] == {"x": approx(0.950075, abs=1e-6)}
    assert not nc.lyapunov_spectrum(HERD, [0.25, 1.5], backend=backend).exponents


def test_the_end_of_harvested_prey_is_not_a_root(backend):
    end = nc.fate(HARVEST, [0.1, 1], backend=backend)
    assert end.state == {"x": 0, "y": 0} and "not a root" in end.reason


def test_the_survivors_can_cycle(backend):
    pair = "x = x*(1 - x/4) - x*y/(1 + x) + x*sqrt(z); y = y*(x/(1 + x) - 0.5)"
    end = nc.fate(make(f"{pair}; z = -0.1"), [1, 1, 1], backend=backend)
    alone = nc.fate(make(pair, z=0), [1, 1])
    assert end.extinctions == approx({"z": 10}) and end.period == approx(alone.period)
    assert end.multipliers == approx([alone.multipliers[0], 0, 1])


def test_a_density_that_recovers_is_not_extinct(backend):
    """y passes 1 only as it nears its rest."""
    end = nc.fate(make("x = y - 1 - x; y = y*(1.001 - y)"), [0.1, 0.1], backend=backend)
    assert not end.extinctions and end.state == approx({"x": 0.001, "y": 1.001})


@pytest.mark.parametrize(("model", "top"), [(HERD, 3), (HARVEST, 1), (RATIO, 2.5)])
def test_attractors_and_basins_know_of_extinction(model, top, backend):
    assert sorted(len(e.extinct) == 2 for e in nc.attractors(model, backend=backend)) == [0, 1]
    grid = nc.basins(model, limits=[(0, 2), (0, top)], cells=6, backend=backend)
    starts = grid.window.at((np.indices((6, 6))[::-1].reshape(2, -1).T + 0.5) / 6)

    def dies(start):
        def gone(_, x):
            return x[0] - 1e-8

        gone.terminal = True
        run = solve_ivp(
            lambda _, x: model.rates(x.clip(0)), (0, 400), start, events=gone, rtol=1e-7
        )
        return run.status == 1

    assert "undecided" not in grid.names
    assert [grid.names[k] == "extinction" for k in grid.labels.ravel()] == list(map(dies, starts))


@pytest.mark.parametrize(
    ("model", "start", "state"),
    [
        (RATIO, [1.5, 0.4], [0, 0]),
        (make("x = x*(1 - x)*(x - 0.3) - x*y; y = y*(1 - y/x)/2"), [0.1, 0.1], [0, 0]),
        (make("x = x*(1 - x - 3*y/(a + x + y)); y = y*(x/(a + x + y) - 0.5)", a=0), [1, 1], [0, 0]),
        (
            make(
                "S = (1 - S)/2 - 0.4*S*x/(1 + S); x = 0.4*S*x/(1 + S) - x/2 - 0.8*x*y/(x + y);"
                "y = 0.8*x*y/(x + y) - y/2"
            ),
            [0.5, 0.5, 0.5],
            [1, 0, 0],
        ),
    ],
)
def test_a_state_that_is_zero_over_zero(model, start, state, backend):
    end = nc.fate(model, start, backend=backend)
    assert end.kind == "equilibrium" and not end.equilibrium.smooth
    assert list(end.state.values()) == approx(state, abs=0)


def test_a_passage_by_the_origin_is_no_fate(backend):
    """Both fall at steady rates, but y faster, and when it is the rarer x returns."""
    model = make("x = x*(1 - x - 1.3*y/(x + y)); y = y*(x/(x + y) - 0.5)")
    assert nc.fate(model, [1e-150, 1e-20], backend=backend).state == approx({"x": 0.35, "y": 0.35})


def test_a_conserved_total(backend):
    model = make("X = Y - 2*X; Y = 2*X - Y")
    end = nc.fate(model, [1, 1], backend=backend)
    assert end.family and end.state == approx({"X": 2 / 3, "Y": 4 / 3}, rel=1e-9)
    assert end.equilibrium.eigenvalues == (0, approx(-3))
    assert len(nc.attractors(model, backend=backend)) == 1
    assert nc.basins(model, cells=3, backend=backend).shares == {"line of equilibria": 1}


@pytest.mark.parametrize("first", [0.01, 1e-14])
@pytest.mark.parametrize("stages", ["I = 2*S*I - I", "I = E - I; E = 2*S*I - E"])
def test_the_final_size_of_an_epidemic(stages, first, backend):
    model = make(f"S = -2*S*I; {stages}; R = I")
    end = nc.fate(model, [1 - first, first, 0, 0][: len(model.variables)], backend=backend)
    left = brentq(lambda s: np.log(s / (1 - first)) + 2 * (1 - s), 0.01, 0.5)
    assert (end.state["S"], end.state["I"]) == (approx(left, rel=1e-7), 0)


def test_slow_births_are_no_line(backend):
    model = make("S = -2*S*I + 1e-12*(1 - S); I = 2*S*I - I")
    assert not quickly(model, [0.99, 0.01], backend).family


def test_a_fast_equation_does_not_hide_a_slow_one(backend):
    end = quickly(make("x = -x*y/(x + 1e-30); y = -y"), [0.1, 1], backend)
    assert end.kind == "undecided" or end.state["y"] == 0


def test_a_closed_neutral_orbit_is_a_cycle(backend):
    forced = make("x = u - x; u = -v; v = u", "real")
    end = nc.fate(forced, [1, 1, 0], backend=backend)
    assert end.period == approx(2 * np.pi) and end.cycle.high[0] == approx(0.5**0.5)
    assert "does not attract" in end.reason and not end.cycle.stable
    spectrum = nc.lyapunov_spectrum(forced, [1, 1, 0], backend=backend)
    assert not spectrum.chaotic and spectrum.exponents == approx([0, 0, -1])
    end = nc.fate(LOTKA_VOLTERRA, [1, 2], backend=backend)
    assert end.family and end.cycle.high == approx([2, 2])
    assert len(nc.attractors(LOTKA_VOLTERRA, backend=backend)) == 1


@pytest.mark.parametrize(
    ("equations", "start"),
    [
        ("x = -y - 1e-12*x; y = x", [1, 0]),
        ("x = -y - 1e-12*x^3; y = x", [1, 0]),
        ("x = -y; y = x; u = -1.000000001*v; v = 1.000000001*u", [1, 0, 1, 0]),
    ],
)
def test_a_slow_spiral_or_a_torus_is_no_cycle(equations, start, backend):
    assert quickly(make(equations, "real"), start, backend).kind != "cycle"


@pytest.mark.parametrize("start", [[30, 100], [1000, 1000]])
def test_an_orbit_returns_from_a_high_peak(start, backend):
    assert nc.fate(HIGH_PEAK, start, backend=backend).state == approx({"x": 0.2, "y": 0.68 / 3})


def test_a_peak_beyond_the_floats_is_undecided(backend):
    """log x rises until y = 1, which takes millions of units of time."""
    end = nc.fate(make("x = x*(1 - y); y = 1e-6*y"), [1, 0.001], backend=backend)
    assert end.kind == "undecided" and "too large" in end.reason


@pytest.mark.parametrize(
    ("model", "start"),
    [
        *((make(f"x = {rate}"), [1]) for rate in ("x", "x^2", "1", "sqrt(x)", "1/x")),
        (make("x = x*(1 - x + y^2/10); y = y*(1 - y + x^2/10)"), [20, 20]),
        (make("x = 2*y - x; y = 2*x - y"), [1, 0]),
        (make("x = x/10 - y; y = x + y/10", "real"), [1, 0]),
        (make("x = x*(1 + u/10); u = -v; v = u", "real"), [1, 1, 0]),
    ],
)
def test_unbounded_growth(model, start, backend):
    assert nc.fate(model, start, backend=backend).kind == "unbounded"


@pytest.mark.parametrize(
    "equations",
    [
        "x = x*(x*(1 - x/5)/(x + 0.05) - 2*y); y = y*(x - 0.05*y)",  # both as powers of time
        "x = x*(1 - x/2.4) - 1.7*x*y/(x + 0.7*y); y = 1.1*x*y/(x + 0.7*y) - 0.4*y^2",
    ],
)
def test_a_collapse_that_is_slower_than_exponential(equations, backend):
    end = nc.fate(make(equations), [1.4, 1.4], backend=backend)
    assert end.kind == "equilibrium" and end.state == {"x": 0, "y": 0}


def test_a_slow_decline_that_turns_is_no_collapse(backend):
    """y falls as 1/t, and x with it until y is down to 1e-7."""
    model = make("x = x*(1e-7 - x - y); y = -y^2")
    assert nc.fate(model, [1e-9, 1], backend=backend).state["x"] > 0


@pytest.mark.parametrize("predator", ["y*(1 - y/x)", "-y/x"])
def test_a_predator_that_is_dragged_to_zero_with_its_prey(predator, backend):
    """x = 1 - t. The first y falls as 1/log(1/x), and the second as x."""
    end = nc.fate(make(f"x = -1; y = {predator}; z = z*(2 - z)"), [1, 1.5, 1], backend=backend)
    assert end.state == approx({"x": 0, "y": 0, "z": 2})
    assert end.extinctions == approx({"x": 1, "y": 1})


@pytest.mark.parametrize("predator", ["-y/sqrt(x)", "y*(1e-9 - y)/x"])
def test_a_pole_that_a_predator_survives_is_no_extinction(predator, backend):
    """1/sqrt(1 - t) has a finite integral, so the first y ends at 1/e^2; the second at 1e-9."""
    end = nc.fate(make(f"x = -1; y = {predator}"), [1, 1], backend=backend)
    assert end.kind == "undecided" and "singular" in end.reason


def test_a_slow_collapse_of_some_species_but_not_all(backend):
    """z falls as 1/t, unless a growth rate that is hidden at first stops it."""
    equations = "x = x*(1 - x - z); y = -y - y^(4/3)*z; z = z*({} - z + y^(4/3))"
    end = nc.fate(make(equations.format(0)), [0.5, 1, 1e-3], backend=backend)
    assert end.kind == "equilibrium" and end.state == approx({"x": 1, "y": 0, "z": 0})
    assert quickly(make(equations.format(1e-7)), [0.5, 1e-9, 1e-5], backend).state["z"] > 0
