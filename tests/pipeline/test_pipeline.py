"""What `snakemake all` reruns, how it fails, and what `snakemake verify` answers."""

import contextlib
import hashlib
import json
import re
import shutil
import subprocess
import sys
import time

import numpy as np
import psutil
import pytest
from toy import MODEL, Toy

from nullcline import InputError
from nullcline.compendium.studies import Study


@pytest.fixture(scope="module")
def built(tmp_path_factory):
    toy = Toy(tmp_path_factory.mktemp("built"))
    toy.python("snakemake", "accept")
    toy.python("snakemake", "all")
    shutil.copytree(toy.root, toy.root.with_name("kept"))
    return toy


@pytest.fixture
def toy(built, tmp_path):
    built.root.rename(tmp_path / "used")  # Windows cannot delete git's read-only files
    shutil.copytree(built.root.with_name("kept"), built.root)
    return built


def test_only_what_changed_is_rerun(toy):
    assert toy.planned() == []
    toy.write("data/two/model.toml", MODEL.replace("K = 2", "K = 3"))
    assert toy.planned() == ["two"]
    toy.write(
        "src/nullcline/base/errors.py", toy.read("src/nullcline/base/errors.py") + "# edited\n"
    )
    assert toy.planned() == ["one", "two"]


def test_a_fresh_clone_rebuilds_the_same_bytes(toy):
    before = toy.products()
    for ignored in ("build", ".snakemake"):
        shutil.rmtree(toy.root / ignored)
    assert toy.planned() == ["one", "two"]
    toy.python("snakemake", "all")
    assert toy.products() == before and "figures/one/fig1.pdf" in before


def test_a_failing_cell_fails_the_build_and_is_shown(toy):
    toy.write("notebooks/one.py", toy.read("notebooks/one.py") + "\n# %%\nratio = 1 / 0\n")
    log = toy.python("snakemake", "all", code=1)
    assert "ZeroDivisionError" in log and "ratio = 1 / 0" in log
    assert not [name for name in toy.products() if re.search(r"/one(/|\.ipynb)", name)]


def test_a_killed_build_leaves_nothing_half_done_and_recovers(toy):
    before = toy.products()
    pause = (
        "import os, time\nif not os.path.exists('paused'):\n"
        "    open('paused', 'w').close()\n    time.sleep(60)\n"
    )
    toy.write("notebooks/one.py", f"{toy.read('notebooks/one.py')}\n# %%\n{pause}")
    command = [sys.executable, "-m", "snakemake", "all"]
    with psutil.Popen(command, cwd=toy.root, stderr=subprocess.DEVNULL) as build:
        paused = toy.root / "notebooks" / "paused"
        while not paused.exists() and build.poll() is None:
            time.sleep(0.1)
        family = [build, *build.children(recursive=True)]
        for process in family:
            with contextlib.suppress(psutil.NoSuchProcess):
                process.kill()
    assert not [name for name in toy.products() if re.search(r"/one(/|\.ipynb)", name)]
    assert "--unlock" in toy.python("snakemake", "all", code=1)
    toy.python("snakemake", "--unlock")
    toy.python("snakemake", "all")
    assert toy.products()["figures/one/fig1.png"] == before["figures/one/fig1.png"]


def test_a_rerun_goes_to_its_own_folder(toy):
    before = toy.products()
    toy.python("workflow.rerun", "one", "--set", "K=7")
    assert "\n7," in toy.read("reruns/one-K=7/results/one/table1.csv") and toy.products() == before
    assert "in use" in toy.python("workflow.rerun", "one", "--set", "K=7", code=2)
    assert "did you mean 'K'" in toy.python("workflow.rerun", "one", "--set", "k=7", code=2)


def test_nbval_catches_a_changed_coefficient(toy):
    check = ("pytest", "--nbval", "--nbval-current-env", "notebooks/one.ipynb")
    toy.python(*check)
    toy.write("data/one/model.toml", MODEL.replace("1 - x/K", "1.001 - x/K"))
    assert "2.002" in toy.python(*check, code=1)


def test_a_refuted_claim_passes_but_an_unchecked_or_changed_one_fails(toy):
    claim = '[[claim]]\nid = "top"\nkind = "equilibrium"\nstate = { x = "2.50" }\n'
    toy.write("data/one/claims.toml", claim)
    assert "did not write results/one/ledger.csv" in toy.python("snakemake", "all", code=1)
    toy.write("notebooks/one.py", toy.read("notebooks/one.py") + "\n# %%\npaper.ledger()\n")
    toy.python("snakemake", "accept")
    toy.python("snakemake", "all")
    assert "refuted" in toy.read("results/ledger.csv")
    toy.write("data/one/claims.toml", claim.replace("2.50", "2.00"))
    assert "one top: refuted substantive -> confirmed" in toy.python("snakemake", "all", code=1)
    toy.write("data/one/claims.toml", claim + claim.replace("top", "new"))
    assert "never checked: new" in toy.python("workflow.ledger", code=1)


