"""SBML, through libSBML."""

import graphlib
import re
from fractions import Fraction
from typing import Any
from xml.parsers import expat

import libsbml
import sympy

from nullcline.base.errors import InputError, place
from nullcline.base.table import show
from nullcline.formats import exchange, sbml_maths
from nullcline.formats.sbml_maths import exact, tree
from nullcline.model import limits, names, parser
from nullcline.model.arithmetic import symbol
from nullcline.model.model import Model

_HARMLESS_PACKAGES = ("layout", "render", "groups", "l3v2extendedmath")
_DOMAIN = re.compile(r'<domain xmlns="urn:nullcline">\s*(\w+)')


def _screen(text: str) -> None:
    """Refuse entities and deep nesting before libSBML, which guards against neither, sees them."""
    if re.search(r"<!(DOCTYPE|ENTITY)", text):
        raise InputError("a DOCTYPE or an XML entity is not allowed; SBML needs neither")
    screen, depth = expat.ParserCreate(), 0

    def step(change: int) -> None:
        nonlocal depth
        depth += change
        if depth > 5 * limits.NESTING:
            raise InputError(
                f"line {screen.CurrentLineNumber}: XML is nested beyond the "
                f"limit of {5 * limits.NESTING} levels"
            )

    screen.StartElementHandler, screen.EndElementHandler = lambda *_: step(1), lambda _: step(-1)
    try:
        screen.Parse(text, True)
    except expat.ExpatError as error:
        raise InputError(f"not well-formed XML: {error}") from None
    # libSBML nests long sums and products as it reads them, and then recurses through them.
    if any(
        len(re.findall("<", maths)) > 4 * limits.FORMULA_NODES
        for maths in re.split(r"</(?:\w+:)?math>", text)[:-1]
        for maths in [maths[maths.rfind("math") :]]
    ):
        raise InputError(f"a formula passes the limit of {limits.FORMULA_NODES} terms")


def _refuse(document: Any) -> None:
    for i in range(document.getNumErrors()):
        error = document.getError(i)
        if error.isError() or error.isFatal():
            raise InputError(
                f"line {error.getLine()}: not valid SBML: "
                f"{' '.join(error.getMessage().split())[-300:]}"
            )
    model = document.getModel()
    if model is None:
        raise InputError("the file holds no model")
    for plugin in map(document.getPlugin, range(document.getNumPlugins())):
        if plugin.getPackageName() not in _HARMLESS_PACKAGES:
            raise InputError(f"the SBML package {plugin.getPackageName()!r} cannot be represented")
    faults = [(e, "events") for e in model.getListOfEvents()]
    faults += [(r, "algebraic rules") for r in model.getListOfRules() if r.isAlgebraic()]
    faults += [
        (r, "fast reactions") for r in model.getListOfReactions() if r.isSetFast() and r.getFast()
    ]
    for element, what in faults[:1]:
        raise InputError(f"line {element.getLine()}: {what} cannot be represented")


