"""Count a ledger's verdicts. This needs none of the numerical libraries."""

from collections import Counter
from collections.abc import Iterable, Mapping
from typing import NamedTuple

from nullcline.base.table import Table

OUTCOMES = ("confirmed", "approximate", "slip", "substantive", "undecided")
_SUMMARY = {
    "claims": "claims",
    "exact": "proved",
    "numerical": "computed",
    "sampled": "sampled",
    "approximate": "approximate",
    "undecided": "undecided",
    "refuted": "refuted",
    "slip": "distinct slips",
    "substantive": "distinct substantive errors",
}


def tally(records: Iterable[Mapping[str, str]]) -> Table:
    """The count of each outcome for each paper, from rows of a ledger."""
    counts: dict[str, Counter[str]] = {}
    for record in records:
        counts.setdefault(record["paper"], Counter())[record["effect"] or record["verdict"]] += 1
    rows = [[paper, n.total(), *(n[word] for word in OUTCOMES)] for paper, n in counts.items()]
    headings = [f"refuted: {w}" if w in ("slip", "substantive") else w for w in OUTCOMES]
    return Table(["paper", "claims", *headings], rows)


class Error(NamedTuple):
    """Refuted claims with one cause. It has the effect of the gravest, which comes first."""

    paper: str
    cause: str
    effect: str
    ids: list[str]


def errors(records: Iterable[Mapping[str, str]]) -> list[Error]:
    """The distinct errors, substantive ones first. A claim with no cause is an error by itself."""
    refuted = [record for record in records if record["verdict"] == "refuted"]
    distinct: dict[tuple[str, ...], Error] = {}
    for record in sorted(refuted, key=lambda record: record["effect"] != "substantive"):
        cause = " ".join(record.get("cause", "").split())
        key = (record["paper"], cause) if cause else (record["paper"], "", record["id"])
        error = Error(record["paper"], cause or record["id"], record["effect"], [])
        distinct.setdefault(key, error).ids.append(record["id"])
    return list(distinct.values())


def summary(records: Iterable[Mapping[str, str]]) -> Table:
    """For each paper: what holds and on what evidence, and its distinct errors."""
    listed, counts = list(records), dict[str, Counter[str]]()
    for record in listed:
        outcome = record["evidence"] if record["verdict"] == "confirmed" else record["verdict"]
        counts.setdefault(record["paper"], Counter()).update(["claims", outcome])
    for error in errors(listed):
        counts[error.paper][error.effect] += 1
    rows = [[paper, *(count[word] for word in _SUMMARY)] for paper, count in counts.items()]
    return Table(["paper", *_SUMMARY.values()], rows)
