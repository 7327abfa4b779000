"""Progress bars on standard error, for work that takes more than a moment."""

import os
import sys
from typing import Any

from tqdm import tqdm


def bar(what: str, total: int | None = None) -> Any:
    """A bar in a terminal or notebook. NULLCLINE_PROGRESS=1 or 0 forces it on or off."""
    watched = sys.stderr.isatty() or "ipykernel" in sys.modules
    shown = os.environ.get("NULLCLINE_PROGRESS", "1" if watched else "0") != "0"
    # In a log, each report is a line of its own.
    style = (
        {} if watched else {"mininterval": 5, "bar_format": "{desc}: {n_fmt} of {total_fmt} done\n"}
    )
    return tqdm(
        desc=what, total=total, delay=2 if watched else 5, leave=False, disable=not shown, **style
    )
