"""Maps of attractors over two parameters."""

import re

import numpy as np
import pytest
from models import FEAR, make
from pytest import approx

import nullcline as nc
from nullcline import plot
from nullcline.fates import census
from nullcline.fates.types import Regions

INVASION, BOX = make("x = x*(a - x); y = y*(b*x - 1 - y)", a=1, b=1), {"a": (0.1, 3), "b": (0.1, 2)}


def centres(grid, labels):
    shares = (np.indices(labels.shape)[::-1].transpose(1, 2, 0) + 0.5) / len(labels)
    return np.moveaxis(grid.window.at(shares), 2, 0)


def test_a_map_is_filled_up_to_its_curve_from_few_samples(monkeypatch):
    asked, attractors = [], census.attractors
    monkeypatch.setattr(census, "attractors", lambda m, **k: asked.append(m) or attractors(m, **k))
    grid = nc.attractor_map(INVASION, BOX, cells=30)
    assert grid.names == ("equilibrium", "equilibrium without y") and not grid.sampled
    a, b = centres(grid, grid.labels)
    assert (grid.labels == (a * b < 1)).all() and len(asked) < 100
    a, b = centres(grid, grid.fine)
    assert np.abs(a * b - 1)[grid.fine != (a * b < 1)].max() < 0.01
    assert grid.shares["equilibrium"] == approx((5 - np.log(6)) / 2.9 / 1.9, abs=1e-3)


def test_a_border_without_a_curve_is_marked_as_sampled_and_its_tiles_agree():
    whole = nc.attractor_map(INVASION, BOX, cells=20, borders=False)
    (line,) = whole.sampled
    assert np.abs(line.prod(axis=1) - 1).max() < 0.25 and "sampled" in str(whole)
    tiles = [
        nc.attractor_map(INVASION, BOX, cells=20, part=(k, 3), borders=False) for k in range(3)
    ]
    tiled = Regions.join(tiles)
    assert tiled.names == whole.names and (tiled.labels == whole.labels).all()
    assert (tiled.fine == whole.fine).all()
    figure, (ax,) = plot.panels([""])
    plot.regions(ax, whole)
    assert "sampled border" in [text.get_text() for text in figure.legends[0].get_texts()]


def test_two_equilibria_of_one_kind_are_both_counted():
    """The cusp's normal form has two stable points where 27 a^2 < 4 b^3."""
    cusp = make("x = a + b*x - x^3", "real", a=0, b=1)
    shares = nc.attractor_map(cusp, {"a": (-1, 1), "b": (-1, 1)}).shares
    assert shares["equilibrium + another equilibrium"] == approx(2 / 5 / 27**0.5, abs=2e-3)


def test_borders_for_another_box_are_refused():
    with pytest.raises(nc.InputError, match="another box"):
        nc.attractor_map(INVASION, BOX, borders=nc.bifurcations(INVASION, BOX | {"b": (1, 2)}))


def test_an_attractor_has_one_colour_in_every_figure_and_is_named_where_it_lies():
    colours = []
    for alpha in (0.1, 3), (3, 8):
        figure, (ax,) = plot.panels([""])
        grid = nc.attractor_map(FEAR, {"alpha": alpha, "f": (0.3, 0.32)}, cells=2)
        plot.regions(ax, grid)
        figure.canvas.draw()
        (legend,) = figure.legends
        keys = zip(legend.get_texts(), legend.legend_handles)
        colours.append({text.get_text(): patch.get_facecolor() for text, patch in keys})
        for text in ax.texts:
            column, row = (np.array(text.xy) * len(grid.fine)).astype(int)
            assert grid.names[grid.fine[row, column]] == re.sub(r"[$_{}]", "", text.get_text())
        assert len(ax.texts) == 2
    assert colours[0] == colours[1] and len(set(colours[0].values())) == 2


def test_a_map_shows_two_attractors_at_once():
    found = nc.attractor_map(FEAR, {"alpha": (0, 6), "f": (0.3, 0.32)}, cells=6)
    assert [found.names[k] for k in found.labels[0]] == ["E4"] * 2 + ["E2 + E4"] * 3 + ["E2"]
