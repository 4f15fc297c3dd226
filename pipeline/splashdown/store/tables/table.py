"""Tables of numbers as spreadsheets and loggers write them."""

import math
import re
from collections.abc import Sequence
from itertools import pairwise

from splashdown.errors import InputError
from splashdown.model.ascent import Floats
from splashdown.store.tables.header import Column, Header, Place, find_header, split_cells, squeeze
from splashdown.text.numbers import decimal_marks, parse_number

Row = tuple[int, tuple[float, ...]]
"""A line's number and its values."""
Cells = tuple[int, list[str]]
"""A line's number and its cells, as many as there are headings."""

MAX_CURVE_POINTS = 10_000
LARGEST = 1e30
"""Products of such numbers stay finite."""
_SPREADSHEET_ERROR = re.compile(r"#(N/?[AVB]\b|[A-Z/0]+[!?]|##+[,;\t]\s*\d)")
"""#N/A, #DIV/0! and their kin, which must not pass for comments."""


def table_text(name: str, inputs: dict[str, str]) -> str:
    if name not in inputs:
        raise InputError(f"{name}: this table is not among the stored inputs")
    return inputs[name]


def read_table(name: str, text: str, columns: Sequence[Column]) -> tuple[list[Place], list[Row]]:
    """Those of the columns that the file has, and its rows in SI. Others are passed over."""
    lines = text.split("\n")
    header = find_header(name, lines, [[column] for column in columns if column.required])
    places = [place for column in columns if (place := header.locate(name, column))]
    return rows_under(name, lines, header, places)


def rows_under(
    name: str, lines: list[str], header: Header, places: list[Place]
) -> tuple[list[Place], list[Row]]:
    """Without the optional columns that are empty."""
    data = data_cells(name, data_lines(lines, header), header)
    places = [p for p in places if p.column.required or any(row[p.index] for _, row in data)]
    return places, read_rows(name, data, header, places)


def headings_of(places: Sequence[Place]) -> str:
    *others, last = (repr(place.heading) for place in places)
    return f"{', '.join(others)} and {last}"


def read_rows(name: str, data: list[Cells], header: Header, places: list[Place]) -> list[Row]:
    """The values in SI at these places, in the file's order."""
    if not data:
        raise InputError(f"{name}: there are no rows under the header")
    cells = {number: [_without_unit(row[p.index], p) for p in places] for number, row in data}
    mark = _decimal_mark([cell for row in cells.values() for cell in row])
    # Semicolons come from the locales that also part thousands with a point.
    doubt_point = header.delimiter == ";"
    rows = []
    for number, row in cells.items():
        where = f"{name}, line {number}"
        pairs = zip(row, places, strict=True)
        rows.append((number, tuple(_value(where, *pair, mark, doubt_point) for pair in pairs)))
    return rows


def forwards(rows: list[Row]) -> list[Row]:
    """Without repeated rows, and turned over if the table runs from its end to its start."""
    rows = rows[:1] + [row for before, row in pairwise(rows) if row[1] != before[1]]
    is_backwards = all(after[1][0] <= before[1][0] for before, after in pairwise(rows))
    return rows[::-1] if is_backwards and rows and rows[0][1][0] > rows[-1][1][0] else rows


def first_out_of_order(rows: list[Row]) -> int | None:
    """Its line."""
    return next((after[0] for before, after in pairwise(rows) if after[1][0] < before[1][0]), None)


def rising_columns(name: str, rows: list[Row], first: str) -> list[Floats]:
    """The columns, of which the one named `first` must rise strictly."""
    if len(rows) > MAX_CURVE_POINTS:
        raise InputError(f"{name}: more than the limit of {MAX_CURVE_POINTS} rows; thin it out")
    for (_, before), (number, after) in pairwise(rows):
        if after[0] <= before[0]:
            fault = "repeats with other values" if after[0] == before[0] else "is out of order"
            raise InputError(f"{name}, line {number}: {first} {after[0]:g} {fault}")
    return list(zip(*(values for _, values in rows), strict=True))


def data_lines(lines: list[str], header: Header) -> dict[int, str]:
    """The lines under the header by their number, without comments, rules and its repeats."""
    repeats = (lines[header.start], lines[header.lines - 1]) if header.lines > header.start else ()
    return {
        number: line
        for number, line in enumerate(lines[header.lines :], start=header.lines + 1)
        if squeeze(line) and line not in repeats and not _is_comment(line.lstrip())
    }


def _is_comment(line: str) -> bool:
    return line.startswith("#") and not _SPREADSHEET_ERROR.match(line)


def data_cells(name: str, lines: dict[int, str], header: Header) -> list[Cells]:
    rows = []
    for number, line in lines.items():
        cells = split_cells(line, header.delimiter)
        if header.delimiter == " " and len(cells) < header.width:  # the columns would shift
            raise InputError(
                f"{name}, line {number}: {len(cells)} values under {header.width} headings; "
                "where spaces part the columns, a heading must be one word and its (unit)"
            )
        if any(cells[header.width :]):
            raise InputError(
                f"{name}, line {number}: {len(cells)} values under {header.width} headings; "
                "with decimal commas, part the columns by semicolons or tabs"
            )
        rows.append((number, cells + [""] * (header.width - len(cells))))
    return rows


def _without_unit(cell: str, place: Place) -> str:
    """A cell may repeat its column's unit, as in "12 kN"."""
    if place.column.units.get("°") == place.factor:
        cell = cell.rstrip("°º")
    match = re.fullmatch(r"(.*\d)\s*([^\W\d].*)", cell)
    if not match:
        return cell
    units = {squeeze(unit): factor for unit, factor in place.column.units.items()}
    return match[1] if units.get(squeeze(match[2])) == place.factor else cell


def _decimal_mark(cells: list[str]) -> str | None:
    """The mark that the table's clear numbers agree on; without one, each cell speaks alone."""
    clear = {marks.pop() for marks in map(decimal_marks, cells) if len(marks) == 1}
    return clear.pop() if len(clear) == 1 else None


def _value(where: str, cell: str, place: Place, mark: str | None, doubt_point: bool) -> float:
    column = place.column
    if cell.lower() in column.words:
        return column.words[cell.lower()]
    if column.is_gap and column.is_gap(cell):
        return math.nan
    try:
        value = parse_number(cell, mark, doubt_point)
    except ValueError as error:
        raise InputError(f"{where}: {column.name} {error if cell else 'is empty'}") from None
    if column.at_least is not None and value < column.at_least:
        raise InputError(f"{where}: {column.name} must be at least {column.at_least:g}, not {cell}")
    if abs(value) > LARGEST:
        raise InputError(f"{where}: {column.name} is too large at {value:g}")
    return value * place.factor
