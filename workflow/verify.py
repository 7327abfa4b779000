"""Rebuild everything in a scratch folder, and say whether it agrees with what is committed."""

import hashlib
import json
import platform
import shutil
import subprocess
import sys
import tempfile
from datetime import UTC, datetime
from importlib.metadata import distributions
from pathlib import Path

from nullcline.flow.integrate import choose
from workflow import compare
from workflow.layout import EXPORTS, NOTEBOOKS, RECORD, ROOT, executed, products, saved

LOG = ROOT / "build" / "verification.log"
SOURCES = ("Snakefile", "requirements.txt", "data", "notebooks", "profiles", "src", "workflow")


def git(*words: str) -> bytes | None:
    """None outside a git checkout, or for a file that is not committed."""
    if not shutil.which("git"):
        return None
    done = subprocess.run(["git", *words], cwd=ROOT, capture_output=True)
    return done.stdout if done.returncode == 0 else None


def rebuild(scratch: Path, cores: str) -> bool:
    for name in (name for name in SOURCES if (ROOT / name).exists()):
        (shutil.copytree if (ROOT / name).is_dir() else shutil.copy)(ROOT / name, scratch / name)
    targets = ["results/ledger.csv", *map(executed, NOTEBOOKS), *EXPORTS]
    with LOG.open("wb") as log:
        command = [sys.executable, "-m", "snakemake", *targets, "--keep-going", "--cores", cores]
        return subprocess.run(command, cwd=scratch, stdout=log, stderr=log).returncode == 0


def _as_stored(name: str, data: bytes | None) -> bytes:
    """Text with the line ends that git stores, whichever it checks out."""
    data = data or b""
    return data if name.endswith((".png", ".pdf")) else data.replace(b"\r\n", b"\n")


def _read(folder: Path, name: str) -> bytes:
    return _as_stored(name, (folder / name).read_bytes() if (folder / name).exists() else None)


def judge(name: str, scratch: Path, is_figure: bool) -> dict[str, object]:
    """One file against the commit's copy and the working folder's, which must both agree."""
    copies = {_as_stored(name, git("show", f"HEAD:./{name}")), _read(ROOT, name)} - {b""}
    new = _read(scratch, name) or None
    method = compare.figure if is_figure else compare.table
    if new is None or not copies:
        fault = "it was not rebuilt" if new is None else "it is not committed"
    elif name.endswith((".png", ".pdf")):
        fault = ""  # pictures differ with the fonts and libraries; their numbers are compared
    else:
        fault = max(
            method(copy.decode(errors="replace"), new.decode()) if copy != new else ""
            for copy in copies
        )
    agreement = "identical" if copies == {new} else "within tolerance"
    return {
        "result": f"DIFFERENT: {fault}" if fault else agreement,
        "committed": sorted(hashlib.sha256(copy).hexdigest() for copy in copies),
        "rebuilt": new and hashlib.sha256(new).hexdigest(),
    }


def _kind(name: str) -> str:
    if name.endswith("ledger.csv"):
        return "verdicts"
    return "table" if name.endswith(".csv") else "file"


def main(cores: str) -> int:
    RECORD.parent.mkdir(exist_ok=True)
    RECORD.unlink(missing_ok=True)
    print(
        f"Rebuilding in a scratch folder, on {choose()}. The log is {LOG.relative_to(ROOT)}.",
        flush=True,
    )
    drawn = {f"results/{key}/{name}.csv" for key in NOTEBOOKS for name in saved(key, "figure")}
    names = [name for key in NOTEBOOKS for name in products(key)]
    names += [*EXPORTS, "results/ledger.csv"]
    with tempfile.TemporaryDirectory() as scratch:
        built = rebuild(Path(scratch), cores)
        files = {name: judge(name, Path(scratch), name in drawn) for name in names}
    faults = [name for name, found in files.items() if "DIFFERENT" in str(found["result"])]
    for name in (name for name in names if name.endswith(".csv") or name in faults):
        kind = "figure" if name in drawn else _kind(name)
        short = name.removeprefix("results/").removesuffix(".csv")
        print(f"{kind:9}{short:36} {files[name]['result']}")
    record = {
        "reproduced": built and not faults,
        "time": datetime.now(UTC).isoformat(timespec="seconds"),
        "commit": (git("rev-parse", "HEAD") or b"").decode().strip() or None,
        "uncommitted_changes": (git("status", "--porcelain") or b"").decode().splitlines(),
        "platform": platform.platform(),
        "python": platform.python_version(),
        "backend": choose(),
        "packages": dict(sorted((d.name, d.version) for d in distributions())),
        "tolerances": compare.TOLERANCES,
        "files": files,
    }
    RECORD.write_text(json.dumps(record, indent=1) + "\n", "utf-8")
    if not built:
        print("The rebuild failed; see the log.")
    print(f"The record is {RECORD.relative_to(ROOT)}.")
    print(f"\nDid it reproduce? {'Yes' if record['reproduced'] else 'No'}.\n")
    return 0 if record["reproduced"] else 1


if __name__ == "__main__":
    sys.exit(main(sys.argv[1] if len(sys.argv) > 1 else "all"))
