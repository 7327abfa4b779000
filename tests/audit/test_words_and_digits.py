"""A claim's every word counts, and a number is read with the digits that it was printed with."""

import pytest
from claiming import row
from models import ALLEE, CONTROL, DEFENCE, FEAR, LOTKA_VOLTERRA, SIM4, make, named

import nullcline as nc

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


@pytest.mark.parametrize(("word", "verdict"), [("super", "confirmed"), ("sub", "refuted")])
def test_the_criticality_of_a_period_doubling(word, verdict):
    """Just beyond it a cycle of twice the period attracts."""
    claim = (
        'kind = "bifurcation"; type = "period-doubling"; parameter = "a"; value = "0.6303"; '
        f'within = [0.6, 1.1]; criticality = "{word}critical"'
    )
    assert row(CONTROL, claim)["verdict"] == verdict
    assert nc.fate(CONTROL.at(a=0.62), [0.1, 0, 0]).period > 12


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


# N* = 1 - h, and the origin is stable exactly if h > 1.
LOGISTIC = named("N = N*(1 - N) - h*N", {"E0": "N = 0", "E1": "N > 0"}, h="1/3")
# N* = 50 ± sqrt(2500 - 100 H), with a fold at H = 25.
QUOTA = named("N = N*(1 - N/100) - H", {"upper": "N > 50", "big": "N > 70"}, H=16)
# N* = 1 and P* = 2 (1 - 1/K), with a branch point at K = 1 and a Hopf point at K = 3.
ENRICHED = named("N = N*(1 - N/K) - N*P/(1 + N); P = 0.6*N*P/(1 + N) - 0.3*P", {"E2": "P > 0"}, K=2)
# N* = exp(-q) is always stable, but can be too small for a search to find.
GOMPERTZ = named("N = -N*log(N) - q*N", {"E": "N > 0"}, q=1)
# From (0.1, 5) the prey reaches zero at t = 0.134.
HERD = make("x = x*(1 - x/2) - sqrt(x)*y; y = 0.5*sqrt(x)*y - 0.5*y")
QUOTIENT = make("x = a/b - x", a=1, b=1)
FLAT = make("x = -x^3; y = -y", "real")
# At x = 0.2 and x = 1 the Jacobians are diag(0.16, -0.98) and diag(-0.8, -0.9).
TWO_LEVELS = named("x = x*(x - 0.2)*(1 - x); y = y*(x/10 - 1)", {"E": "x > 0"})

PEAK = 'kind = "timing"; variable = "x"; event = "peak"; from = [10, 1]'
DENSITY = 'kind = "formula"; at = "E1"; quantity = "N"'
RATIO = 'kind = "statement"; set = { a = "1.0", b = "1.0" }; rounded = ["a", "b"]'
RESTING = 'kind = "equilibrium"; at = "all"; type = '
MATRIX = 'kind = "jacobian"; at = "E"; matrix = '
BRANCH = 'kind = "bifurcation"; type = "branch"; parameter = "K"; value = "1.0"'
FOLD = 'kind = "bifurcation"; type = "fold"; parameter = "H"; value = "25.0"'
HOPF = 'kind = "bifurcation"; type = "hopf"; parameter = "K"; within = [2, 10]'
GROWTH = 'kind = "timing"; variable = "N"; from = [0.01]; time = "60"'
IN_H, IN_K = 'kind = "range"; parameter = "H"', 'kind = "range"; parameter = "K"'
ROUNDED = 'kind = "number"; at = "all"; quantity = "x"; set = { a = "1.0", b = "1.0" }'
ROUNDED += '; rounded = ["a", "b"]'


