"""New values for parameters, as numbers or as formulas in the others."""

from collections.abc import Callable, Mapping
from fractions import Fraction

import sympy

from nullcline.base.errors import InputError, place
from nullcline.model import files, names, parser
from nullcline.model.arithmetic import symbol

DIGITS = 15  # of a value that is no fraction; a claim treats the last of them as rounded


def is_formula(value: object) -> bool:
    """Whether it is text that is no decimal or fraction."""
    try:
        files.number(value)
    except InputError:
        return isinstance(value, str)
    return False


def _value(formula: sympy.Expr, known: Mapping[str, Fraction], unset: set[str]) -> Fraction | str:
    if early := sorted({s.name for s in formula.free_symbols} & unset):
        raise InputError(f"{early[0]} is set by a formula that must come before this one")
    value = formula.xreplace({symbol(name): sympy.Rational(x) for name, x in known.items()})
    if value.free_symbols:
        raise InputError("a parameter's value can depend on parameters only")
    if value.is_Rational:
        return Fraction(value.p, value.q)
    if not (value.is_real and value.is_finite):
        raise InputError("the formula has no real value at these parameter values")
    return f"{float(value):.{DIGITS - 1}e}"


def worked_out(
    table: Mapping[str, object],
    parameters: Mapping[str, Fraction],
    read: Callable[[str], parser.Parsed],
) -> dict[str, object]:
    """`table` by the parameters' own names, with each formula's value in its place.

    A formula sees the table's numbers, and the formulas before it. Its own parameter has the old
    value in it, so a = "2*a" doubles a.
    """
    written: dict[str, object] = {}
    for key, value in table.items():
        written[names.declare(names.resolve(key, parameters, "parameter"), written)] = value
    formulas, known = [name for name in written if is_formula(written[name])], dict(parameters)
    for name in sorted(written, key=formulas.__contains__):
        with place(name):
            if name in formulas:
                later = set(formulas[formulas.index(name) + 1 :])
                try:
                    formula = read(str(written[name])).value
                except InputError as error:
                    raise InputError(
                        f"{str(written[name])[:40]!r} is not a number ({error})"
                    ) from None
                written[name] = _value(formula, known, later)
            known[name] = files.number(written[name])
    return written
