"""The flow on a centre manifold, against planted normal forms."""

import numpy as np
import pytest
from models import (
    DEFENCE,
    SIM4,
    make,
)
from pytest import approx

import nullcline as nc


@pytest.mark.parametrize(
    ("equations", "order", "coefficient"),
    [
        ("x = 0.7*x^2 + x*y; y = -y", 2, 0.7),
        ("x = x*y - 3*x^3; y = -2*y + x^2", 3, -2.5),  # on the manifold y = x^2/2
        ("x = -x^5; y = -y", None, 0),
    ],
)
def test_planted_centre_manifolds(equations, order, coefficient):
    model = make(equations, "real")
    found = nc.centre_manifold(model, next(p for p in nc.equilibria(model) if not p.x.any()))
    assert (found.order, found.coefficient) == (order, approx(coefficient))


def test_the_papers_nonhyperbolic_points():
    empty = nc.centre_manifold(SIM4, nc.equilibria(SIM4)["E0"])
    assert empty.coefficient == approx(1 / 0.6) and "repels" in empty.behaviour
    # By hand: the null vectors are (1, 0.7) and (0, 1/0.7), and the predator's rate has
    # curvature -0.45 in N.
    model = DEFENCE.scenario("fig3b")
    fold = nc.centre_manifold(model, nc.equilibria(model)["E4"])
    assert fold.coefficient == approx(-0.45 / 2 / 0.7 / np.hypot(1, 0.7))
    with pytest.raises(nc.InputError, match="one eigenvalue"):
        nc.centre_manifold(model, nc.equilibria(model)["E1"])
