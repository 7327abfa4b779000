"""Figures draw what the results hold, and their data files hold what is drawn."""

import numpy as np
import pytest
from models import ALLEE, DEFENCE, FEAR, HARVESTED, make
from pytest import approx

import nullcline as nc
from nullcline import plot


def drawn(ax, words):
    return [line for line in ax.lines if words in (line.get_gid() or "")]


def test_filled_markers_are_the_stable_equilibria():
    _, (ax,) = plot.panels([""])
    plot.portrait(ax, nc.phase_plane(FEAR))
    filled = {line.get_gid()[:2] for line in drawn(ax, "E") if line.get_mfc() != "white"}
    assert filled == {"E2", "E4"} and len(drawn(ax, "E")) == 5


@pytest.mark.parametrize("model", [DEFENCE.scenario("fig3b"), HARVESTED.at(q=0.7)])
def test_nullclines_are_where_a_rate_vanishes(model):
    """The first model's predator nullcline is a double line, with no change of sign."""
    for i, lines in enumerate(nc.phase_plane(model, []).nullclines):
        assert np.abs(model.rates(np.vstack(lines).T)[i]).max() < 2e-3


@pytest.mark.parametrize("unit", [1, 10, 1e-15])
def test_arrows_point_along_the_flow_in_any_units(unit):
    """Every orbit is parallel to the panel's diagonal."""
    _, (ax,) = plot.panels([""])
    model, limits = make(f"x = 1; y = {unit}", "real"), [(0, 1), (0, unit)]
    plot.portrait(ax, nc.phase_plane(model, [], limits=limits, cycles=False))
    corners = ax.collections[0].get_paths()[0].vertices
    across, up = corners[3] - (corners[0] + corners[6]) / 2
    assert across == approx(up) and up > 0


def test_branches_change_style_at_the_bifurcations():
    _, (ax,) = plot.panels([""])
    plot.diagram(ax, nc.bifurcations(ALLEE, {"sigma": (0.1, 0.5)}, cycles=True), "X")
    (solid,) = [line for line in drawn(ax, "E5") if line.get_linestyle() == "-"]
    assert sorted(solid.get_xdata()[[0, -1]]) == approx([0.1673592453, 0.3587521997])
    assert [line.get_linestyle() for line in drawn(ax, "cycles")] == ["-", "-"]


def test_the_data_file_retraces_the_curve():
    figure, (ax,) = plot.panels([""])
    run = nc.simulate(ALLEE.at(sigma=0.4), [0.3, 0.4], 100)
    plot.series(ax, run)
    t, x = np.array([(row[3], row[5]) for row in plot.data(figure).rows if row[1] == "X"]).T
    assert len(t) < len(run.times) and np.interp(run.times, t, x) == approx(run["X"], abs=3e-3)


@pytest.mark.parametrize("suffix", ["png", "pdf", "svg"])
def test_bytes_repeat(tmp_path, suffix):
    for name in "ab":
        figure, (ax,) = plot.panels([""])
        plot.series(ax, nc.simulate(ALLEE, [0.3, 0.4], 10))
        plot.save(figure, tmp_path / f"{name}.{suffix}")
    assert (tmp_path / f"a.{suffix}").read_bytes() == (tmp_path / f"b.{suffix}").read_bytes()


def test_a_branchs_name_is_nearest_its_own_curve_and_covers_none():
    """Three of these branches run close together."""
    figure, ax = plot.panels(["prey", "predator"], height=3)
    found = nc.bifurcations(FEAR, {"alpha": (0, 6)})
    plot.diagram(ax[0], found, "x")
    plot.diagram(ax[1], found, "y")
    figure.canvas.draw()
    names = [text for text in ax[1].texts if "E" in text.get_text()]
    assert len(names) == 4
    for text in names:
        box, gaps = text.get_window_extent(), {}
        for line in drawn(ax[1], "E"):
            path = ax[1].transData.transform(line.get_xydata())
            dots = np.vstack([np.linspace(a, b, 100) for a, b in zip(path, path[1:])])
            gap = np.hypot(*np.maximum(box.min - dots, dots - box.max).clip(0).T).min()
            gaps[line.get_gid()[1]] = min(gap, gaps.get(line.get_gid()[1], np.inf))
        assert min(gaps, key=gaps.get) in text.get_text() and min(gaps.values()) > 0


def test_printed_values_are_marked_where_the_claims_put_them():
    paper = nc.Paper("resmawan2025")
    _, (left, right) = plot.panels(["", ""])
    plot.diagram(left, nc.bifurcations(ALLEE, {"beta": (0.1, 1.2)}), "X")
    plot.portrait(right, nc.phase_plane(ALLEE, []))
    plot.printed(left, paper.printed("fig5-branch"))
    plot.printed(right, paper.printed("fig6b-coexistence"))
    (line,), (cross,) = drawn(left, "printed"), drawn(right, "printed")
    assert list(line.get_xdata()) == [0.972] * 2 and cross.get_xydata().tolist() == [[0.452, 0.425]]
    with pytest.raises(nc.InputError, match="prints no state"):
        paper.printed("thm7-E4")
