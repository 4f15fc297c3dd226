"""Whether the payload reaches orbit, and how exactly."""

from collections.abc import Iterator

import numpy as np

from splashdown.report.measures.flights import Flights
from splashdown.report.measures.payload import assured_payload, exchange_rate, misses_orbit
from splashdown.report.measures.statistics import Spread
from splashdown.report.tables.rows import Campaigns, Row, campaign_table, percent, spread_cells
from splashdown.report.tables.table import Number, Table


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
    return campaign_table("Payload", campaigns, row, note)


def margin(campaigns: Campaigns) -> Table:
    def row(flights: Flights) -> Row:
        misses = misses_orbit(flights)
        return {
            **spread_cells(flights.of_scored("propellant_margin"), "kg", ".1f"),
            "Short of orbit": Number(misses.events),
            "Share %": percent(misses.estimate, ".1f"),
            "At most %": percent(misses.upper_bound, ".1f"),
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
    def row(flights: Flights) -> Row:
        return {
            **{f"{p} % kg": Number(assured_payload(flights, p / 100)) for p in (90, 95, 99)},
            "99 %, confident kg": Number(assured_payload(flights, 0.99, confident=True)),
            "Exchange rate": Number(exchange_rate(flights.nominal), ".2f"),
        }

    note = (
        "The nominal payload, less what must stay behind to make up that percentile's shortfall. "
        "The exchange rate is the propellant saved by a kilogram of payload less. This is a "
        "first-order estimate: confirm it with a campaign at that fixed payload. “Confident” "
        "allows for sampling error at 95 % and needs 299 flights. A dash means too few flights, "
        "or too many failures."
    )
    title = "Payload that reaches orbit with a given probability"
    return campaign_table(title, campaigns, row, note)


def injection(campaigns: Campaigns) -> Table:
    quantities = (
        ("semi_major_axis_error", "Semi-major axis error, m", ".1f"),
        ("eccentricity_error", "Eccentricity error", ".2e"),
        ("inclination_error", "Inclination error, °", ".2e"),
        ("propellant_margin", "Propellant left, kg", ".1f"),
    )

    def rows(flights: Flights) -> Iterator[Row]:
        for name, title, style in quantities:
            spread = Spread.of(flights.of_scored(name))
            yield {
                "Quantity": title,
                "Min": Number(spread.minimum, style),
                "Mean": Number(spread.mean, style),
                "Max": Number(spread.maximum, style),
                "3σ": Number(3 * spread.sigma, style),
            }

    guided = [each for each in campaigns if np.isfinite(each["semi_major_axis_error"]).any()]
    note = (
        "Flown less target, for flights guided all the way to orbit. One whose propellant runs out "
        "is flown on as if it had more, and counts as short of orbit."
    )
    return campaign_table("Injection", guided, rows, note)
