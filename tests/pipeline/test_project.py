"""The project's files agree with one another."""

import sys
import tomllib

import jupytext
import pytest
import yaml
from models import PAPERS, ROOT
from packaging.requirements import Requirement

from workflow import layout

CONDA_NAMES = {
    "heyoka": "heyoka.py",
    "matplotlib": "matplotlib-base",
    "snakemake": "snakemake-minimal",
}


def requirements():
    project = tomllib.loads((ROOT / "pyproject.toml").read_text())["project"]
    groups = [project["dependencies"], *project["optional-dependencies"].values()]
    return [Requirement(line) for group in groups for line in group]


@pytest.mark.parametrize("key", layout.NOTEBOOKS)
def test_a_notebook_matches_its_source(key):
    source, stored = (
        [(cell.cell_type, cell.source, cell.metadata.get("tags")) for cell in notebook.cells]
        for notebook in (
            jupytext.read(ROOT / "notebooks" / f"{key}.{end}") for end in ("py", "ipynb")
        )
    )
    assert source == stored, "review the rebuilt notebook, then run ./run snakemake accept"
    assert not any("NBVAL" in text or set(tags or ()) - {"parameters"} for _, text, tags in source)


def test_conda_gets_the_same_packages():
    listed = yaml.safe_load((ROOT / "environment.yml").read_text())["dependencies"]
    wanted = {CONDA_NAMES.get(r.name, r.name) + str(r.specifier) for r in requirements()}
    by_pip = {item.partition(";")[0] for item in listed.pop()["pip"]}
    assert {*listed, *by_pip} == wanted | {"python>=3.11", "pip", "-e ."}


def test_the_pins_meet_the_requirements_and_hold_no_address():
    text = (ROOT / "requirements.txt").read_text()
    pins = [Requirement(line) for line in text.splitlines()]
    assert "://" not in text and all(str(pin.specifier).startswith("==") for pin in pins)
    for wanted in requirements():
        versions = [str(pin.specifier)[2:] for pin in pins if pin.name == wanted.name]
        assert versions and all(version in wanted.specifier for version in versions), wanted


@pytest.mark.parametrize(
    ("system", "machine", "python", "wanted"),
    [
        ("linux", "x86_64", "3.11", True),
        ("linux", "aarch64", "3.14", True),
        ("linux", "x86_64", "3.15", False),
        ("linux", "armv7l", "3.11", False),
        ("linux", "ppc64le", "3.12", False),
        ("darwin", "arm64", "3.12", False),
        ("win32", "AMD64", "3.12", False),
    ],
)
def test_heyoka_is_asked_for_only_where_it_has_a_wheel(system, machine, python, wanted):
    (heyoka,) = [r for r in requirements() if r.name == "heyoka"]
    where = {"sys_platform": system, "platform_machine": machine, "python_version": python}
    assert heyoka.marker.evaluate(where) == wanted
    assert "7.14" not in heyoka.specifier, "a release that is not out may lack a wheel"


@pytest.mark.parametrize("key", layout.NOTEBOOKS)
def test_each_figure_has_its_caption_below_it(key):
    cells = jupytext.read(ROOT / "notebooks" / f"{key}.ipynb").cells
    shown = [output.get("data", {}) for cell in cells for output in cell.get("outputs", ())]
    below = [b.get("text/markdown", "") for a, b in zip(shown, shown[1:]) if "image/png" in a]
    for caption in layout.saved(key, "figure").values():
        assert caption and any(text.endswith(caption) for text in below)


def test_every_figure_and_table_of_the_papers_is_built():
    figures = [range(1, 5), range(1, 5), range(2, 8), range(1, 4), range(1, 8)]
    for key, numbers, tables in zip(PAPERS, figures, [1, 1, 1, 2, 1]):
        assert {f"fig{n}" for n in numbers} <= layout.saved(key, "figure").keys()
        assert {f"table{n + 1}" for n in range(tables)} <= layout.saved(key, "table").keys()
        assert all((ROOT / name).exists() for name in layout.products(key))


def test_the_package_names_no_paper():
    for path in (ROOT / "src").rglob("*.*"):
        if path.suffix != ".pyc":
            assert not any(key[:-4] in path.read_text("utf-8").lower() for key in PAPERS), path


def test_the_slurm_profile_keeps_its_own_count_of_cores(monkeypatch):
    from snakemake.cli import parse_args

    monkeypatch.chdir(ROOT)
    cores = []
    for words in [], ["--profile", "profiles/slurm"]:
        monkeypatch.setattr(sys, "argv", ["snakemake", "all", *words])
        cores.append(parse_args(sys.argv[1:])[1].cores)
    assert cores[0] >= 1 and cores[1] == 200
