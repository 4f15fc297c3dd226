"""What `run` and `nominal` share: the way from jobs to their reports and an exit status."""

import shlex
from collections.abc import Sequence
from pathlib import Path
from typing import NamedTuple

from splashdown.campaign import driver, interrupts, tasks
from splashdown.campaign.driver import Work
from splashdown.campaign.nominals import Solve, has_nominal
from splashdown.campaign.progress import progress, say
from splashdown.config.compose import restore_job
from splashdown.config.reading.inputs import escape
from splashdown.config.saving import save_config
from splashdown.errors import InputError, SplashdownError
from splashdown.model.run import Job
from splashdown.store.files import DiskError
from splashdown.store.results import CAMPAIGN_FILE, replay_command
from splashdown.text.messages import printable


class Attempt(NamedTuple):
    status: int
    """For the command to exit with."""
    error: BaseException | None
    """What stopped the work, or the first job that could not be finished."""


def carry_out(
    jobs: Sequence[Job], *, flights: bool, root: Path | None, solve: Solve = tasks.solve
) -> Attempt:
    """Run the jobs and report each, and their sweep at `root`."""
    with driver.claim(jobs, restore_job, flights=flights, root=root) as work:
        stopped: BaseException | None = None
        try:
            save_configs(work)
            driver.execute(work, solve)
        except InputError:
            raise
        except (KeyboardInterrupt, SplashdownError) as error:
            stopped = error
        disk_full = isinstance(stopped, DiskError)
        empty = all(item.store is not None and not item.store.flown for item in work)
        reported = not (empty or disk_full) and _report(work, root, each=stopped is None)
        failed = _list_failures(work)
        if stopped:
            output = shlex.quote(f"output={escape(jobs[0].sweep_root or jobs[0].output)}")
            say("Interrupted" if isinstance(stopped, KeyboardInterrupt) else f"Stopped: {stopped}")
            say(f"To go on from what is stored, give the same command with {output}")
    errors = filter(None, [stopped, *(item.error for item in work)])
    return Attempt(int(failed or not reported or stopped is not None), next(errors, None))


def prepare(jobs: Sequence[Job]) -> int:
    """Make the jobs' folders, and list the jobs for an array."""
    with driver.claim(jobs, restore_job, flights=True, root=jobs[0].sweep_root) as work:
        save_configs(work)
    for number, job in enumerate(jobs):
        print(number, *job.label.split())
    return 0


def save_configs(work: Sequence[Work]) -> None:
    """`nominal` does not overwrite the config of a campaign in the same folder."""
    for item in work:
        if item.store is not None:
            save_config(item.job, "run")
        elif not (item.job.output / CAMPAIGN_FILE).exists():
            save_config(item.job, "nominal")


def _report(work: Sequence[Work], root: Path | None, each: bool) -> bool:
    """Write the reports and print the last one's table; say whether all could be written."""
    from splashdown.report.api import write_report  # slow, so not before the work

    jobs = [item.job for item in work if has_nominal(item.job)]
    if not jobs:
        return True
    reports = [([job.output], job.output, job.zones) for job in jobs if each or root is None]
    if root is not None:
        reports.append(([item.job.output for item in work], root, jobs[0].zones))
    written, table = True, ""
    with progress("Reports", len(reports)) as advance:
        for paths, out, zones in reports:
            if each:
                interrupts.check()
            try:
                table = write_report(paths, out, zones)
            except (SplashdownError, OSError) as error:
                say(f"The report in {out} could not be written: {error}")
                written, table = False, ""
            advance(1)
    if table:
        print(f"\n{table.rstrip()}\n\nReport: {printable(out / 'report.html')}", flush=True)
    return written


def _list_failures(work: Sequence[Work]) -> bool:
    failures = [(item, fault) for item in work if (fault := item.shortfall())]
    if failures and len(work) > 1:
        say(f"{len(failures)} of {len(work)} jobs fell short:")
    for item, fault in failures:
        say(f"{item.job.label or 'splashdown'}: {fault}")
        if item.store is not None and len(item.store.failed):
            law = item.job.law
            say(f"  To see why: {replay_command(item.job.output, item.store.failed[0], law)}")
    return bool(failures)
