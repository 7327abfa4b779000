"""Write a model as an `.ode` file that XPPAUT runs."""

import re
from fractions import Fraction

from nullcline.base.table import show
from nullcline.formats import exchange
from nullcline.formats.ode import REFUSED_CALLS
from nullcline.model import arithmetic
from nullcline.model.arithmetic import symbol
from nullcline.model.model import Model

LONGEST_NAME, LONGEST_LINE = 9, 1000  # that XPPAUT reads
LONGEST_TITLE = 200  # so that its comment stays within a line
_OPTIONS = "@ total=200, meth=cvode, tol=1e-10, atol=1e-12, bound=1e12"
_WORDS = """t pi then else not of set start end asin acos atan2 log10 erf erfc lgamma besselj
bessely besseli ishift hom_bcs nxxqq mouse_x mouse_y mouse_vx mouse_vy"""
_RESERVED = {*arithmetic.FUNCTIONS, *arithmetic.NOT_SMOOTH, *REFUSED_CALLS, *_WORDS.split()}


def _usable(name: str) -> bool:
    reserved = name.lower() in _RESERVED or re.fullmatch(r"(?i)arg\d+", name)
    return len(name) <= LONGEST_NAME and not reserved


def _lines(model: Model, new: dict[str, str]) -> list[str]:
    """The model's comments and statements, under the `new` names."""
    symbols = {symbol(old): symbol(name) for old, name in new.items()}
    definitions, equations = exchange.unexpanded(model)

    def assigned(name: str, value: Fraction | int) -> str:
        return f"{new[name]}={float(value)!r}"

    lines = []
    if model.title:  # a backslash at its end would join the next line to it
        lines.append("# title: " + show(model.title)[:LONGEST_TITLE].rstrip("\\"))
    lines.append(f"# domain: {model.domain}")
    lines += [f"# {remark}"[:LONGEST_LINE] for remark in exchange.renamed(new)]
    lines += [f"par {assigned(*item)}" for item in model.parameters.items()]
    for formulas, mark in (definitions, ""), (equations, "'"):
        for name, formula in formulas.items():
            lines.append(f"{new[name]}{mark}={exchange.written(formula.xreplace(symbols))}")
    for name in model.variables:
        lines.append(f"init {assigned(name, model.start.get(name, exchange.DEFAULT_START))}")
    for name, values in model.scenarios.items():
        if values:
            body = ",".join(assigned(*item) for item in values.items())
            lines.append(f"set {re.sub(r'[^A-Za-z0-9_]', '_', name)} {{{body}}}")
    return lines


def write(model: Model) -> tuple[str, list[str]]:
    """The file's text, and remarks on what could not be kept as it was."""
    new = exchange.renaming(model.scope, _usable, LONGEST_NAME, fold=True)
    lines = _lines(model, new)
    remarks = exchange.renamed(new) + exchange.left_behind(model, kept=["scenarios"])
    tables = [model.parameters, model.start, *model.scenarios.values()]
    if any("/" in show(value) for table in tables for value in table.values()):
        remarks.append("Fractions are rounded to 17 digits.")
    if any(len(line) > LONGEST_LINE for line in lines):
        remarks.append("XPPAUT refuses lines as long as some here.")
    return "\n".join([*lines, _OPTIONS, "done", ""]), remarks
