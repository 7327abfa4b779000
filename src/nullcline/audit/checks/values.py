"""Checks at given parameter values: equilibria, numbers and plain statements."""

import contextlib
from collections.abc import Sequence
from dataclasses import replace

import numpy as np
import sympy
from flint import arb
from scipy.optimize import linear_sum_assignment

from nullcline.audit.checks.setting import Setting, any_state, describe, has
from nullcline.audit.claims import Claim
from nullcline.audit.finding import SLIGHT, Finding, Match, Route, Scene
from nullcline.audit.language import EVERY, FLAGS
from nullcline.audit.printed import VERDICTS, Printed, complex_numbers, worst
from nullcline.base.errors import InputError
from nullcline.base.table import Maths, show
from nullcline.exact import balls
from nullcline.model import files, names
from nullcline.model.model import Model
from nullcline.steady.types import Equilibrium

Pairs = Sequence[tuple[Printed, float]]
_SYNONYMS = {"spiral": "focus", "sink": "stable", "center": "centre"}
_TYPES = (*FLAGS, "source", "saddle-focus", "saddle-node", "centre")
_FILLERS = ("locally", "asymptotically", "point")


def compare(pairs: Pairs) -> tuple[str, tuple[float, ...], bool]:
    """The verdict on printed numbers, their gaps, and whether every gap is slight."""
    verdicts = [printed.judge(true) for printed, true in pairs]
    gaps = tuple(
        (true - float(p.value)) * (v == "refuted") for (p, true), v in zip(pairs, verdicts)
    )
    return worst(verdicts), gaps, all(abs(g) <= SLIGHT * abs(t) for g, (_, t) in zip(gaps, pairs))


def matches(pairs: Pairs) -> tuple[Match, ...]:
    """The pairs whose digits could be matched by luck. A zero has none."""
    return tuple(Match(float(p.value), true, p.width) for p, true in pairs if p.value)


def digits(pairs: Pairs) -> int:
    """Enough digits to see where the printed ones end."""
    return min(12, max([6, *(printed.digits + 2 for printed, _ in pairs)]))


def _words(value: object) -> list[str]:
    text = files.text(value).lower().replace("non-", "non")
    words = [_SYNONYMS.get(word, word) for word in text.split() if word not in _FILLERS]
    for second in ("focus", "node"):
        if "saddle" in words and second in words:
            words = [*(w for w in words if w not in ("saddle", second)), f"saddle-{second}"]
    return [names.resolve(word, _TYPES, "word") for word in words or [text]]


def _matched(printed: Sequence[tuple[Printed, Printed]], true: Sequence[complex]) -> Pairs:
    """Each printed eigenvalue beside a true one of its own, in the way that suits them best."""
    if len(printed) > len(true):
        raise InputError(
            f"eigenvalues: {len(printed)} are listed, but there are {len(true)} variables"
        )
    pairs = [[list(zip(parts, (z.real, z.imag))) for z in true] for parts in printed]
    size = max(map(abs, true)) + max((abs(p.value) for z in printed for p in z), default=0) or 1

    def cost(pair: Pairs) -> float:
        distance = sum(abs(x - p.value) for p, x in pair) / size
        return 100 * VERDICTS.index(compare(pair)[0]) + distance

    costs = np.reshape([cost(pair) for row in pairs for pair in row], (len(printed), len(true)))
    return [part for i, j in zip(*linear_sum_assignment(costs)) for part in pairs[i][j]]


def _excluded(model: Model, state: dict[str, Printed]) -> bool:
    """Whether ball arithmetic shows that nothing near the printed state is an equilibrium."""
    if len(state) < len(model.variables):
        return False
    radii = {k: 2 * p.unit + abs(p.value) / 10**6 for k, p in state.items()}
    box = {model.scope[k]: arb(float(p.value), float(radii[k])) for k, p in state.items()}
    try:
        return any(balls.sign(balls.value(f, model.exact_values | box)) for f in model.field.f)
    except balls.Undefined:
        return False


def equilibrium(claim: Claim, route: Route) -> Finding:
    if not ("state" in claim or "at" in claim):
        raise InputError("an equilibrium claim needs state = {...} or at = NAME")
    setting, model = Setting(claim.language, claim.model, route), claim.model
    state = claim.by_variable("state") if "state" in claim else {}
    words = [
        word for key in ("stability", "type") if key in claim for word in claim.get(key, _words)
    ]
    listed = files.listed(claim.keys.get("eigenvalues", []))
    values = (
        claim.get("eigenvalues", lambda _: [z for v in listed for z in complex_numbers(v)])
        if listed
        else []
    )
    parts = [
        claim.at,
        state and f"({show({k: p.text for k, p in state.items()})})",
        " ".join(words),
    ]
    printed = " ".join(map(str, filter(None, [*parts, listed and f"eigenvalues {show(listed)}"])))

    def judged(point: Equilibrium) -> tuple[tuple[object, ...], Finding]:
        place = [(p, point.state[name]) for name, p in state.items()]
        pairs = [*place, *_matched(values, point.eigenvalues)]
        verdict, gaps, slight = compare(pairs)
        note = ""
        try:
            if set(words) == {"unstable", "focus"} and point.type == "saddle-focus":
                note = "An unstable focus is read to include a saddle-focus."
            elif not all(has(model, point, word) for word in words):
                verdict, slight, gaps = "refuted", False, (*gaps, 1.0)
        except balls.Undefined:
            verdict, note = (
                worst([verdict, "undecided"]),
                "Its eigenvalues do not decide that.",
            )
        distance = sum(abs(x - p.value) / (abs(x) + abs(p.value) or 1) for p, x in place)
        placed = compare(place)[0]
        rank = (
            VERDICTS.index(placed),
            placed == "refuted" and distance,
            VERDICTS.index(verdict),
            distance,
        )
        computed = describe(point, digits(pairs))
        scene = Scene(model) if words else None
        finding = Finding(verdict, setting.evidence, printed, computed, None, note, slight, gaps)
        return rank, replace(finding, scene=scene, matches=matches(pairs))

    candidates = [judged(point) for point in setting.points(claim.at or EVERY)]
    choose = max if setting.joiner(claim.at) is all and not (state or values) else min
    rank, best = choose(candidates, key=lambda c: c[0], default=((3,), None))
    absent = [(p, np.inf) for p in (*state.values(), *(part for z in values for part in z))]
    nearest = best.matches if best else matches(absent)
    misplaced = rank[0] == VERDICTS.index("refuted")
    beside = best is not None and best.slight and setting.found.isolated
    if misplaced and not (
        setting.found.complete or route.second or beside or _excluded(model, state)
    ):
        why, computed = " ".join(setting.found.notes), "no listed equilibrium matches"
        return Finding("undecided", setting.evidence, printed, computed, note=why, matches=nearest)
    others = "; ".join(map(describe, setting.found)) or "none"
    missing = f"there is no such equilibrium; the equilibria are {others}"
    return best or Finding("refuted", setting.evidence, printed, missing, matches=nearest)