@pytest.mark.parametrize(
    ("model", "claim", "verdict"),
    [
        (ENRICHED, BRANCH + '; at = "E2"', "confirmed"),
        (QUOTA, FOLD + '; at = "upper"', "confirmed"),
        (QUOTA, FOLD + '; at = "big"', "refuted"),
        (ENRICHED, HOPF + '; count = 1; value = "3.00"', "confirmed"),
        (ENRICHED, HOPF + '; count = 1; value = "8.50"', "refuted"),
        (ENRICHED, HOPF.replace("[2,", "[4,") + '; value = "3.00"', "confirmed"),
        (LOGISTIC, GROWTH + '; event = "settled"; value = "0.67"', "confirmed"),
        (LOGISTIC, GROWTH + '; event = "settled"; value = "0.70"', "refuted"),
        (LOGISTIC, GROWTH + '; event = "settled"', "confirmed"),
        (LOGISTIC, GROWTH + '; event = "peak"', "refuted"),
        (LOGISTIC, GROWTH + '; event = "falling"', "undecided"),
        (GOMPERTZ, 'kind = "statement"; holds = "stable(E)"; set = { q = 70 }', "undecided"),
        (LOGISTIC, 'kind = "theorem"; if = "h > 1"; iff = true; then = "stable(E0)"', "confirmed"),
        (LOGISTIC, 'kind = "theorem"; if = "h > 2"; iff = true; then = "stable(E0)"', "refuted"),
        (LOGISTIC, 'kind = "statement"; at = "all"; holds = "stable"', "refuted"),
        (LOGISTIC, 'kind = "statement"; at = "all"; holds = "N < 1"', "confirmed"),
        (LOGISTIC, 'kind = "statement"; holds = "stable(all)"', "refuted"),
        (LOGISTIC, 'kind = "equilibrium"; at = "all"; stability = "stable"', "refuted"),
        (QUOTA, IN_H + '; range = ["0", "24"]; holds = "exists(big)"', "refuted"),
        (QUOTA, IN_H + '; range = ["0", "21"]; holds = "exists(big)"', "confirmed"),
        (ENRICHED, IN_K + '; range = ["3", "inf"]; at = "E2"; holds = "P > 1.9"', "refuted"),
        (ENRICHED, IN_K + '; range = ["20", "inf"]; at = "E2"; holds = "P > 1.9"', "confirmed"),
        (QUOTA, 'kind = "fate"; state = { N = "80" }; only = true', "refuted"),
        (HERD, 'kind = "fate"; from = [0.1, 5]; persist = ["x", "y"]', "refuted"),
        (LOTKA_VOLTERRA, 'kind = "fate"; from = [1, 2]; ends = "cycle"', "confirmed"),
        (ENRICHED, 'kind = "eigenvalue"; at = "E2"; formula = "-0.125 + 0.244i"', "confirmed"),
        (ENRICHED, 'kind = "eigenvalue"; at = "E2"; formula = "-0.125 + 0.344i"', "refuted"),
        (LOGISTIC, 'kind = "theorem"; if = "N = 1 - h"; then = "exp(h) <= exp(1)"', "confirmed"),
        (LOTKA_VOLTERRA, PEAK + '; time = "300"; value = "10.0"', "confirmed"),
        (LOTKA_VOLTERRA, PEAK + '; time = "300"; value = "9.0"', "refuted"),
        (LOGISTIC, DENSITY + '; formula = "0.25"; if = "h = 3/4"', "confirmed"),
        (LOGISTIC, DENSITY + '; formula = "0.667"; if = "h = 1/2"', "undecided"),
        (LOGISTIC, DENSITY + '; formula = "(0.667)"', "confirmed"),
        (LOGISTIC, DENSITY + '; formula = "667e-3"', "confirmed"),
        (LOGISTIC, 'kind = "characteristic"; at = "E1"; formula = "2 λ + 1.33"', "confirmed"),
        (LOGISTIC, 'kind = "characteristic"; at = "E1"; formula = "λ + 6.7×10^{-1}"', "confirmed"),
        (
            LOGISTIC,
            'kind = "statement"; at = "E1"; holds = "3 N = 1"; set.h = "0.66667"',
            "undecided",
        ),
        (QUOTIENT, RATIO + '; holds = "a/b > 1.15"', "undecided"),
        (QUOTIENT, RATIO + '; holds = "a/b > 1.20"', "refuted"),
        (make("x = 1/(1 - m) - x", m=0), RESTING + '"stable"; set.m = "0.999"', "confirmed"),
        (FLAT, RESTING + '"stable node"', "undecided"),
        (FLAT, RESTING + '"saddle-node"', "refuted"),
        (TWO_LEVELS, 'kind = "theorem"; then = "stable(E)"', "refuted"),
        (TWO_LEVELS, 'kind = "statement"; holds = "stable(E)"', "undecided"),
        (TWO_LEVELS, MATRIX + '[["0.16", "0"], ["0", "-0.98"]]', "confirmed"),
        (TWO_LEVELS, MATRIX + '[["0.16", "0"], ["0", "-0.90"]]', "refuted"),
        (QUOTIENT, ROUNDED + '; value = "1.150"', "undecided"),
        (QUOTIENT, ROUNDED + '; value = "1.200"', "refuted"),
        (SIM4, 'kind = "equilibrium"; at = "E2"; type = "saddle focus"', "confirmed"),
    ],
)
def test_claims_about_models_with_closed_forms(model, claim, verdict):
    assert row(model, claim)["verdict"] == verdict


