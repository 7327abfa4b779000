"""Ratios, roots and logarithms of densities, written so that they outlive the densities' underflow.

With x = exp(u) and y = exp(v), the ratio y/(x + y) is 0/0 in floating point below 1e-308. It equals
exp(v - m)/(exp(u - m) + exp(v - m)) for any m, and with m = max(u, v) nothing is lost.
"""

from functools import reduce

import numpy as np
import sympy

Densities = frozenset[sympy.Symbol]


class Larger(sympy.Function):
    """max(a, b), which SymPy does not try to simplify."""

    _imp_ = staticmethod(np.maximum)


def is_steep(formula: sympy.Expr, densities: Densities) -> bool:
    """Whether it has a negative or broken power of something that vanishes with `densities`."""
    zeros = dict.fromkeys(densities, sympy.S.Zero)
    return any(
        power.base.xreplace(zeros) in (0, sympy.nan)
        for power in formula.atoms(sympy.Pow)
        if not (power.exp.is_Integer and power.exp > 0)
    )


def in_logarithms(formula: sympy.Expr, densities: Densities) -> sympy.Expr:
    """`formula`, with the symbol of each density standing for its logarithm."""

    def value(node: sympy.Expr) -> sympy.Expr:
        if node.is_Add:
            return sympy.Add(*map(value, node.args))
        factor, level = split(node)
        return factor * sympy.exp(level)

    def split(node: sympy.Expr) -> tuple[sympy.Expr, sympy.Expr]:
        """A factor of moderate size and a level, with node = factor exp(level)."""
        if node in densities:
            return sympy.S.One, node
        if not node.free_symbols & densities:
            return node, sympy.S.Zero
        if node.is_Pow:
            (factor, level), exponent = split(node.base), value(node.exp)
            return factor**exponent, level * exponent
        if isinstance(node, sympy.log):
            factor, level = split(node.args[0])
            return sympy.log(factor) + level, sympy.S.Zero
        if not (node.is_Mul or node.is_Add):
            return node.func(*map(value, node.args)), sympy.S.Zero
        factors, levels = zip(*map(split, node.args))
        if node.is_Mul:
            return sympy.Mul(*factors), sympy.Add(*levels)
        top = reduce(Larger, dict.fromkeys(levels))
        return sympy.Add(*(c * sympy.exp(level - top) for c, level in zip(factors, levels))), top

    return value(formula)
