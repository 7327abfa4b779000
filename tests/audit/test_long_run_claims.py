"""`bounded`, `persistent`, `globally_stable`, `no_cycles` and counts of cycles, in claims."""

import pytest
from claiming import audit, row
from models import DEFENCE, LOTKA_VOLTERRA, make, named

import nullcline as nc
from nullcline.report.document import report

NAMES = {"E1": "x > 0 and y = 0", "E2": "x > 0 and y > 0"}
LOGISTIC = named("x = r*x*(1 - x/K) - a*x*y; y = e*a*x*y - d*y", NAMES, r=1, K=3, a=1, e=0.5, d=0.4)
# At these values E2 exists from K = 1, and has its Hopf point at K = 3.
HOLLING = named(
    "x = r*x*(1 - x/K) - a*x*y/(h + x); y = e*a*x*y/(h + x) - d*y",
    NAMES,
    **{"r": 1, "K": 2, "a": 1, "h": 1, "e": 0.8, "d": 0.4},
)
CHAIN = named(
    "x = r*x*(1 - x/K) - a*x*y; y = e*a*x*y - d*y - b*y*z; z = z*(f*b*y - m)",
    {"E3": "x > 0 and y > 0 and z > 0"},
    **{"r": 1, "K": 1, "a": 2, "e": 0.5, "d": 0.1, "b": 1, "f": 0.5, "m": 0.1},
)
BISTABLE = 'kind = "statement"; set = { A = 0.1, mu = 0.06 }; holds = '


def judged(model, text):
    found = row(model, text)
    return found["verdict"], found["evidence"]


@pytest.mark.parametrize(
    ("holds", "verdict", "evidence"),
    [
        ("bounded and persistent and persistent(P)", "confirmed", "exact"),
        ("not bounded", "refuted", "exact"),
        ("stable(E3) and not globally_stable(E3)", "confirmed", "numerical"),
        ("globally_stable(E3)", "refuted", "numerical"),
        ("globally_stable", "refuted", "numerical"),
        ("globally_stable(E1)", "refuted", "exact"),
        ("globally_stable(E2)", "refuted", "exact"),
        ("no_cycles", "refuted", "numerical"),
        ("cycles = 2 and stable_cycles = 1 and unstable_cycles = 1", "confirmed", "sampled"),
        ("cycles >= 2", "confirmed", "numerical"),
        ("cycles = 1", "refuted", "numerical"),
        ("unstable_cycles = 0", "refuted", "numerical"),
    ],
)
def test_a_stable_point_inside_two_cycles(holds, verdict, evidence):
    assert judged(DEFENCE, f'{BISTABLE}"{holds}"') == (verdict, evidence)


@pytest.mark.parametrize(
    ("holds", "verdict"),
    [
        ("unstable_cycles = 0", "undecided"),
        ("unstable_cycles >= 1", "undecided"),
        ("stable_cycles >= 1", "undecided"),
        ("cycles >= 1", "confirmed"),
    ],
)
def test_a_neutral_cycle_is_neither_stable_nor_unstable(holds, verdict):
    assert row(LOTKA_VOLTERRA, f'kind = "statement"; holds = "{holds}"')["verdict"] == verdict


def test_a_cycle_that_is_not_found_is_not_shown_to_be_absent():
    assert row(DEFENCE, f'{BISTABLE}"cycles = 3"')["verdict"] == "undecided"
    assert judged(HOLLING, 'kind = "statement"; holds = "cycles = 1"') == ("refuted", "exact")


def test_samples_confirm_but_never_refute():
    real = make("x = -x + y; y = -x - y", "real")
    found = row(real, 'kind = "statement"; holds = "bounded"')
    assert (found["verdict"], found["evidence"]) == ("confirmed", "sampled")
    assert int(found["samples"]) > 10
    assert row(real, 'kind = "statement"; holds = "not bounded"')["verdict"] == "undecided"


