"""Put a statement about all parameter values to the prover."""

import itertools
from collections.abc import Collection, Iterator
from dataclasses import dataclass
from functools import cached_property

import sympy

from nullcline.audit.claims import Claim
from nullcline.audit.language import principal_sums, replace
from nullcline.exact.algebraic import TooLarge
from nullcline.exact.prover import Decision, Problem
from nullcline.exact.rational import coefficients
from nullcline.model.arithmetic import symbol
from nullcline.model.evaluate import NotRational
from nullcline.model.model import Model
from nullcline.steady.closed_forms import general_forms
from nullcline.steady.faces import blocks, face_with, subsets

LARGEST_BLOCK = 3  # variables; Routh and Hurwitz's conditions are written out no further
MOST_ROOTS = 5  # in one count; k roots are spelt out as 2^k cases
MOST_DISCRIMINANTS = 2  # k of them make 3^k cases, each a problem for the prover
REAL_ROOTS = {"<": 0, "==": 1, ">": 2}  # of a quadratic, by the sign of its discriminant


def _is(left: sympy.Expr, relation: str) -> sympy.Basic:
    return sympy.Rel(left, 0, relation, evaluate=False)


def _is_impossible(problem: Problem) -> bool:
    return problem.decide().answer == "impossible"


def zeros(model: Model, present: Collection[int]) -> dict[sympy.Symbol, sympy.Expr]:
    """The substitution x = 0 for each variable that is not `present`."""
    return {x: sympy.S.Zero for i, x in enumerate(model.field.x) if i not in present}


def _block_tests(matrix: sympy.Matrix) -> dict[str, sympy.Basic]:
    """Routh and Hurwitz's conditions, and the like, for a block of up to three variables."""
    if matrix.rows > LARGEST_BLOCK:
        raise TooLarge
    c = principal_sums(matrix)
    hurwitz, flat, real = list(c), _is(c[-1], "=="), sympy.true
    if len(c) == 2:
        flat, real = flat | _is(c[0], "==") & _is(c[1], ">"), _is(c[0] ** 2 - 4 * c[1], ">=")
    if len(c) == 3:
        a, b, d = c
        hurwitz.append(a * b - d)
        flat |= _is(a * b - d, "==") & _is(b, ">")
        real = _is(a**2 * b**2 - 4 * b**3 - 4 * a**3 * d - 27 * d**2 + 18 * a * b * d, ">=")
    stable = sympy.And(*(_is(h, ">") for h in hurwitz))
    grows = sympy.Or(*(_is(h, "<") for h in hurwitz))
    return {"stable": stable, "unstable": grows, "nonhyperbolic": flat, "real": real}


def _flag(matrix: sympy.Matrix, word: str) -> sympy.Basic:
    """A word such as `stable` as inequalities, from the diagonal blocks of `matrix`."""
    parts = [
        matrix.extract(list(b), list(b))
        for b in blocks([[e != 0 for e in row] for row in matrix.tolist()])
    ]

    def test(name: str, sign: int = 1) -> sympy.Basic:
        join = sympy.And if name in ("stable", "real") else sympy.Or
        return join(*(_block_tests(sign * part)[name] for part in parts))

    if word == "saddle":
        return test("unstable") & test("unstable", -1) & ~test("nonhyperbolic")
    if word in ("node", "focus"):
        return (test("stable") | test("stable", -1)) & (
            test("real") if word == "node" else ~test("real")
        )
    return test(word)


def _candidates(
    model: Model, condition: sympy.Basic
) -> Iterator[tuple[sympy.Expr, list[sympy.Basic]]]:
    """For each family of equilibria, a discriminant and the condition for each root to count."""
    for form in general_forms(model):
        steps = [(i, coefficients(step[0], i)) for i, step in form.chain.steps]
        inside = [_is(model.field.x[i], ">") for i in form.present if model.nonnegative]
        wanted = sympy.And(replace(condition, zeros(model, form.present)), *inside)
        if _is_impossible(Problem(wanted)):
            continue
        if (
            form.chain.free
            or sum(len(a) - 2 for _, a in steps) > 1
            or any(len(s) > 1 for _, s in form.chain.steps)
        ):
            raise TooLarge
        roots: list[dict[sympy.Symbol, sympy.Expr]] = [{}]
        discriminant = sympy.S.One
        for i, polynomials in steps:
            a, x = [form.ring.expression(c) for c in polynomials], model.field.x[i]
            if len(a) == 2:
                roots = [root | {x: (-a[0] / a[1]).xreplace(root)} for root in roots]
            else:
                c, b, lead = (each.xreplace(roots[0]) for each in a)
                discriminant = b**2 - 4 * lead * c
                roots = [
                    roots[0] | {x: (s * sympy.sqrt(discriminant) - b) / (2 * lead)} for s in (1, -1)
                ]
        yield discriminant, [replace(wanted, root) for root in roots]


