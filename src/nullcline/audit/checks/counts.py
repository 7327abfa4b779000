"""A count of equilibria as a condition on the parameters, from closed forms face by face."""

import itertools
from collections.abc import Collection, Iterator
from functools import lru_cache

import sympy

from nullcline.audit.checks.restriction import faces_named, on_face
from nullcline.audit.language import Language
from nullcline.audit.language import replace as substitute
from nullcline.exact.algebraic import TooLarge
from nullcline.exact.elimination import Chain, Elimination
from nullcline.exact.logic import signed
from nullcline.exact.rational import Ring, coefficients
from nullcline.model.evaluate import NotRational
from nullcline.model.model import Model

MOST_ROOTS = 5  # in one count; k roots are spelt out as 2^k cases
MOST_DISCRIMINANTS = 2  # k of them make 3^k cases, each a problem for the prover
REAL_ROOTS = {"<": 0, "==": 1, ">": 2}  # of a quadratic, by the sign of its discriminant

Family = tuple[sympy.Expr, list[sympy.Basic]]  # a discriminant, and when each root counts


@lru_cache(maxsize=256)
def _eliminated(model: Model, present: tuple[int, ...]) -> tuple[list[Chain], list[sympy.Expr]]:
    """The chains of one face, and the formulas in the parameters that they take not to be zero."""
    ring, n = Ring.of(model, model.field.p), len(model.variables)
    positive = [p for p, value in model.exact_values.items() if value > 0]
    try:
        rates = [ring.ratio(on_face(f, model, present, positive)) for f in model.field.f]
    except ZeroDivisionError:
        raise NotRational from None
    signs = [n + model.field.p.index(p) for p in positive] + list(present) * model.nonnegative
    elimination = Elimination(present, signs)
    chains = elimination.chains([f.top for f in rates], [f.bottom for f in rates])
    return chains, [ring.expression(factor) for factor in elimination.assumed]


def chains_on(model: Model, present: tuple[int, ...]) -> list[Chain]:
    """The equilibria on one face. Only the terms that are left there need be rational."""
    return _eliminated(model, present)[0]


def exceptions(
    language: Language, used: set[sympy.Symbol], positive: Collection[sympy.Symbol]
) -> list[sympy.Expr]:
    """The formulas at whose zeros the closed forms for the counts in `used` may fail."""
    counts = used & language.counts.keys()
    names = (language.condition_of(language.counts[count]) for count in counts)
    faces = {face for name in names for face, _ in faces_named(language.model, name, positive)}
    return sorted({q for face in faces for q in _eliminated(language.model, face)[1]}, key=str)


def _family(model: Model, chain: Chain, wanted: sympy.Basic) -> Family:
    steps = [(i, coefficients(step[0], i)) for i, step in chain.steps]
    if chain.free or sum(len(a) - 2 for _, a in steps) > 1:
        raise TooLarge
    if any(len(step) > 1 for _, step in chain.steps):
        raise TooLarge
    ring, discriminant = Ring.of(model, model.field.p), sympy.S.One
    roots: list[dict[sympy.Symbol, sympy.Expr]] = [{}]
    for i, polynomials in steps:
        a, x = [ring.expression(c) for c in polynomials], model.field.x[i]
        if len(a) == 2:
            roots = [root | {x: (-a[0] / a[1]).xreplace(root)} for root in roots]
        else:
            c, b, lead = (each.xreplace(roots[0]) for each in a)
            discriminant = b**2 - 4 * lead * c
            roots = [
                roots[0] | {x: (s * sympy.sqrt(discriminant) - b) / (2 * lead)} for s in (1, -1)
            ]
    return discriminant, [substitute(wanted, root) for root in roots]


def _families(
    model: Model, name: sympy.Basic, positive: Collection[sympy.Symbol]
) -> Iterator[Family]:
    for present, named in faces_named(model, name, positive):
        inside = [signed(model.field.x[i], ">") for i in present if model.nonnegative]
        for chain in chains_on(model, present):
            yield _family(model, chain, sympy.And(named, *inside))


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


def without_counts(
    language: Language, condition: sympy.Basic, positive: Collection[sympy.Symbol]
) -> Iterator[sympy.Basic]:
    """`condition` in one case for each sign of each discriminant. Raises if there is no formula."""
    if language.points_in(condition) & language.model.ranks.keys():
        raise TooLarge
    families = {
        c: list(_families(language.model, language.condition_of(language.counts[c]), positive))
        for c in sorted(condition.free_symbols & language.counts.keys(), key=str)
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
        yield sympy.And(_counted(condition, members), *map(signed, discriminants, signs))
