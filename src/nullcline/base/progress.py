"""Progress bars on standard error, for work that takes more than a moment."""

import os
import sys
from typing import Any

from tqdm import tqdm

DELAY = 2  # seconds before a bar appears, so that quick work shows none
LOG_INTERVAL = 5  # seconds between reports in a log, where each is a line of its own


def bar(what: str, total: int | None = None) -> Any:
    """A bar in a terminal or notebook. NULLCLINE_PROGRESS=1 or 0 forces it on or off."""
    watched = sys.stderr.isatty() or "ipykernel" in sys.modules
    shown = os.environ.get("NULLCLINE_PROGRESS", "1" if watched else "0") != "0"
    style: dict[str, Any] = {"delay": DELAY}
    if not watched:
        line = "{desc}: {n_fmt} of {total_fmt} done\n" if total else "{desc}: {n_fmt} done\n"
        style = {"delay": LOG_INTERVAL, "mininterval": LOG_INTERVAL, "bar_format": line}
        style["position"] = 0  # or an inner bar would move the cursor
    return tqdm(desc=what, total=total, leave=False, disable=not shown, **style)
