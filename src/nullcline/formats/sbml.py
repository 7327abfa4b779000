"""Read SBML, through libSBML."""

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
from nullcline.formats.sbml_maths import exact
from nullcline.model import limits, names, parser
from nullcline.model.arithmetic import symbol
from nullcline.model.model import Model

MOST_TAGS = 4 * limits.FORMULA_NODES  # in one formula: a term takes a few tags of MathML
LARGEST_EXACT = 10**100  # numerator times denominator; a longer initial value is rounded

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
        if depth > limits.XML_NESTING:
            raise InputError(
                f"line {screen.CurrentLineNumber}: XML is nested beyond the "
                f"limit of {limits.XML_NESTING} levels"
            )

    screen.StartElementHandler, screen.EndElementHandler = lambda *_: step(1), lambda _: step(-1)
    try:
        screen.Parse(text, True)
    except expat.ExpatError as error:
        raise InputError(f"not well-formed XML: {error}") from None
    # libSBML nests long sums and products as it reads them, and then recurses through them.
    for before_end in re.split(r"</(?:\w+:)?math>", text)[:-1]:
        if before_end[before_end.rfind("math") :].count("<") > MOST_TAGS:
            raise InputError(f"a formula passes the limit of {limits.FORMULA_NODES} terms")


def _refuse(document: Any) -> None:
    """Refuse a file that is not valid, or whose model is more than differential equations."""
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
    if faults:
        element, what = faults[0]
        raise InputError(f"line {element.getLine()}: {what} cannot be represented")


