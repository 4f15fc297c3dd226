"""Where to look for a cause: the draws that drive the spread, and the worst flights."""

from collections.abc import Iterator

from splashdown.report.measures.flights import LISTED_FAILURES, Flights
from splashdown.report.measures.statistics import variance_shares
from splashdown.report.measures.worst import WORST_FLIGHTS, worst_flights
from splashdown.report.tables.rows import Campaigns, Row, campaign_table
from splashdown.report.tables.table import Number, Table
from splashdown.store.results import replay_command

NAMED_DRIVERS = 3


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
    def rows(flights: Flights) -> list[Row]:
        folder, law = flights.result.folder, flights.result.settings.get("algorithm.law")
        return [
            {"Flight": Number(index), "Why": why, "Replay": replay_command(folder, index, law)}
            for index, why in worst_flights(flights)
        ]

    note = f"Up to {LISTED_FAILURES} failed flights a job, and the {WORST_FLIGHTS} worst of a kind."
    return campaign_table("Worst flights", campaigns, rows, note)
