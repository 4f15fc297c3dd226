"""The flights of a campaign that an engineer would replay first."""

from collections.abc import Callable
from functools import partial

import numpy as np

from splashdown.model.arrays import Array
from splashdown.report.measures.flights import Flights, status_name
from splashdown.text.rounding import rounded_down, rounded_up

WORST_FLIGHTS = 3
"""Of each kind."""


def worst_flights(flights: Flights) -> list[tuple[int, str]]:
    """The index of each, and why it is listed."""
    found: dict[int, list[str]] = {}
    for index, reason in flights.reasons.items():
        status = status_name(flights["status"][flights.index == index][0])
        found[index] = [f"failed ({status}): {reason}"]
    distance, flux = flights.footprint.distance.round(3) / 1e3, flights["peak_heat_flux"]
    margins, fallbacks = flights.of_scored("propellant_margin"), flights["fallback_steps"]
    kinds: list[tuple[str, Callable[[float], float], Array, Array]] = [
        ("margin {:.1f} kg", partial(rounded_down, style=".1f"), margins, -margins),
        ("miss {:.1f} km", partial(rounded_up, style=".1f"), distance, distance),
        ("heat flux {:.0f} W/m²", partial(rounded_up, style=".0f"), flux, flux),
        ("fallbacks: {:.0f}", float, fallbacks, np.where(fallbacks > 0, fallbacks, np.nan)),
    ]
    if flights.zones:
        _, broken = flights.violations()[-1]
        kinds.append(("violates a zone", float, distance, np.where(broken, distance, np.nan)))
    for wording, outward, values, badness in kinds:
        for row in np.argsort(-badness, kind="stable")[:WORST_FLIGHTS]:
            if np.isfinite(badness[row]):
                why = wording.format(outward(values[row]))
                found.setdefault(int(flights.index[row]), []).append(why)
    return [(index, "; ".join(reasons)) for index, reasons in found.items()]