@pytest.mark.parametrize(
    ("model", "keys", "theorem"),
    [
        (LOGISTIC, 'then = "bounded and no_cycles"', "Dulac"),
        (LOGISTIC, 'if = "exists(E2)"; then = "globally_stable(E2)"', "LaSalle"),
        (LOGISTIC, 'if = "e*a*K > d"; then = "globally_stable(E2)"', "LaSalle"),
        (LOGISTIC, 'if = "e*a*K <= d"; then = "globally_stable(E1)"', "LaSalle"),
        (LOGISTIC, 'at = "E2"; then = "globally_stable and stable"', "LaSalle"),
        (LOGISTIC, 'then = "persistent(x)"', "Hutson"),
        (
            HOLLING,
            'if = "K < h + 2*d*h/(e*a - d) and exists(E2)"; then = "globally_stable(E2)"',
            "Poincaré",
        ),
        (HOLLING, 'if = "stable(E2)"; then = "globally_stable(E2)"', "Poincaré"),
        (CHAIN, 'if = "exists(E3)"; then = "persistent"', "Hutson"),
        (CHAIN, 'if = "e*a*K*(1 - a*m/(r*f*b)) > d"; then = "persistent"', "Hutson"),
    ],
)
def test_theorems_for_all_parameter_values(model, keys, theorem):
    found = row(model, f'kind = "theorem"; {keys}')
    assert (found["verdict"], found["evidence"]) == ("confirmed", "exact")
    assert theorem in found["computed"]


@pytest.mark.parametrize(
    ("model", "keys"),
    [
        (LOGISTIC, 'then = "persistent"'),
        (LOGISTIC, 'if = "e*a*K > d/2"; then = "globally_stable(E2)"'),
        (HOLLING, 'if = "exists(E2)"; then = "no_cycles"'),
        (
            HOLLING,
            'if = "K < 101*h/100 + 2*d*h/(e*a - d) and exists(E2)"; then = "globally_stable(E2)"',
        ),
        (CHAIN, 'if = "e*a*K > d"; then = "persistent"'),
    ],
)
def test_false_theorems_get_a_counterexample(model, keys):
    found = row(model, f'kind = "theorem"; {keys}')
    assert found["verdict"] == "refuted" and found["computed"].startswith("counterexample")


def test_ranges():
    claim = 'kind = "range"; parameter = "K"; holds = "globally_stable(E2)"; range = '
    assert judged(HOLLING, claim + '["1", "3"]') == ("confirmed", "exact")
    wider = row(HOLLING, claim + '["2.0", "5.0"]')
    assert wider["verdict"] == "refuted" and "to 3;" in wider["computed"]


def test_a_range_ends_at_a_cycle_fold():
    """An independent calculation puts the fold at mu = 0.0439265."""
    claim = 'kind = "range"; parameter = "mu"; holds = "no_cycles"; range = ["0.030", "0.070"]'
    found = row(DEFENCE, claim)
    assert found["verdict"] == "refuted" and "to 0.043926" in found["computed"]


def test_a_models_own_name_wins():
    model = named("x = x*(bounded - x)", {}, bounded=2, cycles=3)
    claim = 'kind = "statement"; holds = "bounded < cycles and bounded()"'
    assert judged(model, claim) == ("confirmed", "exact")


@pytest.mark.parametrize(
    ("holds", "message"),
    [
        ("persistent(q)", "unknown variable"),
        ("bounded(x)", "takes nothing"),
        ("globally_stable(E9)", "E9"),
    ],
)
def test_a_wrong_argument_is_named(holds, message):
    with pytest.raises(nc.InputError, match=message):
        row(LOGISTIC, f'kind = "statement"; holds = "{holds}"')


def test_the_report_typesets_a_certificate_and_draws_a_witness():
    page = report(audit(DEFENCE, f'{BISTABLE}"bounded"'), ".md")
    assert r"$\dot{W} + 0.1 W \le 3.3$" in page and "Gronwall" in page
    page = report(audit(DEFENCE, f'{BISTABLE}"globally_stable(E3)"', explaining=True), ".md")
    assert "data:image/png" in page and "The orbit from (9.98, 0.02)" in page
    assert r"\mathrm{globally\_stable}(E_{3})" in page


RIVALS = named("x = x*(1 - x - a*y); y = y*(1 - y - b*x)", NAMES, a=0.5, b=2)


def test_a_hypothesis_cannot_choose_the_starts():
    with pytest.raises(nc.InputError, match="speak of every start"):
        row(RIVALS, 'kind = "theorem"; if = "a > 1 and x > y"; then = "globally_stable(E1)"')


def test_the_corner_of_a_hypothesis_is_tried():
    """At a = b = 1 the ratio x/y is constant."""
    found = row(RIVALS, 'kind = "theorem"; if = "a <= 1 and b >= 1"; then = "globally_stable(E1)"')
    assert found["verdict"] == "refuted" and "a = 1, b = 1" in found["computed"]
