"""Build one notebook. Its results are put in place only when all of it has run."""

import os
import re
import shutil
import sys

from workflow import notebooks
from workflow.layout import ROOT, caption, executed, products, saved


def main(key: str, resolution: str = "1", threads: str = "1") -> None:
    os.environ.update(NULLCLINE_RESOLUTION=resolution, NULLCLINE_THREADS=threads)
    stage = ROOT / "build" / "stage" / key
    shutil.rmtree(stage, ignore_errors=True)
    notebook = notebooks.run(key, stage)
    if missing := [name for name in products(key) if not (stage / name).exists()]:
        sys.exit(f"notebooks/{key}.py ran but did not write {', '.join(missing)}")
    for folder in ("figures", "results"):
        shutil.rmtree(ROOT / folder / key, ignore_errors=True)
        (ROOT / folder).mkdir(exist_ok=True)
        if (stage / folder / key).exists():
            (stage / folder / key).replace(ROOT / folder / key)
    (ROOT / executed(key)).parent.mkdir(exist_ok=True)
    notebook.replace(ROOT / executed(key))
    shutil.rmtree(stage)
    for name, words in saved(key, "figure").items():
        path = ROOT / caption(key, name)
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_text(re.sub(r"[${}_]", "", words), "utf-8")


if __name__ == "__main__":
    main(*sys.argv[1:])
