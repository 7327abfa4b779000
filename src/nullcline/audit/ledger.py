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
from nullcline.table import Phrase, Table, Tabular, show
from nullcline.tally import tally

COLUMNS = (
    *(
        "paper",
        "id",
        "where",
        "says",
        "kind",
        "printed",
        "computed",
        "verdict",
        "evidence",
        "effect",
    ),
    *("set", "correct", "correct_tex", "second_route", "note"),
)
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

    def json(self) -> dict[str, str]:
        claim, found = self.claim, self.finding
        second = _SECOND_ROUTES.get(claim.kind, "numerical roots and derivatives")
        cells = [
            self.paper,
            self.id,
            claim.text("where"),
            claim.text("says"),
            claim.kind,
            found.printed,
        ]
        cells += [
            f"{found.computed}{f'; correct: {found.correct}' if found.correct else ''}",
            found.verdict,
            found.evidence,
            self.effect,
        ]
        cells += [
            show(claim.setting),
            str(found.correct or ""),
            found.correct.tex if found.correct else "",
        ]
        cells += [second if found.seconded else "", f"{found.note} {self.because}".strip()]
        return dict(zip(COLUMNS, map(str, cells)))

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
                ", ".join(filter(None, [row.verdict, row.effect, row.finding.evidence])),
                Phrase(row.details()),
            ]
            for row in self
        ]
        return Table(["id", "where", "claim", "verdict", "finding"], rows)

    def records(self) -> Table:
        return Table(COLUMNS, [list(row.json().values()) for row in self])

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
