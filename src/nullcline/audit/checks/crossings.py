"""Local evidence that no equilibrium bifurcates at a printed value."""

from fractions import Fraction

import numpy as np

from nullcline.audit.checks.setting import Setting
from nullcline.audit.claim import Claim
from nullcline.audit.finding import Route
from nullcline.audit.language import EVERY
from nullcline.audit.printed import CLOSE_SHARE, CLOSE_UNITS, Printed
from nullcline.base.errors import InputError

PROBES = 5  # values across the interval, with its ends; continuation has seen what lies between
PROBE_DIGITS = 12  # a probe is cut to these, since exact algebra is quicker with short numbers


def nearby(value: Printed) -> tuple[float, float]:
    """The values for which the printed one would be at least approximate."""
    reach = max(CLOSE_UNITS * value.unit, CLOSE_SHARE * abs(value.value))
    return float(value.value - reach), float(value.value + reach)


def is_uneventful(claim: Claim, value: Printed, route: Route, placed: bool) -> bool:
    """Whether the equilibria and the signs of their eigenvalues stay the same across `nearby`.

    A list that is not complete shows that only for the equilibrium that is meant. That is the one
    named `at`, or the one on which the bifurcation was `placed` elsewhere.
    """
    signatures = set()
    for x in np.linspace(*nearby(value), PROBES):
        model = claim.model.at(**{claim.parameter: Fraction(f"{x:.{PROBE_DIGITS}g}")})
        setting = Setting(claim.language, model, route)
        try:
            points = [point for point in setting.points(claim.at or EVERY) if point.smooth]
        except InputError:  # the equations divide by zero there
            return False
        meant = points and (placed or not setting.means_each(claim.at or EVERY))
        if not (setting.shows_absence or meant):
            return False
        on_axis = any(z.imag and not z.real for point in points for z in point.eigenvalues)
        if on_axis or not all(map(setting.trusts, points)):
            return False
        signatures.add(tuple((*(p.x == 0), *np.sign(np.real(p.eigenvalues))) for p in points))
    return len(signatures) == 1 and bool(value.value)
