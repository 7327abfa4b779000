"""Read and write a model in the format that its file's ending names."""

import json
import re
from collections.abc import Mapping
from dataclasses import replace
from decimal import Decimal
from fractions import Fraction
from pathlib import Path
from typing import Any

from nullcline.base import output
from nullcline.base.errors import InputError, place
from nullcline.base.table import show
from nullcline.formats import document
from nullcline.model import files, names
from nullcline.model.model import Model

SBML = (".xml", ".sbml")


def load(path: str | Path, *, domain: str | None = None) -> Model:
    """Read a `.toml`, `.ode` or SBML file. Bad input raises `InputError`.

    The last two formats name no domain, so it is inferred unless given; `remarks` says how.
    """
    suffix = Path(path).suffix.lower()
    with place(path):
        if suffix == ".ode":
            from nullcline.formats import ode

            model = ode.read(files.read_text(Path(path)))
        elif suffix in SBML:
            from nullcline.formats import sbml  # libSBML is slow to load

            model = sbml.read(files.read_text(Path(path)))
        else:
            model = document.build(files.read_toml(Path(path)))
        if domain is None:
            return model
        remarks = tuple(remark for remark in model.remarks if "domain" not in remark)
        return replace(document.build({**model.document, "domain": domain}), remarks=remarks)


def _key(name: str) -> str:
    return name if re.fullmatch(r"[A-Za-z0-9_-]+", name) else _value(name)


def _value(value: Any) -> str:
    if isinstance(value, Mapping):
        return "{ " + ", ".join(f"{_key(k)} = {_value(v)}" for k, v in value.items()) + " }"
    if isinstance(value, int | Decimal) or isinstance(value, Fraction) and "/" not in show(value):
        return show(value)
    return json.dumps(str(value), ensure_ascii=False).replace("\x7f", "\\u007f")


def _toml(model: Model) -> str:
    tables = {"format": files.FORMAT, **model.document}
    described = {names.canonical(k): v for k, v in tables.get("parameters", {}).items()}
    tables["parameters"] = {
        name: described[name] | {"value": value} if isinstance(described[name], dict) else value
        for name, value in model.parameters.items()
    }
    lines = [
        f"{key} = {_value(value)}"
        for key, value in tables.items()
        if value and not isinstance(value, dict)
    ]
    for key, table in tables.items():
        if isinstance(table, dict) and (table or key == "parameters"):
            lines += ["", f"[{key}]", *(f"{_key(k)} = {_value(v)}" for k, v in table.items())]
    return "\n".join(lines) + "\n"


def dumps(model: Model, suffix: str) -> tuple[str, list[str]]:
    """The text of a file with this ending, and remarks on what it cannot hold."""
    if suffix.lower() == ".ode":
        from nullcline.formats import ode_writer

        return ode_writer.write(model)
    if suffix.lower() in SBML:
        from nullcline.formats import sbml_writer

        return sbml_writer.write(model)
    if suffix.lower() != ".toml":
        raise InputError("the file must end in .toml, .ode, .xml or .sbml")
    return _toml(model), []


def save(model: Model, path: str | Path, *, overwrite: bool = False) -> list[str]:
    """Write a model file, and return remarks on what its format cannot hold."""
    with place(path):
        text, remarks = dumps(model, Path(path).suffix)
    with output.new_file(Path(path), overwrite) as draft:
        draft.write_text(text, "utf-8", newline="")
    return remarks
