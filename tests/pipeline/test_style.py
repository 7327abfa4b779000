"""Habits of the package's source that ruff has no rule for."""

import ast

import pytest
from models import ROOT

import nullcline

PACKAGE = ROOT / "src" / "nullcline"
LAYERS = sorted(path.parent.name for path in PACKAGE.glob("*/__init__.py"))


def inside_functions(layer):
    """Each node in the body of a function, with its place."""
    for path in (PACKAGE / layer).rglob("*.py"):
        for function in ast.walk(ast.parse(path.read_text("utf-8"))):
            for statement in function.body if isinstance(function, ast.FunctionDef) else ():
                for node in ast.walk(statement):
                    yield node, f"{path.relative_to(PACKAGE)}:{getattr(node, 'lineno', 0)}"


@pytest.mark.parametrize("layer", LAYERS)
def test_a_tolerance_has_a_name(layer):
    floats = (
        (node.value, place)
        for node, place in inside_functions(layer)
        if isinstance(node, ast.Constant) and isinstance(node.value, float | complex)
    )
    assert not sorted({place for x, place in floats if x and not 0.01 <= abs(x) < 1e4})


@pytest.mark.parametrize("layer", LAYERS)
def test_conditional_expressions_are_not_nested(layer):
    assert not sorted(
        {
            place
            for node, place in inside_functions(layer)
            if isinstance(node, ast.IfExp)
            and sum(isinstance(part, ast.IfExp) for part in ast.walk(node)) > 1
        }
    )


@pytest.mark.parametrize("name", nullcline.__all__)
def test_a_public_name_has_a_docstring(name):
    assert getattr(nullcline, name).__doc__
