"""One command's jobs from start to end: claim the folders, solve the nominals, fly the flights."""

import math
import time
from collections.abc import Iterator, Sequence
from contextlib import ExitStack, closing, contextmanager
from dataclasses import dataclass
from itertools import compress, groupby
from pathlib import Path

from splashdown.campaign import interrupts, rare, tasks
from splashdown.campaign.clusters import check_cluster, connect
from splashdown.campaign.flights import fly_missing
from splashdown.campaign.laws import DriversLaw, check_copy, is_interactive, with_law
from splashdown.campaign.nominals import Solve, has_nominal, share_stored, solve_groups
from splashdown.campaign.pool import InProcess, Pool
from splashdown.campaign.progress import counted, say
from splashdown.campaign.settings import ClusterConfig
from splashdown.errors import ClusterError, SplashdownError
from splashdown.model.records import Nominal
from splashdown.model.run import Job
from splashdown.store import folder, provenance
from splashdown.store.files import DiskError
from splashdown.store.flights import FlightStore

_NOT_RUN = "This job has not been run to its end; the same command goes on with it."


@dataclass
class Work:
    """A job whose folder is locked, and its progress."""

    job: Job
    store: FlightStore | None
    """None if only the nominal is asked for."""
    error: SplashdownError | None = None
    searched: bool = False
    """Whether this command has seen the search for rare flights to its end."""

    def flights_due(self) -> int:
        """An upper bound on the flights that are still to be flown."""
        if self.store is None:
            return 0
        if missing := len(self.store.missing()):
            return missing + self.job.hazard.flights * rare.is_wanted(self.job)
        return rare.flights_due(self.job)

    def shortfall(self) -> str | None:
        """Why the job is not a success, or None if it is."""
        faults = [str(self.error)] if self.error else []
        if not has_nominal(self.job):
            return faults[0] if faults else "not run"
        if self.store is not None:
            runs, failed = self.job.campaign.runs, len(self.store.failed)
            if self.store.flown < runs:
                faults.append(f"partial: {self.store.flown:,} of {runs:,} flights are flown")
            if failed:
                faults.append(f"{failed:,} of {runs:,} flights failed")
            if self.store.flown == runs and not self.searched and rare.flights_due(self.job):
                faults.append("partial: the search for rare flights has not come to its end")
        return "; ".join(faults) or None

    def say(self, message: str) -> None:
        say(f"{self.job.label}: {message}" if self.job.label else message[0].upper() + message[1:])


@contextmanager
def claim(
    jobs: Sequence[Job], restore: folder.Restore, *, flights: bool, root: Path | None
) -> Iterator[list[Work]]:
    """Lock the jobs' folders, and the sweep's `root`. Raises InputError before any work."""
    if flights or len(jobs) > 1:  # one nominal starts no cluster
        for job in jobs:
            check_cluster(_cluster(job))
    if flights:
        jobs = [with_law(job) for job in jobs]
    folder.allow_locks(len(jobs))
    work = {}
    with ExitStack() as locks:
        if root is not None:
            locks.enter_context(folder.locked(root))
        # Existing folders first, so that a refusal leaves no new ones behind.
        for job in sorted(jobs, key=lambda job: not job.output.exists()):
            locks.enter_context(folder.locked(job.output))
            job = folder.check_contents(job, restore)
            work[job.output] = Work(job, FlightStore(job) if flights else None)
        for job in jobs:
            if not has_nominal(job):
                folder.mark_failed(job.output, _NOT_RUN)
        yield [work[job.output] for job in jobs]


def execute(work: Sequence[Work], solve: Solve = tasks.solve) -> None:
    """Do what is missing. A job's own failure goes into its `Work`, and the others go on."""
    for settings, group in groupby(work, key=lambda item: _cluster(item.job)):
        _execute(list(group), settings, solve)


def _cluster(job: Job) -> ClusterConfig:
    return ClusterConfig(**job.config["cluster"])


