"""For every kind of claim, a true one is confirmed and a minimally altered one is refuted."""

import pytest
from claiming import row
from models import ALLEE, CONTROL, FEAR, FIGHT, HARVESTED, SIM4, make

from nullcline.audit.claims import KINDS
from nullcline.audit.judge import CHECKS

LOGISTIC = make("x = r*x*(1 - x/K)", r=1, K=2)
RESCALING = """[rescaling]
symbols = ["g", "C", "x0"]
time = "g"
equations = { N = "g*N*(1 - N/C)" }
substitutions = { x = "N/x0", r = "1", K = "C/x0" }
"""
# The model, the true claim, and the edit that makes it false.
PAIRS = [
    (
        ALLEE,
        'kind = "equilibrium"; set = { sigma = 0.30 }; state = { X = "0.255", Y = "0.490" }',
        "0.490",
        "0.495",
    ),
    (
        ALLEE,
        'kind = "equilibrium"; state = { X = "0.822", Y = "0" }; stability = "unstable"',
        "unstable",
        "stable",
    ),
    (
        FEAR,
        'kind = "equilibrium"; at = "E4"; eigenvalues = ["-1.281+1.016i", "-1.281-1.016i"]',
        "-1.281+",
        "1.281+",
    ),
    (FEAR, 'kind = "equilibrium"; at = "E4"; type = "stable spiral"', "spiral", "node"),
    (HARVESTED, 'kind = "equilibrium"; state = { x = "0.333", y = "2.000" }', "2.000", "2.010"),
    (FIGHT, 'kind = "number"; at = "E2"; quantity = "J21"; value = "2.7826"', "2.78", "2.87"),
    (
        FIGHT,
        'kind = "number"; state = { N = 1, V = 1 }; quantity = "J12"; value = "-0.133"',
        "-",
        "",
    ),
    (FEAR, 'kind = "statement"; holds = "count(all) = 5 and stable(E2)"', "5", "4"),
    (FIGHT, 'kind = "statement"; at = "E2"; holds = "slope(N, c) > 0"', ">", "<"),
    (
        ALLEE,
        'kind = "bifurcation"; type = "hopf"; parameter = "beta"; value = "0.464"',
        "0.464",
        "0.468",
    ),
    (
        ALLEE,
        (
            'kind = "bifurcation"; type = "hopf"; parameter = "beta"; value '
            '= "0.464"; criticality = "supercritical"'
        ),
        "super",
        "sub",
    ),
    (
        FEAR,
        'kind = "bifurcation"; type = "fold"; parameter = "alpha"; value = "5.36"',
        "fold",
        "hopf",
    ),
    (FEAR, 'kind = "bifurcation"; parameter = "alpha"; count = 2; within = [1, 6]', "2", "3"),
    (
        CONTROL,
        (
            'kind = "bifurcation"; type = "period-doubling"; parameter = '
            '"a"; value = "0.6303"; within = [0.6, 1.1]'
        ),
        "6303",
        "6313",
    ),
    (
        ALLEE,
        'kind = "range"; parameter = "sigma"; range = ["0.167", "0.359"]; holds = "stable(E5)"',
        "0.359",
        "0.369",
    ),
    (
        ALLEE,
        (
            'kind = "range"; parameter = "sigma"; range = ["0.21", "0.3"]; '
            'at = "E5"; holds = "focus and X < 0.45"'
        ),
        "0.21",
        "0.18",
    ),
    (ALLEE, 'kind = "jacobian"; entry = ["X", "Y"]; formula = "-alpha*X/(beta + X^2)"', "X^2", "X"),
    (
        ALLEE,
        'kind = "jacobian"; at = "interior"; entry = ["X", "Y"]; formula = "-alpha*delta/sigma"',
        "alpha*",
        "",
    ),
    (
        ALLEE,
        'kind = "jacobian"; at = "E0"; matrix = [["rho - rho*phi/zeta", 0], [0, "-delta"]]',
        '"-d',
        '"d',
    ),
    (FIGHT, 'kind = "jacobian"; at = "E2"; entry = ["N", "N"]; formula = "-1.311"', "311", "321"),
    (
        HARVESTED,
        'kind = "jacobian"; entry = ["x", "x"]; formula = "3 - 6*x - y - 5*q*exp(-5*x)"',
        "5*q",
        "q",
    ),
    (
        ALLEE,
        (
            'kind = "formula"; at = "E5"; quantity = "X"; formula = "(sigma - '
            'sqrt(sigma^2 - 4*beta*delta^2))/(2*delta)"'
        ),
        "- sqrt",
        "+ sqrt",
    ),
    (
        ALLEE,
        'kind = "eigenvalue"; at = "E0"; formula = "rho*(zeta - phi)/zeta"',
        "zeta - phi",
        "phi - zeta",
    ),
    (
        FEAR,
        'kind = "characteristic"; at = "E3"; formula = "(beta - lambda)*(lambda + r)"',
        "+ r",
        "- r",
    ),
    (
        FIGHT,
        'kind = "characteristic"; at = "E2"; formula = "lambda^2 + 1.311*lambda + 0.0704"',
        "704",
        "744",
    ),
    (
        ALLEE,
        'kind = "theorem"; at = "E0"; if = "phi > zeta"; then = "stable"',
        "phi > zeta",
        "1.01*phi > zeta",
    ),
    (ALLEE, 'kind = "theorem"; if = "phi < zeta"; then = "count(axial) = 1"', "<", ">"),
    (
        ALLEE,
        'kind = "theorem"; at = "E0"; if = "phi > 2*zeta"; then = "stable"; iff = false',
        "false",
        "true",
    ),
    (LOGISTIC, 'kind = "rescaling"; parameter = "K"; formula = "C/x0"', "C/x0", "C*x0"),
    (LOGISTIC, 'kind = "units"; units = { x = "kg", K = "kg", r = "1/time" }', "1/time", "kg/time"),
    (
        ALLEE,
        'kind = "fate"; set = { sigma = 0.4 }; from = { X = 0.3, Y = 0.4 }; ends = "cycle"',
        "sigma = 0.4",
        "sigma = 0.3",
    ),
    (FEAR, 'kind = "fate"; from = { x = 0.2, y = 2.8 }; at = "E2"', "E2", "E4"),
    (FEAR, 'kind = "fate"; at = "E4"', "E4", "E5"),
    (ALLEE, 'kind = "fate"; set = { sigma = 0.4 }; ends = "cycle"', "cycle", "chaos"),
    (
        SIM4,
        'kind = "fate"; parameter = "m"; range = ["0.52", "0.6"]; extinct = ["z"]',
        "0.52",
        "0.42",
    ),
    # From 0.1 the logistic curve is 2/(1 + 19 exp(-t)): within 0.01 of 2 from t = 8.2.
    (
        LOGISTIC,
        (
            'kind = "timing"; from = [0.1]; variable = "x"; event = "settled"; '
            'value = "2"; threshold = 0.01; time = "9"'
        ),
        '"9"',
        '"5"',
    ),
    (
        SIM4,
        'kind = "timing"; set = { m = 0.53 }; variable = "z"; event = "extinct"; time = "80"',
        "0.53",
        "0.43",
    ),
    (SIM4, 'kind = "timing"; variable = "z"; event = "peak"; time = "12"', "12", "22"),
    (SIM4, 'kind = "timing"; variable = "y"; event = "falling"; time = "10"', "falling", "rising"),
]


@pytest.mark.parametrize(("model", "claim", "old", "new"), PAIRS)
def test_true_is_confirmed_and_altered_is_refuted(model, claim, old, new):
    assert row(model, claim, RESCALING)["verdict"] == "confirmed"
    altered = row(model, claim.replace(old, new), RESCALING)
    assert altered["verdict"] == "refuted" and altered["second_route"] and altered["effect"]


@pytest.mark.parametrize(
    ("kind", "equation", "verdict"),
    [
        ("positivity", "h - x", "confirmed"),
        ("positivity", "x*(1 - x) - h", "refuted"),
        ("well-posed", "x/(h + x)", "confirmed"),
        ("well-posed", "x/(h - x)", "undecided"),  # the usual condition is only sufficient
        ("well-posed", "sqrt(x) + h", "undecided"),
    ],
)
def test_foundations(kind, equation, verdict):
    assert row(make(f"x = {equation}", h=0.1), f'kind = "{kind}"')["verdict"] == verdict


def test_no_kind_is_left_untested():
    tested = {claim.split('"')[1] for _, claim, *_ in PAIRS} | {"positivity", "well-posed"}
    assert tested == set(KINDS) - {"open"} and set(CHECKS) == set(KINDS)
