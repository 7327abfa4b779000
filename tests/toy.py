"""A compendium of two tiny papers with the real pipeline, in a folder with spaces in its name."""

import shutil
import subprocess
import sys

from models import ROOT

MODEL = '[equations]\nx = "r*x*(1 - x/K)"\n[parameters]\nr = 1\nK = 2\n'
NOTEBOOK = """# %% tags=["parameters"]
output = None
overrides = {}

# %%
import nullcline as nc
from nullcline import plot

paper = nc.Paper("KEY", output, overrides)
paper.table("table1", nc.equilibria(paper.model).table())

# %%
fig, ax = plot.panels([""])
plot.series(ax[0], nc.simulate(paper.model, [0.1], 10))
paper.figure("fig1", fig, "Growth.")
"""


class Toy:
    def __init__(self, folder):
        self.root = folder / "a toy compendium"
        for name in ("workflow", "profiles", "src"):
            shutil.copytree(
                ROOT / name, self.root / name, ignore=shutil.ignore_patterns("__pycache__")
            )
        shutil.copy(ROOT / "Snakefile", self.root)
        for key in ("one", "two"):
            self.write(f"data/{key}/model.toml", MODEL)
            self.write(f"notebooks/{key}.py", NOTEBOOK.replace("KEY", key))

    def write(self, name, text):
        (self.root / name).parent.mkdir(parents=True, exist_ok=True)
        (self.root / name).write_text(text)

    def read(self, name):
        return (self.root / name).read_text()

    def python(self, *words, code=0):
        done = subprocess.run(
            [sys.executable, "-m", *words], cwd=self.root, capture_output=True, text=True
        )
        assert done.returncode == code, done.stdout + done.stderr
        return done.stdout + done.stderr

    def planned(self):
        plan = self.python("snakemake", "all", "--dry-run")
        return [key for key in ("one", "two") if f"notebooks/{key}.py" in plan]

    def products(self):
        folders = ("figures", "results", "build/notebooks")
        paths = (p for folder in folders for p in (self.root / folder).rglob("*") if p.is_file())
        return {str(path.relative_to(self.root)): path.read_bytes() for path in paths}
