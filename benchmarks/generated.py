"""A fate and a diagram with cycles, on models put together from the field's usual parts."""

import importlib
import sys
import time
from concurrent.futures import ProcessPoolExecutor
from typing import Any

import numpy as np

import nullcline as nc
from workflow.layout import ROOT

COUNT, SEED, PATIENCE = 200, 102, 20  # seconds
REACH = 3  # the varied parameter runs over this factor on each side of its value
STUCK = ("could not be continued", "used up")


def _asked(web: Any) -> list[tuple[float, bool]]:
    """For each question, the processor's seconds, and whether it was answered."""
    model, value = web.model(), float(web.parameters[web.varied])
    begin = time.process_time()
    decided = nc.fate(model, web.start).kind != "undecided"
    middle = time.process_time()
    branches = nc.bifurcations(model, {web.varied: (value / REACH, value * REACH)}, cycles=True)
    ended = not any(branch.stops.startswith(STUCK) for branch in branches.cycles)
    return [(middle - begin, decided), (time.process_time() - middle, ended)]


def run() -> nc.Table:
    sys.path += [str(ROOT / "tests"), str(ROOT / "tests" / "generated")]
    webs = [web for web, _ in importlib.import_module("survey").drawn(COUNT, SEED)]
    with ProcessPoolExecutor() as pool:
        results = np.array(list(pool.map(_asked, webs)))
    rows = []
    for question, (seconds, answered) in zip(("fate", "diagram"), results.transpose(1, 2, 0)):
        share = f"{(answered * (seconds < PATIENCE)).mean():.1%}"
        rows.append([question, share, np.median(seconds), int((seconds > 10).sum()), seconds.max()])
    columns = ["", "answered within 20 s", "median, s", "over 10 s", "slowest, s"]
    return nc.Table(columns, rows, digits=3)
