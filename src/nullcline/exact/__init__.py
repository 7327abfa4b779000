"""Algebra and proof: polynomials, elimination, algebraic numbers, balls and z3."""

from nullcline.base import aliases

__getattr__ = aliases.attributes(__name__)
