"""Unknown is a value: in balls, in conditions and in proofs."""

import itertools
from dataclasses import replace

import pytest
from claiming import row
from models import make, named

from nullcline.audit import finding
from nullcline.exact import logic, prover
from nullcline.steady.equilibria import equilibria

FACES = {"E1": "N > 0 and P = 0", "E2": "N > 0 and P > 0"}
VOLTERRA = named("N = r N (1 - N/K) - N P; P = c N P - d P", FACES, r=1, K=5, c=1, d=1)
IVLEV = named(
    "N = N (1 - N/K) - (1 - exp(-a N)) P; P = c (1 - exp(-a N)) P - d P",
    FACES,
    K=1000,
    a=0.3,
    c=1,
    d=0.5,
)
HERD_EQUATIONS = "x = x (1 - x) - y sqrt(x); y = y (sqrt(x) - a)"
HERD = named(HERD_EQUATIONS, {"O": "x = 0 and y = 0"}, a=0.7)
RATIO = make("x = x (1 - x) - a x y/(x + y); y = y (x/(x + y) - 0.5)", a=1.2)


def theorem(model, premise, conclusion, more=""):
    return row(model, f'kind = "theorem"; if = "{premise}"; then = "{conclusion}"; {more}')


def test_a_whole_is_known_only_if_every_value_of_its_unknown_parts_agrees():
    for truths in itertools.product((True, False, None), repeat=3):
        ways = list(itertools.product(*([True, False] if t is None else [t] for t in truths)))
        assert logic.every(truths) is logic.agreed(map(all, ways))
        assert logic.some(truths) is logic.agreed(map(any, ways))


@pytest.mark.parametrize(
    ("premise", "conclusion", "more", "verdict"),
    [
        ("K < 1 or sqrt(K - 1) > 1", "K > 2", "", "refuted"),
        ("K < 1 or sqrt(K - 1) > 1", "K > 2", "set.K = 0.5", "refuted"),
        ("K = 1 or 1/(K - 1)^2 < 1", "K > 2", "", "refuted"),
        ("K = 1 or (K^2 - 1)/(K - 1) > 3", "K > 2", "", "refuted"),
        ("K = 1 and (r > 2 or r/(K - 1) > 5)", "r > 3", "", "refuted"),
        ("K < 1 or log(K - 1) > 0", "K > 2", "", "refuted"),
        ("K > 0", "trace^2 >= 4 det and trace + sqrt(trace^2 - 4 det) < 0", 'at = "E2"', "refuted"),
        ("K >= 0.04", "sqrt(K) > 0.2", "", "refuted"),
        ("sqrt(K - 1) > 1", "K > 2", "", "confirmed"),
        ("(K^2 - 1)/(K - 1) >= 2", "K > 1", "", "confirmed"),
        ("K > 0", "K < 1 or sqrt(K - 1) >= 0", "", "confirmed"),
        ("K > 0", "sqrt(K - 1) < K", "", "undecided"),
        ("K > 0", "K^2 != 2", "", "undecided"),
    ],
)
def test_a_side_condition_belongs_to_its_own_comparison(premise, conclusion, more, verdict):
    judged = theorem(VOLTERRA, premise, conclusion, more)
    assert (judged["verdict"], judged["evidence"]) == (verdict, "exact")


@pytest.mark.parametrize(
    ("holds", "verdict", "evidence"),
    [
        ("1 - exp(-a K) < 1", "confirmed", "exact"),
        ("c (1 - exp(-1000 K)) < c", "confirmed", "exact"),
        ("1/(1 + exp(-K^2)) = 1", "refuted", "exact"),
        ("tanh(K^2) >= 1", "refuted", "exact"),
        ("log(1 + exp(-a K)) > 0", "confirmed", "exact"),
        ("sin(a)^2 + cos(a)^2 = 1", "confirmed", "numerical"),
        ("atan(exp(K^2)) < pi/2", "undecided", "exact"),
    ],
)
def test_a_ball_around_zero_refutes_nothing(holds, verdict, evidence):
    judged = row(IVLEV, f'kind = "statement"; holds = "{holds}"')
    assert (judged["verdict"], judged["evidence"]) == (verdict, evidence)


