"""The committed ledger is whole, reviewed, and holds the findings that are known independently."""

import pytest
from models import ROOT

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
        ("resmawan2026", "fig2a-name", "refuted", "no E2"),
        ("putri2026", "fig4-fold", "confirmed", "5.35878088"),
        ("putri2026", "eq2-quadratic", "confirmed", "identity"),
        ("pratama2025", "E2-saddle", "refuted", "stable node"),
        ("pratama2025", "eq11-polynomial", "refuted", "degree is 3"),
        ("pratama2025", "eq6-discriminant", "undecided", "correct"),
        ("resmawan2025", "fig5-hopf", "approximate", "0.464064"),
        ("resmawan2025", "fig5-branch", "refuted", "0.968209"),
        ("resmawan2025", "eq11-12", "refuted", "-alpha*delta/sigma"),
        ("resmawan2025", "hopf-at-E1", "refuted", "hopf on E5"),
        ("rohmatunnisa2023", "fig6-chaos", "refuted", "0.792906"),
        ("rohmatunnisa2023", "theta-range", "refuted", "0.5106238"),
        ("rohmatunnisa2023", "d2-range", "refuted", "0.09577355"),
        ("rohmatunnisa2023", "m-range", "refuted", "0.08923915 to 0.5093891"),
        ("rohmatunnisa2023", "rho-range", "refuted", "0.3133244"),
        ("rohmatunnisa2023", "sim4-E3", "confirmed", "0.8226723464"),
    ],
)
def test_known_findings(paper, claim, verdict, words):
    (record,) = [r for r in RECORDS if (r["paper"], r["id"]) == (paper, claim)]
    assert record["verdict"] == verdict and words in record["computed"]
