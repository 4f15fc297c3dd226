"""What is wrong in a table, and where."""

from collections.abc import Iterator
from contextlib import contextmanager

from splashdown.errors import InputError


class BadTable(Exception):
    def __init__(self, complaint: str, line: int | None = None) -> None:
        super().__init__(complaint)
        self.line = line


@contextmanager
def naming(file: str) -> Iterator[None]:
    """Turn a BadTable into an InputError that names the file and the line."""
    try:
        yield
    except BadTable as error:
        where = f"{file}, line {error.line}" if error.line else file
        raise InputError(f"{where}: {error}") from None
