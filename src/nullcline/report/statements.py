"""What a claim transcribes from the paper, and our formal statement of it. They are kept apart."""

from collections.abc import Callable

from nullcline.audit.assumed import readings
from nullcline.audit.checks import dynamics, equilibria, polynomials, rescalings, units
from nullcline.audit.claim import Claim
from nullcline.audit.language import EVERY, FLAGS
from nullcline.audit.ledger import Row
from nullcline.base.table import Maths, Phrase, show
from nullcline.model import files, kinks, names
from nullcline.report.markup import phrase, series

_ENDS = {
    "equilibrium": "settles at an equilibrium",
    "cycle": "tends to a cycle",
    "chaos": "is chaotic",
    "unbounded": "grows without bound",
}
_EVENTS = {
    "extinct": "has died out for good by",
    "settled": "has settled{} by",
    "near": "is near{} at",
    "present": "is still present at",
    "peak": "peaks{} at",
    "rising": "is rising at",
    "falling": "is falling at",
    "risen": "is above its start at",
    "fallen": "is below its start at",
}
_FROM_A_REGION = "from some region of starts, every orbit"
_SURNAMES = ("hopf", "bogdanov", "takens", "bautin")


def symbol(name: str) -> Maths:
    return Maths(name, names.tex(name))


def equation(left: Maths, right: Maths) -> Maths:
    return Maths(f"{left.text} = {right.text}", f"{left.tex} = {right.tex}")


def matrix(rows: list[list[Maths]]) -> Maths:
    text = "; ".join(", ".join(cell.text for cell in row) for row in rows)
    body = r" \\ ".join(" & ".join(cell.tex for cell in row) for row in rows)
    return Maths(f"[{text}]", rf"\begin{{pmatrix}} {body} \end{{pmatrix}}")


def formula(claim: Claim, written: object) -> Maths:
    return Maths(files.source(written), claim.language.formula(written).tex)


def condition(claim: Claim, key: str) -> Maths:
    return Maths(claim.text(key), claim.get(key, claim.language.condition).tex)


def is_kinder(row: Row) -> bool:
    """Whether the finding is about the kinder reading's own statement."""
    return row.finding.literal is not None and row.claim.kinder().kind != "open"


def chosen(claim: Claim, assumed: tuple[str, ...]) -> Claim:
    """The claim with the choice of unsaid values that a finding names, or else the first."""
    choices = {choice: each for each, choice in readings(claim)}
    return choices.get(assumed[0] if assumed else "", next(iter(choices.values())))


def judged(row: Row) -> Claim:
    """The claim that the verdict is about."""
    return chosen(row.claim.kinder() if is_kinder(row) else row.claim, row.finding.assumed)


def _at(claim: Claim, word: str = "at") -> Phrase:
    if not claim.at:
        return phrase()
    return phrase(word, "every equilibrium" if claim.at == EVERY else symbol(claim.at))


def _where(claim: Claim) -> Phrase:
    return phrase(", provided that", condition(claim, "if")) if "if" in claim else phrase()


def _state(claim: Claim) -> str:
    return f"({show({name: p.text for name, p in claim.by_variable('state').items()})})"


def _over_range(claim: Claim) -> Phrase:
    if "range" not in claim:
        return phrase()
    low, high = map(files.source, claim.keys["range"])
    ends = f"above {low}" if high.lower() in ("inf", "infinity", "∞") else f"from {low} to {high}"
    return phrase(", for every", symbol(claim.parameter), ends)


def _equilibrium(claim: Claim) -> Phrase:
    claimed = equilibria.read(claim)
    subject = _at(claim, "") if claim.at else "an equilibrium"
    parts = [f"lies at {_state(claim)}" if claimed.state else "exists"]
    if words := " ".join(dict.fromkeys(claimed.words)):
        parts.append(f"is {_as_type(words)}")
    if listed := files.listed(claim.keys.get("eigenvalues", [])):
        parts.append(f"has eigenvalues {show(listed)}")
    return phrase(subject, " and ".join(parts))


def with_article(words: str) -> str:
    return f"{'an' if words[0] in 'aeiou' else 'a'} {words}"


def _as_type(words: str) -> str:
    return words if words.endswith(("stable", "hyperbolic")) else with_article(words)


def _number(claim: Claim) -> Phrase:
    where = f"at {_state(claim)}" if "state" in claim else _at(claim)
    value = f"equals {files.source(claim.keys['value'])}"
    return phrase(formula(claim, claim.keys["quantity"]), value, where)


