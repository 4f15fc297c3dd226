"""A table, and its text as CSV and for the terminal. A `str` cell stays text."""

import csv
import io
import math
import re
import textwrap
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from itertools import pairwise, zip_longest
from typing import SupportsFloat

from rich.cells import cell_len

from splashdown.text.messages import printable
from splashdown.text.rounding import rounded_down, rounded_up


@dataclass(frozen=True)
class Number:
    value: SupportsFloat
    style: str = ".0f"
    """A format specification."""

    @classmethod
    def at_most(cls, value: float, style: str = ".0f") -> "Number":
        """An upper bound, which is rounded up."""
        return cls(rounded_up(value, style), style)

    @classmethod
    def at_least(cls, value: float, style: str = ".0f") -> "Number":
        """A lower bound, which is rounded down."""
        return cls(rounded_down(value, style), style)

    @property
    def known(self) -> bool:
        return math.isfinite(self.value)

    def __str__(self) -> str:
        if not self.known:
            return "–"
        text = format(float(self.value), self.style)
        return text if float(text) else format(0.0, self.style)  # never "-0.0"


Cell = str | Number
Row = dict[str, Cell]
"""Cells by their column's heading."""


@dataclass(frozen=True)
class Table:
    title: str
    columns: Sequence[str]
    rows: Sequence[Sequence[Cell]]
    note: str = ""
    lead: int = 0
    """Leading columns that a reader sees only in the first of a job's rows."""

    @classmethod
    def of(cls, title: str, rows: Iterable[Row], note: str = "", lead: int = 0) -> "Table":
        """A cell that a row lacks is an unknown number."""
        rows = list(rows)
        columns = list(dict.fromkeys(heading for row in rows for heading in row))
        cells = [[row.get(heading, Number(math.nan)) for heading in columns] for row in rows]
        return cls(title, columns, cells, note, lead)

    @property
    def repeated(self) -> list[int]:
        """For each row, how many leading cells only repeat those above."""
        jobs = [None, *(row[0] for row in self.rows)]
        return [self.lead if above == job else 0 for above, job in pairwise(jobs)]

    @property
    def numeric(self) -> list[bool]:
        columns = zip(*self.rows, strict=True)
        return [any(isinstance(cell, Number) for cell in column) for column in columns]


def to_terminal(table: Table) -> str:
    if not table.rows:
        return ""
    lines = [list(map(printable, table.columns))]
    for row, blank in zip(table.rows, table.repeated, strict=True):
        first, *rest = zip_longest(*map(_folded, [*[""] * blank, *row[blank:]]), fillvalue="")
        lines += [list(first), *([f"  {part}" if part else "" for part in line] for line in rest)]
    widths = [max(map(cell_len, column)) for column in zip(*lines, strict=True)]
    lines.insert(1, ["-" * width for width in widths])
    numeric = table.numeric

    def padded(text: str, column: int) -> str:
        padding = " " * (widths[column] - cell_len(text))
        return padding + text if numeric[column] else text + padding

    body = ["  ".join(padded(text, i) for i, text in enumerate(line)).rstrip() for line in lines]
    return "\n".join([table.title, *body]) + "\n"


def _folded(cell: Cell) -> list[str]:
    text = printable(cell)
    return textwrap.wrap(text, 56, break_long_words=False, break_on_hyphens=False) or [""]


def to_csv(table: Table) -> str:
    return csv_text([table.columns, *table.rows])


def csv_text(rows: Iterable[Sequence[Cell]]) -> str:
    text = io.StringIO()
    csv.writer(text, lineterminator="\n").writerows(map(_csv, row) for row in rows)
    return text.getvalue()


def _csv(cell: Cell) -> str:
    if isinstance(cell, Number):
        return str(cell) if cell.known else ""
    # A spreadsheet runs a cell that starts so, and in many locales it starts one at a semicolon.
    return re.sub(r'(^|;)(?=[\s"]*[=+\-@])', r"\1'", printable(cell))
