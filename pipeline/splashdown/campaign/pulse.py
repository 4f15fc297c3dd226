"""Whether a process computes, seen from outside it, and however loaded its machine is."""

import asyncio
from contextlib import suppress
from typing import Any

import psutil

_LOOKS, _INTERVAL = 10, 0.2
_COMPUTING_PERCENT = 3.0
"""Of a core: above what threads spend in waiting for Python's lock."""


async def of_worker(dask_worker: Any) -> bool:
    """Runs in a nanny, which Dask passes by that name."""
    return await computes(psutil.Process(dask_worker.pid))


async def computes(process: psutil.Process) -> bool:
    """It uses a core, or one of its threads is in line for one at every look."""
    process.cpu_percent()
    in_line = _runnable(process)
    for _ in range(_LOOKS):
        await asyncio.sleep(_INTERVAL)
        in_line &= _runnable(process)
    return bool(in_line) or process.cpu_percent() >= _COMPUTING_PERCENT


def _runnable(process: psutil.Process) -> set[int]:
    """Only Linux shows a thread as it does a process."""
    found = set()
    for thread in process.threads() if psutil.LINUX else ():
        with suppress(psutil.NoSuchProcess):
            if psutil.Process(thread.id).status() == psutil.STATUS_RUNNING:
                found.add(thread.id)
    return found
