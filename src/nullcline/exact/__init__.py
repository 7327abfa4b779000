"""What algebra decides: equilibria, stability, local bifurcations, normal forms and proofs.

Where algebra cannot be used, a numerical search stands in and the result is marked incomplete.
"""
