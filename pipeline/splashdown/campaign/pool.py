"""Feeding a Dask cluster: few tasks under way, tasks that kill workers, and workers that stop."""

import asyncio
import pickle
import random
import statistics
import time
import uuid
from collections import deque
from collections.abc import Callable, Generator, Iterable, Iterator, Mapping
from concurrent import futures
from dataclasses import dataclass, field
from itertools import islice
from typing import Any, TypeVar

from splashdown.campaign import interrupts, tasks
from splashdown.campaign.census import Census, Worker
from splashdown.campaign.settings import ClusterConfig
from splashdown.campaign.stalls import StallWatch, Upkeep
from splashdown.errors import ClusterError, SplashdownError
from splashdown.store import provenance

Result = TypeVar("Result")
Call = tuple[Callable[..., Result], tuple[Any, ...]]
Calls = Callable[[list[int]], Call[Result]]

_TASKS_PER_WORKER = 2
"""One running and one waiting, so that a worker never idles while its result travels."""
_RESULTS_IN_MEMORY = 16
"""If the disk falls behind, further results wait on their workers."""
_POLL = 0.5
_LONGEST_STEP = 5.0
"""Seconds. A longer gap between two looks was the driver's own, and is not held against workers."""
_MOST_ATTEMPTS = 4
"""Of one batch at once, lest one that freezes its worker freeze them all."""
_OVERDUE, _OVERDUE_RATIO = 60.0, 10
"""A batch is overdue after these seconds, and this many times what the latest ones took."""
_CHOICES = 16
"""Sound workers that Dask may choose from for a task, while others are to be avoided."""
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
class _Attempt:
    task: Any
    worker: str | None
    """The one that a copy is given to. Dask places a first attempt."""
    fetched: "futures.Future[Any]" = field(init=False)
    has_slot: bool = False


@dataclass(eq=False)
class _Batch:
    items: list[int]
    message: bytes
    started: float
    attempts: list[_Attempt] = field(default_factory=list)


