"""Run a notebook's source through papermill, and give the result bytes that repeat."""

import os
import re
import sys
import tempfile
from pathlib import Path
from typing import Any

import jupytext
import nbformat
import papermill
from jupyter_client.manager import AsyncKernelManager

from workflow.layout import ROOT


def tidy(notebook: Any) -> Any:
    """`notebook` without timings, random ids, versions or the cell that papermill adds."""
    notebook.cells = [
        c for c in notebook.cells if "injected-parameters" not in c.metadata.get("tags", ())
    ]
    notebook.metadata = {
        "jupytext": {
            "formats": "ipynb,py:percent",
            "notebook_metadata_filter": "-jupytext.text_representation.jupytext_version",
        },
        "kernelspec": {"display_name": "Python 3", "language": "python", "name": "python3"},
        "language_info": {"name": "python", "pygments_lexer": "ipython3"},
    }
    count = 0
    for number, cell in enumerate(notebook.cells, 1):
        cell.id = f"cell-{number}"
        cell.metadata = {"tags": cell.metadata["tags"]} if cell.metadata.get("tags") else {}
        if cell.cell_type == "code":
            cell.execution_count = count = count + 1
            for output in cell.outputs:
                if "execution_count" in output:
                    output.execution_count = count
    return notebook


def _executed(target: Path, parameters: dict[str, Any], tries: int = 3) -> Any:
    """Kernels that start together can pick one port. One then fails to start, and starts again."""
    sockets = tempfile.TemporaryDirectory()

    class Kernel(AsyncKernelManager):
        """Socket files, where the system has them, are private and cannot collide."""

        def __init__(self, **options: Any) -> None:
            files = {"transport": "ipc", "ip": f"{sockets.name}/k"} if os.name == "posix" else {}
            super().__init__(**files, **options)

    try:
        return papermill.execute_notebook(
            target,
            target,
            parameters,
            kernel_name="python3",
            language="python",
            cwd=ROOT / "notebooks",
            progress_bar=False,
            shutdown_kernel="immediate",
            request_save_on_cell_execute=False,
            kernel_manager_class=Kernel,
        )
    except RuntimeError as error:
        if tries == 1 or not re.match("Kernel (died before replying|didn't respond)", str(error)):
            raise
        return _executed(target, parameters, tries - 1)
    finally:
        sockets.cleanup()


def run(key: str, folder: Path, overrides: dict[str, str] | None = None) -> Path:
    """Execute a notebook with all its results under `folder`. A failing cell ends the process."""
    source = jupytext.read(ROOT / "notebooks" / f"{key}.py")
    if not any("parameters" in cell.metadata.get("tags", ()) for cell in source.cells):
        sys.exit(f"notebooks/{key}.py has no cell tagged 'parameters'")
    folder.mkdir(parents=True, exist_ok=True)
    target = folder / f"{key}.ipynb"
    source.metadata.setdefault("kernelspec", {"name": "python3", "display_name": "Python 3"})
    nbformat.write(source, target)
    os.environ.update(NULLCLINE_PROGRESS="0", NULLCLINE_STILL="1")
    parameters = {"output": str(folder.resolve())} | ({"overrides": overrides} if overrides else {})
    try:
        notebook = _executed(target, parameters)
    except papermill.PapermillExecutionError as error:
        trace = re.sub(r"\x1b\[[0-9;]*m", "", "\n".join(error.traceback))
        sys.exit(
            f"{trace}\n\nnotebooks/{key}.py failed with {error.ename}: {error.evalue}\n"
            f"in this cell:\n\n{error.source}\n\nThe run so far is in {target}"
        )
    if not overrides:
        text = nbformat.writes(nbformat.from_dict(tidy(notebook)))
        target.write_text(f"{text}\n", "utf-8", newline="")
    return target
