"""Formulas to and from libSBML's trees."""

from collections.abc import Callable, Mapping
from typing import Any

import libsbml
import sympy

from nullcline.base.errors import InputError
from nullcline.formats.exchange import Draft
from nullcline.model import arithmetic, limits

INTEGER_BOUND = 2**31  # libSBML's integers have 32 bits

_FUNCTIONS = {
    getattr(libsbml, f"AST_FUNCTION_{name.upper()}"): name
    for name in ("exp", "ln", "sin", "cos", "tan", "arctan", "sinh", "cosh", "tanh")
}
_CONSTANTS = {
    libsbml.AST_CONSTANT_PI: sympy.pi,
    libsbml.AST_CONSTANT_E: sympy.E,
    libsbml.AST_NAME_AVOGADRO: sympy.Integer(602214179 * 10**15),
}
_REFUSED = {
    libsbml.AST_NAME_TIME: "explicit time",
    libsbml.AST_FUNCTION_DELAY: "delays",
    libsbml.AST_FUNCTION_RATE_OF: "rateOf",
}

Lookup = Callable[[str], sympy.Expr]


def exact(value: float) -> sympy.Rational:
    """The decimal that Python prints for a float, as a fraction."""
    return sympy.Rational(arithmetic.decimal(repr(value)))


def expression(
    node: Any, lookup: Lookup, functions: Mapping[str, Any], draft: Draft, depth: int = 0
) -> sympy.Expr:
    """A tree as a formula, with calls of function definitions written out."""
    draft.spend()
    if node is None:
        raise InputError("its formula is missing")
    if depth > limits.XML_NESTING:
        raise InputError(f"the formula is nested beyond the limit of {limits.XML_NESTING} levels")
    kind = node.getType()
    if kind in _REFUSED:
        raise InputError(f"{_REFUSED[kind]} cannot be represented")
    if kind == libsbml.AST_NAME:
        return lookup(node.getName())
    if kind in _CONSTANTS:
        return _CONSTANTS[kind]
    if kind == libsbml.AST_REAL_E:
        return exact(node.getMantissa()) * arithmetic.power(
            sympy.Integer(10), sympy.Integer(node.getExponent())
        )
    if node.isNumber() and kind != libsbml.AST_RATIONAL:
        return sympy.Integer(node.getInteger()) if node.isInteger() else exact(node.getReal())
    if kind == libsbml.AST_FUNCTION_PIECEWISE:
        raise InputError("piecewise formulas are not smooth, and cannot be represented")
    a = [
        expression(node.getChild(i), lookup, functions, draft, depth + 1)
        for i in range(node.getNumChildren())
    ]
    if kind == libsbml.AST_RATIONAL:
        kind = libsbml.AST_DIVIDE
        a = [sympy.Integer(node.getNumerator()), sympy.Integer(node.getDenominator())]
    if kind == libsbml.AST_FUNCTION and node.getName() in functions:
        called = functions[node.getName()]
        formals = [called.getArgument(i).getName() for i in range(called.getNumArguments())]
        if len(formals) != len(a):
            raise InputError(f"the function {node.getName()} takes {len(formals)} arguments")
        bound = dict(zip(formals, a))
        return expression(
            called.getBody(),
            lambda n: bound[n] if n in bound else lookup(n),
            functions,
            draft,
            depth + 1,
        )
    return limits.bounded(_operation(kind, a, node.getName() or node.getCharacter()))


def _operation(kind: int, a: list[sympy.Expr], name: str) -> sympy.Expr:
    def inverse(value: sympy.Expr) -> sympy.Expr:
        return arithmetic.power(value, sympy.S.NegativeOne)

    match kind, a:
        case libsbml.AST_PLUS, _:
            return sympy.Add(*a)
        case libsbml.AST_TIMES, _:
            return sympy.Mul(*a)
        case libsbml.AST_MINUS, [x]:
            return -x
        case libsbml.AST_MINUS, [x, y]:
            return x - y
        case libsbml.AST_DIVIDE, [x, y]:
            return x * inverse(y)
        case libsbml.AST_POWER | libsbml.AST_FUNCTION_POWER, [x, y]:
            return arithmetic.power(x, y)
        case libsbml.AST_FUNCTION_ROOT, [*degree, x] if len(degree) < 2:
            return arithmetic.power(x, inverse(degree[0] if degree else sympy.Integer(2)))
        case libsbml.AST_FUNCTION_LOG, [*base, x] if len(base) < 2:
            return arithmetic.call("ln", x) * inverse(
                arithmetic.call("ln", base[0] if base else sympy.Integer(10))
            )
        case _, [x] if kind in _FUNCTIONS:
            return arithmetic.call(_FUNCTIONS[kind], x)
    raise InputError(f"{name}(...) with {len(a)} arguments cannot be represented")


def tree(value: sympy.Expr) -> Any:
    """Built node by node: libSBML's text parser would misread names such as `time`."""

    def node(kind: int, *children: Any) -> Any:
        made = libsbml.ASTNode(kind)
        for child in children:
            made.addChild(child)
        return made

    if value.is_Symbol:
        made = node(libsbml.AST_NAME)
        made.setName(value.name)
        return made
    if value.is_Integer:
        made = node(libsbml.AST_INTEGER)
        made.setValue(int(value) if abs(value) < INTEGER_BOUND else float(value))
        return made
    if value in (sympy.pi, sympy.E):
        return node(libsbml.AST_CONSTANT_PI if value is sympy.pi else libsbml.AST_CONSTANT_E)
    below = [f for f in sympy.Mul.make_args(value) if f.is_Pow and f.exp.is_Integer and f.exp < 0]
    if value.is_Rational:
        return node(libsbml.AST_DIVIDE, tree(sympy.Integer(value.p)), tree(sympy.Integer(value.q)))
    if below:
        above = sympy.Mul(*(f for f in sympy.Mul.make_args(value) if f not in below))
        return node(libsbml.AST_DIVIDE, tree(above), tree(sympy.Mul(*(1 / f for f in below))))
    kinds = {
        sympy.Add: libsbml.AST_PLUS,
        sympy.Mul: libsbml.AST_TIMES,
        sympy.Pow: libsbml.AST_FUNCTION_POWER,
    }
    kinds |= {arithmetic.FUNCTIONS[name]: kind for kind, name in _FUNCTIONS.items()}
    return node(kinds[value.func], *map(tree, value.args))
