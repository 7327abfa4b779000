"""Words such as `stable` as inequalities in the entries of a matrix."""

import sympy

from nullcline.audit.calculus import principal_sums
from nullcline.audit.language import SADDLE_NODE
from nullcline.exact.logic import signed
from nullcline.exact.rationalise import either
from nullcline.steady.faces import blocks


def minors(c: list[sympy.Expr]) -> list[sympy.Expr]:
    """Hurwitz's determinants D_2 ... D_(n-1): the leading minors of H_ij = c_(2j - i)."""
    a = dict(enumerate([sympy.S.One, *c]))
    matrix = sympy.Matrix(len(c), len(c), lambda i, j: a.get(2 * j - i + 1, 0))
    return [(-1) ** k * principal_sums(matrix[:k, :k])[-1] for k in range(2, len(c))]


def _tests(matrix: sympy.Matrix, label: str) -> dict[str, sympy.Basic]:
    """Routh and Hurwitz's conditions, and the like, for one block.

    `stable` is exact at any size. From four rows, the other tests are left open in the cases that
    these determinants do not decide. `label` tells one block's open cases from another's.
    """
    c = principal_sums(matrix)
    hurwitz = [*c, *minors(c)]
    stable = sympy.And(*(signed(h, ">") for h in hurwitz))
    grows = sympy.Or(*(signed(h, "<") for h in hurwitz))
    flat, real = signed(c[-1], "=="), sympy.true
    if len(c) == 2:
        flat |= signed(c[0], "==") & signed(c[1], ">")
        real = signed(c[0] ** 2 - 4 * c[1], ">=")
    elif len(c) == 3:
        a, b, d = c
        flat |= signed(hurwitz[-1], "==") & signed(b, ">")
        real = signed(a**2 * b**2 - 4 * b**3 - 4 * a**3 * d - 27 * d**2 + 18 * a * b * d, ">=")
    elif len(c) > 3:
        grows |= ~stable & either(f"grows{label}")
        flat |= signed(hurwitz[-1], "==") & either(f"flat{label}")  # two roots add up to zero
        real = either(f"real{label}")
    return {"stable": stable, "unstable": grows, "nonhyperbolic": flat, "real": real}


def inequalities(matrix: sympy.Matrix, word: str) -> sympy.Basic:
    """What `word` says of `matrix`, from its diagonal blocks. Raises `TooLarge`."""
    pattern = [[entry != 0 for entry in row] for row in matrix.tolist()]
    parts = [matrix.extract(list(block), list(block)) for block in blocks(pattern)]

    def test(name: str, sign: int = 1) -> sympy.Basic:
        join = sympy.And if name in ("stable", "real") else sympy.Or
        return join(*(_tests(sign * part, f"{k}_{sign}")[name] for k, part in enumerate(parts)))

    if word == SADDLE_NODE:  # the quadratic terms decide the rest
        singular = sympy.Or(*(signed(principal_sums(part)[-1], "==") for part in parts))
        return singular & either("quadratic")
    if word == "saddle":
        return test("unstable") & test("unstable", -1) & ~test("nonhyperbolic")
    if word in ("node", "focus"):
        real = test("real")
        return (test("stable") | test("stable", -1)) & (real if word == "node" else ~real)
    return test(word)
