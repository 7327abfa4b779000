"""Whether the units that a paper lists balance its equations."""

import itertools
import re

import numpy as np
import sympy

from nullcline.audit.claim import Claim
from nullcline.audit.finding import Finding, Route
from nullcline.base.errors import InputError, place
from nullcline.base.tolerances import NEGLIGIBLE
from nullcline.model import files, names, parser
from nullcline.model.model import Model
from nullcline.model.tokens import plain

MOST_MENDED = 3  # units that a suggested repair may change; more would be a guess
MOST_NAMES = 30  # only so many names are tried for it, since their subsets grow as the cube
LONGEST_SYMBOL = 2  # letters; a longer word may be a plural, or have a capital by chance
# Values are spread over these for the second route. Any will do that are unequal and near 1.
LOG_SIZES, STATES, PARAMETERS = (0.3, 0.8), (0.6, 0.9), (0.4, 1.3)
_TIMES = "time sec second min minute hr hour day wk week month yr year decade century generation"
_PURE = r"(?i)^\s*(none|dimensionless|unitless|-?)\s*$"


def _tidied(unit: str) -> str:
    """`per unit time` is 1/time, `day-1` is day^-1, and `dimensionless` is 1."""
    unit = re.sub(r"(?i)\bunit\s+(of\s+)?", "", re.sub(_PURE, "1", plain(unit)))
    unit = re.sub(r"(?i)\bper\b", "/", re.sub(r"(?i)^\s*per\b", "1/", unit))
    return re.sub(r"(?<=[A-Za-z])-(\d)", r"^-\1", unit)


def _stem(word: str) -> str:
    if len(word) <= LONGEST_SYMBOL:
        return word
    return re.sub(r"(?<!s)s$", "", re.sub(r"ies$", "y", word.lower()))


def _measures(words: set[str]) -> dict[str, sympy.Symbol]:
    """What each word measures, as far as its spelling shows: `Days` is time, `Cells` is `cell`."""
    stems = {word: _stem(word) for word in words}
    # t is a time only where no other word is: it is also a tonne.
    times = set(stems.values()) & {*_TIMES.split(), *"shdy"} or {"t", "T"}
    stems = {word: "time" if stem in times else stem for word, stem in stems.items()}
    return {
        word: sympy.Symbol(stem, positive=True) for word, stem in (stems | {"time": "time"}).items()
    }


def _balances(model: Model) -> sympy.Matrix:
    """Rows r with r @ d = 0, where d holds the powers of one unit in each name and in time."""
    symbols = [*model.field.x, *model.field.p]
    basis, rows = sympy.eye(len(symbols) + 1), list[sympy.Matrix]()

    def unit(node: sympy.Expr) -> sympy.Matrix:
        parts = [unit(a) for a in node.args]
        if node.is_Add:
            rows.extend(part - parts[0] for part in parts[1:])
            return parts[0]
        if node.is_Mul:
            return sum(parts[1:], parts[0])
        if node.is_Pow and node.exp.is_Rational:
            return parts[0] * node.exp
        rows.extend(parts)  # a function needs a pure number
        return basis[symbols.index(node), :] if node in symbols else 0 * basis[0, :]

    for i, rate in enumerate(model.field.f):
        if rate != 0:
            rows.append(unit(rate) - basis[i, :] + basis[-1, :])
    return sympy.Matrix.vstack(*rows)


def _repair(
    model: Model, balance: sympy.Matrix, powers: sympy.Matrix, bases: list[sympy.Symbol]
) -> str:
    """New units for the fewest parameters that make the terms balance, if a few do."""
    ours, misfit = [*model.variables, *model.parameters], balance * powers
    parameters = range(len(model.variables), min(len(ours), MOST_NAMES))
    for size in range(1, MOST_MENDED + 1):
        for chosen in map(list, itertools.combinations(parameters, size)):
            columns = balance[:, chosen]
            if columns.rank() == size == columns.row_join(misfit).rank():
                mended = powers[chosen, :] - columns.solve_least_squares(misfit)
                fixes = (
                    f"{ours[i]}: {sympy.Mul(*(base**e for base, e in zip(bases, row)))}"
                    for i, row in zip(chosen, mended.tolist())
                )
                return ", ".join(fixes).replace("**", "^")
    return ""


def _is_invariant(model: Model, powers: sympy.Matrix) -> bool:
    """The second route: a change in the size of every unit must leave the dynamics alone."""
    n = len(model.variables)
    factors = np.exp(np.array(powers, dtype=float) @ np.linspace(*LOG_SIZES, powers.cols))
    x, p = np.linspace(*STATES, n), np.linspace(*PARAMETERS, len(model.parameters))
    changed = model.field.rates(x * factors[:n], p * factors[n:-1]) * factors[-1] / factors[:n]
    return np.allclose(changed, model.field.rates(x, p), rtol=NEGLIGIBLE, atol=0)


def read(claim: Claim) -> tuple[dict[str, str], dict[str, sympy.Symbol], list[sympy.Expr]]:
    """The units as written, what each of their words measures, and each unit as a formula."""
    model, ours = claim.model, [*claim.model.variables, *claim.model.parameters]
    with place("units"):
        extra = files.table(claim.keys.get("units", {}))
        written = dict(model.units) | {
            names.resolve(k, ours, "name"): files.text(v) for k, v in extra.items()
        }
        if missing := [name for name in ours if name not in written]:
            raise InputError(f"no unit is given for {', '.join(missing)}")
        texts = [_tidied(written[name]) for name in ours]
        words = {word for text in texts for word in names.WORD.findall(text)}
        measures = _measures(words)
        parsed = [parser.formula(text, measures).value for text in texts]
    return written, measures, parsed


def units(claim: Claim, route: Route) -> Finding:
    """Each term of x' has the unit of x per time, and a function's argument has none.

    `units` adds to those of the model file.
    """
    model, (written, measures, parsed) = claim.model, read(claim)
    scope = {s.name: s for s in sorted(set(measures.values()), key=str)}
    powers = sympy.Matrix(
        [[u.as_powers_dict().get(s, 0) for s in scope.values()] for u in [*parsed, scope["time"]]]
    )
    balance = _balances(model)
    printed = ", ".join(f"{k}: {v}" for k, v in written.items())
    if (balance * powers).is_zero_matrix:
        return Finding("confirmed", "exact", printed, "every term balances")
    computed = "the terms do not balance"
    if not any(unit.has(scope["time"]) for unit in parsed) and any(u.free_symbols for u in parsed):
        note = f"No unit is one that we know as a time: {', '.join(_TIMES.split())}."
        return Finding("undecided", "exact", printed, computed, note=note)
    if repair := _repair(model, balance, powers, list(scope.values())):
        computed += f"; they do with {repair}"
    seconded = not _is_invariant(model, powers)
    return Finding("refuted", "exact", printed, computed, slight=True, seconded=seconded)
