"""Maps of attractors over two parameters."""

import numpy as np
from models import FEAR, make

import nullcline as nc
from nullcline.fates.types import Regions


def test_a_map_matches_the_closed_form_and_its_tiles():
    model, box = (
        make("x = x*(a - x); y = y*(b*x - 1 - y)", a=1, b=1),
        {"a": (0.1, 3), "b": (0.1, 2)},
    )
    whole = nc.attractor_map(model, box, cells=30)
    a, b = np.moveaxis(
        whole.window.at((np.indices((30, 30))[::-1].transpose(1, 2, 0) + 0.5) / 30), 2, 0
    )
    assert (
        whole.names == ("equilibrium", "equilibrium without y")
        and (whole.labels == (a * b < 1)).all()
    )
    tiled = Regions.join([nc.attractor_map(model, box, cells=30, part=(k, 5)) for k in range(5)])
    assert tiled.names == whole.names and (tiled.labels == whole.labels).all()


def test_a_map_shows_two_attractors_at_once():
    found = nc.attractor_map(FEAR, {"alpha": (0, 6), "f": (0.3, 0.32)}, cells=6)
    assert [found.names[k] for k in found.labels[0]] == ["E4"] * 2 + ["E2 + E4"] * 3 + ["E2"]
