"""The check of a printed Jacobian, or of one entry of it."""

from dataclasses import replace
from functools import partial

from nullcline.audit.checks.formulas import (
    as_number,
    as_printed,
    identity,
    seconded_numbers,
    together,
)
from nullcline.audit.claim import Claim
from nullcline.audit.finding import Finding, Route
from nullcline.audit.printed import decimals
from nullcline.base.errors import InputError
from nullcline.base.table import Maths
from nullcline.model import files, names


def _position(claim: Claim, pair: object) -> list[int]:
    variables = claim.model.variables
    if not isinstance(pair, list) or len(pair) != 2:
        raise InputError('two variables are needed: ["X", "Y"] is the derivative of X\' by Y')
    return [variables.index(names.resolve(files.text(v), variables, "variable")) for v in pair]


def _cells(claim: Claim, rows: object) -> list[object]:
    n = len(claim.model.variables)
    if not isinstance(rows, list) or [len(files.listed(row)) for row in rows] != [n] * n:
        raise InputError(f"{n} rows of {n} formulas are needed")
    return [written for row in rows for written in files.listed(row)]


def read(claim: Claim) -> None:
    """Raises unless the claim has a matrix of formulas, or an entry and its formula."""
    if "matrix" not in claim:
        claim.get("entry", partial(_position, claim))
        claim.get("formula", claim.language.formula)
    elif "entry" in claim or "formula" in claim:
        raise InputError("give matrix, or entry with formula, but not both")
    else:
        claim.get("matrix", lambda rows: list(map(claim.language.formula, _cells(claim, rows))))


def _matrix(claim: Claim, rows: object) -> Finding:
    """Each entry is an identity, unless they are all numbers at one equilibrium."""
    language, n, cells = claim.language, len(claim.model.variables), _cells(claim, rows)
    parsed = [language.formula(written) for written in cells]
    entries = [language.quantity("entry", *divmod(k, n)) for k in range(n * n)]
    lines = [slice(i * n, i * n + n) for i in range(n)]
    text = "; ".join(", ".join(map(files.source, cells[line])) for line in lines)
    body = r" \\ ".join(" & ".join(cell.tex for cell in parsed[line]) for line in lines)
    printed = Maths(f"[{text}]", rf"\begin{{pmatrix}} {body} \end{{pmatrix}}")
    symbolic = any(cell.value.free_symbols for cell in parsed)
    if claim.at and not symbolic and decimals(text):  # all at one equilibrium
        listed = [
            as_number(cell.value, own) if decimals(own) else as_printed(cell.value, text)
            for cell, own in zip(parsed, map(files.source, cells))
        ]
        return replace(seconded_numbers(claim, entries, listed), printed=printed)
    findings = []
    for k, (entry, written) in enumerate(zip(entries, cells)):
        finding = identity(claim, entry, written, symbolic)
        if finding.verdict != "confirmed":
            where = f"entry ({k // n + 1}, {k % n + 1})"
            finding = replace(finding, computed=f"{where}: {finding.computed}")
        if finding.witness:
            finding = replace(finding, witness=finding.witness._replace(part=k))
        findings.append(finding)
    return together(findings, printed)


def jacobian(claim: Claim, route: Route) -> Finding:
    """J_ij = df_i/dx_j, for one `entry` or the whole `matrix`."""
    if "matrix" in claim:
        return claim.get("matrix", partial(_matrix, claim))
    entry = claim.language.quantity("entry", *claim.get("entry", partial(_position, claim)))
    return claim.get("formula", lambda written: identity(claim, entry, written))
