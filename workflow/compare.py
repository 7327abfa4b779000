"""Whether a rebuilt result agrees with the committed one. Each function returns why not, or ""."""

import csv
import io
import itertools
import re
from decimal import Decimal

import numpy as np
from numpy.typing import NDArray

TOLERANCES = {
    "table": 1e-6,  # relative, for each number
    "marker": 1e-5,  # the rest are shares of the panel
    "curve with the same points": 1e-3,
    "curve with other points": 1e-2,
    "region": 3e-2,
    "chaos": 8e-2,  # in the mean and the deciles
}
ROUNDED = ("computed", "note", "assumed")  # the columns of a ledger that hold computed numbers
_NUMBER = re.compile(r"(?<![\w.])(-?\d+\.?\d*(?:e[-+]?\d+)?)")

Points = NDArray[np.float64]


def _rows(text: str) -> list[list[str]]:
    return list(csv.reader(io.StringIO(text)))


def _same_cell(old: str, new: str, last_digit: bool) -> bool:
    a, b = _NUMBER.split(old), _NUMBER.split(new)
    for x, y in zip(map(Decimal, a[1::2]), map(Decimal, b[1::2])):
        _, digits, exponent = x.as_tuple()
        unit = 10.0 ** int(exponent) if last_digit and len(digits) > 2 else 0
        if abs(float(x - y)) > max(TOLERANCES["table"] * abs(float(x)), 1.001 * unit):
            return False
    return a[::2] == b[::2]


def table(old: str, new: str) -> str:
    """Words must be equal, verdicts among them. A ledger's computed numbers are already rounded,
    and may differ in their last digit.
    """
    a, b = _rows(old), _rows(new)
    if [len(row) for row in a] != [len(row) for row in b]:
        return "the rows or columns differ in number"
    for line, (was, now) in enumerate(zip(a, b), 1):
        for column, x, y in zip(a[0], was, now):
            if x != y and not _same_cell(x, y, last_digit=column in ROUNDED):
                return f"line {line}, {column}: {x[:60]!r} is now {y[:60]!r}"
    return ""


def _panels(text: str) -> dict[str, dict[str, list[Points]]]:
    """Curves by panel and by name. Running numbers in names depend on the steps taken."""
    panels: dict[str, dict[str, list[Points]]] = {}
    for (panel, name), rows in itertools.groupby(_rows(text)[1:], key=lambda row: row[:2]):
        points = np.array([[float(row[3]), float(row[5])] for row in rows])
        kind = re.sub(r" \d+(\.\d+)?(?=[:,])", "", name)
        panels.setdefault(panel, {}).setdefault(kind, []).append(points)
    return panels


def _distances(points: Points, curves: list[Points], joined: bool) -> Points:
    """From each point to the nearest of `curves`, as lines or as separate points."""
    starts = np.vstack(curves) @ [1, 1j]
    chords = np.concatenate([np.diff(c, axis=0, append=c[-1:]) @ [1, 1j] * joined for c in curves])
    nearest = []
    for part in np.array_split(points @ [1, 1j], 1 + len(points) // 500):
        offsets = part[:, None] - starts
        along = ((offsets * chords.conj()).real / (np.abs(chords) ** 2 + 1e-300)).clip(0, 1)
        nearest.append(np.abs(offsets - along * chords).min(axis=1))
    return np.concatenate(nearest)


def _series(name: str, old: list[Points], new: list[Points], unsteady: bool) -> str:
    """Both in shares of the panel. Beside chaos, narrow windows may come and go: `unsteady`."""
    a, b = np.vstack(old), np.vstack(new)
    if name == "chaos":
        x, y = (
            np.array([p.mean(axis=0), *np.quantile(p, np.arange(1, 10) / 10, axis=0)])
            for p in (a, b)
        )
        return "" if np.abs(x - y).max() < TOLERANCES["chaos"] else "its statistics differ"
    joined = not name.startswith(("region", "peaks", "exponent"))
    gaps = np.concatenate([_distances(a, new, joined), _distances(b, old, joined)])
    if name.startswith("region"):
        kind = "region"
    elif max(map(len, old + new)) == 1:
        kind = "marker"
    elif a.shape == b.shape and (np.abs(a - b).max(axis=1) < 1e-7).mean() > 0.6:
        kind = "curve with the same points"
    else:
        kind = "curve with other points"
    gap = np.quantile(gaps, 0.8) if unsteady else gaps.max()
    return "" if gap <= TOLERANCES[kind] else f"off by {gap:.2g} of the panel"


def _pooled(panel: dict[str, list[Points]]) -> dict[str, list[Points]]:
    wild = [name for name in panel if name.endswith((": chaos", ": undecided", ": untested"))]
    calm = {name: curves for name, curves in panel.items() if name not in wild}
    return calm | ({"chaos": [curve for name in wild for curve in panel[name]]} if wild else {})


def figure(old: str, new: str) -> str:
    """Curves are compared as shapes: another integrator puts its points elsewhere on them."""
    try:
        a, b = _panels(old), _panels(new)
    except (ValueError, IndexError):
        return "a row is not a point"
    if a.keys() != b.keys():
        return "the panels differ"
    for letter in a:
        was, now = _pooled(a[letter]), _pooled(b[letter])
        if was.keys() != now.keys():
            return f"panel {letter or 'a'}: only one has {min(was.keys() ^ now.keys())!r}"
        size = np.ptp(np.vstack([curve for curves in now.values() for curve in curves]), axis=0)
        size[size == 0] = 1
        for name in was:
            if fault := _series(
                name, [c / size for c in was[name]], [c / size for c in now[name]], "chaos" in was
            ):
                return f"panel {letter or 'a'}, {name}: {fault}"
    return ""
