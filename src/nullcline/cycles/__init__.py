"""Periodic orbits: shooting, branches of cycles, and the loops in which they end."""
