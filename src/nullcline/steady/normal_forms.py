"""Normal-form coefficients, after Kuznetsov, "Elements of Applied Bifurcation Theory", ch. 5."""

from dataclasses import dataclass
from typing import Any

import numpy as np
from flint import acb, acb_series

from nullcline.base.errors import InputError
from nullcline.base.table import Table, Tabular
from nullcline.base.tolerances import MULTIPLE_ERROR, NEGLIGIBLE
from nullcline.exact import balls
from nullcline.model.evaluate import evaluate
from nullcline.model.field import Array
from nullcline.model.model import Model
from nullcline.model.scales import scales
from nullcline.steady.types import Equilibrium

SINGULAR = 1e-14  # of the largest singular value: a direction with a smaller one is a null vector
RESONANT = 1e-6  # a forcing with this share along a null vector has no bounded response
CANCELS = 1e-12  # the round-off in what is made from eigenvectors: l1, or a component
STATE_ERRORS = 10  # a coefficient within this many of the state's own errors is zero
BRANCH_ERROR = 1e-7  # of the state at a branch point that continuation located


@dataclass(frozen=True)
class Expansion:
    """f(x + v) = f(x) + A v + B(v, v)/2 + C(v, v, v)/6 + ..., in units of `sizes`."""

    model: Model
    x: Array
    sizes: Array | float = 1.0

    @classmethod
    def natural(cls, model: Model, x: Array) -> "Expansion":
        return cls(model, x, scales(model).sizes)

    @property
    def matrix(self) -> Array:
        return self.model.field.slopes(self.x, self.model.values) * self.sizes / np.c_[self.sizes]

    def along(self, v: Any) -> tuple[Any, Any]:
        """B(v, v) and C(v, v, v), by power-series arithmetic."""

        def series(*terms: Any) -> acb_series:
            return acb_series([acb(complex(term)) for term in terms], prec=4)

        field, fixed = self.model.field, self.model.exact_values
        values = {p: series(value) for p, value in zip(field.p, self.model.values)}
        values |= {s: series(x, d) for s, x, d in zip(field.x, self.x, v * self.sizes)}
        rates = [
            evaluate(f, values, lambda c: series(c.p / c.q), balls.call, fixed) for f in field.f
        ]
        terms = np.array([[complex(acb_series(f)[k]) for f in rates] for k in (2, 3)])
        return 2 * terms[0] / self.sizes, 6 * terms[1] / self.sizes

    def second(self, u: Any, v: Any) -> Any:
        size = np.linalg.norm(v) or 1.0
        return size * (self.along(u + v / size)[0] - self.along(u - v / size)[0]) / 4

    def eigenvectors(self, value: complex) -> tuple[Any, Any]:
        """The unit right eigenvector q and the left one p, with p @ q = 1."""
        natural = self.natural(self.model, self.x)
        left, _, right = np.linalg.svd(natural.matrix - value * np.eye(len(self.x)))
        units = natural.sizes / self.sizes
        q, p = right[-1].conj() * units, left[:, -1].conj() / units
        q /= np.linalg.norm(q)
        return q, p / (p @ q)


def first_lyapunov(model: Model, x: Array, frequency: float) -> float:
    """l1 = Re p.[C(q, q, q*) + 2 B(q, h0) + B(q*, h2)] / (2 omega), at a Hopf point.

    Here A q = i omega q with |q| = 1, -A h0 = B(q, q*), and (2 i omega - A) h2 = B(q, q).
    Negative is supercritical. It is zero where its terms cancel to rounding, and NaN where the
    point has a zero eigenvalue or a 2:1 resonance that the cycle would feel.
    """
    f = Expansion.natural(model, x)
    if not np.isfinite(f.matrix).all():  # a root or logarithm of an absent species
        return float("nan")
    q, p = f.eigenvectors(1j * frequency)
    (plus2, plus3), (minus2, minus3) = f.along(q + q.conj()), f.along(q - q.conj())
    cubic = (plus3 - minus3 - 2 * f.along(q.conj())[1]) / 6
    responses = []
    for shift, forcing in (0, (plus2 - minus2) / 4), (2j * frequency, f.along(q)[0]):
        matrix = shift * np.eye(len(x)) - f.matrix
        responses.append(np.linalg.lstsq(matrix, forcing, rcond=SINGULAR)[0])
        if np.linalg.norm(matrix @ responses[-1] - forcing) > RESONANT * np.linalg.norm(forcing):
            return float("nan")
    terms = np.array([cubic, 2 * f.second(q, responses[0]), f.second(q.conj(), responses[1])]) @ p
    total = terms.sum().real
    if abs(total) < CANCELS * np.abs(terms).sum():
        return 0.0
    return float(total / (2 * frequency) / np.linalg.norm(q * f.sizes) ** 2)


