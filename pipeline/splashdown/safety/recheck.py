"""Whether a published bound still holds in another air, decided as the flights come in.

The first flights are the campaign's own draws, flown again. They give the other air a tolerance
limit of its own, exactly as they gave the planned air one, and an area that contains that limit
holds, however it was drawn. Any further flights enter a likelihood ratio, which may be looked at
after each without losing confidence (Ville's inequality).
"""

import math
from enum import Enum
from typing import NamedTuple

import numpy as np
import shapely

from splashdown.geography.surface import Chart
from splashdown.geography.zones import Flags, holds
from splashdown.safety.counting import CONFIDENCE, Split
from splashdown.safety.hazard import HazardArea
from splashdown.safety.scatter import Scatter

FURTHER_RISK = 0.01
"""What the further flights may add to the first test's chance of a wrong answer."""
_SIDES = ("long", "right", "short", "left")
_COMPASS = ("north", "east", "south", "west")


class Finding(Enum):
    HOLDS = "holds"
    FAILS = "does NOT hold"
    OPEN = "NOT SHOWN"


def finding(beyond: Flags, containment: float, own: int, test: Split) -> Finding:
    """`beyond` has a flag for each independent flight, in their order. The first `own` are the
    campaign's, and `test` says how many of those shaped the bound, and how many may pass it."""
    risk, has_test = 1 - containment, test.outside >= 0
    if has_test and len(beyond) >= own and beyond[test.shaping : own].sum() <= test.outside:
        return Finding.HOLDS
    unseen = beyond[test.shaping if has_test else own :]
    if _evidence(unseen, risk, risk / 2) >= -math.log(FURTHER_RISK if has_test else 1 - CONFIDENCE):
        return Finding.HOLDS
    is_failed = _evidence(beyond, risk, min(3 * risk, (1 + risk) / 2)) >= -math.log(FURTHER_RISK)
    return Finding.FAILS if is_failed else Finding.OPEN


def _evidence(beyond: Flags, risk: float, other: float) -> float:
    """The highest that the log-likelihood ratio has been, for the `other` risk against this."""
    steps = np.where(beyond, math.log(other / risk), math.log((1 - other) / (1 - risk)))
    return float(steps.cumsum().max(initial=0.0))


def outside(area: HazardArea, scatter: Scatter) -> Flags:
    """Whether any of each flight's debris is outside, or its place is unknown."""
    east, north = np.moveaxis(scatter.outline, -1, 0)
    inside = holds(area.shape, east, north) | np.isnan(east)
    return ~inside.all(axis=1) | np.isnan(east[:, 0])


class Shortfall(NamedTuple):
    side: str
    """As seen along the flight, and by the compass."""
    distance: float
    """By which the area would have to grow, to hold its share of these flights."""
    furthest: float


def shortfall(area: HazardArea, scatter: Scatter, track: Chart) -> Shortfall | None:
    """`track` is centred on the body's impact, and heads its way. None if no debris is outside."""
    points = track.project(*scatter.outline.reshape(-1, 2).T).reshape(scatter.outline.shape)
    edge, known = shapely.Polygon(track.project(*area.edge.T)), np.isfinite(points[..., 0])
    gaps = np.zeros(known.shape)
    gaps[known] = shapely.distance(edge, shapely.points(points[known]))
    if not (worst := gaps.max(axis=1)).any():
        return None
    strays = shapely.points(points[worst > 0, gaps[worst > 0].argmax(axis=1)])
    ways = np.diff(shapely.get_coordinates(shapely.shortest_line(edge, strays)), axis=0)[::2]
    bearings = np.degrees(np.arctan2(*ways.T))
    quarter = np.bincount(np.rint(bearings / 90).astype(int) % 4).argmax()
    side = f"{_SIDES[quarter]} ({_COMPASS[round(quarter + track.heading / 90) % 4]})"
    needed = float(np.quantile(worst, area.containment, method="higher"))
    return Shortfall(side, needed, worst.max())
