"""The ledger: every claim of a paper with its verdict."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from fractions import Fraction
from functools import partial
from pathlib import Path
from typing import Any

from nullcline.audit import claims, crew, guard
from nullcline.audit.claim import Claim
from nullcline.audit.explain.search import Explanation, explain
from nullcline.audit.finding import Finding
from nullcline.audit.judge import judge
from nullcline.audit.tally import errors, summary, tally
from nullcline.base import progress
from nullcline.base.errors import InputError, place
from nullcline.base.table import Maths, Phrase, Table, Tabular, show
from nullcline.exact.algebraic import TooLarge
from nullcline.formats.storage import load
from nullcline.model import files, names
from nullcline.model.model import Model

DEFAULT_GRADE = "This grade is the default."
_SECOND_ROUTES = {
    "fate": "another integrator",
    "timing": "another integrator",
    "bifurcation": "numerical continuation",
    "units": "a numerical change of units",
}


@dataclass(frozen=True, eq=False)
class Row:
    """A claim and its finding. If it is refuted, `effect` is its grade and `because` says why."""

    paper: str
    claim: Claim
    finding: Finding
    effect: str
    because: str
    explanation: Explanation | None = None  # None if none was looked for

    @property
    def id(self) -> str:
        return self.claim.id

    @property
    def verdict(self) -> str:
        return self.finding.verdict

    @property
    def evidence(self) -> str:
        """The evidence for a reader. An undecided claim has no verdict for it to support."""
        return "" if self.verdict == "undecided" else self.finding.evidence

    @property
    def samples(self) -> str:
        """The count of the cases behind sampled evidence, and otherwise nothing."""
        return str(self.finding.samples) if self.finding.evidence == "sampled" else ""

    @property
    def support(self) -> str:
        """`evidence`, with its count if it is sampled."""
        return f"sampled ({self.samples} samples)" if self.evidence == "sampled" else self.evidence

    def json(self) -> dict[str, str]:
        """The row in the ledger's columns."""
        claim, finding = self.claim, self.finding
        usual = _SECOND_ROUTES.get(claim.kind, "numerical roots and derivatives")
        second = finding.second_route or usual
        correct = finding.correct or Maths("", "")
        explanation = self.explanation or Explanation()
        reading = f"We read it as: {finding.printed}." if "printed" in claim else ""
        return {
            "paper": self.paper,
            **{key: claim.text(key) for key in ("id", "where", "says", "kind")},
            "printed": claim.text("printed") or str(finding.printed),
            "computed": finding.computed + (f"; correct: {correct}" if finding.correct else ""),
            "verdict": finding.verdict,
            "evidence": finding.evidence,
            "effect": self.effect,
            "set": show(self.setting),
            "correct": correct.text,
            "correct_tex": correct.tex,
            "second_route": second if finding.seconded else "",
            "note": " ".join(filter(None, [reading, finding.note, self.because])),
            "assumed": "; ".join(finding.assumed),
            "cause": claim.text("cause") if self.verdict == "refuted" else "",
            "explanation": explanation.words,
            "changes_tried": str(explanation.tried) if self.explanation else "",
            "samples": self.samples,
        }

    @property
    def setting(self) -> dict[str, Fraction]:
        """The values that the claim gives, without those that it assumes or varies."""
        assumed = self.claim.keys.get("assumed", {})
        ours = {names.find(key, self.claim.model.parameters) for key in assumed}
        ours.update(self.claim.varied)
        return {name: value for name, value in self.claim.setting.items() if name not in ours}

    def _claimed(self) -> list[object]:
        """What was printed, kept apart from our formal statement of it."""
        claim, formal = self.claim, self.finding.printed
        parts: list[object] = []
        if "printed" in claim:
            parts.append(f"The paper's point: {claim.text('printed')}.")
        if str(formal) and (self.verdict != "confirmed" or self.finding.literal):
            is_ours = parts or claim.kind in claims.ENCODED
            parts += ["We read it as:" if is_ours else "Printed:", formal, "\N{EM DASH}"]
        return parts

    def _explained(self) -> str:
        if self.explanation is None or not self.explanation.tried:
            return ""
        if self.explanation.words:
            return f"It {self.explanation.words}."
        return f"No small change explains it ({self.explanation.tried} tried)."

    def details(self) -> list[object]:
        """The finding for a reader, with formulas typeset."""
        finding, parts = self.finding, list[object]()
        if self.setting:
            parts.append(f"With {show(self.setting)}.")
        if finding.assumed:
            parts.append(f"Assumed: {'; '.join(finding.assumed)}.")
        parts += self._claimed()
        parts += finding.grounds or [f"Computed: {finding.computed.rstrip('.')}."]
        if finding.correct:
            parts += ["Correct:", finding.correct, "\N{EM DASH}"]
        parts += filter(None, [finding.note, self._explained(), self.because])
        return parts[:-1] if parts[-1] == "\N{EM DASH}" else parts


