"""Papers with one planted accident, or with baseless numbers, to measure `audit --explain` on.

The model is Rosenzweig and MacArthur's, and what a paper prints comes from its closed form.
`./run python tests/planted.py` prints the rates that docs/claims.md gives.
"""

import random

from claiming import audit
from models import make

EQUATIONS = "x = r*x*(1 - x/K) - a*x*y/(h + x); y = e*a*x*y/(h + x) - d*y"
SPANS = {"r": (0.6, 2), "K": (3, 9), "a": (1.1, 2), "h": (0.5, 2), "e": (0.5, 0.9), "d": (0.1, 0.3)}


def coexistence(r, K, a, h, e, d, eaten=1, gained=1):
    """`eaten` and `gained` multiply the predation term in the first and second equation."""
    x = d * h / (gained * e * a - d)
    return x, r * (1 - x / K) * (h + x) / (eaten * a)


def values(draw):
    return {name: round(draw.uniform(*span), 2) for name, span in SPANS.items()}


def transposed(given, draw):
    name = draw.choice([name for name in given if len(set(f"{given[name]:.2f}"[2:])) == 2])
    text = f"{given[name]:.2f}"
    return {name: float(text[:2] + text[3] + text[2])}, f"{name} = "


def shifted(given, draw):
    name = draw.choice(list(given))
    return {name: given[name] * (0.1 if name in "dh" else 10)}, f"{name} = "


def swapped(given, draw):
    first, second = sorted(draw.sample(list(given), 2), key=list(given).index)
    return {first: given[second], second: given[first]}, f"{first} and {second} swapped"


def lost_factor(given, draw):
    return draw.choice(
        [({"gained": 1 / given["e"]}, "equation for y"), ({"eaten": 1 / given["a"]}, "for x")]
    )


ACCIDENTS = [transposed, shifted, swapped, lost_factor]


def checked(given, state, digits):
    x, y = (f"{value:#.{digits}g}" for value in state)
    claim = f'kind = "equilibrium"; state = {{ x = "{x}", y = "{y}" }}'
    return audit(make(EQUATIONS, **given), claim, explaining=True).rows[0].json()


def planted(accident, seed, digits):
    """A refuted row, and words that a right explanation of it has."""
    draw = random.Random(seed)
    while True:
        given = values(draw)
        change, words = accident(given, draw)
        state = coexistence(**given | change)
        if min(state) > 0 and (row := checked(given, state, digits))["verdict"] == "refuted":
            return row, words


def baseless(seed, digits):
    """A refuted row whose numbers are the true ones, each times a random factor from 1/2 to 2."""
    draw = random.Random(seed)
    while True:
        given = values(draw)
        state = [value * 2 ** draw.uniform(-1, 1) for value in coexistence(**given)]
        if (row := checked(given, state, digits))["verdict"] == "refuted":
            return row


if __name__ == "__main__":
    print("digits, then of 100 each: planted and found, planted and misnamed, baseless and named")
    for digits in (2, 3, 4):
        rows = [planted(accident, seed, digits) for accident in ACCIDENTS for seed in range(25)]
        named = [words in row["explanation"] for row, words in rows if row["explanation"]]
        wrong = sum(bool(baseless(seed, digits)["explanation"]) for seed in range(100))
        print(digits, sum(named), len(named) - sum(named), wrong, flush=True)
