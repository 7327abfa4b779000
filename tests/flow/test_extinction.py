"""A density that reaches zero stays there, and the others go on."""

import numpy as np
import pytest
from models import BACKENDS, make
from pytest import approx
from scipy.integrate import solve_ivp

import nullcline as nc

pytestmark = pytest.mark.parametrize("backend", BACKENDS)
HERD = make("x = x*(1 - x) - y*sqrt(x); y = y*(sqrt(x) - a)", a=0.7)


def test_herd_prey_against_the_equations_of_its_root(backend):
    def rates(_, state):
        s, y = state
        return (s * (1 - s * s) - y) / 2, y * (s - 0.7)

    plain = solve_ivp(rates, (0, 1), [0.5, 1.5], events=lambda _, v: v[0], rtol=1e-12, atol=1e-14)
    time, y = plain.t_events[0][0], plain.y_events[0][0, 1]
    run = nc.simulate(HERD, [0.25, 1.5], 3, backend=backend)
    assert run.extinctions == {"x": approx(time, rel=1e-9)} and not run.stopped
    assert "x reaches 0 at t = 0.950075" in repr(run)
    assert run.final == {"x": 0, "y": approx(y * np.exp(-0.7 * (3 - time)))}
    ends = nc.final_states(HERD, [[0.25, 1.5], [0.49, 0.357], [0, 1]], 3, backend=backend)
    assert ends == approx(np.array([run.states[-1], [0.49, 0.357], [0, np.exp(-2.1)]]))


@pytest.mark.parametrize("p", [0, 0.3, 0.5, 0.99])
def test_any_root_as_a_parameter(p, backend):
    """x^(1 - p) falls at the rate 1 - p."""
    run = nc.simulate(make("x = -x^p; y = -y", p=p), [1, 1], 150, samples=301, backend=backend)
    assert run.extinctions == {"x": approx(1 / (1 - p))} and len(run.times) == 301
    assert run["x"] == approx((1 - (1 - p) * run.times).clip(0) ** (1 / (1 - p)), abs=1e-9)
    assert run["y"] == approx(np.exp(-run.times), rel=1e-8, abs=0)


def test_harvest_takes_two_species_in_turn(backend):
    model = make("x = -h; y = -h; z = x", h=0.25)
    run = nc.simulate(model, [1, 2, 0], 10, backend=backend)
    assert run.extinctions == approx({"x": 4, "y": 8}) and run.states[-1] == approx([0, 0, 2])
    ends = nc.final_states(model, [[1, 2, 0], [3, 3, 0], [0, 3, 1]], 10, backend=backend)
    assert ends == approx(np.array([[0, 0, 2], [0.5, 0.5, 17.5], [0, 0.5, 1]]))


def test_harvest_together_with_a_root(backend):
    run = nc.simulate(make("x = -sqrt(x) - 1"), [1], 1, backend=backend)
    assert run.extinctions == {"x": approx(2 - 2 * np.log(2))}


def test_a_rate_that_turns_positive_sets_a_density_free(backend):
    """x = 3/8 - t + t^2/2 until t = 1/2, is held until t = 1, and then is (t - 1)^2/2."""
    model = make("x = y - 1; y = 1")
    assert nc.simulate(model, [0.375, 0], 0.9, backend=backend).extinctions == approx({"x": 0.5})
    run = nc.simulate(model, [0.375, 0], 3, backend=backend)
    assert not run.extinctions and run.final == approx({"x": 2, "y": 3})
    ends = nc.final_states(model, [[0, 0], [0, 2]], 3, backend=backend)
    assert ends[:, 0] == approx([2, 7.5])


def test_a_steep_fall_that_ends_above_zero_is_no_extinction(backend):
    run = nc.simulate(make("x = -x/(x + 1e-30)"), [1], 1 + 1e-3, backend=backend)
    assert not run.extinctions


def test_the_run_stops_if_the_others_divide_by_the_lost_density(backend):
    run = nc.simulate(make("x = -1; y = y*(2 - y)/x"), [1, 1], 2, backend=backend)
    assert "extinction of x" in run.stopped and run.times[-1] == approx(1)


def test_round_off_is_no_extinction(backend):
    """Zero is a rest of x, which only comes near it. Its equation does not show the factor x."""
    model = make("x = (y - 60)*(1 - exp(-x)); y = 10")
    for tolerance in (1e-14, 1e-6, 1e-3):
        assert not nc.simulate(model, [1, 0], 15, tolerance=tolerance, backend=backend).extinctions