def _counted(node: sympy.Basic, members: dict[sympy.Symbol, list[sympy.Basic]]) -> sympy.Basic:
    """`node` with each comparison of a count spelt out over the roots that can make it up."""
    if not node.free_symbols & members.keys():
        return node
    if not node.is_Relational:
        return node.func(*(_counted(part, members) for part in node.args))
    count = next(iter(node.free_symbols))
    if len(node.free_symbols) > 1 or len(members[count]) > MOST_ROOTS:
        raise TooLarge
    choices = itertools.product((True, False), repeat=len(members[count]))
    fitting = (picks for picks in choices if node.subs(count, sum(picks)))
    return sympy.Or(
        *(sympy.And(*(m if p else ~m for m, p in zip(members[count], picks))) for picks in fitting)
    )


@dataclass(frozen=True, eq=False)
class Domain:
    """The parameter values and states over which a claim ranges."""

    claim: Claim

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
        return sympy.And(*parts, *(_is(p, ">=") for p, value in free.items() if value == 0))

    def problems(self, condition: sympy.Basic, loose: bool = False) -> Iterator[Problem]:
        """Problems, one possible if `condition` is. Raises `TooLarge` or `NotRational`."""
        language, model = self.claim.language, self.claim.model
        if any(language.flags[s][1] for s in condition.free_symbols & language.flags.keys()):
            raise TooLarge
        for case in self._count_cases(language.written_out(condition) & self.assume):
            if self.claim.at:
                yield from self._at_equilibria(case, loose)
            else:
                inside = [_is(x, ">=") for x in model.field.x if model.nonnegative and case.has(x)]
                yield Problem(replace(sympy.And(case, *inside), self.fixed), self.positive)

    def _at_equilibria(self, condition: sympy.Basic, loose: bool) -> Iterator[Problem]:
        """One problem for each face on which an equilibrium may have the name `at`."""
        language, model = self.claim.language, self.claim.model
        for present in subsets(model):
            face, zero = face_with(model, present), zeros(model, present)
            there = [model.field.x[i] for i in present if model.nonnegative]
            positive = [*there, *self.positive]
            named = replace(language.condition_of(self.claim.at), zero | self.fixed)
            if not face.defined or _is_impossible(Problem(named, positive)):
                continue
            flags = self._flags(condition, model.field.jacobian.xreplace(zero))
            at_rest = [_is(f, "==") for f in face.equations]
            whole = sympy.And(replace(replace(condition, flags), zero), named, *at_rest)
            yield Problem(replace(whole, self.fixed), positive, loose)

    def _flags(
        self, condition: sympy.Basic, matrix: sympy.Matrix
    ) -> dict[sympy.Symbol, sympy.Basic]:
        """What each word in `condition` means for the Jacobian `matrix`."""
        flags = self.claim.language.flags
        return {s: _flag(matrix, flags[s][0]) for s in condition.free_symbols & flags.keys()}

    def _count_cases(self, condition: sympy.Basic) -> Iterator[sympy.Basic]:
        """`condition` without counts, in one case for each sign of each discriminant."""
        language = self.claim.language
        counts = sorted(condition.free_symbols & language.counts.keys(), key=str)
        families = {
            c: list(
                _candidates(self.claim.context.model, language.condition_of(language.counts[c]))
            )
            for c in counts
        }
        discriminants = list(
            dict.fromkeys(d for family in families.values() for d, _ in family if d != 1)
        )
        if len(discriminants) > MOST_DISCRIMINANTS:
            raise TooLarge
        for signs in itertools.product(REAL_ROOTS, repeat=len(discriminants)):
            real = {d: REAL_ROOTS[sign] for d, sign in zip(discriminants, signs)}
            members = {
                c: [m for d, roots in family for m in roots[: real.get(d, 1)]]
                for c, family in families.items()
            }
            yield sympy.And(_counted(condition, members), *map(_is, discriminants, signs))

    def _impossible_for_any_matrix(self, condition: sympy.Basic) -> bool:
        """A statement about the Jacobian alone, such as Routh and Hurwitz's, needs no model."""
        language, jacobian = self.claim.language, self.claim.model.field.jacobian
        used, n = condition.free_symbols, jacobian.rows
        own_flags = {s for s, (_, name) in language.flags.items() if not name}
        quantities = used - own_flags
        if not used or not quantities <= language.derived.keys() or n > LARGEST_BLOCK:
            return False
        kinds = {language.derived[s][0] for s in quantities}
        if "slope" in kinds:
            return False
        matrix = sympy.Matrix(n, n, lambda i, j: symbol(f"_{i}{j}") if jacobian[i, j] != 0 else 0)
        if "entry" not in kinds:  # a companion matrix has any characteristic polynomial
            matrix = sympy.Matrix(n, n, lambda i, j: symbol(f"_{j}") if i == 0 else int(i == j + 1))
        flags = self._flags(condition, matrix)
        return _is_impossible(Problem(replace(language.written_out(condition, matrix), flags)))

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