def bifurcation_type(claim: Claim) -> str:
    """Such as "supercritical Hopf bifurcation"."""
    words = " ".join(filter(None, [claim.text("criticality"), claim.text("type"), "bifurcation"]))
    words = words.lower()
    for surname in _SURNAMES:
        words = words.replace(surname, surname.title())
    return words


def _bifurcation(claim: Claim) -> Phrase:
    kind, on = bifurcation_type(claim), _at(claim, "of")
    values = files.listed(claim.keys.get("value", []))
    places: list[object] = [f"{p} = {files.source(v)}" for p, v in zip(claim.varied, values)]
    if claim.is_threshold:
        places = [equation(symbol(claim.parameter), formula(claim, values[0]))]
    if "count" not in claim:
        at = phrase("at", series(places)) if places else _in_window(claim)
        return phrase(f"there is {with_article(kind)}", on, at, _where(claim))
    one = phrase(", with one at", *places) if places else ""
    count = f"is {show(claim.keys['count'])}"
    return phrase(f"the number of {kind}s", on, _in_window(claim), count, one)


def _in_window(claim: Claim) -> str:
    if "within" not in claim:
        return ""
    ends = " to ".join(map(show, files.listed(claim.keys["within"])))
    return f"for {claim.parameter} from {ends}"


def entry(claim: Claim) -> str:
    """The entry of the Jacobian that a claim names, in words."""
    rate, by = claim.names("entry", claim.model.variables, "variable")
    return f"the derivative of d{rate}/dt with respect to {by}"


def _transcribed(claim: Claim) -> Maths | str:
    """The claim's `formula` or `matrix`."""
    if "matrix" in claim:
        rows = map(files.listed, claim.keys["matrix"])
        return matrix([[formula(claim, cell) for cell in row] for row in rows])
    text = files.source(claim.keys["formula"])
    if claim.kind == "characteristic":
        return Maths(text, polynomials.read_characteristic(claim)[0].tex)
    if claim.kind == "eigenvalue":
        parsed = polynomials.read_eigenvalue(claim)
    elif claim.kind == "rescaling":
        parsed = rescalings.read(claim)[1]
    else:
        parsed = claim.language.formula(text)
    return Maths(text, parsed.tex) if parsed else text


def _jacobian(claim: Claim) -> Phrase:
    subject = "the Jacobian" if "matrix" in claim else entry(claim)
    return phrase(subject, _at(claim), "is", _transcribed(claim))


def _formula(claim: Claim) -> Phrase:
    sides = (formula(claim, claim.keys[key]) for key in ("quantity", "formula"))
    return phrase(equation(*sides), _at(claim), _where(claim))


def _said(claim: Claim, key: str) -> object:
    """A condition, in words if it is just a type of the claim's equilibrium."""
    word = claim.text(key).strip()
    if claim.at and word in FLAGS and word not in claim.language.hidden:
        return f"it is {_as_type(word)}"
    return condition(claim, key)


def _in_general(claim: Claim) -> str:
    return f"for all values of the {'other ' * bool(claim.setting)}parameters"


def _theorem(claim: Claim) -> Phrase:
    parts: list[object] = [_in_general(claim), *([_at(claim)] if claim.at else [])]
    if "given" in claim:
        parts.append(phrase("given", condition(claim, "given")))
    result = _said(claim, "then")
    if "if" not in claim:
        return series([*parts, result])
    if claim.yes("iff"):
        return series([*parts, phrase(result, "if and only if", _said(claim, "if"))])
    return series([*parts, phrase("if", _said(claim, "if"), "then", result)])


def _rescaling(claim: Claim) -> Phrase:
    whole = "the substitutions turn the original equations into the model's"
    if "formula" not in claim:
        return phrase(whole)
    return phrase("with", symbol(claim.parameter), "=", _transcribed(claim), f", {whole}")


def _units(claim: Claim) -> Phrase:
    listed = "; ".join(f"{name}: {unit}" for name, unit in units.read(claim)[0].items())
    return phrase(f"the terms of each equation have the same unit, given these units ({listed})")


def _orbit(claim: Claim) -> str:
    starts = [dict(zip(claim.model.variables, start)) for start in dynamics.starts_of(claim)]
    if starts:
        return "the orbit from " + " and from ".join(f"({show(start)})" for start in starts)
    return "every orbit with all species present" if claim.yes("only") else _FROM_A_REGION


