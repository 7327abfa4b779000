"""What Windows and macOS need, as far as Linux can show it."""

import re
import subprocess
import sys

import pytest
from models import ROOT

from workflow import bootstrap, verify

NO_WHEEL = """error: No solution found when resolving dependencies
  cause: Because immutables==0.21 has no usable
  wheels and you require immutables==0.21, we can conclude that ..."""


def fake_uv(monkeypatch, answer):
    def run(command, **_):
        message = answer(command)
        return subprocess.CompletedProcess(command, int(bool(message)), "", message)

    monkeypatch.setattr(subprocess, "run", run)


def test_a_python_without_wheels_gives_way_to_one_with_them(monkeypatch, capsys):
    fake_uv(monkeypatch, lambda command: "" if "3.12" in command else NO_WHEEL)
    assert bootstrap.interpreter("uv") == "3.12"
    assert "immutables 0.21 has no wheel" in capsys.readouterr().err
    fake_uv(monkeypatch, lambda command: "")
    assert bootstrap.interpreter("uv") == sys.executable


def test_a_missing_wheel_is_named_and_not_blamed_on_the_network(monkeypatch):
    fake_uv(monkeypatch, lambda command: NO_WHEEL)
    with pytest.raises(SystemExit, match="immutables 0.21 has no wheel.*conda"):
        bootstrap.interpreter("uv")
    fake_uv(monkeypatch, lambda command: "error: Failed to fetch")
    with pytest.raises(subprocess.CalledProcessError):
        bootstrap.interpreter("uv")


def test_each_rule_is_one_python_command():
    rules = re.findall(r'shell:\n((?:\s+".*"\n)+)', (ROOT / "Snakefile").read_text("utf-8"))
    assert len(rules) > 8
    for rule in rules:
        assert rule.lstrip().startswith('"{PYTHON:q} -m ') and not re.search("[|<>;&$]", rule)


def test_line_ends_do_not_upset_verify(tmp_path, monkeypatch):
    monkeypatch.setattr(verify, "ROOT", tmp_path / "checkout")
    for folder, end in ("checkout", b"\r\n"), ("scratch", b"\n"):
        (tmp_path / folder).mkdir()
        (tmp_path / folder / "model.ode").write_bytes(b"x'=-x" + end + b"done" + end)
    assert verify.judge("model.ode", tmp_path / "scratch", False)["result"] == "identical"


def test_no_file_is_opened_in_the_systems_own_encoding():
    check = ["check", "--preview", "--select", "PLW1514", "run.py", "src", "workflow"]
    assert subprocess.run([sys.executable, "-m", "ruff", *check], cwd=ROOT).returncode == 0
