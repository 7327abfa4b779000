"""Where XPPAUT has a rule of its own, we follow it."""

import numpy as np
import pytest
from pytest import approx

import nullcline as nc
from nullcline.formats.ode import read


@pytest.mark.parametrize(
    ("text", "final"),
    [
        ("x'=y-x\ny'=1-y\ninit x=1", {"x": 1 - 1 / np.e, "y": 1 - 1 / np.e}),
        ("x'=1", {"x": 1}),
        ("x'=-x\nb (x'-1)\nbdry x-1\ninit x=1", {"x": 1 / np.e}),
        ("par a=2\n!b=a*x\nx'=-b*x\ninit x=1", {"x": np.exp(-2)}),
        ("!total=x+y\n!c=sqrt(total)\nx'=c\ny'=total-y\nx(0)=4", {"x": 6, "y": 4 - 4 / np.e}),
        ("b (u)=2*u\nx'=b(1)", {"x": 2}),
    ],
)
def test_starts_boundary_lines_and_derived_quantities(text, final):
    model = read(text)
    assert nc.simulate(model, model.start, 1).final == approx(final)


def test_a_derived_quantity_follows_its_parameters():
    model = read("par a=2\n!b=a*x\nx'=-b*x\ninit x=1").at(a=3)
    assert nc.simulate(model, model.start, 1).final == approx({"x": np.exp(-3)})


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("x'=-x+s(t)\ns(t)=sin(t)", "explicit time"),
        ("x'=-x+sin(t)", "explicit time"),
        ("x'=-x\nu(t)=1+int{exp(-t)#u}", "integral equations"),
        ("!b=1/x\nx'=b", "divides by zero"),
    ],
)
def test_a_refusal_names_its_cause(text, words):
    with pytest.raises(nc.InputError, match=words):
        read(text)
