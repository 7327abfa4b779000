"""A basin map, against integrating every start to the full horizon."""

import numpy as np

import nullcline as nc
from benchmarks.timing import first_call, paper, warm
from nullcline.fates import basins, census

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
