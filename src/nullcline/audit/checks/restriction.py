"""Formulas and names on a face of the domain, where some species are absent."""

import itertools
from collections.abc import Collection, Iterator

import sympy

from nullcline.audit.language import replace
from nullcline.exact.algebraic import TooLarge
from nullcline.exact.prover import Problem
from nullcline.exact.rationalise import is_positive
from nullcline.model.model import Model

MOST_FACES = 1_024  # that a proof visits: all those of ten species

Symbols = Collection[sympy.Symbol]


def zeros(model: Model, present: Collection[int]) -> dict[sympy.Symbol, sympy.Expr]:
    """The substitution x = 0 for each variable that is not `present`."""
    return {x: sympy.S.Zero for i, x in enumerate(model.field.x) if i not in present}


def on_face(
    node: sympy.Basic, model: Model, present: Collection[int], positive: Symbols
) -> sympy.Basic:
    """`node` where only the `present` species are. There x^p is 0 if p is plainly positive."""
    zero = zeros(model, present)
    if not zero:
        return node
    for power in node.atoms(sympy.Pow):
        vanishes = not power.exp.is_number and power.base.xreplace(zero) == 0
        if vanishes and is_positive(power.exp, positive):
            zero[power] = sympy.S.Zero
    return replace(node, zero)


def faces_named(
    model: Model, name: sympy.Basic, positive: Symbols
) -> Iterator[tuple[tuple[int, ...], sympy.Basic]]:
    """Each face on which a point may meet the condition `name`, and that condition there.

    None is skipped: `TooLarge` is raised where the budget ends.
    """
    n = len(model.variables)
    sizes = range(n + 1) if model.nonnegative else [n]
    faces = (face for size in sizes for face in itertools.combinations(range(n), size))
    for k, present in enumerate(faces):
        if k == MOST_FACES:
            raise TooLarge
        there = [model.field.x[i] for i in present if model.nonnegative]
        named = on_face(name, model, present, positive)
        if (
            named is sympy.true
            or Problem(named, [*there, *positive]).decide().answer != "impossible"
        ):
            yield present, named
