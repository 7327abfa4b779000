"""Each check by hand is compared with a closed form."""

import math
import re

import pytest
from claiming import audit
from models import make
from reporting import PREY

from nullcline.audit import crew
from nullcline.base.table import show
from nullcline.report.by_hand import to_check

NUMBER = r"(-?\d[\d.]*(?<!\.)(?:e[-+]\d+)?)"
LOGISTIC = make("x = r*x*(1 - x)", r=1)


@pytest.fixture(autouse=True)
def no_fallback(monkeypatch):
    monkeypatch.setenv("NULLCLINE_DEBUG", "1")


def check(claim, model=PREY, top=""):
    (row,) = audit(model, claim, top=top)
    assert row.verdict == "refuted"
    sent = crew._unpack(crew._pack(row.finding, row.claim), row.claim)
    assert sent.witness == row.finding.witness
    return re.sub(r" (?=[,.])", "", show(to_check(row)))


def numbers(text, pattern):
    """The numbers that stand where `pattern` has #."""
    match = re.search(NUMBER.join(map(re.escape, pattern.split("#"))), text)
    assert match, text
    return [float(each) for each in match.groups()]


def values(text):
    return numbers(text, "Take r = #, K = #, a = #, h = #, e = #, d = #")


def close(*expected, rel=1e-5):
    return pytest.approx(list(expected), rel=rel)


@pytest.mark.parametrize(
    ("claim", "pattern", "expected"),
    [
        (
            'kind = "equilibrium"; state = { x = "1.200", y = "1.000" }',
            "dx/dt = # and dy/dt = #",
            (1.2 * 0.4 - 1.2 / 2.2, 0.6 / 2.2 - 0.25),
        ),
        (
            'kind = "equilibrium"; at = "E2"; assumed = { K = [4, 5] }; stability = "stable"',
            "trace # and determinant #",
            (1 / 8, 3 / 32),
        ),
        (
            'kind = "equilibrium"; at = "E2"; set = { K = 0.5 }',
            "E1 (x = #, y = #), and none meets the definition of E2",
            (0.5, 0),
        ),
        (
            'kind = "number"; at = "E2"; quantity = "det"; value = "0.0825"',
            "comes to #, and not to #",
            (1 / 16, 0.0825),
        ),
        (
            'kind = "jacobian"; at = "E2"; matrix = [["-0.25", "-0.50"], ["0.925", "0"]]',
            "row #, column # of the matrix gives #, but the derivative of dy/dt with respect to x "
            "is #",
            (2, 1, 0.925, 1 / 8),
        ),
        (
            'kind = "eigenvalue"; at = "E1"; formula = "e*a*K/(h + K) + d"',
            "eigenvalues are #, #, and none is the formula's #",
            (1 / 12, -1, 7 / 12),
        ),
        (
            'kind = "characteristic"; at = "E0"; formula = "2*(lambda + r)*(lambda + d)"',
            "are 1, #, #. Divided by its first, the formula's are 1, #, #",
            (-0.75, -0.25, 1.25, 0.25),
        ),
        (
            'kind = "statement"; at = "E2"; holds = "trace > 0"',
            "Then trace = #",
            (-0.25,),
        ),
        (
            'kind = "bifurcation"; type = "hopf"; at = "E2"; parameter = "K"; value = "3.50"',
            "trace # and determinant #. A Hopf bifurcation needs a pair of eigenvalues whose real "
            "part crosses zero. That happens at K = #, at (x = #, y = #)",
            (1 / 14, 2.5 / 28, 3, 1, 4 / 3),
        ),
        (
            'kind = "bifurcation"; type = "hopf"; at = "E2"; parameter = "K"; '
            'value = "h + d*h/(e*a - d)"',
            "gives K = #. At that value: E2 (x = #, y = #) is a stable focus, with eigenvalues #+",
            (2, 1, 1, -1 / 8),
        ),
    ],
)
def test_at_the_papers_values(claim, pattern, expected):
    assert numbers(check(claim), pattern) == close(*expected)


