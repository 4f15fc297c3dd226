"""Hazard areas: for each body, the polygon that would be published."""

import math
from dataclasses import dataclass
from functools import cached_property

import numpy as np
import shapely
from shapely.geometry.base import BaseGeometry

from splashdown.geography.gnomonic import Gnomonic, from_degrees, to_degrees
from splashdown.geography.surface import WGS_84, Chart
from splashdown.geography.zones import holds
from splashdown.model.arrays import Array
from splashdown.safety.counting import flights_needed, flights_to_size, split
from splashdown.safety.octagon import Bounds, convex_order, enclose
from splashdown.safety.scatter import Scatter

GRID = 600
"""Corners lie on tenths of a minute of arc, which both kinds of notice can write exactly."""

FIRST_WIDENING, WIDER = 4e-5, 1.5
"""The bounds are widened by these radians, about 250 m, so that rounding a corner cuts nothing off;
and by this factor again until that is so."""

WIDEST = math.tan(math.radians(70))
"""No corner is further from the middle. A larger polygon has no clear inside."""

PLAIN = "plain flights"


@dataclass(frozen=True, eq=False)
class HazardArea:
    body: str
    containment: float
    corners: Array
    """Rows of (longitude, latitude), clockwise, joined by geodesics of WGS 84 as a notice's are."""
    first_time: float
    last_time: float
    """The first and last impact of any flight, in whole seconds from lift-off, or NaN."""
    method: str = PLAIN

    @cached_property
    def shape(self) -> BaseGeometry:
        return WGS_84.polygon(self.corners)

    @cached_property
    def chart(self) -> Chart:
        return Chart(WGS_84, *to_degrees(from_degrees(self.corners).mean(axis=0)))

    @cached_property
    def outline(self) -> BaseGeometry:
        """In metres, on its chart."""
        return shapely.Polygon(self.chart.project(*self.corners.T))

    @property
    def edge(self) -> Array:
        """The closed ring of its corners, with as many places between as its geodesics need."""
        return WGS_84.along_geodesics(np.vstack([self.corners, self.corners[:1]]))

    @property
    def size(self) -> tuple[float, float]:
        """Length and width, in metres."""
        box = shapely.get_coordinates(shapely.oriented_envelope(self.outline))
        width, length = sorted(np.linalg.norm(np.diff(box[:3], axis=0), axis=1))
        return length, width


def percent(containment: float) -> str:
    return f"{100 * containment:.10g} %"


def hazard_area(
    body: str,
    scatter: Scatter,
    containment: float,
    method: str = PLAIN,
    around: HazardArea | None = None,
) -> HazardArea | str:
    """The area that independent flights show, or the reason why they show none.

    It is widened, if need be, to go `around` another.
    """
    places = from_degrees(scatter.outline)
    first = places[np.isfinite(places[:, 0, 0]), 0][: max(split(len(places), containment)[0], 1)]
    plane = Gnomonic.at(np.median(first, axis=0) if len(first) else np.ones(3))
    points = plane.project(places)
    beyond = (np.isnan(points[..., 0]) & np.isfinite(places[..., 0])).any(axis=1)
    points[beyond] = np.nan

    if (octagon := enclose(points, containment)) is None:
        return _too_few(len(points), int(np.isnan(points[:, 0, 0]).sum()), containment)
    if around is not None:
        octagon = octagon.around(plane.project(from_degrees(around.corners)))
    return bounded_area(body, containment, octagon, plane, scatter, method)


def bounded_area(
    body: str, containment: float, bounds: Bounds, plane: Gnomonic, scatter: Scatter, method: str
) -> HazardArea | str:
    """The polygon round `bounds`, which holds from the first impact in `scatter` to the last."""
    if (corners := rounded_outward(bounds, plane)) is None:
        return "its debris scatters over more of the Earth than one polygon can bound"
    times = np.floor(np.fmin.reduce(scatter.first_time)), np.ceil(np.fmax.reduce(scatter.last_time))
    return HazardArea(body, containment, corners, float(times[0]), float(times[1]), method)


def _too_few(flown: int, lost: int, containment: float) -> str:
    needed, sizing = flights_needed(containment, lost), flights_to_size(containment, lost)
    text = (
        f"{percent(containment)} needs {needed:,} flights ({sizing:,} to size an area and "
        f"{needed - sizing:,} to shape it), and there are {flown:,}"
    )
    if not lost:
        return text
    why = f"{lost:,} flights left no point, and count as outside"
    if lost >= (1 - containment) * flown:
        return f"{why}; at that rate, no number of flights shows {percent(containment)}"
    return f"{why}; with no more of those, {text}"


def rounded_outward(bounds: Bounds, plane: Gnomonic) -> Array | None:
    """Corners on the grid whose geodesics go round the bounds' great circles."""
    exact, widening = shapely.Polygon(bounds.corners(FIRST_WIDENING / 100)), FIRST_WIDENING
    needed = to_degrees(plane.locate(shapely.get_coordinates(exact.segmentize(exact.length / 400))))
    while np.linalg.norm(wider := bounds.corners(widening), axis=1).max() < WIDEST:
        corners = np.round(GRID * to_degrees(plane.locate(wider))) / GRID
        corners = corners[convex_order(plane.project(from_degrees(corners)))[::-1]].round(9)
        corners = np.roll(corners, -corners[:, 1].argmax(), axis=0)
        is_simple = 3 <= len(corners) <= len(bounds.offsets)
        if is_simple and holds(WGS_84.polygon(corners), *needed.T).all():
            return corners
        widening *= WIDER
    return None
