"""The formula for l1 in the plane, against the projection method for any dimension."""

import numpy as np
import pytest
from models import make
from pytest import approx

from nullcline.steady import normal_forms, planar_hopf


@pytest.mark.parametrize("seed", range(3))
def test_the_formula_agrees_on_a_random_cubic_field(seed):
    draw = np.random.default_rng(seed)
    powers = [f"x^{i}*y^{n - i}" for n in (2, 3) for i in range(n + 1)]
    f, g = (" + ".join(f"({draw.integers(-9, 9)})*{each}" for each in powers) for _ in "fg")
    side = (-1) ** seed
    model = make(f"x = x + ({2 * side})*y + {f}; y = ({-5 * side})*x - y + {g}", "real")
    l1 = model.evaluate(planar_hopf.first_lyapunov(model.field))
    assert l1 == approx(normal_forms.first_lyapunov(model, np.zeros(2), 3))
    assert l1 * model.evaluate(planar_hopf.focal_value(model.field)) > 0