def numbers(
    claim: Claim, route: Route, quantities: Sequence[sympy.Expr], printed: Sequence[Printed]
) -> Finding:
    """Printed values of formulas, at the equilibrium `at` that suits them best, at all, or at
    `state`.
    """
    setting = Setting(claim.language, claim.model, route)
    points: Sequence[Equilibrium | None] = setting.points(claim.at) if claim.at else [None]
    if "state" in claim:
        if claim.at:
            raise InputError("give at or state, but not both")
        given = claim.by_variable("state")
        claim.model.state(dict.fromkeys(given, 0.0))
        points = [any_state(claim.model, [given[name].value for name in claim.model.variables])]
    choices = []
    for point in points:
        with contextlib.suppress(balls.Undefined):
            choices.append(
                [(p, float(setting.value(q, point))) for p, q in zip(printed, quantities)]
            )
    evidence = setting.evidence if claim.at else "exact"
    choose = max if setting.joiner(claim.at) is all else min
    pairs = choose(choices, key=lambda pairs: sum(abs(x - p.value) for p, x in pairs), default=[])
    if not pairs or not np.isfinite([x for _, x in pairs]).all():
        return Finding(
            "undecided",
            evidence,
            "",
            f"{'it' if points else claim.at} is not defined at these values",
        )
    verdict, gaps, slight = compare(pairs)
    computed = show([x for _, x in pairs], digits(pairs))
    return Finding(
        verdict, evidence, "", computed, slight=slight, gaps=gaps, matches=matches(pairs)
    )


def number(claim: Claim, route: Route) -> Finding:
    quantity, printed = (
        claim.get("quantity", claim.language.formula),
        claim.get("value", Printed.read),
    )
    written = Maths(
        f"{claim.keys['quantity']} = {printed.text}", rf"{quantity.tex} = \text{{{printed.text}}}"
    )
    return replace(numbers(claim, route, [quantity.value], [printed]), printed=written)


def truth(setting: Setting, condition: sympy.Basic, at: str) -> tuple[bool | None, str]:
    """Whether `condition` holds, at some equilibrium named `at` if given; and the facts."""
    points: Sequence[Equilibrium | None] = setting.points(at) if at else [None]
    wanted = setting.joiner(at) is any  # the truth that one point is enough to establish
    try:
        deciding = next(([p] for p in points if setting.holds(condition, p) == wanted), [])
    except balls.Undefined:
        why = "it is not defined, or the eigenvalues do not decide it"
        return None, " ".join([f"{why}.", *setting.found.notes]) if setting.found.notes else why
    true = bool(points) and bool(deciding) == wanted
    if not true and any(setting.holds_roughly(condition, p) for p in deciding or points):
        return None, "it fails by no more than the error of a numerical search"
    # A search that can miss equilibria cannot show that one is absent.
    counted = not points or condition.free_symbols & setting.language.counts.keys()
    if not true and counted and not (setting.found.complete or setting.route.second):
        return None, " ".join(setting.found.notes)
    if not points:
        return False, f"there is no {at} equilibrium"
    return true, setting.account(condition, [*deciding, *points][0])


def statement(claim: Claim, route: Route) -> Finding:
    setting, parsed = (
        Setting(claim.language, claim.model, route),
        claim.get("holds", claim.language.condition),
    )
    true, facts = truth(setting, parsed.value, claim.at)
    verdict = {True: "confirmed", False: "refuted", None: "undecided"}[true]
    scene = Scene(claim.model) if parsed.value.free_symbols & claim.language.flags.keys() else None
    printed, gaps = Maths(claim.text("holds"), parsed.tex), []
    if true is False and isinstance(parsed.value, sympy.Eq):  # by how much an equation fails
        points: Sequence[Equilibrium | None] = setting.points(claim.at) if claim.at else [None]
        gaps = [float(setting.value(parsed.value.lhs - parsed.value.rhs, p)) for p in points[:1]]
    return Finding(verdict, setting.evidence, printed, facts, gaps=tuple(gaps), scene=scene)


def left_open(claim: Claim, route: Route) -> Finding:
    return Finding("undecided", "exact", "", "nothing", note=claim.text("lacks"))
