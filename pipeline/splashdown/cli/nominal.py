"""`splashdown nominal`: the optimal ascent from the pad."""

from splashdown.cli.jobs import JobParser, carry_out

_DESCRIPTION = """\
Optimise the ascent from the pad, and write OUTPUT/nominal.nc and OUTPUT/report.html.

A sweep is solved in parallel and goes on past a mission that has no solution, whose folder
then holds the reason in failed.txt. Giving the same output again solves only what is missing.

examples:
  splashdown nominal mission.altitude_km=600
  splashdown nominal -m mission.splashdown_latitude_deg=55,60,65,70 output=outputs/latitudes"""


def main(argv: list[str]) -> int:
    _, overrides = JobParser("nominal", _DESCRIPTION).parse_known_args(argv)

    from splashdown.config.building.idle import warn_of_unflown
    from splashdown.config.compose import compose_jobs

    jobs = compose_jobs(overrides)
    warn_of_unflown(jobs)
    return carry_out(jobs, flights=False, root=jobs[0].sweep_root)
