"""Whole processes: an audit against its imports, and the build against empty notebooks."""

import io
import re
import shutil
import subprocess
import tempfile
import zipfile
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
RELEASE = "4bfb613"
COLUMNS = ["cold, s", "warm, s", "imports, s", "time over imports"]
EMPTY = '# %% tags=["parameters"]\noutput = None\n'


def _over_imports(*words: str) -> list[float]:
    """A command's cold and warm seconds, those of its libraries' imports, and the ratio."""
    words = ("-m", "nullcline", *words)
    cold, _, log = process("-X", "importtime", *words, cold=True)
    used = [name for name in LIBRARIES if re.search(rf"\| +{name}$", log, re.MULTILINE)]
    pairs = [(process(*words)[0], process("-c", f"import {', '.join(used)}")[0]) for _ in range(3)]
    ours, imports = map(min, zip(*pairs))
    return [cold, ours, imports, ours / imports]


def diagram() -> nc.Table:
    words = "bifurcations", "data/resmawan2025/model.toml", "--vary", "sigma=0.1:0.5", "--cycles"
    return nc.Table(COLUMNS, [_over_imports(*words)], digits=3)


def audits() -> nc.Table:
    """The first release's claims, which stay the same from run to run, and today's."""
    stored = subprocess.check_output(["git", "archive", "--format=zip", RELEASE, "data"], cwd=ROOT)
    with tempfile.TemporaryDirectory() as scratch:
        zipfile.ZipFile(io.BytesIO(stored)).extractall(scratch)
        rows = [
            [
                key,
                *_over_imports("audit", f"{scratch}/data/{key}"),
                _over_imports("audit", f"data/{key}")[-1],
            ]
            for key in PAPERS
        ]
    return nc.Table(["paper", *COLUMNS, "the same for today's claims"], rows, digits=3)


def _build(empty: bool, cold: bool) -> tuple[float, float]:
    with tempfile.TemporaryDirectory() as scratch:
        root = Path(scratch) / "copy"
        shutil.copytree(
            ROOT, root, ignore=shutil.ignore_patterns(".*", "build", "reruns", "__pycache__")
        )
        for key in NOTEBOOKS if empty else ():
            (root / "notebooks" / f"{key}.py").write_text(EMPTY, "utf-8")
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