def test_theorems_with_functions():
    assert theorem(IVLEV, "K > 0", "c (1 - exp(-a K)) < c")["computed"] == "proved"
    judged = theorem(IVLEV, "K > 0", "sin(a)^2 + cos(a)^2 = 1")
    assert (judged["verdict"], judged["evidence"]) == ("confirmed", "sampled")


def test_no_face_is_skipped():
    model = make("; ".join(f"x{i} = r x{i} (1 - x{i})" for i in range(1, 10)), r=1)
    assert theorem(model, "x1 > 0 and x2 > 0", "x3 > 0", 'at = "all"')["verdict"] == "refuted"
    assert theorem(RATIO, "a > 0", "x > 0", 'at = "all"')["verdict"] != "confirmed"


def test_a_solver_that_gives_up_proves_nothing(monkeypatch):
    monkeypatch.setattr(prover, "RESOURCES", 1)
    assert theorem(VOLTERRA, "K^2 > 3 r", "K^2 + K > r")["evidence"] == "sampled"


@pytest.mark.parametrize(
    ("claim", "verdict"),
    [
        ('kind = "statement"; holds = "not exists(E2)"', "refuted"),
        ('kind = "statement"; holds = "count(all) < 3"', "refuted"),
        ('kind = "statement"; holds = "count(all) = 4"', "undecided"),
        ('kind = "statement"; holds = "stable(E1)"', "refuted"),
        ('kind = "equilibrium"; at = "E2"; state = { N = "7.31" }', "refuted"),
        ('kind = "equilibrium"; state = { N = "7.31" }', "undecided"),
        ('kind = "theorem"; if = "c > 0.9 d"; then = "exists(E2)"; set.K = 50', "undecided"),
    ],
)
def test_a_certified_point_refutes_and_absence_does_not(claim, verdict):
    assert row(IVLEV, claim)["verdict"] == verdict


@pytest.mark.parametrize(
    "claim",
    [
        'kind = "statement"; holds = "exists(E2)"',
        'kind = "statement"; holds = "stable(E1)"',
        'kind = "equilibrium"; at = "E1"; stability = "unstable"',
        'kind = "number"; at = "E1"; quantity = "N"; value = "3"',
    ],
)
def test_an_uncertified_point_decides_nothing(claim, monkeypatch):
    listing = equilibria(IVLEV)
    doubtful = replace(listing, equilibria=tuple(replace(p, certified=False) for p in listing))
    monkeypatch.setattr(finding, "equilibria", lambda model: doubtful)
    assert row(IVLEV, claim)["verdict"] == "undecided"


@pytest.mark.parametrize(
    ("claim", "verdict"),
    [
        ('kind = "equilibrium"; state = { x = "0", y = "0" }', "confirmed"),
        ('kind = "equilibrium"; at = "O"; stability = "nonhyperbolic"', "undecided"),
        ('kind = "equilibrium"; at = "O"; eigenvalues = ["1", "-0.7"]', "undecided"),
        ('kind = "statement"; at = "O"; holds = "saddle"', "undecided"),
        ('kind = "statement"; holds = "not stable(O)"', "undecided"),
        ('kind = "statement"; at = "O"; holds = "trace > 0"', "undecided"),
    ],
)
def test_a_point_with_no_jacobian_has_no_type(claim, verdict):
    assert row(HERD, claim)["verdict"] == verdict


@pytest.mark.parametrize(
    ("equations", "verdict"),
    [
        ("x = x (1 - x) - y sqrt(x); y = y (sqrt(x) - a)", "confirmed"),
        ("x = x - y x^a; y = y^a x^a - y", "confirmed"),
        ("x = x - y x^a - a; y = -y", "refuted"),
        ("x = x - a y/x; y = -y", "undecided"),
    ],
)
def test_positivity_with_roots(equations, verdict):
    assert row(make(equations, a=0.7), 'kind = "positivity"')["verdict"] == verdict


