"""A ledger as a document, and ready-made pictures."""

from nullcline.base import aliases

__getattr__ = aliases.attributes(__name__)
