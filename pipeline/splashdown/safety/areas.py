"""Choosing the flights that give a body its hazard area: plain ones, or the chains of a search."""

import math

import numpy as np

from splashdown.safety.hazard import HazardArea, bounded_area, hazard_area
from splashdown.safety.octagon import Bounds
from splashdown.safety.scatter import Scatter
from splashdown.safety.tails import RareFlights, Tail

COUNTED, SEARCHED = "further plain flights", "subset simulation"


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


def independent(body: str, scatter: Scatter, rare: RareFlights | None) -> Scatter:
    """The campaign's flights, and those of a search that no chain chose."""
    if rare is None:
        return scatter
    return scatter.followed_by(rare.impacts[body])[: len(rare.search.independent_reach)]
