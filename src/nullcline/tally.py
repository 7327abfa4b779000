"""Count a ledger's verdicts. This needs none of the numerical libraries."""

from collections import Counter
from collections.abc import Iterable, Mapping

from nullcline.table import Table

OUTCOMES = ("confirmed", "approximate", "slip", "substantive", "undecided")


def tally(records: Iterable[Mapping[str, str]]) -> Table:
    """The count of each outcome for each paper, from rows of a ledger."""
    counts: dict[str, Counter[str]] = {}
    for record in records:
        counts.setdefault(record["paper"], Counter())[record["effect"] or record["verdict"]] += 1
    rows = [[paper, n.total(), *(n[word] for word in OUTCOMES)] for paper, n in counts.items()]
    headings = [f"refuted: {w}" if w in ("slip", "substantive") else w for w in OUTCOMES]
    return Table(["paper", "claims", *headings], rows)
