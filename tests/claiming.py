"""Judge claims that are written in a test."""

import tomllib
from decimal import Decimal

from nullcline.audit import claims, ledger


def audit(model, *written, top="", explaining=False):
    """The ledger for claims given as TOML lines joined by semicolons."""
    tables = [
        f'[[claim]]\nid = "c{i}"\n' + text.replace("; ", "\n") for i, text in enumerate(written)
    ]
    document = tomllib.loads("\n".join([top, *tables]), parse_float=Decimal)
    return ledger.check("test", claims.parse(document, model), explaining=explaining)


def row(model, text, top=""):
    return audit(model, text, top=top).rows[0].json()
