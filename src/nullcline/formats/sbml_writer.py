"""Write a model as SBML, through libSBML."""

from fractions import Fraction
from typing import Any

import libsbml
import sympy

from nullcline.base.table import show
from nullcline.formats import exchange
from nullcline.formats.sbml_maths import tree
from nullcline.model.model import Model

DIGITS = 15  # that libSBML writes of a number


def _unused(name: str, model: Model) -> str:
    while name in model.scope:
        name += "_"
    return name


def _add_quantities(made: Any, model: Model) -> None:
    """The variables as species in one compartment of size 1, and other names as parameters."""
    habitat = made.createCompartment()
    habitat.setId(_unused("habitat", model))
    habitat.setSize(1)
    habitat.setConstant(True)
    habitat.setSpatialDimensions(3)
    defaults = dict.fromkeys(model.variables, Fraction(exchange.DEFAULT_START))
    values = {**defaults, **model.start, **model.parameters}
    for name in model.scope:
        element = made.createSpecies() if name in model.variables else made.createParameter()
        element.setId(name)
        element.setName(show(model.meanings.get(name)))
        element.setConstant(name in model.parameters)
        if name in model.variables:
            element.setCompartment(habitat.getId())
            element.setHasOnlySubstanceUnits(False)
            element.setBoundaryCondition(False)
            element.setInitialConcentration(float(values[name]))
        elif name in values:
            element.setValue(float(values[name]))
        if name in values and Fraction(f"{float(values[name]):.{DIGITS}g}") != values[name]:
            assignment = made.createInitialAssignment()
            assignment.setSymbol(name)
            assignment.setMath(tree(sympy.Rational(values[name])))


def write(model: Model) -> tuple[str, list[str]]:
    """Level 3 Version 2, with a rate rule for each variable; and remarks on what is left out."""
    document = libsbml.SBMLDocument(3, 2)
    made = document.createModel()
    made.setId(_unused("model", model))
    made.setName(show(model.title))
    made.setAnnotation(f'<domain xmlns="urn:nullcline">{model.domain}</domain>')
    definitions, equations = exchange.unexpanded(model)
    _add_quantities(made, model)
    for part, create in (definitions, made.createAssignmentRule), (equations, made.createRateRule):
        for name, value in part.items():
            rule = create()
            rule.setVariable(name)
            rule.setMath(tree(value))
    return libsbml.writeSBMLToString(document), exchange.left_behind(model, kept=["meanings"])
