"""Watching a cluster: which workers take work, which compute, and why the others do neither.

It runs in Dask's thread, so that a scheduler that never answers holds nothing up. Time is counted
in its own rounds, so a driver that was suspended does not wake to find every worker silent.
"""

import asyncio
from collections import Counter
from dataclasses import dataclass
from typing import Any

from splashdown.campaign import pulse

_FIRST_ROUND, _ROUND = 0.25, 1.0
"""Seconds between two counts while there is no worker, and with a few."""
_HEARTBEATS_A_SECOND = 200
"""Dask slows the heartbeats of a large cluster to this, and the rounds slow with them."""
_SILENT_ROUNDS = 8
_TRIAL_TIMEOUT = 15.0
"""Seconds in which the nanny of a silent worker must say whether it computes."""
_OCCUPYING = ("executing", "long-running", "cancelled", "resumed")
"""Dask's states of a task that holds a thread."""
_SILENT = "no answer, and no sign of computing"


@dataclass(frozen=True)
class Worker:
    name: str
    fault: str | None
    """Why it takes no work."""
    busy: bool
    waiting: int
    """Tasks that it has yet to start."""

    @property
    def silent(self) -> bool:
        return self.fault == _SILENT


class Census:
    """Other threads may read its attributes, each of which is replaced and never changed."""

    def __init__(self, client: Any) -> None:
        self.workers: dict[str, Worker] | None = None
        """By address; None before the first count."""
        self.stranded: frozenset[str] = frozenset()
        """The keys of the tasks and results that lie with faulty workers."""
        self.scheduler_silent = False
        self._client = client
        self._heard: dict[str, float] = {}
        self._silence: Counter[str] = Counter()
        self._trials: dict[str, asyncio.Task[bool]] = {}
        self._frozen: set[str] = set()

    async def keep(self) -> None:
        """Count until cancelled. Raises if the scheduler is lost."""
        while True:
            found = (await self._ask(self._client.scheduler.identity()))["workers"]
            workers = {
                address: self._assess(address, facts)
                for address, facts in found.items()
                if facts["status"] in ("running", "paused")
            }
            self.stranded = await self._held_by({a for a, w in workers.items() if w.fault})
            self.workers = workers
            pause = _ROUND + len(workers) / _HEARTBEATS_A_SECOND
            await asyncio.sleep(pause if workers else _FIRST_ROUND)

    async def _ask(self, question: Any) -> Any:
        answer, rounds = asyncio.ensure_future(question), 0
        while not answer.done():
            await asyncio.wait([answer], timeout=_ROUND)
            rounds += 1
            self.scheduler_silent = rounds >= _SILENT_ROUNDS
        self.scheduler_silent = False
        return answer.result()

    async def _held_by(self, addresses: set[str]) -> frozenset[str]:
        if not addresses:
            return frozenset()
        # Asked of all, since one that has just left would be an error.
        lists = [await self._ask(ask()) for ask in (self._client.processing, self._client.has_what)]
        return frozenset(key for held in lists for a in addresses for key in held.get(a, ()))

    def _assess(self, address: str, facts: dict[str, Any]) -> Worker:
        name, counts = str(facts["name"]), facts["metrics"].get("task_counts", {})
        busy, waiting = any(map(counts.get, _OCCUPYING)), counts.get("ready", 0)
        if self._heard.get(address) != facts["last_seen"]:
            self._heard[address], self._silence[address] = facts["last_seen"], 0
            self._frozen.discard(address)
            self._trials.pop(address, None)
        self._silence[address] += 1
        if self._silence[address] > _SILENT_ROUNDS:
            frozen = self._is_frozen(address)
            return Worker(name, _SILENT if frozen else None, not frozen, waiting)
        if facts["status"] == "paused":
            limit = (facts["memory_limit"] or 0) / 2**30
            fault = f"paused by Dask, near the memory limit of {limit:.2g} GB a worker"
            return Worker(name, fault, busy, waiting)
        return Worker(name, None, busy, waiting)

    def _is_frozen(self, address: str) -> bool:
        """By the latest trial. Compiled code that holds Python's lock is silent too, yet well."""
        trial = self._trials.get(address)
        if trial and trial.done():
            (self._frozen.discard if trial.result() else self._frozen.add)(address)
        if not trial or trial.done():
            self._trials[address] = asyncio.create_task(self._computes(address))
        return address in self._frozen

    async def _computes(self, address: str) -> bool:
        """Its nanny, which is another process, can tell. Without one, nothing can."""
        try:
            question = self._client.run(pulse.of_worker, workers=[address], nanny=True)
            return bool((await asyncio.wait_for(question, _TRIAL_TIMEOUT))[address])
        except Exception:
            return False
