"""The ledger: every claim of a paper with its verdict."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from nullcline import progress
from nullcline.audit import claims
from nullcline.audit.claims import Claim
from nullcline.audit.finding import Finding
from nullcline.audit.judge import judge
from nullcline.errors import InputError, place
from nullcline.model import files
from nullcline.model.formats import load
from nullcline.model.model import Model
from nullcline.table import Maths, Phrase, Table, Tabular, show
from nullcline.tally import tally

_SECOND_ROUTES = {
    "fate": "another integrator",
    "timing": "another integrator",
    "bifurcation": "numerical continuation",
    "units": "a numerical change of units",
}


@dataclass(frozen=True, eq=False)
class Row:
    paper: str
    claim: Claim
    finding: Finding
    effect: str
    because: str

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

    def json(self) -> dict[str, str]:
        claim, found = self.claim, self.finding
        second = _SECOND_ROUTES.get(claim.kind, "numerical roots and derivatives")
        correct = found.correct or Maths("", "")
        return {
            "paper": self.paper,
            **{key: claim.text(key) for key in ("id", "where", "says", "kind")},
            "printed": str(found.printed),
            "computed": found.computed + (f"; correct: {correct}" if found.correct else ""),
            "verdict": found.verdict,
            "evidence": found.evidence,
            "effect": self.effect,
            "set": show(claim.setting),
            "correct": correct.text,
            "correct_tex": correct.tex,
            "second_route": second if found.seconded else "",
            "note": f"{found.note} {self.because}".strip(),
        }

    def details(self) -> list[object]:
        """The finding for a reader, with formulas typeset."""
        found, setting = self.finding, show(self.claim.setting)
        parts: list[object] = [f"With {setting}."] * bool(setting)
        parts += ["Printed:", found.printed] * (
            bool(str(found.printed)) and self.verdict != "confirmed"
        )
        parts += ["\N{EM DASH}"] * ("Printed:" in parts) + [
            f"Computed: {found.computed.rstrip('.')}."
        ]
        parts += ["Correct:", found.correct, "\N{EM DASH}"] * (found.correct is not None)
        parts += filter(None, [found.note, self.because])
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
        return tally([row.json() for row in self]).without("paper")

    def table(self) -> Table:
        rows = [
            [row.id, row.claim.text("where"), row.claim.text("says")]
            + [
                ", ".join(filter(None, [row.verdict, row.effect, row.evidence])),
                Phrase(row.details()),
            ]
            for row in self
        ]
        return Table(["id", "where", "claim", "verdict", "finding"], rows)

    def records(self) -> Table:
        rows = [row.json() for row in self]
        return Table(rows[0] if rows else (), [list(row.values()) for row in rows])

    def json(self) -> dict[str, Any]:
        return {"claims": [row.json() for row in self]}


def _effect(claim: Claim, findings: dict[str, Finding]) -> tuple[str, str]:
    """A slip leaves the paper's conclusions standing: those that the claim names, if it does."""
    found, resting = findings[claim.id], files.listed(claim.keys.get("conclusion", []))
    if found.verdict != "refuted":
        return "", ""
    if fallen := [other for other in resting if findings[other].verdict == "refuted"]:
        return "substantive", f"What rests on it fails too: {', '.join(fallen)}."
    if resting:
        return "slip", f"What rests on it is not refuted: {', '.join(resting)}."
    return "slip" if found.slight else "substantive", ""


def check(paper: str, listed: Sequence[Claim]) -> Ledger:
    findings = {}
    with progress.bar("claims", len(listed)) as bar:
        for claim in listed:
            with place(f"claim {claim.id!r}"):
                findings[claim.id] = judge(claim)
            bar.update()
    rows = (Row(paper, claim, findings[claim.id], *_effect(claim, findings)) for claim in listed)
    return Ledger(listed[0].context.model, tuple(rows))


def check_claims(folder: str | Path, values: Mapping[str, object] | None = None) -> Ledger:
    """Judge every claim in `folder/claims.toml` against `folder/model.toml`.

    `values` replace the model file's own, except where a claim sets the same parameter.
    """
    folder = Path(folder)
    if not folder.is_dir():
        raise InputError(f"{folder}: a folder that holds model.toml and claims.toml is needed")
    model = load(folder / "model.toml")
    with place(folder / "model.toml"):
        model = model.at(**(values or {}))
    listed = claims.read(folder / "claims.toml", model)
    with place(folder / "claims.toml"):
        return check(folder.resolve().name, listed)
