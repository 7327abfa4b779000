"""Write a file whole or not at all, and never over another unless asked."""

import os
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from nullcline.base.errors import InputError


def check_free(path: Path, overwrite: bool) -> None:
    """Refuse a path that is taken, or whose folder is missing."""
    if os.path.lexists(path) and not (overwrite and path.is_file()):
        advice = (
            "use --force (in Python, overwrite=True) to replace it"
            if path.is_file()
            else "choose another name"
        )
        raise InputError(f"{path} exists; {advice}")
    if not path.parent.is_dir():
        raise InputError(f"{path}: the folder {path.parent} does not exist")


@contextmanager
def new_file(path: Path, overwrite: bool) -> Iterator[Path]:
    """A draft beside `path` with the same ending, which takes its place if the block succeeds."""
    check_free(path, overwrite)
    draft = path.with_name(f".{os.getpid()}.{path.name}")
    try:
        yield draft
        check_free(path, overwrite)
        draft.replace(path)
    except OSError as error:
        raise InputError(f"{path}: cannot be written: {error.strerror}") from None
    finally:
        draft.unlink(missing_ok=True)
