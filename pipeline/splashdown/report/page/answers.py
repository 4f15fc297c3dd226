"""The short answers that open each part of the report, as a sentence or two about a campaign."""

import numpy as np

from splashdown.report.measures.earth import coordinates
from splashdown.report.measures.flights import Flights
from splashdown.report.measures.payload import assured_payload, misses_orbit, runs_dry_by_design
from splashdown.report.measures.statistics import Spread, variance_shares
from splashdown.report.tables.rows import km, percent
from splashdown.report.tables.table import Number


def orbit(flights: Flights) -> str:
    if not flights.flown:
        return "No flight has been flown yet."
    misses = misses_orbit(flights)
    text = (
        f"With {float(flights.nominal.payload_mass):.1f} kg aboard, "
        f"{misses.trials - misses.events} of {misses.trials} flights reach the target orbit"
    )
    if dry := misses.events - flights.failed:
        worst = -Spread.of(flights.of_scored("propellant_margin")).minimum
        solid = flights.nominal.solid_last_stage
        fault = "it is too heavy for the last burn" if solid else "the propellant runs out"
        text += f"; {fault} in {dry}, by up to {Number.at_most(worst, '.1f')} kg"
    if off := flights.off_orbit:
        text += f"; {off} ended outside its injection tolerances"
    others = flights.failed - off
    return text + (f"; {others} failed." if others else ".") + _assured(flights)


def _assured(flights: Flights) -> str:
    for times in (99, 95, 90):
        payload = assured_payload(flights, times / 100)
        if payload == np.inf:
            return f" That payload would reach it at least {times} times in 100."
        if np.isfinite(payload):
            return f" About {Number.at_least(payload)} kg would reach it {times} times in 100."
    return ""


def by_design(campaigns: list[Flights]) -> list[str]:
    """The page's paragraph on why flights run dry, in a line for the terminal."""
    full = [flights for flights in campaigns if runs_dry_by_design(flights)]
    if not any((flights.of_scored("propellant_margin") < 0).any() for flights in full):
        return []
    return [
        "Flights fall short by design: the payload is the most that an undispersed flight can "
        "carry. Set mission.payload_kg for a reserve."
    ]


def fall(flights: Flights) -> str:
    distance = Spread.of(flights.footprint.distance)
    if not distance.count:
        return "No flight has a splash-down point."
    chart = flights.footprint.chart
    place = coordinates(chart.latitude, chart.longitude)
    text = (
        f"The farthest stage falls {km(distance.maximum, Number.at_most)} km from the nominal "
        f"point at {place}{_unknown(flights, distance)}."
    )
    if flights.zones:
        risk = flights.risk(flights.violations()[-1][1])
        most = percent(risk.upper_bound, Number.at_most, decimals=1)
        bound = f"at 95 % confidence, the risk is at most {most} %"
        text += f" The zones count as violated in {risk.events} of {risk.trials} flights: "
        text += f"{bound}." if flights.is_complete else "the real risk is NOT SHOWN."
    return text


def heat(flights: Flights) -> str:
    spread, bearable = Spread.of(flights["peak_heat_flux"]), flights.bearable_heat_flux
    if not spread.count:
        return "No flight has a heat flux on an exposed payload."
    text = f"The highest flux is {Number.at_most(spread.maximum)} W/m²{_unknown(flights, spread)}."
    if np.isnan(bearable):
        return f"{text} The mission sets no bearable flux."
    if above := flights.overheated:
        return f"No: {above} of {flights.flown} flights exceed {bearable:.0f} W/m². {text}"
    verdict = (
        "Yes: no flight exceeds" if spread.count == flights.flown else "None is known to exceed"
    )
    play = " by more than the planned limit's 1 % of play" * (spread.maximum > bearable)
    return f"{verdict} {bearable:.0f} W/m²{play}. {text}"


def guidance(flights: Flights) -> str:
    health = flights.health
    if not health.cycles:
        return "No guidance cycle was recorded."
    time = Number.at_most(1e3 * health.time_quantile(0.99), ".2f")
    return (
        f"Of {health.cycles} cycles, {health.fallbacks} had no converged plan and "
        f"{health.overruns} overran. 99 % took at most {time} ms."
    )


def drivers(flights: Flights) -> str:
    sentences = []
    for name, outcome in list(flights.outcomes.items())[:2]:
        if fit := variance_shares(outcome, flights.draws):
            largest = fit.beyond_chance[:1]
            causes = [f"{100 * share:.0f} % from the {draw}" for draw, share in largest]
            if fit.unexplained > 0.5:
                causes.append(f"{100 * fit.unexplained:.0f} % is unexplained by the recorded draws")
            sentences.append(f"{name}: {'; '.join(causes) or 'no draw stands out'}.")
    return " ".join(sentences) or "Too few flights, or no dispersion, to tell."


def _unknown(flights: Flights, known: Spread) -> str:
    unknown = flights.flown - known.count
    return f" (unknown for {unknown} of {flights.flown} flights)" if unknown else ""


BY_SECTION = {"orbit": orbit, "fall": fall, "heat": heat, "guidance": guidance, "drivers": drivers}
