"""The verified fate of a start."""

import dataclasses
from collections.abc import Sequence

import numpy as np

from nullcline.base.table import show
from nullcline.base.tolerances import CONVERGED, NEGLIGIBLE, TINY
from nullcline.cycles import recurrence
from nullcline.cycles.types import RESOLVED
from nullcline.fates import lines, rests, traps
from nullcline.fates.types import Fate
from nullcline.flow import boundary, lyapunov
from nullcline.flow.course import Course
from nullcline.flow.integrate import MOST_GROWTH, Flow, Orbit
from nullcline.flow.types import Spectrum
from nullcline.model.field import Array
from nullcline.model.model import Model, Start
from nullcline.steady.equilibria import equilibria

DOUBLINGS = 64  # of the window, at most
CHAOS_STEPS = 15_000  # a window needs this many steps before its exponents are trusted
LAST_STEPS = 150_000  # and a window with this many is the last
RARE = 1e-9  # a falling density below this share of its peak may be dying out
MOST_RECOVERIES = 20  # of densities from zero: an orbit with more may have them for ever
HELD_FIRMLY = 0.01  # the share by which the rate that holds a density down may still change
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

    An equilibrium is a fate only once the orbit is inside a region that it attracts, or is seen to
    converge to a 0/0 state or a line of equilibria. A cycle is one only if Newton's method closes
    it beside the orbit, with its multipliers inside the unit circle, or if the orbit itself is
    closed. Chaos needs a largest Lyapunov exponent clear of zero in two successive windows.
    Otherwise the fate is undecided, and `reason` says what was seen. A density that reaches zero
    is listed in `extinctions`, and the fate is that of the others.
    """
    return settle(model, model.state(start), backend, LAST_STEPS)


def first_window(flow: Flow, u: Array) -> float:
    """A length of time that suits the fastest rate at u."""
    rates = [
        flow.fastest(u),
        *np.abs(flow.velocity(u))[list(flow.chart.logs)],
        MOST_GROWTH / flow.longest,
    ]
    return TIME_SCALES / (float(np.nan_to_num(rates).max()) or flow.chart.rate)


def settle(
    model: Model, x: Array, backend: str | None, last_steps: int, known: Sequence[Fate] = ()
) -> Fate:
    """`fate`, giving up at a window of `last_steps`. A cycle in `known` is not closed again."""
    course = Course(Flow(model, x, backend), x)
    end = _at_start(course, x) or _follow(course, last_steps, known)
    if end.equilibrium and course.flow.held:
        end = rests.in_whole_model(course.flow, end)
    return dataclasses.replace(end, extinctions=course.extinctions)


def _at_start(course: Course, x: Array) -> Fate | None:
    flow, model = course.flow, course.flow.model
    alive, orbit = boundary.living(model, x), Orbit(np.zeros(1), course.u[None])
    end = _resting(model, alive, x[None]) or lines.arrival(flow, course.u, course.u, alive)
    if end and _stays_held(flow, orbit, end):
        return end
    if any(np.array_equal(point.x, x) for point in equilibria(model)) or not model.rates(x).any():
        reason = "The start is an equilibrium that is not known to attract."
        return Fate("undecided", dict(zip(model.variables, x.tolist())), reason)
    return None


def _follow(course: Course, last_steps: int, known: Sequence[Fate]) -> Fate:
    """Test the orbit after each of ever longer windows."""
    window, peak, chaotic = 4 * first_window(course.flow, course.u), course.u, False
    for _ in range(DOUBLINGS):
        legs, flow, u = course.go(window), course.flow, course.u
        model, orbit, here = flow.model, legs[-1].orbit, flow.chart.leave(course.u)
        if course.escape or not course.stopped and course.escapes(orbit):
            return Fate("unbounded", course.state, f"{course.escape} grows without bound.")
        if course.recoveries > MOST_RECOVERIES:
            return Fate("undecided", course.state, "A density keeps reaching zero and recovering.")
        if not course.stopped and legs[0].flow is not flow:
            window, peak, chaotic = 4 * first_window(flow, u), u, False
            continue
        flow.heed_stiffness(orbit.times, orbit.nodes)
        alive = boundary.living(model, _seen(course))
        peak = np.where(
            flow.chart.logs, np.fmax(peak, orbit.nodes.max(axis=0)), _reach(peak, orbit)
        )
        end = _resting(model, alive, here[None]) or lines.arrival(flow, u, peak, alive)
        end = end or rests.collapse(flow, orbit, alive) or rests.slow_collapse(flow, orbit, alive)
        if end and _stays_held(flow, orbit, end):
            return end
        if course.stopped:
            return Fate("undecided", course.state, f"At t = {course.time:.6g} {course.stopped}.")
        face, tail, dying = _without_the_dying(flow, orbit, peak)
        gone = f"{', '.join(dying)} dies out." if dying else ""
        end = _known(face, tail, known) or _cycle(face, tail, alive, gone)
        if end and _stays_held(flow, orbit, end):
            return end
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
        # A start that is far out moves fast at first, and then at the model's own rate.
        window *= 2
        if window * flow.chart.rate < 1:
            window = max(window, min(first_window(flow, u), 1 / flow.chart.rate))
    return Fate("undecided", course.state, _diagnosis(flow, orbit, course.time))


def _seen(course: Course) -> Array:
    """The present state, in which a density that has underflowed is still positive."""
    chart = course.flow.chart
    x = chart.leave(course.u)
    return np.where(chart.logs, x.clip(TINY), x)


def _reach(peak: Array, orbit: Orbit) -> Array:
    return np.fmax(np.abs(peak), np.abs(orbit.nodes).max(axis=0))


def _stays_held(flow: Flow, orbit: Orbit, end: Fate) -> bool:
    """Whether no density meets zero or leaves it, from the orbit's later half to its `end`."""
    if not (flow.inflows or end.cycle):
        return True
    states = end.cycle.states if end.cycle else np.array([list(end.state.values())])
    with np.errstate(divide="ignore"):
        final = flow.margins(flow.chart.enter(states)).min(axis=0)
    recent = flow.margins(orbit.nodes[len(orbit.nodes) // 2 :])
    held = list(flow.inflows)
    if not end.cycle:
        return bool((np.abs(recent - final) <= HELD_FIRMLY * final)[:, held].all())
    return bool((final >= -NEGLIGIBLE).all())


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
    names = [name for name, gone in zip(flow.model.variables, dying) if gone]
    if not names:
        return flow, orbit, []
    face, u = flow.on(flow.held, dying), np.where(dying, 0, orbit.nodes[-1])
    if flow.chart.steep and not np.isfinite(face.slopes(u)).all():
        return flow, orbit, []  # nothing on that face says whether they could invade it
    if len(dying) - len(names) < 2:  # one variable alone has no cycle to look for
        return face, Orbit(np.zeros(1), u[None]), names
    return face, face.orbit(u, orbit.times[-1], halts=lambda _: True), names


def _known(flow: Flow, orbit: Orbit, known: Sequence[Fate]) -> Fate | None:
    """The known cycle whose peak the orbit passes on its last lap, to within `NEAR`."""
    for end in known:
        if (
            end.cycle
            and not end.family
            and orbit.times[-1] > end.cycle.period
            and (end.cycle.peak[list(flow.chart.logs)] > 0).all()
        ):
            peak, lap = (
                flow.chart.enter(end.cycle.peak),
                orbit.times >= orbit.times[-1] - LAST_LAPS * end.cycle.period,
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
            if not cycle.stable:
                reason = f"{reason} It attracts because a species starts at zero.".strip()
            return Fate.on(cycle, reason)
    if closed := recurrence.neutral_cycle(flow, orbit, alive):
        neutral = "The orbit is closed but neutral, as around a centre: the cycle does not attract."
        return Fate.on(closed, f"{reason} {neutral}".strip(), family=True)
    return None


def _spirals(flow: Flow, orbit: Orbit) -> bool:
    """Whether the orbit all but stands still or repeats itself lap after lap, as chaos cannot."""
    late = orbit.nodes[len(orbit.nodes) // 2 :]
    still = np.ptp(late, axis=0).max() < recurrence.AT_REST * np.abs(late).max()
    return still or len(list(recurrence.returns(flow, orbit))) > recurrence.MOST_LAPS // 4


def _diagnosis(flow: Flow, orbit: Orbit, elapsed: float) -> str:
    seen, model = f"No attractor was verified by t = {elapsed:.2g}.", flow.model
    states, sizes = flow.chart.leave(orbit.nodes), flow.chart.sizes
    reach = sizes * np.abs(states[-1] / sizes).max().clip(LINGERS)
    for point in equilibria(model):
        if (np.abs(states[-1] - point.x) < LINGERS * reach).all():
            where = f"{point.name} ({show(dict(point.state), 4)})".strip()
            return (
                f"{seen} The orbit lingers by {where}, which is not "
                f"known to attract it: {point.type}."
            )
    if (np.ptp(states[len(states) // 2 :], axis=0) < NEGLIGIBLE * reach).all():
        where = show(dict(zip(model.variables, states[-1].tolist())), 4)
        return f"{seen} The orbit rests near {where}, which is not known to attract it."
    return f"{seen} The orbit neither closes nor shows a Lyapunov exponent clear of zero."


def spectrum_of(end: Fate) -> Spectrum | None:
    """The exponents of a verified fate: real parts of eigenvalues, or Floquet exponents."""
    if end.equilibrium and not end.equilibrium.smooth:
        return None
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
    that its exponent is its rate of decline. An orbit that blows up, or ends where the equations
    are not smooth, has none.
    """
    end = fate(model, start, backend=backend)
    if verified := spectrum_of(end):
        return verified
    if end.kind != "undecided" or end.extinctions:
        return Spectrum((), (), False, end.reason or end.describe())
    x = model.state(start)
    course = Course(Flow(model, x, backend), x)
    legs = course.go(SPECTRUM_WINDOWS * first_window(course.flow, course.u))
    flow, orbit, _ = legs[0]
    if course.stopped or len(legs) > 1 or len(orbit.times) < SPECTRUM_STEPS:
        return Spectrum((), (), False, end.reason)
    return dataclasses.replace(lyapunov.along(flow, orbit), chaotic=False, note=end.reason)
