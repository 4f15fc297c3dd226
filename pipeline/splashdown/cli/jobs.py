"""What `run` and `nominal` share: their arguments, and the way from jobs to an exit status."""

import argparse
import shlex
from collections.abc import Sequence
from pathlib import Path
from typing import TYPE_CHECKING

from splashdown.errors import InputError, SplashdownError
from splashdown.text.messages import printable

if TYPE_CHECKING:
    from splashdown.campaign.driver import Work
    from splashdown.campaign.nominals import Solve
    from splashdown.model.run import Job


class JobParser(argparse.ArgumentParser):
    """Leaves the overrides, and the options that go with them, to `compose_jobs`."""

    def __init__(self, command: str, description: str) -> None:
        super().__init__(
            prog=f"splashdown {command}",
            usage="%(prog)s [options] [KEY=VALUE ...]",
            description=description,
            formatter_class=argparse.RawDescriptionHelpFormatter,
            allow_abbrev=False,
        )

    def format_help(self) -> str:
        from splashdown.config.compose import overrides_help

        return f"{super().format_help()}\n{overrides_help().rstrip()}\n"


def carry_out(
    jobs: Sequence["Job"], *, flights: bool, root: Path | None, solve: "Solve | None" = None
) -> int:
    """Run the jobs and report each, and their sweep at `root`. Returns the exit status."""
    from splashdown.campaign import driver, interrupts, tasks
    from splashdown.campaign.progress import say
    from splashdown.config.compose import restore_job
    from splashdown.config.reading.inputs import escape
    from splashdown.store.files import DiskError

    with interrupts.handled(), driver.claim(jobs, restore_job, flights=flights, root=root) as work:
        stopped, disk_full = None, False
        try:
            save_configs(work)
            driver.execute(work, solve or tasks.solve)
        except KeyboardInterrupt:
            stopped = "Interrupted"
        except InputError:
            raise
        except SplashdownError as error:
            stopped, disk_full = f"Stopped: {error}", isinstance(error, DiskError)
        empty = all(item.store is not None and not item.store.flown for item in work)
        reported = not (empty or disk_full) and _report(work, root, each=stopped is None)
        failed = _list_failures(work)
        if stopped:
            output = shlex.quote(f"output={escape(jobs[0].sweep_root or jobs[0].output)}")
            say(stopped)
            say(f"To go on from what is stored, give the same command with {output}")
    return int(failed or not reported or stopped is not None)


def save_configs(work: Sequence["Work"]) -> None:
    """`nominal` leaves a campaign's config, which says more, as it is."""
    from splashdown.config.saving import save_config
    from splashdown.store.results import CAMPAIGN_FILE

    for item in work:
        if item.store is not None:
            save_config(item.job, "run")
        elif not (item.job.output / CAMPAIGN_FILE).exists():
            save_config(item.job, "nominal")


def _report(work: Sequence["Work"], root: Path | None, each: bool) -> bool:
    """Write the reports and print the last one's table; say whether all could be written."""
    from splashdown.campaign import interrupts
    from splashdown.campaign.nominals import has_nominal
    from splashdown.campaign.progress import progress, say
    from splashdown.report.api import write_report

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


def _list_failures(work: Sequence["Work"]) -> bool:
    from splashdown.campaign.progress import say
    from splashdown.store.results import replay_command

    failures = [(item, fault) for item in work if (fault := item.shortfall())]
    if failures and len(work) > 1:
        say(f"{len(failures)} of {len(work)} jobs fell short:")
    for item, fault in failures:
        say(f"{item.job.label or 'splashdown'}: {fault}")
        if item.store is not None and len(item.store.failed):
            law = item.job.scenario.algorithm.law
            say(f"  To see why: {replay_command(item.job.output, item.store.failed[0], law)}")
    return bool(failures)