class _Reader:
    """Each quantity becomes a variable, a definition or a parameter, by what sets it."""

    def __init__(self, model: Any) -> None:
        self.model, self.draft = model, exchange.Draft(title=model.getName())
        self.functions = {f.getId(): f for f in model.getListOfFunctionDefinitions()}
        self.initial: dict[str, sympy.Expr | None] = {}
        self.rates: dict[str, sympy.Expr] = {}  # of change, by reactions and rate rules
        self.formulas: dict[str, sympy.Expr] = {}  # kinetic laws and assignment rules
        for c in model.getListOfCompartments():
            self.declare(c, c.getSize() if c.isSetSize() else 1.0)
            if not c.isSetSize():
                self.draft.remarks.append(f"The compartment {c.getId()} has no size; 1 is used.")
        for p in model.getListOfParameters():
            self.declare(p, p.getValue() if p.isSetValue() else None)
        for s in model.getListOfSpecies():
            self.declare_species(s)
        for r in model.getListOfReactions():
            self.declare(r, None)
            for part in (*r.getListOfReactants(), *r.getListOfProducts()):
                if part.isSetId() and model.getLevel() > 2:
                    self.declare(
                        part, part.getStoichiometry() if part.isSetStoichiometry() else None
                    )

    def declare(self, element: Any, value: float | None) -> None:
        with place(f"line {element.getLine()}, {element.getId()}"):
            if element.getId() in self.initial or len(self.initial) > limits.NAMES:
                raise InputError(
                    "it is declared twice, or there are more names than the "
                    f"limit of {limits.NAMES}"
                )
            self.initial[element.getId()] = None if value is None else exact(value)
        if element.getName() not in ("", element.getId()):
            self.draft.meanings[element.getId()] = element.getName()

    def declare_species(self, species: Any) -> None:
        """Its initial value is made an amount or a density, whichever its name stands for."""
        name, is_amount = species.getId(), species.isSetInitialAmount()
        given = None
        if is_amount:
            given = species.getInitialAmount()
        elif species.isSetInitialConcentration():
            given = species.getInitialConcentration()
        self.declare(species, given)
        if (value := self.initial[name]) is not None and is_amount == self.is_density(species):
            size = self.lookup(species.getCompartment())
            self.initial[name] = value / size if is_amount else value * size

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

    def local_parameters(self, law: Any, reaction: str) -> dict[str, sympy.Expr]:
        """A kinetic law's own parameters become the model's, named after their reaction."""
        local = {}
        for p in (
            law.getListOfLocalParameters() if law.getLevel() > 2 else law.getListOfParameters()
        ):
            own = f"{reaction}_{p.getId()}"
            while own in self.initial:
                own += "_"
            self.initial[own] = exact(p.getValue()) if p.isSetValue() else None
            local[p.getId()] = symbol(own)
        return local

    def stoichiometry(self, part: Any) -> sympy.Expr:
        if part.isSetStoichiometryMath():
            return self.formula(part.getStoichiometryMath())
        if part.getId() in self.initial:
            return symbol(part.getId())
        return exact(part.getStoichiometry()) / part.getDenominator()

    def add_reaction(self, reaction: Any) -> None:
        """Add ±n c v / V to the rate of each species that takes part.

        v is the kinetic law, n the stoichiometry and c the conversion factor. V is the size of
        the compartment for a density, and 1 for an amount.
        """
        law, name = reaction.getKineticLaw(), reaction.getId()
        if law is None:
            raise InputError(f"line {reaction.getLine()}: the reaction {name} has no kinetic law")
        self.formulas[name] = self.formula(law, self.local_parameters(law, name))
        for sign, parts in (-1, reaction.getListOfReactants()), (1, reaction.getListOfProducts()):
            for part in parts:
                species = self.model.getSpecies(part.getSpecies())
                with place(f"line {part.getLine()}, reaction {name}"):
                    if species is None:
                        raise InputError(f"{part.getSpecies()!r} is not a species")
                    n = self.stoichiometry(part)
                factor = species.getConversionFactor() or self.model.getConversionFactor()
                c = self.lookup(factor) if factor else sympy.S.One
                size = self.lookup(species.getCompartment()) if self.is_density(species) else 1
                change = sign * (n * (c / size)) * symbol(name)
                if not (species.getBoundaryCondition() or species.getConstant()):
                    self.rates[species.getId()] = self.rates.get(species.getId(), 0) + change

    def add_rule(self, rule: Any) -> None:
        with place(f"line {rule.getLine()}"):
            name = self.lookup(rule.getVariable()).name
            if name in self.rates or name in self.formulas:
                raise InputError(f"{name} is set twice, by rules or reactions")
        table = self.rates if rule.isRate() else self.formulas
        table[name] = self.formula(rule)

    def classify(self) -> set[str]:
        """Fill in the definitions, parameters and start, and return the names that change."""
        draft, rates, at_start = self.draft, self.rates, self.initial | self.formulas
        needs = {
            k: sorted(s.name for s in v.free_symbols) if v is not None else []
            for k, v in at_start.items()
        }
        try:
            order = list(graphlib.TopologicalSorter(needs).static_order())
        except graphlib.CycleError as error:
            raise InputError(f"{show(error.args[1])} are defined by one another") from None
        values: dict[str, sympy.Expr] = {}
        moving = set(rates)
        for name in order:
            value, varies = at_start[name], bool(moving & set(needs[name]))
            if value is not None and set(needs[name]) <= values.keys():
                values[name] = _evaluated(value, values)
            if name in self.formulas or (name not in rates and needs[name] and not varies):
                draft.definitions[name] = value
                if varies:
                    moving.add(name)
            elif name in values:
                table = draft.start if name in rates else draft.parameters
                table[name] = _fraction(name, values[name])
            elif name not in rates:
                raise InputError(f"{name} has no value")
        draft.parameters = {k: draft.parameters[k] for k in self.initial if k in draft.parameters}
        return moving

    def settle_compartments(self, moving: set[str]) -> None:
        """A compartment's size must be constant, and is a parameter only if a formula uses it."""
        formulas = (*self.rates.values(), *self.draft.definitions.values())
        used = {s.name for formula in formulas for s in formula.free_symbols}
        for home in (c.getId() for c in self.model.getListOfCompartments()):
            if home in moving:
                raise InputError(
                    f"the compartment {home} changes its size, which cannot be represented"
                )
            if home not in used:
                self.draft.parameters.pop(home, None)

    def finish(self) -> Model:
        model, draft = self.model, self.draft
        for reaction in model.getListOfReactions():
            self.add_reaction(reaction)
        for rule in model.getListOfRules():
            self.add_rule(rule)
        for assignment in model.getListOfInitialAssignments():
            self.initial[self.lookup(assignment.getSymbol()).name] = self.formula(assignment)
        if not self.rates:
            raise InputError("nothing changes in this model: it has no reaction or rate rule")
        draft.equations = {name: self.rates[name] for name in self.initial if name in self.rates}
        moving = self.classify()
        self.settle_compartments(moving)
        if model.getNumConstraints():
            draft.remarks.append("Its constraints are not checked.")
        if model.getNumUnitDefinitions():
            draft.remarks.append("Its units are not carried over.")
        if domain := _DOMAIN.search(model.getAnnotationString()):
            draft.domain = domain[1]
        return draft.model()


def _evaluated(value: sympy.Expr, values: dict[str, sympy.Expr]) -> sympy.Expr:
    """Through the parser, whose limits then apply. What has no value there stays a symbol."""
    if not value.free_symbols:
        return value
    plain = {s: symbol(f"v{k}") for k, s in enumerate(value.free_symbols)}
    try:
        number = parser.formula(
            exchange.written(value.xreplace(plain)),
            {new.name: values[old.name] for old, new in plain.items()},
        ).value
    except InputError:
        return sympy.nan
    if number.is_Rational and abs(number.p * number.q) < LARGEST_EXACT:
        return number
    return exact(float(number))


def _fraction(name: str, value: sympy.Expr) -> Fraction:
    if value is sympy.nan:
        raise InputError(f"the initial value of {name} is undefined, or beyond the limits")
    number = value if value.is_Rational else exact(float(value))
    return Fraction(number.p, number.q)


def read(text: str) -> Model:
    """The model x' = f(x, p) that the reactions and rules of an SBML text add up to."""
    text = '<?xml version="1.0" encoding="UTF-8"?>' + re.sub(
        r"^\s*<\?xml.*?\?>", "", text, count=1, flags=re.DOTALL
    )
    _screen(text)
    document = libsbml.readSBMLFromString(text)
    _refuse(document)
    return _Reader(document.getModel()).finish()
