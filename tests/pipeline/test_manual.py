"""Each claim in the manual gets the verdict that is printed beside it."""

import re
import tomllib
from typing import NamedTuple

import pytest
from models import ROOT

import nullcline
from nullcline.audit import claims, ledger
from nullcline.audit.claim import COMMON, KINDS

PAGES = {name: (ROOT / "docs" / f"{name}.md").read_text("utf-8") for name in ("claims", "long-run")}
BLOCKS = re.findall(r"^```toml\n(.*?)^```", "".join(PAGES.values()), re.DOTALL | re.MULTILINE)
MODEL, PREAMBLE, CLAIM = "# model.toml", "# claims.toml", "[[claim]]"


class Example(NamedTuple):
    keys: dict
    answer: str
    quotes: list[str]


def joined(opening: str) -> str:
    return "\n".join(block for block in BLOCKS if block.startswith(opening))


def example(text: str) -> Example:
    comment, _, body = text.partition("\n")
    quotes = re.findall(r"^# → (.*)", body, re.MULTILINE)
    return Example(tomllib.loads(body), comment.strip(" #"), quotes)


EXAMPLES = [example(text) for text in joined(CLAIM).split(CLAIM)[1:]]


@pytest.fixture(scope="module")
def listed(tmp_path_factory):
    """The examples by id, read as one file, as if a reader had pasted them all."""
    folder = tmp_path_factory.mktemp("manual")
    (folder / "model.toml").write_text(joined(MODEL), "utf-8")
    (folder / "claims.toml").write_text(joined(PREAMBLE) + joined(CLAIM), "utf-8")
    model = nullcline.load(folder / "model.toml")
    return {claim.id: claim for claim in claims.read(folder / "claims.toml", model)}


@pytest.mark.parametrize("shown", EXAMPLES, ids=lambda shown: shown.keys["id"])
def test_an_example_gets_the_verdict_beside_it(listed, shown):
    (row,) = ledger.check("manual", [listed[shown.keys["id"]]])
    verdict = f"{row.verdict} ({row.effect})" if row.effect else row.verdict
    grounds = " ".join(row.json()[column] for column in ("assumed", "computed", "note"))
    assert ", ".join(filter(None, [verdict, row.evidence])) == shown.answer, grounds
    assert "could not be computed" not in grounds
    for quote in shown.quotes:
        assert quote in grounds


def test_no_example_escapes_the_audit():
    assert [block for block in BLOCKS if not block.startswith((MODEL, PREAMBLE, CLAIM))] == []
    assert len(EXAMPLES) == len(re.findall(r"^\s*kind *=", "".join(PAGES.values()), re.MULTILINE))


def test_every_kind_has_an_example():
    assert {shown.keys["kind"] for shown in EXAMPLES} == set(KINDS)


def test_the_tables_list_every_key():
    tables = PAGES["claims"].partition("\n## Keys\n")[2]
    rows = [line.split("|")[1:-1] for line in tables.splitlines() if line.startswith("| ")]
    words = [[set(re.findall(r"`(.*?)`", cell)) for cell in row] for row in rows]
    common = set().union(*(row[0] for row in words if len(row) == 2))
    own = {kind: row[1] | row[2] for row in words if len(row) == 3 for kind in row[0] - {"kind"}}
    assert common == set(COMMON)
    assert own == {kind: set(" ".join(keys).split()) for kind, keys in KINDS.items()}
