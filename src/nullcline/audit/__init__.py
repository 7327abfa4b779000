"""Printed claims, the checks that judge them, and the ledger of verdicts."""

from nullcline.base import aliases

__getattr__ = aliases.attributes(__name__)
