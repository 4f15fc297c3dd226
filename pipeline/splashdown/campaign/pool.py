"""Feeding batches to a Dask cluster, a few at a time, and collecting their results.

Dask itself repeats the tasks of a worker that dies. It leaves those of a frozen or paused worker
where they are, so the pool submits copies of them.
"""

import asyncio
import pickle
import queue
import random
import statistics
import time
from collections import deque
from collections.abc import Callable, Generator, Iterable, Iterator, Mapping
from contextlib import nullcontext
from dataclasses import dataclass, field
from itertools import islice
from typing import Any, TypeVar

from splashdown.campaign import interrupts, tasks
from splashdown.campaign.census import Census, Worker
from splashdown.campaign.settings import ClusterConfig
from splashdown.campaign.stalls import StallWatch
from splashdown.errors import ClusterError, SplashdownError
from splashdown.store import provenance

Result = TypeVar("Result")
Calls = Callable[[list[int]], tuple[Callable[..., Result], tuple[Any, ...]]]
"""Gives the function that computes a batch, and its arguments."""
Upkeep = Callable[[Mapping[str, Worker], int], str]
"""Given the workers and the count of results, replaces lost workers and returns a hint."""

POLL = 0.5
OVERDUE, OVERDUE_RATIO = 60.0, 10
"""A batch is overdue after these seconds, and this many times what the latest ones took."""
_TASKS_PER_WORKER = 2
"""One running and one waiting, so that a worker never idles while its result travels."""
_RESULTS_IN_MEMORY = 16
"""If the disk falls behind, further results wait on their workers."""
_LONGEST_STEP = 5.0
"""Seconds. A longer gap between two looks is the driver's own delay, and is not counted."""
_CHOICES = 16
"""How many healthy workers are offered to Dask for a task, while others are to be avoided."""
_LOST = "the Dask scheduler was lost"


class InProcess:
    """Stands in for a pool where one task does not repay starting a cluster."""

    workers = 1

    def map(
        self, call: Calls[Result], batches: Iterable[list[int]], noun: str = ""
    ) -> Generator[tuple[list[int], Result | None], None, None]:
        for batch in batches:
            function, arguments = call(batch)
            with interrupts.deferred(False):
                interrupts.check()
                result = function(*arguments)
            yield batch, result


@dataclass(eq=False)
class _Batch:
    items: list[int]
    message: bytes
    """The pickled call. As bytes, it passes through Dask without being searched for futures."""
    started: float
    attempts: dict[Any, Any] = field(default_factory=dict)
    """Dask's future for the batch and for each copy, with the job that fetches its result."""

    def release(self) -> None:
        for task, fetching in self.attempts.items():
            fetching.cancel()
            task.release()


