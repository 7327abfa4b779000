"""Whether the units that a paper lists balance its equations."""

import itertools
import re

import numpy as np
import sympy

from nullcline.audit.claims import Claim
from nullcline.audit.finding import Finding, Route
from nullcline.errors import InputError, place
from nullcline.model import files, names, parser
from nullcline.model.model import Model

_TIMES = "time t s sec second min minute h hr hour d day wk week month y yr year generation"


def _dimension(word: str) -> str:
    """What a unit measures, as far as its spelling shows: `Days` is time, and `Cells` is `cell`."""
    plain = re.sub(r"(?<!s)s$", "", word.lower()) if len(word) > 2 else word
    return "time" if plain in (*_TIMES.split(), "T") else plain


def _balances(model: Model) -> sympy.Matrix:
    """Rows r with r @ d = 0, where d holds the powers of one unit in each name and in time."""
    symbols = [*model.field.x, *model.field.p]
    basis, rows = sympy.eye(len(symbols) + 1), list[sympy.Matrix]()

    def unit(node: sympy.Expr) -> sympy.Matrix:
        parts = [unit(a) for a in node.args]
        if node.is_Add:
            rows.extend(part - parts[0] for part in parts[1:])
            return parts[0]
        if node.is_Mul or node.is_Pow and node.exp.is_Rational:
            return sum(parts[1:], parts[0]) if node.is_Mul else parts[0] * node.exp
        rows.extend(parts)  # a function needs a pure number
        return basis[symbols.index(node), :] if node in symbols else 0 * basis[0, :]

    for i, rate in enumerate(model.field.f):
        rows.extend([unit(rate) - basis[i, :] + basis[-1, :]] if rate != 0 else [])
    return sympy.Matrix.vstack(*rows)


def units(claim: Claim, route: Route) -> Finding:
    """Whether the units balance. `units` adds to those of the model file."""
    model, ours = claim.model, [*claim.model.variables, *claim.model.parameters]
    with place("units"):
        extra = files.table(claim.keys.get("units", {}))
        written = dict(model.units) | {
            names.resolve(k, ours, "name"): files.text(v) for k, v in extra.items()
        }
        if missing := [name for name in ours if name not in written]:
            raise InputError(f"no unit is given for {', '.join(missing)}")
        words = {w for text in written.values() for w in names.WORD.findall(text)} - {"none"}
        measures = {w: sympy.Symbol(_dimension(w), positive=True) for w in [*words, "time"]}
        parsed = [
            parser.formula(written[name], measures | {"none": sympy.S.One}).value for name in ours
        ]
    scope = {s.name: s for s in sorted(set(measures.values()), key=str)}
    powers = sympy.Matrix(
        [[u.as_powers_dict().get(s, 0) for s in scope.values()] for u in [*parsed, scope["time"]]]
    )
    balance, n = _balances(model), len(model.variables)
    printed = ", ".join(f"{k}: {v}" for k, v in written.items())
    misfit = balance * powers
    if misfit.is_zero_matrix:
        return Finding("confirmed", "exact", printed, "every term balances")
    if not any(unit.has(scope["time"]) for unit in parsed) and words:
        note = f"No unit is one that we know as a time: {', '.join(_TIMES.split())}."
        return Finding("undecided", "exact", printed, "the terms do not balance", note=note)
    computed = "the terms do not balance"
    for chosen in (
        c for k in (1, 2, 3) for c in itertools.combinations(range(n, min(len(ours), 30)), k)
    ):
        columns = balance[:, list(chosen)]
        if columns.rank() == len(chosen) == columns.row_join(misfit).rank():
            mended = powers[list(chosen), :] - columns.solve_least_squares(misfit)
            fixes = (
                f"{ours[i]}: {sympy.Mul(*(s**e for s, e in zip(scope.values(), row)))}"
                for i, row in zip(chosen, mended.tolist())
            )
            computed += f"; they do with {', '.join(fixes)}".replace("**", "^")
            break
    # The second route changes the size of every unit, which must leave the dynamics alone.
    factors = np.exp(np.array(powers, dtype=float) @ np.linspace(0.3, 0.8, len(scope)))
    x, p = np.linspace(0.6, 0.9, n), np.linspace(0.4, 1.3, len(ours) - n)
    changed = model.field.rates(x * factors[:n], p * factors[n:-1]) * factors[-1] / factors[:n]
    seconded = not np.allclose(changed, model.field.rates(x, p), rtol=1e-9, atol=0)
    return Finding("refuted", "exact", printed, computed, slight=True, seconded=seconded)
