"""What must hold of any web and its twin. Each law returns a word for what it met."""

import numpy as np
from brute import Brute
from claiming import audit
from models import HAS_HEYOKA
from pytest import approx

import nullcline as nc
from nullcline.certificates import proofs
from nullcline.certificates.scope import Scope

OTHER_BACKEND = "scipy" if HAS_HEYOKA else "lsoda"


def near(state, rel=1e-6):
    return approx(list(state), rel=rel, abs=1e-12)


def equilibria(web, twin):
    points, others, brute = nc.equilibria(web.model()), nc.equilibria(twin.model()), Brute(web)
    for point in points:
        assert brute.misfit(point.x) < 1e-6, f"{point.state} is no equilibrium"
        if point.x.all() and abs(growth := brute.eigenvalues(point.x).real.max()) > 1e-4:
            assert point.stability == "nonhyperbolic" or (point.stability == "stable") == (
                growth < 0
            ), f"{point.state} has the wrong stability"
    if not points.isolated:
        assert not others.isolated, "the twin's equilibria are isolated"
        return "not isolated"
    for x in brute.roots():
        assert any(point.x == near(x, 1e-4) for point in points), f"{x} is missing"
    assert len(points) == len(others), "the twin has another number of equilibria"
    for other in others:
        types = [point.type for point in points if twin.back(other.x) == near(point.x, 1e-5)]
        assert other.type in types, f"the twin has a {other.type} at {twin.back(other.x)}"
    return "complete" if points.complete else "searched"


def _scan(web):
    value = float(web.parameters[web.varied])
    return nc.bifurcations(web.model(), {web.varied: (f"{0.613 * value:.5}", f"{1.57 * value:.5}")})


def bifurcations(web, twin):
    diagram, others = _scan(web), _scan(twin)
    for point in diagram:
        brute, x = Brute(web, **point.parameters), np.array(list(point.state.values()))
        if x.min() > 1e-6:
            assert brute.misfit(x) < 1e-5, f"the {point.kind} at {point.value} is no equilibrium"
            values = brute.eigenvalues(x)
            critical = np.abs(values - 1j * (point.frequency or 0)).min()
            assert critical < 1e-4 * max(np.abs(values).max(), 1), f"no {point.kind} is there"
    listed = [
        sorted((p.kind, p.note, float(f"{p.value:.4g}")) for p in each)
        for each in (diagram, others)
    ]
    assert listed[0] == listed[1], "the twin has other bifurcations"
    return "complete" if diagram.complete else "continued"


def orbits(web, twin):
    run = nc.simulate(web.model(), web.start, 5)
    other = nc.simulate(twin.model(), twin.start, 5 / twin.clock, backend=OTHER_BACKEND)
    if (plain := Brute(web).final(web.start, 5)) is not None:
        assert not run.stopped and run.states[-1] == near(plain, 1e-5), "brute force differs"
    if run.stopped or other.stopped:
        assert run.stopped and other.stopped, "only one of the twins stops early"
        return "stopped"
    ends = twin.back(other.states[-1])
    assert ends == approx(list(run.states[-1]), rel=1e-5, abs=1e-8), "the twin ends elsewhere"
    return "ran"


def fates(web, twin):
    end, brute = nc.fate(web.model(), web.start), Brute(web)
    if end.kind in ("undecided", "chaos"):  # these take SciPy minutes
        return end.kind
    x = list(end.state.values())
    plain = brute.final(web.start, 400)
    if plain is not None and brute.misfit(plain) < 1e-7 and brute.eigenvalues(plain).real.max() < 0:
        assert end.kind == "equilibrium" and x == near(plain, 1e-3), "brute force differs"
    other = nc.fate(twin.model(), twin.start, backend=OTHER_BACKEND)
    if other.kind == "undecided":
        return "undecided in the twin"
    assert other.kind == end.kind, f"the twin's fate is {other.kind}, not {end.kind}"
    assert set(other.extinct) == {twin.names[name] for name in end.extinct}, "others die out"
    if end.kind == "equilibrium":
        assert twin.back(other.state.values()) == near(x, 1e-4), "the twin ends elsewhere"
    if end.kind == "cycle":
        assert other.period * twin.clock == approx(end.period, rel=1e-4), "the periods differ"
    return end.kind


