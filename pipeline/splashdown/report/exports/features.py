"""What the exports hold of a job: its track, splash-downs and footprints, or its hazard areas."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np
import shapely
from shapely.geometry.base import BaseGeometry

from splashdown.geography.shapes import wrap_line
from splashdown.geography.surface import Surface
from splashdown.report.exports.notices import written_corners
from splashdown.report.measures.bodies import Body, Drops
from splashdown.report.measures.earth import earth_of
from splashdown.report.measures.flights import status_name
from splashdown.report.measures.footprint import ground_track
from splashdown.safety.counting import CONFIDENCE
from splashdown.safety.hazard import PLAIN, HazardArea
from splashdown.safety.tails import CAVEAT, extents
from splashdown.text.rounding import rounded_down, rounded_up

EXPORTED_FLIGHTS = 5000
"""The most impact points that are exported for one campaign."""


@dataclass(frozen=True)
class Feature:
    kind: str
    geometry: BaseGeometry
    values: dict[str, Any] = field(default_factory=dict)


Contents = Callable[[Drops], Iterator[Feature]]


def features(job: Drops, contents: Contents) -> Iterator[Feature]:
    """A job's features. Each names its Earth model, because a user may copy one out alone."""
    earth = earth_of(job.result)
    named = {"earth": earth.shape, "earth_note": earth.statement}
    for feature in contents(job):
        yield replace(feature, values=feature.values | named)


def hazard_features(job: Drops) -> Iterator[Feature]:
    for body in job.bodies:
        if area := body.area:
            yield _polygon("hazard_area", body, area, _draft(area))
    ceiling = {"ceiling_km": job.result.settings["hazard.aircraft_altitude_km"]}
    for body in job.bodies:
        if area := body.aircraft:
            yield _polygon("aircraft_area", body, area, _draft(area) | ceiling)


def _draft(area: HazardArea) -> dict[str, Any]:
    return {"corners": ", ".join(written_corners(area)), "status": "draft"}


def notice_features(job: Drops) -> Iterator[Feature]:
    """What `read_published` reads."""
    shared = {"buffer_nm": job.report["buffer_nm"], "campaign": job.result.digest}
    for audience, notices in job.notices.items():
        for bodies, area in notices:
            own = {
                "bodies": bodies,
                "containment": area.containment,
                "corners": area.corners.tolist(),
            }
            yield Feature(audience, shapely.orient_polygons(area.shape), own | shared)


def _polygon(kind: str, body: Body, polygon: HazardArea, further: dict[str, Any]) -> Feature:
    times = {"first_impact_s": polygon.first_time, "last_impact_s": polygon.last_time}
    values = {
        "body": polygon.body,
        "containment": polygon.containment,
        "confidence": CONFIDENCE,
        **{name: time for name, time in times.items() if np.isfinite(time)},
        **({} if polygon.method == PLAIN else {"method": polygon.method}),
        **(_uncertainty(body) if body.is_searched and polygon is body.polygon else {}),
    }
    return Feature(kind, shapely.orient_polygons(polygon.shape), values | further)


def _uncertainty(body: Body) -> dict[str, Any]:
    """The extents that a rare-event search found, with their intervals rounded outward."""
    rounding = {"low": rounded_down, "high": rounded_up}
    known = {
        f"{name}_{kind}_km": rounding.get(kind, _nearest)(metres / 1e3, ".1f")
        for name, (estimate, _) in extents(body.tails).items()
        for kind, metres in estimate._asdict().items()
        if np.isfinite(metres)
    }
    return known | {"method_note": CAVEAT}


def _nearest(value: float, style: str) -> float:
    return float(format(value, style))


def footprint_features(job: Drops) -> Iterator[Feature]:
    flights, nominal = job.flights, job.result.nominal
    target = float(nominal.splashdown_longitude), float(nominal.splashdown_latitude)
    track = Surface.of(nominal).along_geodesics(ground_track(nominal))
    yield Feature("ground_track", wrap_line(track))
    if job.overflight:
        yield Feature("impact_point_trace", job.overflight.trace.line)
    yield Feature("nominal_splashdown", _point(*target))
    if flights is None:
        return
    footprint = flights.footprint
    if (area := footprint.area()) is not None:
        yield Feature("ellipse_3_sigma", shapely.orient_polygons(area))
    for body in job.bodies:
        if body.footprint:
            yield _polygon("containment", body, body.footprint, {"lacks": "; ".join(body.lacks)})
    payloads, margins = flights.payload, flights.of_scored("propellant_margin")
    for row in footprint.shown(EXPORTED_FLIGHTS):
        values = {
            "flight": int(flights.index[row]),
            "status": status_name(flights["status"][row]),
            "downrange_km": round(footprint.downrange[row] / 1e3, 3),
            "crossrange_km": round(footprint.crossrange[row] / 1e3, 3),
        }
        if np.isfinite(payloads[row]):
            values |= {"payload_kg": round(payloads[row], 2), "margin_kg": round(margins[row], 2)}
        place = flights["splashdown_longitude"][row], flights["splashdown_latitude"][row]
        yield Feature("splashdown", _point(*place), values)


def _point(longitude: float, latitude: float) -> BaseGeometry:
    return shapely.Point(round((longitude + 180) % 360 - 180, 7), round(latitude, 7))
