"""Whether the heat-flux limit was kept."""

import numpy as np

from splashdown.report.measures.flights import Flights
from splashdown.report.measures.statistics import Proportion, Spread
from splashdown.report.tables.rows import Campaigns, Row, campaign_table, percent
from splashdown.report.tables.table import Number, Table


def heat_flux(campaigns: Campaigns) -> Table:
    def row(flights: Flights) -> Row:
        peak = flights["peak_heat_flux"]
        spread = Spread.of(peak)
        planned = float(flights.nominal.heat_flux_limit)
        bearable = flights.bearable_heat_flux
        unproven = Proportion(int(np.sum(~(peak <= bearable))), flights.flown)
        judged = 1 if spread.count and np.isfinite(bearable) else np.nan
        return {
            "Mean peak": Number(spread.mean),
            "Highest": Number(spread.maximum),
            "Planned for": Number(planned),
            "Flights over 1 % above": Number(
                np.sum(peak > 1.01 * planned) if planned > 0 else np.nan
            ),
            "Bearable": Number(bearable),
            "Flights above bearable": Number(judged * flights.overheated),
            "At most %": percent(judged * unproven.upper_bound),
        }

    note = (
        "The peak on the exposed payload. Guidance may exceed the planned flux at a cost; no "
        "flight may exceed the bearable one. “At most” bounds the probability of that at 95 % "
        "confidence, and counts a flight whose peak is unknown as above."
    )
    return campaign_table("Heat flux, W/m²", campaigns, row, note)
