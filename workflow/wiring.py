"""What the Snakefile's rules ask of Snakemake's own objects: settings, wildcards and reports."""

from collections.abc import Mapping
from pathlib import Path
from typing import Any

from snakemake.exceptions import WorkflowError
from snakemake.io import report

from workflow.layout import ROOT, caption, files, studies

FINEST = 64


def resolution(config: Mapping[str, object]) -> int:
    value = config.get("resolution", 1)
    if set(config) - {"resolution"} or not (isinstance(value, int) and 1 <= value <= FINEST):
        raise WorkflowError(f"The one setting is resolution, a whole number from 1 to {FINEST}.")
    return value


def declared(wildcards: Any) -> dict[str, object]:
    """A study's table. It is not an input, so that editing one study leaves the others alone."""
    return studies(wildcards.paper)[wildcards.name]


def urgency(paper: str) -> int:
    """The paper with the most to check goes first, so that no core is left waiting for it."""
    return sum((ROOT / path).stat().st_size for path in files(f"data/{paper}/*.toml"))


def reported(paper: str, path: str) -> Any:
    """Pictures go into `snakemake --report`, each with its caption."""
    if not path.endswith(".png"):
        return path
    name = Path(path).stem
    return report(path, caption=caption(paper, name), category=paper, labels={"figure": name})
