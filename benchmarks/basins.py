"""A basin map, against integrating every start to the full horizon."""

from functools import partial

import numpy as np

import nullcline as nc
from benchmarks.timing import first_call, paper, warm
from nullcline.fates import basins, census
from nullcline.formats.document import build

CELLS = 512
CASES: dict[str, tuple[str, dict[str, float], list[tuple[float, float]]]] = {
    "putri2026, Fig. 1": ("putri2026", {}, [(0, 3.7), (0, 3.5)]),
    "resmawan2025, Fig. 7(b)": ("resmawan2025", {"phi": 0.4}, [(0, 1), (0, 0.2)]),
}


def _row(name: str) -> list[object]:
    key, values, limits = CASES[name]
    model = paper(key).at(**values)
    ours = nc.basins(model, limits=limits, cells=CELLS)
    shares = (np.arange(CELLS) + 0.5) / CELLS
    starts = ours.window.at(np.stack(np.meshgrid(shares, shares), axis=-1)).reshape(-1, 2)
    sorter = basins.Sorter(model, nc.attractors(model))
    # The shortest horizon that serves: the time at which our slowest start was decided.
    horizon = sorter.sort(starts, sorter.schedule(ours.window.at(np.full(2, 0.5))), 2)[1]
    names = np.array([*census.labels(sorter.attractors), "undecided"])
    theirs = []

    def plain() -> None:
        ends = nc.final_states(model, starts, horizon, tolerance=basins.TOLERANCE)
        theirs.append(names[sorter.label(ends)])

    fast, slow = warm(lambda: nc.basins(model, limits=limits, cells=CELLS), plain, repeats=3)
    differ = int((np.array(ours.names)[ours.labels.ravel()] != theirs[-1]).sum())
    setup = (
        "import nullcline as nc; from benchmarks.timing import "
        f"paper; m = paper({key!r}).at(**{values})"
    )
    return [
        name,
        first_call(setup, f"nc.basins(m, limits={limits}, cells={CELLS})"),
        fast,
        round(horizon),
        slow / fast,
        differ,
    ]


def run() -> nc.Table:
    columns = ["case", "cold, s", "warm, s", "horizon", "times faster", "labels that differ"]
    return nc.Table(columns, map(_row, CASES), digits=3)


def with_a_cycle() -> nc.Table:
    """Rosenzweig and MacArthur's model, with a relaxation cycle and with a stable point."""
    equations = {"N": "0.8*N*(1 - N/K) - 2.5*N*P/(N + 1)", "P": "1.25*N*P/(N + 1) - 0.4*P"}
    model = build({"equations": equations, "parameters": {"K": 1}})
    works = {k: partial(nc.basins, model.at(K=k), cells=128) for k in ("1.5", "2", "3", "15")}
    times, rows = warm(*works.values(), repeats=5), []
    for (capacity, work), time in zip(works.items(), times):
        shares = work().shares
        rows.append([capacity, [*shares][0], time, time / times[0], shares.get("undecided", 0)])
    return nc.Table(
        ["K", "attractor", "warm, s", "time over the first", "undecided"], rows, digits=3
    )