@pytest.mark.parametrize(
    ("low", "verdict"), [("0.0040", "confirmed"), ("0.0020", "refuted"), ("0.003", "refuted")]
)
def test_the_lower_end_of_an_endless_range_is_judged_on_its_own_scale(low, verdict):
    model = named("x = x*(250*b - 1 - x)", {"E0": "x = 0"}, b=1)
    claim = f'kind = "range"; parameter = "b"; range = ["{low}", "inf"]; holds = "unstable(E0)"'
    assert row(model, claim)["verdict"] == verdict


@pytest.mark.parametrize("end", ["1/3", "0.35", "0.39"])
def test_a_range_is_not_refuted_for_an_end_that_is_rightly_rounded_or_cut(end):
    model = named(f"x = x*(b - {end} - x)", {"E0": "x = 0"}, b=1)
    claim = 'kind = "range"; parameter = "b"; range = ["0.3", "1"]; holds = "unstable(E0)"'
    assert row(model, claim)["verdict"] == "undecided"
    assert row(model, claim.replace("0.3", "0.30"))["verdict"] == "refuted"


@pytest.mark.parametrize(
    ("rate", "verdict"),
    [
        ("1/day", "confirmed"),
        ("Years^-1", "confirmed"),
        ("per unit time", "confirmed"),
        ("d-1", "confirmed"),
        ("day", "refuted"),
        ("1/hari", "undecided"),
    ],
)
def test_units_of_time(rate, verdict):
    claim = f'kind = "units"; units = {{ x = "kg", r = "{rate}" }}'
    assert row(make("x = r*x", r=1), claim)["verdict"] == verdict


@pytest.mark.parametrize(
    "claim",
    [
        GROWTH + '; event = "risen"; value = "50"',
        'kind = "fate"; from = [0.1]; at = "E1"; only = true',
        'kind = "number"; at = "E1"; state = [2]; quantity = "N"; value = "2"',
    ],
)
def test_a_key_that_would_be_ignored_is_an_error(claim):
    with pytest.raises(nc.InputError):
        row(LOGISTIC, claim)


def test_the_files_threshold_is_for_reaching_zero_only():
    claim = GROWTH + '; event = "near"; value = "1.50"'
    assert row(LOGISTIC, claim, top="threshold = 1")["verdict"] == "refuted"


def test_eigenvalues_are_paired_in_the_way_that_fits():
    model = make("x = -0.34*x; y = -0.298*y", "real")
    claim = 'kind = "equilibrium"; at = "all"; eigenvalues = ["-0.3", "-0.29"]'
    assert row(model, claim)["verdict"] == "confirmed"


def test_an_identity_survives_equations_that_lose_digits():
    ivlev = "N = N*(1 - N/2) - (1 - exp(-N))*P; P = e*(1 - exp(-N))*P - d*P"
    claim = 'kind = "formula"; at = "E"; quantity = "N"; formula = "-log(1 - d/e)"; set.d = "1e-7"'
    model = named(ivlev, {"E": "P > 0"}, e=0.6, d=0.3)
    assert row(model, claim)["verdict"] == "confirmed"
    claim = 'kind = "statement"; at = "E"; holds = "N = -log(1 - d/e)"; set.d = "1e-7"'
    assert row(model, claim)["verdict"] == "confirmed"


def test_an_empty_hypothesis_is_named_also_beside_a_named_point():
    model = named("x = x*(b - x)", {"E0": "x = 0"}, b=1)
    found = row(model, 'kind = "theorem"; if = "b < 0"; then = "stable(E0)"')
    assert found["verdict"] == "undecided" and "can never hold" in found["computed"]
