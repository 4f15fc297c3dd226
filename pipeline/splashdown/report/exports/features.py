"""What every export holds of a job: its track, its ellipse and its splash-down points."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np
import shapely
from shapely.geometry.base import BaseGeometry

from splashdown.geography.shapes import wrap_line
from splashdown.geography.surface import Surface
from splashdown.report.measures.earth import earth_of, real_fall
from splashdown.report.measures.flights import Flights, status_name
from splashdown.report.measures.footprint import ground_track
from splashdown.report.reading.sources import Result

EXPORTED_FLIGHTS = 5000
"""Most points of one campaign."""


@dataclass(frozen=True)
class Feature:
    kind: str
    geometry: BaseGeometry
    values: dict[str, Any] = field(default_factory=dict)


Layers = Sequence[tuple[Result, Flights | None]]


def features(result: Result, flights: Flights | None) -> Iterator[Feature]:
    """Each names its Earth, as any of them may be copied out alone."""
    earth = earth_of(result)
    named = {"earth": earth.shape, "earth_note": earth.statement}
    for feature in _features(result, flights):
        yield replace(feature, values=feature.values | named)


def _features(result: Result, flights: Flights | None) -> Iterator[Feature]:
    nominal = result.nominal
    target = float(nominal.splashdown_longitude), float(nominal.splashdown_latitude)
    track = Surface.of(nominal).along_geodesics(ground_track(nominal))
    yield Feature("ground_track", wrap_line(track))
    yield Feature("nominal_splashdown", _point(*target), _on_the_ellipsoid(result))
    if flights is None:
        return
    footprint = flights.footprint
    if (area := footprint.area()) is not None:
        yield Feature("ellipse_3_sigma", shapely.orient_polygons(area))
    for row in footprint.shown(EXPORTED_FLIGHTS):
        values = {
            "flight": int(flights.index[row]),
            "status": status_name(flights["status"][row]),
            "downrange_km": round(footprint.downrange[row] / 1e3, 3),
            "crossrange_km": round(footprint.crossrange[row] / 1e3, 3),
        }
        if np.isfinite(payload := flights["payload_mass"][row]):
            values["payload_kg"] = round(payload, 2)
        place = flights["splashdown_longitude"][row], flights["splashdown_latitude"][row]
        yield Feature("splashdown", _point(*place), values)


def _on_the_ellipsoid(result: Result) -> dict[str, float]:
    if (fall := real_fall(result)) is None:
        return {}
    return {
        "ellipsoid_shift_km": round(fall.shift / 1e3, 3),
        "ellipsoid_latitude": round(fall.latitude, 7),
        "ellipsoid_longitude": round(fall.longitude, 7),
    }


def _point(longitude: float, latitude: float) -> BaseGeometry:
    return shapely.Point(round((longitude + 180) % 360 - 180, 7), round(latitude, 7))
