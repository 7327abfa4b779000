"""A claim's every word counts, and a number is read with the digits that it was printed with."""

import pytest
from claiming import row
from models import ALLEE, CONTROL, DEFENCE, FEAR, SIM4, make

# In these normal forms the answer is known by inspection.
FORWARD = make("x = x*(a - 1 - x)", a=0.5)
BACKWARD = make("x = x*(a - 1 + x - x^2)", a=0.5)
FORK = make("x = (a - 1)*x - x^3; y = -y", "real", a=0.5)
INVERTED_FORK = make("x = (a - 1)*x + x^3; y = -y", "real", a=0.5)
CROSSING = make("x = (a - 1)*x - x^2", "real", a=0.5)
LINEAR = make("x = -1.34*x; y = -a*y", "real", a=1)


@pytest.mark.parametrize(
    ("model", "confirmed", "refuted", "undecided"),
    [
        (FORWARD, "forward transcritical supercritical", "backward pitchfork subcritical", ""),
        (BACKWARD, "backward transcritical subcritical", "forward pitchfork supercritical", ""),
        (FORK, "pitchfork supercritical", "transcritical subcritical", "forward"),
        (INVERTED_FORK, "pitchfork subcritical", "transcritical supercritical", "backward"),
        (CROSSING, "transcritical branch", "pitchfork", "forward subcritical"),
    ],
)
def test_the_normal_form_tells_branch_points_apart(model, confirmed, refuted, undecided):
    expected = {"confirmed": confirmed, "refuted": refuted, "undecided": undecided}
    for verdict, words in expected.items():
        for word in words.split():
            keys = f'type = "{word}"'
            if word.endswith("critical") and word != "transcritical":
                keys = f'type = "branch"; criticality = "{word}"'
            claim = f'kind = "bifurcation"; parameter = "a"; value = "1.00"; {keys}'
            assert (word, row(model, claim)["verdict"]) == (word, verdict)


def test_a_criticality_that_is_not_computed_is_not_refuted():
    claim = (
        'kind = "bifurcation"; type = "period-doubling"; parameter = "a"; value = "0.6303"; '
        'within = [0.6, 1.1]; criticality = "supercritical"'
    )
    found = row(CONTROL, claim)
    assert found["verdict"] == "undecided" and "supercritical" in found["note"]


@pytest.mark.parametrize(("word", "verdict"), [("super", "confirmed"), ("sub", "refuted")])
def test_a_count_heeds_the_criticality(word, verdict):
    claim = 'kind = "bifurcation"; type = "hopf"; parameter = "sigma"; count = 1; at = "all"'
    claim += f'; within = [0.1, 0.5]; criticality = "{word}critical"'
    assert row(ALLEE, claim)["verdict"] == verdict


@pytest.mark.parametrize(
    ("model", "at", "words", "verdict"),
    [
        (FEAR, "E1", "source", "confirmed"),
        (FEAR, "E3", "source", "refuted"),
        (FEAR, "E3", "saddle-focus", "refuted"),
        (SIM4, "E2", "saddle-focus", "confirmed"),
        (SIM4, "E2", "unstable focus", "confirmed"),
        (SIM4, "E2", "stable focus", "refuted"),
    ],
)
def test_types_of_equilibria(model, at, words, verdict):
    assert row(model, f'kind = "equilibrium"; at = "{at}"; type = "{words}"')["verdict"] == verdict


@pytest.mark.parametrize(
    ("kind", "formula", "verdict"),
    [
        ("characteristic", "lambda^2 + 2.3*lambda + 1.3", "confirmed"),
        ("characteristic", "lambda^2 + 2.300*lambda + 1.300", "refuted"),
        ("characteristic", "(lambda + 1.3)*(lambda + 1.0)", "confirmed"),
        ("characteristic", "(lambda + 1.300)*(lambda + 1.0)", "refuted"),
        ("eigenvalue", "-1", "undecided"),
        ("eigenvalue", "-2", "refuted"),
        ("eigenvalue", "-1.3", "confirmed"),
        ("eigenvalue", "-1.3 × 10⁰", "confirmed"),
    ],
)
def test_numbers_in_formulas_keep_their_digits(kind, formula, verdict):
    claim = f'kind = "{kind}"; at = "all"; formula = "{formula}"'
    assert row(LINEAR, claim)["verdict"] == verdict


@pytest.mark.parametrize(
    ("matrix", "verdict"),
    [
        ('[["-1", "-4.878"], ["0", "2.053"]]', "confirmed"),
        ('[["-2", "-4.878"], ["0", "2.053"]]', "refuted"),
        ('[["-1", "J12"], ["0", "J22"]]', "refuted"),
    ],
)
def test_a_whole_number_is_read_as_its_neighbours_are(matrix, verdict):
    """The corner is -r, and r = 1."""
    assert row(DEFENCE, f'kind = "jacobian"; at = "E1"; matrix = {matrix}')["verdict"] == verdict


def test_a_finding_names_what_it_compared():
    found = row(DEFENCE, 'kind = "statement"; at = "E1"; holds = "J11 > 0"')
    assert found["computed"].endswith("J11 = -1 < 0")
