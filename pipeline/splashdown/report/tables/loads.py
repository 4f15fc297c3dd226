"""The peaks of the structural loads and the heat flux, against their limits."""

from collections.abc import Iterator

import numpy as np

from splashdown.model.ascent import BETWEEN_NODES
from splashdown.report.measures.flights import Flights
from splashdown.report.measures.loads import PASSED, kept_heat_flux, structural_loads
from splashdown.report.measures.statistics import Proportion, Spread
from splashdown.report.tables.rows import Campaigns, campaign_table, percent
from splashdown.report.tables.table import Number, Row, Table


def peaks(campaigns: Campaigns) -> Table:
    def rows(flights: Flights) -> Iterator[Row]:
        for load in structural_loads([flights.nominal]):
            flown, limit = flights.peaks(load), load.limit(flights.nominal)
            spread = Spread.of(flown)
            bearable = load.bearable(flights.result)
            judged = spread.count and np.isfinite(bearable)
            yield {
                "Load": f"{load.title}, {load.unit}",
                "Mean peak": Number(load.factor * spread.mean, load.style),
                "Highest": Number.at_most(load.factor * spread.maximum, load.style),
                "Limit": Number(load.factor * limit, load.style),
                "Bearable": Number(load.factor * bearable, load.style),
                "Flights above": Number(load.passed(flights.result, flown) if judged else np.nan),
                "Unknown": Number(flights.flown - spread.count),
            }

    note = (
        f"Unless the mission says otherwise, {100 * (PASSED - 1):.0f} % over the limit is bearable."
    )
    if not all(flights.is_whole for flights in campaigns):
        note += (
            " Without noise.lower_stages, these peaks leave out the flight before guidance starts,"
            " and stages that are only planned meet no scatter in the air."
        )
    return campaign_table("Structural loads", campaigns, rows, note)


def heat_flux(campaigns: Campaigns) -> Table:
    def row(flights: Flights) -> Row:
        peak = flights["peak_heat_flux"]
        spread = Spread.of(peak)
        planned = float(flights.nominal.heat_flux_limit)
        bearable = flights.bearable_heat_flux
        kept = int(np.sum(peak <= kept_heat_flux(flights.nominal)))
        unproven = Proportion(flights.flown - kept, flights.flown)
        above = np.sum(peak > BETWEEN_NODES * planned) if planned > 0 else np.nan
        judged = 1 if spread.count and np.isfinite(bearable) else np.nan
        return {
            "Mean peak": Number(spread.mean),
            "Highest": Number.at_most(spread.maximum),
            "Planned for": Number(planned),
            "Flights over 1 % above": Number(above),
            "Bearable": Number(bearable),
            "Flights above bearable": Number(judged * flights.overheated),
            "At most %": percent(judged * unproven.upper_bound, Number.at_most),
        }

    note = (
        "The peak on the exposed payload. Guidance may exceed the planned flux at a cost; no "
        "flight may exceed the bearable one. “At most” bounds the probability of that at 95 % "
        "confidence, and counts a flight whose peak is unknown as above."
    )
    if any(kept_heat_flux(each.nominal) > each.bearable_heat_flux for each in campaigns):
        note += " A flight within 1 % of the planned flux has kept it, and so the bearable one."
    return campaign_table("Heat flux, W/m²", campaigns, row, note)