def _execute(work: Sequence[Work], settings: ClusterConfig, solve: Solve) -> None:
    unsolved = share_stored([item.job for item in work])
    for item in work:
        if has_nominal(item.job):
            _open(item)
    due = [item.flights_due() for item in work]
    flights = max(due)
    if len(unsolved) > 1 or flights:
        tasks.load_kernels()  # before any worker starts, so that none of them compiles
    with ExitStack() as stack:
        pool: Pool | InProcess = InProcess()
        if len(unsolved) > 1 or (flights and not _flies_here(work, settings)):
            # An array's tasks share the sweep's root, and none of them holds its lock.
            first = work[0].job
            root = first.sweep_root if first.sweep_root and len(work) > 1 else first.output
            pool = stack.enter_context(connect(settings, max(flights, len(unsolved)), root))
            _try_laws([item.job for item in compress(work, due)], pool)
        by_folder = {item.job.output: item for item in work}
        with closing(solve_groups(unsolved, pool, solve)) as solved:
            for job, result in solved:
                _record_nominal(by_folder[job.output], result)
        for item in work:
            _fly(item, pool)


def _try_laws(due: Sequence[Job], pool: Pool) -> None:
    """Check that a worker can import each law, so that a sweep stops before any work."""
    laws = [law for law in dict.fromkeys(map(DriversLaw.of, due)) if law]
    results = pool.map(
        lambda batch: (check_copy, (laws[batch[0]],)), ([n] for n in range(len(laws)))
    )
    with interrupts.deferred(), closing(results):
        for (number,), survived in results:
            if not survived:
                raise ClusterError(f"algorithm.law={laws[number].name}: workers die importing it")


def _flies_here(work: Sequence[Work], settings: ClusterConfig) -> bool:
    """Whether this process is to fly: all that is asked is one flight, or only it has the law."""
    asked = sum(item.job.campaign.runs + item.job.hazard.flights for item in work)
    return settings.name == "local" and (asked == 1 or is_interactive(work[0].job))


def _record_nominal(item: Work, result: Nominal | SplashdownError) -> None:
    if isinstance(result, SplashdownError):
        item.error = result
        folder.mark_failed(item.job.output, str(result))
        if item.job.label:
            item.say("no nominal was found")
        return
    if math.isfinite(result.payload_mass):  # a user's trajectory has none
        latitude = math.degrees(result.splashdown_latitude)
        item.say(f"nominal payload {result.payload_mass:.1f} kg, splash-down at {latitude:.2f}°")
    _open(item)


def _open(item: Work) -> None:
    """Replace the job's failed.txt with a campaign.nc that says how many flights are due."""
    if item.store is not None:
        item.store.announce()
    folder.clear_failure(item.job.output)


def _fly(item: Work, pool: Pool | InProcess) -> None:
    interrupts.check()
    if item.store is None or item.error:
        return
    try:
        _fly_campaign(item, item.store, pool)
        _search(item, pool)
    except (ClusterError, DiskError):  # the next job would fare no better
        raise
    except SplashdownError as error:
        item.error = error


def _fly_campaign(item: Work, store: FlightStore, pool: Pool | InProcess) -> None:
    runs, missing, start = item.job.campaign.runs, len(store.missing()), time.monotonic()
    if store.damaged and missing:
        item.say("the checkpoint is cut off or damaged; the flights lost with it are flown again")
    if not missing:
        store.publish()
        item.say(f"nothing to fly: {runs:,} of {counted(runs, 'flight')} stored")
        return
    for versions in store.earlier_versions:
        others = ", ".join(provenance.changed_versions(versions))
        item.say(f"the stored flights were flown with {others}; new ones may differ from them")
    stored = f"; {runs - missing:,} of {runs:,} are stored" if missing < runs else ""
    item.say(f"flying {counted(missing, 'flight')}{stored}")
    fly_missing(item.job, store, pool)
    item.say(f"flew {counted(missing, 'flight')} in {time.monotonic() - start:.1f} s")


def _search(item: Work, pool: Pool | InProcess) -> None:
    if rare.is_wanted(item.job):
        rare.RareSearch(item.job).run(pool, item.say)
        item.searched = True
    elif item.job.hazard.flights:
        item.say("the campaign's own flights can show hazard.containment: hazard.flights is unused")
