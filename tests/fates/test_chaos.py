"""Lyapunov exponents and orbit diagrams tell chaos from what only looks like it."""

import numpy as np
from models import (
    CHAIN,
    LORENZ,
    SIM4,
    START,
    make,
    needs_heyoka,
)
from pytest import approx

import nullcline as nc


def test_lorenzs_exponents():
    found = nc.lyapunov_spectrum(LORENZ, [1, 1, 1])
    assert found.chaotic and sum(found.exponents) == approx(-41 / 3, abs=1e-6)
    for value, error, published in zip(found.exponents, found.errors, (0.9056, 0, -14.5723)):
        assert abs(value - published) < 4 * error < 0.1


@needs_heyoka
def test_the_food_chain_is_chaotic_in_food_and_not_in_theta():
    end = nc.fate(SIM4.at(A=0.09), START)
    assert end.kind == "chaos" and end.lyapunov[0] == approx(0.005, abs=0.001)
    calm = nc.lyapunov_spectrum(SIM4.at(theta=0.77), START)
    assert not calm.chaotic and calm.exponents[0] == approx(-0.01365, abs=1e-5)


def test_a_cycle_by_a_saddle_with_a_dying_species_is_not_chaos():
    found = nc.lyapunov_spectrum(CHAIN, START)
    assert not found.chaotic and found.exponents[:2] == approx((0, -0.0992), abs=5e-4)


def test_a_torus_is_not_chaos():
    torus = make("x = -y; y = x; u = -sqrt(2)*v; v = sqrt(2)*u", "real")
    found = nc.lyapunov_spectrum(torus, [1, 0, 1, 0])
    assert not found.chaotic and found.exponents == approx([0] * 4, abs=1e-6)


def test_an_orbit_diagram_counts_the_peaks():
    found = nc.orbit_diagram(SIM4, {"A": (0.01, 0.1)}, "z", cells=3)  # 0.025, 0.055 and 0.085
    assert found.kinds == ("equilibrium", "cycle", "cycle") and [len(p) for p in found.peaks] == [
        1,
        1,
        4,
    ]
    assert found.peaks[1] == approx([nc.fate(SIM4.at(A=0.055), START).cycle.high[2]], rel=1e-5)


def test_columns_between_the_cells_have_true_peaks_and_say_what_was_not_tested():
    found = nc.orbit_diagram(SIM4, {"A": (0.06, 0.1)}, "z", start=START, cells=2, between=9)
    assert found.values == approx(np.linspace(0.07, 0.09, 11))
    assert found.kinds[-2:] == ("untested", "chaos") and "untested" not in str(found)
    assert [len(peaks) for peaks in found.peaks[:8]] == [1, 1, 1, 1, 2, 2, 2, 4]
    assert found.peaks[5][-1] == approx(nc.fate(SIM4.at(A=0.08), START).cycle.high[2], rel=1e-5)
