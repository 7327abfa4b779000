"""Bifurcations whose value is a formula, and points in two parameters."""

import pytest
import sympy
from claiming import audit, row
from models import BAZYKIN, FACES, LOGISTIC, SATURATING, make, named

import nullcline as nc
from nullcline.model.parser import formula
from nullcline.report.document import report

QUOTA = named("x = r*x*(1 - x/K) - q", {"E": "x > 0"}, r=1, K=4, q=0.5)
IVLEV = named(
    "x = x*(1 - x/K) - y*(1 - exp(-a*x)); y = y*(1 - exp(-a*x) - d)", FACES, K=2, a=1, d=0.3
)
LORENZ = named("x = s*(y - x); y = R*x - y - x*z; z = x*y - b*z", {}, R=28, s=10, b="8/3")
# The fold is at x = (K - m)/2, which is negative if m > K. Another equilibrium is always at x = 9.
FOLDED = named("x = (9 - x)*((K - x)*(x + m) - q)", {"E": "x > 0"}, K=3, m=1, q=2)
HOPF, INVASION = "h + 2*d*h/(e*a - d)", "e*a*K/(h + K)"


def threshold(kind, parameter, value, more=""):
    keys = f'type = "{kind}"; parameter = "{parameter}"; value = "{value}"'
    return f'kind = "bifurcation"; {keys}; {more}'


@pytest.mark.parametrize(
    ("model", "claim"),
    [
        (SATURATING, threshold("transcritical", "d", INVASION)),
        (SATURATING, threshold("forward", "K", "d*h/(e*a - d)", 'at = "E2"')),
        (SATURATING, threshold("hopf", "K", HOPF, 'criticality = "supercritical"')),
        (SATURATING, threshold("hopf", "K", "h + 2*x", 'at = "E2"')),
        (SATURATING, threshold("hopf", "K", "1 + 2*d/(e*a - d)", 'if = "h = 1"')),
        (QUOTA, threshold("fold", "q", "r*K/4")),
        (IVLEV, threshold("transcritical", "d", "1 - exp(-a*K)")),
        (LORENZ, threshold("hopf", "R", "s*(s + b + 3)/(s - b - 1)")),
    ],
)
def test_a_textbook_threshold_is_proved(model, claim):
    judged = row(model, claim)
    assert (judged["verdict"], judged["evidence"]) == ("confirmed", "exact")


@pytest.mark.parametrize(
    ("model", "claim", "right"),
    [
        (SATURATING, threshold("transcritical", "d", "e*a*K/(1 + K)"), INVASION),  # h is 1
        (SATURATING, threshold("transcritical", "d", "e*a*K/h", 'at = "E2"'), INVASION),
        (SATURATING, threshold("hopf", "K", "h + d*h/(e*a - d)"), HOPF),
        (SATURATING, threshold("hopf", "K", "h + x", 'at = "E2"'), HOPF),
        (QUOTA, threshold("fold", "q", "r*K/2"), "r*K/4"),
        (SATURATING, threshold("backward", "d", INVASION), ""),
        (SATURATING, threshold("fold", "d", INVASION), ""),
        (SATURATING, threshold("hopf", "K", HOPF, 'criticality = "subcritical"'), ""),
        (LOGISTIC, threshold("hopf", "K", "2*d/(e*a)"), ""),
    ],
)
def test_a_wrong_threshold_is_refuted_and_corrected(model, claim, right):
    judged = row(model, claim)
    assert judged["verdict"] == "refuted" and judged["second_route"]
    ours, true = (formula(text or "0", model.scope).value for text in (judged["correct"], right))
    assert sympy.cancel(ours - true) == 0


def test_a_fold_outside_the_domain_is_no_counterexample():
    judged = row(FOLDED, threshold("fold", "q", "(K + m)^2/4", 'at = "E"'))
    assert (judged["verdict"], judged["evidence"]) == ("confirmed", "sampled")


def test_a_neutral_saddle_is_no_hopf_point():
    model = make("x = y; y = (a - b)*y + (c - 2)*x", "real", a=1, b=2, c=1)
    judged = row(model, threshold("hopf", "a", "b"))
    assert judged["verdict"] == "refuted" and "neutral saddle" in judged["note"]
    assert row(model, threshold("hopf", "a", "b", 'if = "c < 2"'))["verdict"] == "confirmed"


@pytest.mark.parametrize(
    "claim",
    [
        threshold("hopf", "K", "-h"),
        threshold("transcritical", "d", "0.333*a*K/(h + K)", 'set = { e = "1/3" }'),
    ],
)
def test_an_illegal_or_a_rounded_value_accuses_no_one(claim):
    assert row(SATURATING, claim)["verdict"] == "undecided"


def pair(kind, a, d):
    return f'kind = "bifurcation"; type = "{kind}"; parameter = ["a", "d"]; value = ["{a}", "{d}"]'


BAUTIN = make(
    "x = (a - 0.2)*x - y + x*(x^2 + y^2)*(d - 0.1); y = (a - 0.2)*y + x + y*(x^2 + y^2)*(d - 0.1)",
    "real",
    a=0,
    d=0,
)
ZERO_HOPF = make(
    "x = (d - 0.1 + z)*x - y; y = (d - 0.1 + z)*y + x; z = a - 0.2 + z^2 + x^2 + y^2",
    "real",
    a=0,
    d=0,
)


@pytest.mark.parametrize(
    ("model", "claim", "verdict"),
    [
        (BAZYKIN, pair("bogdanov-takens", "0.4536", "0.1751"), "confirmed"),
        (BAZYKIN, pair("bogdanov-takens", "0.4536", "0.1851"), "refuted"),
        (BAZYKIN, pair("cusp", "0.901233", "0.00356842"), "confirmed"),
        (BAZYKIN, pair("cusp", "0.0988", "2.80"), "refuted"),
        (BAZYKIN, pair("cusp", "0.4536", "0.1751"), "undecided"),
        (BAUTIN, pair("bautin", "0.200", "0.100"), "confirmed"),
        (BAUTIN, pair("bautin", "0.200", "0.130"), "refuted"),
        (ZERO_HOPF, pair("zero-hopf", "0.201", "0.100"), "approximate"),
        (ZERO_HOPF, pair("zero-hopf", "0.240", "0.100"), "refuted"),
    ],
)
def test_a_point_in_two_parameters(model, claim, verdict):
    assert row(model, claim)["verdict"] == verdict


def test_the_new_forms_are_explained_and_reported():
    claims = threshold("hopf", "K", "h + d*h/(e*a - d)", 'if = "r > 0"'), pair("cusp", "1", "0.3")
    ledger = audit(SATURATING, *claims, explaining=True)
    assert "2*d*h" in ledger["c0"].explanation.words
    assert "a Hopf bifurcation at" in report(ledger, ".md")


@pytest.mark.parametrize(
    ("claim", "words"),
    [
        (threshold("cusp", "K", "1"), "needs two parameters"),
        (threshold("torus", "K", "h"), "needs a fold, branch or Hopf point"),
        (threshold("hopf", "K", "h + 2*x"), "add at = NAME"),
        (threshold("hopf", "K", "K"), "the parameter itself"),
        (threshold("hopf", "K", "3", 'if = "h > 1"'), "if cannot go with"),
        (pair("cusp", "1", "1").replace('"d"]', '"a"]'), "two different parameters"),
    ],
)
def test_errors_are_found_before_computing(claim, words):
    with pytest.raises(nc.InputError, match=words):
        audit(SATURATING, claim)
