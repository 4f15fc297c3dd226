"""What a reader must not miss, said at the top of the page and last in the terminal."""

from collections import Counter
from collections.abc import Iterator

import numpy as np

from splashdown.geography.coast import count_on_land, land_within
from splashdown.geography.plane import unit_circle
from splashdown.geography.surface import Chart, Surface
from splashdown.geography.zones import violations, zones_of
from splashdown.model.arrays import Array, Integers
from splashdown.model.records import Status
from splashdown.report.measures.advice import is_unfinished
from splashdown.report.measures.bodies import Drops
from splashdown.report.measures.flights import Flights, status_name
from splashdown.report.measures.loads import kept_heat_flux, structural_loads
from splashdown.report.reading.rare import rare_file
from splashdown.report.reading.sources import Failure, Result
from splashdown.report.tables.table import Number
from splashdown.safety.tails import RareFlights

INLAND = 50e3
"""A pad with land this many metres away on all sides is not on a coast."""

VIOLATES, ASHORE = "the stage violates the zones", "the stage falls on land"


def alerts(drops: list[Drops], failures: list[Failure]) -> list[str]:
    results = [job.result for job in drops]
    jobs = len(results) + len(failures)
    found = [f"Jobs that failed: {len(failures)} of {jobs}."] if failures else []
    unchecked = dict.fromkeys(why for result in results for why in result.unchecked)
    found += [f"Zones NOT CHECKED: {why}" for why in unchecked]
    for job in drops:
        found += _partial(job.flights, job.rare, jobs > 1) if job.flights else []
        found += [f"{_speaker(job, jobs > 1)}: {line}" for line in _of_job(job)]
    return found + _of_bodies(drops, jobs > 1)


def _speaker(job: Drops, named: bool) -> str:
    return job.result.label if named else "Warning"


def _of_job(job: Drops) -> Iterator[str]:
    if job.flights:
        yield from _of_campaign(job.flights)
        yield from _of_rare_flights(job.flights, job.rare)
    yield from (f"{line}." for line in job.result.nominal.remarks.item().splitlines())
    if job.result.campaign_file is None and not job.result.is_imported:
        yield from _of_nominal(job.result)


def _of_bodies(drops: list[Drops], named: bool) -> list[str]:
    """A warning about a body that several jobs share is given once."""
    labels: dict[str, list[str]] = {}
    for job in drops:
        for line in _ashore(job):
            labels.setdefault(line, []).append(_speaker(job, named))
        for name, count in job.strays.items():
            line = f"{name} stays in orbit in the nominal, but falls in {count} flights"
            labels.setdefault(line, []).append(_speaker(job, named))
    return [
        f"{jobs[0] if len(jobs) == 1 else f'In {len(jobs)} of {len(drops)} jobs'}: {line}."
        for line, jobs in labels.items()
    ]


def _ashore(job: Drops) -> Iterator[str]:
    result = job.result
    for body in job.bodies:
        broken = bool(body.debris.area)
        if body.falls_on_land and (broken or body.name != result.guided or result.is_imported):
            what = f"debris of {body.name}" if broken else body.name
            yield f"{what} falls on land" + _pad_inland(result) * (body is job.bodies[0])
        elif body.polygon and land_within(body.polygon.shape):
            yield f"the {body.kind} of {body.name} covers land"


def _pad_inland(result: Result) -> str:
    if result.is_imported:
        return ""
    site = float(result.nominal.site_longitude), float(result.nominal.site_latitude)
    around = Chart(Surface.of(result.nominal), *site).locate(INLAND * unit_circle(24))
    if count_on_land(*around.T) < len(around):
        return ""
    if site[1] == 0 and result.settings.get("mission.name") == "polar_700":
        return ": the paper's idealised pad, Kourou moved to the equator, lies inland in Brazil"
    return ": the pad lies inland"


def _partial(flights: Flights, rare: RareFlights | None, named: bool) -> Iterator[str]:
    job = flights.result.label if named else "the campaign"
    if flights.missing:
        yield f"PARTIAL: {job} lacks {flights.missing} of its {flights.requested} flights."
    if is_unfinished(flights, rare):
        yield f"PARTIAL: {job} lacks the rare flights of its hazard.flights; run it again."


def _of_campaign(flights: Flights) -> Iterator[str]:
    of_all = f"of {flights.flown} flights"
    if flights.failed:
        yield f"{flights.failed} {of_all} failed ({_causes(flights['status'])})."
    if flights.result.is_imported:  # it has no guided stage, and no loads
        return
    if flights.zones and (violating := flights.violations()[-1][1].sum()):
        yield f"in {violating} {of_all} {VIOLATES}."
    if ashore := flights.on_land:
        yield f"in {ashore} {of_all} {ASHORE}."
    if flights.overheated:
        yield f"in {flights.overheated} {of_all} the heat flux is above the bearable."
    for load in structural_loads([flights.nominal]):
        if passed := load.passed(flights.result, flights.peaks(load)):
            highest = Number.at_most(load.factor * np.nanmax(flights.peaks(load)), load.style)
            reach = f"up to {highest} {load.unit}"
            yield f"in {passed} {of_all} {load.title} passes its limit, {reach}."


def _of_rare_flights(flights: Flights, rare: RareFlights | None) -> Iterator[str]:
    if rare is None and (file := rare_file(flights.result)):
        yield f"{file} is NOT USED, as it set out from other flights than the campaign's."
    if rare is not None and len(failed := rare.search.run[rare.status != Status.SCORED]):
        yield (
            f"{len(failed)} of {len(rare.status)} rare flights failed ({_causes(rare.status)}). "
            f"To see why: {flights.result.replay(failed[0])}"
        )


def _causes(statuses: Array | Integers) -> str:
    counts = Counter(statuses[statuses != Status.SCORED].tolist()).most_common()
    return ", ".join(f"{status_name(status)}: {count}" for status, count in counts)


def _of_nominal(result: Result) -> Iterator[str]:
    nominal = result.nominal
    place = np.atleast_1d(nominal.splashdown_longitude.values, nominal.splashdown_latitude.values)
    if violations(zones_of(result.zones, result.guided), *place)[-1][1].any():
        yield f"{VIOLATES}."
    if count_on_land(*place):
        yield f"{ASHORE}."
    if nominal.peak_heat_flux > kept_heat_flux(nominal):
        yield "the heat flux is above the bearable."
