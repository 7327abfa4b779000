"""Formulas and files as people type them give the same model as the clean form."""

import random

import pytest
import sympy
from formulas import SCOPE, random_formula
from models import ALLEE, ROOT

import nullcline as nc
from nullcline.formats import exchange
from nullcline.model import parser


def read(text):
    return parser.formula(text, SCOPE).value


@pytest.mark.parametrize(
    ("typed", "clean"),
    [
        ("x**2", "x^2"),
        ("x²y + x⁻¹", "x^2*y + 1/x"),
        ("r x (1 - x/K)", "r*x*(1 - x/K)"),
        ("2x + 3(x + y)(x - y)", "2*x + 3*(x + y)*(x - y)"),
        ("r·x × y − [x – {y}]", "r*x*y - (x - y)"),
        ("𝑟 𝑥 𝛼 𝝁", "r*x*alpha*mu"),
        ("αx + µ + ϕ + φ", "alpha*x + mu + 2*phi"),
        ("a₁ + a_1 + 𝑎1 + a_{1}", "4*a1"),
        ("1e-3 x", "x/1000"),
        ("1.11×10^-11 + 2·10⁻³", "1.11e-11 + 0.002"),
        ("x(t)\u00a0y(t)", "x*y"),
        ("-x^2 + 2^3^2", "512 - x*x"),
        ("x/y/K*r", "(x*r)/(y*K)"),
        ("√(x) ln(y)", "x^(1/2)*log(y)"),
    ],
)
def test_spellings(typed, clean):
    assert read(typed) == read(clean)


@pytest.mark.parametrize(
    ("typed", "advice"),
    [
        ("r/2x", r"a/\(2\*x\) or \(a/2\)\*x"),
        ("r/K (1 + x)", "above or below"),
        ("x^2y", "exponent ends"),
        ("0,5*x", "write 0.5"),
        ("x2", r"write x\^2"),
        ("x 2", "for a power"),
        ("alpah*x", "did you mean 'alpha'"),
        ("e^x", r"exp\("),
        ("(x]", "not closed"),
        ("x +", "missing at the end"),
        ("abs(x)", "not smooth"),
        ("sin(t)", "explicit time"),
    ],
)
def test_ambiguity_gets_advice(typed, advice):
    with pytest.raises(nc.InputError, match=advice):
        read(typed)


@pytest.mark.parametrize(
    ("encoding", "edits"),
    [
        ("utf-8-sig", {"\n": "\r\n"}),
        ("utf-16", {"\n": "\r\n"}),
        ("utf-16-be", {}),
        ("cp1252", {"*": "·", "X^2": "X²"}),
        ("cp1253", {"sigma": "σ", "kappa": "κ"}),
        (
            "utf-8",
            {
                "sigma": "𝜎",
                "phi": "φ",
                "0.60": "6×10^-1",
                "0.30": ".3",
                '"sigma*': "“sigma*",
                'delta*Y"': "delta*Y”",
            },
        ),
    ],
)
def test_files(tmp_path, encoding, edits):
    text = (ROOT / "data" / "resmawan2025" / "model.toml").read_text("utf-8")
    for old in sorted(edits, key=len, reverse=True):
        text = text.replace(old, edits[old])
    (tmp_path / "model.toml").write_bytes(text.encode(encoding))
    model = nc.load(tmp_path / "model.toml")
    assert model.field == ALLEE.field and model.parameters == ALLEE.parameters


@pytest.mark.parametrize("seed", range(4))
def test_random_formulas_are_read_and_written_faithfully(seed):
    draw = random.Random(seed)
    point = {s: sympy.Rational(draw.randint(11, 99), 37) for s in SCOPE.values()}
    for _ in range(40):
        text, meant = random_formula(draw)
        for value in (read(text), read(exchange.written(meant))):
            assert float(value.xreplace(point)) == pytest.approx(float(meant.xreplace(point)))
