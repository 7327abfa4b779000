"""Determinants and derivatives of a claim's formulas, for all states and parameter values."""

import itertools
from collections.abc import Collection, Sequence

import sympy

from nullcline.exact.algebraic import TooLarge
from nullcline.model import limits
from nullcline.model.field import Field, derivative, minor


def determinant(matrix: sympy.Matrix) -> sympy.Expr:
    """Left unexpanded. Raises `TooLarge`."""
    if matrix.rows > limits.DETERMINANT:
        raise TooLarge("determinants in claims are limited to six variables")
    rows = tuple(range(matrix.rows))
    return minor(matrix, rows, rows)


def principal_sums(matrix: sympy.Matrix) -> list[sympy.Expr]:
    """c_1 ... c_n of lambda^n + c_1 lambda^(n-1) + ... + c_n, left unexpanded."""
    n, last = matrix.rows, determinant(matrix)
    sums = [
        sympy.Add(*(minor(matrix, s, s) for s in itertools.combinations(range(n), k)))
        for k in range(1, n)
    ]
    return [(-1) ** k * total for k, total in enumerate([*sums, last][:n], 1)]


def gradients(formulas: Sequence[sympy.Expr], symbols: Sequence[sympy.Symbol]) -> sympy.Matrix:
    """A row for each formula, of its derivatives by the symbols."""
    entries = [derivative(formula, s) for formula in formulas for s in symbols]
    return sympy.Matrix(len(formulas), len(symbols), entries)


def along_orbits(field: Field, formula: sympy.Expr) -> sympy.Expr:
    """dV/dt, the sum of f_i dV/dx_i."""
    return sympy.Add(*(derivative(formula, x) * f for x, f in zip(field.x, field.f)))


def moving(field: Field, absent: Collection[int]) -> list[int]:
    """The variables that can change along a branch. An absent species stays so, as a rule."""
    return [i for i, growth in enumerate(field.per_capita) if i not in absent or growth is None]


def along_branch(
    field: Field, formula: sympy.Expr, p: sympy.Symbol, absent: Collection[int] = ()
) -> sympy.Expr:
    """dQ/dp + the sum of dQ/dx_i dx_i/dp, with Cramer's rule on J dx/dp = -df/dp.

    Without the rows of the `absent` species, it has a value also where one of them invades.
    """
    rows = moving(field, absent) if absent else list(range(len(field.x)))
    matrix, total = field.jacobian.extract(rows, rows), sympy.S.Zero
    for k, i in enumerate(rows):
        if formula.has(field.x[i]):
            replaced = sympy.Matrix(matrix)
            replaced[:, k] = sympy.Matrix([-field.f[j].diff(p) for j in rows])
            total += derivative(formula, field.x[i]) * determinant(replaced)
    return derivative(formula, p) + total / determinant(matrix)


def where_defined(formula: sympy.Expr) -> sympy.Basic:
    """The condition that its logarithms, roots and quotients have real values."""
    needs = [sympy.Gt(node.args[0], 0, evaluate=False) for node in formula.atoms(sympy.log)]
    for power in formula.atoms(sympy.Pow):
        if not power.exp.is_Integer:
            needs.append(sympy.Ge(power.base, 0, evaluate=False))
        if power.exp.is_negative:
            needs.append(sympy.Ne(power.base, 0, evaluate=False))
    return sympy.And(*needs)
