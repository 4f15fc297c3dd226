"""The ground that an area of a notice covers.

No notice says which line joins its corners: we take geodesics of WGS 84. A box between two
latitudes and two longitudes keeps to its parallels.
"""

import math

import numpy as np
import shapely
from shapely.geometry.base import BaseGeometry

from splashdown.geography.gnomonic import Gnomonic, from_degrees
from splashdown.geography.shapes import wrap_area
from splashdown.geography.surface import ARC_STEP, STRAY, WGS_84
from splashdown.geography.zone_files.notices.areas import Figure
from splashdown.model.arrays import Array

_LEAST_REACH, _MOST_REACH, _LONGEST_LEG = 300.0, 3000e3, 10_000e3
"""Metres. Within these, a strip is wider than its edges stray, and holds at most one pole."""
_MOST_LEGS = 500
"""The most legs in a corridor. The time to join them grows as the square of their number."""


def outline_of(figure: Figure, allowed: bool) -> BaseGeometry:
    """The figure's ground. A ValueError's message is worded to follow a quotation of the figure."""
    if figure.is_box:
        return _box(figure.places[0])
    corners = np.array(figure.places)[:, ::-1]
    if figure.reach is None:
        return _polygon(corners)
    return _within(corners, figure.reach, allowed, figure.may_end_square)


def _box(limits: tuple[float, ...]) -> BaseGeometry:
    (south, north), (west, east) = sorted(limits[:2]), sorted(limits[2:])
    if east - west > 180:
        west, east = east, west + 360
    if south == north or west == east:
        raise ValueError("is a box with no width")
    return wrap_area(shapely.box(west, south, east, north))


def _polygon(corners: Array) -> BaseGeometry:
    corners = corners[(corners != np.roll(corners, -1, axis=0)).any(axis=1)]
    if len(corners) < 3:
        raise ValueError("is no area, which needs three corners")
    places = from_degrees(corners)
    points = Gnomonic.at(places.mean(axis=0)).project(places)
    if np.isnan(points).any():
        raise ValueError("starts an area of nearly half the Earth; check its N, S, E and W")
    if not shapely.Polygon(points).is_valid or (area := WGS_84.polygon(corners)).is_empty:
        raise ValueError("starts an area whose edges cross; list its corners in order round it")
    return area


def _within(line: Array, reach: float, allowed: bool, may_end_square: bool) -> BaseGeometry:
    """An allowed zone lies inside the true curve, and a keep-out zone lies round it."""
    if not _LEAST_REACH <= reach <= _MOST_REACH:
        raise ValueError(f"needs a distance from {_LEAST_REACH:g} m to {_MOST_REACH / 1e3:g} km")
    if len(line) > _MOST_LEGS + 1:
        raise ValueError(f"has over {_MOST_LEGS} legs; give it as several corridors")
    lengths = WGS_84.distances(line[:-1], line[1:])
    if (lengths > _LONGEST_LEG).any():
        raise ValueError(f"has a leg of over {_LONGEST_LEG / 1e3:g} km; check its N, S, E and W")
    legs = np.stack([line[:-1], line[1:]], axis=1)[lengths > 1]
    is_disc = len(legs) == 0

    # On a map, edges stray from their geodesics: the short ones of a small disc hardly at all.
    stray = min(1.5 * STRAY, reach / 100 if is_disc else math.inf)
    reach = reach - stray if allowed else (reach + stray) / math.cos(math.radians(ARC_STEP / 2))
    if is_disc:
        return WGS_84.strip(line[[0, 0]], reach, (True, True))
    is_round = not (allowed and may_end_square)
    return shapely.union_all(
        [
            WGS_84.strip(leg, reach, (is_round or order > 0, is_round or order < len(legs) - 1))
            for order, leg in enumerate(legs)
        ]
    )