class _Reader:
    """Each quantity becomes a variable, a definition or a parameter, by what sets it."""

    def __init__(self, model: Any) -> None:
        self.model, self.draft = model, exchange.Draft(title=model.getName())
        self.functions = {f.getId(): f for f in model.getListOfFunctionDefinitions()}
        self.initial: dict[str, sympy.Expr | None] = {}
        for c in model.getListOfCompartments():
            self.declare(c, c.getSize() if c.isSetSize() else 1.0)
            self.draft.remarks += [f"The compartment {c.getId()} has no size; 1 is used."] * (
                not c.isSetSize()
            )
        for p in model.getListOfParameters():
            self.declare(p, p.getValue() if p.isSetValue() else None)
        for s in model.getListOfSpecies():
            amount, given = (
                s.isSetInitialAmount(),
                s.isSetInitialAmount() or s.isSetInitialConcentration(),
            )
            self.declare(
                s,
                (s.getInitialAmount() if amount else s.getInitialConcentration())
                if given
                else None,
            )
            if (value := self.initial[s.getId()]) is not None and amount == self.is_density(s):
                self.initial[s.getId()] = value * self.lookup(s.getCompartment()) ** (
                    -1 if amount else 1
                )
        for r in model.getListOfReactions():
            self.declare(r, None)
            for part in (*r.getListOfReactants(), *r.getListOfProducts()):
                if part.isSetId() and model.getLevel() > 2:
                    self.declare(
                        part, part.getStoichiometry() if part.isSetStoichiometry() else None
                    )

    def declare(self, element: Any, value: float | None) -> None:
        with place(f"line {element.getLine()}, {element.getId()}"):
            if element.getId() in self.initial or len(self.initial) > 3 * limits.PARAMETERS:
                raise InputError(
                    "it is declared twice, or there are more names than the "
                    f"limit of {3 * limits.PARAMETERS}"
                )
            self.initial[element.getId()] = None if value is None else exact(value)
        if element.getName() not in ("", element.getId()):
            self.draft.meanings[element.getId()] = element.getName()

    def is_density(self, species: Any) -> bool:
        home = self.model.getCompartment(species.getCompartment())
        return not species.getHasOnlySubstanceUnits() and (
            home is None or home.getSpatialDimensionsAsDouble() != 0
        )

    def lookup(self, name: str) -> sympy.Expr:
        if name not in self.initial:
            raise names.unknown(name, self.initial, "name")
        return symbol(name)

    def formula(self, element: Any, local: dict[str, sympy.Expr] | None = None) -> sympy.Expr:
        with place(f"line {element.getLine()}, {element.getElementName()}"):
            return sbml_maths.expression(
                element.getMath(),
                lambda n: local[n] if local and n in local else self.lookup(n),
                self.functions,
                self.draft,
            )

    def reactions(self, formulas: dict[str, sympy.Expr]) -> dict[str, sympy.Expr]:
        """Each species' rate of change. The reactions' own rates are added to `formulas`."""
        rates: dict[str, sympy.Expr] = {}
        for reaction in self.model.getListOfReactions():
            law, name, local = reaction.getKineticLaw(), reaction.getId(), {}
            if law is None:
                raise InputError(
                    f"line {reaction.getLine()}: the reaction {name} has no kinetic law"
                )
            for p in (
                law.getListOfLocalParameters() if law.getLevel() > 2 else law.getListOfParameters()
            ):
                own = f"{name}_{p.getId()}"
                while own in self.initial:
                    own += "_"
                self.initial[own], local[p.getId()] = (
                    exact(p.getValue()) if p.isSetValue() else None,
                    symbol(own),
                )
            formulas[name] = self.formula(law, local)
            for sign, parts in (
                (-1, reaction.getListOfReactants()),
                (1, reaction.getListOfProducts()),
            ):
                for part in parts:
                    species = self.model.getSpecies(part.getSpecies())
                    with place(f"line {part.getLine()}, reaction {name}"):
                        if species is None:
                            raise InputError(f"{part.getSpecies()!r} is not a species")
                        if part.isSetStoichiometryMath():
                            count = self.formula(part.getStoichiometryMath())
                        else:
                            count = (
                                symbol(part.getId())
                                if part.getId() in self.initial
                                else exact(part.getStoichiometry()) / part.getDenominator()
                            )
                    factor = species.getConversionFactor() or self.model.getConversionFactor()
                    count *= (self.lookup(factor) if factor else 1) / (
                        self.lookup(species.getCompartment()) if self.is_density(species) else 1
                    )
                    if not (species.getBoundaryCondition() or species.getConstant()):
                        rates[species.getId()] = rates.get(
                            species.getId(), 0
                        ) + sign * count * symbol(name)
        return rates

    def finish(self) -> Model:
        model, draft, formulas = self.model, self.draft, dict[str, sympy.Expr]()
        rates = self.reactions(formulas)
        for rule in model.getListOfRules():
            with place(f"line {rule.getLine()}"):
                if (name := self.lookup(rule.getVariable()).name) in rates or name in formulas:
                    raise InputError(f"{name} is set twice, by rules or reactions")
            (rates if rule.isRate() else formulas)[name] = self.formula(rule)
        for assignment in model.getListOfInitialAssignments():
            self.initial[self.lookup(assignment.getSymbol()).name] = self.formula(assignment)
        draft.equations = {name: rates[name] for name in self.initial if name in rates}
        if not rates:
            raise InputError("nothing changes in this model: it has no reaction or rate rule")
        at_start = self.initial | formulas
        graph = {
            k: sorted(s.name for s in v.free_symbols) if v is not None else []
            for k, v in at_start.items()
        }
        try:
            order = list(graphlib.TopologicalSorter(graph).static_order())
        except graphlib.CycleError as error:
            raise InputError(f"{show(error.args[1])} are defined by one another") from None
        values: dict[str, sympy.Expr] = {}
        moving = set(rates)
        for name in order:
            value, varies = at_start[name], bool(moving & set(graph[name]))
            if value is not None and set(graph[name]) <= values.keys():
                values[name] = _evaluated(value, values)
            if name in formulas or name not in rates and graph[name] and not varies:
                draft.definitions[name] = value
                moving |= {name} if varies else set()
            elif name in values:
                (draft.start if name in rates else draft.parameters)[name] = _fraction(
                    name, values[name]
                )
            elif name not in rates:
                raise InputError(f"{name} has no value")
        draft.parameters = {k: draft.parameters[k] for k in self.initial if k in draft.parameters}
        used = {
            s.name for f in (*rates.values(), *draft.definitions.values()) for s in f.free_symbols
        }
        for home in (c.getId() for c in model.getListOfCompartments()):
            if home in moving:
                raise InputError(
                    f"the compartment {home} changes its size, which cannot be represented"
                )
            if home not in used:
                draft.parameters.pop(home, None)
        draft.remarks += ["Its constraints are not checked."] * bool(model.getNumConstraints())
        draft.remarks += ["Its units are not carried over."] * bool(model.getNumUnitDefinitions())
        draft.domain = "".join(_DOMAIN.findall(model.getAnnotationString())[:1])
        return draft.model()


