"""Where every body falls in the nominal, and a campaign's hazard areas and footprints."""

from collections.abc import Callable, Iterator, Sequence

import numpy as np

from splashdown.geography.surface import Surface
from splashdown.report.measures.bodies import Body, Drops
from splashdown.report.measures.earth import earth_of
from splashdown.report.measures.flights import Flights
from splashdown.report.tables.rows import campaign_table, km
from splashdown.report.tables.table import Number, Row, Table
from splashdown.safety.areas import SEARCHED
from splashdown.safety.hazard import PLAIN, HazardArea


def impacts(jobs: Sequence[Drops]) -> Table:
    note = (
        "These are the nominal ascent's impacts. The ballistic coefficient, the point and its time "
        "from lift-off are those of the intact body. “Debris” is the length of ground that it and "
        "its fragments cover; land and zones are judged by all of that."
    )
    return Table.of("Falling bodies", (row for job in jobs for row in _rows(job)), note, lead=1)


def _rows(job: Drops) -> Iterator[Row]:
    nominal, label, earth = job.result.nominal, job.result.label, earth_of(job.result).name
    surface = Surface.of(nominal)
    site = np.array([[float(nominal.site_longitude), float(nominal.site_latitude)]])
    ballistic = dict(zip(nominal.body.values, nominal.ballistic_coefficient.values, strict=True))
    for body in job.bodies:
        (longitude, latitude), corners = body.nominal.whole[0], body.nominal.corners
        pairs = np.repeat(corners, len(corners), axis=0), np.tile(corners, (len(corners), 1))
        yield {
            "Job": label,
            "Body": body.name,
            "kg/m²": Number(ballistic.get(body.name, np.nan)),
            "Impact s": Number(body.nominal.time[0]),
            "°N": Number(latitude, ".3f"),
            "°E": Number(longitude, ".3f"),
            "Downrange km": Number(surface.distances(site, body.nominal.whole)[0] / 1e3),
            "Debris km": Number(surface.distances(*pairs).max() / 1e3),
            "Falls on": "land" if body.falls_on_land else "sea",
            "Zones": job.in_words(body.nominal_clearance),
            "Earth": earth,
        }
    for name, perigee in zip(nominal.orbiting_body, nominal.orbiting_perigee.values, strict=True):
        fate = f"stays in orbit, perigee {perigee / 1e3:.0f} km"
        yield {"Job": label, "Body": name.item(), "Falls on": fate, "Zones": "–", "Earth": earth}


def hazard_areas(jobs: Sequence[Drops]) -> Table:
    note = "“Zones” is of the area's worst-placed point."
    return _polygons("Hazard areas", jobs, lambda body: body.area, note)


def aircraft_areas(jobs: Sequence[Drops]) -> Table:
    note = "These hold it at every height up to the ceiling, and start as it comes down to that."
    return _polygons("Aircraft areas", jobs, lambda body: body.aircraft, note)


def footprints(jobs: Sequence[Drops]) -> Table:
    note = "They show what these dispersions alone do, and are not to be published."
    return _polygons("Footprints", jobs, lambda body: body.footprint, note)


def _polygons(
    title: str, jobs: Sequence[Drops], of: Callable[[Body], HazardArea | None], remark: str
) -> Table:
    by_campaign = {job.flights: job for job in jobs if job.flights}
    methods = {PLAIN, *(each.method for job in jobs for each in map(of, job.bodies) if each)}

    def rows(flights: Flights) -> Iterator[Row]:
        job = by_campaign[flights]
        for body in job.bodies:
            if polygon := of(body):
                length, width = polygon.size
                zones = (
                    "NOT SHOWN" if body.zones and body.lacks else job.in_words(body.area_clearance)
                )
                ceiling = Number(job.result.settings["hazard.aircraft_altitude_km"], "g")
                yield {
                    "Body": body.name,
                    "Holds %": Number(100 * job.containment, ".10g"),
                    **({"Method": polygon.method} if len(methods) > 1 else {}),
                    "Length km": km(length, Number.at_most),
                    "Width km": km(width, Number.at_most),
                    "From s": Number(polygon.first_time),
                    "To s": Number(polygon.last_time),
                    **({"Ceiling km": ceiling} if polygon is body.aircraft else {"Zones": zones}),
                    "Earth": earth_of(job.result).name,
                }

    proviso = ", whatever their distribution."
    if SEARCHED in methods:
        proviso = f". That confidence is exact for plain flights, and an estimate for {SEARCHED}."
    note = (
        "At 95 % confidence, each holds all of its body's debris in that share of flights"
        f"{proviso} A flight that failed before dropping a body counts as outside its area. "
        f"The times, from lift-off, are the first and last impact in any flight. {remark}"
    )
    return campaign_table(title, list(by_campaign), rows, note)
