"""The safeguards against false accusations and false confirmations."""

import pytest
from claiming import audit, row
from models import ALLEE, CHAIN, DEFENCE, HARVESTED, LOTKA_VOLTERRA, SIM4, make

import nullcline as nc
from nullcline.audit import finding
from nullcline.steady.equilibria import searched

WRONG = 'kind = "equilibrium"; state = { X = "0.452", Y = "0.435" }'


def test_a_formula_right_only_at_the_papers_values_is_refuted_and_corrected():
    found = row(ALLEE, 'kind = "jacobian"; at = "E0"; entry = ["X", "X"]; formula = "1 - phi/zeta"')
    assert (
        found["verdict"] == "refuted"
        and "coincidence" in found["note"]
        and "rho = 2" in found["computed"]
    )
    mended = f'kind = "jacobian"; at = "E0"; entry = ["X", "X"]; formula = "{found["correct"]}"'
    assert row(ALLEE, mended)["verdict"] == "confirmed" and r"\rho" in found["correct_tex"]


def test_an_offered_correction_is_checked_too():
    found = row(
        ALLEE, 'kind = "jacobian"; entry = ["Y", "Y"]; formula = "1"; correction = "-delta"'
    )
    assert found["correct"] != "-delta" and "not right either" in found["note"]


def test_a_refutation_needs_the_second_route(monkeypatch):
    assert row(ALLEE, WRONG)["verdict"] == "refuted"
    monkeypatch.setattr(finding, "searched", lambda model, seed: searched(model.at(alpha=0.586)))
    assert row(ALLEE, WRONG)["verdict"] == "undecided"


def test_kinder_readings_and_doubtful_copies():
    kinder = WRONG + '; kinder = { state = { X = "0.452" }, why = "Y is a guess." }'
    ledger = audit(
        ALLEE, kinder, WRONG + '; copy = "smudged."', 'kind = "open"; lacks = "A start."'
    )
    assert [each.verdict for each in ledger] == ["confirmed", "undecided", "undecided"]
    assert (
        "Taken literally" in ledger["c0"].finding.note and "0.4249" in ledger["c1"].finding.computed
    )


def test_the_effect_follows_what_rests_on_a_claim():
    true, false = 'kind = "fate"; at = "E5"', 'kind = "fate"; at = "E1"'
    ledger = audit(
        ALLEE, true, false, WRONG, WRONG + '; conclusion = "c1"', false + '; conclusion = "c0"'
    )
    assert [each.effect for each in ledger] == ["", "substantive", "slip", "substantive", "slip"]


def test_a_verdict_that_hangs_on_a_rounded_input_says_so():
    """The threshold is 0.1126707..., so 0.11267 may be the threshold itself."""
    for stability in ("stable", "nonhyperbolic"):
        found = row(
            DEFENCE,
            f'kind = "equilibrium"; set = {{ mu = 0.11267 }}; at = "E1"; stability = "{stability}"',
        )
        assert found["verdict"] == "undecided" and "last digit of mu" in found["note"]
    at_hopf = (
        'kind = "equilibrium"; set = { sigma = 0.359 }; rounded = '
        '"sigma"; state = { X = "0.2070735" }'
    )
    assert row(ALLEE, at_hopf)["verdict"] == "undecided"


def test_a_hypothesis_that_never_holds_is_reported():
    found = row(ALLEE, 'kind = "theorem"; at = "E4"; if = "det > 0"; then = "stable"')
    assert found["verdict"] == "undecided" and "never hold" in found["computed"]


def test_a_counterexample_that_no_sample_would_meet():
    claim = (
        'kind = "theorem"; at = "E0"; if = "phi > zeta or 0.271828 < '
        'phi/zeta < 0.271829"; then = "stable"'
    )
    assert row(ALLEE, claim)["verdict"] == "refuted"


def test_proved_and_sampled_are_told_apart():
    proved = row(ALLEE, 'kind = "theorem"; at = "E4"; then = "saddle"')
    sampled = row(HARVESTED, 'kind = "theorem"; then = "exp(q) >= 1 + q"')
    assert [(r["verdict"], r["evidence"]) for r in (proved, sampled)] == [
        ("confirmed", "exact"),
        ("confirmed", "sampled"),
    ]


def test_one_digit_does_not_excuse_half_a_range():
    """0.0408 is within one unit of 0.1's last digit, but most of the claimed range fails."""
    found = row(SIM4, 'kind = "range"; parameter = "A"; range = ["0", "0.1"]; holds = "stable(E3)"')
    assert (found["verdict"], found["effect"]) == ("refuted", "substantive")
    assert "from 0 to 0.04077315" in found["computed"]


def test_an_equilibrium_can_leave_a_range_without_a_bifurcation():
    model = make("x = 1 - x*(a - 1)*(a - 1.001)", a=2)
    found = row(
        model, 'kind = "range"; parameter = "a"; range = ["0.9", "1.1"]; holds = "exists(all)"'
    )
    assert found["verdict"] == "refuted"


@pytest.mark.parametrize(
    ("model", "claim"),
    [
        (
            LOTKA_VOLTERRA,
            'kind = "equilibrium"; state = { x = "1", y = "1" }; stability = "stable"',
        ),
        (
            make("x = x*(1 - x - y); y = y*(1 - x - y)"),
            'kind = "equilibrium"; state = { x = "0.333", y = "0.666" }',
        ),
        (HARVESTED, 'kind = "bifurcation"; type = "hopf"; parameter = "q"; value = "0.2"'),
        (HARVESTED, 'kind = "statement"; holds = "count(all) = 4"'),
        (ALLEE, 'kind = "fate"; ends = "cycle"'),
        (
            CHAIN,
            'kind = "timing"; variable = "z"; event = "extinct"; threshold = 0.01; time = "36"',
        ),
    ],
)
def test_what_cannot_be_settled_is_undecided(model, claim):
    assert row(model, claim)["verdict"] == "undecided"


@pytest.mark.parametrize(
    ("claim", "words"),
    [
        ('kind = "equilbrium"', "did you mean 'equilibrium'"),
        (WRONG + '; stabilty = "stable"', "did you mean 'stability'"),
        (WRONG + '; verdict = "confirmed"', "unknown key 'verdict'"),
        (WRONG + "; set = { sigam = 1 }", "did you mean 'sigma'"),
        (WRONG + '; conclusion = "c9"', "unknown claim"),
        ('kind = "equilibrium"', "needs state"),
        ('kind = "jacobian"; entry = ["X", "Y"]', "needs formula"),
        ('kind = "statement"; holds = "stable"', "needs an equilibrium"),
        ('kind = "theorem"; then = "phi"', "a comparison"),
        ('kind = "fate"; from = { X = 1 }; ends = "cycle"', "no value for Y"),
    ],
)
def test_a_claim_that_cannot_be_checked_is_an_error(claim, words):
    with pytest.raises(nc.InputError, match=f"claim 'c0'.*{words}"):
        row(ALLEE, claim)
