"""Tasks that do something to the Dask worker that runs them."""

import ctypes
import os
import signal
import sys
import time

from distributed import get_worker
from distributed.core import Status

PATIENCE = 300


def run(pool, function, *arguments, batches=1):
    """The results of these batches, in their order. Each must come exactly once."""
    numbers = [[number] for number in range(batches)]
    found = sorted(pool.map(lambda _: (function, arguments), numbers))
    assert [batch for batch, _ in found] == numbers
    return [result for _, result in found]


def await_workers(pool, count):
    until(lambda: pool.workers == count)


def until(condition):
    deadline = time.monotonic() + PATIENCE
    while not condition():
        assert time.monotonic() < deadline
        time.sleep(0.05)


def is_first(path):
    """True for one caller only, whose process id is then in the file."""
    try:
        with path.open("x") as file:
            return bool(file.write(str(os.getpid())))
    except FileExistsError:
        return False


def freeze_once(path):
    if is_first(path):
        os.kill(os.getpid(), signal.SIGSTOP)
        time.sleep(PATIENCE)  # the signal may reach another thread first
    return os.getpid()


class FreezeOnDelivery:
    """A result that freezes its worker, once, when it is pickled for the driver."""

    def __init__(self, path):
        self.path = path

    def __reduce__(self):
        return int, (freeze_once(self.path),)


def hang_once(path):
    """The first attempt waits for the file to go, as on a lost file server. Its worker answers."""
    if is_first(path):
        path.write_text(get_worker().address)
        until(lambda: not path.exists())
    return get_worker().address


def grip(path):
    """Wait until the file exists, and hold Python's lock all the while, as compiled code may."""
    library, usual = ctypes.PyDLL(None), sys.getswitchinterval()
    sys.setswitchinterval(1000)
    deadline = time.monotonic() + PATIENCE
    while library.access(path, os.F_OK) and time.monotonic() < deadline:
        library.usleep(10_000)
    sys.setswitchinterval(usual)
    return os.getpid()


def pause_once(path):
    """Pause the worker as Dask does near its memory limit, once another task waits on it."""
    worker, paused = get_worker(), path.with_suffix(".paused")
    if is_first(path):
        until(lambda: worker.state.ready)
        worker.loop.add_callback(setattr, worker, "status", Status.paused)
        until(lambda: worker.status == Status.paused)
        paused.touch()
    until(paused.exists)
    return os.getpid()
