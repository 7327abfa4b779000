"""LaTeX, marked names and derivatives as keys give the model that plain spelling gives."""

import random

import pytest
import sympy
from claiming import row
from formulas import SCOPE, random_formula
from models import FACES, SATURATING, make

import nullcline as nc
from nullcline.formats.document import build
from nullcline.model import names, parser


def read(text, scope=SCOPE):
    return parser.formula(text, scope).value


def scope_of(words):
    return {name: sympy.Symbol(name, real=True) for name in map(names.declare, words.split())}


@pytest.mark.parametrize(
    ("typed", "clean"),
    [
        (r"rx\left(1 - \frac{x}{K}\right)", "r*x*(1 - x/K)"),
        (r"\dfrac{\alpha xy}{1+x^2}y", "alpha*x*y^2/(1 + x^2)"),
        (r"x\Big[\frac{r}{1+\frac12 y}-\mu\,x\Bigr],", "x*(r/(1 + y/2) - mu*x)"),
        (r"\sqrt{x}y - \sqrt[3]{x} + \sqrt x y", "2*y*sqrt(x) - x^(1/3)"),
        (r"a_1x^2y + a_{1}x^{2}y\cdot 2", "3*a1*x^2*y"),
        (r"\left\{x - y\right\}^{\alpha + 1}\times 10^{-3}", "(x - y)^(alpha + 1)/1000"),
        (r"\frac{x}{y}^2 + x^\alpha y", "(x/y)^2 + y*x^alpha"),
        (
            r"y(1 - e^{-\alpha x}) + re^{x} + \mathrm{e}^{y}",
            "y*(1 - exp(-alpha*x)) + r*exp(x) + exp(y)",
        ),
        (r"x\ln\frac{K}{x} + \ln y", "x*log(K/x) + log(y)"),
        (r"$\varphi x\left(t\right)\quad y(t)$", "phi*x*y"),
        (r"\alpha x{\color{red} y - x} + r{-}x{-y}", "alpha*x*y - x + r - x - y"),
        (r"x\left( {1 - \frac{{x + y}}{K}} \right)\exp{-x + y}", "x*(1 - (x + y)/K)*exp(y - x)"),
        ("rxy + mA - √x y + √2", "r*x*y + m*A - y*sqrt(x) + sqrt(2)"),
    ],
)
def test_spellings(typed, clean):
    assert read(typed) == read(clean)


@pytest.mark.parametrize("seed", range(3))
def test_a_formulas_own_typesetting_reads_as_the_formula(seed):
    draw = random.Random(seed)
    point = {s: sympy.Rational(draw.randint(11, 99), 37) for s in SCOPE.values()}
    for _ in range(40):
        text, meant = random_formula(draw)
        value = read(f"${parser.formula(text, SCOPE).tex}$")
        assert float(value.xreplace(point)) == pytest.approx(float(meant.xreplace(point)))


@pytest.mark.parametrize(
    ("words", "typed", "advice"),
    [
        ("a ab b c bc", "abc", r"could be a\*bc or ab\*c"),
        ("m u", r"\mu u", "unknown name 'mu'"),
        ("m u mu", r"\frac{mu}{\mu}", r"could be mu or m\*u"),
        ("a b x", "x^ab", "how much of 'ab'"),
        ("a b x", "√ab", "how much of 'ab'"),
        ("a b x", "x/ab", "above or below"),
        ("a b s x", "abs(x)", "not smooth"),
        ("x y", r"\ln x y", "where ln ends"),
        ("e x", r"\frac12 e^{-x}", "e is a parameter"),
        ("x", r"\frac{x}", "lacks its argument"),
        ("x", r"\frac{x}{1 + x", "missing in the LaTeX"),
        ("x", r"\myrate x", r"\\myrate is not known"),
        ("x", r"\frac{x}{1 + q}", r"read as .*unknown name 'q'"),
        ("x", "\\frac{" * 60, "nested"),
        ("x h", "2x* + h", r"x\* is not declared"),
        ("x y x* y*", "x*y*", "a product or a star"),
        ("x tau", "x(t - tau)", "a delay"),
        ("x tau", r"x\left(t-\tau\right)", "a delay"),
        ("x d", r"d\nabla^2 x", "diffusion"),
        ("x d", "d Δx", "diffusion"),
        ("x s", "s x dW/dt", "noise"),
        ("x s", r"s x \xi(t)", "noise"),
        ("x beta", "\beta x + \frac{x}{2}", r"single quotes: '\\beta x \+ \\frac\{x\}\{2\}'"),
        ("x r", r"r{1 - \frac{x}{2}}", "are not printed"),
        ("x", r"{1 + \sqrt x}^2", "are not printed"),
        ("x e", r"\frac{2e-1}{x}", "could be a number"),
        ("x r", r"r\hat{x}", "x_hat is not declared"),
        ("x r", "rx^*", r"x\* is not declared"),
        ("x", r"\lambda_1 = -x", "one side of the ="),
        ("x delta", "det", "word of claims"),
    ],
)
def test_what_is_refused_is_named(words, typed, advice):
    with pytest.raises(nc.InputError, match=advice):
        read(typed, scope_of(words))


