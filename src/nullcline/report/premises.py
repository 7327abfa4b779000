"""What every verdict rests on: the model, the meaning of each name, and all that was assumed."""

import re
from collections.abc import Iterator, Mapping

from nullcline.audit import symbols
from nullcline.audit.checks import rescalings
from nullcline.audit.claim import CONDITIONS, Claim
from nullcline.audit.ledger import Ledger, Row
from nullcline.base.table import Maths, Phrase, Table, show
from nullcline.model import files
from nullcline.model.model import Model, Rank
from nullcline.model.names import tex
from nullcline.report.markup import Block, Heading, Items, Strong, phrase, series
from nullcline.report.statements import equation, symbol
from nullcline.report.wording import listing, sentence

# Each word of our formal statements, by the pattern that finds it.
_WORDS = {
    r"J\d\d|J(?=\()": "J12, or J(x, y), is an entry of the Jacobian, by its row and its column.",
    r"trace|det": "trace and det are the trace and the determinant of the Jacobian.",
    r"c\d|coefficient": (
        "c1, c2, ... are the coefficients of the characteristic polynomial after its leading 1."
    ),
    r"stable|unstable": "stable, said of an equilibrium, means locally asymptotically stable.",
    r"nonhyperbolic": "nonhyperbolic means that an eigenvalue has a real part of zero.",
    r"exists|count": (
        "exists(E) says that an equilibrium meets the definition of E, and count(E) is how many "
        "do. count(all) is the number of all equilibria."
    ),
    r"l1": "l1 is the first Lyapunov coefficient, negative at a supercritical Hopf bifurcation.",
    r"dot": "dot(V) is the derivative of V along solutions.",
    r"slope": "slope(Q, p) is the derivative of Q with respect to p, as the equilibrium moves.",
    r"bounded": "bounded says that every solution with all species present stays bounded.",
    r"persistent": (
        "persistent says that the species end above a positive level, from every positive start."
    ),
    r"globally_stable": "globally_stable adds to stable that every positive start is attracted.",
    r"\w*cycles": "cycles counts the periodic orbits, and no_cycles says that there is none.",
}
_ORDINALS = {1: "", 2: "second ", 3: "third "}


def _equations(model: Model) -> Iterator[Block]:
    for name, right in model.equations.items():
        yield phrase(equation(Maths(f"d{name}/dt", rf"\frac{{d{tex(name)}}}{{dt}}"), right))
    yield from _definitions(model.definitions)


def _definitions(definitions: Mapping[str, Maths]) -> Iterator[Block]:
    for name, right in definitions.items():
        yield phrase(equation(symbol(name), right))


def _order(rank: Rank) -> Phrase:
    end = "smallest" if rank.sign == 1 else "largest"
    place = _ORDINALS.get(rank.place)
    words = f"in place {rank.place} from the {end}" if place is None else f"with the {place}{end}"
    return phrase(f": of those that meet the rest, the one {words}", symbol(rank.variable))


def _names(model: Model) -> Iterator[Block]:
    yield phrase(
        "An equilibrium is a state at which all rates are zero. In this report each name stands "
        "for the equilibria that meet a condition. The conditions are our reading of the paper."
    )
    written = model.document.get("equilibria", {}).values()
    yield Items(
        [
            phrase(
                symbol(name),
                "has",
                Maths(text, parsed.tex),
                _order(model.ranks[name]) if name in model.ranks else "",
                ".",
            )
            for (name, parsed), text in zip(model.named.items(), written)
        ]
    )


def _rescaling(claim: Claim) -> Iterator[Block]:
    (original, substitutions, _), _ = rescalings.read(claim)
    yield phrase("Before it is rescaled, the model is:")
    yield from _equations(original)
    changes = [
        equation(symbol(ours.name), Maths(parsed.unbracketed, parsed.tex))
        for ours, parsed in substitutions.items()
        if parsed.value != ours
    ]
    pace = files.source(claim.context.document["rescaling"]["time"])
    yield phrase(f"Time is multiplied by {pace}, and we substitute", series(changes, ";"), ".")


def _glossary(ledger: Ledger) -> list[Phrase]:
    """Our words that the claims use, unless the paper has taken them as names."""
    claims = [row.claim for row in ledger]
    claims += [claim.kinder() for claim in claims if "kinder" in claim]
    language = claims[0].language
    keys = (*CONDITIONS, "quantity", "formula", "stability", "type")
    texts = [str(claim.keys[key]) for claim in claims for key in keys if key in claim]
    texts += ["l1" for row in ledger if "l1 = " in row.finding.computed]
    text = " ".join([*texts, *(each.text for each in language.definitions.values())])
    taken = {*ledger.model.scope, *language.definitions}
    return [
        phrase(meaning)
        for pattern, meaning in _WORDS.items()
        if set(re.findall(rf"\b(?:{pattern})\b", text)) - taken
    ]


