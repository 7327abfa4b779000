"""The steps of the pipeline, which the Snakefile runs as `python -m workflow.STEP`."""

import os

# One job uses one core unless its rule says otherwise, and results then repeat to the last bit.
for _variable in ("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS"):
    os.environ[_variable] = "1"