class Pool:
    def __init__(
        self, client: Any, settings: ClusterConfig, upkeep: Upkeep = lambda *_: ""
    ) -> None:
        self._client = client
        self._upkeep = upkeep
        self._loop = client.loop.asyncio_loop
        # A fetch that is given up leaves tasks in this loop, whose ends would be logged as errors.
        self._loop.set_exception_handler(lambda loop, context: None)
        self._limit = settings.workers if settings.name == "external" else None
        self._census = Census(client, restart_frozen=settings.name != "external")
        self._counting = asyncio.run_coroutine_threadsafe(self._census.keep(), self._loop)
        self._watch = StallWatch(settings)
        self._slots = asyncio.Semaphore(_RESULTS_IN_MEMORY)
        self._arrived: queue.SimpleQueue[tuple[_Batch, Any]] = queue.SimpleQueue()
        self._results, self._clock, self._looked_at = 0, 0.0, time.monotonic()

    @property
    def workers(self) -> int:
        """How many workers to keep busy; at least one."""
        healthy = len(self._census.healthy)
        return max(1, min(healthy, self._limit or healthy))

    def close(self) -> None:
        self._counting.cancel()

    def map(
        self, call: Calls[Result], batches: Iterable[list[int]], noun: str = ""
    ) -> Generator[tuple[list[int], Result | None], None, None]:
        """Compute each batch, taking it from `batches` as late as possible; yield it as it ends.

        If Dask gives a batch up because its workers die, its items are tried last, each alone.
        One that still kills its worker yields None. `noun` names an item in messages.
        """
        suspects: list[int] = []
        for batch, result in self._stream(call, iter(batches), noun, alone=False):
            if result is None:
                suspects += batch
            else:
                yield batch, result
        yield from self._stream(call, ([item] for item in suspects), noun, alone=True)

    def _stream(
        self, call: Calls[Result], batches: Iterator[list[int]], noun: str, alone: bool
    ) -> Iterator[tuple[list[int], Result | None]]:
        running: list[_Batch] = []
        durations: deque[float] = deque(maxlen=32)
        killers = 0
        try:
            while True:
                interrupts.check()
                if self._client.status != "running" or self._counting.done():
                    raise ClusterError(_LOST)
                if running and time.monotonic() - self._looked_at > POLL:
                    self._look(_describe(running[0].items, noun))
                    self._copy_late(running, durations)
                # On a shared cluster with workers to spare, each task would occupy one of them.
                each = 1 if self.workers < len(self._census.healthy) else _TASKS_PER_WORKER
                room = 1 if alone else each * self.workers
                for items in islice(batches, max(0, room - len(running))):
                    running.append(_Batch(items, pickle.dumps(call(items)), self._clock))
                    self._submit(running[-1])
                if not running:
                    return
                try:
                    batch, result = self._arrived.get(timeout=POLL)
                except queue.Empty:
                    continue
                if batch not in running:  # another attempt at it came first
                    continue
                if isinstance(result, ClusterError):
                    raise result
                running.remove(batch)
                batch.release()
                self._results += 1
                self._watch.restart()
                durations.append(self._clock - batch.started)
                killers = killers + 1 if result is None else 0
                if killers > 4 + room:
                    raise ClusterError("workers die on every task; check their memory and logs")
                yield batch.items, result
        finally:
            for batch in running:
                batch.release()

    def _look(self, oldest: str) -> None:
        """Take in the latest census. Raises ClusterError if the run cannot go on."""
        seconds = min(time.monotonic() - self._looked_at, _LONGEST_STEP)
        self._clock, self._looked_at = self._clock + seconds, time.monotonic()
        workers = self._census.workers
        hint = "" if workers is None else self._upkeep(workers, self._results)
        self._watch.observe(seconds, workers, oldest, hint)

    def _copy_late(self, running: list[_Batch], durations: deque[float]) -> None:
        """Copy each batch that is stranded, and as many overdue ones as there are idle workers."""
        idle = [a for a, w in (self._census.workers or {}).items() if not (w.fault or w.busy)]
        usual = statistics.median(durations or [self._clock])
        overdue = self._clock - max(OVERDUE, OVERDUE_RATIO * usual)
        for batch in running if self._census.healthy else ():
            if all(task.key in self._census.stranded for task in batch.attempts):
                self._submit(batch)
            elif idle and batch.started < overdue and len(batch.attempts) == 1:
                self._submit(batch, [idle.pop()])

    def _submit(self, batch: _Batch, choices: list[str] | None = None) -> None:
        healthy = self._census.healthy
        if not choices and len(healthy) < len(self._census.workers or ()):
            # Dask would take a frozen worker for an idle one.
            choices = random.sample(healthy, min(len(healthy), _CHOICES))
        place = {"workers": choices, "allow_other_workers": True} if choices else {}
        versions = provenance.versions()
        task = self._client.submit(_execute, versions, batch.message, pure=False, **place)
        # A copy must not wait for a slot that the fetch from a frozen worker holds.
        fetch = self._fetch(task, batch, nullcontext() if batch.attempts else self._slots)
        batch.attempts[task] = asyncio.run_coroutine_threadsafe(fetch, self._loop)

    async def _fetch(self, task: Any, batch: _Batch, slot: Any) -> None:
        """Runs in Dask's thread, and holds the slot until the batch is released."""
        await task.exception()  # waits for the task to end, in whatever way
        async with slot:
            try:
                self._arrived.put((batch, await self._outcome(task)))
            except Exception as error:
                self._arrived.put((batch, ClusterError(f"{_LOST}: {tasks.describe(error)}")))
            await asyncio.Event().wait()

    async def _outcome(self, task: Any) -> Any:
        """The task's result, None if it kills its workers, or the ClusterError to raise."""
        from distributed import KilledWorker

        while (error := await task.exception()) is None:
            if task.cancelled():
                return ClusterError(f"{_LOST}, or cancelled a task")
            # Client.gather joins fetches together, so one frozen worker would hold up others'.
            answer = await self._client.scheduler.gather(keys=[task.key])
            if answer["status"] == "OK":
                return answer["data"][task.key]
            await asyncio.sleep(POLL)  # its worker has died, and Dask computes it again
        if isinstance(error, KilledWorker):
            return None
        cause = error if isinstance(error, SplashdownError) else tasks.describe(error)
        return ClusterError(f"a worker cannot do its work: {cause}")


def _describe(items: list[int], noun: str) -> str:
    others = f" and {len(items) - 1} more in its batch" if len(items) > 1 else ""
    return f"{noun} {items[0]}{others}" if noun else "a task"


def _execute(driver_versions: dict[str, str], message: bytes) -> Any:
    if changed := provenance.changed_versions(driver_versions):
        raise SplashdownError(
            f"it lacks the driver's {', '.join(changed)}, so its results could differ"
        )
    function, arguments = pickle.loads(message)
    return function(*arguments)
