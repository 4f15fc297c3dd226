"""Whether the heat-flux limit was kept."""

import numpy as np

from splashdown.model.ascent import BETWEEN_NODES
from splashdown.report.measures.flights import Flights
from splashdown.report.measures.loads import kept_heat_flux
from splashdown.report.measures.statistics import Proportion, Spread
from splashdown.report.tables.rows import Campaigns, Row, campaign_table, percent_at_most
from splashdown.report.tables.table import Number, Table


def heat_flux(campaigns: Campaigns) -> Table:
    def row(flights: Flights) -> Row:
        peak = flights["peak_heat_flux"]
        spread = Spread.of(peak)
        planned = float(flights.nominal.heat_flux_limit)
        bearable = flights.bearable_heat_flux
        unproven = Proportion(
            int(np.sum(~(peak <= kept_heat_flux(flights.nominal)))), flights.flown
        )
        judged = 1 if spread.count and np.isfinite(bearable) else np.nan
        return {
            "Mean peak": Number(spread.mean),
            "Highest": Number.at_most(spread.maximum),
            "Planned for": Number(planned),
            "Flights over 1 % above": Number(
                np.sum(peak > BETWEEN_NODES * planned) if planned > 0 else np.nan
            ),
            "Bearable": Number(bearable),
            "Flights above bearable": Number(judged * flights.overheated),
            "At most %": percent_at_most(judged * unproven.upper_bound),
        }

    note = (
        "The peak on the exposed payload. Guidance may exceed the planned flux at a cost; no "
        "flight may exceed the bearable one. “At most” bounds the probability of that at 95 % "
        "confidence, and counts a flight whose peak is unknown as above."
    )
    if any(kept_heat_flux(each.nominal) > each.bearable_heat_flux for each in campaigns):
        note += " A flight within 1 % of the planned flux has kept it, and so the bearable one."
    return campaign_table("Heat flux, W/m²", campaigns, row, note)
