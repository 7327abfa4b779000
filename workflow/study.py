"""Compute one of a paper's studies."""

import os
import sys

from nullcline import InputError
from nullcline.studies import Study
from workflow.layout import ROOT


def main(key: str, name: str) -> None:
    os.environ.setdefault("NULLCLINE_PROGRESS", "1")
    try:
        study = Study.read(ROOT, key, name, 1, {})
        study.store(study.compute(), study.path)
    except InputError as error:
        sys.exit(str(error))


if __name__ == "__main__":
    main(*sys.argv[1:])
