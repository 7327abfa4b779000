"""Equilibria that are named by their order, or by the sign of det."""

import pytest
from claiming import row
from models import named
from pytest import approx

import nullcline as nc

INSIDE = "x > 0 and y > 0 and "
NAMES = {"Low": "smallest(x)", "Second": "smallest(x, 2)", "High": "largest(x)", "S": "det < 0"}
# The interior points are at x = 1/2 and x = 2. They meet at d = 1/2, and one leaves at d = 4/17.
DEFENCE = named(
    "x = x*(1 - x/K) - x*y/(1 + x^2); y = y*(x/(1 + x^2) - d)",
    {name: INSIDE + words for name, words in NAMES.items()},
    K=4,
    d=0.4,
)


def interior(model):
    return {point.state["x"]: point.names for point in nc.equilibria(model) if point.x.all()}


def test_names_in_a_list_and_in_a_saved_file(tmp_path):
    nc.save(DEFENCE, tmp_path / "model.toml")
    for model in DEFENCE, nc.load(tmp_path / "model.toml"):
        assert interior(model) == {0.5: ("Low",), 2: ("Second", "High", "S")}
    assert [*interior(DEFENCE.at(d=0.2)).values()] == [("Low", "High")]


def test_names_in_a_diagram():
    diagram = nc.bifurcations(DEFENCE, {"d": (0.1, 0.6)})
    (second,) = (branch for branch in diagram.branches if branch.name == "Second")
    assert sorted(second.values[[0, -1]]) == approx([4 / 17, 0.5])
    assert diagram.of("hopf")[0].names == ("Low", "High")


@pytest.mark.parametrize(
    ("claim", "verdict"),
    [
        ('kind = "statement"; holds = "saddle(High) and focus(Low)"', "confirmed"),
        ('kind = "theorem"; at = "S"; then = "x > 1"', "confirmed"),
        ('kind = "theorem"; at = "Low"; then = "x <= 1"', "confirmed"),
        ('kind = "theorem"; at = "High"; then = "saddle"', "refuted"),
        ('kind = "theorem"; if = "exists(Low)"; then = "exists(Second)"', "refuted"),
        (
            'kind = "range"; parameter = "d"; range = [0.24, 0.5]; holds = "saddle(High)"',
            "confirmed",
        ),
        ('kind = "range"; parameter = "d"; range = [0.15, 0.5]; holds = "saddle(High)"', "refuted"),
    ],
)
def test_names_in_claims(claim, verdict):
    assert row(DEFENCE, claim)["verdict"] == verdict


def test_an_order_refutes_nothing_if_the_list_may_lack_a_point():
    model = named("x = x*(exp(-x)*x - m)", {"Low": "x > 0 and smallest(x)"}, m=0.2)
    assert row(model, 'kind = "statement"; holds = "unstable(Low)"')["verdict"] == "confirmed"
    assert row(model, 'kind = "statement"; holds = "stable(Low)"')["verdict"] == "undecided"


def test_a_name_of_the_models_wins():
    model = named("x = x*(det - x)", {"E": "x = det", "F": "det() > 0"}, det=2)
    assert [point.names for point in nc.equilibria(model)] == [("F",), ("E",)]


@pytest.mark.parametrize(
    "condition",
    ["x > 0 or smallest(x)", "smallest(x) and largest(x)", "smallest(x, 0)", "largest(m)"],
)
def test_an_unclear_order_is_refused(condition):
    with pytest.raises(nc.InputError, match=r"\[equilibria\] E"):
        named("x = x*(m - x)", {"E": condition}, m=1)
