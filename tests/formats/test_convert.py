"""XPPAUT and SBML files, checked by round trips and by the programs that read them."""

import random

import libsbml
import numpy as np
import pytest
from command import run
from formulas import SCOPE, random_formula
from models import HARVESTED, LORENZ, PAPERS, ROOT, make, paper
from pytest import approx

import nullcline as nc

EXPORTS = ROOT / "results" / "models"
ODE = """# A comment, and the forms that XPPAUT accepts
" another comment
p r=1.5, K=4 a = 2
param d=.3
number Half=5e-1
!top=2^3^2/64*k
hill(u,N)=u^n/(half+U**N)
eaten=A*hill(X,2)*y
dX/dt=R*x*(1-x/TOP)-\\
  Eaten
y'=log10(100)/4*eaten-d*Y
init x=1
Y(0)=0.25
aux both=x+y
set poor {d=0.6}
@ total=50, dt=.01
done
this line is never read
"""


def load(tmp_path, name, text):
    (tmp_path / name).write_text(text, "utf-8")
    return nc.load(tmp_path / name)


def start_of(model):
    return [float(model.start.get(name, 1)) for name in model.variables]


def test_xppauts_own_rules(tmp_path):
    model = load(tmp_path, "m.ode", ODE)
    eaten = 2 * 9 / 9.5 * 5
    assert model.rates([3, 5]) == approx([1.5 * 3 * (1 - 3 / 4) - eaten, eaten / 2 - 1.5])
    assert (
        model.variables == ("X", "y")
        and start_of(model) == [1, 0.25]
        and "both" in model.definitions
    )
    assert float(model.scenario("poor").parameters["d"]) == 0.6 and model.nonnegative
    assert "Line 16" in model.remarks[0]


@pytest.mark.parametrize(
    ("line", "words"),
    [
        ("x'=-delay(x,1)", "delays"),
        ("x'=sin(t)", "explicit time"),
        ("x'=-x\nwiener w", "noise"),
        ("x'=normal(0,1)", "noise"),
        ("x'=-x\nglobal 1 x-1 {x=0}", "events"),
        ("x(t+1)=x/2", "maps"),
        ("x'=x/2\n@ meth=discrete", "map"),
        ("x'=heav(x)", "not smooth"),
        ("x[1..3]'=-x[j]", "arrays"),
        ("x'=2x", "operator"),
        ("par a=1/4\nx'=a", "plain decimal"),
        ("par a=0,5\nx'=a", "with a point"),
        ("par a=1,A=2\nx'=a", "ignore case"),
        ("u=v\nv=1\nx'=u", "before the line"),
    ],
)
def test_what_an_ode_file_cannot_bring(tmp_path, line, words):
    with pytest.raises(nc.InputError, match=rf"m\.ode: line \d.*{words}"):
        load(tmp_path, "m.ode", line)


def reactions(level=3):
    """A model with every feature that we read, in a compartment of size 2."""
    document = libsbml.SBMLDocument(*((3, 1) if level == 3 else (2, 4)))
    model, maths = document.createModel(), libsbml.parseL3Formula
    function = model.createFunctionDefinition()
    function.setId("holling"), function.setMath(maths("lambda(u, h, u/(h + u))"))
    pond = model.createCompartment()
    pond.setId("pond"), pond.setSize(2), pond.setConstant(True)
    for name, amounts, boundary in (
        ("prey", False, False),
        ("pike", True, False),
        ("feed", False, True),
    ):
        species = model.createSpecies()
        species.setId(name), species.setCompartment("pond"), species.setInitialAmount(3)
        (
            species.setHasOnlySubstanceUnits(amounts),
            species.setBoundaryCondition(boundary),
            species.setConstant(False),
        )
    for name, constant in ("k", True), ("_twice", True), ("crowd", False), ("waste", False):
        parameter = model.createParameter()
        parameter.setId(name), parameter.setValue(0.4), parameter.setConstant(constant)
    initial = model.createInitialAssignment()
    initial.setSymbol("_twice"), initial.setMath(maths("2*k"))
    for create, name, text in (
        (model.createAssignmentRule, "crowd", "prey^2/10"),
        (model.createRateRule, "waste", "log10(1 + pike) - waste"),
    ):
        rule = create()
        rule.setVariable(name), rule.setMath(maths(text))
    for name, used, made, law in [
        ("birth", {"feed": 1}, {"prey": 1}, "pond*(_twice*feed*prey - crowd)"),
        ("hunt", {"prey": 2, "pike": 1}, {"pike": 1.5}, "k*pike*holling(prey, 1)"),
        ("death", {"pike": 1}, {}, "k*pike"),
    ]:
        reaction = model.createReaction()
        reaction.setId(name), reaction.setReversible(False), reaction.setFast(False)
        for create, parts in (reaction.createReactant, used), (reaction.createProduct, made):
            for species, count in parts.items():
                part = create()
                part.setSpecies(species), part.setStoichiometry(count), part.setConstant(True)
        reaction.createKineticLaw().setMath(maths(law))
    law = reaction.getKineticLaw()
    local = law.createLocalParameter() if level == 3 else law.createParameter()
    local.setId("k"), local.setValue(0.1)
    return document


def in_roadrunner(text, names, until):
    runner = pytest.importorskip("roadrunner").RoadRunner(text)
    runner.integrator.relative_tolerance, runner.integrator.absolute_tolerance = 1e-11, 1e-14
    return runner.simulate(0, until, 2, list(names))[-1]


