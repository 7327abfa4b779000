"""Our speed beside the peers', as ratios from one run: `python -m benchmarks`."""

import workflow  # noqa: F401  (limits linear algebra to one thread)
