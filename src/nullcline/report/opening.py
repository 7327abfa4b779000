"""What an editor reads first: the outcome in a paragraph, and the distinct errors by weight."""

from collections import Counter
from collections.abc import Iterator, Mapping, Sequence

from nullcline.audit.ledger import Ledger, Row
from nullcline.audit.tally import errors
from nullcline.base.table import Phrase, show
from nullcline.report import statements, wording
from nullcline.report.markup import Block, Heading, Items, Link, Strong, phrase, series
from nullcline.report.wording import counted, listing, sentence

Error = Sequence[Row]  # the refuted claims that have one cause, the gravest first

_SUPPORT = {
    "proved": "proved for all parameter values",
    "exact": "exact at the values stated",
    "numerical": "computed numerically",
    "sampled": "true in samples but not proved",
}
# By an error's effect and whether its consequences were traced: its label, and what is said of one
# such error and of several.
_GRADES = {
    ("substantive", True): (
        "It changes a conclusion.",
        "changes a conclusion",
        "change conclusions",
    ),
    ("substantive", False): (
        "It may change a conclusion; we did not trace that.",
        "may change a conclusion",
        "may change conclusions",
    ),
    ("slip", True): (
        "It is a slip.",
        "is a slip that changes no conclusion",
        "are slips that change no conclusion",
    ),
    ("slip", False): (
        "It looks like a slip.",
        "looks like a slip, though we did not trace its consequences",
        "look like slips, though we did not trace their consequences",
    ),
}
# In characters. What is longer is left to the claim's own entry.
LONGEST_READING, LONGEST_CORRECTION = 150, 80
_SAID_IN_WORDS = ("statement", "fate", "units", "positivity")  # kinds whose wording tells enough


def _grade(error: Error) -> tuple[str, bool]:
    """Its effect, and whether that is a judgement on its consequences and not the general rule."""
    effect = error[0].effect
    return effect, any(r.effect == effect and not wording.is_graded_by_rule(r) for r in error)


def by_weight(ledger: Ledger) -> list[Error]:
    """The distinct errors in the order of their grades.

    Among equals, one that spoils more claims comes first, and then the paper's order decides.
    """
    rows = {row.id: row for row in ledger}
    distinct = [[rows[id] for id in error.ids] for error in errors(row.json() for row in ledger)]
    return sorted(distinct, key=lambda error: (list(_GRADES).index(_grade(error)), -len(error)))


def _span(noun: str, numbers: Sequence[int]) -> str:
    """Consecutive numbers, as in "errors 2 to 5"."""
    if len(numbers) == 1:
        return f"{noun} {numbers[0]}"
    return f"{noun}s {numbers[0]} {'and' if len(numbers) == 2 else 'to'} {numbers[-1]}"


def _verb(n: int, one: str, many: str) -> str:
    return f"{n} {one if n == 1 else many}"


def _holding(ledger: Ledger) -> Iterator[str]:
    confirmed = ledger.only("confirmed").rows
    support = Counter(
        "proved" if row.evidence == "exact" and wording.is_general(row) else row.evidence
        for row in confirmed
    )
    if confirmed:
        kinds = [f"{support[key]} {words}" for key, words in _SUPPORT.items() if support[key]]
        how = f": {listing(kinds)}" if len(kinds) > 1 else f", {_SUPPORT[next(iter(support))]}"
        yield f"Of these, {_verb(len(confirmed), 'holds', 'hold')}{how}."
    if close := len(ledger.only("approximate")):
        lead = "Another" if confirmed else "Of these,"
        yield f"{lead} {_verb(close, 'holds', 'hold')} approximately."
    if kinder := sum(map(statements.is_kinder, ledger.only("confirmed", "approximate"))):
        yield f"For {kinder} of those that hold, we allowed a kinder reading than the literal one."


def _failing(distinct: Sequence[Error]) -> Iterator[str]:
    if not distinct:
        yield "We found no error."
        return
    refuted = counted(sum(map(len, distinct)), "claim")
    yield f"We refute {refuted}, and count {counted(len(distinct), 'distinct error')} behind that."
    for grade, (_, one, many) in _GRADES.items():
        if numbers := [k for k, error in enumerate(distinct, 1) if _grade(error) == grade]:
            yield f"{_span('Error', numbers)} {one if len(numbers) == 1 else many}."


def paragraph(ledger: Ledger, distinct: Sequence[Error], numbers: Mapping[str, int]) -> Phrase:
    """How many claims hold and on what evidence, how many errors there are, and what is open."""
    opening = f"We checked {counted(len(ledger), 'claim')} of the paper against its equations."
    parts = [opening, *_holding(ledger), *_failing(distinct)]
    undecided = [numbers[row.id] for row in ledger.only("undecided")]
    if not undecided:
        return phrase(*parts, "No claim stayed undecided.")
    wheres = (row.claim.text("where") for row in ledger.only("undecided"))
    places = dict.fromkeys(filter(None, (where.partition(";")[0] for where in wheres)))
    listed = f" ({'; '.join(places)})" if places else ""
    left = f"{_verb(len(undecided), 'claim', 'claims')} stayed undecided{listed}"
    return phrase(*parts, f"Finally, {left}: see {_span('claim', undecided)}.")


def _what_is_right(row: Row) -> Phrase:
    finding, text = row.finding, row.finding.computed
    if finding.correct and len(finding.correct.text) <= LONGEST_CORRECTION:
        return wording.correction(row)
    if row.claim.kind == "range":
        text = text.partition("; at ")[0].replace("it holds for", "it holds only for")
    if wording.is_bare(text):
        return wording.result(row)
    setting = f" with {show(row.setting)}" if row.setting else ""
    return phrase(f"Our result{setting}:", sentence(wording.in_full(text), capital=False))


def _item(error: Error, numbers: Mapping[str, int], labels: dict[str, str]) -> Phrase:
    """An error is told through the first of its claims that has its grade."""
    row = next(r for r in error if _grade([r]) == _grade(error))
    claim, reading = row.claim, statements.reading(statements.judged(row))
    title = ": ".join(filter(None, [claim.text("where"), claim.text("cause")]))
    parts: list[object] = [Strong(sentence(title))] if title else []
    if says := sentence(claim.text("says")):
        parts.append(f"The claim, in our words: {says}")
    is_told = claim.kind in _SAID_IN_WORDS or (
        claim.kind == "equilibrium" and not statements.printed(claim)
    )
    if not says or (not is_told and len(show(reading)) <= LONGEST_READING):
        parts += ["Our reading:", reading]
    parts += [_what_is_right(row), _GRADES[_grade(error)][0]]
    if not wording.is_graded_by_rule(row):
        parts.append(wording.consequence(row, labels))
    links = [Link(str(numbers[r.id]), f"claim-{numbers[r.id]}") for r in error]
    links[0] = links[0]._replace(text=f"claim{'s' * (len(links) > 1)} {links[0].text}")
    return phrase(*parts, "See", series(links), ".")


def the_errors(
    distinct: Sequence[Error], numbers: Mapping[str, int], labels: dict[str, str]
) -> Iterator[Block]:
    """Each error with its place, what is claimed there, what is right, and links to its claims."""
    if distinct:
        yield Heading(2, "The errors, gravest first")
        yield Items([_item(error, numbers, labels) for error in distinct], numbered=True)
