"""Tables of numbers as spreadsheets and loggers write them, with units named in the header."""

import csv
import re
import unicodedata
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import pairwise

from splashdown.config.limits import MAX_CURVE_POINTS
from splashdown.config.text import decimal_marks, parse_number
from splashdown.config.validate import BadKey
from splashdown.errors import InputError
from splashdown.scenario import Floats

Row = tuple[int, tuple[float, ...]]
"""A line's number and its values."""

_DELIMITERS = (";", "\t", ",", "|", " ")
_HEADER_LINES = 200


@dataclass(frozen=True)
class Column:
    name: str
    spellings: tuple[str, ...]
    """In lower case, without spaces or punctuation."""
    units: dict[str, float]
    """Each unit's value in SI. With "" among them, the header need name none."""
    required: bool = True
    at_least: float | None = None

    def factor(self, heading: str) -> float | None:
        """The factor to SI, if `heading` is this column with a known unit."""
        for unit, factor in self.units.items():
            for link in ("", "in"):
                if _squeeze(heading) in (s + link + _squeeze(unit) for s in self.spellings):
                    return factor
        return None

    def is_named_in(self, heading: str) -> bool:
        words = re.findall(r"[^\W_]+", heading.lower())
        return any("".join(words[:count]) in self.spellings for count in range(1, len(words) + 1))

    @property
    def example(self) -> str:
        unit = next(iter(self.units))
        return f"{self.name} ({unit})" if unit else self.name


@dataclass(frozen=True)
class _Header:
    lines: int
    """How many lines stand above the data."""
    delimiter: str
    width: int
    found: list[tuple[Column, int, float]]
    """Each column with its place in a row and its factor to SI."""


def table_text(name: str, inputs: dict[str, str]) -> str:
    if name not in inputs:
        raise InputError(f"{name}: this table is not among the stored inputs")
    return inputs[name]


def read_table(name: str, inputs: dict[str, str], columns: Sequence[Column]) -> dict[str, Floats]:
    """The columns in SI, by name, with the first one rising. Other columns are passed over."""
    lines = table_text(name, inputs).split("\n")
    header = _find_header(name, lines, columns)
    cells = _data_cells(name, lines, header)
    mark = _decimal_mark([cell for _, row in cells for cell in row])
    rows = [(number, _values(name, number, row, header, mark)) for number, row in cells]
    if not rows:
        raise InputError(f"{name}: there are no rows under the header")
    return ordered_columns(name, rows, [column for column, _, _ in header.found])


def ordered_columns(name: str, rows: list[Row], columns: Sequence[Column]) -> dict[str, Floats]:
    """Drop repeated rows, and turn over a table that runs from its end to its start."""
    rows = rows[:1] + [row for before, row in pairwise(rows) if row[1] != before[1]]
    if len(rows) > MAX_CURVE_POINTS:
        raise InputError(f"{name}: more than the limit of {MAX_CURVE_POINTS} rows; thin it out")
    if all(after[1][0] < before[1][0] for before, after in pairwise(rows)):
        rows.reverse()
    for (_, before), (number, after) in pairwise(rows):
        if after[0] <= before[0]:
            fault = "repeats with other values" if after[0] == before[0] else "is out of order"
            raise InputError(f"{name}, line {number}: {columns[0].name} {after[0]:g} {fault}")
    return {column.name: tuple(row[i] for _, row in rows) for i, column in enumerate(columns)}


def check_rising(values: Sequence[float], key: str) -> None:
    for before, after in pairwise(values):
        if after <= before:
            raise BadKey(key, f"must rise strictly, and {after:g} follows {before:g}")


def _squeeze(text: str) -> str:
    return re.sub(r"[\W_]", "", unicodedata.normalize("NFKC", text).lower())


def _split(line: str, delimiter: str) -> list[str]:
    if delimiter == " ":
        return re.findall(r"\S+(?:\s+[(\[][^)\]]*[)\]])?", line.lstrip("# "))
    try:
        cells = next(csv.reader([line], delimiter=delimiter, skipinitialspace=True), [])
    except csv.Error:
        return [line]
    return [cell.strip() for cell in cells]


