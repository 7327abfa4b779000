"""Periodic orbits by multiple shooting.

Both the nodes and the times between them are unknowns. A node may not slide along the orbit, so
a cycle that lingers at a saddle grows longer there and keeps its nodes where it moves fast.
"""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy.sparse import csc_array
from scipy.sparse.linalg import splu

from nullcline.base.tolerances import CONVERGED, TINY
from nullcline.cycles.types import Cycle
from nullcline.flow.integrate import Flow, Orbit
from nullcline.model.field import Array
from nullcline.steady.continuation import Lost

# The parts of a loop's `z`, which has a row for each segment.
NODES, DURATIONS, PARAMETER = np.s_[..., :-2], np.s_[..., -2], np.s_[..., -1]

FEWEST_NODES, MOST_NODES = 8, 600
STRETCH = 25.0  # a segment that magnifies errors more than this is split
CHORD = 0.45  # and so is one that covers more than this share of the cycle's size
EASY_STRETCH, EASY_CHORD = STRETCH / 4, CHORD / 2  # so that a joined pair is not soon split again
WORTH_JOINING = 1 / 8  # of the segments: joining fewer does not repay solving the loop again
ITERATIONS = 10
CONVERGED_IF_STIFF = 1e-6  # the stiff integrators' own error hides a shorter Newton step
SPARSE_FROM = 200  # unknowns, from which a sparse factorisation is the quicker
LEAST_EXPONENT, MOST_EXPONENT = -690, 230  # of a multiplier, so that a product of three is a float
SWAMPED = 1e-6  # a multiplier this far below the largest has lost its digits to it
SAMPLES = 8  # of each segment, in a cycle's states
EXTREME_ITERATIONS = 3  # take a sample beside an extreme to all its digits
FLAT = 1e-200  # a curvature to divide by would overflow below this


@dataclass(frozen=True, eq=False)
class Loop:
    """`z` has a row for each segment: its first node, its duration, and the parameter's value.

    A solved loop also has the branch's `tangent` in the same layout, each segment's
    `matrices` of derivatives, and the integral of the `divergence` over one lap.
    """

    z: Array
    tangent: Array
    matrices: Array
    divergence: float
    multipliers: tuple[complex, ...]
    iterations: int

    @property
    def value(self) -> float:
        return float(self.z[PARAMETER][0])

    @property
    def heading(self) -> float:
        """The parameter's part of the tangent, which changes sign where the branch turns back."""
        return float(self.tangent[PARAMETER][0])

    @property
    def nodes(self) -> Array:
        return self.z[NODES]

    @property
    def durations(self) -> Array:
        return self.z[DURATIONS]

    @cached_property
    def period(self) -> float:
        return float(self.durations.sum())

    @property
    def orbit(self) -> Orbit:
        return Orbit(np.append(0, self.durations[:-1].cumsum()), self.nodes)


