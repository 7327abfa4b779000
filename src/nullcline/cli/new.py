"""`nullcline new`: the files of a paper, filled from a manuscript or with a textbook example."""

import json
import os
import re
from importlib.resources import files
from pathlib import Path
from typing import Any

from nullcline.base.errors import InputError
from nullcline.base.output import new_file
from nullcline.base.table import show


def _paired(script: str) -> str:
    """The notebook for a percent script. jupytext would do this, but is not a dependency."""
    cells: list[dict[str, Any]] = []
    parts = re.split(r"^# %%(.*)\n", script, flags=re.MULTILINE)
    for number, (head, body) in enumerate(zip(parts[1::2], parts[2::2]), 1):
        cell: dict[str, Any] = {
            "id": f"cell-{number}",
            "metadata": {"tags": ["parameters"]} if "parameters" in head else {},
        }
        if "markdown" in head:
            cell |= {"cell_type": "markdown", "source": re.sub(r"(?m)^# ?", "", body).strip()}
        else:
            cell |= {
                "cell_type": "code",
                "source": body.strip(),
                "execution_count": None,
                "outputs": [],
            }
        cells.append(cell)
    metadata = {
        "jupytext": {"formats": "ipynb,py:percent"},
        "kernelspec": {"display_name": "Python 3", "language": "python", "name": "python3"},
    }
    notebook = {"cells": cells, "metadata": metadata, "nbformat": 4, "nbformat_minor": 5}
    return json.dumps(notebook, indent=1) + "\n"


def _root() -> Path:
    """The compendium that holds the current folder, or else that folder."""
    for folder in (Path.cwd(), *Path.cwd().parents):
        if (folder / "Snakefile").exists() and (folder / "notebooks").is_dir():
            return folder
    return Path.cwd()


def _from_manuscript(source: Path, number: int) -> tuple[dict[str, str], str]:
    """What to put in the template for a model, and what the user must know."""
    from nullcline.formats import manuscript
    from nullcline.formats.document import UNKNOWN

    equations, parameters, remarks, count, definitions = manuscript.read(source, number)
    lines = [f"# {show(remark)}" for remark in remarks]
    lines += [f"{name} = '{rate}'" for name, rate in equations.items()]
    if definitions:
        lines += ["\n[definitions]", *(f"{name} = '{text}'" for name, text in definitions.items())]
    fills = {
        "EQUATIONS": "\n".join(lines),
        "PARAMETERS": "\n".join(f'{name} = "{UNKNOWN}"' for name in parameters),
    }
    words = f"The variables are {', '.join(equations)}."
    if parameters:
        words += f" These parameters need values: {', '.join(parameters)}."
    words += "".join(f"\n{show(remark)}" for remark in remarks)
    if count > 1:
        words += f"\nThis is system {number} of the {count} in the file; --system takes another."
    return fills, words


def new(name: str, source: Path | None = None, system: int = 1) -> int:
    """Write `data/<name>/` and its paired notebook, unless any of them exists."""
    if not re.fullmatch(r"[A-Za-z][A-Za-z0-9_-]{0,63}", name):
        raise InputError(
            f"{name!r}: a name is a letter and then letters, digits, - or _, such as smith2027"
        )
    root, (fills, words) = _root(), _from_manuscript(source, system) if source else ({}, "")
    fills["PAPER"] = name

    def template(file: str) -> str:
        file = f"manuscript-{file}" if source and file.endswith(".toml") else file
        text = (files("nullcline.cli") / "templates" / file).read_text("utf-8")
        return re.sub("|".join(fills), lambda word: fills[word[0]], text)

    texts = {
        f"data/{name}/model.toml": template("model.toml"),
        f"data/{name}/claims.toml": template("claims.toml"),
        f"notebooks/{name}.py": template("notebook.txt"),
        f"notebooks/{name}.ipynb": _paired(template("notebook.txt")),
    }
    for path in (f"data/{name}", *texts):
        if os.path.lexists(root / path):
            raise InputError(f"{root / path} exists; nothing was written. Choose another name")
    try:
        for folder in (root / "notebooks", root / "data" / name):
            folder.mkdir(parents=True, exist_ok=True)
    except OSError as error:
        raise InputError(f"{error.filename}: cannot be created: {error.strerror}") from None
    for path, text in texts.items():
        with new_file(root / path, overwrite=False) as draft:
            draft.write_text(text, "utf-8", newline="")
        print(f"wrote {os.path.relpath(root / path)}")
    if words:
        print(words)
    print(f"Edit the first two, then run: nullcline audit {os.path.relpath(root / 'data' / name)}")
    return 0
