"""Locks on files, on file systems with `flock` and on those without.

The kernel frees a dead process's `flock`. Without it a lock is a marker file, which names its
holder, and which is left behind by one that dies on another node.
"""

import tempfile
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from filelock import BaseFileLock, FileLock, SoftFileLock, Timeout

_QUIET_WAIT, _LONGEST_TURN = 5.0, 600.0
"""Seconds of waiting for a turn before saying so, and before giving up on the holder."""


def lock_for(path: Path) -> BaseFileLock:
    """Not yet acquired. The folder must exist."""
    return FileLock(path) if _has_system_locks(path.parent) else SoftFileLock(path)


def marker_note(lock: BaseFileLock) -> str:
    """Of a lock that another holds: who that is, and what to do if it may be dead."""
    if not isinstance(lock, SoftFileLock):
        return ""
    holder = "a process that left no name"
    with suppress(OSError, ValueError):
        pid, host, *_ = Path(lock.lock_file).read_text("utf-8").split()
        holder = f"process {int(pid)} on {host}"
    return (
        f". This file system has no flock, so the lock is a marker, held by {holder}. "
        f"If that has ended, delete {lock.lock_file}"
    )


@contextmanager
def in_turn(path: Path, announce: Callable[[str], None]) -> Iterator[None]:
    """For work that is only wasted if two do it at once: a holder that hangs is passed over."""
    lock = lock_for(path)
    try:
        lock.acquire(timeout=_QUIET_WAIT)
    except Timeout:
        minutes = _LONGEST_TURN / 60
        announce(f"Waiting up to {minutes:g} min for another process to do it{marker_note(lock)}")
        with suppress(Timeout):
            lock.acquire(timeout=_LONGEST_TURN)
    try:
        yield
    finally:
        lock.release()


def _has_system_locks(folder: Path) -> bool:
    """Lustre without its `flock` option says ENOSYS, and NFS without its lock daemon ENOLCK."""
    try:
        import fcntl
    except ImportError:  # Windows, whose own locks filelock uses
        return True
    with tempfile.TemporaryFile(dir=folder) as trial:
        try:
            fcntl.flock(trial.fileno(), fcntl.LOCK_EX | fcntl.LOCK_NB)
        except OSError:
            return False
    return True
