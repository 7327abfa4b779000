"""A name that several equilibria share, or that hides one of our words."""

import pytest
from claiming import row
from models import named

import nullcline as nc

LEVELS = named("x = x (1 - x) (x - m)", {"E": "x > 0"}, m=0.3)
QUOTA = named("N = N (1 - N/100) - m", {"E": "N > 0"}, m=0.3)


def rosenzweig(name):
    equations = f"x = x (1 - x/K) - x y/(1 + x); y = {name} x y/(1 + x) - d y"
    return named(equations, {"E": "x > 0 and y > 0"}, K=5, d=0.3, **{name: 0.6})


@pytest.mark.parametrize("model", [LEVELS, QUOTA])
@pytest.mark.parametrize("word", ["stable", "unstable"])
@pytest.mark.parametrize(
    "claim",
    [
        'kind = "range"; parameter = "m"; range = ["0.1", "0.5"]; holds = "WORD(E)"',
        'kind = "statement"; holds = "not WORD(E)"',
        'kind = "statement"; at = "E"; holds = "WORD"',
        'kind = "equilibrium"; at = "E"; stability = "WORD"',
    ],
)
def test_a_shared_name_decides_nothing_on_which_its_points_differ(model, word, claim):
    judged = row(model, claim.replace("WORD", word))
    text = judged["computed"] + judged["note"]
    assert judged["verdict"] == "undecided" and text.count("E (") == 2 and "[equilibria]" in text


@pytest.mark.parametrize(
    ("claim", "verdict"),
    [
        ('kind = "statement"; at = "E"; holds = "x > 0.1"', "confirmed"),
        ('kind = "statement"; holds = "saddle(E)"', "refuted"),
        ('kind = "equilibrium"; at = "E"; state = ["1.0"]; stability = "stable"', "confirmed"),
        ('kind = "equilibrium"; at = "E"; state = ["0.3"]; stability = "stable"', "refuted"),
        ('kind = "theorem"; at = "E"; then = "stable"', "refuted"),
    ],
)
def test_a_shared_name_is_harmless_if_the_points_agree_or_one_is_picked(claim, verdict):
    assert row(LEVELS, claim)["verdict"] == verdict


@pytest.mark.parametrize(
    ("name", "claim", "spelling"),
    [
        ("c1", 'kind = "theorem"; if = "c1 > 0 and c2 > 0"; then = "stable"', "coefficient(1)"),
        ("c1", 'kind = "statement"; holds = "c1 > 0 and c2 > 0"', "coefficient(1)"),
        ("c1", 'kind = "number"; quantity = "c1"; value = "-0.20"', "coefficient(1)"),
        ("trace", 'kind = "theorem"; if = "trace > 0"; then = "unstable"', "trace()"),
        ("det", 'kind = "formula"; quantity = "det"; formula = "-J12 J21"', "det()"),
        ("J12", 'kind = "statement"; holds = "J12 < 0"', "J(x, y)"),
    ],
)
def test_a_clash_is_named_and_decides_nothing(name, claim, spelling):
    judged = row(rosenzweig(name), f'at = "E"; {claim}')
    assert judged["verdict"] == "undecided" and spelling in judged["note"]


def test_a_definition_can_clash_too():
    claim = 'kind = "theorem"; at = "E"; if = "c1 > 0 and c2 > 0"; then = "stable"'
    assert row(rosenzweig("e"), claim, '[definitions]\nc1 = "e d"')["verdict"] == "undecided"


@pytest.mark.parametrize("name", ["e", "c1", "det", "trace", "J", "E", "lambda", "stable", "count"])
def test_a_parameters_name_changes_no_verdict(name):
    for claim, verdict in {
        'kind = "theorem"; if = "@ > 2 d"; then = "stable()"': "refuted",
        'kind = "theorem"; if = "@ > 0.5"; then = "stable()"': "refuted",
        'kind = "formula"; quantity = "x"; formula = "d/(@ - d)"': "confirmed",
        'kind = "formula"; quantity = "x"; formula = "d/(@ + d)"': "refuted",
        'kind = "formula"; quantity = "@ (x + 1)"; formula = "@^2/(@ - d)"': "confirmed",
        'kind = "statement"; holds = "@ > 0 and J(x, y) < 0 and trace() det() > 0"': "confirmed",
        'kind = "theorem"; if = "coefficient(1) > 0"; then = "stable()"': "confirmed",
    }.items():
        judged = row(rosenzweig(name), f'at = "E"; {claim}'.replace("@", name))
        assert (claim, judged["verdict"]) == (claim, verdict)


def test_a_hidden_flag_is_refused_with_its_other_spelling():
    with pytest.raises(nc.InputError, match=r"write stable\(\)"):
        row(rosenzweig("stable"), 'kind = "statement"; at = "E"; holds = "stable"')
