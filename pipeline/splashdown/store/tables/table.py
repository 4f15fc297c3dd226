"""A table's rows as numbers in SI, from cells as spreadsheets and loggers write them."""

import math
import re
from collections.abc import Iterable, Iterator, Sequence
from itertools import pairwise
from typing import Any, TypeVar

from splashdown.errors import InputError
from splashdown.store.tables.columns import Column, squeeze
from splashdown.store.tables.faults import BadTable
from splashdown.store.tables.header import Place, Table, split_cells
from splashdown.text.numbers import decimal_marks, parse_number

Row = tuple[Any, ...]
"""A line's number, and then its values."""
AnyRow = TypeVar("AnyRow", bound=Row)

MAX_CURVE_POINTS = 10_000
_LARGEST = 1e30
"""Products of such numbers stay finite."""
_FILLED = re.compile(r"[^\W_]")
_COMMENT = re.compile(r"\s*#(?!N/?[AVB]\b|[A-Z/0]+[!?]|##+[,;\t]\s*\d)")
"""A spreadsheet's errors, such as #N/A and #DIV/0!, are no comments."""


def table_text(name: str, inputs: dict[str, str]) -> str:
    if name not in inputs:
        raise InputError(f"{name}: this table is not among the stored inputs")
    return inputs[name]


def read_columns(table: Table, *columns: Column) -> tuple[list[Place], list[Row]]:
    """The places and values of these columns, but for optional ones that are absent or empty."""
    found = list(filter(None, map(table.locate, columns)))
    cells = {number: cells_of(table, number) for number in data_lines(table)}
    places = [p for p in found if p.column.required or any(c[p.position] for c in cells.values())]
    return places, read_rows(table, cells, places)


def headings_of(places: Sequence[Place]) -> str:
    *others, last = (repr(place.heading) for place in places)
    return f"{', '.join(others)} and {last}"


def data_lines(table: Table) -> dict[int, str]:
    """The lines under the header, by their number."""
    return dict(rows_among(table, table.lines[table.end :]))


def rows_among(table: Table, lines: Iterable[str]) -> Iterator[tuple[int, str]]:
    """Number the lines under the header, and leave out comments, rules and the header again."""
    header = table.lines[table.start : table.end]
    again = header[:1] + header[-1:]
    for number, line in enumerate(lines, start=table.end + 1):
        if _FILLED.search(line) and line not in again and not _COMMENT.match(line):
            yield number, line


def cells_of(table: Table, line: int, text: str | None = None) -> list[str]:
    """As many cells as there are headings. Give the `text` of a line that the table lacks."""
    cells, width = split_cells(text or table.lines[line - 1], table.delimiter), len(table.headings)
    if table.delimiter == " " and len(cells) < width:  # the columns would shift
        advice = "where spaces part the columns, a heading must be one word and its (unit)"
    elif any(cells[width:]):
        advice = "with decimal commas, part the columns by semicolons or tabs"
    else:
        return cells + [""] * (width - len(cells))
    raise BadTable(f"{len(cells)} values under {width} headings; {advice}", line)


def read_rows(table: Table, cells: dict[int, list[str]], places: list[Place]) -> list[Row]:
    """The values in SI at these places, from each line's cells."""
    if not cells:
        raise BadTable("there are no rows under the header")
    texts = {n: [_without_unit(row[p.position], p) for p in places] for n, row in cells.items()}
    # The decimal mark is the one on which all the clear numbers agree, if there is one.
    possible = (decimal_marks(text) for row in texts.values() for text in row)
    clear = {marks.pop() for marks in possible if len(marks) == 1}
    mark = clear.pop() if len(clear) == 1 else None
    # Semicolons come from the locales that also part thousands with a point.
    doubt_point = table.delimiter == ";"
    return [
        (n, *(_value(n, text, p, mark, doubt_point) for text, p in zip(row, places, strict=True)))
        for n, row in texts.items()
    ]


def _without_unit(cell: str, place: Place) -> str:
    """A cell may repeat its column's unit, as in "12 kN" or "270°"."""
    unit = place.column.unit_patterns[place.factor]
    if "degree" in unit:
        cell = cell.rstrip("°º")
    match = re.fullmatch(r"(.*\d)\s*([^\W\d].*)", cell)
    return match[1] if match and re.fullmatch(unit, squeeze(match[2])) else cell


def _value(line: int, cell: str, place: Place, mark: str | None, doubt_point: bool) -> float:
    column = place.column
    if cell.lower() in column.words:
        return column.words[cell.lower()]
    if column.gaps and column.gaps.fullmatch(cell):
        return math.nan
    value = read_number(line, column.name, cell, mark, doubt_point)
    if column.at_least is not None and value < column.at_least:
        raise BadTable(f"{column.name} must be at least {column.at_least:g}, not {cell}", line)
    return value * place.factor


def read_number(
    line: int, what: str, text: str, mark: str | None = None, doubt_point: bool = False
) -> float:
    try:
        value = parse_number(text, mark, doubt_point)
    except ValueError as error:
        raise BadTable(f"{what} {error if text else 'is empty'}", line) from None
    if abs(value) > _LARGEST:
        raise BadTable(f"{what} is too large at {value:g}", line)
    return value


def forwards(rows: list[AnyRow]) -> list[AnyRow]:
    """Without repeated rows, and turned over if the table runs from its end to its start."""
    rows = rows[:1] + [row for before, row in pairwise(rows) if row[1:] != before[1:]]
    is_backwards = all(after[1] <= before[1] for before, after in pairwise(rows))
    return rows[::-1] if is_backwards and rows and rows[0][1] > rows[-1][1] else rows


def first_out_of_order(rows: Sequence[Row]) -> int | None:
    """The number of the first line whose first value is below that of the line before."""
    return next((after[0] for before, after in pairwise(rows) if after[1] < before[1]), None)


def rising_columns(rows: Sequence[Row], first: str) -> list[tuple[Any, ...]]:
    """The columns of values. The first, whose name is `first`, must rise strictly."""
    if len(rows) > MAX_CURVE_POINTS:
        raise BadTable(f"more than the limit of {MAX_CURVE_POINTS} rows; thin it out")
    for (_, before, *_), (line, after, *_) in pairwise(rows):
        if after <= before:
            fault = "repeats with other values" if after == before else "is out of order"
            raise BadTable(f"{first} {after:g} {fault}", line)
    return list(zip(*rows, strict=True))[1:]
