"""Plain numerical answers from a web's text. Nothing here comes from the package."""

import itertools
import warnings

import numpy as np
from scipy.integrate import solve_ivp
from scipy.optimize import fsolve

FUNCTIONS = {"exp": np.exp, "log": np.log, "sqrt": np.sqrt}


class Brute:
    def __init__(self, web, **changes):
        values = {name: float(value) for name, value in (web.parameters | changes).items()}
        body = ", ".join(web.equations.values()).replace("^", "**")
        self.f = eval(f"lambda {', '.join(web.equations)}: [{body}]", FUNCTIONS | values)
        self.n = len(web.equations)

    def rates(self, x, trace=1e-90):
        """An absent species is given a trace, so that 0/0 has its limit."""
        with np.errstate(all="ignore"):
            return np.array(self.f(*np.maximum(x, trace)))

    def eigenvalues(self, x):
        """By central differences in the logarithms, so for a state with all species present."""
        steps = 1e-6 * np.diag(x)
        columns = [(self.rates(x + h) - self.rates(x - h)) / (2 * h.max()) for h in steps]
        return np.linalg.eigvals(np.transpose(columns))

    def misfit(self, x):
        """The largest rate, as a share of what a change of the state by its own size would give.

        Each absent species is in turn by far the rarest, since a limit must not depend on that.
        """
        x = np.asarray(x, dtype=float)
        change = sum(np.abs(self.rates(x + h) - self.rates(x)) for h in 1e-3 * np.diag(x)) / 1e-3
        traces = (np.where(np.arange(self.n) == i, 1e-140, 1e-60) for i in range(self.n))
        return max((np.abs(self.rates(x, trace)) / (change + 1e-15)).max() for trace in traces)

    def _roots_with(self, present, tries):
        def state(u):
            x = np.zeros(self.n)
            x[list(present)] = np.exp(u)
            return x

        def growth(u):
            return self.rates(state(u))[list(present)] / np.exp(u)

        for guess in np.random.default_rng(0).uniform(-3, 2, (tries, len(present))):
            with warnings.catch_warnings(action="ignore"):
                u, _, status, _ = fsolve(growth, guess, xtol=1e-12, full_output=True, maxfev=150)
            if status == 1 and np.abs(u).max() < 9 and self.misfit(state(u)) < 1e-9:
                yield state(u)

    def roots(self, tries=8):
        """Equilibria from a few starts on each face, but for the origin."""
        sizes = range(1, self.n + 1)
        faces = (face for k in sizes for face in itertools.combinations(range(self.n), k))
        return [x for face in faces for x in self._roots_with(face, tries)]

    def final(self, start, until):
        """The state at `until`, or None if a species gets too rare or too large to trust it."""

        def extreme(_, x):
            return min(min(x) - 1e-6, 1e6 - max(x))

        extreme.terminal = True
        options = {"rtol": 1e-9, "atol": 1e-13, "events": extreme}
        with warnings.catch_warnings(action="ignore"):
            run = solve_ivp(lambda _, x: self.rates(x), (0, until), start, "LSODA", **options)
        return run.y[:, -1] if run.status == 0 else None
