"""Bifurcation diagrams and phase planes, which join equilibria, cycles and fates."""
