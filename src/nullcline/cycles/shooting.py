"""Periodic orbits by multiple shooting.

Both the nodes and the times between them are unknowns. A node may not slide along the orbit, so
a cycle that lingers at a saddle grows longer there and keeps its nodes where it moves fast.
"""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from nullcline.base.tolerances import CONVERGED, TINY
from nullcline.cycles.blocks import Blocks, packed
from nullcline.cycles.types import Cycle
from nullcline.flow.integrate import Flow, Orbit
from nullcline.model.field import Array
from nullcline.steady.continuation import Lost

# The parts of a loop's `z`, which has a row for each segment.
NODES, DURATIONS, PARAMETERS = np.s_[..., :-3], np.s_[..., -3], np.s_[..., -2:]
FIRST, SECOND = np.s_[..., -2], np.s_[..., -1]  # of the parameters; one that is not varied is 0

FEWEST_NODES, MOST_NODES = 8, 600
STRETCH = 25.0  # a segment that magnifies errors more than this is split
CHORD = 0.45  # and so is one that covers more than this share of the cycle's size
EASY_STRETCH, EASY_CHORD = STRETCH / 4, CHORD / 2  # so that a joined pair is not soon split again
WORTH_JOINING = 1 / 8  # of the segments: joining fewer does not repay solving the loop again
ITERATIONS = 10
CONVERGED_IF_STIFF = 1e-6  # the stiff integrators' own error hides a shorter Newton step
CONVERGED_ON_CURVE = 1e-6  # and so does that of a test's finite differences
DIFFERENCE = 1e-7  # their step, which is about the square root of the integrator's error
LEAST_EXPONENT, MOST_EXPONENT = -690, 230  # of a multiplier, so that a product of three is a float
SWAMPED = 1e-6  # a multiplier this far below the largest has lost its digits to it
SAMPLES = 8  # of each segment, in a cycle's states
ROUGH, REFINEMENTS = 0.02, 4  # a bend of this size between two is sampled likewise, so many times
EXTREME_ITERATIONS = 3  # take a sample beside an extreme to all its digits
SETTLED = 1e-3  # of a sample's gap: after a shift so short, the extreme has them already
FLAT = 1e-200  # a curvature to divide by would overflow below this


@dataclass(frozen=True, eq=False)
class Loop:
    """`z` has a row for each segment: its first node, its duration, and two parameters' values.

    A solved loop also has the branch's `tangent` in the same layout, each segment's
    `matrices` of derivatives, and the integral of the `divergence` over one lap. On a curve in two
    parameters, the loop changes by `aside` for each unit that the curve's test gains.
    """

    z: Array
    tangent: Array
    matrices: Array
    divergence: float
    multipliers: tuple[complex, ...]
    iterations: int
    aside: Array | None = None

    @property
    def values(self) -> Array:
        return self.z[PARAMETERS][0]

    @property
    def value(self) -> float:
        return float(self.z[FIRST][0])

    @property
    def heading(self) -> float:
        """The parameter's part of the tangent, which changes sign where the branch turns back."""
        return float(self.tangent[FIRST][0])

    @property
    def nodes(self) -> Array:
        return self.z[NODES]

    @property
    def durations(self) -> Array:
        return self.z[DURATIONS]

    @cached_property
    def period(self) -> float:
        return float(self.durations.sum())

    @cached_property
    def orbit(self) -> Orbit:
        return Orbit(np.append(0, self.durations[:-1].cumsum()), self.nodes)


@dataclass(frozen=True, eq=False)
class Lap:
    """The segments of z, which need not join. They are integrated when first asked about."""

    shooting: "Shooting"
    z: Array

    @cached_property
    def linearised(self) -> tuple[Array, ...]:
        """Each segment's end, its derivatives by the node and parameters, and its divergence."""
        shooting, z = self.shooting, self.z
        shooting.use(z)
        parts = shooting.flow.linearise(z[NODES], z[DURATIONS], shooting.parameters)
        if not (np.isfinite(parts[0]).all() and np.isfinite(parts[1]).all()):
            raise Lost
        return parts

    @property
    def matrices(self) -> Array:
        return self.linearised[1][:, :, : len(self.shooting.floor)]

    @property
    def divergence(self) -> float:
        return float(self.linearised[2].sum())

    @property
    def multipliers(self) -> tuple[complex, ...]:
        self.shooting.use(self.z)
        return self.shooting.multipliers(self.z, self.matrices, self.divergence)


Test = Callable[[Lap], float]


