"""Branches of cycles, against reference values, published values and planted normal forms."""

import numpy as np
import pytest
from models import (
    ALLEE,
    BACKENDS,
    BAZYKIN,
    CONTROL,
    DEFENCE,
    HARVESTED,
    LORENZ,
    SCHEFFER,
    SIM4,
    STEINMETZ,
    invasion,
    make,
    needs_heyoka,
    planar,
    spiralling,
    twisted,
)
from pytest import approx

import nullcline as nc


def diagram(equations, parameters, vary, **options):
    return nc.bifurcations(make(equations, "real", **parameters), vary, cycles=True, **options)


def values(found, kind):
    return [point.value for point in found.of(kind)]


@pytest.mark.parametrize("backend", BACKENDS)
def test_a_planted_cycle_fold(backend):
    found = diagram(*planar("m + 2*R - R^2", m=0), {"m": (-2, 1)}, backend=backend)
    assert [(p.kind, p.value) for p in found] == [("cycle-fold", approx(-1, abs=1e-9)), ("hopf", 0)]
    (branch,) = found.cycles
    for m, cycle in list(zip(branch.values, branch.cycles))[1:]:
        square = cycle.high[0] ** 2
        assert m + 2 * square - square**2 == approx(0, abs=1e-8) and cycle.period == approx(
            2 * np.pi
        )
        assert np.log(cycle.multipliers[0].real) == approx(
            8 * np.pi * square * (1 - square), abs=1e-5
        )
    assert "end of the range" in branch.stops and branch.values[-1] == 1


def test_a_branch_between_two_hopf_points_is_followed_once():
    (branch,) = diagram(*planar("m*(1 - m) - R", m=0), {"m": (-1, 2)}).cycles
    assert "shrink into the Hopf point" in branch.stops and branch.values[-1] == approx(1, abs=1e-4)


def test_a_cycle_whose_hopf_point_is_outside_the_range():
    (branch,) = diagram(*planar("m - R", m=0), {"m": (1, 4)}).cycles
    assert (branch.values[0], branch.cycles[-1].high[0]) == (1, approx(2))


def test_no_false_torus_point():
    equations, parameters = planar("m - R", m=0)
    # Here two real multipliers have the product 1 at m = 0.25.
    assert not diagram(equations + "; z = 0.5*z", parameters, {"m": (-1, 1)}).of("torus")


CRITICALITIES = [("-1", "supercritical"), ("0.5", "subcritical")]


def only(model, vary, kind, **options):
    found = nc.bifurcations(model, vary, cycles=True, **options)
    (point,) = found.of(kind)
    return point, found


@pytest.mark.parametrize(("cubic", "word"), CRITICALITIES)
def test_a_planted_torus_point(cubic, word):
    point, _ = only(spiralling(cubic, m=0, n=0.5), {"m": (-1, 1)}, "torus")
    assert (point.value, point.note) == (approx(0.5, abs=1e-8), word)


@pytest.mark.parametrize(("cubic", "word"), CRITICALITIES)
def test_a_planted_period_doubling(cubic, word):
    point, found = only(twisted(cubic, m=0, n=0), {"m": (-0.5, 0.5)}, "period-doubling")
    assert (point.value, point.note) == (approx(0, abs=1e-8), word)
    (doubled,) = [branch for branch in found.cycles if "doubling" in branch.begins]
    assert (doubled.values[1] > 0) == doubled.cycles[1].stable == (word == "supercritical")


@pytest.mark.parametrize(
    ("crowding", "word"), [("(-z)", "supercritical"), ("z - 3*z^2", "subcritical")]
)
def test_a_species_invades_a_cycle(crowding, word):
    point, found = only(invasion(crowding, m=0, n=0.25), {"m": (0.1, 0.7)}, "cycle-branch")
    assert (point.value, point.note, point.state["z"]) == (approx(0.5, abs=1e-8), word, 0)
    inside = [branch for branch in found.cycles if branch.cycles[-1].high[2]]
    assert len(inside) == 1 and len(found.cycles) == 2
    assert bool(found.of("cycle-fold")) == (word == "subcritical")