def test_a_formula_has_both_sides_at_its_counterexample():
    text = check('kind = "formula"; at = "E2"; quantity = "x"; formula = "d*h/(e - d)"')
    _, _, a, h, e, d = values(text)
    assert numbers(text, "gives #, but x is #") == close(d * h / (e - d), d * h / (e * a - d))


def test_a_theorem_meets_its_hypothesis_and_misses_its_conclusion():
    text = check('kind = "theorem"; at = "E1"; if = "d > e*a*K/(2*h + K)"; then = "stable"')
    r, K, a, h, e, d = values(text)
    assert numbers(text, "Then d = # ; K*a*e/(K + 2*h) = #") == close(d, e * a * K / (2 * h + K))
    assert numbers(text, "eigenvalues #, #") == close(e * a * K / (h + K) - d, -r)
    assert text.endswith("is met, but the condition stable is not.")


@pytest.mark.parametrize(("bound", "met"), [("2*d*h/(e*a - d)", "exists"), ("0", "K >")])
def test_an_equivalence_names_the_direction_that_fails(bound, met):
    text = check(
        f'kind = "theorem"; if = "K > {bound} and e*a > d"; then = "exists(E2)"; iff = true'
    )
    _, K, a, h, e, d = values(text)
    assert f"So the condition {met}" in text
    assert (K > d * h / (e * a - d) > 0) == (met == "exists")


def test_a_range_names_a_value_inside_it():
    text = check('kind = "range"; parameter = "K"; range = ["1.0", "3.5"]; holds = "stable(E2)"')
    K = values(text)[1]
    assert 3 < K < 3.5 and numbers(text, "trace #") == close((K - 3) / (2 * K))


def logistic(t, start=0.1):
    return 1 / (1 + (1 / start - 1) * math.exp(-t))


def test_a_fate_gives_the_run_and_what_it_shows():
    text = check('kind = "fate"; from = { x = 0.1 }; extinct = ["x"]', LOGISTIC)
    (time,) = numbers(text, "From t = # on")
    assert "Simulate from (x = 0.1)" in text and "tends to the equilibrium (x = 1)" in text
    lowest = float(re.search(rf"stays (?:at|between) {NUMBER}", text)[1])
    assert lowest == pytest.approx(logistic(time), abs=5e-3)


def test_a_timing_gives_the_value_at_that_time():
    claim = 'kind = "timing"; from = [0.1]; variable = "x"; event = "near"; value = "1"; time = "1"'
    assert numbers(check(claim, LOGISTIC), "x = # at t = 1") == close(logistic(1), rel=3e-3)


def test_positivity_gives_the_rate_on_the_boundary():
    text = check('kind = "positivity"', make("x = x*(1 - x); y = x - q - y", q=2))
    (q,), (x, y, rate) = (
        numbers(text, "Take q = #"),
        (
            *numbers(text, "At (x = #, y = #)"),
            *numbers(text, "dy/dt = #"),
        ),
    )
    assert y == 0 and rate == x - q < 0


def test_units_name_two_terms_that_clash():
    claim = 'kind = "units"; units = { x = "mass", r = "1/time", q = "1/time" }'
    text = check(claim, make("x = r*x - q", r=1, q=1))
    assert "r*x has the unit mass/time" in text and "q has the unit 1/time" in text


def test_a_rescaling_compares_the_rates():
    top = (
        '[rescaling]\nsymbols = ["R", "C", "Q"]\ntime = "R"\n'
        'equations = { X = "R*X*(1 - X/C) - Q" }\nsubstitutions = { x = "X/C", q = "Q/(R*C)" }'
    )
    claim = 'kind = "rescaling"; parameter = "q"; formula = "Q/R"'
    text = check(claim, make("x = x*(1 - x) - q", q=0.1), top)
    R, C, Q = 2 / 7, 3 / 8, 4 / 9
    x = numbers(text, "At (X = #)")[0] / C
    assert "R = 2/7, C = 0.375, Q = 4/9" in text
    rates = x * (1 - x) - Q / R, x * (1 - x) - Q / (R * C)
    assert numbers(text, "dx/dt = #, where the chain rule gives #") == close(*rates)
