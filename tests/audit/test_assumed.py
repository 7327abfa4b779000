"""What a paper leaves unsaid, and how its errors are graded and counted."""

import pytest
from claiming import audit, row
from models import CHAIN, make

import nullcline as nc

LOGISTIC = make("x = r*x*(1 - x/K)", r=1, K=2)
AT_THREE = 'kind = "equilibrium"; state = { x = "3.000" }'
FIG6 = 'kind = "timing"; scenario = "fig6"; variable = "z"; event = "extinct"; time = "200"'


@pytest.mark.parametrize(
    ("values", "verdict", "best"),
    [
        ("[2, 3]", "confirmed", "K = 3"),
        ("3", "confirmed", "K = 3"),
        ("[2, 3.002]", "approximate", "K = 3.002"),
        ("[2, 4]", "refuted", "K = 2"),
    ],
)
def test_the_best_verdict_counts_and_its_value_is_named(values, verdict, best):
    found = row(LOGISTIC, f"{AT_THREE}; assumed = {{ K = {values} }}")
    assert (found["verdict"], found["assumed"], found["set"]) == (verdict, best, "")


def test_every_combination_is_tried():
    claim = 'kind = "statement"; holds = "r*K = 15"; assumed = { r = [1, 3], K = [5, 2] }'
    found = row(LOGISTIC, claim)
    assert found["assumed"] == "r = 3, K = 5" and "refuted with r = 1, K = 5; " in found["note"]


def test_a_value_that_is_set_is_among_those_assumed():
    found = row(LOGISTIC, f"{AT_THREE}; set = {{ K = 3 }}; assumed = {{ K = 4 }}")
    assert (found["verdict"], found["assumed"]) == ("confirmed", "K = 3")


def test_a_start_can_be_assumed():
    allee = make("x = x*(x - 1)*(3 - x)")
    claim = 'kind = "fate"; extinct = ["x"]; assumed = { from = [{ x = 2 }, { x = 0.5 }] }'
    assert row(allee, claim)["assumed"] == "from = (x = 0.5)"


def test_the_food_chains_fig_6_holds_with_the_refuge_last_tried():
    top = "threshold = 0.01"
    assert row(CHAIN, FIG6, top)["verdict"] == "refuted"
    found = row(CHAIN, FIG6 + "; assumed = { m = [0.2, 0] }", top)
    assert found["verdict"] == "confirmed" and "z = 0.00387" in found["computed"]
    assert found["assumed"] == "m = 0; threshold = 0.01"


@pytest.mark.parametrize(
    ("keys", "words"),
    [
        ("assumed = { k = [1] }", "'K'"),
        ("assumed = { K = [] }", "a list of values"),
        ('assumed = { K = ["two"] }', "assumed"),
        ("assumed = [1, 2]", "assumed"),
        (f"assumed = {{ K = {list(range(1, 10))}, r = {list(range(1, 10))} }}", "limit of 64"),
        ('stands = "All."; falls = "All."', "not both"),
        ("cause = 3", "cause"),
    ],
)
def test_bad_keys_are_refused_with_their_cause(keys, words):
    with pytest.raises(nc.InputError, match=words):
        audit(LOGISTIC, f"{AT_THREE}; {keys}")


def test_claims_with_one_cause_are_one_error_with_the_gravest_effect():
    ledger = audit(
        LOGISTIC,
        AT_THREE + '; cause = "a sign"; stands = "The rest."',
        AT_THREE + '; cause = "a sign"; falls = "Theorem 1."',
        AT_THREE + '; stands = "The rest."',
        AT_THREE + '; stands = "The rest."',
        AT_THREE + '; cause = "a sign"; set = { K = 3 }',
    )
    assert [error[:3] for error in ledger.errors().rows] == [
        ["a sign", "substantive", ["c1", "c0"]],
        ["c2", "slip", ["c2"]],
        ["c3", "slip", ["c3"]],
    ]
    count = dict(zip(ledger.summary().columns, ledger.summary().rows[0]))
    assert (count["proved"], count["refuted"]) == (1, 4)
    assert (count["distinct slips"], count["distinct substantive errors"]) == (2, 1)


def test_a_grade_that_nobody_chose_says_so():
    assert "default" in row(LOGISTIC, AT_THREE)["note"]


def test_our_encoding_is_not_shown_as_printed():
    found = row(LOGISTIC, 'kind = "statement"; holds = "r > 2"; printed = "fast growth"')
    assert found["printed"] == "fast growth" and "We read it as: r > 2" in found["note"]


@pytest.mark.parametrize(("end", "verdict"), [("2.03", "approximate"), ("2.2", "refuted")])
def test_a_range_that_fails_on_under_two_per_cent_is_not_refuted(end, verdict):
    harvested = make("x = x*(2 - x) - q*x", q=1)
    claim = f'kind = "range"; parameter = "q"; range = ["0", "{end}"]; holds = "count(all) = 2"'
    assert row(harvested, claim)["verdict"] == verdict


@pytest.mark.parametrize(("time", "verdict"), [("2", "confirmed"), ("20", "refuted")])
def test_a_species_is_present_in_a_plot_before_it_dies_out(time, verdict):
    """exp(-2) is 0.14, and exp(-20) is far under the threshold of 0.01."""
    claim = f'kind = "timing"; from = [1]; variable = "x"; event = "present"; time = "{time}"'
    assert row(make("x = -x"), claim)["verdict"] == verdict


def test_a_timing_of_several_variables_must_hold_for_each():
    claim = 'kind = "timing"; from = [1, 1]; variable = ["x", "y"]; event = "near"; time = "10"'
    assert row(make("x = -x; y = -k*y", k=1), claim)["verdict"] == "confirmed"
    assert row(make("x = -x; y = -k*y", k=0.01), claim)["verdict"] == "refuted"


def test_a_polynomial_of_far_too_high_a_degree_is_not_the_characteristic_one():
    claim = 'kind = "characteristic"; formula = "lambda^30 + lambda - r + 2*r*x/K"'
    found = row(LOGISTIC, claim)
    assert found["verdict"] == "refuted" and "degree is 30" in found["computed"]


@pytest.mark.parametrize(("low", "verdict"), [("0.5", "confirmed"), ("0", "refuted")])
def test_a_timing_over_a_range(low, verdict):
    """exp(-10 d) is under 0.01 for d above 0.4605."""
    claim = (
        'kind = "timing"; variable = "x"; event = "near"; time = "10"; from = { x = 1 }; '
        f'parameter = "d"; range = ["{low}", "1"]'
    )
    found = row(make("x = -d*x", d=1), claim)
    assert found["verdict"] == verdict and found["printed"].endswith(f"for d from {low} to 1")


def test_a_kinder_result_stands_beside_the_statement_that_it_is_about():
    claim = 'kind = "statement"; holds = "K > 3"; kinder = { holds = "K > 1", why = "loose." }'
    found = row(LOGISTIC, claim)
    assert found["printed"] == "K > 1" and "as K > 3, it is refuted" in found["note"]
