"""Integrators, trajectories and Lyapunov exponents."""

from nullcline.base import aliases

__getattr__ = aliases.attributes(__name__)
