"""`splashdown run`: the nominal ascent, then a campaign of closed-loop flights."""

from splashdown.cli.parser import JobParser
from splashdown.errors import InputError

_DESCRIPTION = """\
Optimise the ascent, fly a Monte Carlo campaign on it, print the statistics, and write
nominal.nc, campaign.nc and report.html to OUTPUT.

Flights are stored as they finish. Giving the same output again flies only what is missing,
after an interruption or with a larger campaign.runs.

examples:
  splashdown run noise=low campaign.runs=1000 output=outputs/low
  splashdown run -m algorithm=single_return,multi_return noise=low,medium,high
  splashdown run algorithm.law=my_law:MyLaw
  splashdown run cluster=slurm cluster.workers=64 cluster.partition=short"""


def main(argv: list[str]) -> int:
    parser = JobParser("run", _DESCRIPTION)
    array = parser.add_argument_group("for job arrays").add_mutually_exclusive_group()
    array.add_argument(
        "--prepare", action="store_true", help="check the jobs, make their folders and list them"
    )
    array.add_argument("--job", type=int, metavar="N", help="run only job N of that list, from 0")
    options, overrides = parser.parse_known_args(argv)

    from splashdown.config.compose import compose_jobs

    jobs = compose_jobs(overrides)
    root = jobs[0].sweep_root
    if options.job is not None:
        if not 0 <= options.job < len(jobs):
            raise InputError(f"--job is {options.job}, but the jobs are 0 to {len(jobs) - 1}")
        jobs, root = [jobs[options.job]], None

    from splashdown.cli.jobs import carry_out, prepare

    return prepare(jobs) if options.prepare else carry_out(jobs, flights=True, root=root).status
