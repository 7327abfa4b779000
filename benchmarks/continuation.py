"""One diagram with its cycles, against AUTO through xpplab."""

from __future__ import annotations

from typing import Any

import numpy as np
import xpplab

import nullcline as nc
from benchmarks.timing import first_call, paper, warm
from workflow.layout import ROOT

LOW, HIGH = 0.1, 0.5
# From Newton's method at 40 digits, apart from this project.
KNOWN = {"branch": 0.1673592453, "hopf": 0.3587521997}


def auto(**settings: float) -> dict[str, float]:
    """AUTO's two points and its count of cycles. It is handed the equilibrium at the start."""
    model = xpplab.load(ROOT / "results" / "models" / "resmawan2025.ode")
    model.set(sigma=LOW, X=0.8216990566, Y=0)
    found = model.auto.equilibria("sigma", parmin=LOW, parmax=HIGH, nmax=400, **settings)
    cycles = model.auto.continue_from(found.first("HB"), "periodic")
    model.close()
    return {
        "branch": found.first("BP").value,
        "hopf": found.first("HB").value,
        "cycles": len(cycles),
    }


def run() -> nc.Table:
    model = paper("resmawan2025")

    def ours() -> dict[str, float]:
        found = nc.bifurcations(model, {"sigma": (LOW, HIGH)}, cycles=True)
        return {point.kind: point.value for point in found} | {
            "cycles": len(found.cycles[0].cycles)
        }

    works: dict[str, Any] = {"nullcline": ours, "AUTO, default settings": auto}
    works["AUTO, as many cycles and tolerances of 1e-10"] = lambda: auto(
        dsmax=0.025, epsl=1e-10, epsu=1e-10, epss=1e-10
    )
    times = warm(*works.values(), repeats=15)
    cold = [
        first_call(
            "import nullcline as nc; from benchmarks.timing import paper",
            "nc.bifurcations(paper('resmawan2025'), {'sigma': (0.1, 0.5)}, cycles=True)",
        ),
        first_call("import xpplab", "from benchmarks.continuation import auto; auto()"),
        None,
    ]
    rows = []
    for (name, work), first, time in zip(works.items(), cold, times):
        found = work()
        digits = [
            min(10, int(-np.log10(abs(found[kind] - value) + 1e-20)))
            for kind, value in KNOWN.items()
        ]
        rows.append([name, first, time, times[0] / time, found["cycles"], *digits])
    columns = [
        "",
        "cold, s",
        "warm, s",
        "our time over this",
        "cycles",
        "right decimals: branch point",
        "Hopf point",
    ]
    return nc.Table(columns, rows, digits=3)