@pytest.mark.parametrize("level", [2, 3])
def test_reactions_match_roadrunner(tmp_path, level):
    text = libsbml.writeSBMLToString(reactions(level))
    model = load(tmp_path, "m.xml", text)
    assert (
        set(model.variables) == {"prey", "pike", "waste"}
        and float(model.parameters["death_k"]) == 0.1
    )
    ours = nc.simulate(model, start_of(model), 5).final
    assert [ours[k] for k in ("prey", "pike", "waste")] == approx(
        in_roadrunner(text, ["[prey]", "pike", "waste"], 5), rel=1e-7
    )


@pytest.mark.parametrize(
    "words", ["events", "delays", "explicit time", "piecewise", "algebraic", "fast"]
)
def test_what_an_sbml_file_cannot_bring(tmp_path, words):
    document = reactions()
    model = document.getModel()
    laws = {
        "delays": "delay(pike, 1)",
        "explicit time": "time",
        "piecewise": "piecewise(1, pike > 1, 0)",
    }
    if words == "events":
        event = model.createEvent()
        event.setUseValuesFromTriggerTime(True)
        trigger = event.createTrigger()
        (
            trigger.setMath(libsbml.parseL3Formula("pike > 1")),
            trigger.setPersistent(True),
            trigger.setInitialValue(True),
        )
    elif words == "algebraic":
        model.createAlgebraicRule().setMath(libsbml.parseL3Formula("k - 1"))
    elif words == "fast":
        model.getReaction(0).setFast(True)
    else:
        model.getReaction(0).getKineticLaw().setMath(libsbml.parseL3Formula(laws[words]))
    with pytest.raises(nc.InputError, match=rf"line \d+.*{words}"):
        load(tmp_path, "m.xml", libsbml.writeSBMLToString(document))


@pytest.mark.parametrize("key", PAPERS)
def test_exported_sbml_is_valid_and_runs_in_roadrunner(key):
    model, text = paper(key), (EXPORTS / f"{key}.xml").read_text("utf-8")
    document = libsbml.readSBMLFromString(text)
    document.checkConsistency()
    assert not document.getNumErrors(libsbml.LIBSBML_SEV_ERROR) + document.getNumErrors(
        libsbml.LIBSBML_SEV_FATAL
    )
    theirs = in_roadrunner(text, [f"[{name}]" for name in model.variables], 5)
    assert nc.simulate(model, start_of(model), 5).states[-1] == approx(theirs, rel=1e-6)


@pytest.mark.parametrize("key", [*PAPERS, "forms"])
def test_ode_files_run_alike_in_xpplab(tmp_path, key):
    xpplab, path = pytest.importorskip("xpplab"), EXPORTS / f"{key}.ode"
    if key == "forms":
        (path := tmp_path / "m.ode").write_text(ODE.replace("\\\n  ", ""))
    model, theirs = paper(key) if key in PAPERS else nc.load(path), xpplab.load(path)
    try:
        solution = theirs.run(total=5, dt=0.01)
        ends = [solution[name][-1] for name in nc.load(path).variables]
    finally:
        theirs.close()
    assert nc.simulate(model, start_of(model), 5).states[-1] == approx(ends, rel=1e-4)


def same_dynamics(a, b):
    states = np.random.default_rng(0).uniform(0.2, 2, (len(a.variables), 5))
    return a.domain == b.domain and np.allclose(
        a.rates(states), b.rates(states), rtol=1e-11, equal_nan=True
    )


@pytest.mark.parametrize("suffix", ["toml", "ode", "xml"])
def test_round_trips(tmp_path, suffix):
    draw = random.Random(suffix)
    awkward = make(
        "N = n*time - T*N + pi*a_very_long_name; t = N - t",
        n=2,
        T="1/3",
        time=3,
        pi=1e-40,
        a_very_long_name=5,
    )
    values = {name: draw.randint(1, 99) / 10 for name in list(SCOPE)[2:]}
    drawn = [
        make(f"x = {random_formula(draw)[0]}; y = {random_formula(draw)[0]}", "real", **values)
        for _ in range(25)
    ]
    for k, model in enumerate(
        [*map(paper, PAPERS), LORENZ.at(rho="8/3"), HARVESTED.at(q=1), awkward, *drawn]
    ):
        nc.save(model, tmp_path / f"{k}.{suffix}")
        back = nc.load(tmp_path / f"{k}.{suffix}")
        assert same_dynamics(model, back) and (suffix != "toml" or back == model)


def test_convert_says_what_it_infers_and_leaves_out(tmp_path):
    (tmp_path / "m.ode").write_text("x'=y\ny'=-x")
    assert 'domain = "real"' in run("convert", tmp_path / "m.ode", tmp_path / "m.toml").err
    assert run("convert", tmp_path / "m.ode", tmp_path / "m.toml").code == 2
    done = run("convert", ROOT / "data" / PAPERS[1] / "model.toml", tmp_path / "p.ode")
    assert done.code == 0 and "equilibria's names" in done.err


def test_a_stoichiometry_stays_exact_for_an_amount(tmp_path):
    document = libsbml.SBMLDocument(2, 4)
    model = document.createModel()
    model.createCompartment().setId("pond")
    species, reaction = model.createSpecies(), model.createReaction()
    species.setId("x"), species.setCompartment("pond"), species.setInitialAmount(1)
    species.setHasOnlySubstanceUnits(True), reaction.setId("death")
    part = reaction.createReactant()
    part.setSpecies("x"), part.createStoichiometryMath().setMath(libsbml.parseL3Formula("1/3"))
    reaction.createKineticLaw().setMath(libsbml.parseL3Formula("x"))
    (tmp_path / "model.xml").write_text(libsbml.writeSBMLToString(document))
    field = nc.load(tmp_path / "model.xml").field
    assert 3 * field.f[0] == -field.x[0]