def _evaluated(value: sympy.Expr, values: dict[str, sympy.Expr]) -> sympy.Expr:
    """Through the parser, whose limits then apply. What has no value there stays a symbol."""
    if not value.free_symbols:
        return value
    plain = {s: symbol(f"v{k}") for k, s in enumerate(value.free_symbols)}
    try:
        found = parser.formula(
            exchange.written(value.xreplace(plain)),
            {new.name: values[old.name] for old, new in plain.items()},
        ).value
    except InputError:
        return sympy.nan
    return found if found.is_Rational and abs(found.p * found.q) < 10**100 else exact(float(found))


def _fraction(name: str, value: sympy.Expr) -> Fraction:
    if value is sympy.nan:
        raise InputError(f"the initial value of {name} is undefined, or beyond the limits")
    number = value if value.is_Rational else exact(float(value))
    return Fraction(number.p, number.q)


def read(text: str) -> Model:
    text = '<?xml version="1.0" encoding="UTF-8"?>' + re.sub(
        r"^\s*<\?xml.*?\?>", "", text, count=1, flags=re.DOTALL
    )
    _screen(text)
    document = libsbml.readSBMLFromString(text)
    _refuse(document)
    return _Reader(document.getModel()).finish()


def write(model: Model) -> tuple[str, list[str]]:
    """Level 3 Version 2, with a rate rule for each variable; and remarks on what is left out."""
    document = libsbml.SBMLDocument(3, 2)
    made = document.createModel()
    home, own = (
        next(n for k in range(10**4) if (n := stem + "_" * k) not in model.scope)
        for stem in ("habitat", "model")
    )
    made.setId(own)
    made.setName(show(model.title))
    made.setAnnotation(f'<domain xmlns="urn:nullcline">{model.domain}</domain>')
    habitat = made.createCompartment()
    habitat.setId(home)
    habitat.setSize(1)
    habitat.setConstant(True)
    habitat.setSpatialDimensions(3)
    definitions, equations = exchange.unexpanded(model)
    values = (
        dict.fromkeys(equations, Fraction(exchange.DEFAULT_START))
        | dict(model.start)
        | dict(model.parameters)
    )
    for name in model.scope:
        element = made.createSpecies() if name in equations else made.createParameter()
        element.setId(name)
        element.setName(show(model.meanings.get(name)))
        element.setConstant(name in model.parameters)
        if name in equations:
            element.setCompartment(home)
            element.setHasOnlySubstanceUnits(False)
            element.setBoundaryCondition(False)
            element.setInitialConcentration(float(values[name]))
        elif name in values:
            element.setValue(float(values[name]))
        if (
            name in values and Fraction(f"{float(values[name]):.15g}") != values[name]
        ):  # libSBML writes 15 digits
            assignment = made.createInitialAssignment()
            assignment.setSymbol(name)
            assignment.setMath(tree(sympy.Rational(values[name])))
    for part, create in (definitions, made.createAssignmentRule), (equations, made.createRateRule):
        for name, value in part.items():
            rule = create()
            rule.setVariable(name)
            rule.setMath(tree(value))
    return libsbml.writeSBMLToString(document), exchange.left_behind(model, kept=["meanings"])
