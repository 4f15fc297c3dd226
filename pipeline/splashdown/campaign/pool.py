"""Feeding a Dask cluster: few tasks under way, a limit on waiting, and tasks that kill workers."""

import asyncio
import math
import pickle
import time
import uuid
from collections.abc import Callable, Generator, Iterable, Iterator
from concurrent import futures
from itertools import islice
from typing import Any, TypeVar

from splashdown.campaign import interrupts, provenance, tasks
from splashdown.campaign.progress import counted, say
from splashdown.campaign.settings import ClusterConfig
from splashdown.errors import SplashdownError

Result = TypeVar("Result")
Call = tuple[Callable[..., Result], tuple[Any, ...]]

_TASKS_PER_WORKER = 2
"""One running and one waiting, so that a worker never idles while its result travels."""
_RESULTS_IN_MEMORY = 16
"""If the disk falls behind, further results wait on their workers."""
_POLL = 0.5
_CENSUS_INTERVAL = 1.0
_PATIENCE = 5.0
"""Seconds without a worker before saying so; it is said again at ten times the interval."""


class ClusterError(SplashdownError):
    """The cluster can do no more work, for this job or the next."""


class InProcess:
    """Stands in for a pool where one task does not repay starting a cluster."""

    workers = 1

    def map(
        self, call: Callable[[list[int]], Call[Result]], batches: Iterable[list[int]]
    ) -> Generator[tuple[list[int], Result | None], None, None]:
        for batch in batches:
            function, arguments = call(batch)
            with interrupts.deferred(False):
                interrupts.check()
                result = function(*arguments)
            yield batch, result


class Pool:
    def __init__(
        self,
        client: Any,
        settings: ClusterConfig,
        upkeep: Callable[[int], str] = lambda workers: "",
    ) -> None:
        """`upkeep` hears how many workers there are, and says what is known of the absent."""
        self._client = client
        self._loop = client.loop.asyncio_loop
        # A fetch that is given up leaves tasks in this loop, whose ends would be logged as errors.
        self._loop.set_exception_handler(lambda loop, context: None)
        self._settings = settings
        self._upkeep = upkeep
        self._connected = 0
        self._counted_at = -math.inf
        self._waiting_since: float | None = None
        self._next_notice = 0.0

    @property
    def workers(self) -> int:
        """How many workers to keep busy; at least one."""
        limit = self._settings.workers if self._settings.name == "external" else None
        return max(1, min(self._connected, limit or self._connected))

    def map(
        self, call: Callable[[list[int]], Call[Result]], batches: Iterable[list[int]]
    ) -> Generator[tuple[list[int], Result | None], None, None]:
        """Compute `call(batch)` for batches taken as late as possible; yield each as it ends.

        Dask repeats a task whose worker died, and gives it up when that keeps happening. Its
        items are then tried last, each alone, and one that still kills its worker yields None.
        """
        suspects: list[int] = []
        for batch, result in self._stream(call, batches, alone=False):
            if result is None:
                suspects += batch
            else:
                yield batch, result
        yield from self._stream(call, ([item] for item in suspects), alone=True)

    def _stream(
        self, call: Callable[[list[int]], Call[Result]], batches: Iterable[list[int]], alone: bool
    ) -> Iterator[tuple[list[int], Result | None]]:
        source = iter(batches)
        running: dict[futures.Future[Any], tuple[list[int], Any]] = {}
        slots, killers = asyncio.Semaphore(_RESULTS_IN_MEMORY), 0
        try:
            while True:
                interrupts.check()
                self._census()
                room = 1 if alone else self._room()
                for batch in islice(source, max(0, room - len(running))):
                    task = self._submit(call(batch))
                    fetched = asyncio.run_coroutine_threadsafe(self._fetch(task, slots), self._loop)
                    running[fetched] = batch, task
                if not running:
                    return
                for fetched in futures.wait(running, _POLL, futures.FIRST_COMPLETED).done:
                    batch, task = running.pop(fetched)
                    result = self._result(fetched)
                    task.release()
                    self._loop.call_soon_threadsafe(slots.release)
                    killers = killers + 1 if result is None else 0
                    if killers > 4 + room:
                        raise ClusterError(
                            "workers die on every task; check their memory limit and their logs"
                        )
                    yield batch, result
        finally:
            for fetched, (_, task) in running.items():
                fetched.cancel()
                task.release()

    def _room(self) -> int:
        # Of a shared cluster's workers, every task under way would occupy one.
        return self.workers * (1 if self.workers < self._connected else _TASKS_PER_WORKER)

    def _submit(self, call: Call[Any]) -> Any:
        # As bytes, the arguments pass through Dask without being searched for futures.
        message = pickle.dumps(call)
        key = f"splashdown-{uuid.uuid4().hex}"
        return self._client.submit(_execute, provenance.versions(), message, key=key)

    async def _fetch(self, task: Any, slots: asyncio.Semaphore) -> Any:
        """Runs in Dask's thread, since a result lost with its worker may be long in coming."""
        await task.exception()  # waits for the task to end, in whatever way
        await slots.acquire()
        return await self._client.gather(task, direct=False)

    def _result(self, fetched: "futures.Future[Any]") -> Any:
        from distributed import KilledWorker

        try:
            return fetched.result()
        except KilledWorker:
            return None
        except futures.CancelledError as error:
            raise ClusterError("the Dask scheduler was lost, or cancelled a task") from error
        except Exception as error:
            cause = error if isinstance(error, SplashdownError) else tasks.describe(error)
            raise ClusterError(f"a worker cannot do its work: {cause}") from error

    def _census(self) -> None:
        now = time.monotonic()
        if now - self._counted_at < (_CENSUS_INTERVAL if self._connected else _POLL):
            return
        self._counted_at = now
        try:
            if self._client.status != "running":
                raise OSError(self._client.status)
            self._connected = len(self._client.nthreads())
        except (OSError, futures.CancelledError) as error:
            raise ClusterError("the Dask scheduler was lost") from error
        detail = self._upkeep(self._connected)
        if self._connected:
            if self._waiting_since is not None and self._next_notice > _PATIENCE:
                say(f"{counted(self._connected, 'worker')} connected")
            self._waiting_since = None
        else:
            self._wait(now, f" ({detail})" if detail else "")

    def _wait(self, now: float, detail: str) -> None:
        if self._waiting_since is None:
            self._waiting_since = now
            self._next_notice = _PATIENCE if self._settings.name == "local" else 0.0
        waited, limit = now - self._waiting_since, self._settings.wait_s
        if waited > limit:
            raise ClusterError(f"no worker came within cluster.wait_s = {limit:g} s{detail}")
        if waited >= self._next_notice:
            self._next_notice += 10 * _PATIENCE
            say(f"Waiting for workers, for up to {limit - waited:.0f} s more{detail}")


def _execute(driver_versions: dict[str, str], message: bytes) -> Any:
    tasks.check_worker(driver_versions)
    function, arguments = pickle.loads(message)
    return function(*arguments)
