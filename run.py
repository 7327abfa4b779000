"""Run a command in the project's pinned environment, which is made on first use.

python run.py snakemake all
"""

import os
import runpy

if __name__ == "__main__":
    # By its path, since importing the package `workflow` would limit the command's threads.
    root = os.path.dirname(os.path.abspath(__file__))
    runpy.run_path(os.path.join(root, "workflow", "bootstrap.py"), run_name="__main__")
