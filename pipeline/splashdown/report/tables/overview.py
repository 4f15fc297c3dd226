"""The few figures of each campaign that open the page and fill the terminal."""

from splashdown.report.measures.flights import Flights
from splashdown.report.measures.payload import misses_orbit
from splashdown.report.measures.statistics import Spread
from splashdown.report.tables.rows import Campaigns, campaign_table, km
from splashdown.report.tables.table import Number, Row, Table


def summary(campaigns: Campaigns) -> Table:
    has_margin = any(flights.has_fixed_payload for flights in campaigns)

    def row(flights: Flights) -> Row:
        mass, left = Spread.of(flights.payload), Spread.of(flights.of_scored("propellant_margin"))
        margin = {"Margin kg": Number(left.mean, ".1f"), "Margin σ kg": Number(left.sigma, ".1f")}
        place = Spread.of(flights["splashdown_latitude"])
        return {
            "Payload kg": Number(mass.mean, ".1f"),
            "σ kg": Number(mass.sigma, ".1f"),
            **(margin if has_margin else {}),
            "Latitude °": Number(place.mean, ".3f"),
            "σ °": Number(place.sigma, ".3f"),
            "Downrange σ km": km(Spread.of(flights.footprint.downrange).sigma),
            "Earth": flights.earth.name,
        }

    return campaign_table("Summary", campaigns, row)


def limits(campaigns: Campaigns) -> Table:
    def row(flights: Flights) -> Row:
        health = flights.health
        return {
            "Short of orbit": Number(misses_orbit(flights).events),
            "Worst miss km": km(Spread.of(flights.footprint.distance).maximum, Number.at_most),
            "Peak W/m²": Number.at_most(Spread.of(flights["peak_heat_flux"]).maximum),
            "Fallbacks": Number(health.fallbacks),
            "Solve ms": Number.at_most(1e3 * health.time_quantile(0.5), ".2f"),
        }

    return campaign_table("Limits and health", campaigns, row)