class Pool:
    def __init__(
        self, client: Any, settings: ClusterConfig, upkeep: Upkeep = lambda *_: ""
    ) -> None:
        self._client = client
        self._loop = client.loop.asyncio_loop
        # A fetch that is given up leaves tasks in this loop, whose ends would be logged as errors.
        self._loop.set_exception_handler(lambda loop, context: None)
        self._settings = settings
        self._census = Census(client)
        self._counting = asyncio.run_coroutine_threadsafe(self._census.keep(), self._loop)
        self._watch = StallWatch(settings, upkeep)
        self._slots = asyncio.Semaphore(_RESULTS_IN_MEMORY)
        self._known: Mapping[str, Worker] = {}
        self._sound: list[str] = []
        self._clock, self._looked_at = 0.0, time.monotonic()

    @property
    def workers(self) -> int:
        """How many workers to keep busy; at least one."""
        limit = self._settings.workers if self._settings.name == "external" else None
        return max(1, min(len(self._sound), limit or len(self._sound)))

    def close(self) -> None:
        self._counting.cancel()

    def map(
        self, call: Calls[Result], batches: Iterable[list[int]], noun: str = ""
    ) -> Generator[tuple[list[int], Result | None], None, None]:
        """Compute `call(batch)` for batches taken as late as possible; yield each as it ends.

        Dask repeats a task whose worker died, and gives it up when that keeps happening. Its
        items are then tried last, each alone, and one that still kills its worker yields None.
        A batch whose worker stops is copied to another, and the first result counts.
        `noun` is what the items number, if that would tell a user anything.
        """
        suspects: list[int] = []
        for batch, result in self._stream(call, batches, noun, alone=False):
            if result is None:
                suspects += batch
            else:
                yield batch, result
        yield from self._stream(call, ([item] for item in suspects), noun, alone=True)

    def _stream(
        self, call: Calls[Result], batches: Iterable[list[int]], noun: str, alone: bool
    ) -> Iterator[tuple[list[int], Result | None]]:
        source = iter(batches)
        running: dict[futures.Future[Any], _Batch] = {}
        durations: deque[float] = deque(maxlen=32)
        killers, self._looked_at = 0, time.monotonic()
        try:
            while True:
                interrupts.check()
                under_way = list(dict.fromkeys(running.values()))
                self._look(_describe(under_way, noun))
                for batch, worker in self._copies(under_way, durations):
                    running[self._attempt(batch, worker)] = batch
                room = 1 if alone else self._room()
                for items in islice(source, max(0, room - len(under_way))):
                    batch = _Batch(items, pickle.dumps(call(items)), self._clock)
                    running[self._attempt(batch)] = batch
                if not running:
                    return
                for fetched in futures.wait(running, _POLL, futures.FIRST_COMPLETED).done:
                    if fetched not in running:  # another attempt at its batch has just ended
                        continue
                    batch = running[fetched]
                    result = _result(next(a for a in batch.attempts if a.fetched is fetched))
                    self._forget(batch, running)
                    self._watch.note_result()
                    durations.append(self._clock - batch.started)
                    killers = killers + 1 if result is None else 0
                    if killers > 4 + room:
                        raise ClusterError(
                            "workers die on every task; check their memory limit and their logs"
                        )
                    yield batch.items, result
        finally:
            for batch in set(running.values()):
                self._forget(batch, running)

    def _room(self) -> int:
        # Of a shared cluster's workers, every task under way would occupy one.
        return self.workers * (1 if self.workers < len(self._sound) else _TASKS_PER_WORKER)

    def _look(self, oldest: str) -> None:
        """Take in the latest census. Raises ClusterError if the run cannot go on."""
        if self._client.status != "running" or self._counting.done():
            raise ClusterError(_LOST)
        seconds, workers = time.monotonic() - self._looked_at, self._census.workers
        if seconds < _POLL / 2 and workers is self._known:
            return
        self._looked_at += seconds
        seconds = min(seconds, _LONGEST_STEP)
        self._clock += seconds
        if self._census.scheduler_silent:
            self._watch.without_scheduler(seconds)
        elif workers is not None:
            self._known = workers
            self._sound = [address for address, worker in workers.items() if not worker.fault]
            self._watch.observe(seconds, workers, oldest)

    def _copies(
        self, under_way: list[_Batch], durations: deque[float]
    ) -> Iterator[tuple[_Batch, str]]:
        """Each batch that is stranded or overdue, with the sound worker that is to have a copy."""
        usual = statistics.median(durations) if durations else self._clock
        overdue = self._clock - max(_OVERDUE, _OVERDUE_RATIO * usual)
        load: dict[str, int] = {}
        for batch in under_way:
            stranded = all(map(self._is_stranded, batch.attempts))
            late = batch.started < overdue and len(batch.attempts) == 1
            if self._sound and (stranded or late) and len(batch.attempts) < _MOST_ATTEMPTS:
                load = load or {
                    a: self._known[a].busy + self._known[a].waiting for a in self._sound
                }
                worker = min(load, key=load.__getitem__)
                if stranded or not load[worker]:
                    load[worker] += 1
                    yield batch, worker

    def _is_stranded(self, attempt: _Attempt) -> bool:
        if attempt.worker is None:
            return attempt.task.key in self._census.stranded
        return attempt.worker not in self._sound

    def _attempt(self, batch: _Batch, worker: str | None = None) -> "futures.Future[Any]":
        place: dict[str, Any] = {}
        if worker:
            place = {"workers": [worker]}
        elif 0 < len(self._sound) < len(self._known):  # Dask takes a frozen worker for an idle one
            choices = random.sample(self._sound, min(len(self._sound), _CHOICES))
            place = {"workers": choices, "allow_other_workers": True}
        # As bytes, the arguments pass through Dask without being searched for futures.
        key = f"splashdown-{uuid.uuid4().hex}"
        task = self._client.submit(_execute, provenance.versions(), batch.message, key=key, **place)
        attempt = _Attempt(task, worker)
        attempt.fetched = asyncio.run_coroutine_threadsafe(self._fetch(attempt), self._loop)
        batch.attempts.append(attempt)
        return attempt.fetched

    async def _fetch(self, attempt: _Attempt) -> Any:
        """Runs in Dask's thread, since a result lost with its worker may be long in coming."""
        await attempt.task.exception()  # waits for the task to end, in whatever way
        if attempt.worker is None:  # a copy must not wait for the fetches that it is to replace
            attempt.has_slot = await self._slots.acquire()
        return await self._client.gather(attempt.task, direct=False)

    def _forget(self, batch: _Batch, running: dict["futures.Future[Any]", _Batch]) -> None:
        for attempt in batch.attempts:
            del running[attempt.fetched]
            attempt.fetched.cancel()
            attempt.task.release()
            if not self._loop.is_closed():
                self._loop.call_soon_threadsafe(self._free_slot, attempt)

    def _free_slot(self, attempt: _Attempt) -> None:
        """In Dask's thread, and after the cancellation, so that the slot is not being taken."""
        if attempt.has_slot:
            self._slots.release()


def _result(attempt: _Attempt) -> Any:
    """None if the task kills its workers."""
    from distributed import KilledWorker

    try:
        return attempt.fetched.result()
    except KilledWorker:
        return None
    except futures.CancelledError as error:
        raise ClusterError(f"{_LOST}, or cancelled a task") from error
    except Exception as error:
        # Results come through the scheduler, so an OSError that is not the task's is the link's.
        if isinstance(error, OSError) and attempt.task.status != "error":
            raise ClusterError(_LOST) from error
        cause = error if isinstance(error, SplashdownError) else tasks.describe(error)
        raise ClusterError(f"a worker cannot do its work: {cause}") from error


def _describe(under_way: list[_Batch], noun: str) -> str:
    """The oldest batch."""
    if not (under_way and noun):
        return "a task"
    first, *others = under_way[0].items
    return f"{noun} {first}" + (f" and {len(others)} more in its batch" if others else "")


def _execute(driver_versions: dict[str, str], message: bytes) -> Any:
    tasks.check_worker(driver_versions)
    function, arguments = pickle.loads(message)
    return function(*arguments)
