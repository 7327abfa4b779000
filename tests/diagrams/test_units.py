"""Whatever needs an orbit is the same in any units of the variables, of time and of a parameter."""

import re

import numpy as np
import pytest
from models import BACKENDS, make, needs_heyoka
from pytest import approx

import nullcline as nc

both_backends = pytest.mark.parametrize("backend", BACKENDS)
pytestmark = pytest.mark.parametrize(
    ("sizes", "rate"), [((1e-15, 1e12, 1e-15), 1e9), ((1e12, 1e-15, 1.0), 1e-9)]
)
RADIAL = "(m + 2*(x^2 + y^2) - (x^2 + y^2)^2)"
RINGS = f"x = x*{RADIAL} - y; y = y*{RADIAL} + x"


def rescaled(equations, sizes, rate, domain="nonnegative", **parameters):
    """The model whose x, y and z are `sizes` times as large, and `rate` times as fast."""
    units, lines = dict(zip("xyz", sizes)), []
    for line in equations.split(";"):
        name, formula = line.split("=")
        formula = re.sub(r"\b[xyz]\b", lambda word: f"({word[0]}/{units[word[0]]})", formula)
        lines.append(f"{name} = {rate}*{units[name.strip()]}*({formula})")
    return make(";".join(lines), domain, **parameters), np.array(sizes[: len(lines)])


@both_backends
def test_trajectories(sizes, rate, backend):
    model, units = rescaled("x = 1 - x; y = x - 2*y", sizes, rate)
    exact = [1 + 4 / np.e, 0.5 + 4 / np.e - 4.5 / np.e**2]
    run = nc.simulate(model, units * [5, 0], 1 / rate, backend=backend)
    assert run.states[-1] / units == approx(exact, rel=1e-10)
    ends = nc.final_states(model, [units * [5, 0]], 1 / rate, backend=backend)
    assert ends[0] / units == approx(exact, rel=1e-7)


@both_backends
def test_linear_equations_take_the_size_of_each_start(sizes, rate, backend):
    model = make(f"x = -{rate}*y; y = {rate}*x", "real")
    ends = nc.final_states(model, [[size, 0] for size in sizes], 9 / rate, backend=backend)
    assert ends[:, 0] / sizes == approx(np.cos(9), rel=1e-7)


@both_backends
@pytest.mark.parametrize(
    ("equations", "start"),
    [
        ("x = x*(1 - x/4) - x*y/(1 + x); y = y*(x/(1 + x) - 0.5)", [1, 1]),
        ("x = x*(1 - x) - y*sqrt(x); y = y*(sqrt(x) - 0.7)", [0.25, 1.5]),
        ("x = x*(1 - x) - x*y - 0.1; y = y*(x - 2)", [0.1, 1]),
        ("x = x*(1 - x - 3*y/(x + y)); y = y*(x/(x + y) - 0.5)", [0.5, 0.2]),
        ("x = -2*x*y; y = 2*x*y - y; z = y", [0.99, 0.01, 0]),
        ("x = y - 2*x; y = 2*x - y", [1, 1]),
        ("x = x*(1 - y); y = y*(x - 1)", [1, 2]),
        ("x = x*(1 - x - y); y = y*(x - 1)", [1, 2]),
        ("x = x*(1 - x + y^2/10); y = y*(1 - y + x^2/10)", [20, 20]),
    ],
)
def test_fates_and_attractors(equations, start, sizes, rate, backend):
    plain, (model, units) = make(equations), rescaled(equations, sizes, rate)
    usual, end = nc.fate(plain, start), nc.fate(model, units * start, backend=backend)
    assert end.kind == usual.kind != "undecided"
    assert {k: t * rate for k, t in end.extinctions.items()} == approx(usual.extinctions)
    assert (end.period or 0) * rate == approx(usual.period or 0)
    if end.kind != "unbounded":
        assert list(end.state.values()) / units == approx(list(usual.state.values()))
    kinds = [{e.kind for e in nc.attractors(m, backend=backend)} for m in (plain, model)]
    assert kinds[0] == kinds[1]


@both_backends
def test_cycles_and_their_fold(sizes, rate, backend):
    model, units = rescaled(RINGS.replace("m", f"m/{sizes[0]}"), sizes, rate, "real", m=0)
    vary = {"m": (-2 * sizes[0], sizes[0])}
    diagram = nc.bifurcations(model, vary, cycles=True, backend=backend)
    assert [(p.kind, p.value / sizes[0]) for p in diagram] == [
        ("cycle-fold", approx(-1, abs=1e-9)),
        ("hopf", 0),
    ]
    assert len(diagram.cycles) == 1
    inner = nc.limit_cycle(
        model.at(m=-0.75 * sizes[0]), units * [0.707, 0], 6.3 / rate, backend=backend
    )
    assert inner.high / units == approx(0.5**0.5) and not inner.stable


@needs_heyoka
def test_a_loop_and_a_period_doubling(sizes, rate):
    model, _ = rescaled("x = x*((1 - x)*(x - 0.2) - y); y = y*(x - m)", sizes, rate, m=0.5)
    plain = make("x = x*((1 - x)*(x - 0.2) - y); y = y*(x - m)", m=0.5)
    ends = [nc.bifurcations(m, {"m": (0.4, 0.7)}, cycles=True) for m in (plain, model)]
    assert ends[1].of("heteroclinic")[0].value == approx(ends[0].of("heteroclinic")[0].value)
    model, _ = rescaled("x = y; y = z; z = -a*z - y - x + x^2", sizes, rate, "real", a=1)
    diagram = nc.bifurcations(model, {"a": (0.6, 1.2)}, cycles=True)
    assert [p.value for p in diagram.of("period-doubling")] == [approx(0.6303020, abs=1e-7)]
    assert [b.values[-1] for b in diagram.cycles] == [0.6, 0.6]


def test_basins_and_manifolds(sizes, rate):
    model, units = rescaled(RINGS, sizes, rate, "real", m=-0.75)
    limits = np.outer(units, [-2, 2])
    assert nc.basins(model, limits=limits, cells=8).shares == {
        "cycle": 15 / 16,
        "extinction": 1 / 16,
    }
    model, units = rescaled("x = -x; y = y + x^2 + x", sizes, rate, "real")
    for branch in nc.manifolds(model, limits=limits):
        x, y = (branch.states / units).T
        assert (y + x**2 / 3 + x / 2 if branch.stable else x) == approx(0, abs=1e-5)
        assert np.abs([x, y]).max() > 2


@needs_heyoka
def test_lyapunov_exponents(sizes, rate):
    lorenz = "x = 10*(y - x); y = 28*x - y - x*z; z = x*y - 8/3*z"
    model, units = rescaled(lorenz, sizes, rate, "real")
    spectrum = nc.lyapunov_spectrum(model, units)
    assert spectrum.chaotic and spectrum.exponents[0] / rate == approx(0.9056, abs=0.05)
