"""The two pages of the site that are made from the results: the front page and the ledger."""

import re
from html import escape
from urllib.parse import quote

from nullcline.audit.tally import summary
from workflow import cards
from workflow.layout import PAPERS, ROOT, saved
from workflow.ledger import Records

MANUAL = (
    "getting-started",
    "your-paper",
    "formats",
    "claims",
    "rules",
    "long-run",
    "methods",
    "python",
    "pipeline",
    "cluster",
    "architecture",
    "benchmarks",
)


def anchor(claim: str) -> str:
    return "claim-" + re.sub(r"[^A-Za-z0-9_-]", "-", claim.removeprefix("'"))


def _raw(text: str) -> str:
    """HTML on one line, so that nothing in it can end the block."""
    return f"```{{raw}} html\n{' '.join(text.splitlines())}\n```"


def _counts(records: Records) -> str:
    """One paper's line of the README's table, as two sentences."""
    if not records:
        return ""
    table = summary(records)
    count = dict(zip(table.columns, table.rows[0]))
    outcomes = ("proved", "computed", "sampled", "approximate", "undecided", "refuted")
    verdicts = ", ".join(f"{count[word]} {word}" for word in outcomes if count[word])
    slips, substantive = count["distinct slips"], count["distinct substantive errors"]
    distinct = f"{slips} slip{'s' * (slips != 1)}, {substantive} substantive"
    if not count["refuted"]:
        distinct = "none"
    return f"{count['claims']} claims: {verdicts}. Distinct errors: {distinct}."


def _card(key: str, title: str, records: Records) -> str:
    card = cards.chosen(key)
    picture = f'<img src="cards/{quote(key)}.png" alt="{escape(card.shows)}">' if card else ""
    counted = _counts([record for record in records if record["paper"] == key])
    return (
        f'<a class="paper" href="notebooks/{quote(key)}.html">{picture}'
        f"<strong>{escape(title)}</strong><span>{escape(key)}</span><span>{counted}</span></a>"
    )


def front(titles: dict[str, str], records: Records) -> str:
    """The words come from the README, so that they stand once."""
    readme = (ROOT / "README.md").read_text("utf-8")
    findings = re.search(r"<!-- end of tally -->(.*?)^## ", readme, re.DOTALL | re.MULTILINE)
    papers = "".join(_card(key, titles[key], records) for key in PAPERS)
    contents = {
        "The papers": [f"notebooks/{key}" for key in sorted(titles, key=lambda k: k not in PAPERS)]
        + ["ledger"],
        "Manual": [f"docs/{name}" for name in MANUAL],
    }
    trees = [
        "\n".join(["```{toctree}", ":hidden:", f":caption: {caption}", "", *names, "```"])
        for caption, names in contents.items()
    ]
    parts = [
        *readme.split("\n\n")[:2],
        _raw(f'<div class="papers">{papers}</div>'),
        "## What we found",
    ]
    parts += [
        findings[1].replace("(results/ledger.csv)", "(ledger.md)") if findings else "",
        *trees,
    ]
    return "\n\n".join(parts)


def _row(record: dict[str, str]) -> str:
    text = {key: escape(value.removeprefix("'")) for key, value in record.items()}
    page = f"notebooks/{quote(record['paper'])}.html"
    links = f'<a href="{page}#{anchor(record["id"])}">{text["paper"]}: {text["id"]}</a>'
    number = re.search(r"Figs?\. (\d+)", record["where"])
    if number and f"fig{number[1]}" in saved(record["paper"], "figure"):
        links += f' · <a href="{page}#picture-fig{number[1]}">figure</a>'
    facts = "".join(
        f"<p><b>{key.title()}:</b> {text[key]}</p>"
        for key in ("set", "assumed", "printed", "computed", "cause", "explanation", "note")
        if text.get(key)
    )
    grade = ", ".join(filter(None, [text["verdict"], text["effect"]]))
    evidence = "" if record["verdict"] == "undecided" else text["evidence"]
    marks = " ".join(f'data-{key}="{text[key]}"' for key in ("paper", "verdict", "effect"))
    return (
        f"<tr {marks}><td>{links}<br>{text['where']}</td>"
        f"<td><details><summary>{text['says'] or text['id']}</summary>{facts}</details></td>"
        f'<td class="{text["verdict"]}">{grade}<br><small>{evidence}</small></td></tr>'
    )


def ledger_page(records: Records) -> str:
    menus = ""
    for key in ("paper", "verdict", "effect"):
        choices = "".join(
            f"<option>{escape(value)}</option>"
            for value in sorted({r[key] for r in records} - {""})
        )
        menus += f'<label>{key.title()} <select name="{key}">'
        menus += f'<option value="">any</option>{choices}</select></label>'
    words = (
        "Every claim that we checked. Open a claim for its numbers, or follow its link to the "
        "notebook that computes them. The claims were transcribed from text copies and are "
        "model-labelled. [Rules of judgement](docs/rules.md) explains the verdicts, and an author "
        "can [ask for a correction](docs/claims.md#the-five-papers-claims). The same rows are in "
        '<a href="files/results/ledger.csv">ledger.csv</a>.'
    )
    table = (
        f'<form id="filters">{menus}<output>{len(records)} claims</output></form>'
        '<table id="claims" class="mathjax_ignore">'
        "<thead><tr><th>Where</th><th>Claim</th><th>Verdict</th></tr></thead>"
        f"<tbody>{''.join(map(_row, records))}</tbody></table>"
    )
    return "\n\n".join(["# The ledger", words, _raw(table)])
