"""The list of results in `codecheck.yml`, which `accept` keeps up to date."""

import json

from workflow.layout import NOTEBOOKS, ROOT, saved

PATH = ROOT / "codecheck.yml"


def text() -> str:
    entries = {"results/ledger.csv": "Every claim and its verdict."}
    for key in NOTEBOOKS:
        entries |= {f"figures/{key}/{n}.pdf": words for n, words in saved(key, "figure").items()}
        entries |= {f"results/{key}/{n}.csv": f"{key}: {n}." for n in saved(key, "table")}
    lines = [
        f"  - file: {name}\n    comment: {json.dumps(words)}\n" for name, words in entries.items()
    ]
    return PATH.read_text("utf-8").partition("manifest:\n")[0] + "manifest:\n" + "".join(lines)
