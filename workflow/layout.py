"""Which files the pipeline reads and writes. Paths are relative to the project's root."""

import ast
import tomllib
from functools import cache
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent
NOTEBOOKS = sorted(path.stem for path in (ROOT / "notebooks").glob("*.py"))
PAPERS = [key for key in NOTEBOOKS if (ROOT / "data" / key / "model.toml").exists()]
AUDITED = [key for key in PAPERS if (ROOT / "data" / key / "claims.toml").exists()]
MOST_TILES = {"attractor_map": 12, "basins": 64}
REVIEWED = "tests/reviewed_verdicts.csv"
RECORD = ROOT / "build" / "verification.json"


def files(*patterns: str) -> list[str]:
    found = (path for pattern in patterns for path in ROOT.glob(pattern) if path.is_file())
    return sorted(path.relative_to(ROOT).as_posix() for path in found)


CODE = "build/code.stamp"  # stands for all of SOURCES, to keep Snakemake's messages short
SOURCES = files("src/nullcline/**/*.py", "src/nullcline/*.pyi", "workflow/*.py", "requirements.txt")
DOCS = files("README.md", "docs/*.md", "docs/conf.py", "docs/_static/*")
SITE = ["build/site/index.html"] if "docs/conf.py" in DOCS else []


@cache
def saved(key: str, kind: str) -> dict[str, str]:
    """The names that a notebook passes to `.figure` or `.table`, each with its caption."""
    source = ROOT / "notebooks" / f"{key}.py"
    found = {}
    for node in ast.walk(ast.parse(source.read_text("utf-8"), source)):
        if isinstance(node, ast.Call) and getattr(node.func, "attr", "") == kind:
            words = [a.value if isinstance(a, ast.Constant) else None for a in node.args]
            if len(words) > 1 and isinstance(words[0], str) and words[1] is None:
                found[words[0]] = str(words[-1] or "")
    return found


def paper_inputs(key: str) -> list[str]:
    """A notebook with no folder under `data/` is about all the papers, and reads their ledgers."""
    if key not in PAPERS:
        ledgers = [f"results/{paper}/ledger.csv" for paper in AUDITED]
        return [f"notebooks/{key}.py", *files("data/*/model.toml"), *ledgers, CODE]
    results = [f"build/studies/{key}/{name}.pickle" for name in studies(key)]
    return [f"notebooks/{key}.py", *files(f"data/{key}/*.toml"), *results, CODE]


def studies(key: str) -> dict[str, dict[str, object]]:
    path = ROOT / "data" / key / "studies.toml"
    return tomllib.loads(path.read_text("utf-8-sig")) if path.exists() else {}


def products(key: str) -> list[str]:
    figures, tables = saved(key, "figure"), saved(key, "table")
    pictures = [f"figures/{key}/{name}.{suffix}" for name in figures for suffix in ("png", "pdf")]
    data = [*figures, *tables, *["ledger"] * (key in AUDITED)]
    return pictures + [f"results/{key}/{name}.csv" for name in data]


def caption(key: str, name: str) -> str:
    """A figure's caption as a file, which is how Snakemake's report wants it."""
    return f"build/captions/{key}/{name}.rst"


def tiles(key: str, name: str, resolution: int) -> list[str]:
    """A map or basins at a higher resolution is split into jobs. Other studies have no tiles."""
    count = min(resolution**2, MOST_TILES.get(str(studies(key)[name].get("method")), 1))
    return [
        f"build/tiles/{key}/{name}/x{resolution}-{k}-of-{count}.pickle"
        for k in range(count)
        if count > 1
    ]


def exports(key: str) -> list[str]:
    return [f"results/models/{key}.{suffix}" for suffix in ("ode", "xml")]


def executed(key: str) -> str:
    """Git ignores this file, so a fresh clone always has to run the notebook."""
    return f"build/notebooks/{key}.ipynb"


def paper_outputs(key: str) -> list[str]:
    return [*products(key), executed(key), *(caption(key, name) for name in saved(key, "figure"))]


EXPORTS = [name for key in PAPERS for name in exports(key)]
