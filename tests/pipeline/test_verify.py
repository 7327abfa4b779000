"""How `verify` compares numbers, and the records that a reviewer relies on."""

import csv
from importlib.metadata import version

import numpy as np
import pytest
import yaml
from models import ROOT

from workflow import compare, ledger, manifest


def drawn(x, y, name="orbit"):
    rows = (f"a,{name},x,{a},y,{b}\n" for a, b in zip(x, y))
    return "panel,series,x_axis,x,y_axis,y\n" + "".join(rows)


def logistic_map(x, r=4.0):
    values = [x := r * x * (1 - x) for _ in range(5000)]
    return drawn(range(5000), values, "run: chaos")


@pytest.mark.parametrize(
    ("new", "agrees"),
    [
        ("E1,0.50000001,confirmed", True),
        ("E1,0.50001,confirmed", False),
        ("E1,-0.5,confirmed", False),
        ("E1,nan,confirmed", False),
        ("E2,0.5,confirmed", False),
        ("E1,0.5,refuted", False),
        ("E1,0.5", False),
    ],
)
def test_tables(new, agrees):
    head = "name,x,verdict\n"
    assert (compare.table(head + "E1,0.5,confirmed", head + new) == "") == agrees


def test_a_curve_may_be_sampled_elsewhere_but_not_moved():
    t, s = np.linspace(0, 6, 200), np.linspace(0, 6, 311)
    original = drawn(t, np.sin(t))
    assert compare.figure(original, drawn(s, np.sin(s))) == ""
    assert "off by" in compare.figure(original, drawn(s, 1.05 * np.sin(s)))
    for change in (0.01, np.nan):
        assert compare.figure(drawn(t, np.sin(t) + np.where(t == t[50], change, 0)), original)


def test_chaos_is_compared_by_its_statistics():
    assert compare.figure(logistic_map(0.3), logistic_map(0.3 + 1e-9)) == ""
    assert "statistics" in compare.figure(logistic_map(0.3), logistic_map(0.3, r=3.7))


def test_the_committed_ledger_is_the_papers_ledgers():
    with (ROOT / "results" / "ledger.csv").open(encoding="utf-8", newline="") as file:
        assert list(csv.DictReader(file)) == ledger.gathered(), "run ./run snakemake all"


def test_the_manifest_and_the_citation_are_up_to_date():
    assert manifest.PATH.read_text("utf-8") == manifest.text()
    listed = yaml.safe_load(manifest.text())["manifest"]
    assert listed and all((ROOT / entry["file"]).exists() for entry in listed)
    assert yaml.safe_load((ROOT / "CITATION.cff").read_text("utf-8"))["version"] == version(
        "nullcline"
    )
