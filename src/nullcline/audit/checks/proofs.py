"""Put a statement about all parameter values to the prover."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import sympy

from nullcline.audit.calculus import where_defined
from nullcline.audit.checks.counts import without_counts
from nullcline.audit.checks.hurwitz import inequalities
from nullcline.audit.checks.restriction import faces_named, on_face
from nullcline.audit.claim import Claim
from nullcline.audit.language import replace
from nullcline.exact import logic
from nullcline.exact.algebraic import TooLarge
from nullcline.exact.logic import Truth, signed
from nullcline.exact.prover import Decision, Problem
from nullcline.exact.rationalise import either
from nullcline.model.arithmetic import symbol
from nullcline.model.evaluate import NotRational
from nullcline.steady.planar_hopf import focal_value

OF_MATRIX = ("entry", "coefficient")  # the kinds of quantity that need nothing but the Jacobian
LARGEST_GENERAL = 4  # rows of a matrix whose entries are all unknowns of one problem


class Region(NamedTuple):
    """A condition on the parameters and the state alone, and the symbols that are above zero."""

    condition: sympy.Basic
    positive: list[sympy.Symbol]


@dataclass(frozen=True, eq=False)
class Domain:
    """The parameter values and states over which a claim ranges.

    With `face`, its equilibria are only those at which just these species are present.
    """

    claim: Claim
    face: tuple[int, ...] | None = None

    @cached_property
    def fixed(self) -> dict[sympy.Symbol, sympy.Rational]:
        """The parameters that the claim sets."""
        return {self.claim.model.scope[k]: sympy.Rational(v) for k, v in self.claim.setting.items()}

    @cached_property
    def positive(self) -> list[sympy.Symbol]:
        """A parameter is taken to be positive if its value in the model file is."""
        return [
            p for p, v in self.claim.model.exact_values.items() if v > 0 and p not in self.fixed
        ]

    @cached_property
    def assume(self) -> sympy.Basic:
        """`assume` from the file, and that a parameter at zero is not negative."""
        free = {p: v for p, v in self.claim.model.exact_values.items() if p not in self.fixed}
        parts = [
            c
            for c in sympy.And.make_args(self.claim.context.assume)
            if c.free_symbols & free.keys()
        ]
        return sympy.And(*parts, *(signed(p, ">=") for p, value in free.items() if value == 0))

    @cached_property
    def at_hopf(self) -> sympy.Basic:
        """Where l1 is defined in the plane: the trace is zero and the determinant is positive."""
        words = self.claim.language.words
        return signed(words["trace"], "==") & signed(words["det"], ">")

    def _if_defined(self, atom: sympy.Basic) -> sympy.Basic:
        """A derivative has a value only where its formula has one, and l1 only at a Hopf point."""
        language, field = self.claim.language, self.claim.model.field
        needs = [where_defined(formula) for formula in language.operands_in(atom)]
        if atom.has(language.l1) and len(field.x) == 2:
            needs.append(self.at_hopf)
            if set(atom.args) == {language.l1, sympy.S.Zero}:  # its sign needs no square root
                atom = replace(atom, {language.l1: focal_value(field)})
        return sympy.And(atom, *needs)

    def regions(self, condition: sympy.Basic) -> Iterator[Region]:
        """Regions that cover the points where `condition` is true, with no face left out.

        Raises `TooLarge` or `NotRational` where it cannot go on.
        """
        language, model = self.claim.language, self.claim.model
        if any(language.flags[s][1] for s in condition.free_symbols & language.flags.keys()):
            raise TooLarge
        if condition.has(*language.properties):
            raise TooLarge
        if language.operands_in(condition) or condition.has(language.l1):
            condition = logic.rewritten(condition, self._if_defined)
        used = condition.free_symbols & language.derived.keys()
        by_face = {s for s in used if self.claim.at and language.derived[s][0] == "change"}
        whole = replace(condition, {s: language.meaning(s) for s in used - by_face}) & self.assume
        for case in without_counts(language, whole, self.positive):
            if self.claim.at:
                yield from self._at_equilibria(replace(case, self.fixed))
            else:
                inside = [
                    signed(x, ">=") for x in model.field.x if model.nonnegative and case.has(x)
                ]
                yield Region(replace(sympy.And(case, *inside), self.fixed), self.positive)

    def problems(self, condition: sympy.Basic, loose: bool = False) -> Iterator[Problem]:
        """Problems, one possible if `condition` is. Raises as `regions` does."""
        return (Problem(*region, loose) for region in self.regions(condition))

    def _at_rest(self, present: tuple[int, ...]) -> sympy.Basic:
        """f = 0 on a face, per capita where possible. At a pole it is false, and at 0/0 unknown."""
        model, parts = self.claim.model, []
        for i, (rate, growth) in enumerate(zip(model.field.f, model.field.per_capita)):
            if i in present and model.nonnegative and growth is not None:
                rate = growth
            there = on_face(rate.xreplace(self.fixed), model, present, self.positive)
            if there.has(sympy.nan):
                parts.append(either(f"rests{i}"))
            elif there.has(sympy.zoo):
                return sympy.false
            elif there != 0:
                parts.append(signed(there, "=="))
        return sympy.And(*parts)

    def _at_equilibria(self, condition: sympy.Basic) -> Iterator[Region]:
        """One region for each face on which an equilibrium may have the name `at`."""
        model = self.claim.model
        name = replace(self.claim.language.condition_of(self.claim.at), self.fixed)
        for present, named in faces_named(model, name, self.positive):
            if self.face not in (None, present):
                continue
            if (at_rest := self._at_rest(present)) is sympy.false:
                continue
            matrix = on_face(
                model.field.jacobian.xreplace(self.fixed), model, present, self.positive
            )
            changes = self.claim.language.changes(condition, {*range(matrix.rows)} - {*present})
            there = replace(replace(condition, changes), self.fixed) if changes else condition
            there = on_face(there, model, present, self.positive)
            whole = sympy.And(replace(there, self._flags(condition, matrix)), named, at_rest)
            species = [model.field.x[i] for i in present if model.nonnegative]
            yield Region(whole, [*species, *self.positive])

    def _flags(
        self, condition: sympy.Basic, matrix: sympy.Matrix
    ) -> dict[sympy.Symbol, sympy.Basic]:
        """What each word in `condition` means for the Jacobian `matrix`."""
        flags = self.claim.language.flags
        return {s: inequalities(matrix, flags[s][0]) for s in condition.free_symbols & flags.keys()}

    def _impossible_for_any_matrix(self, condition: sympy.Basic) -> bool:
        """A statement about the Jacobian alone, such as Routh and Hurwitz's, needs no model."""
        language, jacobian = self.claim.language, self.claim.model.field.jacobian
        own_flags = {s for s, (_, name) in language.flags.items() if not name}
        of_matrix = {s for s, (kind, *_) in language.derived.items() if kind in OF_MATRIX}
        parts = sympy.And.make_args(condition)
        condition = sympy.And(*(p for p in parts if p.free_symbols <= own_flags | of_matrix))
        used, n = condition.free_symbols, jacobian.rows
        kinds = {language.derived[s][0] for s in used - own_flags}
        if not used or ("entry" in kinds and n > LARGEST_GENERAL):
            return False
        matrix = sympy.Matrix(n, n, lambda i, j: symbol(f"_{i}{j}") if jacobian[i, j] != 0 else 0)
        if "entry" not in kinds:  # a companion matrix has any characteristic polynomial
            matrix = sympy.Matrix(n, n, lambda i, j: symbol(f"_{j}") if i == 0 else int(i == j + 1))
        flags = self._flags(condition, matrix)
        general = replace(language.written_out(condition, matrix), flags)
        return Problem(general).decide().answer == "impossible"

    def decide(self, condition: sympy.Basic) -> Iterator[Decision]:
        """The prover's answer on each part of the domain."""
        try:
            if self._impossible_for_any_matrix(condition):
                yield Decision("impossible")
                return
            for problem in self.problems(condition):
                yield problem.decide()
        except (TooLarge, NotRational):
            yield Decision("unknown")

    def possible(self, condition: sympy.Basic) -> Truth:
        """Whether `condition` is true somewhere in the domain."""
        return logic.some(decision.possible for decision in self.decide(condition))
