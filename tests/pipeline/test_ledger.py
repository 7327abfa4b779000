"""The committed ledger is whole, reviewed, and holds the findings that are known independently."""

import pytest
from models import PAPERS, ROOT, paper

from nullcline.audit import claims
from workflow import ledger
from workflow.layout import REVIEWED

RECORDS = ledger.read(ROOT / "results" / "ledger.csv")


def test_it_is_whole_and_reviewed():
    assert ledger.gathered() == RECORDS
    assert [{key: r[key] for key in ledger.JUDGEMENT} for r in RECORDS] == ledger.read(
        ROOT / REVIEWED
    )
    assert ledger.readme(RECORDS) == (ROOT / "README.md").read_text("utf-8")


def test_each_row_gives_its_grounds():
    for record in RECORDS:
        refuted = record["verdict"] == "refuted"
        assert record["where"] and record["says"] and record["computed"]
        assert record["evidence"] in ("exact", "numerical", "sampled")
        assert bool(record["effect"]) == refuted and (record["second_route"] or not refuted)
        assert record["note"] or record["verdict"] != "undecided"


@pytest.mark.parametrize(
    ("paper", "claim", "verdict", "words"),
    [
        ("resmawan2026", "fig1ab-stable", "refuted", "0.00380397"),
        ("resmawan2026", "two-outcomes", "refuted", "at mu = 0.08"),
        ("resmawan2026", "weak-defence", "undecided", "0.07456224"),
        ("putri2026", "fig4-fold", "confirmed", "5.35878088"),
        ("putri2026", "eq2-quadratic", "confirmed", "identity"),
        ("pratama2025", "E2-saddle", "refuted", "stable node"),
        ("pratama2025", "eq11-polynomial", "refuted", "degree is 3"),
        ("pratama2025", "eq6-discriminant", "undecided", "correct"),
        ("resmawan2025", "fig5-hopf", "approximate", "0.464064"),
        ("resmawan2025", "fig5-branch", "refuted", "0.968209"),
        ("resmawan2025", "eq11-12", "refuted", "-alpha*delta/sigma"),
        ("resmawan2025", "hopf-at-E1", "refuted", "hopf on E5"),
        ("resmawan2025", "fig5-E5-stable", "approximate", "0.9682088"),
        ("rohmatunnisa2023", "fig6-chaos", "confirmed", "cycle"),
        ("rohmatunnisa2023", "fig6-top-gone", "confirmed", "0.00387"),
        ("rohmatunnisa2023", "rho-at-0", "confirmed", "z absent"),
        ("rohmatunnisa2023", "m-above", "confirmed", "true at m = 0.42"),
        ("rohmatunnisa2023", "sim4-E3", "confirmed", "0.8226723464"),
    ],
)
def test_known_findings(paper, claim, verdict, words):
    (record,) = [r for r in RECORDS if (r["paper"], r["id"]) == (paper, claim)]
    assert record["verdict"] == verdict and words in record["computed"]


@pytest.mark.parametrize(
    ("claim", "stable"),
    [
        ("theta-range", "from 0.5106238"),
        ("d2-range", "from 0.09577355"),
        ("m-range", "0.08923915 to 0.5093891"),
        ("rho-range", "to 0.3133244"),
    ],
)
def test_a_range_of_the_food_chain_shows_both_readings(claim, stable):
    (record,) = [r for r in RECORDS if (r["paper"], r["id"]) == ("rohmatunnisa2023", claim)]
    assert (record["verdict"], record["evidence"]) == ("confirmed", "sampled")
    assert "no species is lost" in record["note"] and stable in record["note"]


def test_each_refutation_is_graded_on_purpose_and_was_searched_for_an_accident():
    for record in (r for r in RECORDS if r["verdict"] == "refuted" and r["paper"] in PAPERS):
        reason = "What falls:" if record["effect"] == "substantive" else "What stands:"
        assert record["cause"] and reason in record["note"] and record["changes_tried"], record


@pytest.mark.parametrize("key", PAPERS)
def test_no_claim_is_a_copy_of_another(key):
    words = ("id", "where", "says", "kinder", "printed", "conclusion", "cause", "stands", "falls")
    first = {}
    for claim in claims.read(ROOT / "data" / key / "claims.toml", paper(key)):
        for reading in [claim, claim.kinder()] if "kinder" in claim else [claim]:
            check = repr(sorted(reading.without(*words).keys.items()))
            assert first.setdefault(check, claim.id) == claim.id
