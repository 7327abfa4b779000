"""Formulas as MathML that fits a printed line. A browser breaks no formula by itself."""

import html
from collections.abc import Iterator
from xml.etree import ElementTree
from xml.etree.ElementTree import Element

from latex2mathml.converter import convert

from nullcline.base.table import Maths

# Widths are in ems, and err on the wide side.
LINE, SHORT = 34, 12  # the narrowest column on paper; a formula that is never broken
LETTER, OPERATOR, CELL_GAP = 0.62, 1.2, 1.0
SCRIPT = 0.75  # the size of an index or a power
SMALLEST = 0.6  # a formula that would have to shrink further is given as plain text
_BREAKS = {*"+-\N{MINUS SIGN}=<>≤≥≠"}


def _width(node: Element) -> float:
    parts = [_width(child) for child in node]
    if node.tag == "mfrac":
        return max(parts) + LETTER
    if node.tag == "mtable":
        columns = zip(*([_width(cell) for cell in row] for row in node))
        return sum(max(column) + CELL_GAP for column in columns)
    if node.tag in ("msub", "msup", "msubsup"):
        return parts[0] + SCRIPT * max(parts[1:])
    if node.text in _BREAKS:
        return OPERATOR
    return sum(parts) + LETTER * len(node.text or "")


def _terms(row: Element) -> Iterator[Element]:
    """The parts of a row, with any bracket that is longer than half a line opened up."""
    for node in row:
        if node.tag == "mrow" and _width(node) > LINE / 2:
            yield from _terms(node)
        else:
            yield node


def _pieces(formula: Element) -> list[Element]:
    """Rows that each end at a sign or a word, where a line may end."""
    pieces = [Element("mrow")]
    for node in _terms(formula):
        if len(pieces[-1]) and _width(pieces[-1]) + _width(node) > LINE:
            pieces.append(Element("mrow"))
        is_first = not len(pieces[-1])
        pieces[-1].append(node)
        if node.get("fence"):
            node.set("stretchy", "false")
        if node.text in _BREAKS and not is_first:
            node.set("form", "infix")
            pieces[-1].append(Element("mspace"))  # a sign keeps its space only inside a row
            pieces.append(Element("mrow"))
        elif node.tag == "mtext":
            pieces.append(Element("mrow"))
    return [piece for piece in pieces if len(piece)]


def _math(row: Element) -> str:
    scale = LINE / max(_width(row), LINE)
    style = f' style="font-size: {scale:.0%}"' if scale < 1 else ""
    return f"<math{style}>{ElementTree.tostring(row, encoding='unicode')}</math>"


def mathml(formula: Maths) -> str:
    """A long formula comes in pieces, and a piece that is wider than a line in smaller type."""
    try:
        whole = ElementTree.fromstring(convert(formula.tex, xmlns=""))[0]
    except ElementTree.ParseError:
        return html.escape(formula.text)
    pieces = [whole] if _width(whole) <= SHORT else _pieces(whole)
    if max(map(_width, pieces)) * SMALLEST > LINE:
        return html.escape(formula.text)
    return "<wbr>".join(map(_math, pieces))
