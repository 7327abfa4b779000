"""The verified fate of a start."""

import dataclasses
from collections.abc import Sequence

import numpy as np

from nullcline.base.table import show
from nullcline.base.tolerances import CONVERGED, NEGLIGIBLE, TINY
from nullcline.cycles import recurrence
from nullcline.cycles.types import RESOLVED
from nullcline.fates import traps
from nullcline.fates.types import Fate
from nullcline.flow import lyapunov
from nullcline.flow.integrate import MOST_GROWTH, Flow, Orbit
from nullcline.flow.trajectories import HUGE, follow
from nullcline.flow.types import Spectrum
from nullcline.model.field import Array
from nullcline.model.model import Model, Start
from nullcline.steady.equilibria import equilibria

DOUBLINGS = 64  # of the window, at most
CHAOS_STEPS = 15_000  # a window needs this many steps before its exponents are trusted
LAST_STEPS = 150_000  # and a window with this many is the last
RARE = 1e-9  # a falling density below this share of its peak may be dying out
VAST = 1e40  # growth by this factor is without bound
FALLING = 0.1  # the least fall of its logarithm, in each quarter of a window
TIME_SCALES = 40  # of the fastest rate, in a first window: enough for its transient to vanish
STEPS_PER_TAYLOR = 3  # SciPy's steps that count as one of heyoka's
CHAOS_SAMPLE = 20_000  # states kept, to draw a chaotic attractor and know it again
STILL = 1e-10  # an orbit that moves by less than this share in a whole window is at rest
LINGERS = 1e-3  # this near an equilibrium, an undecided orbit is said to be by it
LAST_LAPS, PASSES = 1.5, 8  # the periods, and passages in them, in which a known cycle is sought
LEAST_SPAN = 1e-100  # of a variable there, so that its square is still a float
SPECTRUM_WINDOWS, SPECTRUM_STEPS = 1_000, 400  # the run and least steps, if no fate is verified


def fate(model: Model, start: Start, *, backend: str | None = None) -> Fate:
    """The limit set of the orbit from `start`: where x(t) ends as t → ∞.

    An equilibrium is a fate only once the orbit is inside a region that it attracts. A cycle is
    one only if Newton's method closes it beside the orbit, with its multipliers inside the unit
    circle. Chaos needs a largest Lyapunov exponent clear of zero in two successive windows.
    Otherwise the fate is undecided, and `reason` says what was seen.
    """
    return settle(model, model.state(start), backend, LAST_STEPS)


def first_window(flow: Flow, u: Array) -> float:
    """A length of time that suits the fastest rate at u."""
    rates = [
        flow.fastest(u),
        *np.abs(flow.velocity(u))[list(flow.chart.logs)],
        MOST_GROWTH / flow.longest,
    ]
    return TIME_SCALES / (float(np.nan_to_num(rates).max()) or 1.0)