def _fate(claim: Claim) -> Phrase:
    claimed, parts = dynamics.read(claim), []
    if claimed.at not in ("", EVERY) or claimed.state:
        name = symbol(claimed.at) if claimed.at not in ("", EVERY) else ""
        parts.append(phrase("settles at", name, _state(claim) if claimed.state else ""))
    elif claimed.ends:
        parts.append(phrase(_ENDS[claimed.ends]))
    if claimed.extinct:
        parts.append(phrase(f"loses {show(claimed.extinct)}"))
    if claimed.persist:
        parts.append(phrase(f"keeps {show(claimed.persist)} present"))
    return phrase(_orbit(claim), series(parts, "and"), _over_range(claim))


def _timing(claim: Claim) -> Phrase:
    event, named = claim.choice("event", _EVENTS), claim.keys["variable"]
    level = f" at {files.source(claim.keys['value'])}" if "value" in claim else ""
    if event == "near":
        level = level.removeprefix(" at") or " 0"
    subject = f"each of {show(named)}" if len(files.listed(named)) > 1 else show(named)
    happens = f"{_EVENTS[event].format(level)} t = {files.source(claim.keys['time'])}"
    return phrase(f"on {_orbit(claim)}, {subject} {happens}", _over_range(claim))


_STATEMENTS: dict[str, Callable[[Claim], Phrase]] = {
    "equilibrium": _equilibrium,
    "number": _number,
    "statement": lambda claim: phrase(condition(claim, "holds"), _at(claim)),
    "bifurcation": _bifurcation,
    "range": lambda claim: phrase(condition(claim, "holds"), _at(claim), _over_range(claim)),
    "jacobian": _jacobian,
    "formula": _formula,
    "eigenvalue": lambda claim: phrase("one eigenvalue", _at(claim), "is", _transcribed(claim)),
    "characteristic": lambda claim: phrase(
        "up to a factor, the characteristic polynomial", _at(claim), "is", _transcribed(claim)
    ),
    "theorem": _theorem,
    "positivity": lambda _: phrase("a solution that starts non-negative stays so"),
    "well-posed": lambda _: phrase("each start has exactly one solution, for some time"),
    "rescaling": _rescaling,
    "units": _units,
    "fate": _fate,
    "timing": _timing,
    "open": lambda _: phrase("none, because the paper leaves out what a check needs"),
}


def reading(claim: Claim) -> Phrase:
    """Our formal statement of a claim, as a sentence."""
    first, *rest = _STATEMENTS[claim.kind](claim)
    if isinstance(first, str):
        first = first[0].upper() + first[1:]
    return phrase(first, *rest, ".")


def _is_verbatim(claim: Claim, written: object) -> bool:
    """Whether formulas use the model's names alone. An abbreviation or a bare 0 may be ours."""
    text = " ".join(files.source(c) for row in files.listed(written) for c in files.listed(row))
    language = claim.language
    ours = {*language.scope, *language.calls} - {*claim.model.scope, *kinks.MAKERS}
    if claim.kind == "rescaling":  # it is in the original's names
        ours = set()
    is_abbreviated = any(names.find(word, ours) for word in names.WORD.findall(text))
    return not (is_abbreviated or text.strip() == "0")


def printed(claim: Claim) -> Phrase:
    """The numbers and formulas that were copied from the paper.

    Names, types and conditions are our encoding. So may be the ends of a range, or a time that was
    read from a plot, and so is all of a claim that gives the paper's point in words.
    """
    if "printed" in claim:
        return phrase()
    if "formula" in claim or "matrix" in claim:
        written = claim.keys.get("formula", claim.keys.get("matrix"))
        return phrase(_transcribed(claim) if _is_verbatim(claim, written) else "")
    if claim.is_threshold:
        written = claim.keys["value"]
        return phrase(formula(claim, written) if _is_verbatim(claim, written) else "")
    if claim.kind in ("number", "bifurcation"):
        return series([files.source(value) for value in files.listed(claim.keys.get("value", []))])
    if claim.kind != "equilibrium":
        return phrase()
    parts = [_state(claim)] if "state" in claim else []
    if listed := files.listed(claim.keys.get("eigenvalues", [])):
        parts.append(f"eigenvalues {show(listed)}")
    return series(parts, ";")
