"""Whole processes: an audit against its imports, and the build against empty notebooks."""

import re
import shutil
import tempfile
from pathlib import Path

import nullcline as nc
from benchmarks.timing import PAPERS, process
from workflow.layout import NOTEBOOKS, ROOT

LIBRARIES = (
    "numpy",
    "sympy",
    "flint",
    "z3",
    "heyoka",
    "scipy.optimize",
    "scipy.integrate",
    "scipy.linalg",
    "scipy.sparse.linalg",
    "tabulate",
    "tqdm",
)
EMPTY = '# %% tags=["parameters"]\noutput = None\n'


def audits() -> nc.Table:
    rows = []
    for key in PAPERS:
        words = ("-m", "nullcline", "audit", f"data/{key}")
        cold, _, log = process("-X", "importtime", *words, cold=True)
        used = [name for name in LIBRARIES if re.search(rf"\| +{name}$", log, re.MULTILINE)]
        pairs = [
            (process(*words)[0], process("-c", f"import {', '.join(used)}")[0]) for _ in range(3)
        ]
        ours, imports = map(min, zip(*pairs))
        rows.append([key, cold, ours, imports, ours / imports])
    return nc.Table(
        ["paper", "cold, s", "warm, s", "imports, s", "time over imports"], rows, digits=3
    )


def _build(empty: bool, cold: bool) -> tuple[float, float]:
    with tempfile.TemporaryDirectory() as scratch:
        root = Path(scratch) / "copy"
        shutil.copytree(
            ROOT, root, ignore=shutil.ignore_patterns(".*", "build", "reruns", "__pycache__")
        )
        for key in NOTEBOOKS if empty else ():
            (root / "notebooks" / f"{key}.py").write_text(EMPTY)
        for pattern in (
            ("data/*/claims.toml", "data/*/studies.toml", "tests/*.csv") if empty else ()
        ):
            for path in list(root.glob(pattern)):
                path.unlink()
        return process("-m", "snakemake", "all", folder=root, cold=cold)[:2]


def builds() -> nc.Table:
    (cold, _), (warm, memory), (empty, _) = (
        _build(False, True),
        _build(False, False),
        _build(True, False),
    )
    columns = ["cold, s", "warm, s", "empty notebooks, s", "time over empty", "largest process, MB"]
    return nc.Table(columns, [[cold, warm, empty, warm / empty, round(memory)]], digits=3)
