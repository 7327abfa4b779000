"""Propose cases that meet a condition, by optimisation. A check disposes of each one."""

import contextlib
import itertools
from collections.abc import Iterator
from fractions import Fraction
from typing import NamedTuple

import numpy as np
import sympy
from scipy.optimize import minimize

from nullcline.audit.checks.cases import Case, papers_cases
from nullcline.audit.checks.margins import margins
from nullcline.audit.checks.proofs import Domain, Region
from nullcline.base.tolerances import NEGLIGIBLE, ROUND_OFF
from nullcline.exact import logic
from nullcline.exact.algebraic import TooLarge
from nullcline.model.evaluate import NotRational
from nullcline.model.field import Array
from nullcline.model.scales import scales

SPREADS = (0.3, 1.0, 2.0, 4.0)  # of the starts' logarithms about the paper's values, by turns
DEPTHS = (0.03, 0.001, 0.2, 1e-5, 0.01)  # the margins sought, by turns: inside and on the border
REACH = 16.0  # the most that a logarithm moves, which is seven powers of ten
ITERATIONS = 40  # SLSQP nearly always converges in half as many, if at all
STEP = 1e-7  # of a difference quotient: about the square root of the round-off
SOLVED = 1e-11  # what may be left of an equation, as a share of its terms
TRANSVERSE = 1e-3  # equations with no smaller singular value have a true root beside a rough one
MOST_REGIONS = 16  # that are searched
SHORT_DIGITS = (3, 6, 15)  # to which a proposal is rounded: the fewest that keep its margin
HUNTS = 24  # starts of a hunt for a counterexample


class _Chart(NamedTuple):
    """Each symbol is size*exp(u) if it is positive, and else size*sinh(u)."""

    symbols: list[sympy.Symbol]
    sizes: Array
    positive: Array

    def values(self, u: Array) -> dict[sympy.Symbol, Array]:
        """The first axis of `u` runs over the symbols."""
        values = self.sizes * np.where(self.positive, np.exp(u.T), np.sinh(u.T))
        return dict(zip(self.symbols, values.T))


class _Search:
    """Maximise t, where the region's equations hold and each other margin is at least t."""

    def __init__(self, domain: Domain, region: Region) -> None:
        model = domain.claim.model
        parts = sympy.And.make_args(logic.rewritten(region.condition))
        parts = [part for part in sorted(parts, key=sympy.default_sort_key) if part.free_symbols]
        self.equations = [part for part in parts if isinstance(part, sympy.Eq)]
        self.others = [part for part in parts if not isinstance(part, sympy.Eq)]
        own = dict(zip(model.field.p, model.values)) | dict(zip(model.field.x, scales(model).sizes))
        symbols = sorted(
            {*region.condition.free_symbols, *model.field.p} - {*domain.fixed}, key=str
        )
        positive = [own.get(s, -1) >= 0 for s in symbols]
        if not model.nonnegative:
            positive = [sign and s not in model.field.x for s, sign in zip(symbols, positive)]
        sizes = np.array([abs(own.get(s, 1)) or 1 for s in symbols], dtype=float)
        self.chart = _Chart(symbols, sizes, np.array(positive))
        self.known: dict[bytes, Array] = {}

    def _rows(self, z: Array) -> Array:
        """For each constraint its value at z = (u, t), and then its gradient."""
        if z.tobytes() not in self.known:
            probes = z[:, None] + STEP * np.eye(len(z), len(z) + 1, 1)
            found = margins([*self.equations, *self.others], self.chart.values(probes[:-1]))
            rows = np.reshape(
                [np.broadcast_to(m, len(z) + 1) for m in found], (-1, len(z) + 1)
            ).copy()
            rows[len(self.equations) :] -= probes[-1]
            rows[:, 1:] = (rows[:, 1:] - rows[:, :1]) / STEP
            self.known = {z.tobytes(): rows}
        return self.known[z.tobytes()]

    def _constraint(self, kind: str, part: list[int]) -> dict[str, object]:
        return {
            "type": kind,
            "fun": lambda z: self._rows(z)[part, 0].copy(),
            "jac": lambda z: self._rows(z)[part, 1:].copy(),
        }

    def solve(
        self, start: Array, depth: float, edge: int | None = None
    ) -> dict[sympy.Symbol, Array] | None:
        """A point of the region that is reached from `start`, with margins up to `depth`.

        With `edge`, that one of the inequalities holds by no more than it must.
        """
        k, downhill = len(self.equations), -np.eye(len(start) + 1)[-1]
        loose = list(range(k, k + len(self.others)))
        tight = [loose.pop(edge % len(loose))] if loose and edge is not None else []
        parts = {"eq": [*range(k), *tight], "ineq": loose}
        z = minimize(
            lambda z: (-z[-1], downhill),
            np.append(start, depth),
            jac=True,
            method="SLSQP",
            bounds=[(-REACH, REACH)] * len(start) + [(-1, depth)],
            constraints=[self._constraint(*part) for part in parts.items() if part[1]],
            options={"maxiter": ITERATIONS, "ftol": ROUND_OFF},
        ).x
        rows = self._rows(z)
        if (np.abs(rows[:k, 0]) > SOLVED).any() or (rows[k:, 0] + z[-1] < NEGLIGIBLE).any():
            return None
        if k and np.linalg.svd(rows[:k, 1:], compute_uv=False).min() < TRANSVERSE:
            return None
        return self.chart.values(z[:-1])


