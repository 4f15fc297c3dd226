"""Finding a table's header, and in it each column and its unit."""

import csv
import re
import unicodedata
from collections.abc import Sequence
from dataclasses import dataclass

from splashdown.errors import InputError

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
                if squeeze(heading) in (s + link + squeeze(unit) for s in self.spellings):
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
class Place:
    """Where a column stands in a row, and its factor to SI."""

    column: Column
    index: int
    factor: float


@dataclass(frozen=True)
class Header:
    lines: int
    """How many lines stand above the data."""
    delimiter: str
    width: int
    places: list[Place]


def squeeze(text: str) -> str:
    return re.sub(r"[\W_]", "", unicodedata.normalize("NFKC", text).lower())


def split_cells(line: str, delimiter: str) -> list[str]:
    if delimiter == " ":
        return re.findall(r"\S+(?:\s+[(\[][^)\]]*[)\]])?", line.lstrip("# "))
    try:
        cells = next(csv.reader([line], delimiter=delimiter, skipinitialspace=True), [])
    except csv.Error:
        return [line]
    return [cell.strip() for cell in cells]


def find_header(name: str, lines: list[str], columns: Sequence[Column]) -> Header:
    """The line that names the required columns. If a title does too, the one above the data."""
    required = [column for column in columns if column.required]
    candidates = [
        (index, delimiter)
        for index, line in enumerate(lines[:_HEADER_LINES])
        for delimiter in _DELIMITERS
        if _names_all(split_cells(line, delimiter), required)
        and (delimiter != " " or not re.search("[;,|]", line) or _precedes_data(lines, index, " "))
    ]
    if not candidates:
        example = ", ".join(column.example for column in required)
        raise InputError(f"{name}: found no header that names the columns, such as: {example}")
    above_data = [c for c in candidates if _precedes_data(lines, *c)]
    index, delimiter = (above_data or candidates)[0]
    headings = split_cells(lines[index], delimiter)
    units = split_cells(lines[index + 1], delimiter) if index + 1 < len(lines) else []
    has_units_row = any(units) and len(units) == len(headings) and not any(map(_is_data, units))
    if has_units_row and not units[0].startswith("#"):
        headings = [_with_unit(*pair) for pair in zip(headings, units, strict=True)]
        index += 1
    found = [_locate(f"{name}, line {index + 1}", column, headings) for column in columns]
    return Header(index + 1, delimiter, len(headings), [place for place in found if place])


def _with_unit(heading: str, unit: str) -> str:
    words = re.findall(r"[^\W_]+", heading.lower())
    is_repeated = any("".join(words[start:]) == squeeze(unit) for start in range(1, len(words)))
    return heading if is_repeated else f"{heading} {unit}"


def _names_all(headings: list[str], columns: Sequence[Column]) -> bool:
    return all(
        any(column.factor(heading) or column.is_named_in(heading) for heading in headings)
        for column in columns
    )


def _is_data(cell: str) -> bool:
    return bool(re.match(r"[+-]?[.,]?\d", cell))


def _precedes_data(lines: list[str], index: int, delimiter: str) -> bool:
    following = (line for line in lines[index + 1 :] if squeeze(line))
    width = len(split_cells(lines[index], delimiter))
    cells = split_cells(next(following, ""), delimiter)
    return len(cells) == width and any(map(_is_data, cells))


def _locate(where: str, column: Column, headings: list[str]) -> Place | None:
    found = [Place(column, i, f) for i, text in enumerate(headings) if (f := column.factor(text))]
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
