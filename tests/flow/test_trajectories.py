"""Trajectories against closed forms, and each backend against the others."""

import subprocess
import sys

import numpy as np
import pytest
from models import (
    ALLEE,
    AWKWARD,
    BACKENDS,
    CHAIN,
    LOTKA_VOLTERRA,
    PAPERS,
    ROOT,
    START,
    make,
    needs_heyoka,
    paper,
)
from pytest import approx
from scipy.integrate import solve_ivp

import nullcline as nc
from nullcline.flow import classic

every_backend = pytest.mark.parametrize("backend", [*BACKENDS, "lsoda", "stiff"])
both_backends = pytest.mark.parametrize("backend", BACKENDS)


@every_backend
def test_logistic_growth(backend):
    run = nc.simulate(make("x = x*(1 - x/2)"), [0.1], 10, samples=11, backend=backend)
    assert run.times == approx(range(11))
    assert run["x"] == approx(2 / (1 + 19 * np.exp(-run.times)), rel=1e-8)


@both_backends
def test_lotka_volterra_keeps_its_invariant(backend):
    x, y = nc.simulate(LOTKA_VOLTERRA, [3, 0.5], 200, backend=backend).states.T
    assert np.ptp(x - np.log(x) + y - np.log(y)) < 1e-8


@both_backends
@pytest.mark.parametrize("key", PAPERS)
def test_batches_match_plain_scipy(key, backend):
    model = paper(key)
    starts = np.random.default_rng(0).uniform(0.1, 1, (21, len(model.variables)))
    starts[3, 0] = starts[5, -1] = 0
    ends = nc.final_states(model, starts, until=20, tolerance=1e-12, backend=backend)
    assert ends[3, 0] == ends[5, -1] == 0
    for i in (0, 3, 5, 20):
        plain = solve_ivp(
            lambda _, x: model.rates(x), (0, 20), starts[i], "DOP853", rtol=1e-12, atol=1e-30
        )
        assert ends[i] == approx(plain.y[:, -1], rel=1e-7, abs=1e-25)


@both_backends
def test_densities_return_from_below_1e_150(backend):
    run = nc.simulate(CHAIN, START, 1200, backend=backend)
    assert run["y"].min() < 1e-150 and (run.states > 0).all()
    back = run.times[(run.times > 10) & (run["x"] > 0.5)][0]
    assert back == approx(962, abs=1)


@both_backends
def test_a_step_cannot_leap_over_an_invasion(backend):
    """With the prey exactly at rest, log y is a straight line until y returns."""
    model = make("x = x*(1 - x - y); y = y*(x - 0.5)")
    end = nc.simulate(model, [1, 1e-200], 2000, backend=backend).final
    assert end == approx({"x": 0.5, "y": 0.5})


@needs_heyoka
def test_threads_and_neighbours_change_no_bit():
    starts = np.random.default_rng(0).uniform(0.1, 1, (1001, 2))
    one, two = (nc.final_states(ALLEE, starts, 50, threads=k, backend="heyoka") for k in (1, 2))
    assert (one == two).all()
    assert (one[5:9] == nc.final_states(ALLEE, starts[5:9], 50, backend="heyoka")).all()


@both_backends
def test_one_blow_up_spares_the_rest_of_its_batch(backend):
    starts = np.array([[0.1], [2.0], [0.5], [0.0]])
    ends = nc.final_states(make("x = x^2"), starts, 1, backend=backend)
    assert ends[:, 0] == approx([1 / 9, np.nan, 1, 0], nan_ok=True, rel=1e-6)
    run = nc.simulate(make("x = x^2"), [2], 1, backend=backend)
    assert "without bound" in run.stopped and run.times[-1] == approx(0.5)


@both_backends
def test_whole_powers_of_zero(backend):
    run = nc.simulate(make("x = 1; y = x^3 + x^4", "real"), [0, 0], 1, backend=backend)
    assert run.final == approx({"x": 1, "y": 1 / 4 + 1 / 5})


def test_edge_cases_and_bad_arguments():
    assert nc.final_states(ALLEE, [], 1).shape == (0, 2)
    assert nc.simulate(ALLEE, [0.3, 0.4], 0).final == {"X": 0.3, "Y": 0.4}
    for options in ({"until": -1}, {"until": 1, "backend": "euler"}, {"until": 1, "tolerance": 0}):
        with pytest.raises(nc.InputError):
            nc.simulate(ALLEE, [0.3, 0.4], **options)


