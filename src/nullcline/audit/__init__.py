"""Printed claims, the checks that judge them, and the ledger of verdicts."""
