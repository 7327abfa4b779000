"""Reading model files, and what a `Model` does with its values."""

from fractions import Fraction

import numpy as np
import pytest
import sympy
from models import ALLEE, PAPERS, make, paper

import nullcline as nc

GOOD = '[equations]\nx = "r*x*(1 - x/K)"\n[parameters]\nr = 0.1\nK = "8/3"\n'


def load(tmp_path, text):
    (tmp_path / "model.toml").write_text(text, "utf-8")
    return nc.load(tmp_path / "model.toml")


def test_decimals_are_exact(tmp_path):
    model = load(tmp_path, GOOD)
    assert model.parameters == {"r": Fraction(1, 10), "K": Fraction(8, 3)}
    assert model.at(r=0.3).parameters["r"] == Fraction(3, 10)
    assert model.at(r=np.float64(0.3)) == model.at(r="3/10") != model
    assert model.parameters["r"] == Fraction(1, 10)


def test_sympys_own_names_are_ordinary():
    names = dict.fromkeys(["S", "E", "I", "beta", "zeta", "lambda", "gamma", "pi"], 2)
    model = make("N = N*" + "*".join(names), **names)
    assert model.rates([1.0]) == [2**8]


@pytest.mark.parametrize(
    ("old", "new", "words"),
    [
        ("x/K", "x/k", ["[equations] x", "column 12", "did you mean 'K'"]),
        ("x/K)", "x/K", ["[equations] x", "column 5", "not closed"]),
        ("[parameters]", "[paramters]", ["did you mean 'parameters'"]),
        ("0.1", '"fast"', ["[parameters] r", "not a number"]),
        ("0.1", "nan", ["[parameters] r", "finite"]),
        ("0.1", "true", ["[parameters] r", "number is needed"]),
        ("0.1", "{ valeu = 1 }", ["[parameters] r", "did you mean 'value'"]),
        ("r = 0.1", "r = 0.1\nx = 1", ["[parameters] x", "declared twice"]),
        ("r = 0.1", "r = ", ["line 4"]),
        ("[equations]", 'domain = "reals"\n[equations]', ["did you mean 'real'"]),
        ("[equations]", "format = 2\n[equations]", ["format 2"]),
        ("r*x*", "__import__('os').getcwd()*", ["[equations] x", "column 1"]),
        ("r*x*", "x.real*", ["[equations] x"]),
    ],
)
def test_errors_name_file_place_and_cause(tmp_path, old, new, words):
    with pytest.raises(nc.InputError) as error:
        load(tmp_path, GOOD.replace(old, new))
    assert all(word in str(error.value) for word in ["model.toml", *words]), error.value


def test_bad_arguments_are_named():
    with pytest.raises(nc.InputError, match="did you mean 'sigma'"):
        ALLEE.at(sigam=1)
    with pytest.raises(nc.InputError, match="one number for each of X, Y"):
        nc.simulate(ALLEE, [1], 1)
    with pytest.raises(nc.InputError, match="Y starts below zero"):
        nc.fate(ALLEE, {"X": 1, "Y": -1})
    with pytest.raises(nc.InputError, match="X divides by zero"):
        nc.equilibria(ALLEE.at(kappa=0))
    with pytest.raises(nc.InputError, match="lower end must come first"):
        nc.bifurcations(ALLEE, {"beta": (2, 1)})


@pytest.mark.parametrize("key", PAPERS)
def test_jacobian_matches_finite_differences(key):
    model = paper(key)
    x = np.random.default_rng(0).uniform(0.2, 2, len(model.variables))
    differences = [(model.rates(x + h) - model.rates(x - h)) / 2e-6 for h in 1e-6 * np.eye(len(x))]
    assert model.field.slopes(x, model.values) == pytest.approx(np.transpose(differences), abs=1e-7)


def test_the_reduced_jacobian_equals_the_full_one_at_coexistence():
    point = nc.equilibria(ALLEE)["E5"]
    reduced = ALLEE.jacobian({"X": "present", "Y": "present"})
    values = [ALLEE.evaluate(entry, **point.state) for entry in reduced]
    assert values == pytest.approx(ALLEE.field.slopes(point.x, ALLEE.values).ravel())


@pytest.mark.parametrize("key", PAPERS)
def test_simplifying_keeps_the_value(key):
    model = paper(key)
    state = dict(zip(model.variables, (0.3, 0.7, 1.1)))
    for entry in model.jacobian():
        short = nc.simplify(model, entry)
        assert model.evaluate(short, **state) == pytest.approx(model.evaluate(entry, **state))


def test_typesetting_keeps_the_written_order():
    assert r"\rho X \left(1 - \frac{X}{\kappa} - \frac{\varphi}{\zeta + X}" in ALLEE._repr_latex_()
    s, x = sympy.symbols("s x")
    assert nc.typeset(a=x * (1 - s) * (s - 1)).text == "a = -x*(1 - s)^2"
