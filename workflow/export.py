"""Write a paper's model as XPPAUT and SBML files."""

import sys

from nullcline import load, save
from workflow.layout import ROOT, exports


def main(key: str) -> None:
    model = load(ROOT / "data" / key / "model.toml")
    for name in exports(key):
        save(model, ROOT / name, overwrite=True)


if __name__ == "__main__":
    main(sys.argv[1])
