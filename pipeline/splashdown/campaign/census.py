"""Which of a cluster's workers compute, and which are frozen or paused.

Dask's `worker-ttl` cannot do this: it kills any worker that is silent, and compiled code that
holds Python's lock is silent too. Here a silent worker's nanny, a separate process, is asked.
"""

import asyncio
from dataclasses import dataclass
from typing import Any

import psutil

FROZEN = "no answer, and no sign of computing"
ROUND = 1.0
"""Seconds between two counts of a small cluster."""
SILENT_ROUNDS = 8
"""Silence is counted in rounds, so that a driver that was suspended does not blame the workers."""
NANNY_TIMEOUT, SCHEDULER_TIMEOUT = 5.0, 15.0
_HEARTBEATS_A_SECOND = 200
"""Dask slows the heartbeats of a large cluster to this, and the rounds slow with them."""
_BUSY_STATES = ("executing", "long-running", "cancelled", "resumed")
"""Dask's states of a task that holds a thread."""


@dataclass(frozen=True)
class Worker:
    name: str
    fault: str | None
    """Why it takes no work."""
    busy: bool


class Census:
    """Runs in Dask's thread, so that a scheduler that never answers does not block the driver."""

    def __init__(self, client: Any, restart_frozen: bool) -> None:
        self.workers: dict[str, Worker] | None = {}
        """By address. None while the scheduler gives no answer."""
        self.healthy: list[str] = []
        self.stranded: set[str] = set()
        """The keys of the tasks and results that lie with workers that have stopped."""
        self._client = client
        self._restart_frozen = restart_frozen
        self._heartbeats: dict[str, tuple[float, int]] = {}
        """Each worker's latest heartbeat, and the round in which it was first seen."""
        self._round = 0

    async def keep(self) -> None:
        """Count until cancelled. Raises if the scheduler is lost."""
        while True:
            try:
                self.workers = await asyncio.wait_for(self._count(), SCHEDULER_TIMEOUT)
            except TimeoutError:
                self.workers = None
            self.healthy = [a for a, worker in (self.workers or {}).items() if not worker.fault]
            size = len(self.workers or ())
            await asyncio.sleep(ROUND + size / _HEARTBEATS_A_SECOND if size else ROUND / 4)

    async def _count(self) -> dict[str, Worker]:
        found = (await self._client.scheduler.identity())["workers"]
        found = {a: facts for a, facts in found.items() if facts["status"] in ("running", "paused")}
        self._round += 1
        assessed = await asyncio.gather(*map(self._assess, found, found.values()))
        workers = dict(zip(found, assessed, strict=True))
        stopped = [a for a, worker in workers.items() if worker.fault and not worker.busy]
        held = [await self._client.processing(), await self._client.has_what()] if stopped else []
        self.stranded = {key for keys in held for a in stopped for key in keys.get(a, ())}
        return workers

    async def _assess(self, address: str, facts: dict[str, Any]) -> Worker:
        name, counts = str(facts["name"]), facts["metrics"].get("task_counts", {})
        heartbeat, since = self._heartbeats.get(address, (None, 0))
        if heartbeat != facts["last_seen"]:
            self._heartbeats[address] = facts["last_seen"], self._round
        elif self._round - since >= SILENT_ROUNDS:
            running = await self._ask_nanny(address)
            return Worker(name, None if running else FROZEN, busy=running)
        limit = (facts["memory_limit"] or 0) / 2**30
        paused = f"paused by Dask, near the memory limit of {limit:.2g} GB a worker"
        busy = any(map(counts.get, _BUSY_STATES))
        return Worker(name, paused if facts["status"] == "paused" else None, busy)

    async def _ask_nanny(self, address: str) -> bool:
        """Whether the worker's process runs. False if there is no nanny, or it is silent too."""
        try:
            question = self._client.run(_runs, self._restart_frozen, workers=[address], nanny=True)
            return bool((await asyncio.wait_for(question, NANNY_TIMEOUT))[address])
        except Exception:
            return False


def _runs(restart_frozen: bool, dask_worker: Any) -> bool:
    """Called in a nanny, which Dask passes as `dask_worker`. A nanny restarts a killed worker."""
    process = psutil.Process(dask_worker.pid)
    frozen = process.status() in (psutil.STATUS_STOPPED, psutil.STATUS_TRACING_STOP)
    if frozen and restart_frozen:
        process.kill()
    return not frozen
