"""Lyapunov exponents by repeated QR factorisation along an orbit (Benettin et al., 1980)."""

import numpy as np
from scipy.linalg.lapack import dgeqrf, dorgqr

from nullcline.base.tolerances import TINY
from nullcline.flow.integrate import Flow, Orbit
from nullcline.flow.types import Spectrum

BLOCKS = 12  # of time, whose scatter gives the errors
CLEAR = 4  # standard errors by which the largest exponent must pass zero
STEADY = 0.8  # the share of the blocks in which it must be positive, which a transient's is not
STRIDE, TAYLOR_STRIDE = 8, 3  # the integrator's steps for each factorisation


def along(flow: Flow, orbit: Orbit) -> Spectrum:
    """lambda_i = (1/T) sum_k log |R_k[i, i]|, where A_k Q_(k-1) = Q_k R_k along a settled orbit.

    A_k is the derivative of the flow over a few steps. Errors come from the scatter between blocks.
    A passage by a saddle stretches even a periodic orbit's tangent, by the ratio of its fastest
    speed to its slowest. That ratio's logarithm over the run's length is part of each error.
    """
    stride = TAYLOR_STRIDE if flow.backend == "heyoka" else STRIDE
    times, nodes = orbit.times[::stride], orbit.nodes[::stride]
    _, matrices, divergence = flow.linearise(nodes[:-1], np.diff(times))
    n = nodes.shape[1]
    basis, growth = (
        np.linalg.qr(np.random.default_rng(0).normal(size=(n, n))).Q,
        np.empty_like(nodes[1:]),
    )
    for i, matrix in enumerate(matrices):
        factors, reflectors, *_ = dgeqrf(matrix @ basis)
        growth[i], basis = factors.diagonal(), dorgqr(factors, reflectors)[0]
    growth = np.log(np.abs(growth).clip(TINY))
    growth[:, -1] = divergence - growth[:, :-1].sum(axis=1)  # exact, however fast it contracts
    # The first block only lets the basis turn into place.
    edges = np.unique(np.searchsorted(times, np.linspace(0, times[-1], BLOCKS + 2)[1:]))
    total = times[-1] - times[edges[0]]
    rates = np.add.reduceat(growth, edges[:-1]) / np.diff(times[edges])[:, None]
    exponents = growth[edges[0] :].sum(axis=0) / total
    speed = np.linalg.norm(flow.velocity(nodes), axis=1).clip(TINY)
    bias = max(np.log(speed.max() / speed.min()), 1) / total
    errors = rates.std(axis=0, ddof=1) / np.sqrt(len(rates)) + bias
    order = np.argsort(-exponents)
    for decay in flow.slopes(nodes[0]).diagonal()[list(flow.held)]:  # which is not the model's
        order = np.delete(order, np.abs(exponents[order] - decay).argmin())
    exponents, errors = exponents[order], errors[order]
    # Chaos needs three moving variables, and a zero exponent along the flow as well.
    moving = int((np.ptp(nodes, axis=0) > 0).sum())
    neutral = (np.abs(exponents[1:]) < CLEAR * errors[1:]).any()
    steady = (rates[:, order[0]] > 0).mean() > STEADY
    chaotic = moving >= 3 and neutral and steady and exponents[0] > CLEAR * errors[0]
    return Spectrum(tuple(exponents.tolist()), tuple(errors.tolist()), bool(chaotic))
