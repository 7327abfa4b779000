"""A row's verdict, evidence and grade, in words that need no manual."""

import re
from collections.abc import Callable

from nullcline.audit.checks.formulas import is_decimal
from nullcline.audit.claim import Claim
from nullcline.audit.finding import SLIGHT
from nullcline.audit.ledger import DEFAULT_GRADE, Row
from nullcline.base.table import Phrase
from nullcline.model import files
from nullcline.report.markup import phrase
from nullcline.report.statements import is_kinder, judged, with_article

_TYPE = r"(?:(?:un)?stable |linear )?(?:saddle-focus|saddle|node|focus|centre)"
_OPENINGS = (
    "it|its|the|there|at|from|with|for|no|not|none|true|proved|every|entry|solutions|fold|branch"
)
# The ledger's shorthand, and the same in full.
_IN_FULL: dict[str, str | Callable[[re.Match[str]], str]] = {
    r"; the equilibria are (?!none)": ", only these: ",
    r"the converse: counterexample": "the converse fails",
    r"\. Give the one that is meant .* only it meets": "",
    r"they do with (?=\w+: )": "they would with the units ",
    rf"\): ({_TYPE}), eigenvalues": lambda m: f") is {with_article(m[1])}, with eigenvalues",
    r"\): nonhyperbolic, eigenvalues": ") is nonhyperbolic, with eigenvalues",
    r"\bcounterexample (with|at)\b": r"it fails \1",
    r"printed and true values: (\S+) [<>=] ": r"the formula gives \1 and the true value is ",
    r"a printed and a true coefficient: (\S+) [<>=] ": r"a coefficient is \1 and should be ",
    r"polynomial: (\S+) [<>] 0\b": r"polynomial, which comes to \1 there",
    r"\bThe printed formula\b": "The formula",
    r"the attractors found are ": "the orbits that we followed end in ",
    r"\): (cycle|equilibrium|chaos): ": r"), the orbit ends in \1: ",
    r"\b(?:a )?cycle: period (\S+), largest multiplier [^;]+; ": r"a cycle of period \1, with ",
    r"\bequilibrium: (?=\w* ?\()": "the equilibrium ",
    r"\b(un)?stable period\b": r"\1stable, of period",
    r"\bhopf on\b": "Hopf bifurcation of",
    r"\b(fold|branch) on\b": r"\1 point of",
    r"This is the kinder reading: ": "We allow the kinder reading because ",
    r"The last digit of (.*?) makes no difference": r"Rounding of \1 cannot account for it",
    r"^an identity$": "the two sides are identical",
}
_JUDGEMENTS = {"What falls": "What no longer holds", "What stands": "What still holds"}
_BY_RULE = {
    "slip": (
        "Not traced. It counts as a slip, as any wrong formula or unit does, or a number that is "
        f"within {SLIGHT:.0%}."
    ),
    "substantive": "Not traced. An error of this kind can change a conclusion.",
}


def counted(n: int, noun: str) -> str:
    return f"{n} {noun}{'s' * (n != 1)}"


def listing(parts: list[str]) -> str:
    """As in "a, b and c"."""
    return " and ".join(filter(None, [", ".join(parts[:-1]), *parts[-1:]]))


def in_full(text: str) -> str:
    for short, long in _IN_FULL.items():
        text = re.sub(short, long, text)
    return text


def sentence(text: str, capital: bool = True) -> str:
    """With a full stop, and a capital unless it may begin with a symbol."""
    text = text.strip()
    if capital and re.match(rf"({_OPENINGS}) ", text):
        text = text[0].upper() + text[1:]
    return text if not text or text.endswith((".", "?", "!")) else f"{text}."


def is_bare(computed: str) -> bool:
    """Whether a result is numbers without words."""
    return bool(re.match(r"-?\d[\d.e+-]*($|[,;])", computed))


def _has_decimals(claim: Claim) -> bool:
    """Whether a cell of its matrix is a number for the claim's own values."""
    cells = (cell for row in claim.keys.get("matrix", []) for cell in files.listed(row))
    return any(is_decimal(claim, cell, claim.language.formula(cell).value) for cell in cells)