def test_editing_prose_does_not_repeat_a_study(toy):
    toy.write("data/one/studies.toml", '[scan]\nmethod = "bifurcations"\nvary = { r = [-1, 1] }\n')
    toy.write("notebooks/one.py", toy.read("notebooks/one.py") + '\n# %%\npaper.study("scan")\n')
    assert "Computing scan of one" in toy.python("snakemake", "all")
    toy.write("notebooks/one.py", toy.read("notebooks/one.py") + "\n# %% [markdown]\n# Words.\n")
    plan = toy.python("snakemake", "all", "--dry-run")
    assert "notebooks/one.py" in plan and "Computing scan" not in plan
    toy.write("data/one/studies.toml", toy.read("data/one/studies.toml").replace("-1", "-2"))
    assert "Computing scan" in toy.python("snakemake", "all", "--dry-run")


def test_a_new_paper_is_picked_up(toy):
    toy.python("nullcline", "new", "smith-2027")
    toy.python("snakemake", "all")
    assert toy.read("results/ledger.csv").count("smith-2027") == 7
    assert {"figures/smith-2027/fig1.pdf", "results/models/smith-2027.xml"} <= toy.products().keys()


def test_tiles_equal_the_whole_and_a_killed_one_is_redone_alone(toy):
    toy.write(
        "data/one/model.toml",
        '[equations]\nx = "x*(1 - x - 2*y)"\ny = "y*(1 - y - a*x)"\n[parameters]\na = 3',
    )
    toy.write("data/one/studies.toml", '[fates]\nmethod = "basins"\ncells = 20\n')
    build = (
        "snakemake",
        "build/studies/one/fates.pickle",
        "--cores",
        "1",
        "--config",
        "resolution=2",
    )
    with subprocess.Popen(
        [sys.executable, "-m", *build, "--keep-going"], cwd=toy.root, stderr=subprocess.PIPE
    ) as running:
        victims = []
        while not victims and running.poll() is None:
            with contextlib.suppress(psutil.Error):
                victims = [
                    p
                    for p in psutil.Process(running.pid).children(True)
                    if p.cmdline()[-2:] == ["--tile", "2"]
                ]
            time.sleep(0.02)
        victims[0].kill()
        running.communicate()
    assert running.returncode == 1
    assert re.findall(r"Computing tile (\d)", toy.python(*build)) == ["2"]
    study = Study.read(toy.root, "one", "fates", 2, {})
    tiled, whole = study.stored(study.path), study.compute()
    assert (
        tiled.names == whole.names
        and (tiled.labels == whole.labels).all()
        and whole.labels.shape == (40, 40)
    )


def test_verify_says_yes_on_scipy_and_no_to_a_committed_alteration(toy, monkeypatch):
    (toy.root / "notebooks" / "two.py").unlink()
    with monkeypatch.context() as patch:
        patch.setenv("NULLCLINE_BACKEND", "scipy")
        assert "Did it reproduce? Yes." in toy.python("snakemake", "verify")
    name, record = "results/one/table1.csv", json.loads(toy.read("build/verification.json"))
    right = toy.read(name)
    assert record["backend"] == "scipy" and record["packages"]["numpy"] == np.__version__
    assert record["files"][name]["committed"] == [hashlib.sha256(right.encode()).hexdigest()]

    toy.write(name, right.replace("2,-1", "2.001,-1"))
    git = ["git", "-c", "user.name=test", "-c", "user.email=", "-c", "commit.gpgsign=false"]
    for words in (["init"], ["add", "results"], ["commit", "-m", "Alter a number"]):
        subprocess.run([*git, *words], cwd=toy.root, check=True, capture_output=True)
    toy.write(name, right)
    log = toy.python("snakemake", "verify", code=1)
    assert "Did it reproduce? No." in log
    assert [line.split()[1] for line in log.splitlines() if "DIFFERENT" in line] == ["one/table1"]
    assert len(json.loads(toy.read("build/verification.json"))["commit"]) >= 40


def test_a_study_that_lacks_an_argument_says_which(toy):
    toy.write("data/one/studies.toml", '[scan]\nmethod = "bifurcations"\n')
    with pytest.raises(InputError, match=r"\[scan\].*vary is missing"):
        Study.read(toy.root, "one", "scan", 1, {})