def test_the_invaded_branch_is_found_from_the_boundary_alone():
    """Here it is unstable, so no start leads to it. The mean of z is n - m/2."""
    _, found = only(invasion("z", m=0, n=0.25), {"m": (0.1, 0.7)}, "cycle-branch")
    (inside,) = [branch for branch in found.cycles if "z invades" in branch.begins]
    last = inside.cycles[-1]
    assert inside.values[-1] == 0.1 and last.low[2] < 0.2 < last.high[2] and not last.stable


def test_the_boundarys_branch_is_found_from_the_invaded_one():
    """The boundary's cycle attracts at neither end of the range."""
    model = invasion("(m/2 - 0.5)*(-1) + 4*(m - 0.4)*(m - 0.6) - z", m=0, n=0.5)
    found = nc.bifurcations(model, {"m": (0.2, 0.8)}, cycles=True)
    assert values(found, "cycle-branch") == approx([0.4, 0.6], abs=1e-7)
    boundary = np.concatenate([b.values for b in found.cycles if "boundary" in b.begins])
    assert (boundary.min(), boundary.max()) == (0.2, 0.8) and len(found.cycles) == 4


@pytest.mark.parametrize("z", ["w", "(w - x)"])
def test_a_pitchfork_of_cycles(z):
    """z^2 = 0.5 - m, where z may be no coordinate of the model. These cycles are unstable."""
    circle, parameters = planar("m - R", m=0)
    drift = "" if z == "w" else "+ " + circle.split(";")[0].split("=")[1]
    model = make(f"{circle}; w = {z}*(x^2 + y^2 - 0.5 + {z}^2) {drift}", "real", **parameters)
    point, found = only(model, {"m": (0.25, 1)}, "cycle-branch")
    assert (point.value, point.note) == (approx(0.5, abs=1e-7), "subcritical")
    ends = [b.cycles[-1] for b in found.cycles if "branch point" in b.begins]
    assert sorted((c.low[2] + c.high[2]) / 2 for c in ends) == [approx(-0.5), approx(0.5)]


def test_an_equilibrium_beside_a_loops_saddle_is_no_part_of_it():
    found = nc.bifurcations(BAZYKIN.at(d=0.007279), {"a": (0.8, 0.9)}, cycles=True)
    assert len(found.of("homoclinic")) == 1 and not found.of("heteroclinic")
    heights = [cycle.high[1] for cycle in found.cycles[0].cycles[-10:]]
    assert np.ptp(heights) < 1e-4


@needs_heyoka
def test_a_relaxation_cycle_ends_at_the_branch_point():
    """The predator falls to 1e-9 and grows back ever more slowly, up to d = e a K/(b + K^2)."""
    eaten = "1.16*x/(0.33 + x^2)*y"
    model = make(f"x = 0.8*x*(1 - x/5.44) - {eaten}; y = 0.41*{eaten} - d*y", d=0.18)
    point, _ = only(model, {"d": (0.02, 1)}, "homoclinic")
    assert point.value == approx(0.41 * 1.16 * 5.44 / (0.33 + 5.44**2))
    assert nc.fate(model.at(d=0.0865), [1.5, 0.4]).kind == "equilibrium"


def test_a_planted_homoclinic_loop():
    """The level H = m of H = y^2/2 - x^2/2 + x^3/3 attracts, and passes the saddle at m = 0."""
    damping = "(y^2/2 - x^2/2 + x^3/3 - m)/(1 + x^2 + y^2)^2"
    found = diagram(f"x = y; y = x - x^2 - y*{damping}", {"m": 0}, {"m": (-0.3, 0.1)})
    (end,) = found.of("homoclinic")
    assert end.value == approx(0, abs=1e-8) and end.state == {"x": 0, "y": 0}


def test_a_saddle_node_on_the_cycle():
    found = diagram(*planar("1 - R", "m - y", m=2), {"m": (0.5, 2)})
    assert values(found, "homoclinic") == [1] and "fold" in found.of("homoclinic")[0].note


def test_a_canard_is_not_a_homoclinic_loop():
    found = diagram("x = (y - x^3/3 + x)/0.05; y = a - x", {"a": 1}, {"a": (0.9, 1.05)})
    assert not found.of("homoclinic") and "end of the range" in found.cycles[0].stops


