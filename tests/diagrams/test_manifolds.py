"""Stable and unstable manifolds, against a closed form and against fates."""

import numpy as np
from models import (
    FEAR,
    make,
)
from pytest import approx

import nullcline as nc

SQUARE = [(-2, 2), (-2, 2)]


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