@dataclass(frozen=True, repr=False)
class CentreManifold(Tabular):
    """u' = coefficient * u^order, where u is the distance along `direction`.

    `order` is None if the quadratic and cubic terms both vanish.
    """

    direction: dict[str, float]
    order: int | None
    coefficient: float
    behaviour: str

    def table(self) -> Table:
        flow = f"u' = {self.coefficient:.6g} u^{self.order}" if self.order else "u' = O(u^4)"
        row = [self.direction, flow, self.behaviour]
        return Table(["direction of u", "flow along it", "behaviour"], [row], digits=6)


def centre_manifold(model: Model, point: Equilibrium) -> CentreManifold:
    """u' = a u^2 or b u^3: the flow on the centre manifold of one zero eigenvalue.

    With q and p the Jacobian's right and left null vectors, a = p.B(q, q)/2, where B holds the
    second derivatives. The direction q is a unit vector. On the boundary it points into the
    domain if it can.
    """
    if [z for z in point.eigenvalues if z.real == 0] != [0]:
        raise InputError(
            "a centre-manifold coefficient needs exactly one eigenvalue on the axis, 0"
        )
    f = Expansion.natural(model, point.x)
    q, p = f.eigenvectors(0)
    q = np.where(np.abs(q) < CANCELS, 0.0, q)
    outward = q[(point.x == 0) & (q != 0)] if model.nonnegative else q[:0]
    side = np.sign(outward[0] if outward.size else q[np.flatnonzero(q)[0]])
    q, p = side * q + 0.0, side * p
    second, third = (term.real for term in f.along(q))
    order, terms = 2, p * second / 2
    size = np.abs(f.matrix).max() + np.abs(second).max()
    if abs(terms.sum()) <= max(NEGLIGIBLE, STATE_ERRORS * point.error) * size:
        bend = -np.linalg.solve(f.matrix + (size or 1) * np.outer(q, p), second)
        order, terms = 3, p * (third + 3 * f.second(q, bend).real) / 6
    length = np.linalg.norm(q * f.sizes)
    coefficient = float(terms.sum() / length ** (order - 1))
    direction = dict(zip(model.variables, (q * f.sizes / length).tolist()))
    if order == 3 and abs(terms.sum()) <= NEGLIGIBLE * np.abs(terms).sum():
        return CentreManifold(direction, None, 0.0, "not decided by terms up to the third order")
    if order == 3 or (outward.size and (outward * side > 0).all()):
        behaviour = "repels along u" if coefficient > 0 else "attracts along u"
        if order == 2:
            behaviour += " within the domain"
    else:
        behaviour = f"saddle-node: attracts from u {'<' if coefficient > 0 else '>'} 0 only"
    if any(z.real > 0 for z in point.eigenvalues):
        behaviour += "; repels across it"
    return CentreManifold(direction, order, coefficient, behaviour)


def branch_types(model: Model, x: Array) -> dict[str, bool]:
    """The words that are true or false of a branch point. One that is not decided is left out.

    It is transcritical if u' has a term in u^2, and a pitchfork if it starts with u^3. Where a
    species invades, it is forward or supercritical if that term is negative.
    """
    values = sorted(np.linalg.eigvals(model.field.slopes(x, model.values)), key=abs)
    size = max(map(abs, values))
    if any(abs(z.real) <= MULTIPLE_ERROR * size for z in values[1:]):
        return {}
    state = dict(zip(model.variables, x.tolist()))
    flow = centre_manifold(model, Equilibrium(state, (0j, *values[1:]), error=BRANCH_ERROR))
    if flow.order is None:
        return {}
    on_edge = model.nonnegative and not x.all()
    types = {"transcritical": flow.order == 2, "pitchfork": flow.order == 3}
    if flow.order == 3 and on_edge:
        types = {}  # half of a pitchfork lies outside the domain, and the rest goes by both names
    if flow.order == 3 or "within the domain" in flow.behaviour:
        types |= {"supercritical": flow.coefficient < 0, "subcritical": flow.coefficient > 0}
        if on_edge:
            types |= {"forward": flow.coefficient < 0, "backward": flow.coefficient > 0}
    return types
