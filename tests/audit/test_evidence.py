"""What it takes to confirm a claim about all values or all starts, and to refute one by search."""

import pytest
from claiming import audit, row
from models import make, named

from nullcline.audit.checks.implication import FEWEST_HITS
from nullcline.cli.commands import _readable
from nullcline.report.document import report

INSIDE = {"E": "x > 0 and y > 0"}
HERD = named("x = x (1 - x) - y sqrt(x); y = y (sqrt(x) - a)", INSIDE, a=0.7)
INTERFERENCE = named(
    "x = a x/(1 + k y) - b x^2 - c x^p y^m; y = -d y + e x^p y^m",
    INSIDE,
    **{"a": 3, "b": 0.2, "c": 2, "d": 1, "e": 1.1, "k": 0.1, "p": 0.5, "m": 0.6},
)
PLAIN = make("x = a - b x", a=1, b=2)
CHAIN = make(
    "x = x (1 - x + 0.6 y^2 - 0.4 z); y = 0.5 y (1 - y + 0.15 x^2) - 0.24 y z/(h + 0.4 y);"
    "z = z (0.2 y/(h + 0.4 y) - 0.5 z)",
    h=0.08,
)
FOUR = named(
    "x = x (r - x - y); y = y (x - 0.1 - z); z = z (y - 0.1 - w); w = w (z - 0.1 - w)",
    {"E": "x > 0 and y > 0 and z > 0 and w > 0"},
    r=1,
)


def theorem(model, premise, conclusion, more=""):
    return row(model, f'kind = "theorem"; if = "{premise}"; then = "{conclusion}"; {more}')


def test_a_counterexample_that_few_samples_meet():
    claim = 'kind = "theorem"; at = "E"; if = "p + m < 1 and det > 0"; then = "stable"'
    assert row(INTERFERENCE, claim, 'assume = ["p < 1", "m < 1"]')["verdict"] == "refuted"


@pytest.mark.parametrize(
    ("premise", "conclusion"),
    [
        ("exp(a) < 7.3", "a < 99/50"),  # it fails only along the border, from 1.98 to 1.988
        ("a > 0", "(log(a) - 0.4)^2 + (log(b) - 1.3)^2 > 0.0001"),  # and this in a small disc
        ("a exp(a) = b", "a < 3"),
    ],
)
def test_the_hunt_finds_what_chance_does_not(premise, conclusion):
    assert theorem(PLAIN, premise, conclusion)["verdict"] == "refuted"


@pytest.mark.parametrize(
    ("premise", "conclusion"),
    [("7.3 < exp(a) < 7.4 and b > 40", "a < 2.1"), ("a exp(a) = b", "log(b) = a + log(a)")],
)
def test_a_narrow_hypothesis_is_sampled_from_inside(premise, conclusion):
    judged = theorem(PLAIN, premise, conclusion)
    assert judged["verdict"] == "confirmed" and int(judged["samples"]) >= FEWEST_HITS


def test_a_handful_of_samples_confirms_nothing(monkeypatch):
    monkeypatch.setattr("nullcline.audit.checks.implication.proposals", lambda *_: [])
    assert theorem(PLAIN, "exp(a) > 7", "a > 1")["verdict"] == "undecided"


@pytest.mark.parametrize(("factor", "verdict"), [("p", "confirmed"), ("m", "refuted")])
def test_an_identity_with_parameters_as_exponents(factor, verdict):
    formula = f"(a/(2 b x + c {factor} x^(p - 1) y^m + d - m d) - 1)/y"
    claim = f'kind = "formula"; at = "E"; if = "trace = 0"; quantity = "k"; formula = "{formula}"'
    assert row(INTERFERENCE, claim)["verdict"] == verdict


@pytest.mark.parametrize("response", ["S^r P", "S^r P^r", "(1 - exp(-r S)) P"])
def test_terms_with_absent_species_vanish_before_a_proof(response):
    equations = f"S = b S (1 - S/K)/(1 + P) - a S - {response}; P = {response} - P"
    model = named(equations, {"E1": "S > 0 and P = 0"}, b=2, K=8, a=0.3, r=0.7)
    assert theorem(model, "b > a", "exists(E1)")["computed"] == "proved"
    assert theorem(model, "b > a", "S = K (1 - a/b)", 'at = "E1"')["computed"] == "proved"