def test_max_is_a_product_unless_it_has_a_comma():
    scope = scope_of("m a x")
    assert read("max(1 - x)", scope) == read("m*a*x*(1 - x)", scope)
    with pytest.raises(nc.InputError, match="not smooth"):
        read("max(1, x)", scope)


@pytest.mark.parametrize(
    ("spellings", "tex"),
    [
        (["E*", "E^*", "E^{*}", r"E^\ast", r"E^{\star}", "E∗", "E_star"], "E^{*}"),
        (["x_1^*", "x^*_1", "x^{*}_{1}", "x₁*"], "x_{1}^{*}"),
        (["E**", "E^{**}"], "E^{**}"),
        (["ŷ", r"\hat{y}", r"\hat y", r"\widehat{y}"], r"\hat{y}"),
        (["x̄₂", r"\bar{x}_2", r"\overline{x_2}"], r"\bar{x}_{2}"),
        (["α̃", r"\tilde\alpha"], r"\tilde{\alpha}"),
    ],
)
def test_marked_names(spellings, tex):
    scope = scope_of(spellings[0])
    (name,) = scope
    assert names.tex(name) == tex and all(names.find(each, scope) == name for each in spellings)
    for each in (each for each in spellings if each != "E**"):
        assert read(f"2 {each} - 1", scope) == 2 * scope[name] - 1


def test_a_star_is_a_product_in_a_file_that_declares_no_starred_name():
    scope = scope_of("x x_star y")
    assert read("x* y + x* -1", scope) == read("x*y - x", scope)


def test_a_starred_equilibrium_in_claims():
    document = {**SATURATING.document, "equilibria": {"E*": FACES["E2"]}}
    model = build(document | {"definitions": {"x^*": r"\frac{dh}{ea - d}"}})
    for holds in ("stable(E*) and exists(E^*)", r"x^{*} \le 1 \text{ and } x* > 0.99"):
        assert row(model, f"kind = 'statement'; holds = '{holds}'")["verdict"] == "confirmed"
    assert (
        row(model, "kind = 'formula'; at = 'E*'; quantity = 'x'; formula = 'x*'")["evidence"]
        == "exact"
    )


def starred(*more):
    points = {"E0": "x = 0", "E1": FACES["E1"], "E*": FACES["E2"]} | dict.fromkeys(more, "y > 0")
    return build({**SATURATING.document, "equilibria": points})


@pytest.mark.parametrize(
    ("claim", "verdict"),
    [
        (r"at = 'E*'; quantity = 'x^*'; formula = '\frac{dh}{ea - d}'", "confirmed"),
        (r"at = 'E*'; quantity = 'x^*'; formula = '\frac{dh}{ea + d}'", "refuted"),
        (r"at = 'E*'; quantity = 'd'; formula = '\frac{eax^*}{h + x^*}'", "confirmed"),
        (r"at = 'E*'; quantity = 'x*-1'; formula = '-x'", "confirmed"),
        (r"at = 'E*'; quantity = '\operatorname{tr}(J)'; formula = 'J11 + J22'", "confirmed"),
        (
            r"at = 'E1'; quantity = '\mathrm{Tr}\,J - \det\left(J\right)'; formula = 'trace - det'",
            "confirmed",
        ),
    ],
)
def test_coordinates_and_the_jacobian_as_printed(claim, verdict):
    assert row(starred(), f"kind = 'formula'; {claim}")["verdict"] == verdict


@pytest.mark.parametrize(
    ("more", "at", "holds", "advice"),
    [
        ([], "E1", "K < x^*", "is not declared"),
        (["E_2^*"], "E*", "K < x^*", "is not declared"),
        ([], "E*", "(x - x^*)^2 > 0", "beside a marked coordinate"),
        ([], "E*", r"\det J(E_1) > 0", "write det alone"),
        ([], "E*", r"\det(J(x, y)) > 0", "write det alone"),
        ([], "E*", r"\mathrm{tr} J^2 > 0", "write trace alone"),
    ],
)
def test_what_may_be_about_another_point_is_refused(more, at, holds, advice):
    with pytest.raises(nc.InputError, match=advice):
        row(starred(*more), f"kind = 'statement'; at = '{at}'; holds = '{holds}'")


