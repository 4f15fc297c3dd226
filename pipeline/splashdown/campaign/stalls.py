"""Saying what a run waits for, and ending it after `cluster.wait_s` in which nothing computes."""

from collections import defaultdict
from collections.abc import Iterable, Mapping

from splashdown.campaign.census import Worker
from splashdown.campaign.progress import counted, say
from splashdown.campaign.settings import ClusterConfig
from splashdown.errors import ClusterError

_FIRST_NOTICE, _REMINDER = 5.0, 50.0
"""Seconds of a stall before it is first mentioned, and between later mentions."""
_IDLE_GRACE = 30.0
"""Seconds in which healthy workers may all look idle, as tasks travel and packages are imported."""
_LONG_BATCH = 60.0
"""Seconds without a result before saying so. It is said again each time that they double."""
_MOST_NAMED = 3


class StallWatch:
    def __init__(self, settings: ClusterConfig) -> None:
        self._settings = settings
        self._reported: set[tuple[str, str | None]] = set()
        self.restart()

    def restart(self) -> None:
        """Call at each result. Workers that only come and go must not extend the wait for ever."""
        self._stalled = self._idle = self._slow = 0.0
        self._next_notice, self._next_slow_notice = _FIRST_NOTICE, _LONG_BATCH

    def observe(
        self, seconds: float, workers: Mapping[str, Worker] | None, oldest: str, hint: str
    ) -> None:
        """`seconds` have passed since the last call, and `oldest` names the batch that is due."""
        if workers is None:
            self._stall(seconds, "the Dask scheduler", "the Dask scheduler gave no answer", "")
            return
        new = {a: w for a, w in workers.items() if w.fault and (a, w.fault) not in self._reported}
        self._reported |= {(address, worker.fault) for address, worker in new.items()}
        for line in _describe_faults(new.values()):
            say("; ".join(filter(None, [f"Passing over {line}", hint])))

        healthy = any(worker.fault is None for worker in workers.values())
        busy = sum(worker.busy for worker in workers.values())
        self._idle = self._idle + seconds if healthy and not busy else 0.0
        detail = "; ".join(filter(None, [*_describe_faults(workers.values()), hint]))
        if not (healthy or busy):
            outcome = "no worker could work" if workers else "no worker came"
            self._stall(seconds, "workers", outcome, detail)
        elif self._idle > _IDLE_GRACE:
            self._stall(seconds, oldest, f"no worker would take on {oldest}", detail)
        else:
            self._slow += seconds
        if self._slow > self._next_slow_notice:
            self._next_slow_notice *= 2
            say(
                f"Waiting for {oldest}: no result in {self._slow:.0f} s, with "
                f"{counted(busy, 'worker')} busy. Ctrl-C stops, and keeps what is done"
            )

    def _stall(self, seconds: float, awaited: str, outcome: str, detail: str) -> None:
        self._stalled += seconds
        limit, detail = self._settings.wait_s, f" ({detail})" if detail else ""
        if self._stalled > limit:
            raise ClusterError(f"{outcome} within cluster.wait_s = {limit:g} s{detail}")
        if self._stalled >= self._next_notice:
            self._next_notice += _REMINDER
            say(f"Waiting for {awaited}, for up to {limit - self._stalled:.0f} s more{detail}")


def _describe_faults(workers: Iterable[Worker]) -> list[str]:
    """A line for each kind of fault, with the first few workers that have it."""
    by_fault, lines = defaultdict(list), []
    for worker in workers:
        if worker.fault:
            by_fault[worker.fault].append(worker.name)
    for fault, names in by_fault.items():
        more = f" and {len(names) - _MOST_NAMED:,} more" if len(names) > _MOST_NAMED else ""
        lines.append(f"worker {', '.join(sorted(names)[:_MOST_NAMED])}{more}: {fault}")
    return lines