def the_model(ledger: Ledger) -> Iterator[Block]:
    """The equations, the values, and each name that the claims use."""
    model = ledger.model
    yield Heading(2, "The model, as we read it")
    yield phrase("Every verdict depends on this transcription. Please compare it with the paper.")
    yield from _equations(model)
    if meant := [name for name in model.variables if model.meanings.get(name)]:
        told = [phrase(symbol(name), f"({model.meanings[name]})") for name in meant]
        yield phrase("The variables are", series(told), ".")
    if model.parameters:
        yield phrase("The parameters have these values, unless a claim gives others.")
        table: Table = model.table()
        yield table if any(row[2] for row in table.rows) else table.without("meaning")
    if rescaled := [row.claim for row in ledger if row.claim.kind == "rescaling"]:
        yield from _rescaling(rescaled[0])
    if model.named:
        yield Heading(3, "The names of the equilibria")
        yield from _names(model)
    shorthand, glossary = ledger.rows[0].claim.language.definitions, _glossary(ledger)
    if shorthand or glossary:
        yield Heading(3, "The notation of our readings")
        yield from _definitions(shorthand)
    if glossary:
        yield Items(glossary)


def _signs(model: Model) -> Phrase:
    values = model.parameters.items()
    groups = {
        "positive": [name for name, value in values if value > 0],
        "zero or positive": [name for name, value in values if value == 0],
        "of either sign": [name for name, value in values if value < 0],
    }
    told = [phrase(series([*map(symbol, k)]), f"to be {sign}") for sign, k in groups.items() if k]
    return phrase("Formulas and theorems take", series(told, ";"), ".")


def _throughout(ledger: Ledger) -> Iterator[Phrase]:
    model, context = ledger.model, ledger.rows[0].claim.context.shared
    domain = "are not negative" if model.nonnegative else "may be any real numbers"
    yield phrase(f"The variables {domain}.")
    if model.parameters:
        yield _signs(model)
    for text in files.listed(context.document.get("assume", [])):
        condition = Maths(text, context.language.condition(text).tex)
        yield phrase("Formulas and theorems assume", condition, ".")
    yield from (phrase(sentence(remark)) for remark in model.remarks)
    yield phrase(
        "A printed number is right if the true value rounds or is cut to it. It holds "
        "approximately if it is within two units of its last digit, or one part in a million."
    )


def _candidates(value: object) -> str:
    parts = files.listed(value)
    if all(not isinstance(part, dict | list) for part in parts):
        return " or ".join(map(show, parts))
    return " or ".join(f"({show(part)})" for part in parts)


def assumed_in(row: Row) -> str:
    """The choices of ours on which the row's verdict rests."""
    ours = "the starting points, which the paper does not give"
    told = "; ".join(ours if each == "the starts" else each for each in row.finding.assumed)
    for name, values in row.claim.model.scenarios.items():
        told = re.sub(rf"scenario = {re.escape(name)}(?=$|[,;])", show(dict(values)), told)
    return told


def _of_claim(row: Row) -> Iterator[str]:
    claim = row.claim
    for name, value in claim.keys.get("assumed", {}).items():
        if name == "from" and not any(isinstance(p, dict | list) for p in files.listed(value)):
            value = [value]
        if name == "scenario":
            value = [dict(claim.model.scenarios[each]) for each in files.listed(value)]
        unsaid = {"from": "the start", "scenario": "the values"}.get(name, name)
        yield f"The paper does not state {unsaid} here, and we tried {_candidates(value)}."
    if row.finding.assumed:
        yield f"The verdict rests on our choice of {assumed_in(row)}."
    if "symbols" in claim:
        signs = {value: word for word, value in symbols.SIGNS.items()}
        declared = symbols.read(claim.keys["symbols"]).items()
        yield f"We take {listing([f'{name} to be {signs[v]}' for name, v in declared])}."
    if "rounded" in claim:
        yield f"We allow for rounding in {show(claim.keys['rounded'])}."
    if "kinder" in claim and (row.finding.literal or row.verdict == "refuted"):
        outcome = "was allowed" if row.finding.literal else "was tried, and fails too"
        yield sentence(f"A kinder reading {outcome}: {claim.keys['kinder']['why']}")
    if "copy" in claim:
        yield sentence(f"Our copy of the text may be damaged: {claim.text('copy')}")


def assumptions(ledger: Ledger, titles: Mapping[str, str]) -> Iterator[Block]:
    """All that was assumed: throughout, and then for single claims in the order of `titles`."""
    yield Heading(2, "What was assumed")
    yield Items(list(_throughout(ledger)))
    rows = {row.id: row for row in ledger}
    sharing: dict[str, dict[str, str]] = {}  # for each note, the titles of its claims by number
    for number, (id, title) in enumerate(titles.items(), 1):
        if told := " ".join(_of_claim(rows[id])):
            sharing.setdefault(told, {})[str(number)] = title
    single = []
    for told, claims in sharing.items():
        first, *more = claims.values()
        title = f"Claims {listing(list(claims))}" if more else first
        single.append(phrase(Strong(f"{title}."), told))
    if single:
        yield phrase("Where the paper could mean several things, the most favourable one counts.")
        yield Items(single)
