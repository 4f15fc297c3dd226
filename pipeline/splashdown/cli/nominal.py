"""`splashdown nominal`: the optimal ascent from the pad."""

import sys
from contextlib import closing, nullcontext

from splashdown.campaign.head_start import HeadStart
from splashdown.cli.parser import JobParser

_DESCRIPTION = """\
Optimise the ascent from the pad, and write OUTPUT/nominal.nc and OUTPUT/report.html.

A sweep is solved in parallel and goes on past a mission that has no solution, whose folder
then holds the reason in failed.txt. Giving the same output again solves only what is missing.

examples:
  splashdown nominal mission.altitude_km=600
  splashdown nominal -m mission.splashdown_latitude_deg=55,60,65,70 output=outputs/latitudes"""


def main(argv: list[str]) -> int:
    _, overrides = JobParser("nominal", _DESCRIPTION).parse_known_args(argv)
    # Once these are imported, as in a caller's own program, a second process gains nothing.
    imported = "numba" in sys.modules or "xarray" in sys.modules
    with nullcontext() if imported else closing(HeadStart()) as solver:
        from splashdown.config.building.idle import warn_of_unflown
        from splashdown.config.compose import compose_jobs

        jobs = compose_jobs(overrides)
        warn_of_unflown(jobs)
        options = {}
        # A sweep goes to a cluster, and an earlier run's folder may change what is solved.
        if solver and len(jobs) == 1 and not any(jobs[0].output.glob("*")):
            solver.begin(jobs[0].scenario)
            options["solve"] = lambda _: solver.result(meanwhile=_preload_report)
        elif solver:
            solver.close()

        from splashdown.cli.jobs import carry_out

        return carry_out(jobs, flights=False, root=jobs[0].sweep_root, **options).status


def _preload_report() -> None:
    from splashdown.report.api import preload

    preload()
