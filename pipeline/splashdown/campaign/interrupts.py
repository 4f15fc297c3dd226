"""Ctrl-C, SIGTERM and SIGHUP all become KeyboardInterrupt, at a moment when that is safe."""

import os
import signal
import threading
import time
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from multiprocessing import resource_tracker
from traceback import walk_stack
from types import FrameType

_ECHO = 1.0
"""Seconds within which a second signal is the same request, as `timeout` and `make` send."""
_RETRY, _LONGEST_IMPORT = 0.02, 10.0
"""Libraries garble a signal that strikes an import, so it is sent again this often, for so long."""


@dataclass
class _State:
    requested_at: float | None = None
    deferred: bool = False
    retry: threading.Timer | None = None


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
        _stop_retrying()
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


def _request(number: int, frame: FrameType | None) -> None:
    is_first = _state.requested_at is None or _state.retry is not None
    _state.requested_at = _state.requested_at or time.monotonic()
    waited = time.monotonic() - _state.requested_at
    _stop_retrying()
    if _state.deferred if is_first else waited <= _ECHO:
        return
    files = (each.f_code.co_filename for each, _ in walk_stack(frame))
    if not (is_first and waited < _LONGEST_IMPORT and "<frozen importlib._bootstrap>" in files):
        raise KeyboardInterrupt
    _state.retry = threading.Timer(_RETRY, os.kill, (os.getpid(), number))
    _state.retry.start()


def _stop_retrying() -> None:
    if _state.retry:
        _state.retry.cancel()
        _state.retry = None
