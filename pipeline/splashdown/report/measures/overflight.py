"""What the nominal's instantaneous impact point passes over: land masses and zones."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from splashdown.geography.coast import masses_near
from splashdown.geography.ground import Clearance, nearest_zone
from splashdown.geography.surface import Surface
from splashdown.geography.trace import Trace
from splashdown.geography.zones import Zone, union
from splashdown.model.arrays import Array
from splashdown.report.reading.sources import Result

PLAY = 100.0
"""Metres of a margin that are not asked for, since the trace's line is only that exact."""


@dataclass(frozen=True, eq=False)
class Passage:
    zone: Zone | None
    """None is a land mass."""
    rows: Array
    """Longitude, latitude and time, from entry to exit."""

    @property
    def enters(self) -> float:
        return float(self.rows[0, 2])

    @property
    def leaves(self) -> float:
        return float(self.rows[-1, 2])

    @property
    def dwell(self) -> float:
        return self.leaves - self.enters


@dataclass(frozen=True, eq=False)
class Overflight:
    result: Result
    trace: Trace

    @classmethod
    def of(cls, result: Result) -> "Overflight | None":
        """None for a nominal that is older than the trace."""
        nominal = result.nominal
        rows = np.column_stack(
            [nominal.trace_longitude, nominal.trace_latitude, nominal.trace_time]
        )
        return cls(result, Trace(Surface.of(nominal).along_geodesics(rows))) if len(rows) else None

    @cached_property
    def of_land(self) -> list[Passage]:
        masses = masses_near(self.trace.steps.geometries)
        found = (Passage(None, rows) for mass in masses for rows in self.trace.stays(mass))
        return sorted(found, key=lambda passage: passage.enters)

    @cached_property
    def of_zones(self) -> list[Passage]:
        zones = dict.fromkeys(self.result.zones)
        found = (Passage(zone, rows) for zone in zones for rows in self.trace.stays(zone.area))
        return sorted(found, key=lambda passage: passage.enters)

    @property
    def crossings(self) -> dict[Zone, list[Passage]]:
        """The passages through each zone that is not an allowed one."""
        found: dict[Zone, list[Passage]] = {}
        for passage in self.of_zones:
            if passage.zone and not passage.zone.allowed:
                found.setdefault(passage.zone, []).append(passage)
        return found

    @cached_property
    def clearances(self) -> list[Clearance]:
        """From the nearest no-overflight zone of each file, among those that are not crossed."""
        crossed, files = self.crossings, dict[str, list[Zone]]()
        for zone in self.result.zones:
            if zone.no_overflight and zone not in crossed:
                files.setdefault(zone.file, []).append(zone)
        closest = ((zones, *self.trace.closest(union(zones))) for zones in files.values())
        return [Clearance(angle, nearest_zone(zones, place)) for zones, angle, place in closest]

    @property
    def too_near(self) -> list[Clearance]:
        nominal, own = self.result.nominal, self.result.zones_file
        least = (nominal.trace_margin - PLAY) / Surface.of(nominal).radian
        return [each for each in self.clearances if each.zone.file == own and each.angle < least]
