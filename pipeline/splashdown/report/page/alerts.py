"""What a reader must not miss, said at the top of the page and last in the terminal."""

import shlex
from collections import Counter
from collections.abc import Iterator

import numpy as np

from splashdown.geography.coast import count_on_land
from splashdown.geography.zones import Zone, violations
from splashdown.report.measures.earth import earth_of
from splashdown.report.measures.flights import Flights, status_name
from splashdown.report.measures.loads import structural_loads
from splashdown.report.reading.sources import Failure, Result

VIOLATES, ASHORE = "the stage violates the zones", "the stage falls on land"


def alerts(
    results: list[Result], campaigns: list[Flights], failures: list[Failure], zones: list[Zone]
) -> list[str]:
    jobs = len(results) + len(failures)
    found = [f"Jobs that failed: {len(failures)} of {jobs}."] if failures else []
    if not zones:
        named = dict.fromkeys(shlex.quote(str(result.zones)) for result in results if result.zones)
        found += [f"Zones NOT CHECKED: use splashdown report --zones {path}" for path in named]
    for flights in campaigns:
        found += _of_campaign(flights, zones)
    for result in results:
        found += [f"{result.label}: {line}." for line in result.nominal.remarks.item().splitlines()]
        if result.campaign_file is None:
            found += _of_nominal(result, zones)
    return found


def _of_campaign(flights: Flights, zones: list[Zone]) -> Iterator[str]:
    label, of_all = flights.result.label, f"of {flights.flown} flights"
    qualify = flights.earth.qualify
    if flights.missing:
        yield f"PARTIAL: {label} lacks {flights.missing} of its {flights.requested} flights."
    if flights.failed:
        statuses = Counter(flights["status"][~flights.scored]).most_common()
        causes = ", ".join(f"{status_name(status)}: {count}" for status, count in statuses)
        yield f"{label}: {flights.failed} {of_all} failed ({causes})."
    if zones and (violating := flights.violations(zones)[-1][1].sum()):
        yield f"{label}: in {violating} {of_all} {qualify(VIOLATES)}."
    if ashore := flights.on_land:
        yield f"{label}: in {ashore} {of_all} {qualify(ASHORE)}."
    if flights.overheated:
        yield f"{label}: in {flights.overheated} {of_all} the heat flux is above the bearable."
    for load in structural_loads([flights.nominal]):
        if passed := load.passed(flights.nominal, flights.peaks(load)):
            highest = f"{load.factor * np.nanmax(flights.peaks(load)):{load.style}} {load.unit}"
            yield f"{label}: in {passed} {of_all} {load.title} passes its limit, up to {highest}."


def _of_nominal(result: Result, zones: list[Zone]) -> Iterator[str]:
    nominal, qualify = result.nominal, earth_of(result).qualify
    place = np.atleast_1d(nominal.splashdown_longitude.values, nominal.splashdown_latitude.values)
    if zones and violations(zones, *place)[-1][1].any():
        yield f"{result.label}: {qualify(VIOLATES)}."
    if count_on_land(*place):
        yield f"{result.label}: {qualify(ASHORE)}."
    if nominal.peak_heat_flux > nominal.bearable_heat_flux:
        yield f"{result.label}: the heat flux is above the bearable."
