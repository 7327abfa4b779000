"""max, min and abs, which claims may use and equations may not.

SymPy's own try to order their arguments at each substitution, and give a kink a derivative.
"""

from collections.abc import Callable
from functools import partial, reduce
from typing import Any

import sympy

from nullcline.base.errors import InputError
from nullcline.model import limits


class Kink(sympy.Function):
    """A function that equals the greatest of its `pieces` if `side` is 1, or the least if -1."""

    side = 1

    @staticmethod
    def pieces(*arguments: Any) -> tuple[Any, ...]:
        """The two smooth values, in the arithmetic of the arguments."""
        return arguments

    @classmethod
    def eval(cls, *arguments: sympy.Expr) -> sympy.Expr | None:
        a, b = cls.pieces(*arguments)
        if a == b:
            return a
        if not (a - b).is_comparable:
            return None
        return a if cls.side * (a - b) > 0 else b

    def _eval_derivative(self, x: sympy.Symbol) -> sympy.Expr:
        """That of (a + b + side abs(a - b))/2, which is 0/0 on the kink itself."""
        a, b = self.pieces(*self.args)
        sign = self.side * (a - b) / Size(a - b)
        return ((a + b).diff(x) + sign * (a - b).diff(x)) / 2


class Greater(Kink):
    """max(a, b)."""


class Lesser(Kink):
    """min(a, b)."""

    side = -1


class Size(Kink):
    """abs(a), which is max(a, -a)."""

    @staticmethod
    def pieces(*arguments: Any) -> tuple[Any, ...]:
        return arguments[0], -arguments[0]


KINKS: dict[str, type[Kink]] = {"max": Greater, "min": Lesser, "abs": Size}
for _word, _kink in KINKS.items():
    _kink.__name__ = _word  # by which formulas are printed and evaluated


def _made(word: str, arguments: list[sympy.Expr]) -> sympy.Expr:
    if word == "abs":
        if len(arguments) != 1:
            raise InputError("abs(...) takes one formula")
        return Size(*arguments)
    if len(arguments) < 2:
        raise InputError(f"{word}(...) takes two formulas or more, separated by commas")
    return reduce(lambda a, b: limits.bounded(KINKS[word](a, b)), arguments)


MAKERS: dict[str, Callable[[list[sympy.Expr]], sympy.Expr]] = {
    word: partial(_made, word) for word in KINKS
}
