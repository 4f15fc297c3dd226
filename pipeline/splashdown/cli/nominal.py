"""`splashdown nominal`: the optimal ascent from the pad."""

import sys
from contextlib import closing
from typing import TYPE_CHECKING

from splashdown.campaign.head_start import HeadStart
from splashdown.cli.jobs import JobParser, carry_out

if TYPE_CHECKING:
    from splashdown.errors import SplashdownError
    from splashdown.model.records import Nominal
    from splashdown.model.run import Job

_DESCRIPTION = """\
Optimise the ascent from the pad, and write OUTPUT/nominal.nc and OUTPUT/report.html.

A sweep is solved in parallel and goes on past a mission that has no solution, whose folder
then holds the reason in failed.txt. Giving the same output again solves only what is missing.

examples:
  splashdown nominal mission.altitude_km=600
  splashdown nominal -m mission.splashdown_latitude_deg=55,60,65,70 output=outputs/latitudes"""


def main(argv: list[str]) -> int:
    _, overrides = JobParser("nominal", _DESCRIPTION).parse_known_args(argv)
    if "numba" in sys.modules:  # so a second process has no imports to overlap
        jobs = _jobs(overrides)
    else:
        with closing(HeadStart()) as solver:
            jobs = _jobs(overrides)
            if len(jobs) == 1:
                solver.begin(jobs[0].scenario.nominal_key())
                return carry_out(
                    jobs, flights=False, root=jobs[0].sweep_root, solve=lambda _: _result(solver)
                )
    return carry_out(jobs, flights=False, root=jobs[0].sweep_root)


def _jobs(overrides: list[str]) -> list["Job"]:
    from splashdown.config.building.idle import warn_of_unflown
    from splashdown.config.compose import compose_jobs

    jobs = compose_jobs(overrides)
    warn_of_unflown(jobs)
    return jobs


def _result(solver: HeadStart) -> "Nominal | SplashdownError":
    from splashdown.report.api import preload

    preload()
    return solver.result()
