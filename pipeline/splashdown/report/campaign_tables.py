"""The tables that answer an engineer's questions about campaigns, with a row for each."""

import shlex
from collections.abc import Callable, Iterable, Iterator, Sequence

import numpy as np

from splashdown.records import Array, Outcome
from splashdown.report.flights import LISTED_FAILURES, Flights
from splashdown.report.footprint import GAUSSIAN_CONTAINMENT
from splashdown.report.payload import assured_payload, exchange_rate, misses_orbit
from splashdown.report.statistics import (
    Proportion,
    Spread,
    beyond_chance,
    quantile,
    tolerance_limit,
    variance_shares,
)
from splashdown.report.table import Cell, Number, Table
from splashdown.report.worst import WORST_FLIGHTS, worst_flights
from splashdown.report.zones import Zone

Campaigns = Sequence[Flights]
Row = dict[str, Cell]

COUNTS = ("Scored", "Failed", "Missing")
NAMED_DRIVERS = 3


def counts(flights: Flights) -> list[Cell]:
    return [Number(flights.flown - flights.failed), Number(flights.failed), Number(flights.missing)]


def _table(
    title: str, campaigns: Campaigns, rows: Callable[[Flights], Row | Iterable[Row]], note: str = ""
) -> Table:
    """Leads each campaign's row, or rows, with its job and its counts of flights."""
    found = []
    for flights in campaigns:
        own = rows(flights)
        found += [(flights, row) for row in ([own] if isinstance(own, dict) else own)]
    columns = ["Job", *COUNTS, *(found[0][1] if found else ())]
    body = [[flights.label, *counts(flights), *row.values()] for flights, row in found]
    return Table(title, columns, body, note, lead=1 + len(COUNTS))


def _range(values: Array, unit: str, style: str) -> Row:
    spread = Spread.of(values)
    return {
        f"Min {unit}": Number(spread.minimum, style),
        f"Mean {unit}": Number(spread.mean, style),
        f"Max {unit}": Number(spread.maximum, style),
        f"σ {unit}": Number(spread.sigma, style),
    }


def _percent(fraction: float, style: str = ".2f") -> Number:
    return Number(100 * fraction, style)


def _km(metres: float) -> Number:
    return Number(metres / 1e3, ".1f")


def payload(campaigns: Campaigns) -> Table:
    def row(flights: Flights) -> Row:
        return {
            "Nominal kg": Number(float(flights.nominal.payload_mass), ".1f"),
            **_range(flights.of_scored("payload_mass"), "kg", ".1f"),
        }

    note = (
        "A flight's payload is its mass at injection less the last stage's dry mass: "
        "the payload aboard plus the propellant margin."
    )
    return _table("Payload", campaigns, row, note)


def margin(campaigns: Campaigns) -> Table:
    def row(flights: Flights) -> Row:
        misses = misses_orbit(flights)
        return {
            **_range(flights.of_scored("propellant_margin"), "kg", ".1f"),
            "Short of orbit": Number(misses.events),
            "Share %": _percent(misses.estimate, ".1f"),
            "At most %": _percent(misses.upper_bound, ".1f"),
        }

    note = (
        "Propellant left at injection with the nominal payload aboard. A flight with a negative "
        "margin runs dry short of the target orbit; a failed one counts as short too. "
        "“At most” is an exact binomial bound at 95 % confidence."
    )
    return _table("Propellant margin", campaigns, row, note)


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
    return _table(title, campaigns, row, note)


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
    return _table("Injection", guided, rows, note)


def latitude(campaigns: Campaigns) -> Table:
    def row(flights: Flights) -> Row:
        return {
            "Nominal °": Number(float(flights.nominal.splashdown_latitude), ".3f"),
            **_range(flights["splashdown_latitude"], "°", ".3f"),
        }

    note = "A failed flight's stage counts in the footprint if its splash-down point is known."
    return _table("Splash-down latitude", campaigns, row, note)


