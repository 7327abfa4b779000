"""dot, slope, l1, max and declared symbols: the words of a paper's own proof."""

import pytest
from claiming import audit, row
from models import ALLEE, FACES, LOGISTIC, SATURATING, named

import nullcline as nc

VOLTERRA = """[definitions]
xs = "d/(e*a)"
ys = "r/a*(1 - xs/K)"
V = "x - xs - xs*log(x/xs) + (y - ys - ys*log(y/ys))/e"
W = "x + y/e"
R0 = "e*a*K/d"
"""
TIED = '[definitions]\nU = "x - u*log(x) + (y - v*log(y))/e"'
BOUND = 'symbols = ["eta", "M"]; then = "dot(W) + eta*W <= M"; if = "M >= K*(r + eta)^2/(4*r)'
INVADED = 'at = "E1"; if = "R0 = 1"'
HOPF = 'at = "E2"; if = "trace = 0 and det > 0"'


def judged(model, claim, top=""):
    result = row(model, claim, top)
    return result["verdict"], result["evidence"]


@pytest.mark.parametrize(
    ("true", "false"),
    [
        ('then = "dot(V) <= 0"', 'then = "dot(V) < 0"'),
        ('then = "dot(log(y)) >= -d"', 'then = "dot(x - xs*log(x) + y - ys*log(y)) <= 0"'),
        (f'{BOUND} and eta <= d"', f'{BOUND}"'),
        ('then = "dot(W) + min(d, r)*W <= K*r"', 'then = "dot(W) + max(d, r)*W <= K*r"'),
        ('then = "abs(x - K) <= max(x, K, r)"', 'then = "dot(abs(x - K)) <= 0"'),
        ('symbols = ["c1"]; then = "c1 > 0"', 'symbols = { c1 = "real" }; then = "c1 >= 0"'),
        (f'{INVADED}; then = "slope(J22, K) > 0"', f'{INVADED}; then = "slope(det, K) > 0"'),
        ('at = "E0"; then = "slope(trace, d) = -1"', 'at = "E0"; then = "slope(det, d) > 0"'),
        ('then = "slope(R0, d) = -R0/d"', 'then = "slope(R0, K) < 0"'),
        ('at = "E2"; then = "slope(x*y, K) > 0"', 'at = "E2"; then = "slope(trace, K) < 0"'),
    ],
)
def test_a_true_line_is_proved_and_a_false_one_refuted(true, false):
    assert judged(LOGISTIC, f'kind = "theorem"; {true}', VOLTERRA) == ("confirmed", "exact")
    assert judged(LOGISTIC, f'kind = "theorem"; {false}', VOLTERRA) == ("refuted", "exact")


def test_symbols_can_be_tied_down_and_a_counterexample_names_them():
    claim = 'kind = "theorem"; symbols = ["u", "v"]; then = "dot(U) <= 0"; if = "e*a*u = d'
    tied = f'{claim} and a*v = r*(1 - u/K)"'
    assert judged(LOGISTIC, tied, TIED) == ("confirmed", "exact")
    loose = row(LOGISTIC, f'{claim}"', TIED)
    assert loose["verdict"] == "refuted" and "u = " in loose["computed"]
    assert "v = " in loose["computed"]
    with pytest.raises(nc.InputError, match="'c1': then: a definition uses u, v"):
        audit(LOGISTIC, tied, 'kind = "theorem"; then = "dot(U) <= 0"', top=TIED)


def test_a_derivative_says_nothing_where_its_formula_is_undefined():
    assert judged(LOGISTIC, 'kind = "theorem"; then = "dot(log(y - K))/(e*a*x - d) != -1"') == (
        "confirmed",
        "exact",
    )


def test_an_identity_is_corrected_and_explained():
    claim = 'kind = "formula"; quantity = "dot(V)"; formula = "{}*(x - xs)^2"'
    claims = claim.format("-r/K"), claim.format("-r")
    right, wrong = (r.json() for r in audit(LOGISTIC, *claims, top=VOLTERRA, explaining=True))
    assert right["computed"] == "an identity"
    assert wrong["verdict"] == "refuted" and "/K in place of" in wrong["explanation"]


