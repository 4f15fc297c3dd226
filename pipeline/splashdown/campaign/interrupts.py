"""Ctrl-C, SIGTERM and SIGHUP all become KeyboardInterrupt, at a moment when that is safe."""

import signal
import threading
import time
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from multiprocessing import resource_tracker

_ECHO = 1.0
"""Seconds within which a second signal is the same request, as `timeout` and `make` send."""


@dataclass
class _State:
    requested_at: float | None = None
    deferred: bool = False


_state = _State()


@contextmanager
def handled() -> Iterator[None]:
    """Install the signal handlers for this block. Only the main thread can."""
    if threading.current_thread() is not threading.main_thread():
        yield
        return
    numbers = [signal.SIGINT, signal.SIGTERM]
    if hasattr(signal, "SIGHUP") and signal.getsignal(signal.SIGHUP) != signal.SIG_IGN:  # nohup
        numbers.append(signal.SIGHUP)
    previous = {number: signal.signal(number, _request) for number in numbers}
    try:
        yield
    finally:
        _state.requested_at = None
        for number, handler in previous.items():
            signal.signal(number, handler)


@contextmanager
def deferred(wanted: bool = True) -> Iterator[None]:
    """Let the first signal wait for `check`, so that it cannot strike inside Dask or HDF5."""
    before, _state.deferred = _state.deferred, wanted
    try:
        yield
    finally:
        _state.deferred = before


@contextmanager
def postponed() -> Iterator[None]:
    """Hold the first signal until this block ends. Libraries garble one that strikes an import."""
    with handled(), deferred():
        yield
        check()


@contextmanager
def kept() -> Iterator[None]:
    """Restore the Ctrl-C handler if a library replaces it in this block."""
    before = signal.getsignal(signal.SIGINT)
    try:
        yield
    finally:
        if signal.getsignal(signal.SIGINT) != before:
            signal.signal(signal.SIGINT, before)


def check() -> None:
    if _state.requested_at is not None:
        raise KeyboardInterrupt


@contextmanager
def shielding_children() -> Iterator[None]:
    """Threads and processes started in this block never see the terminal's Ctrl-C."""
    if not hasattr(signal, "pthread_sigmask"):  # Windows
        yield
        return
    resource_tracker.ensure_running()  # its start would unblock the signal again
    before = signal.pthread_sigmask(signal.SIG_BLOCK, {signal.SIGINT})
    try:
        yield
    finally:
        signal.pthread_sigmask(signal.SIG_SETMASK, before)


def _request(number: int, frame: object) -> None:
    if _state.requested_at is None:
        _state.requested_at = time.monotonic()
        if not _state.deferred:
            raise KeyboardInterrupt
    elif time.monotonic() - _state.requested_at > _ECHO:
        raise KeyboardInterrupt