def test_routh_and_hurwitz_for_four_species():
    hurwitz = "c1 > 0 and c3 > 0 and c4 > 0 and c1 c2 c3 > c3^2 + c1^2 c4"
    judged = theorem(FOUR, hurwitz, "stable", 'at = "E"; iff = true')
    assert judged["computed"] == "proved in both directions"
    linear = make("x = y; y = z; z = w; w = -a x - y - 3 z - w", "real", a=1)
    assert theorem(linear, "c1 > 0 and c4 > 0", "stable", 'at = "all"')["verdict"] == "refuted"
    assert theorem(linear, "a > 2", "unstable", 'at = "all"')["computed"] == "proved"


@pytest.mark.parametrize(("value", "verdict"), [("0.051", "refuted"), ("0.045", "confirmed")])
def test_a_hopf_point_that_only_continuation_finds(value, verdict):
    judged = row(CHAIN, f'kind = "bifurcation"; type = "hopf"; parameter = "h"; value = "{value}"')
    assert judged["verdict"] == verdict and "0.044956" in judged["computed"]


def test_a_misplaced_hopf_point_of_a_model_with_a_root():
    """It is at a = 1/sqrt(3)."""
    judged = row(HERD, 'kind = "bifurcation"; type = "hopf"; parameter = "a"; value = "0.750"')
    assert judged["verdict"] == "refuted" and "0.57735" in judged["computed"]


@pytest.mark.parametrize(
    ("equations", "claimed"),
    [
        ("x = x (1 - x) - y sqrt(x); y = y (sqrt(x) - 0.7)", 'at = "E"'),
        ("x = x (1 - x) - x y - 0.1; y = y (x - 2)", 'persist = ["x"]'),
        ("x = x (1 - x) - x y/(0.6 + x); y = 1.5 x y^2/((0.6 + x) (0.05 + y)) - 0.6 y", 'at = "E"'),
        ("x = x (1 - x + 0.1 y^2); y = y (1 - y + 0.1 x^2)", 'ends = "equilibrium"'),
        ("x = x (1 - x) + x^3 y/(1 + y^2)/50; y = -y/1000", 'ends = "equilibrium"'),
    ],
)
def test_one_escape_refutes_only(equations, claimed):
    claim = f'kind = "fate"; only = true; {claimed}'
    assert row(named(equations, INSIDE), claim)["verdict"] == "refuted"


def test_a_start_too_far_out_to_follow_is_not_an_escape():
    ivlev = "x = x (1 - x/2) - (1 - exp(-x)) y; y = (1 - exp(-x)) y - 0.5 y"
    assert (
        row(named(ivlev, INSIDE), 'kind = "fate"; only = true; at = "E"')["verdict"] == "confirmed"
    )


def test_extinction_in_finite_time():
    start = "from = { x = 0.25, y = 1.5 }"
    timing = f'kind = "timing"; variable = "x"; event = "extinct"; {start}; time = '
    ledger = audit(
        HERD, f'kind = "fate"; {start}; extinct = ["x"]', timing + '"1.35"', timing + '"0.3"'
    )
    assert [each.verdict for each in ledger] == ["confirmed", "confirmed", "refuted"]
    assert all("0.950075" in each.finding.computed for each in ledger)


@pytest.mark.parametrize(
    "claim",
    [
        'kind = "theorem"; then = "exp(a) > 1 + a"',
        'kind = "fate"; ends = "equilibrium"; only = true',
        'kind = "fate"; from = [1]; persist = ["x"]; parameter = "a"; range = ["1", "2"]',
        'kind = "range"; parameter = "a"; range = ["1", "2"]; at = "all"; holds = "x < 3"',
    ],
)
def test_every_view_of_a_sampled_verdict_gives_its_count(claim, monkeypatch):
    monkeypatch.setattr("nullcline.report.document._picture", lambda scene: [])
    ledger = audit(PLAIN, claim)
    record = ledger.rows[0].json()
    assert record["evidence"] == "sampled" and int(record["samples"]) > 1
    for view in (_readable(ledger), ledger.table().csv(), report(ledger)):
        assert f"({record['samples']} samples)" in view
