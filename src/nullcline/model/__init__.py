"""The `Model`, and the parser and evaluator of its formulas."""

from nullcline.base import aliases

__getattr__ = aliases.attributes(__name__)