@pytest.mark.parametrize(
    ("model", "claim", "verdict"),
    [
        (LOGISTIC, 'kind = "statement"; holds = "dot(V) <= 0"', "confirmed"),
        (SATURATING, 'kind = "statement"; holds = "dot(V) <= 0"', "refuted"),
        (
            LOGISTIC,
            'kind = "number"; quantity = "dot(V)"; state = [1, 1]; value = "-1/12"',
            "confirmed",
        ),
        (
            LOGISTIC,
            'kind = "number"; quantity = "dot(V)"; state = [1, 1]; value = "1/12"',
            "refuted",
        ),
        (LOGISTIC, 'kind = "statement"; at = "E2"; holds = "max(x, d)/min(e, 1) = y"', "confirmed"),
        (LOGISTIC, 'kind = "statement"; holds = "abs(d - e) < d"', "refuted"),
    ],
)
def test_at_given_values(model, claim, verdict):
    assert judged(model, claim, VOLTERRA) == (verdict, "exact")


def test_the_hunt_finds_a_corner_of_max():
    assert (
        row(LOGISTIC, 'kind = "theorem"; then = "max(exp(-r), K) > 1/1000"')["verdict"] == "refuted"
    )


@pytest.mark.parametrize(
    ("claim", "verdict"),
    [
        (f'kind = "theorem"; {HOPF}; then = "l1 < 0 and slope(trace, K) > 0"', "confirmed"),
        (f'kind = "theorem"; {HOPF}; then = "l1 > 0"', "refuted"),
        (f'kind = "theorem"; {HOPF}; then = "l1 < -1"', "undecided"),
        ('kind = "theorem"; at = "E2"; if = "trace >= 0"; then = "l1 < 0"', "undecided"),
        (f'kind = "formula"; {HOPF}; quantity = "l1"; formula = "-r"', "undecided"),
        (f'kind = "formula"; {HOPF}; quantity = "l1"; formula = "r"', "refuted"),
    ],
)
def test_rosenzweig_and_macarthurs_hopf_point_is_supercritical(claim, verdict):
    assert judged(SATURATING, claim) == (verdict, "exact")


@pytest.mark.parametrize(
    ("sigma", "claim", "verdict"),
    [
        ("0.36", 'kind = "statement"; holds = "l1 < 0"', "confirmed"),
        ("0.3588", 'kind = "statement"; holds = "l1 > 0"', "refuted"),
        ("0.2", 'kind = "statement"; holds = "l1 < 0"', "undecided"),
        ("0.359", 'kind = "number"; quantity = "l1"; value = "-1.445568"', "confirmed"),
        ("0.359", 'kind = "number"; quantity = "l1"; value = "-0.2714"', "undecided"),
        ("0.359", 'kind = "number"; quantity = "l1"; value = "1.445568"', "refuted"),
    ],
)
def test_l1_at_a_rounded_hopf_value(sigma, claim, verdict):
    assert row(ALLEE, f'{claim}; at = "E5"; set = {{ sigma = {sigma} }}')["verdict"] == verdict


@pytest.mark.parametrize(
    ("claim", "verdict"),
    [
        ('set = { d = 0.4 }; holds = "saddle-node(E1) and saddle_node(E1)"', "confirmed"),
        ('set = { d = 0.4 }; at = "E1"; holds = "saddle-node and not saddle"', "undecided"),
        ('set = { d = 0.4 }; at = "E1"; holds = "saddle-node"', "confirmed"),
        ('at = "E2"; holds = "saddle_node"', "refuted"),
    ],
)
def test_saddle_node_is_a_word(claim, verdict):
    assert row(SATURATING, f'kind = "statement"; {claim}')["verdict"] == verdict


@pytest.mark.parametrize("name", ["l1", "dot", "max", "abs", "slope", "saddle", "saddle_node"])
def test_a_name_of_the_models_wins(name):
    model = named(f"x = x*({name} - x - y); y = y*(x - node)", FACES, node=1, **{name: 2})
    claim = 'kind = "statement"; at = "E2"; holds = "{}"'
    assert (
        row(model, claim.format(f"{name}(x + 1) = 4 and {name}-node = 1"))["verdict"] == "confirmed"
    )
    assert row(model, claim.format(f"{name} < 0"))["verdict"] == "refuted"


def test_errors_are_reported_together():
    wrong = {
        'symbols = ["K"]; then = "K > 0"': "'K' is a name of the model",
        'symbols = { c = "odd" }; then = "c > 0"': "unknown sign",
        'then = "l1 < 0"': "l1 needs an equilibrium",
        'then = "slope(trace, K) > 0"': "add at = NAME",
        'then = "max(K) > 0"': "two formulas or more",
        'at = "E2"; then = "dot(l1) > 0"': "cannot take l1",
    }
    with pytest.raises(nc.InputError) as raised:
        audit(LOGISTIC, *(f'kind = "theorem"; {claim}' for claim in wrong))
    assert all(
        words in line for words, line in zip(wrong.values(), raised.value.lines, strict=True)
    )
