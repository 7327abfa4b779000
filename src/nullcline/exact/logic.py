"""Kleene's logic of three values, in which None is unknown. Balls, conditions and proofs share it.

A whole is true or false only if it is so whatever its unknown parts turn out to be.
"""

from collections.abc import Callable, Iterable

import sympy

Truth = bool | None


def negated(truth: Truth) -> Truth:
    return None if truth is None else not truth


def every(truths: Iterable[Truth]) -> Truth:
    """The conjunction. It reads no further than the first that is false."""
    whole: Truth = True
    for truth in truths:
        if truth is None:
            whole = None
        elif not truth:
            return False
    return whole


def some(truths: Iterable[Truth]) -> Truth:
    """The disjunction. It reads no further than the first that is true."""
    return negated(every(map(negated, truths)))


def agreed(truths: Iterable[Truth]) -> Truth:
    """The truth that they all have, or unknown if they differ."""
    distinct = set(truths)
    return distinct.pop() if len(distinct) == 1 else None


def truth_of(condition: sympy.Basic, of_atom: Callable[[sympy.Basic], Truth]) -> Truth:
    """The truth of `condition`, from that of its comparisons and flags."""
    if isinstance(condition, sympy.And | sympy.Or):
        join = every if isinstance(condition, sympy.And) else some
        return join(truth_of(part, of_atom) for part in condition.args)
    if isinstance(condition, sympy.Not):
        return negated(truth_of(condition.args[0], of_atom))
    if condition in (sympy.true, sympy.false):
        return bool(condition)
    return of_atom(condition)


def rewritten(
    condition: sympy.Basic, change: Callable[[sympy.Basic], sympy.Basic] = lambda atom: atom
) -> sympy.Basic:
    """`condition` with each `not` moved onto an atom, and then each such atom changed.

    Only `and` and `or` are left above them, so weakening an atom weakens the whole.
    """
    if isinstance(condition, sympy.And | sympy.Or):
        parts = tuple(rewritten(part, change) for part in condition.args)
        return condition if parts == condition.args else condition.func(*parts)
    if isinstance(condition, sympy.Not) and isinstance(condition.args[0], sympy.And | sympy.Or):
        inner = condition.args[0]
        dual = sympy.Or if isinstance(inner, sympy.And) else sympy.And
        return dual(*(rewritten(sympy.Not(part), change) for part in inner.args))
    return condition if condition in (sympy.true, sympy.false) else change(condition)


def signed(left: sympy.Expr, relation: str) -> sympy.Basic:
    """The comparison of `left` with zero, which SymPy does not try to decide."""
    return sympy.Rel(left, 0, relation, evaluate=False)