def miss(campaigns: Campaigns) -> Table:
    def row(flights: Flights) -> Row:
        along, across = map(Spread.of, (flights.footprint.downrange, flights.footprint.crossrange))
        return {
            "Downrange mean": _km(along.mean),
            "Downrange σ": _km(along.sigma),
            "Shortest": _km(along.minimum),
            "Longest": _km(along.maximum),
            "Crossrange mean": _km(across.mean),
            "Crossrange σ": _km(across.sigma),
        }

    note = (
        "On geodesics from the nominal splash-down point. Downrange follows the spent stage's "
        "arriving ground track, and crossrange is positive to its right."
    )
    return _table("Miss, km", campaigns, row, note)


def containment(campaigns: Campaigns) -> Table:
    def row(flights: Flights) -> Row:
        ellipse, inside = flights.footprint.ellipse, flights.footprint.containment
        major, minor = ellipse.semi_axes if ellipse else (np.nan, np.nan)
        distance = np.nan_to_num(flights.footprint.distance, nan=np.inf)
        return {
            "3σ semi-major km": _km(major),
            "3σ semi-minor km": _km(minor),
            "Tilt °": Number(ellipse.tilt if ellipse else np.nan, ".1f"),
            "Inside %": _percent(inside.estimate),
            "At least %": _percent(inside.lower_bound if ellipse else np.nan),
            "Median miss km": _km(quantile(distance, 0.5)),
            "95 % radius km": _km(tolerance_limit(distance, 0.95)),
            "99 % radius km": _km(tolerance_limit(distance, 0.99)),
        }

    note = (
        f"A 3σ ellipse holds {100 * GAUSSIAN_CONTAINMENT:.1f} % of a Gaussian scatter. This "
        "scatter need not be Gaussian, so “inside” is counted, and “at least” bounds it at 95 % "
        "confidence (a little high for few flights, as the ellipse is fitted to them). The radii "
        "assume no distribution: at 95 % confidence, that share of flights falls so near the "
        "nominal point. They need 59 and 299 flights. A flight without a splash-down point "
        "counts as outside."
    )
    return _table("Containment", campaigns, row, note)


def zone_risk(campaigns: Campaigns, zones: list[Zone]) -> Table:
    def rows(flights: Flights) -> Iterator[Row]:
        for rule, broken in flights.violations(zones):
            risk = flights.risk(broken)
            yield {
                "Violation": rule,
                "Flights": Number(broken.sum()),
                "Unknown": Number(flights.unlocated),
                "Share %": _percent(risk.estimate),
                "At most %": _percent(risk.upper_bound),
            }

    note = (
        "“At most” is an exact binomial bound at 95 % confidence: no violation in the sample is "
        "not zero risk. A flight whose splash-down point is unknown counts as a violation."
    )
    return _table("Zones", campaigns if zones else [], rows, note)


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
            "At most %": _percent(judged * unproven.upper_bound),
        }

    note = (
        "The peak on the exposed payload. Guidance may exceed the planned flux at a cost; no "
        "flight may exceed the bearable one. “At most” bounds the probability of that at 95 % "
        "confidence, and counts a flight whose peak is unknown as above."
    )
    return _table("Heat flux, W/m²", campaigns, row, note)


def guidance(campaigns: Campaigns) -> Table:
    def row(flights: Flights) -> Row:
        health = flights.health
        return {
            "Cycles": Number(health.cycles),
            "Mean iterations": Number(health.per_cycle(health.iterations), ".2f"),
            "Most iterations": Number(health.most_iterations),
            "Rescued": Number(health.outcomes[Outcome.RESCUED]),
            "Fallbacks": Number(health.fallbacks),
            "Fallbacks %": _percent(health.per_cycle(health.fallbacks), ".3f"),
            "Flights with one": Number(np.sum(flights["fallback_steps"] > 0)),
            "Peak turn °/s": Number(Spread.of(flights["peak_turn_rate"]).maximum, ".1f"),
        }

    note = (
        "In a rescued cycle Clarabel took over a subproblem. In a fallback the solve was "
        "unconverged or late, or its measurement bad, and the last good plan was flown. Without a "
        "slew limit the thrust turns within one simulation step, which then sets the peak rate."
    )
    return _table("Guidance", campaigns, row, note)