def _searches(domain: Domain, condition: sympy.Basic) -> list[_Search]:
    """Searches for `condition`, or for as much of it as can be put in formulas."""
    claim, language = domain.claim, domain.claim.language
    name = claim.at or min(language.points_in(condition), default="")

    def local(atom: sympy.Basic) -> sympy.Basic:
        """stable(E) becomes `stable` at E. Counts, and words about other points, are let go."""
        if not language.points_in(atom):
            return atom
        flags = {s: language.flags[s] for s in atom.free_symbols & language.flags.keys()}
        own = {s: language.flag(word, "") for s, (word, of) in flags.items() if of == name}
        return atom.xreplace(own) if own else sympy.true

    def of_parameters(atom: sympy.Basic) -> sympy.Basic:
        return atom if atom.free_symbols <= {*claim.model.field.p} else sympy.true

    def within(where: Domain, wanted: sympy.Basic) -> list[_Search]:
        searches: list[_Search] = []
        with contextlib.suppress(TooLarge, NotRational):
            for region in itertools.islice(where.regions(wanted), MOST_REGIONS):
                if region.condition is not sympy.false:
                    searches.append(_Search(domain, region))
        return searches

    if searches := within(domain, condition):
        return searches
    if name:
        searches = within(Domain(claim.changed(at=name)), logic.rewritten(condition, local))
    return searches + within(Domain(claim.without("at")), logic.rewritten(condition, of_parameters))


def proposals(
    domain: Domain, condition: sympy.Basic, starts: int, edges: bool = False
) -> Iterator[list[Case]]:
    """For each seeded start that leads to one, a case that should meet `condition`.

    It comes rounded to few digits and then to more, since a short one is easier to check by hand.
    With `edges`, every other one lies just inside the border.
    """
    searches, draw = _searches(domain, condition), np.random.default_rng(0)
    own = papers_cases(domain.claim)[0]
    for k in range(starts if searches else 0):
        turn, which = divmod(k, len(searches))
        search = searches[which]
        start = draw.normal(0, SPREADS[turn % len(SPREADS)], len(search.chart.symbols))
        edge = turn // 2 if edges and turn % 2 else None
        if point := search.solve(start.clip(-REACH, REACH), DEPTHS[turn % len(DEPTHS)], edge):
            yield [
                own | {s: Fraction(f"{point[s]:.{digits}g}") for s in own.keys() & point.keys()}
                for digits in SHORT_DIGITS
            ]
