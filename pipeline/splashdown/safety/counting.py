"""How many independent flights show a containment, whatever their distribution (Wilks, 1941)."""

from bisect import bisect_left
from functools import lru_cache
from typing import NamedTuple

from scipy import special

CONFIDENCE = 0.95

LEAST_SHAPING, SHAPING_PART = 20, 5
"""At least 20 flights, and about a fifth of all, give an area its shape. The others size it."""


class Split(NamedTuple):
    shaping: int
    outside: int
    """How many of the others may be left outside; −1 if they are too few even for none."""


def flights_to_size(containment: float, outside: int = 0) -> int:
    """The fewest flights that show the containment, if `outside` of them fall outside."""

    def shows(flights: int) -> bool:
        return flights > outside and _chance(outside, flights, containment) <= 1 - CONFIDENCE

    return bisect_left(range(2**62), True, key=shows)


def split(flights: int, containment: float) -> Split:
    """Size with just enough flights for the most outliers allowed, and shape with the rest."""
    spare = max(LEAST_SHAPING, flights // SHAPING_PART)
    sizing = max(flights - spare, min(flights - LEAST_SHAPING, flights_to_size(containment)), 0)
    outside = allowed_outside(sizing, containment)
    return Split(flights - flights_to_size(containment, max(outside, 0)), outside)


def allowed_outside(flights: int, containment: float) -> int:
    """The most of these flights that may fall outside, if they are to show the containment."""

    def is_too_many(count: int) -> bool:
        return _chance(count, flights, containment) > 1 - CONFIDENCE

    return bisect_left(range(flights), True, key=is_too_many) - 1


@lru_cache
def flights_needed(containment: float, failed: int = 0) -> int:
    return bisect_left(range(2**62), True, key=lambda n: split(n, containment).outside >= failed)


def _chance(outside: int, flights: int, containment: float) -> float:
    """The probability that at most `outside` flights leave a region of just that containment."""
    return float(special.betainc(flights - outside, outside + 1, containment))