def _verdicts(web, *claims):
    rows = audit(web.model(), *claims).rows
    assert not any("fault" in row.finding.note + row.finding.computed for row in rows)
    return rows


def statements(web, twin):
    conditions = ["stable(inner)", "exists(inner)", "saddle(inner) or focus(inner)"]
    claims = [
        f'kind = "statement"; holds = "{side}({condition})"'
        for condition in conditions
        for side in ("", "not ")
    ]
    verdicts = [row.verdict for row in _verdicts(web, *claims)]
    for claim, negation in zip(verdicts[::2], verdicts[1::2]):
        assert claim != negation or claim == "undecided", f"a claim and its negation are {claim}"
    # Extreme units lengthen the coefficients, and can take elimination past its budget.
    alike = nc.equilibria(web.model()).complete == nc.equilibria(twin.model()).complete
    for own, other in zip(verdicts, _verdicts(twin, *claims)):
        if alike or "undecided" not in (own, other.verdict):
            assert own == other.verdict, f"{own}, but {other.verdict} in the twin"
    return verdicts[0]


def theorems(web, twin):
    """Coexistence is stable whatever one parameter is, or never is."""
    if len(web.equations) > 2:  # each would spend minutes on samples
        return "left out"
    held = ", ".join(f'{k} = "{v}"' for k, v in web.exact.items() if k != web.varied)
    claims = [
        f'kind = "theorem"; at = "inner"; set = {{ {held} }}; then = "{word}"'
        for word in ("stable", "not stable")
    ]
    rows = _verdicts(web, *claims)
    assert [row.verdict for row in rows] != ["confirmed"] * 2, "it and its negation are confirmed"
    for row, sign in zip(rows, (1, -1)):
        if (row.verdict, row.evidence) == ("confirmed", "exact"):
            for factor in np.random.default_rng(0).lognormal(size=3):
                brute = Brute(web, **{web.varied: factor * float(web.parameters[web.varied])})
                inner = [x for x in brute.roots(tries=3) if x.all()]
                growth = [brute.eigenvalues(x).real.max() for x in inner]
                assert all(sign * rate < 1e-4 for rate in growth), "a proved theorem is false"
    return f"{rows[0].verdict} {rows[0].evidence}".strip()


def certificates(web, twin):
    """No template certifies what an orbit or an equilibrium contradicts."""
    model, brute = web.model(), Brute(web)
    ends = [*nc.attractors(model, quick=True), nc.fate(model, web.start)]
    cycles = [end for end in ends if end.cycle and not end.extinct]
    if len(model.variables) == 2:
        cycles += nc.limit_cycles(model).cycles
    inner, proved = [x for x in brute.roots() if x.all()], set()
    for point in [None, *(p for p in nc.equilibria(model) if p.certified)]:
        scope = Scope(model).at(point) if point else Scope(model)
        if proofs.bounded(scope):
            proved.add("bounded")
            assert all(end.kind != "unbounded" for end in ends), "an orbit is unbounded"
        if proofs.persistent(scope, model.field.x):
            proved.add("persistent")
            assert not any(end.extinct for end in ends), "a species dies out"
        if proofs.no_cycles(scope):
            proved.add("no cycles")
            assert not cycles, "there is a cycle"
        if point and proofs.globally_stable(scope):
            proved.add("global")
            others = [[*end.state.values()] for end in ends if end.kind != "undecided"]
            assert point.stability != "unstable" and not cycles, "it is not even stable"
            assert all(point.x == near(x, 1e-4) for x in [*inner, *others]), (
                "a start ends elsewhere"
            )
    return " + ".join(sorted(proved)) or "none"


LAWS = [equilibria, bifurcations, orbits, fates, statements, theorems, certificates]
