"""Where the spent stage falls, and whether it keeps to the zones."""

from collections.abc import Iterator

import numpy as np

from splashdown.report.measures.flights import Flights
from splashdown.report.measures.footprint import GAUSSIAN_CONTAINMENT
from splashdown.report.measures.statistics import Spread, quantile, tolerance_limit
from splashdown.report.tables.rows import Campaigns, campaign_table, km, percent, spread_cells
from splashdown.report.tables.table import Number, Row, Table


def latitude(campaigns: Campaigns) -> Table:
    def row(flights: Flights) -> Row:
        return {
            "Nominal °": Number(float(flights.nominal.splashdown_latitude), ".3f"),
            **spread_cells(flights["splashdown_latitude"], "°", ".3f"),
            "Earth": flights.earth.name,
        }

    note = "A failed flight's stage counts in the footprint if its splash-down point is known."
    return campaign_table("Splash-down latitude", campaigns, row, note)


def miss(campaigns: Campaigns) -> Table:
    def row(flights: Flights) -> Row:
        along, across = map(Spread.of, (flights.footprint.downrange, flights.footprint.crossrange))
        return {
            "Downrange mean": km(along.mean),
            "Downrange σ": km(along.sigma),
            "Shortest": km(along.minimum, Number.at_least),
            "Longest": km(along.maximum, Number.at_most),
            "Crossrange mean": km(across.mean),
            "Crossrange σ": km(across.sigma),
        }

    note = (
        "On geodesics from the nominal splash-down point. Downrange follows the spent stage's "
        "arriving ground track, and crossrange is positive to its right."
    )
    return campaign_table("Miss, km", campaigns, row, note)


def containment(campaigns: Campaigns) -> Table:
    def row(flights: Flights) -> Row:
        ellipse, inside = flights.footprint.ellipse, flights.footprint.containment
        least = flights.footprint.cross_validated.lower_bound
        major, minor = ellipse.semi_axes if ellipse else (np.nan, np.nan)
        distance = np.nan_to_num(flights.footprint.distance, nan=np.inf)
        return {
            "3σ semi-major km": km(major),
            "3σ semi-minor km": km(minor),
            "Tilt °": Number(ellipse.tilt if ellipse else np.nan, ".1f"),
            "Inside %": percent(inside.estimate),
            "At least %": percent(least or np.nan, Number.at_least),
            "Median miss km": km(quantile(distance, 0.5)),
            "95 % radius km": km(tolerance_limit(distance, 0.95), Number.at_most),
            "99 % radius km": km(tolerance_limit(distance, 0.99), Number.at_most),
        }

    note = (
        f"A 3σ ellipse holds {100 * GAUSSIAN_CONTAINMENT:.1f} % of a Gaussian scatter. This "
        "scatter need not be Gaussian, so “inside” is counted, and “at least” bounds it at 95 % "
        "confidence, from the flights that lie inside the ellipse of all the others. The radii "
        "assume no distribution: at 95 % confidence, that share of flights falls so near the "
        "nominal point. They need 59 and 299 flights. A flight without a splash-down point "
        "counts as outside."
    )
    return campaign_table("Containment", campaigns, row, note)


def zone_risk(campaigns: Campaigns) -> Table:
    def rows(flights: Flights) -> Iterator[Row]:
        for rule, broken in flights.violations():
            risk = flights.risk(broken)
            yield {
                "Violation": rule,
                "Flights": Number(broken.sum()),
                "Unknown": Number(flights.unlocated),
                "Share %": percent(risk.estimate),
                "At most %": percent(risk.upper_bound, Number.at_most),
                "Risk of": "a complete flight" if flights.is_complete else "the footprint only",
                "Flown on": flights.earth.phrase,
            }

    note = (
        "These count the intact guided stage. “At most” is an exact binomial bound at 95 % "
        "confidence: no violation in the sample is not zero risk. A flight whose splash-down "
        "point is unknown counts as a violation."
    )
    return campaign_table("Zones", [each for each in campaigns if each.zones], rows, note)
