"""Choosing the flights that give a body its hazard area: plain ones, or the chains of a search."""

import math
from dataclasses import replace

import numpy as np

from splashdown.safety.hazard import HazardArea, bounded_area, hazard_area
from splashdown.safety.octagon import Bounds
from splashdown.safety.scatter import Scatter
from splashdown.safety.tails import RareFlights, Tail

COUNTED, SEARCHED = "further plain flights", "subset simulation"
FURTHEST = 0.1
"""The share of a search's flights that count as furthest out on a side."""
OLDER = "its flights are from a release that followed no debris aloft; fly them again"


def area_of(
    body: str,
    scatter: Scatter,
    containment: float,
    rare: RareFlights | None = None,
    tails: tuple[Tail, ...] = (),
) -> HazardArea | str:
    """The area, or the reason why there is none. Give `rare` only if `scatter` is too small."""
    if scatter.is_still:
        return "nothing scatters it"
    if rare is None:
        return hazard_area(body, scatter, containment)
    if tails and all(tail.edge < math.inf for tail in tails):
        frame, every = rare.search.frame(body), scatter.followed_by(rare.impacts[body])
        bounds = Bounds(frame.normals, frame.offsets(np.array([tail.edge for tail in tails])))
        return bounded_area(body, containment, bounds, frame.plane, every, SEARCHED)
    return hazard_area(body, independent(body, scatter, rare), containment, COUNTED)


def aircraft_area(
    ships: HazardArea,
    ground: Scatter,
    aloft: Scatter,
    rare: RareFlights | None = None,
    tails: tuple[Tail, ...] = (),
) -> HazardArea | str:
    """What holds the debris at every height, from the flights that gave the area for `ships`."""
    body, containment = ships.body, ships.containment
    if rare is None or ships.method != SEARCHED:
        in_air = rare and replace(rare, impacts=rare.aloft)
        ground, aloft = independent(body, ground, rare), independent(body, aloft, in_air)
        is_older = np.isnan(aloft.first_time) & np.isfinite(ground.first_time)
        found = hazard_area(body, aloft[~is_older], containment, ships.method, ships)
        return OLDER if isinstance(found, str) and is_older.any() else found
    # Chains follow the debris on the ground. So each side moves out by the most that the debris is
    # further out aloft, among the flights that are furthest out aloft.
    frame, aloft = rare.search.frame(body), aloft.followed_by(rare.aloft[body])
    below, above = frame.reach(ground.followed_by(rare.impacts[body])), frame.reach(aloft)
    if not (known := np.isfinite(below[:, 0])).any() or np.isinf(above[known]).any():
        return OLDER
    above, below = above[known], below[known]
    excess = np.where(above >= np.quantile(above, 1 - FURTHEST, axis=0), above - below, 0.0)
    edges = np.array([tail.edge for tail in tails]) + excess.max(axis=0)
    bounds = Bounds(frame.normals, frame.offsets(edges))
    return bounded_area(body, containment, bounds, frame.plane, aloft, SEARCHED)


def independent(body: str, scatter: Scatter, rare: RareFlights | None) -> Scatter:
    """The campaign's flights, and those of a search that no chain chose."""
    if rare is None:
        return scatter
    return scatter.followed_by(rare.impacts[body])[: len(rare.search.independent_reach)]
