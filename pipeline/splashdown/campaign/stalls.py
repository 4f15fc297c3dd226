"""Saying what a run waits for, and ending one that nothing is computing for.

Slowness alone never ends a run: while any worker computes, the wait is only reported.
"""

from collections import defaultdict
from collections.abc import Callable, Mapping

from splashdown.campaign.census import Worker
from splashdown.campaign.progress import counted, say
from splashdown.campaign.settings import ClusterConfig
from splashdown.errors import ClusterError

Upkeep = Callable[[Mapping[str, Worker], int], str]
"""Hears of the workers and the count of results, replaces the lost, and says what it knows."""

_LOCAL_START = 5.0
"""Seconds that local workers may take to start with nothing said."""
_REMINDER = 50.0
_IDLE_GRACE = 30.0
"""Seconds in which sound workers may all look idle, as tasks travel and packages are imported."""
_LONG_BATCH = 60.0
"""Seconds without a result before saying so. It is said again each time that they double."""
_NAMED = 3


class StallWatch:
    def __init__(self, settings: ClusterConfig, upkeep: Upkeep) -> None:
        self._settings = settings
        self._upkeep = upkeep
        self._faults: dict[str, str] = {}
        self._first_notice = _LOCAL_START if settings.name == "local" else 0.0
        self._said_waiting = False
        self._results = 0
        self._renew()

    def note_result(self) -> None:
        """Only a result renews the allowance, so workers that come and go cannot do so for ever."""
        self._results += 1
        self._renew()

    def _renew(self) -> None:
        self._stalled = self._idle = self._quiet = 0.0
        self._next_notice, self._next_long_notice = self._first_notice, _LONG_BATCH

    def without_scheduler(self, seconds: float) -> None:
        self._stall(seconds, "the Dask scheduler", "the Dask scheduler gave no answer", "")

    def observe(self, seconds: float, workers: Mapping[str, Worker], oldest: str) -> None:
        """`seconds` have passed since the last call, and `oldest` names what is waited for."""
        self._report_faults(workers)
        supply = self._upkeep(workers, self._results)
        sound = sum(worker.fault is None for worker in workers.values())
        busy = sum(worker.busy for worker in workers.values())
        self._idle = self._idle + seconds if sound and not busy else 0.0
        detail = "; ".join(filter(None, [*_describe_faults(workers), supply]))
        if not (sound or busy):
            outcome = "no worker could work" if workers else "no worker came"
            self._stall(seconds, "workers", outcome, detail)
        elif self._idle > _IDLE_GRACE:
            self._stall(seconds, oldest, f"no worker would take on {oldest}", detail)
        else:
            if self._said_waiting:
                say(f"{counted(sound or busy, 'worker')} connected")
                self._said_waiting, self._next_notice = False, self._stalled + self._first_notice
            self._be_patient(seconds, busy, oldest)

    def _stall(self, seconds: float, awaited: str, outcome: str, detail: str) -> None:
        self._stalled += seconds
        limit, detail = self._settings.wait_s, f" ({detail})" if detail else ""
        if self._stalled > limit:
            raise ClusterError(f"{outcome} within cluster.wait_s = {limit:g} s{detail}")
        if self._stalled >= self._next_notice:
            self._said_waiting, self._next_notice = True, self._stalled + _REMINDER
            say(f"Waiting for {awaited}, for up to {limit - self._stalled:.0f} s more{detail}")

    def _be_patient(self, seconds: float, busy: int, oldest: str) -> None:
        self._quiet += seconds
        if self._quiet > self._next_long_notice:
            self._next_long_notice *= 2
            say(
                f"Waiting for {oldest}: no result in {self._quiet:.0f} s, with "
                f"{counted(busy, 'worker')} busy. Ctrl-C stops, and keeps what is done"
            )

    def _report_faults(self, workers: Mapping[str, Worker]) -> None:
        """Each once, though a worker near its memory limit may pause and go on many times."""
        new = {a: w for a, w in workers.items() if w.fault and self._faults.get(a) != w.fault}
        for line in _describe_faults(new):
            say(f"Passing over {line}")
        self._faults |= {address: str(worker.fault) for address, worker in new.items()}


def _describe_faults(workers: Mapping[str, Worker]) -> list[str]:
    names = defaultdict(list)
    for worker in workers.values():
        if worker.fault:
            names[worker.fault].append(worker.name)
    return [f"{_listed(sorted(each))}: {fault}" for fault, each in names.items()]


def _listed(names: list[str]) -> str:
    more = f" and {len(names) - _NAMED:,} more" if len(names) > _NAMED else ""
    return f"worker{'s' * (len(names) > 1)} {', '.join(names[:_NAMED])}{more}"
