"""What the tables of campaigns share: a row for each, led by its job and its counts of flights."""

import math
from collections.abc import Callable, Iterable, Sequence
from dataclasses import replace

from splashdown.model.arrays import Array
from splashdown.report.measures.flights import Flights
from splashdown.report.measures.statistics import Spread
from splashdown.report.tables.table import Cell, Number, Table

Campaigns = Sequence[Flights]
Row = dict[str, Cell]

COUNTS = ("Scored", "Failed", "Missing")


def counts(flights: Flights) -> list[Cell]:
    return [Number(flights.flown - flights.failed), Number(flights.failed), Number(flights.missing)]


def campaign_table(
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


def of_one_job(table: Table) -> Table:
    """Without the job's name; and without its counts, unless a flight failed or is missing."""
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


def percent(fraction: float, decimals: int = 2) -> Number:
    return Number(100 * fraction, _telling(fraction, decimals))


def percent_at_most(fraction: float, decimals: int = 2) -> Number:
    return Number.at_most(100 * fraction, _telling(fraction, decimals))


def percent_at_least(fraction: float, decimals: int = 2) -> Number:
    return Number.at_least(100 * fraction, _telling(fraction, decimals))


def _telling(fraction: float, decimals: int) -> str:
    """With more decimals, if those give under two figures of the distance from none or all."""
    distance = 100 * min(fraction, 1 - fraction)
    needed = 1 - math.floor(math.log10(distance)) if distance > 0 else 0
    return f".{max(decimals, needed)}f"


def km(metres: float) -> Number:
    return Number(metres / 1e3, ".1f")


def km_at_most(metres: float) -> Number:
    """Less than a millimetre is the geodesics' own error."""
    return Number.at_most(round(metres, 3) / 1e3, ".1f")


def km_at_least(metres: float) -> Number:
    return Number.at_least(round(metres, 3) / 1e3, ".1f")
