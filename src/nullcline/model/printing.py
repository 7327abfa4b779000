"""SymPy expressions as they would be typed in a model file, and as LaTeX."""

import sympy

from nullcline.base.table import Maths
from nullcline.model import names


def _as_written(product: sympy.Expr) -> sympy.Expr:
    """Differentiation leaves (1 - s)*(s - 1); this makes it -(1 - s)^2."""
    flips = [a for a in product.args if a.is_Add and a.as_coeff_Add()[0] == -1]
    if not flips or len(product.args) == 2:
        return product
    return sympy.Mul((-1) ** len(flips), *(-a if a in flips else a for a in product.args))


def maths(expression: sympy.Basic) -> Maths:
    """An expression, equation or matrix as text and as LaTeX."""
    expression = expression.replace(lambda node: node.is_Mul, _as_written)
    symbols = {s: names.tex(s.name) for s in expression.free_symbols}
    if isinstance(expression, sympy.MatrixBase):
        text = str(expression.tolist())
    elif isinstance(expression, sympy.Eq):
        text = f"{expression.lhs} = {expression.rhs}"
    else:
        text = str(expression)
    return Maths(text.replace("**", "^"), sympy.latex(expression, symbol_names=symbols))


def typeset(**formulas: sympy.Basic) -> Maths:
    """Formulas one below the other, each beside its name: `typeset(trace=J.trace())`."""
    lines = {name: maths(sympy.sympify(value, strict=True)) for name, value in formulas.items()}
    body = r" \\[1ex] ".join(f"{names.tex(name)} &= {line.tex}" for name, line in lines.items())
    text = "\n".join(f"{name} = {line.text}" for name, line in lines.items())
    return Maths(text, rf"\begin{{aligned}} {body} \end{{aligned}}")