@pytest.mark.parametrize(
    ("matrix", "verdict"),
    [
        (r"J(E_0) = \begin{pmatrix} r & 0 \\[2mm] 0 & -d \\ \end{pmatrix}.", "confirmed"),
        (r"\left[\begin{array}{cc} r^{1} & 0 \\ 0 & d \end{array}\right]", "refuted"),
    ],
)
def test_a_pasted_matrix(matrix, verdict):
    claim = "kind = 'jacobian'; at = 'E0'; matrix = '{}'"
    assert row(starred(), claim.format(matrix))["verdict"] == verdict
    with pytest.raises(nc.InputError, match="one bare pmatrix"):
        row(starred(), claim.format(f"-{matrix}"))


@pytest.mark.parametrize(
    "key", ["dx/dt", "x'", '"x\'"', "ẋ", r"\dot{x}", r"'\frac{dx}{dt}'", "dx(t)/dt", "dx/dτ", "x′"]
)
def test_a_derivative_as_a_key(key, tmp_path):
    (tmp_path / "m.toml").write_text(f'[equations]\n{key} = "-x"\n', "utf-8")
    assert nc.load(tmp_path / "m.toml").field == make("x = -x").field


@pytest.mark.parametrize(
    ("line", "advice"),
    [
        (r'x = "\alpha x"', r"single quotes: x = '\\alpha x'"),
        (r"D^\alpha x = '-x'", "fractional derivative"),
        ('d^qx/dt^q = "-x"', "fractional derivative"),
        ('∂x/∂t = "-x"', "diffusion"),
        ("x'' = \"-x\"", "second order"),
    ],
)
def test_lines_that_are_refused(line, advice, tmp_path):
    (tmp_path / "m.toml").write_text(f"[equations]\n{line}\n", "utf-8")
    with pytest.raises(nc.InputError, match=advice):
        nc.load(tmp_path / "m.toml")


def test_a_suggestion_is_close_or_absent():
    assert "focus'" not in str(names.unknown("cusp", ["node", "focus"], "word"))
    assert "did you mean" not in str(names.unknown("del", ["delta", "x"], "name"))
    assert "did you mean 'node'" in str(names.unknown("nods", ["node", "focus"], "word"))


def test_set_takes_formulas():
    """The Hopf point is at K = h + 2 d h/(e a - d)."""
    hopf = 'kind = "statement"; holds = "nonhyperbolic(E2)"'
    hopf += '; set = { K = "h + 2*d*h/(e*a - d)", d = 0.2 }'
    found = row(SATURATING, hopf)
    assert (found["verdict"], found["set"]) == ("confirmed", "K = 2, d = 0.2")
    assert SATURATING.at(K="2*K", a="K/3").parameters["a"] * 3 == 4
    for values, advice in (
        ({"a": "2*K", "K": "2*h"}, "must come before"),
        ({"a": "x"}, "parameters only"),
        ({"a": "sqrt(-K)"}, "no real value"),
    ):
        with pytest.raises(nc.InputError, match=advice):
            SATURATING.at(**values)
    with pytest.raises(nc.InputError, match="which this claim varies"):
        row(SATURATING, 'kind = "theorem"; set = { K = "2*h" }; then = "exists(E2)"')


def test_an_irrational_value_is_not_refuted_by_its_rounding():
    model = build(
        {
            "equations": {"x": "x*(a^2 - 2 - x)"},
            "parameters": {"a": 1},
            "equilibria": {"E0": "x = 0"},
        }
    )
    found = row(model, 'kind = "statement"; holds = "nonhyperbolic(E0)"; set = { a = "sqrt(2)" }')
    assert found["verdict"] != "refuted"


def test_a_rescaling_shares_the_parameters_that_it_leaves_alone(tmp_path):
    (tmp_path / "model.toml").write_text(
        '[equations]\nx = "r*x*(1 - x) - h"\n[parameters]\nr = 1\nh = 0.1'
    )
    (tmp_path / "claims.toml").write_text(
        '[rescaling]\nsymbols = ["K", "H"]\ntime = 1\nequations = { N = "r*N*(1 - N/K) - H" }\n'
        'substitutions = { x = "N/K", h = "H/K" }\n[[claim]]\nid = "a"\nkind = "rescaling"\n'
        '[[claim]]\nid = "b"\nkind = "rescaling"\nparameter = "h"\nformula = "H/(r*K)"'
    )
    assert [each.verdict for each in nc.check_claims(tmp_path)] == ["confirmed", "refuted"]
