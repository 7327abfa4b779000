"""Recompute the figures and check the claims of predator-prey papers.

Each public name is imported on first use, so that the command line starts quickly.
"""

import importlib
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from nullcline.audit.ledger import check_claims as check_claims
    from nullcline.compendium import Paper as Paper
    from nullcline.compendium import Results as Results
    from nullcline.errors import InputError as InputError
    from nullcline.exact.closed_forms import closed_forms as closed_forms
    from nullcline.exact.closed_forms import simplify as simplify
    from nullcline.exact.closed_forms import solve as solve
    from nullcline.exact.equilibria import equilibria as equilibria
    from nullcline.exact.normal_forms import centre_manifold as centre_manifold
    from nullcline.explorer import explore as explore
    from nullcline.flow.basins import basins as basins
    from nullcline.flow.census import attractors as attractors
    from nullcline.flow.diagram import bifurcations as bifurcations
    from nullcline.flow.fates import fate as fate
    from nullcline.flow.fates import lyapunov_spectrum as lyapunov_spectrum
    from nullcline.flow.manifolds import manifolds as manifolds
    from nullcline.flow.maps import attractor_map as attractor_map
    from nullcline.flow.orbit_diagram import orbit_diagram as orbit_diagram
    from nullcline.flow.plane import phase_plane as phase_plane
    from nullcline.flow.recurrence import limit_cycle as limit_cycle
    from nullcline.flow.trajectories import final_states as final_states
    from nullcline.flow.trajectories import simulate as simulate
    from nullcline.model.formats import load as load
    from nullcline.model.formats import save as save
    from nullcline.model.model import Model as Model
    from nullcline.model.printing import typeset as typeset
    from nullcline.summaries import compare_equilibria as compare_equilibria
    from nullcline.summaries import compare_fates as compare_fates
    from nullcline.table import Table as Table

_HOMES = {
    "InputError": "errors",
    "Model": "model.model",
    "Paper": "compendium",
    "Results": "compendium",
    "Table": "table",
    "attractor_map": "flow.maps",
    "attractors": "flow.census",
    "basins": "flow.basins",
    "bifurcations": "flow.diagram",
    "centre_manifold": "exact.normal_forms",
    "check_claims": "audit.ledger",
    "closed_forms": "exact.closed_forms",
    "compare_equilibria": "summaries",
    "compare_fates": "summaries",
    "equilibria": "exact.equilibria",
    "explore": "explorer",
    "fate": "flow.fates",
    "final_states": "flow.trajectories",
    "limit_cycle": "flow.recurrence",
    "load": "model.formats",
    "lyapunov_spectrum": "flow.fates",
    "manifolds": "flow.manifolds",
    "orbit_diagram": "flow.orbit_diagram",
    "phase_plane": "flow.plane",
    "solve": "exact.closed_forms",
    "typeset": "model.printing",
    "save": "model.formats",
    "simplify": "exact.closed_forms",
    "simulate": "flow.trajectories",
}
__all__ = sorted(_HOMES)


def __getattr__(name: str) -> Any:
    if name not in _HOMES:
        raise AttributeError(f"module 'nullcline' has no attribute {name!r}")
    return getattr(importlib.import_module(f"nullcline.{_HOMES[name]}"), name)


def __dir__() -> list[str]:
    return __all__
