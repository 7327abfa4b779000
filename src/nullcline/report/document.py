"""A self-contained report on a ledger, as HTML or Markdown, fit to send to an editor."""

import base64
import io
from collections.abc import Iterator, Sequence
from importlib.metadata import version

from nullcline.audit import guard
from nullcline.audit.finding import Scene
from nullcline.audit.ledger import Ledger, Row
from nullcline.base import progress
from nullcline.base.errors import InputError
from nullcline.base.table import Phrase, show
from nullcline.report import markup, opening, pictures, premises, statements, wording
from nullcline.report.by_hand import to_check
from nullcline.report.markup import Block, Fields, Heading, Picture, Strong, phrase
from nullcline.report.wording import in_full, sentence

_METHOD = (
    "Only what is labelled Printed is given as a copy of the paper. The wording of each claim is "
    "ours, and so is our reading: the formal statement that was tested. A claim is refuted only if "
    "a second method agrees, but both methods test the same reading. A substantive error is one "
    "that can change a conclusion, and a slip is one that leaves the conclusions standing. That "
    "grade is a judgement, and not a computation."
)
_SECTIONS = {
    "refuted": "Claims that are refuted",
    "undecided": "Claims that stayed undecided",
    "approximate": "Claims that hold approximately",
    "confirmed": "Claims that hold",
}


def _key(scene: Scene) -> tuple[object, ...]:
    return scene.model, scene.starts, scene.until, scene.parameter, scene.bounds, scene.claimed


def _caption(scene: Scene) -> str:
    if scene.parameter:
        return (
            f"Our computation of the equilibria and cycles as {scene.parameter} varies. "
            "A solid branch is stable, and a dashed one is not."
        )
    start = f"({show(scene.starts[0])})" if scene.starts else "a start of our choice"
    return f"The orbit from {start}, as we compute it for this claim."


def _picture(scene: Scene) -> list[Block]:
    try:
        figure, image = pictures.scene(scene), io.BytesIO()
    except InputError as error:
        return [phrase(f"No picture could be drawn: {error}.")]
    except Exception as error:
        return [phrase(f"No picture could be drawn, and {guard.fault(error)}.")]
    figure.savefig(image, format="png", dpi=120, metadata={"Software": None})
    address = "data:image/png;base64," + base64.b64encode(image.getvalue()).decode()
    return [Picture(address, _caption(scene))]


def _fields(row: Row, labels: dict[str, str]) -> dict[str, Phrase]:
    """All that is said of a claim. What is empty is left out."""
    claim, finding, is_refuted = row.claim, row.finding, row.verdict == "refuted"
    literal = statements.chosen(claim, (finding.literal or finding).assumed)
    tested = statements.judged(row)
    setting = row.setting
    if statements.is_kinder(row):
        setting = {k: v for k, v in tested.setting.items() if k in claim.kinder().setting}
    return {
        "In our words": phrase(sentence(claim.text("says"))),
        "The paper's point": phrase(claim.text("printed")),
        "Printed": statements.printed(literal),
        "Our reading": statements.reading(literal),
        "Kinder reading": statements.reading(tested) if statements.is_kinder(row) else phrase(),
        "Values": phrase(show(setting)),
        "Our choice": phrase(premises.assumed_in(row)),
        "Verdict": phrase(Strong(wording.verdict(row))),
        "Evidence": phrase(wording.evidence(row)),
        "Our result": phrase(wording.result(row), wording.correction(row)),
        "Note": phrase(sentence(in_full(finding.note))),
        "To check": to_check(row) if is_refuted else phrase(),
        "Possible origin": phrase(wording.cause(row)),
        "Consequence": phrase(wording.consequence(row, labels) if is_refuted else ""),
    }


def _claims(rows: Sequence[Row], titles: dict[str, str], labels: dict[str, str]) -> Iterator[Block]:
    """Each claim under its verdict. Claims with one scene share its picture."""
    drawn: dict[tuple[object, ...], int] = {}
    with progress.bar("report", len(rows)) as bar:
        for number, row in enumerate(rows, 1):
            if number == 1 or rows[number - 2].verdict != row.verdict:
                yield Heading(2, _SECTIONS[row.verdict])
            yield Heading(3, f"{titles[row.id]} [{row.id}]", f"claim-{number}")
            fields, scene = _fields(row, labels), row.finding.scene
            if scene and _key(scene) in drawn:
                fields["Picture"] = phrase(f"See claim {drawn[_key(scene)]}.")
            yield Fields([(label, text) for label, text in fields.items() if text])
            if scene and _key(scene) not in drawn:
                drawn[_key(scene)] = number
                yield from _picture(scene)
            bar.update()


def _blocks(ledger: Ledger) -> Iterator[Block]:
    """Claims are numbered as they appear: the errors' first, and those that hold last."""
    distinct = opening.by_weight(ledger)
    rows = [row for error in distinct for row in error]
    rows += [row for verdict in _SECTIONS if verdict != "refuted" for row in ledger.only(verdict)]
    numbers = {row.id: number for number, row in enumerate(rows, 1)}
    titles, labels = {}, {}
    for row in rows:
        number, where = numbers[row.id], row.claim.text("where")
        titles[row.id] = f"Claim {number}: {where}" if where else f"Claim {number}"
        labels[row.id] = f"claim {number} ({where})" if where else f"claim {number}"
    if ledger.model.citation:
        yield phrase(ledger.model.citation)
    yield opening.paragraph(ledger, distinct, numbers)
    yield from opening.the_errors(distinct, numbers, labels)
    yield Heading(2, "How to read this report")
    yield phrase(_METHOD)
    yield from premises.the_model(ledger)
    yield from premises.assumptions(ledger, titles)
    yield from _claims(rows, titles, labels)
    yield phrase(f"Computed with nullcline {version('nullcline')}.")


def report(ledger: Ledger, suffix: str = ".html") -> str:
    """The report's text. It has no script, and asks for nothing outside itself."""
    title = f"Check of claims: {ledger.model.title or ledger.rows[0].paper}"
    write = markup.as_markdown if suffix.lower() == ".md" else markup.as_html
    return write(title, list(_blocks(ledger)))
