"""How time and memory grow with the size of the work, and of the model."""

import tracemalloc
from collections.abc import Callable
from functools import partial
from typing import Any

import nullcline as nc
from benchmarks.batches import starts_for
from benchmarks.timing import forget_answers, paper, warm
from nullcline.audit import claims, ledger
from nullcline.formats.document import build
from nullcline.model.files import read_toml
from nullcline.steady.branches import scan
from nullcline.steady.family import ranges
from workflow.layout import ROOT


def _claims(copies: int) -> Callable[[], Any]:
    """Each copy is judged on a slightly different model, so that none reuses an answer."""
    written, model = (
        read_toml(ROOT / "data" / "resmawan2026" / "claims.toml"),
        paper("resmawan2026"),
    )
    return lambda: [
        ledger.check("", claims.parse(written, model.at(r=1 + k / 100))) for k in range(copies)
    ]


def _peak(work: Callable[[], Any]) -> float:
    forget_answers()
    tracemalloc.start()
    work()
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    return peak / 1e6


def sizes() -> nc.Table:
    allee, fear, box = paper("resmawan2025"), paper("putri2026"), {"alpha": (0.1, 10), "f": (0, 3)}
    few, many = starts_for(allee), starts_for(allee, 100_000)
    works: dict[str, list[Callable[[], Any]]] = {
        "10,000 starts": [
            lambda: nc.final_states(allee, few, 200),
            lambda: nc.final_states(allee, many, 200),
        ],
        "256 by 256 basin cells": [
            lambda: nc.basins(fear, cells=256),
            lambda: nc.basins(fear, cells=810),
        ],
        "36 by 36 map cells": [
            lambda: nc.attractor_map(fear, box, cells=36),
            lambda: nc.attractor_map(fear, box, cells=114),
        ],
        "one paper's claims": [_claims(1), _claims(10)],
    }
    rows = []
    for name, pair in works.items():
        (usual, larger), (low, high) = warm(*pair, repeats=1), map(_peak, pair)
        rows.append([name, usual, larger / usual, low, high / low])
    columns = [
        "usual size",
        "warm, s",
        "time at ten times",
        "Python's peak, MB",
        "memory at ten times",
    ]
    return nc.Table(columns, rows, digits=3)


def food_chain(n: int, saturating: bool) -> nc.Model:
    eats = [f"a*x{k}*x{k + 1}" + f"/(1 + 0.{k + 1}*x{k})" * saturating for k in range(n - 1)]
    rates = ["x0*(3 - x0)", *(f"0.9*{eats[k - 1]} - 0.1*x{k} - 0.0{k}*x{k}^2" for k in range(1, n))]
    equations = {f"x{k}": " - ".join([rate, *eats[k : k + 1]]) for k, rate in enumerate(rates)}
    return build({"equations": equations, "parameters": {"a": 1}})


def species() -> nc.Table:
    rows = []
    for saturating in (False, True):
        for n in range(2, 7):
            model = food_chain(n, saturating)
            row: list[object] = ["Holling II" if saturating else "linear", n]
            bounds = ranges(model, {"a": (0.1, 2)})["a"]
            for work in (partial(nc.equilibria, model), partial(scan, model, "a", bounds)):
                row += [warm(work, repeats=1)[0], "exact" if work().complete else "numerical"]
            rows.append(row)
    return nc.Table(
        ["food chain", "species", "equilibria, s", "route", "bifurcations, s", "route"],
        rows,
        digits=2,
    )
