"""Describe the installed package's interface. Run at a release, this prints its record."""

import argparse
import importlib
import inspect
import json

import nullcline
from nullcline.cli.arguments import parser

# Beside the public names: what the manual, the templates and the notebooks of 0.1.0 named.
OFFERED = {
    "exact.results": "Equilibria Equilibrium SpecialPoint Branch Curve",
    "exact.normal_forms": "CentreManifold",
    "flow.results": "Trajectory Fate Cycle Spectrum Diagram CycleBranch PhasePlane Manifold "
    "OrbitDiagram Window",
    "flow.grids": "Regions",
    "audit.ledger": "Ledger Row check_claims",
    "audit.finding": "Finding Scene",
    "compendium": "Paper Results Picture find_root",
    "report": "report",
    "studies": "Study",
    "table": "Table",
    "errors": "InputError",
    "cli": "main",
}


def find(path):
    """The object at `module:name.member`."""
    module, _, names = path.partition(":")
    thing = importlib.import_module(module)
    for name in names.split("."):
        thing = (
            inspect.getattr_static(thing, name) if inspect.isclass(thing) else getattr(thing, name)
        )
    return thing


def arguments(thing):
    """A callable's arguments in order, with `*` before one that takes no position."""
    if not inspect.isfunction(thing) and not hasattr(thing, "__dataclass_fields__"):
        thing = getattr(thing, "__wrapped__", None)
    if thing is None:
        return []
    words = []
    for each in inspect.signature(thing).parameters.values():
        optional = each.default is not each.empty or "VAR" in each.kind.name
        word = f"*{each.name}" if each.kind == each.KEYWORD_ONLY else each.name
        words.append(f"{word}=" if optional else word)
    return words


def paths():
    yield from (f"nullcline:{name}" for name in nullcline.__all__)
    for module, names in OFFERED.items():
        yield from (f"nullcline.{module}:{name}" for name in names.split())
    for name in ("nullcline.plot", "nullcline.pictures", "nullcline.tally"):
        module = importlib.import_module(name)
        own = [k for k, v in vars(module).items() if getattr(v, "__module__", "") == name]
        yield from (f"{name}:{k}" for k in getattr(module, "__all__", own) if k[0] != "_")


def calls():
    record = {}
    for path in paths():
        thing = find(path)
        members = (
            [f"{path}.{k}" for k in vars(thing) if k[0] != "_"] if inspect.isclass(thing) else []
        )
        record |= {each: " ".join(arguments(find(each))) for each in (path, *members)}
    return record


def flags():
    (commands,) = [a for a in parser()._actions if isinstance(a, argparse._SubParsersAction)]
    return {name: " ".join(sub._option_string_actions) for name, sub in commands.choices.items()}


if __name__ == "__main__":
    print(json.dumps({"calls": calls(), "flags": flags()}, indent=1))
