"""Whether the payload reaches orbit, and how exactly."""

from collections.abc import Iterator

import numpy as np

from splashdown.model.arrays import Array
from splashdown.model.injection import ERRORS, TO_SI, stored_elements
from splashdown.report.measures.flights import Flights
from splashdown.report.measures.payload import (
    MOST_LEFT_BEHIND,
    assured_payload,
    exchange_rate,
    misses_orbit,
)
from splashdown.report.measures.statistics import Spread
from splashdown.report.tables.rows import Campaigns, campaign_table, percent, spread_cells
from splashdown.report.tables.table import Cell, Number, Row, Table


def payload(campaigns: Campaigns) -> Table:
    def row(flights: Flights) -> Row:
        return {
            "Nominal kg": Number(float(flights.nominal.payload_mass), ".1f"),
            **spread_cells(flights.of_scored("payload_mass"), "kg", ".1f"),
        }

    note = (
        "A flight's payload is its mass at injection less the last stage's dry mass: "
        "the payload aboard plus the propellant margin."
    )
    if any(flights.nominal.spare_payload for flights in campaigns):
        note += " The margin that the nominal itself has to leave over does not count."
    free = [flights for flights in campaigns if not flights.has_fixed_payload]
    return campaign_table("Payload", free, row, note)


def margin(campaigns: Campaigns) -> Table:
    def row(flights: Flights) -> Row:
        misses = misses_orbit(flights)
        return {
            **spread_cells(flights.of_scored("propellant_margin"), "kg", ".1f"),
            "Short of orbit": Number(misses.events),
            "Share %": percent(misses.estimate, decimals=1),
            "At most %": percent(misses.upper_bound, Number.at_most, 1),
        }

    note = (
        "Propellant left at injection with the nominal payload aboard. A flight with a negative "
        "margin runs dry short of the target orbit; a failed one counts as short too. "
        "“At most” is an exact binomial bound at 95 % confidence."
    )
    if any(flights.nominal.solid_last_stage for flights in campaigns):
        note += " A solid last stage's margin is the further payload that its burn could deliver."
    return campaign_table("Propellant margin", campaigns, row, note)


def assured(campaigns: Campaigns) -> Table:
    def cell(flights: Flights, probability: float, confident: bool = False) -> Cell:
        payload = assured_payload(flights, probability, confident=confident)
        aboard = Number.at_least(float(flights.nominal.payload_mass))
        return f"over {aboard}" if payload == np.inf else Number.at_least(payload)

    def row(flights: Flights) -> Row:
        return {
            **{f"{p} % kg": cell(flights, p / 100) for p in (90, 95, 99)},
            "99 %, confident kg": cell(flights, 0.99, confident=True),
            "Exchange rate": Number(exchange_rate(flights.nominal), ".2f"),
        }

    note = (
        "The nominal payload, less what must stay behind to make up that percentile's shortfall. "
        "The exchange rate is the propellant saved by a kilogram of payload less. This is a "
        "first-order estimate: confirm it with a campaign at that fixed payload. “Confident” "
        "allows for sampling error at 95 % and needs 299 flights. A dash means too few flights, "
        f"too many failures, or that over {100 * MOST_LEFT_BEHIND:.0f} % of the mass in orbit must "
        "stay behind, which is further than the estimate has been checked."
    )
    title = "Payload that reaches orbit with a given probability"
    return campaign_table(title, campaigns, row, note)


def injection(campaigns: Campaigns) -> Table:
    headings = "Semi-major axis error, m", "Eccentricity error", "Inclination error, °"

    def row(heading: str, values: Array, style: str, tolerance: float = np.nan) -> Row:
        spread = Spread.of(values)
        return {
            "Quantity": heading,
            "Min": Number.at_least(spread.minimum, style),
            "Mean": Number(spread.mean, style),
            "Max": Number.at_most(spread.maximum, style),
            "3σ": Number(3 * spread.sigma, style),
            "Tolerance": Number(tolerance, style),
            "Flights beyond": Number(np.sum(abs(values) > tolerance) if tolerance > 0 else np.nan),
        }

    def rows(flights: Flights) -> Iterator[Row]:
        target = stored_elements(flights.result.settings)
        for place, style in enumerate((".1f", ".2e", ".2e")):
            tolerance = target[place].tolerance / TO_SI[place]
            yield row(headings[place], flights[ERRORS[place]], style, tolerance)
        yield row("Propellant left, kg", flights.of_scored("propellant_margin"), ".1f")

    guided = [each for each in campaigns if np.isfinite(each["semi_major_axis_error"]).any()]
    note = (
        "Flown less target, for flights guided all the way to orbit. One beyond a tolerance has "
        "failed. One whose propellant runs out is flown on as if it had more, and counts as short "
        "of orbit."
    )
    return campaign_table("Injection", guided, rows, note)
