"""The few figures of each campaign that open the page and fill the terminal."""

from splashdown.report.measures.flights import Flights
from splashdown.report.measures.payload import misses_orbit
from splashdown.report.measures.statistics import Spread
from splashdown.report.tables.rows import Campaigns, Row, campaign_table, km, km_at_most
from splashdown.report.tables.table import Number, Table


def summary(campaigns: Campaigns) -> Table:
    def row(flights: Flights) -> Row:
        mass = Spread.of(flights.of_scored("payload_mass"))
        place = Spread.of(flights["splashdown_latitude"])
        return {
            "Payload kg": Number(mass.mean, ".1f"),
            "σ kg": Number(mass.sigma, ".1f"),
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
            "Worst miss km": km_at_most(Spread.of(flights.footprint.distance).maximum),
            "Peak W/m²": Number.at_most(Spread.of(flights["peak_heat_flux"]).maximum),
            "Fallbacks": Number(health.fallbacks),
            "Solve ms": Number.at_most(1e3 * health.time_quantile(0.5), ".2f"),
        }

    return campaign_table("Limits and health", campaigns, row)
