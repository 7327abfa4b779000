"""What keeps our faults and the libraries' warnings from the user. NULLCLINE_DEBUG raises both."""

import os
import warnings
from collections.abc import Iterator
from contextlib import contextmanager


def debugging() -> bool:
    return bool(os.environ.get("NULLCLINE_DEBUG"))


@contextmanager
def quiet() -> Iterator[None]:
    """No warning is shown in the block."""
    with warnings.catch_warnings(action="error" if debugging() else "ignore"):
        yield


def fault(error: Exception) -> str:
    """The words for a fault of ours. When debugging, it is raised instead."""
    if debugging():
        raise error
    return f"the fault is ours: {error!r:.300}. Set NULLCLINE_DEBUG=1 for details to report"
