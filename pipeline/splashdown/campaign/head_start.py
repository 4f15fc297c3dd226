"""Solving one nominal in a second process, while this one reads the config and imports the report.

Importing the numerical libraries and loading the kernels take as long as the solve itself. So the
process starts before the config is read, and this module imports nothing that is slow.
"""

import gc
import multiprocessing
import os
import signal
import sys
import threading
from collections.abc import Callable
from contextlib import suppress
from multiprocessing.connection import Connection
from typing import TYPE_CHECKING, Any

from splashdown.errors import SplashdownError

if TYPE_CHECKING:
    from splashdown.model.imported import Imported
    from splashdown.model.records import Nominal
    from splashdown.model.scenario import Scenario


class HeadStart:
    """The second process. It writes no result, so it can be stopped at any time."""

    def __init__(self) -> None:
        gc.disable()  # in both processes: imports make many objects and no garbage
        # If xarray finds Dask it imports it, which is slow, and one nominal needs no cluster.
        sys.modules.setdefault("dask", None)  # type: ignore[arg-type]
        self._pipe, theirs = multiprocessing.Pipe()
        self._process = multiprocessing.Process(target=_serve, args=(theirs,), daemon=True)
        self._process.start()
        theirs.close()

    def begin(self, scenario: "Scenario | Imported") -> None:
        with suppress(ConnectionError):  # `result` reports a process that has died
            self._pipe.send(scenario)

    def result(self, meanwhile: Callable[[], None]) -> "Nominal | SplashdownError":
        meanwhile()
        try:
            return self._pipe.recv()
        except (EOFError, ConnectionError):
            return SplashdownError("the process that was solving the nominal died")

    def close(self) -> None:
        self._process.kill()
        self._process.join()
        self._pipe.close()
        if sys.modules.get("dask") is None:
            sys.modules.pop("dask", None)
        gc.freeze()
        gc.enable()


def _serve(pipe: Connection) -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # the parent handles Ctrl-C
    threading.Thread(target=_exit_with_parent, daemon=True).start()
    from splashdown.campaign import tasks, warmup

    if warmup.is_compiled():  # compiling waits until the config is known to be valid
        tasks.load_kernels()
    gc.freeze()
    gc.enable()
    pipe.send(tasks.solve(pipe.recv()))


def _exit_with_parent() -> None:
    parent: Any = multiprocessing.parent_process()
    parent.join()
    os._exit(1)
