"""Random formulas, for the tests of the parser and of the file formats."""

import sympy

from nullcline.model.arithmetic import symbol

SCOPE = {name: symbol(name) for name in ("x", "y", "r", "K", "m", "A", "a1", "alpha", "mu", "phi")}


def random_formula(draw, depth=4):
    """Text in a random style, and the expression that it stands for."""
    if depth == 0 or draw.random() < 0.15:
        if draw.random() < 0.3:
            number = draw.randint(1, 999)
            return draw.choice([f"{number / 100}", f"{number}e-2"]), sympy.Rational(number, 100)
        name = draw.choice(list(SCOPE))
        return draw.choice([name, {"alpha": "α", "a1": "a₁", "x": "𝑥"}.get(name, name)]), SCOPE[
            name
        ]
    (a, left), (b, right) = random_formula(draw, depth - 1), random_formula(draw, depth - 1)
    a, b = (draw.choice(["({})", "[{}]", "( {} )"]).format(text) for text in (a, b))
    choices = [(f"{a}+{b}", left + right), (f"{a} {draw.choice('-−')} {b}", left - right)]
    choices += [(f"{a}{draw.choice(['*', '·', ' ', ''])}{b}", left * right), (f"-{a}", -left)]
    choices += [(f"{a}{draw.choice(['^2', '**2', '²'])}", left**2), (f"tanh{a}", sympy.tanh(left))]
    return draw.choice(choices + [(f"{a}/{b}", left / right)] * (right != 0))
