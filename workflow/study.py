"""Compute one of a paper's studies, or one tile of it."""

import argparse
import os
import sys

from nullcline import InputError
from nullcline.compendium.studies import Study
from nullcline.fates.types import Regions
from workflow.layout import ROOT, tiles


def main(key: str, name: str, resolution: int, tile: int | None, threads: str) -> None:
    os.environ["NULLCLINE_THREADS"] = threads
    os.environ.setdefault("NULLCLINE_PROGRESS", "1")
    study = Study.read(ROOT, key, name, resolution, {})
    paths = [ROOT / path for path in tiles(key, name, resolution)]
    if tile is not None:
        study.store(study.compute(part=(tile, len(paths))), paths[tile])
        return
    parts = [study.stored(path) for path in paths]
    if any(part is None for part in parts):
        raise InputError("some tiles were made with another backend; delete build/tiles")
    study.store(Regions.join(parts) if parts else study.compute(), study.path)


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("key")
    parser.add_argument("name")
    parser.add_argument("resolution", type=int)
    parser.add_argument("--tile", type=int)
    parser.add_argument("--threads", default="1")
    try:
        main(**vars(parser.parse_args()))
    except InputError as error:
        sys.exit(str(error))
