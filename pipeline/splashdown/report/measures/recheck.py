"""What a launch day must show: each published area holds its bodies, and each load its limit."""

import math
from collections.abc import Iterator, Mapping
from typing import Any, NamedTuple

import numpy as np

from splashdown.geography.gnomonic import Gnomonic, from_degrees
from splashdown.geography.surface import WGS_84, Chart
from splashdown.geography.zones import Flags
from splashdown.model.records import Status
from splashdown.report.measures.bodies import AIRCRAFT, SHIPS, Drops
from splashdown.report.measures.flights import counted
from splashdown.report.measures.loads import loads_of
from splashdown.report.reading.sources import Result
from splashdown.safety.counting import Split, allowed_outside, split
from splashdown.safety.hazard import HazardArea
from splashdown.safety.merging import Announced
from splashdown.safety.recheck import Finding, finding, outside, shortfall
from splashdown.safety.scatter import Scatter
from splashdown.store.impacts import scatters_in
from splashdown.store.trajectories.track import turned

LOST = (Status.DIVERGED, Status.ERROR, Status.LAW_FAILED, Status.LOST_CONTROL)
"""Such a flight's peaks are not those of a whole ascent, so it counts as above every limit."""
Columns = Mapping[str, Any]
_WHERE = {SHIPS: "the ships' area", AIRCRAFT: "the aircraft area"}


class Check(NamedTuple):
    subject: str
    finding: Finding
    beyond: Flags
    """For each flight that counts."""
    detail: str = ""


def unshowable(job: Drops, published: dict[str, list[Announced]]) -> list[str]:
    """What no number of flights in another air can show."""
    faults = [
        f"{body.name} has no published area for {audience}"
        for body in job.bodies
        for audience in (SHIPS, AIRCRAFT)
        if not any(body.name in each.bodies for each in published.get(audience, []))
    ]
    faults += [f"{name} falls in some flights, and has no area" for name in job.strays]
    if not (job.result.is_imported or job.result.settings["noise.lower_stages"]):
        faults.append("without noise.lower_stages, no flight meets the loads in the lower air")
    return faults


def checks(job: Drops, published: dict[str, list[Announced]], flown: Columns) -> Iterator[Check]:
    """`flown` starts with the campaign's own draws."""
    assert job.flights is not None
    for audience, notices in published.items():
        scatters = scatters_in(flown, job.flights.impacts, aloft=audience == AIRCRAFT)
        scatters = counted(scatters, flown["repeats"])
        for body, area in ((body, each.area) for each in notices for body in each.bodies):
            own = len(job.flights.impacts[body].time)
            subject, track = f"{body} in {_WHERE[audience]}", _track(job.result, body)
            yield _of_area(subject, area, scatters[body], own, track)
    if not job.result.is_imported:
        yield from _loads(job.result, job.containment, job.flights.flown, flown)


def _of_area(subject: str, area: HazardArea, scatter: Scatter, own: int, track: Chart) -> Check:
    beyond, (shaping, allowed) = outside(area, scatter), split(own, area.containment)
    # A flight that is lost counts against an area even among those that shaped it.
    lost = int(np.isnan(scatter.first_time[: max(shaping, 0)]).sum())
    found = finding(beyond, area.containment, own, Split(shaping, allowed - lost))
    if found is Finding.HOLDS or not beyond.any():
        return Check(subject, found, beyond)
    if (short := shortfall(area, scatter, track)) is None:
        return Check(subject, found, beyond, "they were lost before dropping it, or it stays up")
    needed = f"needs {short.distance / 1e3:.1f} km more; " * (short.distance >= 50)
    furthest = f"the furthest is {short.furthest / 1e3:.1f} km out"
    return Check(subject, found, beyond, f"{short.side}: {needed}{furthest}")


def _loads(result: Result, containment: float, own: int, flown: Columns) -> Iterator[Check]:
    test, is_lost = Split(0, allowed_outside(own, containment)), np.isin(flown["status"], LOST)
    yield Check("the vehicle under control", finding(is_lost, containment, own, test), is_lost)
    for load in loads_of([result.nominal]):
        if math.isfinite(limit := load.bearable(result)):
            peaks = flown[load.peak]
            beyond, highest = is_lost | (peaks > limit), np.fmax.reduce(peaks)
            detail = f"up to {load.factor * highest:{load.style}} {load.unit}"
            title = load.title.partition(";")[0]
            subject = f"{title} within {load.factor * limit:{load.style}} {load.unit}"
            yield Check(subject, finding(beyond, containment, own, test), beyond, detail)


def _track(result: Result, body: str) -> Chart:
    """Centred on the body's nominal impact, and heading on round its plane of flight."""
    own, spin = result.nominal.sel(body=body), result.settings["earth.spin_rad_s"]
    position = own.separation_position.values
    impact = np.array([own.impact_longitude, own.impact_latitude])
    normal = np.cross(position, own.separation_velocity.values - np.cross([0, 0, spin], position))
    pole = turned(normal[np.newaxis], -spin * own.impact_time.values)[0]
    east, north, _ = Gnomonic.at(up := from_degrees(impact)).axes @ np.cross(pole, up)
    return Chart(WGS_84, impact[0], impact[1], math.degrees(math.atan2(east, north)))
