"""Giving each job its nominal.nc, solved once for all the jobs that share it."""

from collections.abc import Callable, Generator, Sequence
from contextlib import closing

from splashdown.campaign import interrupts
from splashdown.campaign.pool import InProcess, Pool
from splashdown.campaign.progress import counted, progress, say
from splashdown.errors import SplashdownError
from splashdown.model.ascent import Ascent
from splashdown.model.imported import Imported
from splashdown.model.records import Nominal
from splashdown.model.run import Job
from splashdown.model.scenario import Scenario
from splashdown.store.netcdf import copy_nominal, write_nominal
from splashdown.store.results import NOMINAL_FILE

Solve = Callable[[Scenario | Imported], Nominal | SplashdownError]


def has_nominal(job: Job) -> bool:
    return (job.output / NOMINAL_FILE).exists()


def share_stored(jobs: Sequence[Job]) -> list[list[Job]]:
    """Copy stored nominals to the jobs that lack them; return the groups that still need one."""
    groups: dict[Ascent | Imported, list[Job]] = {}
    for job in jobs:
        groups.setdefault(job.scenario.ascent, []).append(job)
    for group in groups.values():
        if source := next(filter(has_nominal, group), None):
            for job in group:
                if not has_nominal(job):
                    copy_nominal(source.output / NOMINAL_FILE, job.output / NOMINAL_FILE, job)
    return [group for group in groups.values() if not has_nominal(group[0])]


def solve_groups(
    groups: Sequence[Sequence[Job]], pool: Pool | InProcess, solve: Solve
) -> Generator[tuple[Job, Nominal | SplashdownError], None, None]:
    """Solve and store each group's nominal, and yield each job with it or with its error."""
    if not groups:
        return
    say(f"Solving {counted(len(groups), 'nominal ascent')}")
    if len(groups) == 1:  # solved here, while any workers start
        pool = InProcess()
    results = pool.map(
        lambda batch: (solve, (groups[batch[0]][0].scenario,)),
        ([index] for index in range(len(groups))),
    )
    with interrupts.deferred(), closing(results), progress("Nominals", len(groups)) as advance:
        for (index,), result in results:
            advance(1)
            for job in groups[index]:
                if isinstance(result, Nominal):
                    write_nominal(job.output / NOMINAL_FILE, result, job)
                yield job, result or SplashdownError("its worker died each time it was solved")
