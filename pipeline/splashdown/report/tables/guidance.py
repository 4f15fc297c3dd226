"""Whether the guidance stayed healthy and within its cycle."""

import numpy as np

from splashdown.model.records import Outcome
from splashdown.report.measures.flights import Flights
from splashdown.report.measures.statistics import Spread
from splashdown.report.tables.rows import Campaigns, campaign_table, percent
from splashdown.report.tables.table import Number, Row, Table


def guidance(campaigns: Campaigns) -> Table:
    def row(flights: Flights) -> Row:
        health = flights.health
        return {
            "Cycles": Number(health.cycles),
            "Mean iterations": Number(health.per_cycle(health.iterations), ".2f"),
            "Most iterations": Number(health.most_iterations),
            "Rescued": Number(health.outcomes[Outcome.RESCUED]),
            "Fallbacks": Number(health.fallbacks),
            "Fallbacks %": percent(health.per_cycle(health.fallbacks), decimals=3),
            "Flights with one": Number(np.sum(flights["fallback_steps"] > 0)),
            "Peak turn °/s": Number(Spread.of(flights["peak_turn_rate"]).maximum, ".1f"),
        }

    note = (
        "In a rescued cycle Clarabel took over a subproblem. In a fallback the solve was "
        "unconverged or late, or its measurement bad, and the last sound plan was flown. Without a "
        "slew limit the thrust turns within one simulation step, which then sets the peak rate."
    )
    return campaign_table("Guidance", campaigns, row, note)


def solve_time(campaigns: Campaigns) -> Table:
    def row(flights: Flights) -> Row:
        health = flights.health
        shares = {"Median": 0.5, "90 %": 0.9, "99 %": 0.99, "99.9 %": 0.999, "Longest": 1.0}
        times = {name: health.time_quantile(share) for name, share in shares.items()}
        return {
            "Mean": Number(1e3 * health.per_cycle(health.total_time), ".2f"),
            **{name: Number.at_most(1e3 * time, ".2f") for name, time in times.items()},
            "Overruns": Number(health.overruns),
        }

    note = (
        "Wall-clock time of a cycle on the machines that flew the campaign. An overrun took longer "
        "than the time until the next cycle."
    )
    return campaign_table("Solve time, ms", campaigns, row, note)
