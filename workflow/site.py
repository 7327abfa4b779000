"""Build the static site: `python -m workflow.site EXECUTED_NOTEBOOKS TARGET`."""

import html
import json
import re
import shutil
import sys
import tempfile
from pathlib import Path
from typing import Any

from sphinx.cmd.build import build_main

from workflow import cards, ledger, pages
from workflow.layout import NOTEBOOKS, PAPERS, ROOT, saved


def _links(files: dict[str, str]) -> str:
    return " · ".join(
        f'<a href="../files/{html.escape(path)}">{words}</a>' for words, path in files.items()
    )


def _prose(text: str) -> dict[str, Any]:
    return {"cell_type": "markdown", "metadata": {}, "source": text}


def _anchored(table: str) -> str:
    """A ledger's Markdown with a target in each row."""
    lines = table.split("\n")
    for k, line in enumerate(lines[2:], 2):
        shown = re.sub(r"\\(.)", r"\1", line[2:].partition(" | ")[0])
        lines[k] = f'| <span id="{pages.anchor(html.unescape(shown))}"></span>{line[2:]}'
    return "\n".join(lines)


def dressed(key: str, source: Path) -> dict[str, Any]:
    """A notebook with its code folded, and with links to the files behind it."""
    notebook, cells = json.loads(source.read_text("utf-8")), list[dict[str, Any]]()
    figures, tables = saved(key, "figure"), saved(key, "table")
    for cell in notebook["cells"]:
        cells.append(cell)
        if cell["cell_type"] == "code":
            cell["metadata"]["tags"] = ["hide-input"]
        for data in (output.get("data", {}) for output in cell.get("outputs", ())):
            text = "".join(data.get("text/plain", ""))
            if "".join(data.get("text/markdown", "")).startswith("| id | where |"):
                data["text/markdown"] = _anchored("".join(data["text/markdown"]))
            if (name := text.partition(":")[0]) in figures and "image/png" in data:
                files = {kind.upper(): f"figures/{key}/{name}.{kind}" for kind in ("pdf", "png")}
                links = _links(files | {"data": f"results/{key}/{name}.csv"})
                cells.append(_prose(f'<span id="picture-{name}"></span>{links}'))
            elif "image/png" in data:
                cells.append(_prose(f"*A still picture. {html.escape(text)}*".replace("_", r"\_")))
        for name in (name for name in tables if f'.table("{name}"' in "".join(cell["source"])):
            cells.append(_prose(_links({"This table as CSV": f"results/{key}/{name}.csv"})))
    if key in PAPERS:
        files = {
            "TOML": f"data/{key}/model.toml",
            "SBML": f"results/models/{key}.xml",
            "XPPAUT": f"results/models/{key}.ode",
        }
        cells.insert(1, _prose(f"The model's files: {_links(files)}"))
    title = (
        []
        if re.match(r"# ", "".join(cells[0]["source"])) and cells[0]["cell_type"] == "markdown"
        else [_prose(f"# {key}")]
    )
    return notebook | {
        "cells": [cell | {"id": f"cell-{k}"} for k, cell in enumerate(title + cells)]
    }


def build(notebooks: Path, target: Path) -> None:
    target.parent.mkdir(parents=True, exist_ok=True)
    with tempfile.TemporaryDirectory(dir=target.parent) as scratch:
        source, made = Path(scratch) / "source", Path(scratch) / "html"
        shutil.copytree(ROOT / "docs", source / "docs", ignore=shutil.ignore_patterns("_*", "*.py"))
        (source / "notebooks").mkdir()
        titles = {}
        for key in NOTEBOOKS:
            notebook = dressed(key, notebooks / f"{key}.ipynb")
            titles[key] = "".join(notebook["cells"][0]["source"]).partition("\n")[0][2:]
            (source / "notebooks" / f"{key}.ipynb").write_text(json.dumps(notebook), "utf-8")
        records = ledger.gathered()
        (source / "index.md").write_text(pages.front(titles, records), "utf-8")
        (source / "ledger.md").write_text(pages.ledger_page(records), "utf-8")
        options = ["-q", "-W", "--keep-going", "-c", str(ROOT / "docs"), "-d", f"{scratch}/trees"]
        if build_main([*options, str(source), str(made)]):
            sys.exit("Sphinx could not build the site; its messages are above.")
        cards.write(made / "cards")
        for folder in ("data", "figures", "results"):
            if (ROOT / folder).exists():
                shutil.copytree(ROOT / folder, made / "files" / folder)
        shutil.rmtree(target, ignore_errors=True)
        made.replace(target)


if __name__ == "__main__":
    build(*(ROOT / name for name in sys.argv[1:]))
