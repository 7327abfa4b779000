"""Basins of attraction, against single fates and against their own tiles."""

import numpy as np
import pytest
from models import (
    BACKENDS,
    DEFENCE,
    FEAR,
    LOTKA_VOLTERRA,
    SIM4,
    make,
    planar,
)
from pytest import approx

import nullcline as nc
from nullcline.fates.types import Regions

SQUARE = [(-2, 2), (-2, 2)]


def centres(grid):
    count = len(grid.labels)
    return grid.window.at((np.indices((count, count))[::-1].transpose(1, 2, 0) + 0.5) / count)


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


def test_neutral_undecided_and_unbounded_starts_are_shown():
    assert nc.basins(LOTKA_VOLTERRA, cells=3).shares == {"neutral cycles": 1}
    pole = nc.basins(make("x = 1/(1 - x); y = -y"), limits=[(0, 1), (0, 1)], cells=2)
    assert pole.shares == {"undecided": 1}
    runaway = nc.basins(make("x = x*(x - 1); y = -y"), limits=[(0, 2), (0, 1)], cells=10)
    assert runaway.shares == {"extinction": 0.5, "unbounded": 0.5}


def test_basins_in_a_slice_of_three_species():
    found = nc.basins(SIM4.at(theta=1, m=0.05), limits=[(0, 1), (0, 0.5)], hold={"z": 0.1}, cells=8)
    assert set(found.names) == {"E3", "cycle without z"}


def test_maps_and_basins_say_when_equilibria_may_be_missing():
    searched = make("x = x*(a - x)*exp(-x); y = y*(b - y)", a=1, b=1)
    solved = make("x = x*(a - x); y = y*(b - y)", a=1, b=1)
    for model in (searched, solved):
        grid = nc.attractor_map(model, {"a": (1, 2), "b": (1, 2)}, cells=2)
        for found in (grid, nc.basins(model, limits=[(0, 2), (0, 2)], cells=4)):
            assert ("not proved complete" in repr(found)) == (model is searched)


def test_every_start_reaches_a_relaxation_cycle():
    """Cheng (1981): this model has one cycle, which attracts all but the equilibrium."""
    model = make("N = 0.8*N*(1 - N/15) - 2.5*N*P/(N + 1); P = 1.25*N*P/(N + 1) - 0.4*P")
    assert nc.basins(model, cells=64, exhaustive=True).shares == {"cycle": 1}


def test_a_cycles_trap_stops_at_the_unstable_cycle_beside_it():
    """Circles of radius 1 and 1.2 attract, and the one of radius 1.05 divides their basins."""
    rings = make(planar("(1 - R)*(1.1025 - R)*(1.44 - R)/(1 + R^3)")[0], "real")
    grid = nc.basins(rings, limits=[(-1.3, 1.3)] * 2, cells=40, exhaustive=True)
    shares = (np.indices((40, 40))[::-1].transpose(1, 2, 0) + 0.5) / 40
    inner = np.linalg.norm(grid.window.at(shares), axis=2) < 1.05
    assert len(grid.names) == 2 and ((grid.labels == grid.labels[20, 20]) == inner).all()