def settle(
    model: Model, x: Array, backend: str | None, last_steps: int, known: Sequence[Fate] = ()
) -> Fate:
    """`fate`, giving up at a window of `last_steps`. A cycle in `known` is not closed again."""
    flow, alive = Flow(model, x, backend), traps.living(model, x)
    u = peak = flow.chart.enter(x)
    window, elapsed, chaotic = 4 * first_window(flow, u), 0.0, False
    size = max(1.0, np.abs(x).max())

    def ending(kind: str, reason: str = "") -> Fate:
        state = flow.chart.leave(u).clip(0 if model.nonnegative else -np.inf)
        return Fate(kind, dict(zip(model.variables, state.tolist())), reason)

    if resting := _resting(model, alive, x[None]):
        return resting
    if any(np.array_equal(point.x, x) for point in equilibria(model)) or not model.rates(x).any():
        return ending("undecided", "The start is an equilibrium that is not known to attract.")
    for _ in range(DOUBLINGS):
        orbit = follow(flow, u, window)
        flow.heed_stiffness(orbit.times, orbit.nodes)
        u, elapsed, window = orbit.nodes[-1], elapsed + orbit.times[-1], 2 * window
        peak, here = np.maximum(peak, orbit.nodes.max(axis=0)), flow.chart.leave(u)
        if "bound" in orbit.stopped or np.abs(here).max() > VAST * size:
            name = model.variables[np.abs(here).argmax()]
            return ending("unbounded", f"{name} grows without bound.")
        if "domain" not in orbit.stopped and (resting := _resting(model, alive, here[None])):
            return resting
        if orbit.stopped:
            return ending("undecided", f"At t = {elapsed:.6g} {orbit.stopped}.")
        face, tail, dying = _without_the_dying(flow, orbit, peak)
        gone = f"{', '.join(dying)} dies out." if dying else ""
        if settled := _known(face, tail, known) or _cycle(face, tail, alive, gone):
            return settled
        steps = len(orbit.times) // (1 if flow.backend == "heyoka" else STEPS_PER_TAYLOR)
        roomy = len(alive) - len(dying) >= 3 and not tail.stopped
        if steps >= CHAOS_STEPS and roomy and not _spirals(face, tail):
            spectrum = lyapunov.along(face, tail)
            if spectrum.chaotic and chaotic:
                sample = face.chart.leave(tail.nodes[-CHAOS_SAMPLE:])
                state = dict(zip(model.variables, sample[-1].tolist()))
                return Fate("chaos", state, gone, spectrum=spectrum, sample=sample)
            chaotic = spectrum.chaotic
        # On a line of equilibria an orbit comes to rest, and longer windows would show no more.
        still = np.ptp(orbit.nodes, axis=0) <= STILL * np.abs(u).clip(np.array(flow.chart.logs))
        if steps >= last_steps or still.all() and not equilibria(model).isolated:
            break
    if np.abs(here).max() > HUGE * size:
        return ending("unbounded", f"{model.variables[np.abs(here).argmax()]} grows without bound.")
    return ending("undecided", _diagnosis(model, flow.chart.leave(orbit.nodes), elapsed))


def _resting(model: Model, alive: tuple[int, ...], x: Array) -> Fate | None:
    for point, inside in traps.resting_places(model, alive):
        if inside(x)[0]:
            reason = ""
            if point.stability != "stable" and len(alive) < len(point.state):
                absent = [name for i, name in enumerate(point.state) if i not in alive]
                reason = f"It attracts because {', '.join(absent)} starts at zero."
            elif point.stability != "stable":
                reason = "It attracts this start along its centre manifold."
            return Fate("equilibrium", point.state, reason, equilibrium=point)
    return None


def _without_the_dying(flow: Flow, orbit: Orbit, peak: Array) -> tuple[Flow, Orbit, list[str]]:
    """The orbit's continuation on the face where the species that are dying out are absent."""
    quarters = [part.max(axis=0, initial=-np.inf) for part in np.array_split(orbit.nodes, 4)]
    falling = (np.diff(np.nan_to_num(quarters, neginf=0), axis=0) < -FALLING).all(axis=0)
    dying = falling & np.array(flow.chart.logs) & (quarters[2] < peak + np.log(RARE))
    if not dying.any():
        return flow, orbit, []
    face = Flow(flow.model, 1.0 * (flow.chart.logs & ~dying), flow.backend)
    names = [name for name, gone in zip(flow.model.variables, dying) if gone]
    return face, face.orbit(np.where(dying, 0, orbit.nodes[-1]), orbit.times[-1]), names


def _known(flow: Flow, orbit: Orbit, known: Sequence[Fate]) -> Fate | None:
    """The known cycle whose peak the orbit passes on its last lap, to within `NEAR`."""
    for end in known:
        if (
            end.cycle
            and orbit.times[-1] > end.cycle.period
            and (end.cycle.peak[list(flow.chart.logs)] > 0).all()
        ):
            peak, lap = (
                flow.chart.enter(end.cycle.peak),
                orbit.times > orbit.times[-1] - LAST_LAPS * end.cycle.period,
            )
            size = np.ptp(orbit.nodes[lap], axis=0).clip(TINY)
            normal = flow.velocity(peak) / size.clip(LEAST_SPAN) ** 2
            passes = recurrence.crossings(
                flow, Orbit(orbit.times[lap], orbit.nodes[lap]), normal, peak @ normal, PASSES
            )[1]
            if (np.abs(passes - peak) <= recurrence.NEAR * size).all(axis=1).any():
                return end
    return None