def _find_header(name: str, lines: list[str], columns: Sequence[Column]) -> _Header:
    """The last line above the numbers that names the required columns; a title may too."""
    required = [column for column in columns if column.required]
    candidates = [
        (index, delimiter)
        for index, line in enumerate(lines[:_HEADER_LINES])
        for delimiter in _DELIMITERS
        if _names_all(_split(line, delimiter), required)
    ]
    if not candidates:
        example = ", ".join(column.example for column in required)
        raise InputError(f"{name}: found no header that names the columns, such as: {example}")
    above_data = [c for c in candidates if _precedes_data(lines, *c)]
    index, delimiter = (above_data or candidates)[0]
    headings = _split(lines[index], delimiter)
    units = _split(lines[index + 1], delimiter) if index + 1 < len(lines) else []
    has_units_row = any(units) and len(units) == len(headings) and not any(map(_is_data, units))
    if has_units_row and not units[0].startswith("#"):
        headings = [f"{heading} {unit}" for heading, unit in zip(headings, units, strict=True)]
        index += 1
    found = [_locate(f"{name}, line {index + 1}", column, headings) for column in columns]
    return _Header(index + 1, delimiter, len(headings), [place for place in found if place])


def _names_all(headings: list[str], columns: Sequence[Column]) -> bool:
    return all(
        any(column.factor(heading) or column.is_named_in(heading) for heading in headings)
        for column in columns
    )


def _is_data(cell: str) -> bool:
    return bool(decimal_marks(cell))


def _precedes_data(lines: list[str], index: int, delimiter: str) -> bool:
    following = (line for line in lines[index + 1 :] if _squeeze(line))
    width = len(_split(lines[index], delimiter))
    cells = _split(next(following, ""), delimiter)
    return len(cells) == width and any(map(_is_data, cells))


def _locate(where: str, column: Column, headings: list[str]) -> tuple[Column, int, float] | None:
    found = [(column, i, f) for i, heading in enumerate(headings) if (f := column.factor(heading))]
    if len(found) > 1:
        raise InputError(f"{where}: two columns give the {column.name}; keep one")
    if found:
        return found[0]
    for heading in headings:
        if column.is_named_in(heading):
            units = ", ".join(unit for unit in column.units if unit)
            raise InputError(
                f"{where}: cannot tell the unit or meaning of {heading!r}; "
                f"write {column.example!r}" + (f" (units: {units})" if units else "")
            )
    return None


def _data_cells(name: str, lines: list[str], header: _Header) -> list[tuple[int, list[str]]]:
    rows = []
    for number, line in enumerate(lines[header.lines :], start=header.lines + 1):
        if not _squeeze(line) or line.lstrip().startswith("#") or line == lines[header.lines - 1]:
            continue
        cells = _split(line, header.delimiter)
        if any(cells[header.width :]):
            raise InputError(
                f"{name}, line {number}: {len(cells)} values under {header.width} headings; "
                "with decimal commas, part the columns by semicolons or tabs"
            )
        cells += [""] * header.width
        rows.append((number, [cells[place] for _, place, _ in header.found]))
    return rows


def _decimal_mark(cells: list[str]) -> str | None:
    """The mark that the table's clear numbers agree on; without one, each cell speaks alone."""
    clear = {marks.pop() for marks in map(decimal_marks, cells) if len(marks) == 1}
    return clear.pop() if len(clear) == 1 else None


def _values(
    name: str, number: int, cells: list[str], header: _Header, mark: str | None
) -> tuple[float, ...]:
    values = []
    for cell, (column, _, factor) in zip(cells, header.found, strict=True):
        where = f"{name}, line {number}: {column.name}"
        try:
            value = parse_number(cell, mark)
        except ValueError as error:
            raise InputError(f"{where} {error}" if cell else f"{where} is empty") from None
        if column.at_least is not None and value < column.at_least:
            raise InputError(f"{where} must be at least {column.at_least:g}, not {cell}")
        values.append(value * factor)
    return tuple(values)
