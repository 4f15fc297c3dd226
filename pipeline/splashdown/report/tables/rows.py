"""What the tables of campaigns share: a row for each, led by its job and its counts of flights."""

import math
from collections.abc import Callable, Iterable, Sequence
from dataclasses import replace

from splashdown.model.arrays import Array
from splashdown.report.measures.flights import Flights
from splashdown.report.measures.statistics import Spread
from splashdown.report.tables.table import Number, Row, Table

Campaigns = Sequence[Flights]
Rounding = Callable[[float, str], Number]
"""`Number`, or for a bound `Number.at_most` or `Number.at_least`."""

COUNTS = ("Scored", "Failed", "Missing")


def counts(flights: Flights) -> Row:
    numbers = flights.flown - flights.failed, flights.failed, flights.missing
    return dict(zip(COUNTS, map(Number, numbers), strict=True))


def campaign_table(
    title: str, campaigns: Campaigns, rows: Callable[[Flights], Row | Iterable[Row]], note: str = ""
) -> Table:
    """Leads each campaign's row, or rows, with its job and its counts of flights."""
    found: list[Row] = []
    for flights in campaigns:
        own, lead = rows(flights), {"Job": flights.label, **counts(flights)}
        found += [lead | row for row in ([own] if isinstance(own, dict) else own)]
    return Table.of(title, found, note, lead=1 + len(COUNTS))


def of_one_job(table: Table) -> Table:
    """Drop the job's name, and also its counts unless a flight failed or is missing."""
    columns = list(table.columns)
    if columns[:1] != ["Job"]:
        return table
    counted = columns[1 : 1 + len(COUNTS)] == list(COUNTS)
    whole = counted and all(row[2] == row[3] == Number(0) for row in table.rows)
    first = 1 + len(COUNTS) * whole
    rows = [row[first:] for row in table.rows]
    return replace(table, columns=columns[first:], rows=rows, lead=max(table.lead - first, 0))


def spread_cells(values: Array, unit: str, style: str) -> Row:
    spread = Spread.of(values)
    return {
        f"Min {unit}": Number.at_least(spread.minimum, style),
        f"Mean {unit}": Number(spread.mean, style),
        f"Max {unit}": Number.at_most(spread.maximum, style),
        f"σ {unit}": Number(spread.sigma, style),
    }


def percent(fraction: float, rounding: Rounding = Number, decimals: int = 2) -> Number:
    """Gains decimals until its distance from 0 % or 100 % shows two figures."""
    distance = 100 * min(fraction, 1 - fraction)
    needed = 1 - math.floor(math.log10(distance)) if distance > 0 else 0
    return rounding(100 * fraction, f".{max(decimals, needed)}f")


def km(metres: float, rounding: Rounding = Number) -> Number:
    return rounding(round(metres, 3) / 1e3, ".1f")  # under a millimetre is the geodesics' error
