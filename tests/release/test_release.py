"""Programs, commands and stored files of release 0.1.0 (commit 4bfb613) still work.

`0.1.0.json` is that release's interface, and `data/` holds files as it stored them.
"""

import importlib
import json
import subprocess
import sys
import tomllib
from pathlib import Path

import pytest
from command import result, run
from interface import arguments, find, flags
from pytest import approx

import nullcline as nc

HERE = Path(__file__).parent
RELEASE = json.loads((HERE / "0.1.0.json").read_text())
MODEL = HERE / "data" / "resmawan2026" / "model.toml"


def test_every_module_imports_from_its_old_place():
    for name in RELEASE["modules"]:
        assert vars(importlib.import_module(name)).keys() - vars(sys).keys(), name


def test_every_call_takes_the_arguments_that_it_took():
    for path, words in RELEASE["calls"].items():
        old, new = words.split(), arguments(find(path))
        by_position = [word for word in old if not word.startswith("*")]
        assert all(b in (a, f"{a}=") for a, b in zip(by_position, new)), path
        assert all(word in new or f"{word}=" in new for word in old), path
        assert all(word.endswith("=") for word in new if word not in old), path


def test_every_flag_is_still_taken():
    for command, words in RELEASE["flags"].items():
        assert set(words.split()) <= set(flags()[command].split())


def test_a_program_in_a_new_process():
    program = f"""
import pickle
import nullcline as nc
from nullcline.tally import tally
from nullcline import pictures
from nullcline.compendium import Paper
from nullcline.report import report
import nullcline.flow.results

model = nc.load({str(MODEL)!r}).at(A=2, mu=0.01)
assert type(nc.equilibria(model)) is nc.exact.results.Equilibria
assert type(nc.fate(model, [1, 1])) is nullcline.flow.results.Fate
assert Paper is nc.Paper and nc.errors.InputError is nc.InputError
assert pickle.loads(b"cnullcline.flow.results\\nCycle\\n.") is nc.cycles.types.Cycle
print(nc.fate(model, [1, 1]).state["N"])
"""
    done = subprocess.run([sys.executable, "-c", program], capture_output=True, text=True)
    assert float(done.stdout or "nan") == approx(0.4019386562), done.stderr


def test_its_commands(tmp_path):
    values = ("--set", "A=2", "--set", "mu=0.01")
    assert result("equilibria", MODEL, *values)["complete"]
    end = result("fate", MODEL, *values, "--from", "N=1,P=1")
    assert end["state"] == approx({"N": 0.4019386562, "P": 1.9211628805})
    diagram = result("bifurcations", MODEL, "--set", "A=0.1", "--vary", "mu=0.01:0.1", "--cycles")
    assert {p["kind"]: p["parameters"]["mu"] for p in diagram["points"]} == approx(
        {"cycle-fold": 0.0439265, "hopf": 0.0745622415}, rel=1e-5
    )
    assert run("convert", MODEL, tmp_path / "model.ode").code == 0


@pytest.mark.parametrize("key", RELEASE["refuted"])
def test_its_claims_open_whole_and_keep_their_verdicts(key):
    stored = tomllib.loads((HERE / "data" / key / "claims.toml").read_text("utf-8"))["claim"]
    rows = result("audit", HERE / "data" / key, code=1)["claims"]
    assert [(r["id"], r["says"]) for r in rows] == [(c["id"], c["says"]) for c in stored]
    assert [r["id"] for r in rows if r["verdict"] == "refuted"] == RELEASE["refuted"][key].split()


@pytest.mark.parametrize("folder", sorted((HERE / "data").iterdir()), ids=lambda path: path.name)
def test_its_models_and_studies_open_whole(folder):
    from nullcline.studies import Study

    stored, model = (
        tomllib.loads((folder / "model.toml").read_text()),
        nc.load(folder / "model.toml"),
    )
    assert list(model.variables) == list(stored["equations"])
    assert list(model.parameters) == list(stored["parameters"])
    assert model.scenarios.keys() == stored["scenarios"].keys()
    for name, table in tomllib.loads((folder / "studies.toml").read_text()).items():
        study = Study.read(HERE, folder.name, name, 1, {})
        assert study.method.__name__ == table["method"]
        assert table.keys() - {"method", "scenario", "set"} <= study.options.keys()
