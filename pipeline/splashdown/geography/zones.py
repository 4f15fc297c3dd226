"""Allowed, keep-out and no-overflight zones, and the ground that they leave a body."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from functools import cached_property

import numpy as np
import shapely
from numpy.typing import NDArray
from shapely.geometry.base import BaseGeometry

from splashdown.geography.shapes import WORLD
from splashdown.model.arrays import Array

Flags = NDArray[np.bool_]

NO_OVERFLIGHT = "no_overflight"


@dataclass(frozen=True)
class Zone:
    name: str
    allowed: bool
    body: str | None
    """None if the file names no body. After `for_vehicle`, None means every body."""
    outline: bytes = field(repr=False)
    """The area as well-known binary, which unlike a shape is quick to hash and to compare."""
    file: str = field(default="", compare=False)
    place: str = field(default="", compare=False)
    """Where in its file it stands, such as "line 3"."""
    notes: tuple[str, ...] = field(default=(), compare=False)
    """What was assumed in reading it."""
    no_overflight: bool = False
    """The instantaneous impact point stays out of it. It is also a keep-out zone for every body."""

    @property
    def kind(self) -> str:
        """As messages and legends call it."""
        return "allowed" if self.allowed else "no-overflight" if self.no_overflight else "keep-out"

    @cached_property
    def area(self) -> BaseGeometry:
        """The zone in degrees of longitude and latitude, in which its edges are straight."""
        return shapely.from_wkb(self.outline)

    def applies_to(self, body: str) -> bool:
        return self.body in (None, body)


def holds(area: BaseGeometry, longitude: Array, latitude: Array) -> Flags:
    """Whether each place is in the area or on its boundary. 180° is also −180°."""
    longitude = (longitude + 180) % 360 - 180
    return shapely.intersects_xy(area, longitude, latitude) | shapely.intersects_xy(
        area, longitude + 360, latitude
    )


def zones_of(zones: Iterable[Zone], body: str) -> list[Zone]:
    return [zone for zone in zones if zone.applies_to(body)]


def allowed_sets(zones: Sequence[Zone]) -> list[list[Zone]]:
    """The allowed zones, grouped by file. A body must fall in one zone of each group."""
    files = dict.fromkeys(zone.file for zone in zones if zone.allowed)
    return [[zone for zone in zones if zone.allowed and zone.file == file] for file in files]


def union(zones: Iterable[Zone]) -> BaseGeometry:
    return shapely.union_all([zone.area for zone in zones])


def open_ground(zones: Sequence[Zone]) -> BaseGeometry:
    """Where one body may fall, given its zones."""
    inside = shapely.intersection_all([WORLD, *map(union, allowed_sets(zones))])
    return inside.difference(union(zone for zone in zones if not zone.allowed))


def violations(zones: list[Zone], longitude: Array, latitude: Array) -> list[tuple[str, Flags]]:
    """Each of one body's rules with the places known to break it. The last is "Any rule"."""
    rules = [
        (f"Inside {zone.name}", holds(zone.area, longitude, latitude))
        for zone in zones
        if not zone.allowed
    ]
    if inside := [holds(union(each), longitude, latitude) for each in allowed_sets(zones)]:
        rules.append(("Outside the allowed zones", np.isfinite(latitude) & ~np.all(inside, 0)))
    nowhere = np.zeros(np.shape(latitude), bool)
    return [*rules, ("Any rule", np.any([nowhere, *(broken for _, broken in rules)], axis=0))]
