"""`splashdown recheck`: the stored ascent in the day's air, against its published areas."""

import argparse
import re
from contextlib import closing
from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING

from splashdown.cli.parser import LAW_KEY, Parser
from splashdown.errors import InputError
from splashdown.text.messages import printable

if TYPE_CHECKING:
    from splashdown.model.run import Job
    from splashdown.report.measures.bodies import Drops

FURTHER_FLIGHTS = 1000

_OF_THE_DAY = re.compile(
    r"(wind|winds|atmosphere|cluster)(\..+)?|noise\.(air_.+|density_sigma_percent)"
    r"|campaign\.seed|mission\.bearable_(q_alpha|dynamic_pressure)_.+"
)
_DESCRIPTION = """\
Fly a campaign's ascent again in the day's air, with its payload, its steering and its guidance's
model of the air as they are stored. Say GO only if the areas in its notices are shown to hold
their containment, and the loads their limits. Nothing in RUN is changed.

The keys are wind, winds.BODY, atmosphere, noise.air_*, noise.density_sigma_percent,
mission.bearable_q_alpha_kpa_deg, mission.bearable_dynamic_pressure_kpa, cluster, campaign.seed
(of the further flights) and the campaign's own algorithm.law.

The exit status is 0 for GO, 1 for NO-GO, and 2 for bad input.

example:
  splashdown recheck outputs/range wind=today.csv noise.air_wind_sigma_m_s=4"""


def main(argv: list[str]) -> int:
    parser = Parser("recheck", _DESCRIPTION)
    add = parser.add_argument
    add("run", type=Path, metavar="RUN", help="a campaign's output folder")
    add("overrides", nargs="*", metavar="KEY=VALUE", help="the day's air")
    add(
        "--flights",
        type=int,
        metavar="N",
        help=f"the most (default: the campaign's and {FURTHER_FLIGHTS:,})",
    )
    add("--notices", type=Path, metavar="FILE", help="the announced.geojson (default: that in RUN)")
    options = parser.parse_intermixed_args(argv)
    if options.flights is not None and options.flights < 1:
        raise InputError(f"--flights must be at least 1, not {options.flights}")

    from splashdown.campaign.recheck import rounds
    from splashdown.model.imported import Imported
    from splashdown.report.measures.recheck import checks, unshowable
    from splashdown.report.reading.published import PUBLISHED_FILE, read_published
    from splashdown.report.tables.recheck import verdict_text
    from splashdown.safety.recheck import Finding

    stored, today = _jobs(options)
    job, file = _drops(stored, today), options.notices or stored.output / PUBLISHED_FILE
    if options.notices or file.exists():
        published, buffer = read_published(file, job.result)
    else:
        published, buffer = job.notices, job.report["buffer_nm"]
    if not (areas := [each.area for notices in published.values() for each in notices]):
        raise InputError(f"{options.run} has no hazard area to check; its report says why")
    job, own = replace(job, containment=areas[0].containment), stored.campaign.runs
    if faults := unshowable(job, published):
        print(printable(f"NO-GO: {'; '.join(faults)}."))
        return 1

    most = options.flights or own + FURTHER_FLIGHTS
    if isinstance(stored.scenario, Imported) and stored.scenario.distinct.max() > 1:
        most = min(most, own)  # further flights would only repeat the trajectories
    with closing(rounds(stored, today, own, most)) as flying:
        for flown in flying:
            found = list(checks(job, published, flown))
            findings = {each.finding for each in found}
            if Finding.FAILS in findings or findings == {Finding.HOLDS}:
                break
    print(verdict_text(job, buffer, found, flown["status"]))
    return int(findings != {Finding.HOLDS})


def _jobs(options: argparse.Namespace) -> "tuple[Job, Job]":
    """As it is stored, and with the day's keys."""
    from splashdown.campaign.laws import with_law
    from splashdown.campaign.replay import flyable_job
    from splashdown.config.compose import amend_job, restore_job
    from splashdown.store.results import reading

    laws = [line.removeprefix(LAW_KEY) for line in options.overrides if line.startswith(LAW_KEY)]
    overrides = [line for line in options.overrides if not line.startswith(LAW_KEY)]
    for line in overrides:
        if not _OF_THE_DAY.fullmatch(key := line.partition("=")[0].lstrip("+").lower()):
            raise InputError(f"{key}: the ascent is frozen; recheck --help lists the day's keys")
    with reading(options.run) as campaign:
        if not campaign.attrs.get("complete"):
            raise InputError(f"{options.run} has no whole campaign; run it to its end first")
        stored = with_law(flyable_job(campaign, restore_job, laws[-1] if laws else None))
        if campaign.attrs.get("law_digest") != stored.law_digest:
            raise InputError(f"algorithm.law={stored.law}: its source has changed since it flew")
    return stored, amend_job(stored, ["cluster=local", *overrides])


def _drops(stored: "Job", today: "Job") -> "Drops":
    """The stored campaign's areas, with the day's settings."""
    from splashdown.report.measures.bodies import drops_of
    from splashdown.report.measures.flights import lacks, read_flights
    from splashdown.report.reading.settings import flatten
    from splashdown.report.reading.sources import find_jobs
    from splashdown.store.results import CAMPAIGN_FILE

    (result,), _ = find_jobs([stored.output / CAMPAIGN_FILE])
    job = drops_of(result, read_flights([result])[0])
    result = replace(result, settings=flatten(today.config))
    for body in job.bodies:
        if not body.lacks and (lacking := lacks(result, body.name)):
            raise InputError(f"{lacking[0]} must be above 0, since no air is known exactly")
    return replace(job, result=result)
