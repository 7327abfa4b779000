"""A small table that shows itself as text, Markdown or CSV."""

import csv
import io
import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from fractions import Fraction

from tabulate import tabulate


@dataclass(frozen=True)
class Maths:
    """A formula as a person would type it and as LaTeX."""

    text: str
    tex: str

    def __repr__(self) -> str:
        return self.text

    def _repr_latex_(self) -> str:
        return rf"$\displaystyle {self.tex}$"


class Phrase(tuple[object, ...]):
    """Words and formulas that run on in one cell."""


def show(value: object, digits: int = 7) -> str:
    """A value as plain text, with numbers to `digits` significant digits."""
    if value is None:
        return ""
    if isinstance(value, bool):
        return "yes" if value else "no"
    if isinstance(value, Fraction):
        decimal = repr(float(value)).removesuffix(".0")
        return decimal if Fraction(decimal) == value else str(value)
    if isinstance(value, complex):
        if value.imag == 0:
            return show(value.real, digits)
        return f"{show(value.real, digits)}{value.imag:+.{digits}g}i"
    if isinstance(value, float):
        return f"{value + 0.0:.{digits}g}"
    if isinstance(value, dict):
        return ", ".join(f"{name} = {show(item, digits)}" for name, item in value.items())
    if isinstance(value, list | tuple):
        separator = " " if isinstance(value, Phrase) else ", "
        return separator.join(show(item, digits) for item in value)
    return re.sub(r"[\x00-\x1f\x7f-\x9f\u2028\u2029]+", " ", str(value))


def markdown(value: object, digits: int = 7) -> str:
    """A value as Markdown in which text stays text."""
    if isinstance(value, Maths):
        return f"${value.tex}$"
    if isinstance(value, Phrase):
        return " ".join(markdown(item, digits) for item in value)
    text = show(value, digits).replace("&", "&amp;").replace("<", "&lt;").replace(">", "&gt;")
    # Markdown strips one level of escapes before MathJax looks, so a dollar gets its own element.
    text = re.sub(
        r"([\\`*_\[\]|~{}#@]|:(?=//|::)|(?<=www)\.|^[-+=](?= |[-+=]))", r"\\\1", text.strip()
    )
    return text.replace("$", "<span>&#36;</span>")


def spreadsheet_safe(text: str) -> str:
    """Text that a spreadsheet would run as a formula gets a leading apostrophe."""
    is_number = re.fullmatch(r"[-+]?[\d.]+(e[-+]?\d+)?", text)
    return "'" + text if text.lstrip()[:1] in tuple("=+-@") and not is_number else text


class Table:
    """Rows under named columns, and notes to print below them."""

    def __init__(
        self,
        columns: Iterable[object],
        rows: Iterable[Sequence[object]],
        *,
        notes: Iterable[str] = (),
        digits: int = 7,
    ) -> None:
        self.columns = list(columns)
        self.rows = [list(row) for row in rows]
        self.notes = list(notes)
        self.digits = digits

    def __repr__(self) -> str:
        cells = [[show(cell, self.digits) for cell in row] for row in self.rows]
        body = tabulate(cells, [show(name) for name in self.columns], disable_numparse=True)
        return "\n".join([body, *map(show, self.notes)])

    def _repr_markdown_(self) -> str:
        lines = [[markdown(name) for name in self.columns], [":--"] * len(self.columns)]
        lines += [[markdown(cell, self.digits) for cell in row] for row in self.rows]
        body = "\n".join(f"| {' | '.join(line)} |" for line in lines)
        return "\n\n".join([body, *map(markdown, self.notes)])

    def without(self, column: str) -> "Table":
        """The same table, less one column."""
        i = self.columns.index(column)
        columns, *rows = ([*row[:i], *row[i + 1 :]] for row in [self.columns, *self.rows])
        return Table(columns, rows, notes=self.notes, digits=self.digits)

    def csv(self, digits: int = 10) -> str:
        """The columns and rows as CSV, with numbers to `digits` significant digits."""
        text = io.StringIO()
        csv.writer(text, lineterminator="\n").writerows(
            [spreadsheet_safe(show(cell, digits)) for cell in row]
            for row in [self.columns, *self.rows]
        )
        return text.getvalue()


class Tabular:
    """A result that shows itself as its `table()`."""

    def table(self) -> Table:
        raise NotImplementedError

    def __repr__(self) -> str:
        return repr(self.table())

    def _repr_markdown_(self) -> str:
        return self.table()._repr_markdown_()
