"""The places from which release 0.1.0 offered its names. They still import from there."""

import importlib
import sys
from collections.abc import Callable
from importlib.machinery import ModuleSpec
from importlib.util import find_spec
from types import ModuleType
from typing import Any


def _same_names(old: str, new: str, modules: str) -> dict[str, str]:
    return {f"{old}{name}": f"{new}{name}" for name in modules.split()}


def _checks(modules: str) -> str:
    return " ".join(f"audit.checks.{name}" for name in modules.split())


# Each old module, and the modules that now hold its names.
MOVED = {
    **_same_names("", "base.", "errors output progress table"),
    **_same_names("", "compendium.", "explorer studies"),
    "compendium": "compendium.paper",
    "summaries": "compendium.comparisons",
    "report": "report.document",
    "pictures": "report.pictures",
    "tally": "audit.tally",
    **_same_names("audit.", "audit.checks.", "bifurcations dynamics polynomials proofs ranges"),
    **_same_names("audit.", "audit.checks.", "setting timings units"),
    "audit.formulas": _checks("formulas jacobians"),
    "audit.foundations": _checks("foundations rescalings"),
    "audit.theorems": _checks("cases implication theorems"),
    "audit.values": _checks("values equilibria numbers statements open_claims"),
    **_same_names("model.", "formats.", "document exchange sbml_maths"),
    "model.ode": "formats.ode formats.ode_writer",
    "model.sbml": "formats.sbml formats.sbml_writer",
    "model.formats": "formats.storage",
    **_same_names("exact.", "steady.", "branches closed_forms curves equilibria faces family"),
    **_same_names("exact.", "steady.", "normal_forms search special_points spectrum system"),
    "exact.arclength": "steady.tracer",
    "exact.results": "steady.types",
    **_same_names("flow.", "cycles.", "connections recurrence shooting"),
    **_same_names("flow.", "fates.", "basins census fates orbit_diagram traps"),
    **_same_names("flow.", "diagrams.", "manifolds maps plane"),
    "fates.maps": "diagrams.maps",
    "flow.cycle_branch": "cycles.branch cycles.walk",
    "flow.cycles": "diagrams.cycle_search",
    "flow.diagram": "diagrams.bifurcations",
    "flow.grids": "fates.grids fates.types",
    "flow.results": "flow.types cycles.types fates.types diagrams.types",
}


def _homes(module: str) -> list[ModuleType]:
    homes = MOVED.get(module.removeprefix("nullcline."), "").split()
    return [importlib.import_module(f"nullcline.{home}") for home in homes]


def attributes(package: str) -> Callable[[str], Any]:
    """A package's `__getattr__`, for its old modules and for its names from when it was one."""

    def attribute(name: str) -> Any:
        if name.isidentifier() and not name.startswith("__"):
            if find_spec(f"{package}.{name}"):
                return importlib.import_module(f"{package}.{name}")
            for home in _homes(package):
                if hasattr(home, name):
                    return getattr(home, name)
        raise AttributeError(f"module {package!r} has no attribute {name!r}")

    return attribute


class _Importer:
    """Python asks this for a module after it has found no file of that name."""

    def find_spec(self, name: str, path: object, target: object = None) -> ModuleSpec | None:
        if name.startswith("nullcline.") and name.removeprefix("nullcline.") in MOVED:
            return ModuleSpec(name, self)  # type: ignore[arg-type]
        return None

    def create_module(self, spec: ModuleSpec) -> None:
        return None

    def exec_module(self, module: ModuleType) -> None:
        homes = _homes(module.__name__)
        if len(homes) == 1:
            sys.modules[module.__name__] = homes[0]
            return
        for home in homes:
            vars(module).update({k: v for k, v in vars(home).items() if not k.startswith("__")})


sys.meta_path.append(_Importer())