def _keeping_zero(test: Test, lap: Lap, solutions: Array, weights: Array) -> Array:
    """Newton's step and the tangent, with as much of the third solution as keeps `test` at zero."""
    step, tangent, aside = solutions
    aside, value = aside / np.linalg.norm(aside * weights), test(lap)

    def slope(v: Array) -> float:
        h = DIFFERENCE / (np.linalg.norm(v * weights) or 1)
        return (test(Lap(lap.shooting, lap.z + h * v)) - value) / h

    step, tangent = (v - aside * (v * aside * weights**2).sum() for v in (step, tangent))
    if not abs(gain := slope(aside)) > TINY:
        raise Lost
    aside = aside / gain
    return np.array([step - (value + slope(step)) * aside, tangent - slope(tangent) * aside, aside])


@dataclass
class Shooting:
    """`floor` is the least size of each coordinate.

    `parameters` has the index and the scale of each that varies, of which there are up to two.
    """

    flow: Flow
    floor: Array
    parameters: tuple[tuple[int, float], ...] = ()

    @cached_property
    def widths(self) -> Array:
        return np.array([*(width for _, width in self.parameters), 1, 1])[:2]

    @property
    def values(self) -> list[float]:
        """The flow's present values of the two parameters."""
        return [*(self.flow.p[index] for index, _ in self.parameters), 0.0, 0.0][:2]

    def use(self, z: Array) -> None:
        """Set the flow's parameters to those of z."""
        self.flow.p = self.flow.p.copy()
        for (index, _), value in zip(self.parameters, z[PARAMETERS][0]):
            self.flow.p[index] = value

    def size(self, z: Array) -> Array:
        return np.maximum(np.ptp(z[NODES], axis=0), self.floor)

    def absent(self, z: Array) -> Any:
        """Which variables are zero all round, and cannot leave zero."""
        model = self.flow.model
        stays = [model.nonnegative or g is not None for g in model.field.per_capita]
        return ~z[NODES].any(axis=0) & np.array(stays)

    def weights(self, z: Array) -> Array:
        """Factors that make lengths in z relative, and independent of the number of nodes."""
        weights = np.ones_like(z)
        weights[NODES], weights[PARAMETERS] = 1 / self.size(z), 1 / self.widths
        weights /= np.sqrt(len(z))
        weights[DURATIONS] = 1 / np.sqrt(z[DURATIONS] * z[DURATIONS].sum())
        return weights

    def system(self, lap: Lap, gauge: Array, weights: Array) -> Blocks:
        """The gaps g_i = phi(u_i, t_i, p) - u_(i+1), and Newton's matrix for them.

        Segment i has n rows for its gap, with A_i the derivative of the flow phi by the node u_i,
        and one phase condition, which keeps u_i from sliding along the velocity `gauge`:

            A_i du_i + f(phi) dt_i + (dphi/dp) dp - du_(i+1) = -g_i
            <gauge_i, du_i> - <1, dt_i> + <1, dt_(i-1)> = 0

        The brackets carry the squared `weights`. An absent species has du_(i+1) = 0 alone, so that
        the matrix is regular even where that species can invade.
        """
        (ends, matrices, _), (m, n), squares = lap.linearised, gauge.shape, weights**2
        following, preceding = np.arange(1 - m, 1), np.arange(-1, m - 1)
        entries, gaps = np.zeros((m, n + 1, n + 4)), np.zeros((m, n + 1))
        entries[:, :n, :n], entries[:, :n, n] = lap.matrices, self.flow.velocity(ends)
        entries[:, :n, n + 1 : matrices.shape[2] + 1] = matrices[:, :, n:]
        entries[:, :n][:, self.absent(lap.z)] = 0
        entries[:, :n, -1] = -1
        entries[:, n, :n], entries[:, n, n] = gauge * squares[NODES], -squares[DURATIONS]
        entries[:, n, -1] = squares[DURATIONS][preceding]
        gaps[:, :n] = ends - lap.z[NODES][following]
        return Blocks(entries, gaps)

    def solve(self, z: Array, direction: Array | None = None, test: Test | None = None) -> Loop:
        """Close the loop in the plane through z across `direction`, or at z's own parameter.

        The second parameter keeps its value, or with a `test` takes the one at which that is zero.
        """
        if not (np.isfinite(z).all() and (z[DURATIONS] > 0).all()):
            raise Lost
        self.use(z)
        weights, gauge = self.weights(z), self.flow.velocity(z[NODES])
        borders = np.zeros((2, z[:, :-2].size + 2))
        borders[:, -2:] = np.eye(2)
        if direction is not None:
            borders[0] = packed(direction * weights**2)
            borders[0, -2:] *= len(z)
        converged = CONVERGED if self.flow.backend in ("heyoka", "scipy") else CONVERGED_IF_STIFF
        if test:  # then any second row serves, if it has no pattern that a cycle could share
            borders[1] = packed(weights) * np.cos(np.arange(borders.shape[1]) ** 2)
            converged = CONVERGED_ON_CURVE
        absent, previous = self.absent(z), 1.0
        for iteration in range(1, ITERATIONS + 1):
            lap = Lap(self, z)
            solutions = self.system(lap, gauge, weights).solve(borders, weights)
            solutions[NODES][..., absent] = 0
            if test:
                solutions = _keeping_zero(test, lap, solutions, weights)
            step, tangent, aside = solutions
            z, size = z + step, float(np.linalg.norm(step * weights))
            if not (size < previous and (z[DURATIONS] > 0).all()):
                break
            if size < converged:
                self.use(z)
                tangent /= np.linalg.norm(tangent * weights)
                multipliers = self.multipliers(z, lap.matrices, lap.divergence)
                return Loop(z, tangent, lap.matrices, lap.divergence, multipliers, iteration, aside)
            previous = 2 * size if iteration == 1 else size
        raise Lost

    def closed(self, z: Array) -> Loop:
        """The loop of an orbit that closes by itself, where Newton's matrix may be singular."""
        lap = Lap(self, z)
        return Loop(z, np.zeros_like(z), lap.matrices, lap.divergence, lap.multipliers, 0)

    def within(self, loop: Loop, alive: tuple[int, ...]) -> tuple[complex, ...]:
        """The multipliers that remain when only the `alive` variables can change."""
        rows, dead = list(alive), [i for i in range(len(self.floor)) if i not in alive]
        if not dead:
            return loop.multipliers
        outside = np.linalg.slogdet(loop.matrices[:, dead][:, :, dead]).logabsdet.sum()
        return self.multipliers(loop.z, loop.matrices, loop.divergence - outside, rows)

    def multipliers(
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

    def remeshed(self, loop: Loop, correct: Callable[[Array, Array], Loop]) -> Loop:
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
        return correct(z, tangent)

    def _samples(self, loop: Loop) -> tuple[Array, Array]:
        """Times and states of a lap, with more wherever the trapezoid rule misses a bend."""
        shares, size = np.arange(SAMPLES) / SAMPLES, self.size(loop.z)
        times = (loop.orbit.times[:, None] + loop.durations[:, None] * shares).ravel()
        u = self.flow.at(loop.orbit, times)
        for _ in range(REFINEMENTS):
            gaps, following = np.diff(times, append=loop.period), np.arange(1 - len(u), 1)
            speed = self.flow.velocity(u)
            miss = u[following] - u - gaps[:, None] * (speed + speed[following]) / 2
            rough = (np.abs(miss) > ROUGH * np.where(self.flow.chart.logs, 1, size)).any(axis=1)
            if not rough.any():
                break
            more = (times[rough, None] + gaps[rough, None] * shares[1:]).ravel()
            order = np.argsort(np.append(times, more))
            u = np.vstack([u, self.flow.at(Orbit(times, u), more)])[order]
            times = np.append(times, more)[order]
        return times, u

    def cycle(self, loop: Loop) -> Cycle:
        """The result for a solved loop, with its extremes found by Newton's method."""
        self.use(loop.z)
        flow, orbit, n = self.flow, loop.orbit, len(self.floor)
        times, u = self._samples(loop)
        best, own = np.concatenate([u.argmin(axis=0), u.argmax(axis=0)]), np.tile(np.arange(n), 2)
        t, points, rows = times[best], u[best], np.arange(2 * n)
        gaps = np.diff(times, append=loop.period)
        for _ in range(EXTREME_ITERATIONS):
            speed = flow.velocity(points)
            bend = (flow.slopes(points)[own, :, rows] * speed).sum(axis=1)
            shift = -speed[rows, own] / np.where(np.abs(bend) > FLAT, bend, 1)
            shift[np.isnan(shift)] = 0
            t = (t + shift.clip(-gaps[best - 1], gaps[best])) % loop.period
            points = flow.at(orbit, t)
            if (np.abs(shift) < SETTLED * gaps[best]).all():
                break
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