@dataclass(frozen=True, eq=False, repr=False)
class Ledger(Tabular):
    """Rows in the file's order. `ledger["id"]` is one row."""

    model: Model
    rows: tuple[Row, ...]

    def __iter__(self) -> Iterator[Row]:
        return iter(self.rows)

    def __len__(self) -> int:
        return len(self.rows)

    def __getitem__(self, id: str) -> Row:
        return {row.id: row for row in self}[id]

    def only(self, *words: str) -> "Ledger":
        """The rows with one of these verdicts or effects."""
        return Ledger(
            self.model, tuple(row for row in self if {row.verdict, row.effect} & set(words))
        )

    def tally(self) -> Table:
        """The number of rows with each verdict and effect."""
        return tally([row.json() for row in self]).without("paper")

    def summary(self) -> Table:
        """The claims that hold, by their evidence, and the number of distinct errors."""
        return summary([row.json() for row in self]).without("paper")

    def errors(self) -> Table:
        """The distinct errors, substantive ones first. Rows with one `cause` are one error."""
        rows = [
            [error.cause, error.effect, error.ids, self[error.ids[0]].because]
            for error in errors(row.json() for row in self)
        ]
        return Table(["error", "effect", "claims", "why"], rows)

    def table(self) -> Table:
        rows = []
        for row in self:
            verdict = ", ".join(filter(None, [row.verdict, row.effect, row.support]))
            where, says = row.claim.text("where"), row.claim.text("says")
            rows.append([row.id, where, says, verdict, Phrase(row.details())])
        return Table(["id", "where", "claim", "verdict", "finding"], rows)

    def records(self) -> Table:
        rows = [row.json() for row in self]
        return Table(rows[0] if rows else (), [list(row.values()) for row in rows])

    def json(self) -> dict[str, Any]:
        return {"claims": [row.json() for row in self]}


def _effect(claim: Claim, findings: dict[str, Finding]) -> tuple[str, str]:
    """A refuted claim's grade, and its reason. A slip leaves the paper's conclusions standing."""
    finding, resting = findings[claim.id], files.listed(claim.keys.get("conclusion", []))
    if finding.verdict != "refuted":
        return "", ""
    if "falls" in claim:
        return "substantive", f"What falls: {claim.text('falls')}"
    if fallen := [other for other in resting if findings[other].verdict == "refuted"]:
        return "substantive", f"What rests on it fails too: {', '.join(fallen)}."
    if "stands" in claim:
        return "slip", f"What stands: {claim.text('stands')}"
    if resting:
        return "slip", f"What rests on it is not refuted: {', '.join(resting)}."
    return "slip" if finding.slight else "substantive", DEFAULT_GRADE


def _why_not(error: Exception) -> str:
    """Why a computation ended early."""
    if isinstance(error, TooLarge):
        return str(error) or "the budget for exact algebra was spent"
    if isinstance(error, InputError) and not guard.debugging():
        return str(error)
    return guard.fault(error)


def _finding(claim: Claim) -> Finding:
    """Whatever stops one claim leaves it undecided, and costs the others nothing."""
    try:
        return judge(claim)
    except Exception as error:
        note = f"It could not be computed: {_why_not(error)}."
        return Finding("undecided", "numerical", "", "nothing", note=note)


def _judged(
    claim: Claim, listed: Sequence[Claim], explaining: bool
) -> tuple[Finding, Explanation | None]:
    with guard.quiet():
        finding = _finding(claim)
        if not (explaining and finding.verdict == "refuted"):
            return finding, None
        try:
            return finding, explain(claim, listed)
        except Exception as error:
            note = f"No explanation could be sought: {_why_not(error)}."
            return finding.noted(note), Explanation()


def check(
    paper: str,
    listed: Sequence[Claim],
    *,
    explaining: bool = False,
    read: Callable[[], Sequence[Claim]] | None = None,
) -> Ledger:
    """Judge each claim, then grade the refuted ones by what rests on them.

    If another process could get the same claims from `read`, they are judged on all cores.
    """
    with progress.bar("claims", len(listed)) as bar:
        work = partial(_judged, explaining=explaining)
        judged = crew.shared_out(work, listed, read, lambda done: bar.update(done - bar.n))
    findings = {claim.id: finding for claim, (finding, _) in zip(listed, judged)}
    rows = (
        Row(paper, claim, finding, *_effect(claim, findings), explanation)
        for claim, (finding, explanation) in zip(listed, judged)
    )
    return Ledger(listed[0].context.shared.model, tuple(rows))


def _read(folder: Path, values: Mapping[str, object]) -> Sequence[Claim]:
    with guard.quiet():
        model = load(folder / "model.toml")
        with place(folder / "model.toml"):
            model = model.at(**values)
        return claims.read(folder / "claims.toml", model)


def check_claims(
    folder: str | Path, values: Mapping[str, object] | None = None, *, explain: bool = False
) -> Ledger:
    """Judge every claim in `folder/claims.toml` against `folder/model.toml`.

    `values` replace the model file's own, except where a claim sets the same parameter.
    With `explain`, each refuted claim is searched for the small change that would make it true.
    """
    folder = Path(folder)
    if not folder.is_dir():
        raise InputError(f"{folder}: a folder that holds model.toml and claims.toml is needed")
    read = partial(_read, folder, dict(values or {}))
    return check(folder.resolve().name, read(), explaining=explain, read=read)
