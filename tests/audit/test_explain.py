"""`audit --explain` names a planted accident, and stays silent where there is none."""

import re

import pytest
from claiming import audit
from command import result, run
from models import CHAIN, ROOT, make
from planted import ACCIDENTS, EQUATIONS, baseless, coexistence, planted

from nullcline.audit import claims
from nullcline.audit.explain.search import explain

VALUES = {"r": 1.2, "K": 5, "a": 1.4, "h": 0.8, "e": 0.65, "d": 0.25}
MODEL = make(EQUATIONS, **VALUES)


def explained(*written):
    return audit(MODEL, *written, explaining=True).rows[-1].json()["explanation"]


def state(**changes):
    x, y = coexistence(**VALUES | changes)
    return f'kind = "equilibrium"; state = {{ x = "{x:.4f}", y = "{y:.4f}" }}'


@pytest.mark.parametrize("seed", range(2))
@pytest.mark.parametrize("accident", ACCIDENTS)
def test_a_planted_accident_is_named(accident, seed):
    row, words = planted(accident, seed, digits=5)
    assert words in row["explanation"]
    assert row["explanation"].endswith(f"({row['changes_tried']} changes tried)")


@pytest.mark.parametrize("digits", [2, 3, 5])
def test_baseless_numbers_are_not_explained(digits):
    assert [baseless(seed, digits)["explanation"] for seed in range(5)] == [""] * 5


def test_a_value_used_elsewhere():
    elsewhere = 'kind = "statement"; set = { d = 0.37 }; holds = "d > 0"'
    assert explained(state(d=0.37)) == ""
    assert "d = 0.37 in place of 0.25" in explained(elsewhere, state(d=0.37))


def test_a_lost_sign_in_an_equation():
    x, y = coexistence(**VALUES | {"K": -5})
    assert "+x/K in place of -x/K" in explained(state(K=-5)) and min(x, y) > 0


def test_a_bifurcation_value():
    """The Hopf point is at K = h + 2x, with x the prey's density at coexistence."""
    value = 0.8 + 2 * coexistence(**VALUES | {"d": 0.52})[0]
    claim = f'kind = "bifurcation"; type = "hopf"; parameter = "K"; value = "{value:.5f}"'
    assert "d = 0.52 in place of 0.25" in explained(claim)


@pytest.mark.parametrize(
    ("formula", "words"),
    [("a*x/(h + x)", "-a*x/(h + x) in"), ("-x/(h + x)", "-a*x/(h + x) in"), ("r + K^3", "")],
)
def test_a_formula(formula, words):
    found = explained(f'kind = "jacobian"; entry = ["x", "y"]; formula = "{formula}"')
    assert words in found and bool(found) == bool(words)


def test_a_claim_that_many_changes_make_true_is_not_explained():
    assert explained('kind = "equilibrium"; at = "all"; stability = "stable"') == ""


def test_the_refuge_of_the_food_chains_fig_6():
    """With m = 0, z(200) is 0.0139 at theta = 0.76 and 0.0039 at 0.77."""
    listed = claims.read(ROOT / "data" / "rohmatunnisa2023" / "claims.toml", CHAIN)
    bare = [claim.without("assumed") for claim in listed]
    (claim,) = [claim for claim in bare if claim.id == "fig6-top-gone"]
    assert explain(claim, bare).words.startswith("holds with m = 0 in place of 0.2")


def test_the_flag_changes_no_verdict_and_reaches_the_report(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    assert run("new", "example").code == 0
    folder = tmp_path / "data" / "example"
    text = (folder / "claims.toml").read_text("utf-8")
    (folder / "claims.toml").write_text(text.replace('"-a*x/', '"a*x/'), "utf-8")
    plain = result("audit", folder, code=1)["claims"]
    full = result("audit", folder, "--explain", "--report", tmp_path / "r.html", code=1)["claims"]
    assert [r["verdict"] for r in plain] == [r["verdict"] for r in full]
    assert not any(r["explanation"] for r in plain)
    assert [r["id"] for r in full if r["explanation"]] == ["jacobian"]
    assert re.search(r"holds with .* \(\d+ changes tried", (tmp_path / "r.html").read_text("utf-8"))
