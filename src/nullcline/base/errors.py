"""The one exception that bad input raises."""

from collections.abc import Iterator
from contextlib import contextmanager


class InputError(ValueError):
    """Input that cannot be used. The message names the file, the place and the cause."""


@contextmanager
def place(where: object) -> Iterator[None]:
    """Put `where` in front of any `InputError` raised in the block."""
    try:
        yield
    except InputError as error:
        raise InputError(f"{where}: {error}") from None