def test_an_eigenvalue_near_zero_keeps_its_sign():
    """With u = a, E is (u^2, u (1 - u^2)), and its determinant u^2 (1 - u^2)/2 is positive."""
    model = named(HERD_EQUATIONS, {"E": "x > 0 and y > 0"}, a="9999999/10000000")
    assert row(model, 'kind = "statement"; holds = "stable(E)"')["verdict"] == "confirmed"
    assert theorem(model, "log(a) > -log(3)/2", "stable", 'at = "E"')["verdict"] != "refuted"


def test_a_real_part_that_floats_take_for_zero_refutes_nothing():
    """The eigenvalue of (1, 0) towards y is -1e-20."""
    model = named(
        "x = x (1 - exp(x - 1)) - x y; y = y (x - 1 - 1e-20 + 2 y)", {"E": "x > 0 and y = 0"}
    )
    for claim in (
        'kind = "statement"; holds = "stable(E)"',
        'kind = "equilibrium"; at = "E"; stability = "stable"',
    ):
        assert row(model, claim)["verdict"] == "undecided"


def test_faces_that_were_not_searched_show_no_absence():
    """Every set of these nine competitors has an equilibrium, so 256 have x0."""
    species = [f"x{i}" for i in range(9)]
    equations = ";".join(f"{x} = {x}*(1 - {x}/2 - ({'+'.join(species)})/2)" for x in species)
    model = named(equations, {"A": "x0 > 0", "P": "x0 > 0 and x1 > 0 and x2 = 0"})
    for holds in "count(A) = 256", "not exists(P)":
        assert row(model, f'kind = "statement"; holds = "{holds}"')["verdict"] == "undecided"


def test_a_count_is_tried_where_its_closed_form_fails():
    """E is (1 + a, 1 + b)/(1 - a b), which is not there at a b = 1."""
    inner = {"E": "x > 0 and y > 0"}
    mutual = named("x = x (1 - x + a y); y = y (1 - y + b x)", inner, a=0.5, b=0.5)
    assert theorem(mutual, "a*b <= 1", "exists(E)")["verdict"] == "refuted"
    assert theorem(mutual, "a*b < 1", "exists(E)")["computed"] == "proved"
    rivals = named("x = x (1 - x - a y); y = y (1 - y - b x)", inner, a=0.5, b=0.5)
    assert (
        theorem(rivals, "a > 0", "count(E) <= 1")["verdict"] == "undecided"
    )  # a line at a = b = 1


def test_samples_reach_the_border_of_a_hypothesis_and_a_fold_inside_it():
    """E needs c K > d. The budworm has three equilibria from K = 3 sqrt(3) = 5.196 on."""
    theta = named("N = N (1 - (N/K)^n) - N P; P = c N P - d P", FACES, K=5, n=0.5, c=1, d=1)
    assert theorem(theta, "100*c*K > 99*d", "exists(E2)")["verdict"] != "confirmed"
    budworm = named("x = x (1 - x/K) - p x^2/(1 + x^2)", {"E": "x > 0"}, K=20, p=2)
    assert theorem(budworm, "K < 26/5", "count(E) = 1")["verdict"] == "refuted"


@pytest.mark.parametrize("K", ["4e-9", "4", "4e12"])
def test_round_off_around_zero_has_the_models_scale(K):
    """The only equilibria are the origin, (K, 0) and (K/4, 3 K/16)."""
    model, size = make("x = x (1 - x/K) - 4 x y/K; y = y (4 x/K - 1)", K=K), float(K)
    state = 'kind = "equilibrium"; state = {{ x = "{:.3e}", y = "{:.3e}" }}'
    assert row(model, state.format(0.7 * size, 2 * size))["verdict"] == "refuted"
    assert row(model, state.format(size, 1e-14 * size))["verdict"] == "approximate"


def test_a_state_on_a_line_of_equilibria_is_checked_by_substitution():
    model = make("S = -S I/2000; I = S I/2000 - I/10; R = I/10")
    claim = 'kind = "equilibrium"; state = { S = "1000", I = "0", R = "0" }; stability = "unstable"'
    assert row(model, claim)["verdict"] == "confirmed"
