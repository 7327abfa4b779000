"""Recompute the figures and check the claims of predator-prey papers.

`__init__.pyi` lists the public names. Each is imported on first use, so that the command line
starts quickly.
"""

import lazy_loader

from nullcline.base import aliases

_public, __dir__, __all__ = lazy_loader.attach_stub(__name__, __file__)
_moved = aliases.attributes(__name__)


def __getattr__(name: str) -> object:
    return _public(name) if name in __all__ else _moved(name)
