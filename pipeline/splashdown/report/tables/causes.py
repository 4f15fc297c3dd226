"""Where to look for a cause: the draws that drive the spread, and the worst flights."""

from collections.abc import Iterator

import numpy as np

from splashdown.report.measures.flights import LISTED_FAILURES, Flights, status_name
from splashdown.report.measures.statistics import variance_shares
from splashdown.report.tables.rows import Campaigns, campaign_table, km
from splashdown.report.tables.table import Number, Row, Table

NAMED_DRIVERS, WORST_FLIGHTS = 3, 3


def drivers(campaigns: Campaigns) -> Table:
    def rows(flights: Flights) -> Iterator[Row]:
        for name, outcome in flights.outcomes.items():
            if fit := variance_shares(outcome, flights.draws):
                largest = fit.beyond_chance[:NAMED_DRIVERS]
                named = [f"{draw} {100 * share:.0f} %" for draw, share in largest if share >= 0.01]
                yield {
                    "Spread of": name,
                    "Largest shares": "; ".join(named) or "none beyond chance",
                    "Unexplained %": Number(100 * fit.unexplained),
                }

    note = (
        "From a linear fit on the recorded draws. The unexplained part is the rest of the white "
        "noise and of the air's errors, and whatever is not linear. A draw with no effect is named "
        "at most about once in 100."
    )
    return campaign_table("Shares of variance", campaigns, rows, note)


def worst(campaigns: Campaigns) -> Table:
    def rows(flights: Flights) -> Iterator[Row]:
        reasons: dict[int, list[str]] = {}
        for index, why in _worst_flights(flights):
            reasons.setdefault(int(index), []).append(why)
        for index, whys in reasons.items():
            replay = flights.result.replay(index)
            yield {"Flight": Number(index), "Why": "; ".join(whys), "Replay": replay}

    note = f"Up to {LISTED_FAILURES} failed flights a job, and the {WORST_FLIGHTS} worst of a kind."
    return campaign_table("Worst flights", campaigns, rows, note)


def _worst_flights(flights: Flights) -> Iterator[tuple[int, str]]:
    """The flights to replay first, each with a reason. A flight may come more than once."""
    for index, reason in flights.reasons.items():
        status = status_name(flights["status"][flights.index == index][0])
        yield index, f"failed ({status}): {reason}"
    distance, flux = flights.footprint.distance.round(3), flights["peak_heat_flux"]
    margin, fallbacks = flights.of_scored("propellant_margin"), flights["fallback_steps"]
    violating = flights.violations()[-1][1] if flights.zones else False
    for badness, why in (
        (-margin, lambda lack: f"margin {Number.at_least(-lack, '.1f')} kg"),
        (distance, lambda miss: f"miss {km(miss, Number.at_most)} km"),
        (flux, lambda peak: f"heat flux {Number.at_most(peak)} W/m²"),
        (np.where(fallbacks > 0, fallbacks, np.nan), lambda count: f"fallbacks: {count:.0f}"),
        (np.where(violating, distance, np.nan), lambda _: "violates a zone"),
    ):
        for row in np.argsort(-badness, kind="stable")[:WORST_FLIGHTS]:
            if np.isfinite(badness[row]):
                yield flights.index[row], why(badness[row])