def test_without_heyoka_scipy_is_chosen():
    program = (
        "import sys; sys.modules['heyoka'] = None; import nullcline as nc;"
        "print(nc.fate(nc.load('data/resmawan2025/model.toml').at(sigma=0.4), [0.3, 0.4]).period)"
    )
    done = subprocess.run([sys.executable, "-c", program], cwd=ROOT, capture_output=True, text=True)
    assert float(done.stdout) == approx(36.02258858), done.stderr


def test_a_stiff_batch():
    ends = nc.final_states(make(AWKWARD["stiff"], a=1), [[0, 0], [1, 1]], 1)
    assert ends[:, 1] == approx(0.5 + np.array([-0.5, 0.5]) * np.exp(-2), rel=1e-5)


def test_a_parameter_at_zero_that_cancels_a_factor():
    model = make("x = x*(1 - x)*x/(x + h) - x*y; y = y*(x - 0.5)", h=0)
    assert [point.x.tolist() for point in nc.equilibria(model)] == [[0, 0], [1, 0], [0.5, 0.5]]
    assert nc.simulate(model, [0, 1], 2).final == approx({"x": 0, "y": np.exp(-1)})
    assert nc.fate(model, [0.2, 0.2]).state == {"x": 0.5, "y": 0.5}


@both_backends
@pytest.mark.parametrize("n", [2, 2.5, 0.5])
def test_a_parameter_as_the_exponent_of_zero(n, backend):
    run = nc.simulate(make("x = 1 - x^n", n=n), [0], 1, samples=5, backend=backend)
    plain = solve_ivp(lambda _, x: 1 - x**n, (0, 1), [0], t_eval=run.times, rtol=1e-11, atol=1e-13)
    assert len(run.times) == 5 and run["x"] == approx(plain.y[0], rel=1e-8)


@both_backends
def test_a_whole_exponent_passes_through_zero(backend):
    duffing = make("x = y; y = -x^n - y/10", "real", n=3)
    plain = solve_ivp(lambda _, x: duffing.rates(x), (0, 9), [1, -2], rtol=1e-11, atol=1e-13)
    assert nc.final_states(duffing, [[1, -2]], 9, backend=backend)[0] == approx(plain.y[:, -1])
    assert nc.simulate(duffing, [1, -2], 9, backend=backend).states[-1] == approx(plain.y[:, -1])


@both_backends
def test_a_start_too_fast_for_a_taylor_series(backend):
    run = nc.simulate(make("x = x*(1 - x^3)"), [1e6], 1, backend=backend)
    assert run.final["x"] == approx((1 - np.exp(-3)) ** (-1 / 3))


@both_backends
def test_a_ratio_outlives_underflow(backend):
    """The ratio stays at 1, so both densities are exp(-t/2)."""
    model = make("x = -x*y/(x + y); y = -y*x/(x + y)")
    run = nc.simulate(model, [1, 1], 4000, backend=backend)
    assert not run.stopped and run.log10[-1] == approx(-2000 / np.log(10))


@both_backends
def test_a_start_outside_a_logarithm_stops_at_once(backend):
    run = nc.simulate(make("x = log(x - 2); y = 1 - y"), [1, 1], 1, backend=backend)
    assert "singular" in run.stopped and run.times.tolist() == [0]


@pytest.mark.parametrize("backend", BACKENDS)
def test_prey_under_ivlevs_response_is_followed_below_the_floats(backend):
    """x' = -(1 - exp(-x)) has exp(x) - 1 = (e - 1) exp(-t)."""
    run = nc.simulate(
        make("x = -a*(1 - exp(-x/b))", a=1, b=1), [1], 1000, samples=1001, backend=backend
    )
    assert run["x"][1] == approx(np.log1p((np.e - 1) / np.e), rel=1e-10)
    assert run.log10[-1, 0] == approx(np.log10(np.e - 1) - 1000 / np.log(10), rel=1e-10)


def test_an_interrupt_passes_through_scipy():
    def rates(t, u):
        if t > 0.5:
            raise KeyboardInterrupt
        return -u

    with pytest.raises(KeyboardInterrupt):
        classic.METHODS["scipy"]._run(rates, np.ones(1), 1.0, 1e-9, np.inf, 100)


@pytest.mark.parametrize("backend", BACKENDS)
def test_a_rising_exponential_keeps_its_digits_in_logarithms(backend):
    """x' = 1 - exp(x) has 1 - exp(-x) = (1 - exp(-x0)) exp(-t)."""
    run = nc.simulate(make("x = 1 - exp(x)"), [30], 1e-12, samples=2, backend=backend)
    assert run.final["x"] == approx(-np.log(1e-12 + np.exp(-30)), rel=1e-8)
