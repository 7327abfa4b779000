"""Gather the papers' ledgers, and hold them against the verdicts that were reviewed."""

import csv
import re
import sys
from pathlib import Path

from nullcline.audit.tally import summary
from nullcline.base.table import Table, spreadsheet_safe
from nullcline.model.files import listed, read_toml
from workflow.layout import AUDITED, REVIEWED, ROOT

Records = list[dict[str, str]]
JUDGEMENT = ("paper", "id", "verdict", "effect")
TALLY = re.compile(r"(?<=<!-- tally -->\n).*?(?=<!-- end of tally -->)", re.DOTALL)


def read(path: Path) -> Records:
    if not path.exists():
        return []
    with path.open(encoding="utf-8", newline="") as file:
        return list(csv.DictReader(file))


def gathered(root: Path = ROOT) -> Records:
    """Every paper's rows. A claim that has none ends the process."""
    records = []
    for key in AUDITED:
        rows = read(root / "results" / key / "ledger.csv")
        claims = listed(read_toml(root / "data" / key / "claims.toml").get("claim", []))
        judged = {row["id"] for row in rows if row["verdict"]}
        if missed := [
            claim["id"] for claim in claims if spreadsheet_safe(claim["id"]) not in judged
        ]:
            sys.exit(f"data/{key}/claims.toml: never checked: {', '.join(missed)}")
        records += rows
    return records


def changes(records: Records) -> list[str]:
    """The reviewed verdicts that no longer stand. A new claim is not a change."""
    now = {(r["paper"], r["id"]): f"{r['verdict']} {r['effect']}".strip() for r in records}
    was = {
        (r["paper"], r["id"]): f"{r['verdict']} {r['effect']}".strip()
        for r in read(ROOT / REVIEWED)
    }
    return [
        f"{' '.join(k)}: {v} -> {now.get(k, 'removed')}" for k, v in was.items() if now.get(k) != v
    ]


def readme(records: Records) -> str:
    """The README with the tally of `records` between its markers."""
    return TALLY.sub(
        lambda _: summary(records)._repr_markdown_() + "\n", (ROOT / "README.md").read_text("utf-8")
    )


def accept() -> None:
    records = gathered()
    for change in changes(records):
        print(f"accepted {change}")
    (ROOT / REVIEWED).parent.mkdir(exist_ok=True)
    reviewed = Table(JUDGEMENT, [[record[key] for key in JUDGEMENT] for record in records])
    (ROOT / REVIEWED).write_text(reviewed.csv(), "utf-8", newline="")
    if (ROOT / "README.md").exists():
        (ROOT / "README.md").write_text(readme(records), "utf-8", newline="")


def main() -> None:
    records = gathered()
    if changed := changes(records):
        advice = (
            "Read them in results/PAPER/ledger.csv. If they are right, run: ./run snakemake accept"
        )
        sys.exit("\n".join(["Verdicts changed without review:", *changed, advice]))
    draft = ROOT / "build" / "ledger.csv"
    table = Table(records[0] if records else JUDGEMENT, [list(r.values()) for r in records])
    draft.write_text(table.csv(), "utf-8", newline="")
    draft.replace(ROOT / "results" / "ledger.csv")


if __name__ == "__main__":
    main()