def _cycle(flow: Flow, orbit: Orbit, alive: tuple[int, ...], reason: str) -> Fate | None:
    """The fate, if the orbit has reached a cycle that attracts or is itself a neutral one."""
    for shooting, loop in recurrence.settled_loops(flow, orbit):
        if max(map(abs, shooting.within(loop, alive))) < 1 - RESOLVED:
            cycle = shooting.cycle(loop)
            state = dict(zip(cycle.variables, cycle.peak.tolist()))
            if not cycle.stable:
                reason = f"{reason} It attracts because a species starts at zero.".strip()
            return Fate("cycle", state, reason, cycle=cycle)
    if period := recurrence.neutral_period(flow, orbit, alive):
        state = dict(zip(flow.model.variables, flow.chart.leave(orbit.nodes[-1]).tolist()))
        closed = f"The orbit closes with period {period:.6g}, but is neutral"
        return None if reason else Fate("undecided", state, f"{closed}, as around a centre.")
    return None


def _spirals(flow: Flow, orbit: Orbit) -> bool:
    """Whether the orbit all but stands still or repeats itself lap after lap, as chaos cannot."""
    late = orbit.nodes[len(orbit.nodes) // 2 :]
    still = np.ptp(late, axis=0).max() < recurrence.AT_REST * np.abs(late).max()
    return still or len(list(recurrence.returns(flow, orbit))) > recurrence.MOST_LAPS // 4


def _diagnosis(model: Model, states: Array, elapsed: float) -> str:
    seen = f"No attractor was verified by t = {elapsed:.2g}."
    reach = np.abs(states[-1]).max().clip(LINGERS)
    for point in equilibria(model):
        if np.abs(states[-1] - point.x).max() < LINGERS * reach:
            where = f"{point.name} ({show(dict(point.state), 4)})".strip()
            return (
                f"{seen} The orbit lingers by {where}, which is not "
                f"known to attract it: {point.type}."
            )
    if (np.ptp(states[len(states) // 2 :], axis=0) < NEGLIGIBLE * reach).all():
        where = show(dict(zip(model.variables, states[-1].tolist())), 4)
        return f"{seen} The orbit rests near {where}, which is not an isolated equilibrium."
    return f"{seen} The orbit neither closes nor shows a Lyapunov exponent clear of zero."


def spectrum_of(end: Fate) -> Spectrum | None:
    """The exponents of a verified fate: real parts of eigenvalues, or Floquet exponents."""
    if end.equilibrium:
        exact = [z.real for z in end.equilibrium.eigenvalues]
    elif end.cycle:
        exact = list(end.cycle.exponents)
    else:
        return end.spectrum and dataclasses.replace(end.spectrum, note=end.reason)
    note = f"The orbit ends on {'an' if end.equilibrium else 'a'} {end.kind}. {end.reason}"
    errors = (CONVERGED * max(map(abs, exact)),) * len(exact)
    return Spectrum(tuple(sorted(exact, reverse=True)), errors, False, note.strip())


def lyapunov_spectrum(model: Model, start: Start, *, backend: str | None = None) -> Spectrum:
    """The limits of log(‖dx(t)‖ / ‖dx(0)‖) / t, for small changes dx of the orbit from `start`.

    These Lyapunov exponents come with standard errors. A species that dies out is set to zero, so
    that its exponent is its rate of decline. An orbit that blows up or leaves the domain has none.
    """
    end = fate(model, start, backend=backend)
    if verified := spectrum_of(end):
        return verified
    x = model.state(start)
    flow = Flow(model, x, backend)
    u = flow.chart.enter(x)
    orbit = follow(flow, u, SPECTRUM_WINDOWS * first_window(flow, u))
    if end.kind == "unbounded" or orbit.stopped or len(orbit.times) < SPECTRUM_STEPS:
        return Spectrum((), (), False, end.reason)
    return dataclasses.replace(lyapunov.along(flow, orbit), chaotic=False, note=end.reason)
