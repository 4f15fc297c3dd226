"""Finding a table's header and delimiter, and each column's place in the header."""

import csv
import re
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import islice
from typing import NamedTuple

from splashdown.store.tables.columns import Column, squeeze
from splashdown.store.tables.faults import BadTable
from splashdown.text.numbers import decimal_marks

_DELIMITERS = (";", "\t", ",", "|", " ")
HEADER_LINES = 200
_BARE_ROW = re.compile(r"""[\s"+.,-]*\d[\d\s"+.,;|eE-]*""")
SPACED_CELL = re.compile(r"\S+(?:\s+[(\[][^)\]]*[)\]])?")
"""A word, with any unit in brackets that follows it."""


class Place(NamedTuple):
    """Where a column stands in a row, and its factor to SI."""

    column: Column
    position: int
    factor: float
    heading: str


@dataclass(frozen=True)
class Table:
    lines: list[str]
    start: int
    """How many lines stand above the headings. With none in the file, it equals `end`."""
    end: int
    """How many lines stand above the data."""
    delimiter: str
    headings: list[str]

    def places(self, column: Column) -> list[Place]:
        """Every heading that gives the column in a known unit."""
        factors = enumerate(map(column.factor, self.headings))
        return [Place(column, i, factor, self.headings[i]) for i, factor in factors if factor]

    def locate(self, column: Column) -> Place | None:
        """None if no heading names the column; an error if one does, but not clearly."""
        if len(places := self.places(column)) > 1:
            raise BadTable(f"two columns give the {column.name}; keep one", self.end)
        if not places and (heading := next(filter(column.is_named_in, self.headings), None)):
            raise BadTable(
                f"cannot tell the unit or meaning of {heading!r}; write {column.example!r} "
                f"(units: {', '.join(column.usual_units)})",
                self.end,
            )
        return places[0] if places else None


def split_cells(line: str, delimiter: str) -> list[str]:
    if delimiter == " ":
        return SPACED_CELL.findall(line.lstrip("# "))
    try:
        cells = next(csv.reader([line], delimiter=delimiter, skipinitialspace=True), [])
    except csv.Error:
        return [line]
    return [cell.strip() for cell in cells]


def is_data(cell: str) -> bool:
    return bool(re.match(r"[+-]?[.,]?\d", cell))


def find_table(lines: list[str], *needed: Sequence[Column], example: str) -> Table:
    """The table under the line that names a column of each group in `needed`."""
    ranked, lacking = [], list(needed)
    for start, line in enumerate(lines[:HEADER_LINES]):
        for delimiter in () if _BARE_ROW.fullmatch(line) else _DELIMITERS:
            cells = split_cells(line, delimiter)
            unnamed = [g for g in needed if not any(c.is_named_in(h) for c in g for h in cells)]
            if unnamed:
                lacking = min(lacking, unnamed, key=len)
                continue
            rank, table = _table_at(lines, start, delimiter)
            if rank == 0:
                return table
            if delimiter != " " or not re.search("[;,|]", line):
                ranked.append((rank, table))
    if not ranked:
        wanted = " and ".join(group[0].name for group in lacking)
        raise BadTable(f"found no header that names {wanted}, such as: {example}")
    return min(ranked, key=lambda pair: pair[0])[1]


def _table_at(lines: list[str], start: int, delimiter: str) -> tuple[int, Table]:
    """The table with this header, and its rank, since a title may name the columns too.

    The rank is 0 if data come next, 1 if they come after one more line, and otherwise 2.
    """
    headings, end = split_cells(lines[start], delimiter), start + 1
    filled = (index for index in range(end, len(lines)) if squeeze(lines[index]))
    below = {index: split_cells(lines[index], delimiter) for index in islice(filled, 2)}
    have_data = [any(map(is_data, cells)) for cells in below.values()]
    rank = 1 if have_data == [False, True] else 2
    index, cells = next(iter(below.items()), (start, []))
    if len(cells) == len(headings):
        if have_data[0]:
            rank = 0
        elif not cells[0].startswith("#"):  # a row of units
            headings, end = list(map(_with_unit, headings, cells)), index + 1
    return rank, Table(lines, start, end, delimiter, headings)


def _with_unit(heading: str, unit: str) -> str:
    words = [squeeze(word) for word in re.findall(r"[^\W_]+", heading)]
    is_repeated = any("".join(words[start:]) == squeeze(unit) for start in range(1, len(words)))
    return heading if is_repeated else f"{heading} {unit}"


def bare_table(lines: list[str], headings: list[str]) -> Table | None:
    """Rows of just these columns, if no line above them could be a header that names others."""
    start = next((i for i, line in enumerate(lines) if _BARE_ROW.fullmatch(line)), None)
    if start is None:
        return None
    for delimiter in _DELIMITERS:
        cells = list(filter(None, split_cells(lines[start], delimiter)))
        if len(cells) == len(headings) and all(map(decimal_marks, cells)):
            above = [split_cells(line, delimiter) for line in lines[:start]]
            # A first row with a fault in it must not pass for a title.
            rows = (i for i, row in enumerate(above) if any(map(decimal_marks, row[: len(cells)])))
            start = next((i for i in rows if not lines[i].lstrip().startswith("#")), start)
            is_headed = any(sum(map(bool, row)) == len(headings) for row in above[:start])
            return None if is_headed else Table(lines, start, start, delimiter, headings)
    return None
