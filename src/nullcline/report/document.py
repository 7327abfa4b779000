"""A self-contained report on a ledger, as HTML or Markdown, fit to send to an editor."""

import base64
import html
import io
from collections.abc import Iterator, Mapping
from importlib.metadata import version
from typing import Any

from latex2mathml.converter import convert

from nullcline.audit import guard
from nullcline.audit.finding import Scene
from nullcline.audit.ledger import Ledger
from nullcline.base import progress
from nullcline.base.errors import InputError
from nullcline.base.table import Maths, Phrase, Table, markdown, show
from nullcline.model.model import Model
from nullcline.model.names import tex
from nullcline.report import pictures

_PREAMBLE = (
    "Each verdict below was computed from the equations and claims as they were typed in. Please "
    "check first that the model is the paper's. A refutation is reported only when a second "
    "method agrees. A slip leaves the paper's conclusions standing, and a substantive error does "
    "not. A claim that holds is proved (exact evidence: algebra or proof), computed (numerical "
    "evidence, for the values named) or sampled (no counterexample was met, which is not a proof)."
)
_STYLE = """
body { font: 16px/1.5 Georgia, serif; max-width: 52rem; margin: 2rem auto; padding: 0 1rem }
table { border-collapse: collapse }
td, th { border-bottom: 1px solid #ccc; padding: .3rem .6rem; text-align: left }
img { max-width: 100% }
div, p { overflow: auto hidden }
h3 { margin-bottom: 0 }
math { font-size: 1.1em; math-style: normal; padding: .2em 0 }
"""

Block = tuple[str, Any]  # h1, h2, h3, p, table or picture


def _key(scene: Scene) -> tuple[object, ...]:
    return scene.model, scene.starts, scene.until, scene.parameter, scene.bounds, scene.claimed


def _caption(scene: Scene) -> str:
    if scene.parameter:
        return f"The equilibria and cycles as {scene.parameter} varies."
    start = f"({show(scene.starts[0])})" if scene.starts else "a start of our choice"
    return f"The orbit from {start}, at the values above."


def _picture(scene: Scene) -> list[Block]:
    try:
        figure, image = pictures.scene(scene), io.BytesIO()
    except InputError as error:
        return [("p", f"No picture could be drawn: {error}.")]
    except Exception as error:
        return [("p", f"No picture could be drawn, and {guard.fault(error)}.")]
    figure.savefig(image, format="png", dpi=120, metadata={"Software": None})
    address = "data:image/png;base64," + base64.b64encode(image.getvalue()).decode()
    return [("picture", address), ("p", _caption(scene))]


def _model(model: Model) -> Iterator[Block]:
    yield "h2", "The model, as it was read"
    for name, right in model.equations.items():
        yield "p", Maths(right.text, rf"\frac{{d{tex(name)}}}{{dt}} = {right.tex}")
    yield from _definitions(model.definitions)
    yield "p", f"The variables are {'non-negative' if model.nonnegative else 'real numbers'}."
    yield "table", model.table()


def _definitions(definitions: Mapping[str, Maths]) -> Iterator[Block]:
    for name, right in definitions.items():
        yield "p", Maths(right.text, f"{tex(name)} = {right.tex}")


def _verdicts(ledger: Ledger) -> Iterator[Block]:
    """Each claim under its verdict, the gravest first. Claims with one scene share its picture."""
    drawn: dict[tuple[object, ...], str] = {}
    with progress.bar("report", len(ledger)) as bar:
        for verdict in ("refuted", "undecided", "approximate", "confirmed"):
            rows = ledger.only(verdict).rows
            if rows:
                yield "h2", verdict.title()
            for row in rows:
                claim, scene = row.claim, row.finding.scene
                yield "h3", ", ".join(filter(None, [row.id, claim.text("where")]))
                grade = ", ".join(filter(None, [verdict, row.effect]))
                if row.evidence:
                    grade += f", on {row.evidence} evidence"
                if row.evidence == "sampled":
                    grade += f" ({row.samples} samples)"
                yield "p", f"{claim.text('says')} Verdict: {grade}.".strip()
                yield "p", Phrase(row.details())
                if scene and _key(scene) in drawn:
                    yield "p", f"See the picture under {drawn[_key(scene)]}."
                elif scene:
                    drawn[_key(scene)] = row.id
                    yield from _picture(scene)
                bar.update()


def _blocks(ledger: Ledger) -> Iterator[Block]:
    model = ledger.model
    yield "h1", f"Check of claims: {model.title or ledger.rows[0].paper}"
    if model.citation:
        yield "p", model.citation
    yield from [("p", _PREAMBLE), ("table", ledger.summary())]
    if len(ledger.only("refuted")):
        yield from [("h2", "The distinct errors"), ("table", ledger.errors())]
    yield from _model(model)
    if shorthand := ledger.rows[0].claim.language.definitions:
        yield "p", "The claims use these abbreviations."
        yield from _definitions(shorthand)
    yield from _verdicts(ledger)
    yield "p", f"Computed with nullcline {version('nullcline')}."


def _inline(value: object) -> str:
    if isinstance(value, Phrase):
        return " ".join(map(_inline, value))
    return convert(value.tex) if isinstance(value, Maths) else html.escape(show(value))


def _html(kind: str, value: Any) -> str:
    if isinstance(value, Table):
        lines = [("th", value.columns), *(("td", row) for row in value.rows)]
        cells = ("".join(f"<{tag}>{_inline(cell)}</{tag}>" for cell in row) for tag, row in lines)
        return f"<div><table>{''.join(f'<tr>{row}</tr>' for row in cells)}</table></div>"
    if kind == "picture":
        return f'<img alt="The computed dynamics for this claim" src="{value}">'
    return f"<{kind}>{_inline(value)}</{kind}>"


def _markdown(kind: str, value: Any) -> str:
    if isinstance(value, Table):
        return value._repr_markdown_()
    if kind == "picture":
        return f"![The computed dynamics for this claim]({value})"
    if kind == "p":
        return markdown(value)
    return f"{'#' * int(kind[1])} {markdown(value)}"


def report(ledger: Ledger, suffix: str = ".html") -> str:
    """The report's text. It has no script, and asks for nothing outside itself."""
    blocks = list(_blocks(ledger))
    if suffix.lower() == ".md":
        return "\n\n".join(_markdown(*block) for block in blocks) + "\n"
    head = (
        '<!doctype html><html lang="en"><meta charset="utf-8">'
        '<meta name="viewport" content="width=device-width, initial-scale=1">'
        f"<title>{_inline(blocks[0][1])}</title><style>{_STYLE}</style>"
    )
    return "\n".join([head, *(_html(*block) for block in blocks), "</html>\n"])