def is_general(row: Row) -> bool:
    """Whether the claim was judged for all parameter values, and not at one set of them."""
    claim, finding = judged(row), row.finding
    as_numbers = bool(finding.matches or finding.witness) and row.verdict != "refuted"
    return not (claim.at_given_values or as_numbers or _has_decimals(claim))


def _exact(row: Row) -> str:
    claim = judged(row)
    if row.verdict == "refuted":
        return "Shown false by exact computation."
    if claim.kind == "range":
        return "Exact over the range searched, with the other parameters at these values."
    if not is_general(row):
        return "Exact at these parameter values."
    if claim.setting:
        return "Proved for all values of the other parameters that the assumptions allow."
    return "Proved for all parameter values that the assumptions allow."


def evidence(row: Row) -> str:
    """What supports the verdict, and whether a second method agreed."""
    support = {
        "": "None that settles it.",
        "numerical": "Computed numerically, which is not a proof.",
        "sampled": f"No counterexample in the cases tried ({row.samples} samples), and no proof.",
    }
    first = _exact(row) if row.evidence == "exact" else support[row.evidence]
    if row.verdict == "undecided":
        return first
    if row.finding.seconded:
        return f"{first} A second method agreed: {row.json()['second_route']}."
    return f"{first} It was not put to a second method."


def verdict(row: Row) -> str:
    if row.verdict == "refuted" and is_graded_by_rule(row):
        grade = "looks like a slip" if row.effect == "slip" else "may change a conclusion"
        return f"Refuted: it {grade}."
    if row.verdict == "refuted":
        return "Refuted: a slip." if row.effect == "slip" else "Refuted: a substantive error."
    if row.verdict == "undecided":
        return "Undecided, and not counted as an error."
    holds = "Holds" if row.verdict == "confirmed" else "Holds approximately"
    return f"{holds}, on a kinder reading." if is_kinder(row) else f"{holds}."


def result(row: Row) -> Phrase:
    """What was computed."""
    finding = row.finding
    if finding.grounds:
        parts = (in_full(p) if isinstance(p, str) else p for p in finding.grounds)
        return phrase(*(part for part in parts if part != "Computed:"))
    if finding.computed in ("nothing", "proved"):
        return phrase()
    if is_bare(finding.computed):
        plural = "," in finding.computed.partition(";")[0]
        return phrase(f"The true {'values are' if plural else 'value is'} {finding.computed}.")
    return phrase(sentence(in_full(finding.computed)))


def correction(row: Row) -> Phrase:
    """The right formula, if there is one."""
    claim, correct, witness = row.claim, row.finding.correct, row.finding.witness
    if correct is None:
        return phrase()
    if "matrix" in claim and witness:
        i, j = divmod(witness.part, len(claim.model.variables))
        return phrase(f"The entry in row {i + 1}, column {j + 1} should be", correct, ".")
    if claim.kind != "eigenvalue":
        return phrase("The correct form is", correct, ".")
    is_listed = r",\ " in correct.tex or len(claim.model.variables) == 1
    return phrase(f"The eigenvalues are{' the roots of' * (not is_listed)}", correct, ".")


def is_graded_by_rule(row: Row) -> bool:
    return row.because == DEFAULT_GRADE


def consequence(row: Row, labels: dict[str, str]) -> str:
    """Why a refuted row has its grade. `labels` has words for each claim's id."""
    if is_graded_by_rule(row):
        return _BY_RULE[row.effect]
    lead, _, rest = row.because.partition(": ")
    if lead in _JUDGEMENTS:
        return sentence(f"{_JUDGEMENTS[lead]}: {rest}")
    ids = rest.removesuffix(".").split(", ")
    return f"{lead}: {listing([labels.get(id, id) for id in ids])}."


def cause(row: Row) -> str:
    """A likely origin of the error, if one was looked for."""
    if row.explanation is None or not row.explanation.tried:
        return ""
    if row.explanation.words:
        return f"It {row.explanation.words}. This is a lead, and not proof of what was done."
    return f"No small change explains it ({row.explanation.tried} tried)."
