"""The peaks of the structural loads, against their limits."""

from collections.abc import Iterator

import numpy as np

from splashdown.report.measures.flights import Flights
from splashdown.report.measures.loads import PASSED, structural_loads
from splashdown.report.measures.statistics import Spread
from splashdown.report.tables.rows import Campaigns, Row, campaign_table
from splashdown.report.tables.table import Number, Table


def peaks(campaigns: Campaigns) -> Table:
    def rows(flights: Flights) -> Iterator[Row]:
        for load in structural_loads([flights.nominal]):
            flown, limit = flights.peaks(load), load.limit(flights.nominal)
            spread = Spread.of(flown)
            judged = spread.count and np.isfinite(limit)
            yield {
                "Load": f"{load.title}, {load.unit}",
                "Mean peak": Number(load.factor * spread.mean, load.style),
                "Highest": Number.at_most(load.factor * spread.maximum, load.style),
                "Limit": Number(load.factor * limit, load.style),
                "Flights above": Number(load.passed(flights.nominal, flown) if judged else np.nan),
                "Unknown": Number(flights.flown - spread.count),
            }

    note = (
        "From the start of guidance to orbit; the stages below fly the nominal. A flight is above "
        f"a limit if it passes it by more than {100 * (PASSED - 1):.0f} %."
    )
    return campaign_table("Structural loads", campaigns, rows, note)
