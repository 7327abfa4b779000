"""Whether a bifurcation of a cycle is supercritical, from the normal form of its return map.

The formulas are those for fixed points of maps in Kuznetsov, "Elements of Applied Bifurcation
Theory", ch. 5. The map's second and third derivatives are differences of its exact first ones.
"""

import itertools
from collections.abc import Iterable
from functools import cache, partial
from typing import Any

import numpy as np

from nullcline.cycles.shooting import Loop, Shooting
from nullcline.flow.integrate import CHUNK
from nullcline.model.field import Array

STEPS = (1e-2, 2e-3, 4e-4, 8e-5, 1.6e-5)  # of those differences, as shares of the cycle's size
AGREE = 0.1  # a coefficient is trusted if two successive steps give it to this share
NOISE = 1e-10  # of a first derivative. A difference of them that is no larger is zero.
CRITICAL = 1e-3  # the map's own multiplier is this near the unit circle, or the map is swamped
SYMMETRIC = 1e-4  # of the cubic coefficient: what the loop's own error leaves of a quadratic one
RETURN_ITERATIONS = 5  # of Newton's method, for the time of a return


class _ReturnMap:
    """From a plane across the cycle, where it is fastest, back to that plane."""

    def __init__(self, shooting: Shooting, loop: Loop) -> None:
        shooting.use(loop.z)
        self.flow, self.period, self.size = shooting.flow, loop.period, shooting.size(loop.z)
        velocities = self.flow.velocity(loop.nodes) / self.size
        fastest = np.linalg.norm(velocities, axis=1).argmax()
        frame = np.linalg.qr(velocities[fastest, :, None], mode="complete").Q
        self.centre, self.normal, self.basis = loop.nodes[fastest], frame[:, 0], frame[:, 1:]

    def slopes(self, offsets: Array) -> Array:
        """Its derivative at each row of `offsets` from the cycle."""
        flow, size = self.flow, self.size
        starts = self.centre + offsets @ self.basis.T * size
        times = np.full(len(starts), self.period)
        for _ in range(RETURN_ITERATIONS):
            ends = flow.advance(starts, times, CHUNK)
            lag = (ends - self.centre) / size @ self.normal
            lag = np.nan_to_num(lag / (flow.velocity(ends) / size @ self.normal))
            times = (times - lag).clip(self.period / 2, 2 * self.period)
            if np.abs(lag).max() < NOISE * self.period:
                break
        ends, matrices, _ = flow.linearise(starts, times)
        velocity = flow.velocity(ends) / size
        onto = (
            np.eye(len(size)) - (velocity.T / (velocity @ self.normal)).T[..., None] * self.normal
        )
        return self.basis.T @ onto @ (matrices * size / size[:, None]) @ self.basis


def _coefficients(own: _ReturnMap, a: Array, mu: complex, q: Any, p: Any, h: float) -> Array:
    """p.B(q, q) and Re p.[C(q, q, q*) + 2 B(q, h0) + B(q*, h2)]/mu, or zero for one that is noise.

    Here A q = mu q, p.q = 1, (1 - A) h0 = B(q, q*) and (mu^2 - A) h2 = B(q, q). For mu = 1 the
    inverses are taken across q. Then p.B(q, q) decides, or in a symmetric model the other.
    """
    ahead, behind = own.slopes(h * np.array([q.real, q.imag, -q.real, -q.imag])).reshape(
        2, 2, *a.shape
    )
    second = (ahead[0] - behind[0] + 1j * (ahead[1] - behind[1])) / (2 * h)  # B(q, .)
    third = (ahead + behind - 2 * a).sum(axis=0) / h**2  # C(q, q*, .)
    shifted = a + np.outer(q, p) if mu == 1 else a
    h0 = np.linalg.solve(np.eye(len(a)) - shifted, second @ q.conj())
    h2 = np.linalg.solve(mu**2 * np.eye(len(a)) - shifted, second @ q)
    cubic = p @ (third @ q + 2 * second @ h0 + second.conj() @ h2) / mu
    values = np.array([p @ second @ q, cubic]).real
    return np.where(np.abs(values) * [h, h**2] > NOISE * np.abs(a).max(), values, 0)


def _agreed(values: Iterable[float]) -> float:
    """The first value that the next one bears out, or else zero."""
    return next((b for a, b in itertools.pairwise(values) if abs(a - b) < AGREE * abs(b)), 0.0)


def _normal_form(kind: str, shooting: Shooting, loop: Loop) -> str:
    own = _ReturnMap(shooting, loop)
    a = own.slopes(np.zeros((1, len(own.size) - 1)))[0]
    values, vectors = np.linalg.eig(a)
    side = {"period-doubling": -1, "cycle-branch": 1}.get(kind)
    misses = np.abs(values - side) if side else np.abs(np.abs(values) - 1) + (values.imag <= 0)
    if not misses.min() < CRITICAL:
        return ""
    k = misses.argmin()
    mu, q, p = side or values[k], vectors[:, k], np.linalg.inv(vectors)[k]
    coefficients = cache(partial(_coefficients, own, a, mu, q, p))
    quadratic = _agreed(coefficients(h)[0] for h in STEPS) if kind == "cycle-branch" else 0
    invading = (own.basis @ q.real)[shooting.absent(loop.z) & shooting.flow.model.nonnegative]
    if quadratic and np.abs(invading).max(initial=0) > NOISE:
        decisive = quadratic * invading[np.abs(invading).argmax()]
    else:
        decisive = _agreed(coefficients(h)[1] for h in STEPS)
        if abs(quadratic) > SYMMETRIC * abs(decisive):
            return "transcritical"
    return {-1: "supercritical", 1: "subcritical"}.get(np.sign(decisive), "")


def criticality(kind: str, shooting: Shooting, loop: Loop) -> str:
    """Supercritical if what branches off lies where the critical multipliers exceed 1 in size.

    It then attracts in their directions. A fold has no such side, and its note says what meets.
    """
    if kind == "cycle-fold":
        others = sorted(loop.multipliers, key=lambda z: abs(z - 1))[1:]
        if all(abs(z) < 1 for z in others):
            return "a stable and an unstable cycle meet"
        return "two unstable cycles meet"
    try:
        with np.errstate(all="ignore"):
            return _normal_form(kind, shooting, loop) or "criticality not decided"
    except np.linalg.LinAlgError:  # an orbit beside the cycle does not come back
        return "criticality not decided"
