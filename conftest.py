"""Settings shared by the tests and by the kernels that nbval starts."""

import os

import matplotlib.font_manager  # noqa: F401  (a kernel would announce building the font cache)

import workflow  # noqa: F401  (limits each process to one thread)

os.environ.update(NULLCLINE_PROGRESS="0", NULLCLINE_STILL="1", NULLCLINE_DEBUG="1")

SLOW = ("notebooks", "pipeline", "generated")


def pytest_collection_modifyitems(items):
    """The long files go first, so that both workers end together."""
    items.sort(key=lambda item: item.path.parent.name not in SLOW)
