"""Writing files so that a crash or a full disk leaves the old one whole."""

import os
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from splashdown.errors import SplashdownError


class DiskError(SplashdownError):
    """A file could not be written. What was stored before is whole."""


@contextmanager
def writing(path: Path) -> Iterator[None]:
    """Turn a failure to write `path` into a message. netCDF4 raises RuntimeError for them."""
    try:
        yield
    except (OSError, RuntimeError) as error:
        cause = getattr(error, "strerror", None) or error
        raise DiskError(f"cannot write {path}: {cause}; is the disk, or a quota, full?") from error


@contextmanager
def replacing(path: Path) -> Iterator[Path]:
    """Yield a temporary path to write, then put it on disk and rename it to `path`."""
    temporary = path.with_name(f".{path.name}.tmp")
    try:
        with writing(path):
            yield temporary
            _sync(temporary, os.O_RDWR)
            temporary.replace(path)
            with suppress(OSError):  # Windows and some network file systems cannot sync a folder
                _sync(path.parent, os.O_RDONLY)
    finally:
        temporary.unlink(missing_ok=True)


def _sync(path: Path, mode: int) -> None:
    descriptor = os.open(path, mode)
    try:
        os.fsync(descriptor)
    finally:
        os.close(descriptor)
