"""Taking turns at work that is wasted, but not harmful, if two processes do it at once."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from filelock import FileLock, Timeout

LONGEST_WAIT = 600.0


@contextmanager
def in_turn(path: Path, announce: Callable[[str], None]) -> Iterator[None]:
    """Hold the lock at `path`, or go on without it if its holder hangs or it cannot be made."""
    lock = FileLock(path)
    with suppress(OSError):  # which includes Timeout
        try:
            lock.acquire(blocking=False)
        except Timeout as held:
            announce(f"Waiting up to {LONGEST_WAIT / 60:g} min for another process. {held}")
            lock.acquire(timeout=LONGEST_WAIT)
    try:
        yield
    finally:
        lock.release()