def solve_time(campaigns: Campaigns) -> Table:
    def row(flights: Flights) -> Row:
        health = flights.health
        shares = {"Median": 0.5, "90 %": 0.9, "99 %": 0.99, "99.9 %": 0.999, "Longest": 1.0}
        return {
            "Mean": Number(1e3 * health.per_cycle(health.total_time), ".2f"),
            **{name: Number(1e3 * health.time_quantile(p), ".2f") for name, p in shares.items()},
            "Overruns": Number(health.overruns),
        }

    note = (
        "Wall-clock time of a cycle on the machines that flew the campaign. An overrun took longer "
        "than the time until the next cycle."
    )
    return _table("Solve time, ms", campaigns, row, note)


def outcomes(flights: Flights) -> dict[str, Array]:
    """What the dispersions act on."""
    return {
        "Payload": flights.of_scored("payload_mass"),
        "Downrange miss": flights.footprint.downrange,
        "Crossrange miss": flights.footprint.crossrange,
        "Peak heat flux": flights["peak_heat_flux"],
    }


def drivers(campaigns: Campaigns) -> Table:
    def rows(flights: Flights) -> Iterator[Row]:
        for name, outcome in outcomes(flights).items():
            if shares := variance_shares(outcome, flights.draws):
                largest = beyond_chance(shares, Spread.of(outcome).count)[:NAMED_DRIVERS]
                named = [f"{draw} {100 * share:.0f} %" for draw, share in largest if share >= 0.01]
                yield {
                    "Spread of": name,
                    "Largest shares": "; ".join(named) or "none beyond chance",
                    "Unexplained %": _percent(1 - sum(shares.values()), ".0f"),
                }

    note = (
        "From a linear fit on the recorded draws. The unexplained part is the rest of the white "
        "noise, and whatever is not linear."
    )
    return _table("Shares of variance", campaigns, rows, note)


def worst(campaigns: Campaigns, zones: list[Zone]) -> Table:
    def rows(flights: Flights) -> list[Row]:
        folder = shlex.quote(str(flights.result.folder))
        return [
            {"Flight": Number(index), "Why": why, "Replay": f"splashdown replay {folder} {index}"}
            for index, why in worst_flights(flights, zones)
        ]

    note = f"Up to {LISTED_FAILURES} failed flights a job, and the {WORST_FLIGHTS} worst of a kind."
    return _table("Worst flights", campaigns, rows, note)


def summary(campaigns: Campaigns) -> Table:
    def row(flights: Flights) -> Row:
        mass = Spread.of(flights.of_scored("payload_mass"))
        place = Spread.of(flights["splashdown_latitude"])
        return {
            "Payload kg": Number(mass.mean, ".1f"),
            "σ kg": Number(mass.sigma, ".1f"),
            "Latitude °": Number(place.mean, ".3f"),
            "σ °": Number(place.sigma, ".3f"),
            "Downrange σ km": _km(Spread.of(flights.footprint.downrange).sigma),
        }

    return _table("Summary", campaigns, row)


def limits(campaigns: Campaigns) -> Table:
    def row(flights: Flights) -> Row:
        health = flights.health
        return {
            "Short of orbit": Number(misses_orbit(flights).events),
            "Worst miss km": _km(Spread.of(flights.footprint.distance).maximum),
            "Peak W/m²": Number(Spread.of(flights["peak_heat_flux"]).maximum),
            "Fallbacks": Number(health.fallbacks),
            "Solve ms": Number(1e3 * health.time_quantile(0.5), ".2f"),
        }

    return _table("Limits and health", campaigns, row)
