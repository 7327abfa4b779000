"""Put a statement about all parameter values to the prover."""

import itertools
from collections.abc import Iterator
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


def _is(left: sympy.Expr, relation: str) -> sympy.Basic:
    return sympy.Rel(left, 0, relation, evaluate=False)


def _block_tests(matrix: sympy.Matrix) -> dict[str, sympy.Basic]:
    """Routh and Hurwitz's conditions, and the like, for a block of up to three variables."""
    if matrix.rows > 3:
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
    stable, grows = (
        sympy.And(*(_is(h, ">") for h in hurwitz)),
        sympy.Or(*(_is(h, "<") for h in hurwitz)),
    )
    return {"stable": stable, "unstable": grows, "nonhyperbolic": flat, "real": real}


def _flag(matrix: sympy.Matrix, word: str) -> sympy.Basic:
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
        absent = {x: sympy.S.Zero for i, x in enumerate(model.field.x) if i not in form.present}
        wanted = sympy.And(replace(condition, absent), *inside)
        if Problem(wanted).decide().answer == "impossible":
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
    if len(node.free_symbols) > 1 or len(members[count]) > 5:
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
            if not self.claim.at:
                inside = [_is(x, ">=") for x in model.field.x if model.nonnegative and case.has(x)]
                yield Problem(replace(sympy.And(case, *inside), self.fixed), self.positive)
            for present in subsets(model) if self.claim.at else ():
                face = face_with(model, present)
                zero = {x: sympy.S.Zero for i, x in enumerate(model.field.x) if i not in present}
                there = [model.field.x[i] for i in present if model.nonnegative]
                named = replace(language.condition_of(self.claim.at), zero | self.fixed)
                if (
                    not face.defined
                    or Problem(named, [*there, *self.positive]).decide().answer == "impossible"
                ):
                    continue
                matrix = model.field.jacobian.xreplace(zero)
                flags = {
                    s: _flag(matrix, language.flags[s][0])
                    for s in case.free_symbols & language.flags.keys()
                }
                whole = sympy.And(
                    replace(replace(case, flags), zero),
                    named,
                    *(_is(f, "==") for f in face.equations),
                )
                yield Problem(replace(whole, self.fixed), [*there, *self.positive], loose)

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
            dict.fromkeys(d for found in families.values() for d, _ in found if d != 1)
        )
        if len(discriminants) > 2:
            raise TooLarge
        for signs in itertools.product(("<", "==", ">"), repeat=len(discriminants)):
            real = {d: ("<", "==", ">").index(sign) for d, sign in zip(discriminants, signs)}
            members = {
                c: [m for d, roots in found for m in roots[: real.get(d, 1)]]
                for c, found in families.items()
            }
            yield sympy.And(_counted(condition, members), *map(_is, discriminants, signs))

    def _impossible_for_any_matrix(self, condition: sympy.Basic) -> bool:
        """A statement about the Jacobian alone, such as Routh and Hurwitz's, needs no model."""
        language, jacobian = self.claim.language, self.claim.model.field.jacobian
        kinds = {
            language.derived.get(s, language.flags.get(s, "?")[-1:])[0]
            for s in condition.free_symbols
        }
        if not kinds or not kinds <= {"entry", "coefficient", ""} or (n := jacobian.rows) > 3:
            return False
        matrix = sympy.Matrix(n, n, lambda i, j: symbol(f"_{i}{j}") if jacobian[i, j] != 0 else 0)
        if "entry" not in kinds:  # a companion matrix has any characteristic polynomial
            matrix = sympy.Matrix(n, n, lambda i, j: symbol(f"_{j}") if i == 0 else int(i == j + 1))
        flags = {
            s: _flag(matrix, language.flags[s][0])
            for s in condition.free_symbols & language.flags.keys()
        }
        return (
            Problem(replace(language.written_out(condition, matrix), flags)).decide().answer
            == "impossible"
        )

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