@dataclass
class Shooting:
    """`floor` is the least size of each coordinate; `width` is the varied parameter's scale."""

    flow: Flow
    floor: Array
    parameter: int | None = None
    width: float = 1.0

    def use(self, z: Array) -> None:
        """Set the flow's parameter to that of z."""
        if self.parameter is not None:
            self.flow.p = self.flow.p.copy()
            self.flow.p[self.parameter] = z[PARAMETER][0]

    def size(self, z: Array) -> Array:
        return np.maximum(np.ptp(z[NODES], axis=0), self.floor)

    def weights(self, z: Array) -> Array:
        """Factors that make lengths in z relative, and independent of the number of nodes."""
        weights = np.ones_like(z)
        weights[NODES], weights[PARAMETER] = 1 / self.size(z), 1 / self.width
        weights /= np.sqrt(len(z))
        weights[DURATIONS] = 1 / np.sqrt(z[DURATIONS] * z[DURATIONS].sum())
        return weights

    def system(self, z: Array, gauge: Array, weights: Array) -> tuple[Array, ...]:
        """The gaps g_i = phi(u_i, t_i, p) - u_(i+1), and Newton's matrix for them.

        Segment i has n rows for its gap, with A_i the derivative of the flow phi by the node u_i,
        and one phase condition, which keeps u_i from sliding along the velocity `gauge`:

            A_i du_i + f(phi) dt_i - du_(i+1) + (dphi/dp) dp = -g_i
            <gauge_i, du_i> - <1, dt_i> + <1, dt_(i-1)> = 0

        The brackets carry the squared `weights`. The last row is left for the arclength condition.
        Each segment's A_i and integral of the divergence are returned too.
        """
        m, n = len(z), len(self.floor)
        self.use(z)
        ends, matrices, divergence = self.flow.linearise(
            z[NODES], z[DURATIONS], self.parameter, self.width
        )
        if not (np.isfinite(matrices).all() and np.isfinite(ends).all()):
            raise Lost
        i, squares = np.arange(m), weights**2
        blocks = np.zeros((m, n + 1, m, n + 1))
        blocks[i, :n, i, :n] = matrices[:, :, :n]
        blocks[i, :n, i, n] = self.flow.velocity(ends)
        blocks[i, :n, (i + 1) % m, :n] -= np.eye(n)
        blocks[i, n, i, :n] = gauge * squares[:, :n]
        blocks[i, n, i, n] = -squares[:, n]
        blocks[i, n, i - 1, n] = squares[i - 1, n]
        matrix = np.zeros((m * (n + 1) + 1,) * 2)
        matrix[:-1, :-1] = blocks.reshape(m * (n + 1), -1)
        gaps, column = np.zeros((2, m, n + 1))
        gaps[:, :n] = ends - np.roll(z[NODES], -1, axis=0)
        if self.parameter is not None:
            column[:, :n] = matrices[:, :, n]
        matrix[:-1, -1] = column.ravel()
        return gaps.ravel(), matrix, matrices[:, :, :n], divergence

    def solve(self, z: Array, direction: Array | None = None) -> Loop:
        """Close the loop in the plane through z across `direction`, or at z's own parameter."""
        if not (np.isfinite(z).all() and (z[DURATIONS] > 0).all()):
            raise Lost
        self.use(z)
        weights, gauge = self.weights(z), self.flow.velocity(z[NODES])
        if direction is None:
            across = np.zeros_like(z)
            across[PARAMETER] = 1
        else:
            across = direction * weights**2
        converged = CONVERGED if self.flow.backend in ("heyoka", "scipy") else CONVERGED_IF_STIFF
        absent, previous = ~z[NODES].any(axis=0) & self.flow.model.nonnegative, 1.0
        for iteration in range(1, ITERATIONS + 1):
            gaps, matrix, matrices, divergence = self.system(z, gauge, weights)
            matrix[-1] = np.append(across[:, :-1], across[PARAMETER].sum())
            sides = np.zeros((len(matrix), 2))
            sides[:-1, 0], sides[-1, 1] = -gaps, 1
            units = 1 / np.append(weights[:, :-1], weights[PARAMETER][0])
            solutions = _solve(matrix * units, sides).T * units
            step, tangent = (unpacked(v, len(z)) for v in solutions)
            step[NODES][:, absent] = tangent[NODES][:, absent] = 0
            z, size = z + step, float(np.linalg.norm(step * weights))
            if not (size < previous and (z[DURATIONS] > 0).all()):
                break
            if size < converged:
                self.use(z)
                tangent /= np.linalg.norm(tangent * weights)
                multipliers = self._multipliers(z, matrices, float(divergence.sum()))
                return Loop(z, tangent, matrices, divergence.sum(), multipliers, iteration)
            previous = 2 * size if iteration == 1 else size
        raise Lost

    def closed(self, z: Array) -> Loop:
        """The loop of an orbit that closes by itself, where Newton's matrix may be singular."""
        _, matrices, divergence = self.flow.linearise(z[NODES], z[DURATIONS])
        if not np.isfinite(matrices).all():
            raise Lost
        multipliers = self._multipliers(z, matrices, float(divergence.sum()))
        return Loop(z, np.zeros_like(z), matrices, divergence.sum(), multipliers, 0)

    def within(self, loop: Loop, alive: tuple[int, ...]) -> tuple[complex, ...]:
        """The multipliers that remain when only the `alive` variables can change."""
        rows, dead = list(alive), [i for i in range(len(self.floor)) if i not in alive]
        if not dead:
            return loop.multipliers
        outside = np.linalg.slogdet(loop.matrices[:, dead][:, :, dead]).logabsdet.sum()
        return self._multipliers(loop.z, loop.matrices, loop.divergence - outside, rows)

    def _multipliers(
        self, z: Array, matrices: Array, divergence: float, rows: list[int] | slice = slice(None)
    ) -> tuple[complex, ...]:
        """The non-trivial ones. The smallest comes from Liouville's formula for their product."""
        size, matrices, logarithm = self.size(z)[rows], matrices[:, rows][:, :, rows], 0.0
        values = np.ones(len(size) - 1, dtype=complex)
        if len(size) > 2:
            velocity = self.flow.velocity(z[NODES])[:, rows] / size
            across = np.linalg.qr(velocity[:, :, None], mode="complete").Q[:, :, 1:]
            product = np.eye(len(size) - 1)
            for block in (
                np.roll(across, -1, axis=0).mT @ (matrices * size / size[:, None]) @ across
            ):
                product = block @ product
                norm = np.abs(product).max() or 1.0
                product, logarithm = product / norm, logarithm + np.log(norm)
            values = np.linalg.eigvals(product).astype(complex)
            values = values[np.argsort(-np.abs(values), kind="stable")]
            values *= np.exp(np.clip(logarithm, -MOST_EXPONENT, MOST_EXPONENT))
        others = np.prod(values[:-1])
        if len(size) == 2 or abs(values[-1]) < SWAMPED * abs(values[0]) and others.real:
            exponent = np.clip(divergence - np.log(abs(others.real)), LEAST_EXPONENT, MOST_EXPONENT)
            values[-1] = np.sign(others.real) * np.exp(exponent)
        return tuple(values.tolist())

    def _exponents(self, loop: Loop) -> tuple[float, ...]:
        """The Floquet exponents. An absent species has its own; their sum gives the last."""
        absent = np.flatnonzero(~loop.nodes.any(axis=0) & self.flow.model.nonnegative)
        if absent.size:
            absent = absent[[self.flow.model.field.per_capita[i] is not None for i in absent]]
        own = np.log(np.abs(loop.matrices[:, absent, absent]).clip(TINY)).sum(axis=0).tolist()
        others = self.within(loop, tuple(i for i in range(len(self.floor)) if i not in absent))
        logs = [*own, *(float(np.log(max(abs(z), TINY))) for z in others[:-1])]
        return (*(x / loop.period for x in (*logs, float(loop.divergence) - sum(logs))), 0.0)

    def remeshed(self, loop: Loop) -> Loop:
        """`loop` with hard segments halved and easy neighbours joined."""
        z, size = loop.z, self.size(loop.z)
        stretch = np.abs(loop.matrices * size / size[:, None]).max(axis=(1, 2)).clip(1)
        span = max(np.abs(np.ptp(z[NODES], axis=0) / size).max(), TINY)
        chord = np.abs((np.roll(z[NODES], -1, axis=0) - z[NODES]) / size).max(axis=1) / span
        hard = ((stretch > STRETCH) | (chord > CHORD)) & (len(z) < MOST_NODES)
        easy = stretch * np.roll(stretch, 1) < EASY_STRETCH
        easy &= chord + np.roll(chord, 1) < EASY_CHORD
        easy[::2] = False
        if (
            len(z) - easy.sum() < FEWEST_NODES
            or not hard.any()
            and easy.sum() < WORTH_JOINING * len(z)
        ):
            easy[:] = False
        if not hard.any() and not easy.any():
            return loop
        self.use(z)
        middles = iter(self.flow.advance(z[hard][NODES], z[hard][DURATIONS] / 2))
        rows: list[Array] = []
        for pair, split, join in zip(np.stack([z, loop.tangent], axis=1), hard, easy):
            if join:
                rows[-1][DURATIONS] += pair[DURATIONS]
                continue
            rows.append(pair)
            if split:
                pair[DURATIONS] /= 2
                rows.append(pair.copy())
                node, direction = rows[-1][NODES]
                node[:], direction[:] = next(middles), 0
        z, tangent = np.array(rows).transpose(1, 0, 2)
        return self.solve(z, None if self.parameter is None else tangent)

    def cycle(self, loop: Loop) -> Cycle:
        """The result for a solved loop, with its extremes found by Newton's method."""
        self.use(loop.z)
        flow, orbit, n = self.flow, loop.orbit, len(self.floor)
        times = (
            orbit.times[:, None] + loop.durations[:, None] * np.arange(SAMPLES) / SAMPLES
        ).ravel()
        u = flow.at(orbit, times)
        best, own = np.concatenate([u.argmin(axis=0), u.argmax(axis=0)]), np.tile(np.arange(n), 2)
        t, points, rows = times[best], u[best], np.arange(2 * n)
        gaps = np.diff(times, append=loop.period)
        for _ in range(EXTREME_ITERATIONS):
            speed = flow.velocity(points)
            bend = (flow.slopes(points)[own, :, rows] * speed).sum(axis=1)
            shift = np.nan_to_num(-speed[rows, own] / np.where(np.abs(bend) > FLAT, bend, 1))
            t = (t + shift.clip(-gaps[best - 1], gaps[best])) % loop.period
            points = flow.at(orbit, t)
        seen = flow.chart.leave(np.vstack([u, points]))
        states = np.vstack([seen[: len(u)], seen[:1]])
        multipliers, exponents = loop.multipliers, list(self._exponents(loop))
        if flow.held:  # a disturbance of a held variable is gone within a lap
            others = self.within(loop, tuple(i for i in range(n) if i not in flow.held))
            multipliers = (*others, *(0j for _ in flow.held))
            for decay in flow.slopes(u[0]).diagonal()[list(flow.held)]:
                exponents.pop(int(np.abs(np.array(exponents) - decay).argmin()))
        extent = np.nanmin(seen, axis=0), np.nanmax(seen, axis=0), seen[len(u) + n]
        return Cycle(
            flow.model.variables,
            loop.period,
            (*multipliers, 1 + 0j),
            states,
            *extent,
            tuple(exponents),
        )


def unpacked(vector: Array, m: int) -> Array:
    """Newton's unknowns in the layout of `Loop.z`."""
    return np.column_stack([vector[:-1].reshape(m, -1), np.full(m, vector[-1])])


def _solve(matrix: Array, sides: Array) -> Array:
    rows = np.abs(matrix).max(axis=1, keepdims=True).clip(TINY)
    try:
        if len(matrix) < SPARSE_FROM:
            return np.linalg.solve(matrix / rows, sides / rows)
        return splu(csc_array(matrix / rows), permc_spec="NATURAL").solve(sides / rows)
    except (np.linalg.LinAlgError, RuntimeError):
        raise Lost from None
