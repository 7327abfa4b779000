"""The commands, their JSON, their files and their exit codes."""

import re
import shlex
import subprocess
import sys

import jupytext
import pytest
from command import result, run, write_model
from models import AWKWARD, ROOT
from PIL import Image
from pytest import approx

ALLEE = ROOT / "data" / "resmawan2025" / "model.toml"
CHAIN = ROOT / "data" / "rohmatunnisa2023" / "model.toml"


@pytest.fixture(autouse=True)
def elsewhere(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def test_equilibria():
    found = result("equilibria", ALLEE, "--set", "sigma=0.3", "--set", "β=7/10")
    last = found["equilibria"][-1]
    assert found["complete"] is True and last["state"] == approx({"X": 0.255, "Y": 0.490}, abs=1e-3)
    assert (last["stability"], last["type"], len(last["eigenvalues"][0])) == (
        "stable",
        "stable focus",
        2,
    )
    assert "stable focus" in run("equilibria", ALLEE, "--scenario", "fig3b").out


def test_bifurcations():
    found = result("bifurcations", ALLEE, "--vary", "sigma=0.1:0.5", "--cycles")
    hopf = found["points"][1]
    assert (hopf["kind"], hopf["parameters"], hopf["l1"]) == (
        "hopf",
        {"sigma": approx(0.3587522)},
        approx(-1.445568),
    )
    assert found["complete"] and "end of the range" in found["cycles"][0]["stops"]
    both = result("bifurcations", ALLEE, "--vary", "sigma=0.05:0.5", "--vary", "beta=0.1:1.2")
    assert [point["kind"] for point in both["points"]] == ["bogdanov-takens"]


def test_fate():
    found = result("fate", ALLEE, "--set", "sigma=0.4", "--from", "X=0.3, Y=0.4")
    assert (found["kind"], found["period"]) == ("cycle", approx(36.02258858))
    assert found["multipliers"][0] == approx([0.65824644, 0]) and set(found["state"]) == {"X", "Y"}


def test_simulate_and_never_overwriting(tmp_path):
    words = ("simulate", CHAIN, "--until", 10, "--samples", 3)
    lines = run(*words).out.splitlines()
    assert lines[:2] == ["t,x,y,z", "0,0.8,0.4,0.2"] and len(lines) == 4
    (tmp_path / "run.csv").write_text("mine")
    refused = run(*words, "-o", "run.csv")
    assert (
        refused.code == 2
        and "--force" in refused.err
        and (tmp_path / "run.csv").read_text() == "mine"
    )
    assert run(*words, "-o", "run.csv", "--force").code == 0
    assert (tmp_path / "run.csv").read_text().splitlines() == lines


@pytest.mark.parametrize(
    "words",
    [
        ("equilibria", ALLEE),
        ("equilibria", CHAIN),
        ("fate", CHAIN),
        ("bifurcations", CHAIN, "--vary", "m=0:0.9"),
        (
            "portrait",
            ALLEE,
            "--from",
            "X=2,Y=1",
            "--log",
            "xy",
            "--limits",
            "X=0.01:3",
            "--limits",
            "Y=0.01:2",
        ),
    ],
)
def test_pictures(words):
    assert run(*words, "--plot", "p.png").code == 0
    with Image.open("p.png") as image:
        assert len(image.convert("RGB").getcolors(10**6)) > 100


@pytest.mark.parametrize(
    ("words", "message"),
    [
        (("equilibria", "absent.toml"), "absent.toml: cannot be read"),
        (
            ("equilibria", ALLEE, "--set", "sigam=1"),
            "model.toml: --set: unknown parameter 'sigam'; did you mean 'sigma'",
        ),
        (("equilibria", ALLEE, "--set", "sigma=0,3"), "write 0.3"),
        (("equilibria", ALLEE, "--set", "sigma"), "NAME=VALUE"),
        (("equilibria", ALLEE, "--plot", "p.doc"), "must end in .png"),
        (("bifurcations", ALLEE, "--vary", "sigma=1"), "NAME=LOW:HIGH"),
        (("fate", ALLEE), "--from X=1,Y=1"),
        (("fate", ALLEE, "--from", "X=0,3,Y=1"), "point for decimals"),
        (("simulate", CHAIN, "--until", "nan"), "finite time"),
        (("portrait", CHAIN, "--plot", "p.png"), "two variables"),
        (("audit", "nowhere"), "nowhere"),
        (("new", "../up"), "a name is"),
    ],
)
def test_bad_input_exits_with_2(words, message):
    done = run(*words)
    assert done.code == 2 and message in done.err and not done.out


def test_new_runs_as_it_is_and_audit_exits_with_1_on_a_refutation(tmp_path):
    assert run("new", "smith").code == 0
    assert {row["verdict"] for row in result("audit", "smith")["claims"]} == {"confirmed"}
    source, pair = (
        jupytext.read(tmp_path / "notebooks" / f"smith.{end}") for end in ("py", "ipynb")
    )
    assert [cell.source for cell in source.cells] == [cell.source for cell in pair.cells]
    claims = tmp_path / "data" / "smith" / "claims.toml"
    claims.write_text(claims.read_text("utf-8").replace('"3.00"', '"3.50"'), "utf-8")
    assert run("new", "smith").code == 2 and "3.50" in claims.read_text("utf-8")
    assert (
        sum(row["verdict"] == "refuted" for row in result("audit", "data/smith", code=1)["claims"])
        == 2
    )


def test_help_loads_no_numerical_library():
    done = subprocess.run(
        [sys.executable, "-X", "importtime", "-m", "nullcline", "--help"],
        capture_output=True,
        text=True,
    )
    assert "bifurcations" in done.stdout and not re.search(
        r"numpy|sympy|scipy|flint|matplotlib", done.stderr
    )


def test_the_walk_through(tmp_path):
    """Each block of the page is written or run in turn, and each shown line must be printed."""
    page, printed, commands = (ROOT / "docs" / "your-paper.md").read_text("utf-8"), "", 0
    for language, block in re.findall(r"```(\w+)\n(.*?)```", page, re.DOTALL):
        if language == "toml":
            (tmp_path / block.splitlines()[0].removeprefix("# ")).write_text(block, "utf-8")
        for line in block.splitlines() if language == "sh" else ():
            done = run(*shlex.split(line, comments=True)[1:])
            assert done.code == int("exits with 1" in line), done.err
            printed, commands = " ".join(done.out.split()), commands + 1
        for line in block.splitlines() if language == "text" else ():
            assert " ".join(line.split()) in printed
    assert commands >= 8 and (tmp_path / "report.html").read_text("utf-8").count("<img") >= 2


@pytest.mark.parametrize("name", AWKWARD)
def test_every_command_answers(tmp_path, name):
    path = write_model(tmp_path, AWKWARD[name], a=1)
    start = "x=0.5" + ",y=0.2" * (name != "one")
    for k, words in enumerate(
        [
            ("equilibria",),
            ("bifurcations", "--vary", "a=0:2", "--cycles"),
            ("fate", "--from", start),
            ("simulate", "--from", start, "--until", 20),
        ]
    ):
        done = run(words[0], path, *words[1:], "--plot", tmp_path / f"{k}.png")
        assert done.code == 0 and done.out, done.err
