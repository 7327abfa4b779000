"""The blocks that a report is made of, and their text as HTML or Markdown."""

import html
from collections.abc import Callable, Sequence
from typing import NamedTuple

from nullcline.base.table import Maths, Phrase, Table, markdown, show
from nullcline.report.typeset import mathml

# No size is named for the page, so the margins serve A4 and Letter alike.
_STYLE = """
body { font: 16px/1.5 Georgia, serif; max-width: 52rem; margin: 2rem auto; padding: 0 1rem;
  color: #111; background: #fff; overflow-wrap: anywhere }
h1 { font-size: 1.6em; line-height: 1.25 }
h2 { font-size: 1.3em; margin: 1.6em 0 .5em; border-bottom: 1px solid #999 }
h3 { font-size: 1.05em; margin: 1.3em 0 .3em }
a { color: #14508c }
li { margin: .4em 0 }
table { border-collapse: collapse; max-width: 100% }
td, th { border-bottom: 1px solid #ccc; padding: .2em .6em; text-align: left;
  vertical-align: baseline; overflow-wrap: break-word }
td:last-child { overflow-wrap: anywhere }
dl { margin: 0 }
dl div { display: flex; align-items: baseline; margin: .2em 0 }
dt { flex: 0 0 9.6em; color: #555; font-style: italic }
dd { flex: 1; min-width: 0; margin: 0 }
figure { margin: .8em 0; text-align: center }
figcaption { font-size: .9em; color: #555 }
img { max-width: 100%; max-height: 32em }
math { math-style: normal; padding: .15em 0; font-family: "Cambria Math", "STIX Two Math",
  "Latin Modern Math", "DejaVu Math TeX Gyre", math }
mtd { math-style: normal; padding: .2em .4em }
@page { margin: 20mm 18mm; @bottom-center { content: counter(page); font: 9pt Georgia, serif } }
@media print {
  body { font-size: 10pt; line-height: 1.4; max-width: none; margin: 0; padding: 0 }
  h1, h2, h3, dl div:first-child { break-after: avoid }
  h1, h2, h3, figure, tr, li, dl div { break-inside: avoid }
  p:has(+ table), p:has(+ ul), p:has(+ ol), p:has(+ h3) { break-after: avoid }
  figure { break-before: avoid }
  p { orphans: 3; widows: 3 }
  img { max-height: 24em }
  a { color: inherit; text-decoration: none }
}
"""
_CLOSING = tuple(",.;:)")


class Link(NamedTuple):
    text: str
    anchor: str


class Strong(NamedTuple):
    text: str


class Heading(NamedTuple):
    level: int
    text: str
    anchor: str = ""


class Items(NamedTuple):
    items: Sequence[Phrase]
    numbered: bool = False


class Fields(NamedTuple):
    """Phrases, each under its label."""

    labelled: Sequence[tuple[str, Phrase]]


class Picture(NamedTuple):
    address: str
    caption: str


Block = Heading | Phrase | Items | Fields | Picture | Table


def phrase(*parts: object) -> Phrase:
    """The parts that are not empty, with those of any phrase among them."""
    flat = (each for part in parts for each in (part if isinstance(part, Phrase) else [part]))
    return Phrase(part for part in flat if part not in ("", None))


def series(parts: Sequence[object], separator: str = ",") -> Phrase:
    """The parts with a separator between them."""
    return phrase(*[each for part in parts for each in (separator, part)][1:])


def _run_on(parts: Phrase, inline: Callable[[object], str]) -> str:
    """With a space before each part but punctuation."""
    spaces = ("" if isinstance(p, str) and p.startswith(_CLOSING) else " " for p in parts)
    return "".join(space + inline(part) for space, part in zip(spaces, parts)).strip()


def _in_html(value: object) -> str:
    match value:
        case Phrase():
            return _run_on(value, _in_html)
        case Maths():
            return mathml(value)
        case Link(text, anchor):
            return f'<a href="#{anchor}">{_in_html(text)}</a>'
        case Strong(text):
            return f"<strong>{_in_html(text)}</strong>"
    return html.escape(show(value), quote=False)


def _in_markdown(value: object) -> str:
    match value:
        case Phrase():
            return _run_on(value, _in_markdown)
        case Link(text, anchor):
            return f"[{markdown(text)}](#{anchor})"
        case Strong(text):
            return f"**{markdown(text)}**"
    return markdown(value)


def _tagged(tag: str, *values: object) -> str:
    return "".join(f"<{tag}>{_in_html(value)}</{tag}>" for value in values)


def _html(block: Block) -> str:
    match block:
        case Heading(level, text, anchor):
            name = f' id="{anchor}"' if anchor else ""
            return f"<h{level}{name}>{_in_html(text)}</h{level}>"
        case Items(items, numbered):
            tag = "ol" if numbered else "ul"
            return f"<{tag}>{_tagged('li', *items)}</{tag}>"
        case Fields(labelled):
            rows = (f"<div>{_tagged('dt', k)}{_tagged('dd', v)}</div>" for k, v in labelled)
            return "\n".join(["<dl>", *rows, "</dl>"])
        case Picture(address, caption):
            image = f'<img alt="The computed dynamics" src="{address}">'
            return f"<figure>{image}{_tagged('figcaption', caption)}</figure>"
        case Table():
            body = "".join(f"<tr>{_tagged('td', *row)}</tr>" for row in block.rows)
            return f"<table><thead><tr>{_tagged('th', *block.columns)}</tr></thead>{body}</table>"
    return _tagged("p", block)


def _markdown(block: Block) -> str:
    match block:
        case Heading(level, text, anchor):
            name = f'<span id="{anchor}"></span>' if anchor else ""
            return f"{'#' * level} {name}{markdown(text)}"
        case Items(items, numbered):
            marks = (f"{k}." if numbered else "-" for k in range(1, len(items) + 1))
            return "\n".join(f"{mark} {_in_markdown(item)}" for mark, item in zip(marks, items))
        case Fields(labelled):
            return "\n".join(f"- **{label}:** {_in_markdown(text)}" for label, text in labelled)
        case Picture(address, caption):
            return f"![The computed dynamics]({address})\n\n{markdown(caption)}"
        case Table():
            return block._repr_markdown_()
    return _in_markdown(block)


def as_markdown(title: str, blocks: Sequence[Block]) -> str:
    return "\n\n".join(map(_markdown, [Heading(1, title), *blocks])) + "\n"


def as_html(title: str, blocks: Sequence[Block]) -> str:
    head = (
        '<!doctype html><html lang="en"><meta charset="utf-8">'
        '<meta name="viewport" content="width=device-width, initial-scale=1">'
        f"{_tagged('title', title)}<style>{_STYLE}</style>"
    )
    return "\n".join([head, *map(_html, [Heading(1, title), *blocks]), "</html>\n"])
