"""What the tables of campaigns share: a row for each, led by its job and its counts of flights."""

from collections.abc import Callable, Iterable, Sequence

from splashdown.records import Array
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


def spread_cells(values: Array, unit: str, style: str) -> Row:
    spread = Spread.of(values)
    return {
        f"Min {unit}": Number(spread.minimum, style),
        f"Mean {unit}": Number(spread.mean, style),
        f"Max {unit}": Number(spread.maximum, style),
        f"σ {unit}": Number(spread.sigma, style),
    }


def percent(fraction: float, style: str = ".2f") -> Number:
    return Number(100 * fraction, style)


def km(metres: float) -> Number:
    return Number(metres / 1e3, ".1f")
