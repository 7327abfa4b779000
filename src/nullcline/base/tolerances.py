"""The tolerances that several methods share. Any other is named at the top of its method's file.

Each is a share of the size of what it is compared with, unless it says otherwise.
"""

# Added to a divisor, or to the argument of a logarithm, that may be zero. It is absolute, and near
# the least float.
TINY = 1e-300

# What floating point leaves of a zero: some hundreds of units in the last place.
ROUND_OFF = 1e-13

# What a well-conditioned numerical method may leave of a zero. Our roots and orbits have errors of
# 1e-11 or less, so a difference above this is real.
NEGLIGIBLE = 1e-9

# Newton's method has converged when its step is this short. The error left is about its square.
CONVERGED = 1e-8

# The error of a double root, which has only half the digits of a simple one.
MULTIPLE_ERROR = 1e-6

# The step of a complex-step derivative. Nothing is subtracted, so any tiny step is exact.
COMPLEX_STEP = 1e-30
