"""Alter each confirmed claim of the five papers, and require the checker to notice."""

import random
import re
from decimal import Decimal

import pytest
from models import PAPERS, ROOT, paper

import nullcline as nc
from nullcline.audit import claims
from nullcline.audit.assumed import readings
from nullcline.audit.judge import judge
from workflow import ledger
from workflow.layout import REVIEWED

OPPOSITE = {
    "stable": "unstable",
    "unstable": "stable",
    "saddle": "stable",
    "nonhyperbolic": "stable",
}
OPPOSITE |= {"rising": "falling", "falling": "rising", "risen": "fallen", "cycle": "unbounded"}


def other_digits(text, draw):
    """The sign, or a digit high enough that neither rounding nor one part in a million hides it."""
    number = Decimal(str(text))
    if number and draw.random() < 0.3:
        return str(-number)
    unit = Decimal(10) ** max(number.as_tuple().exponent, number.adjusted() - 4)
    return str(number + draw.randint(4, 9) * unit)


def other_formula(text, draw):
    """A factor or the sign of one term, or of the whole. Zero times anything is no change."""
    if text == "0":
        return "1"
    signs = list(re.finditer(r" [-+] ", text))
    if signs and draw.random() < 0.6:
        at = draw.choice(signs)
        return text[: at.start()] + {" + ": " - ", " - ": " + "}[at[0]] + text[at.end() :]
    return f"{draw.choice(['-', '2*', '1.01*'])}({text})"


def differs(claim, text):
    """Whether an altered formula has another value, at a point where the claim applies."""
    model = claim.model
    points = nc.equilibria(model).named(claim.at) if claim.at else []
    state = points[0].state if points else dict(zip(model.variables, (0.3, 0.7, 0.9)))
    old, new = (claim.language.formula(t).value for t in (claim.keys["formula"], text))
    return model.evaluate(old - new, **state) != 0


def alterations(claim, draw):
    keys = claim.keys
    if "state" in keys:
        name = draw.choice(list(keys["state"]))
        yield {"state": keys["state"] | {name: other_digits(keys["state"][name], draw)}}
    if "value" in keys:
        yield {"value": other_digits(keys["value"], draw)}
    if "count" in keys:
        yield {"count": keys["count"] + 1}
    if keys.get("quantity") == "0":  # a multiple of an equation is the same equation
        yield {"formula": keys["formula"].replace(" + ", " - ", 1)}
    elif keys["kind"] == "characteristic":
        yield {"formula": keys["formula"].replace("lambda^", "2*lambda^", 1)}
    elif "formula" in keys:
        text = other_formula(keys["formula"], draw)
        if keys["kind"] == "rescaling" or differs(claim, text):
            yield {"formula": text}
    if "matrix" in keys:
        matrix, i, j = [list(row) for row in keys["matrix"]], draw.randrange(2), draw.randrange(2)
        matrix[i][j] = other_formula(matrix[i][j], draw)
        yield {"matrix": matrix}
    for key in ("then", "holds"):
        if key in keys:
            yield {key: f"not ({keys[key]})"}
    for key in ("stability", "type", "event", "ends"):
        first, _, rest = keys.get(key, "").partition(" ")
        if first in OPPOSITE and "value" not in keys and "count" not in keys:
            yield {key: f"{OPPOSITE[first]} {rest}".strip()}
    if keys["kind"] == "fate" and "at" in keys:
        repellers = [p.name for p in nc.equilibria(claim.model) if p.stability == "unstable"]
        yield from ({"at": name} for name in repellers if name)
    if keys.get("event") in ("extinct", "near"):
        yield {"time": str(Decimal(keys["time"]) / 5)}
    if keys.get("event") == "present":
        yield {"event": "near"}
    if "persist" in keys:
        yield {"persist": [], "extinct": keys["persist"]}


@pytest.mark.parametrize("key", PAPERS)
def test_every_material_alteration_is_caught(key):
    draw = random.Random(key)
    reviewed = ledger.read(ROOT / REVIEWED)
    confirmed = {r["id"] for r in reviewed if (r["paper"], r["verdict"]) == (key, "confirmed")}
    verdicts = {}
    for claim in claims.read(ROOT / "data" / key / "claims.toml", paper(key)):
        claim = claim.kinder() if "kinder" in claim else claim
        ours = set(claim.keys.get("assumed", ()))  # our own choices cannot be misprinted
        if claim.id in confirmed and "assumed" in claim:
            claim = next(each for each, _ in readings(claim) if judge(each).verdict == "confirmed")
        changes = alterations(claim, draw) if claim.id in confirmed else ()
        if choices := [change for change in changes if not ours & set(change)]:
            change = draw.choice(choices)
            verdicts[claim.id, str(change)] = judge(claim.changed(**change)).verdict
    assert len(verdicts) >= 0.9 * len(confirmed)
    assert not [altered for altered, v in verdicts.items() if v in ("confirmed", "approximate")]
    assert sum(verdict == "refuted" for verdict in verdicts.values()) >= 0.9 * len(verdicts)
