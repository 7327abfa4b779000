"""How a benchmark is timed."""

from __future__ import annotations

import gc
import os
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable
from pathlib import Path
from typing import Any

import nullcline as nc
from workflow.layout import ROOT

PAPERS = ("resmawan2026", "putri2026", "pratama2025", "resmawan2025", "rohmatunnisa2023")
# Caches that hold answers. Those that hold compiled code stay warm.
_ANSWERS = (
    "equilibria",
    "searched",
    "_settled",
    "_quotient",
    "_scales",
    "_rows",
    "scan",
    "continued",
    "longest_step",
    "resting_places",
    "_fate",
)


def paper(key: str) -> nc.Model:
    model = nc.load(ROOT / "data" / key / "model.toml")
    return model.scenario("sim4") if "sim4" in model.scenarios else model


def forget_answers() -> None:
    for name, module in list(sys.modules.items()):
        for cached in _ANSWERS if name.startswith("nullcline.") else ():
            getattr(vars(module).get(cached), "cache_clear", lambda: None)()


def warm(*works: Callable[[], Any], repeats: int = 7) -> list[float]:
    """The least time of each work, taken in turns after one untimed round."""
    times: list[list[float]] = [[] for _ in works]
    for _ in range(repeats + 1):
        for work, taken in zip(works, times):
            forget_answers()
            gc.collect()
            begin = time.perf_counter()
            work()
            taken.append(time.perf_counter() - begin)
    return [min(taken[1:]) for taken in times]


def process(*words: str, cold: bool = False, folder: Path = ROOT) -> tuple[float, float, str]:
    """Seconds, the largest process's megabytes, and the output of `python WORDS`.

    A cold process has no compiled integrator in heyoka's cache on disk.
    """
    with tempfile.TemporaryDirectory() as empty, tempfile.TemporaryFile("w+") as output:
        settings = os.environ | ({"HEYOKA_CACHE_DIR": empty} if cold else {})
        begin = time.perf_counter()
        child = subprocess.Popen(
            [sys.executable, *words], cwd=folder, env=settings, stdout=output, stderr=output
        )
        _, status, usage = os.wait4(child.pid, 0)
        seconds, child.returncode = time.perf_counter() - begin, os.waitstatus_to_exitcode(status)
        output.seek(0)
        text = output.read()
    if child.returncode not in (0, int("audit" in words)):
        raise RuntimeError(text)
    return seconds, usage.ru_maxrss / 1024, text


def first_call(setup: str, call: str) -> float:
    """Seconds for `call` in a cold process, imports included."""
    program = (
        f"import time\nbegin = time.perf_counter()\n{setup}\n{call}\nprint(time.perf_counter() "
        "- begin)"
    )
    return float(process("-c", program, cold=True)[2].split()[-1])
