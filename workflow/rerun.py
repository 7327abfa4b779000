"""Rerun one paper's notebook at other parameter values, into a folder of its own."""

import argparse
import re
from pathlib import Path

from nullcline import InputError, load
from workflow import notebooks
from workflow.layout import PAPERS, ROOT


def main() -> None:
    parser = argparse.ArgumentParser(prog="python -m workflow.rerun", description=__doc__)
    parser.add_argument("paper", choices=PAPERS)
    parser.add_argument(
        "--set", action="append", required=True, metavar="NAME=VALUE", help="may repeat"
    )
    parser.add_argument("--into", type=Path, help="a new folder; by default one under reruns/")
    options = parser.parse_args()
    overrides = {name.strip(): value for name, _, value in (s.partition("=") for s in options.set)}
    if "" in overrides.values() or len(overrides) < len(options.set):
        parser.error("write --set NAME=VALUE, once for each name")
    try:
        load(ROOT / "data" / options.paper / "model.toml").at(**overrides)
    except InputError as error:
        parser.error(f"data/{options.paper}/model.toml: {error}")
    name = re.sub(r"[^\w.=+-]", "_", "-".join([options.paper, *options.set]))
    folder = options.into or ROOT / "reruns" / name
    if folder.exists() and (folder.is_file() or any(folder.iterdir())):
        parser.error(f"{folder} is in use; delete it, or name another folder with --into")
    print(notebooks.run(options.paper, folder.resolve(), overrides))


if __name__ == "__main__":
    main()
