"""Manifolds, basins, exponents, orbit diagrams and centre manifolds."""

import numpy as np
import pytest
from models import (
    BACKENDS,
    CHAIN,
    DEFENCE,
    FEAR,
    LORENZ,
    LOTKA_VOLTERRA,
    SIM4,
    START,
    make,
    needs_heyoka,
)
from pytest import approx

import nullcline as nc
from nullcline.fates.types import Regions

SQUARE = [(-2, 2), (-2, 2)]


def centres(grid):
    count = len(grid.labels)
    return grid.window.at((np.indices((count, count))[::-1].transpose(1, 2, 0) + 0.5) / count)


def test_manifolds_with_a_closed_form():
    """The stable manifold of x' = -x, y' = y + x^2 is y = -x^2/3."""
    branches = nc.manifolds(make("x = -x; y = y + x^2", "real"), limits=SQUARE)
    assert sorted(branch.stable for branch in branches) == [False, False, True, True]
    for branch in branches:
        x, y = branch.states.T
        assert (y + x**2 / 3 if branch.stable else x) == approx(0, abs=1e-6)
        assert np.abs(branch.states).max() > 2


def test_the_separatrix_divides_the_fates():
    stable = [b for b in nc.manifolds(FEAR) if b.stable and b.saddle.name == "E5"]
    path = max(stable, key=lambda branch: branch.states[-1, 1]).states
    x, y = path[np.argmin(np.abs(path[:, 1] - 1))]
    assert [nc.fate(FEAR, [x * k, y]).equilibrium.name for k in (0.9999, 1.0001)] == ["E2", "E4"]


@pytest.mark.parametrize("backend", BACKENDS)
def test_basins_of_a_focus_inside_a_cycle(backend):
    """The cycles have radii 1 and sqrt 3; the inner one is the basins' border."""
    g = "(1 - x^2 - y^2)*(x^2 + y^2 - 3)/4"
    found = nc.basins(
        make(f"x = x*{g} - y; y = y*{g} + x", "real"), limits=SQUARE, cells=40, backend=backend
    )
    inside = np.hypot(*np.moveaxis(centres(found), 2, 0)) < 1
    assert found.names[0] == "cycle" and (found.labels == inside).all()
    assert found.shares["cycle"] == approx(1 - np.pi / 16, abs=0.005)


def test_basins_agree_with_single_fates_and_with_their_tiles():
    options = {"limits": [(1e-3, 5), (0.05, 5)], "log": "xy", "cells": 9}
    found = nc.basins(FEAR, **options)
    fates = [nc.fate(FEAR, start).equilibrium.name for start in centres(found).reshape(-1, 2)]
    assert [found.names[k] for k in found.labels.ravel()] == fates
    tiled = Regions.join([nc.basins(FEAR, part=(k, 4), **options) for k in range(4)])
    assert (tiled.labels == found.labels).all() and tiled.names == found.names


@pytest.mark.parametrize("model", [FEAR, DEFENCE.at(mu=0.06)])
def test_filling_blocks_changes_no_label(model):
    quick, full = (nc.basins(model, cells=150, exhaustive=every) for every in (False, True))
    tiled = Regions.join([nc.basins(model, cells=150, part=(k, 3)) for k in range(3)])
    assert (
        len(full.names) == 2
        and (quick.labels == full.labels).all()
        and (tiled.labels == full.labels).all()
    )


def test_undecided_and_unbounded_starts_are_shown():
    assert nc.basins(LOTKA_VOLTERRA, cells=3).shares == {"undecided": 1}
    runaway = nc.basins(make("x = x*(x - 1); y = -y"), limits=[(0, 2), (0, 1)], cells=10)
    assert runaway.shares == {"extinction": 0.5, "unbounded": 0.5}


def test_basins_in_a_slice_of_three_species():
    found = nc.basins(SIM4.at(theta=1, m=0.05), limits=[(0, 1), (0, 0.5)], hold={"z": 0.1}, cells=8)
    assert set(found.names) == {"E3", "cycle without z"}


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


@pytest.mark.parametrize(
    ("equations", "order", "coefficient"),
    [
        ("x = 0.7*x^2 + x*y; y = -y", 2, 0.7),
        ("x = x*y - 3*x^3; y = -2*y + x^2", 3, -2.5),  # on the manifold y = x^2/2
        ("x = -x^5; y = -y", None, 0),
    ],
)
def test_planted_centre_manifolds(equations, order, coefficient):
    model = make(equations, "real")
    found = nc.centre_manifold(model, next(p for p in nc.equilibria(model) if not p.x.any()))
    assert (found.order, found.coefficient) == (order, approx(coefficient))


def test_the_papers_nonhyperbolic_points():
    empty = nc.centre_manifold(SIM4, nc.equilibria(SIM4)["E0"])
    assert empty.coefficient == approx(1 / 0.6) and "repels" in empty.behaviour
    # By hand: the null vectors are (1, 0.7) and (0, 1/0.7), and the predator's rate has
    # curvature -0.45 in N.
    model = DEFENCE.scenario("fig3b")
    fold = nc.centre_manifold(model, nc.equilibria(model)["E4"])
    assert fold.coefficient == approx(-0.45 / 2 / 0.7 / np.hypot(1, 0.7))
    with pytest.raises(nc.InputError, match="one eigenvalue"):
        nc.centre_manifold(model, nc.equilibria(model)["E1"])


def test_maps_and_basins_say_when_equilibria_may_be_missing():
    searched = make("x = x*(a - x)*exp(-x); y = y*(b - y)", a=1, b=1)
    solved = make("x = x*(a - x); y = y*(b - y)", a=1, b=1)
    for model in (searched, solved):
        grid = nc.attractor_map(model, {"a": (1, 2), "b": (1, 2)}, cells=2)
        for found in (grid, nc.basins(model, limits=[(0, 2), (0, 2)], cells=4)):
            assert ("not proved complete" in repr(found)) == (model is searched)
