"""Rosenzweig and MacArthur's model, whose closed forms the report's tests compare with.

E2 is at x = d h/(e a - d) = 1, y = 2 (1 - 1/K). There the Jacobian has the trace (K - 3)/(2 K) and
the determinant (K - 1)/(8 K), so its Hopf point is at K = 3.
"""

from models import named

NAMES = {"E0": "x = 0 and y = 0", "E1": "x > 0 and y = 0", "E2": "x > 0 and y > 0"}
EQUATIONS = "x = r*x*(1 - x/K) - a*x*y/(h + x); y = e*a*x*y/(h + x) - d*y"
VALUES = {"r": 1, "K": 2, "a": 1, "h": 1, "e": 0.5, "d": 0.25}
PREY = named(EQUATIONS, NAMES, **VALUES)
