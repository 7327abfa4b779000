"""The conditions of `[equilibria]`, which may use `det`, `trace` and a place in an order."""

from collections.abc import Callable
from functools import partial

import sympy

from nullcline.base.errors import InputError
from nullcline.model import limits, names, parser
from nullcline.model.field import Field, minor
from nullcline.model.model import Rank
from nullcline.model.parser import Flag, Parsed
from nullcline.model.tokens import tokenize

_ORDERS = {"smallest": 1, "largest": -1}


def _of_jacobian(field: Field, word: str, arguments: list[str]) -> sympy.Expr:
    rows = tuple(range(len(field.x)))
    if arguments:
        raise InputError("trace() and det() take nothing in their brackets")
    if word == "trace":
        return field.jacobian.trace()
    if len(rows) > limits.DETERMINANT:
        raise InputError(f"det is limited to {limits.DETERMINANT} variables")
    return minor(field.jacobian, rows, rows)


def read(text: str, field: Field, scope: parser.Scope) -> tuple[Parsed, Rank | None]:
    """A name's condition without its order, and that order if it has one."""
    ranks: dict[sympy.Symbol, Rank] = {}

    def order(word: str, arguments: list[str]) -> sympy.Basic:
        place = arguments[1] if len(arguments) == 2 else "1"
        if len(arguments) not in (1, 2) or not place.isdigit() or not int(place):
            raise InputError(f"write {word}(x) for a variable x, or {word}(x, 2) for the second")
        variable = names.resolve(arguments[0], [x.name for x in field.x], "variable")
        flag = Flag(f"{word}({variable}, {place})")
        ranks[flag] = Rank(variable, _ORDERS[word], int(place))
        return flag

    calls: dict[str, Callable[[list[str]], sympy.Basic]] = {
        word: partial(order, word) for word in _ORDERS if not names.find(word, scope)
    }
    known, used = dict(scope), {token.text for token in tokenize(text)}
    for word in used & {"trace", "det"}:
        calls[word] = partial(_of_jacobian, field, word)
        if not names.find(word, scope):
            known[word] = calls[word]([])
    parsed = parser.condition(text, known, calls)
    if not ranks:
        return parsed, None
    rest = sympy.And(*(part for part in sympy.And.make_args(parsed.value) if part not in ranks))
    if len(ranks) > 1 or rest.has(Flag):
        raise InputError('a name takes one order, joined to the rest of its condition by "and"')
    return parsed._replace(value=rest), next(iter(ranks.values()))
