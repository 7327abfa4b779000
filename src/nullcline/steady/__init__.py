"""Equilibria and their bifurcations, by elimination or else by search and continuation."""
