"""The flights of a campaign that an engineer would replay first."""

import numpy as np

from splashdown.report.measures.flights import Flights, status_name

WORST_FLIGHTS = 3
"""Of each kind."""


def worst_flights(flights: Flights) -> list[tuple[int, str]]:
    """The index of each, and why it is listed."""
    found: dict[int, list[str]] = {}
    for index, reason in flights.reasons.items():
        status = status_name(flights["status"][flights.index == index][0])
        found[index] = [f"failed ({status}): {reason}"]
    distance = flights.footprint.distance / 1e3
    margins, fallbacks = flights.of_scored("propellant_margin"), flights["fallback_steps"]
    kinds = [
        ("margin {:.1f} kg", margins, -margins),
        ("miss {:.1f} km", distance, distance),
        ("heat flux {:.0f} W/m²", flights["peak_heat_flux"], flights["peak_heat_flux"]),
        ("fallbacks: {:.0f}", fallbacks, np.where(fallbacks > 0, fallbacks, np.nan)),
    ]
    if flights.zones:
        _, broken = flights.violations()[-1]
        verdict = flights.earth.qualify("violates a zone")
        kinds.append((verdict, distance, np.where(broken, distance, np.nan)))
    for wording, values, badness in kinds:
        for row in np.argsort(-badness, kind="stable")[:WORST_FLIGHTS]:
            if np.isfinite(badness[row]):
                found.setdefault(int(flights.index[row]), []).append(wording.format(values[row]))
    return [(index, "; ".join(reasons)) for index, reasons in found.items()]
