"""The sliders redraw the model that they describe."""

import numpy as np
import pytest
from models import ROOT

import nullcline as nc
from nullcline.formats.document import build
from workflow.layout import PAPERS

LOGISTIC = build({"equations": {"x": "r*x*(1 - x/K)"}, "parameters": {"r": 1, "K": 2}})


def test_a_slider_moves_the_curve_to_the_closed_form():
    explorer = nc.explore(LOGISTIC, [0.1], 10)
    picture, note, box = explorer.widget().children
    capacity, before = {s.description: s for s in box.children}["K"], bytes(picture.value)
    capacity.value = 5
    t, x = explorer.curves[0].get_data()
    assert x == pytest.approx(5 / (1 + 49 * np.exp(-t)), rel=1e-6)
    assert bytes(picture.value) != before
    capacity.value = 0
    assert note.value.startswith("No picture")
    capacity.value = 1
    assert note.value == ""


@pytest.mark.parametrize("key", PAPERS)
def test_every_parameter_has_a_slider_and_stored_notebooks_get_a_still(key):
    model = nc.load(ROOT / "data" / key / "model.toml")
    explorer = nc.explore(model)
    assert [s.description for s in explorer.widget().children[2].children] == list(model.parameters)
    assert set(explorer._repr_mimebundle_()) == {"image/png", "text/plain"}


@pytest.mark.parametrize("span", [(0, 6), (0.37, 2.9), (3, 4)])
def test_a_slider_starts_on_the_model_s_value(span):
    slider = nc.explore(LOGISTIC, ranges={"K": span}).widget().children[2].children[1]
    steps = (slider.value - slider.min) / slider.step
    assert slider.value == 2 and steps == pytest.approx(round(steps))


def test_an_unknown_parameter_is_named():
    with pytest.raises(nc.InputError, match="speed"):
        nc.explore(LOGISTIC, ranges={"speed": (0, 1)})