def test_group_defence():
    found = nc.bifurcations(DEFENCE, {"mu": (0.01, 0.45)}, cycles=True)
    assert values(found, "cycle-fold") == [approx(0.0439265, abs=1e-7)]
    (end,) = values(found, "homoclinic")
    kinds = [nc.fate(DEFENCE.at(mu=end + shift), [5, 2]).kind for shift in (-1e-6, 1e-6)]
    assert kinds == ["cycle", "equilibrium"]


@pytest.mark.parametrize("backend", BACKENDS)
def test_the_heteroclinic_collapse(backend):
    found = nc.bifurcations(ALLEE.at(phi=0.4), {"sigma": (0.2, 0.3)}, cycles=True, backend=backend)
    (end,) = found.of("heteroclinic")
    assert end.value == approx(0.2412213, abs=1e-7) and set(end.names) == {"E1", "E2"}


@pytest.mark.parametrize("backend", BACKENDS)
def test_a_loop_through_the_origin_of_a_root(backend):
    herd = make("x = x*(1 - x) - y*sqrt(x); y = y*(sqrt(x) - a)", a=0.7)
    (end,) = nc.bifurcations(herd, {"a": (0.5, 0.7)}, cycles=True, backend=backend).of(
        "heteroclinic"
    )
    assert end.value == approx(0.5415, abs=1e-5) and end.note == "through (0, 0) and (1, 0)"
    below, above = (nc.fate(herd.at(a=end.value + d), [0.3, 0.3]) for d in (-1e-5, 1e-5))
    assert "x" in below.extinctions and above.kind == "cycle"


@needs_heyoka
def test_the_food_chains_first_doubling_and_its_branch():
    found = nc.bifurcations(SIM4, {"A": (0.035, 0.08)}, cycles=True)
    assert values(found, "period-doubling") == [approx(0.0764011554, abs=1e-9)]
    (doubled,) = [branch for branch in found.cycles if "doubling" in branch.begins]
    assert doubled.cycles[-1].period == approx(nc.fate(SIM4.at(A=0.08), [0.8, 0.4, 0.2]).period)


def test_adaptive_control():
    (point,) = nc.bifurcations(CONTROL, {"a": (0.6, 1.2)}, cycles=True).of("period-doubling")
    assert (point.value, point.period) == (approx(0.6303020, abs=1e-7), approx(6.364071, abs=1e-6))


def test_harvested_prey_is_not_rational():
    found = nc.bifurcations(HARVESTED, {"q": (0, 1)}, cycles=True)
    assert not found.complete and "not rational" in found.notes[0]
    assert values(found, "branch")[0] == approx(0.6) and found.of("heteroclinic")
    assert values(found, "hopf") == [approx(0.6715938475, abs=1e-9)]
    assert values(found, "fold") == [approx(0.8329293, abs=1e-7)]


@needs_heyoka
def test_a_loop_through_a_saddle_node():
    """The AUTO-07p manual has it at this value, in its demo mtn."""
    (loop,) = nc.bifurcations(SCHEFFER, {"Z": (0.02, 0.09)}, cycles=True).of("homoclinic")
    assert loop.value == approx(0.06729762, abs=1e-8) and "fold" in loop.note


def test_lorenz():
    cycle = nc.limit_cycle(LORENZ, [-13.76, -19.58, 27], 1.56)
    assert cycle.period == approx(1.5586522107162, abs=1e-10) and not cycle.stable
    exact = nc.limit_cycle(LORENZ, [-13.763610682134, -19.578751942452, 27], 1.5586522107162)
    assert exact.states[0] == approx([-13.763610682134, -19.578751942452, 27], abs=1e-8)
    with pytest.raises(nc.InputError, match="no cycle"):
        nc.limit_cycle(ALLEE, [0.3, 0.4], 30)


@needs_heyoka
def test_steinmetz_and_larters_torus_point():
    found = nc.bifurcations(STEINMETZ, {"k7": (0.7, 0.72)}, cycles=True)
    assert values(found, "torus") == [approx(0.71643356, abs=1e-7)]
    start = [1.8609653, 25.678306, 0.010838258, 0.094707061]
    cycle = nc.limit_cycle(STEINMETZ.at(k7=0.71643356), start, found.of("torus")[0].period)
    assert cycle.states[0] == approx(start, rel=1e-4) and abs(cycle.multipliers[0]) == approx(
        1, abs=1e-6
    )
