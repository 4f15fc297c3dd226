"""What a job shows of each body that falls: its nominal debris, its polygon, and its zones."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
import shapely
from shapely.geometry.base import BaseGeometry

from splashdown.geography.coast import land_within
from splashdown.geography.gnomonic import convex_outline, from_degrees, to_degrees
from splashdown.geography.ground import Clearance, least_clearance
from splashdown.geography.surface import WGS_84, Surface
from splashdown.geography.zones import Zone, zones_of
from splashdown.report.measures.advice import advised
from splashdown.report.measures.flights import Flights, lacks
from splashdown.report.measures.overflight import Overflight
from splashdown.report.reading.bodies import body_names, impacts_in
from splashdown.report.reading.rare import read_rare
from splashdown.report.reading.settings import Settings
from splashdown.report.reading.sources import Result
from splashdown.safety.areas import SEARCHED, aircraft_area, area_of
from splashdown.safety.counting import flights_needed
from splashdown.safety.hazard import HazardArea
from splashdown.safety.merging import Announced, announced
from splashdown.safety.scatter import Scatter
from splashdown.safety.tails import RareFlights, Tail, tails_of

SHIPS, AIRCRAFT = "ships", "aircraft"
NAUTICAL_MILE = 1852.0


@dataclass(frozen=True, eq=False)
class Body:
    name: str
    zones: list[Zone]
    nominal: Scatter
    flown: Scatter | None
    lacks: list[str]
    """What the flight needs to be complete, as far as this body's separation."""
    polygon: HazardArea | None
    """What holds the job's containment, whether or not the flight is complete."""
    no_polygon: str
    """Why a campaign that flew the body gives it none."""
    tails: tuple[Tail, ...] = ()
    """What rare flights show of each side, if the campaign's own are too few."""
    aircraft: HazardArea | None = None
    """What holds its debris at every height up to the ceiling, if that may be published."""
    no_aircraft: str = ""

    @property
    def kind(self) -> str:
        return "footprint" if self.lacks else "hazard area"

    @property
    def area(self) -> HazardArea | None:
        """The polygon, if it may be published."""
        return None if self.lacks else self.polygon

    @property
    def footprint(self) -> HazardArea | None:
        return self.polygon if self.lacks else None

    @property
    def is_searched(self) -> bool:
        """Whether its polygon comes from subset simulation."""
        return self.polygon is not None and self.polygon.method == SEARCHED

    @cached_property
    def debris(self) -> BaseGeometry:
        """The outline of the nominal's debris, in longitude and latitude."""
        corners = np.unique(self.nominal.corners.round(7), axis=0)
        if len(corners) < 4:
            return shapely.multipoints(corners)
        return WGS_84.polygon(to_degrees(convex_outline(from_degrees(corners))))

    @cached_property
    def nominal_clearance(self) -> Clearance | None:
        return least_clearance(self.zones, self.debris) if self.zones else None

    @cached_property
    def area_clearance(self) -> Clearance | None:
        return least_clearance(self.zones, self.area.shape) if self.zones and self.area else None

    @cached_property
    def falls_on_land(self) -> bool:
        return bool(land_within(self.debris))


@dataclass(frozen=True, eq=False)
class Drops:
    """The bodies that one job drops."""

    result: Result
    flights: Flights | None
    bodies: list[Body]
    containment: float
    rare: RareFlights | None
    report: Settings
    """The keys of `report`, as this report takes them."""

    @property
    def label(self) -> str:
        return (self.flights or self.result).label

    @cached_property
    def overflight(self) -> Overflight | None:
        return Overflight.of(self.result)

    def in_words(self, clearance: Clearance | None) -> str:
        return clearance.in_words(Surface.of(self.result.nominal).radian) if clearance else "–"

    @property
    def areas(self) -> list[HazardArea]:
        return [body.area for body in self.bodies if body.area]

    @cached_property
    def notices(self) -> dict[str, list[Announced]]:
        """The areas to announce, for ships and for aircraft."""
        aloft = [body.aircraft for body in self.bodies if body.aircraft]
        buffer = NAUTICAL_MILE * self.report["buffer_nm"]
        return {SHIPS: announced(self.areas, buffer), AIRCRAFT: announced(aloft, buffer)}

    @property
    def strays(self) -> dict[str, int]:
        """The bodies that the nominal leaves in orbit, and in how many flights each falls."""
        flown, up = self.flights.impacts if self.flights else {}, self.result.nominal.orbiting_body
        counts = {name: int(np.isfinite(flown[name].time).sum()) for name in flown if name in up}
        return {name: count for name, count in counts.items() if count}

    @property
    def unplaced(self) -> list[str]:
        """The bodies that have a zone, but no stored point or a fall in only some flights."""
        result = self.result
        placed = {*(body.name for body in self.bodies), *result.nominal.orbiting_body.values}
        names = [name for name in body_names(result.nominal, result.settings) if name not in placed]
        return [name for name in (*names, *self.strays) if zones_of(result.zones, name)]


def drops_of(
    result: Result,
    flights: Flights | None,
    containment: float | None = None,
    report: Settings | None = None,
) -> Drops:
    """The `containment`, and any keys of `report`, overrule the job's own."""
    containment = containment or float(result.settings["hazard.containment"])
    bodies, rare = [], read_rare(result)
    needed = rare if flights and flights.flown < flights_needed(containment) else None
    for name, nominal in impacts_in(result.nominal).items():
        flown = flights.impacts.get(name) if flights else None
        tails: tuple[Tail, ...] = ()
        found: HazardArea | str = ""
        if flights and not flights.flown:
            found = "no flight has been flown yet"
        elif flights and flown:
            tails = () if flown.is_still else tails_of(name, needed, containment)
            if isinstance(found := area_of(name, flown, containment, needed, tails), str):
                found = advised(found, name, flights, needed, tails, containment)
        polygon, why = _or_why(found)
        zones, lacking = zones_of(result.zones, name), lacks(result, name)
        aloft: HazardArea | str = ""
        if flights and flown and polygon and not lacking:
            aloft = aircraft_area(polygon, flown, flights.aloft[name], needed, tails)
        bodies.append(
            Body(name, zones, nominal, flown, lacking, polygon, why, tails, *_or_why(aloft))
        )
    return Drops(result, flights, bodies, containment, rare, result.report | (report or {}))


def _or_why(found: HazardArea | str) -> tuple[HazardArea | None, str]:
    return (None, found) if isinstance(found, str) else (found, "")
