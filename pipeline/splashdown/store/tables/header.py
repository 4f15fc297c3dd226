"""Finding a table's header, and in it each column and its unit."""

import csv
import re
import unicodedata
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from itertools import islice

from splashdown.errors import InputError
from splashdown.text.numbers import decimal_marks

_DELIMITERS = (";", "\t", ",", "|", " ")
_HEADER_LINES = 200
_BARE_ROW = re.compile(r"""[\s"+.,-]*\d[\d\s"+.,;|eE-]*""")
_MILLI = re.compile(r"(?<!u)m(?=N(?![a-zA-Z]))")
"""Of mN, but not of "thrustVacuumN"."""
_MEGA = re.compile(r"(?<![a-zA-Z])M(?=(s|b|bar)(?![a-zA-Z]))")
"""Of Ms, Mb and Mbar, but not of "timeMs"."""
SPACED_CELL = re.compile(r"\S+(?:\s+[(\[][^)\]]*[)\]])?")


class NoHeader(InputError):
    pass


@dataclass(frozen=True)
class Column:
    name: str
    spellings: tuple[str, ...]
    """In lower case, without spaces or punctuation."""
    units: dict[str, float]
    """Each unit's value in SI. With "" among them, the header need name none."""
    required: bool = True
    at_least: float | None = None
    vague: tuple[str, ...] = ()
    """Spellings that begin other headings too, and so count only with a unit."""
    words: dict[str, float] = field(default_factory=dict)
    """What a cell may say in place of a number, in lower case, and its value in SI."""
    is_gap: Callable[[str], object] | None = None
    """Whether a cell stands for no value, which is then read as NaN."""

    def factor(self, heading: str) -> float | None:
        """The factor to SI, if `heading` is this column with a known unit."""
        text = squeeze(heading)
        endings = {text.removeprefix(s) for s in self.spellings + self.vague if text.startswith(s)}
        for unit, factor in self.units.items():
            if any(link + squeeze(unit) in endings for link in ("", "in", "unit")):
                return factor
        return None

    def is_named_in(self, heading: str) -> bool:
        words = re.findall(r"[^\W_]+", heading.lower())
        return any("".join(words[:count]) in self.spellings for count in range(1, len(words) + 1))

    @property
    def example(self) -> str:
        unit = next(iter(self.units))
        return f"{self.name} ({unit})" if unit else self.name

    @property
    def usual_units(self) -> list[str]:
        """Of the ways to write one unit, the first."""
        first: dict[float, str] = {}
        for unit, factor in self.units.items():
            if unit:
                first.setdefault(factor, unit)
        return list(first.values())


@dataclass(frozen=True)
class Place:
    """Where a column stands in a row, and its factor to SI."""

    column: Column
    index: int
    factor: float
    heading: str


@dataclass(frozen=True)
class Header:
    start: int
    """How many lines stand above the headings. With none in the file, it equals `lines`."""
    lines: int
    """How many lines stand above the data."""
    delimiter: str
    headings: list[str]

    @property
    def width(self) -> int:
        return len(self.headings)

    def has(self, column: Column) -> bool:
        return any(map(column.factor, self.headings))

    def locate(self, name: str, column: Column) -> Place | None:
        """None if no heading names the column; an error if one does, but not clearly."""
        where = f"{name}, line {self.lines}"
        factors = enumerate(map(column.factor, self.headings))
        found = [Place(column, i, factor, self.headings[i]) for i, factor in factors if factor]
        if len(found) > 1:
            raise InputError(f"{where}: two columns give the {column.name}; keep one")
        if found:
            return found[0]
        for heading in self.headings:
            if column.is_named_in(heading):
                units = ", ".join(column.usual_units)
                raise InputError(
                    f"{where}: cannot tell the unit or meaning of {heading!r}; "
                    f"write {column.example!r}" + (f" (units: {units})" if units else "")
                )
        return None


def squeeze(text: str) -> str:
    """Letters and digits in lower case, with a prefix spelt out where only its case tells it.

    So mN is not MN, and Ms is not ms. Text that is all in one case, as `thrust_mn` or `TIME (MS)`,
    tells nothing, and means the unit that its column knows.
    """
    text = _MEGA.sub("mega", _MILLI.sub("milli", unicodedata.normalize("NFKC", text)))
    return re.sub(r"[\W_]", "", text.lower())


def split_cells(line: str, delimiter: str) -> list[str]:
    if delimiter == " ":
        return SPACED_CELL.findall(line.lstrip("# "))
    try:
        cells = next(csv.reader([line], delimiter=delimiter, skipinitialspace=True), [])
    except csv.Error:
        return [line]
    return [cell.strip() for cell in cells]


def find_header(name: str, lines: list[str], needed: Sequence[Sequence[Column]]) -> Header:
    """The line that names a column of each group. If a title does too, the one above the data."""
    if not (candidates := _naming(lines, needed)):
        example = ", ".join(group[0].example for group in needed)
        wanted = _lacking(lines, needed) or "the columns"
        raise NoHeader(f"{name}: found no header that names {wanted}, such as: {example}")
    above_data = [c for c in candidates if _precedes_data(lines, *c)]
    above_units = [c for c in candidates if _precedes_units(lines, *c)]
    start, delimiter = (above_data or above_units or candidates)[0]
    headings = split_cells(lines[start], delimiter)
    for index, units in _following(lines, start, delimiter, 1):
        is_units_row = len(units) == len(headings) and not any(map(is_data, units))
        if is_units_row and not units[0].startswith("#"):
            headings = [_with_unit(*pair) for pair in zip(headings, units, strict=True)]
            return Header(start, index + 1, delimiter, headings)
    return Header(start, start + 1, delimiter, headings)


def bare_header(lines: list[str], headings: list[str]) -> Header | None:
    """For rows of just these columns with no line above them that could name others."""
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
            return None if is_headed else Header(start, start, delimiter, headings)
    return None


def _with_unit(heading: str, unit: str) -> str:
    words = [squeeze(word) for word in re.findall(r"[^\W_]+", heading)]
    is_repeated = any("".join(words[start:]) == squeeze(unit) for start in range(1, len(words)))
    return heading if is_repeated else f"{heading} {unit}"


def _naming(lines: list[str], needed: Sequence[Sequence[Column]]) -> list[tuple[int, str]]:
    """The index of each line that names a column of every group, with the delimiter."""
    return [
        (index, delimiter)
        for index, line in enumerate(lines[:_HEADER_LINES])
        if not _BARE_ROW.fullmatch(line)
        for delimiter in _DELIMITERS
        if _names_all(split_cells(line, delimiter), needed)
        and (delimiter != " " or not re.search("[;,|]", line) or _precedes_data(lines, index, " "))
    ]


def _lacking(lines: list[str], needed: Sequence[Sequence[Column]]) -> str | None:
    """The one column for want of which a line above the data is no header."""
    for group in needed:
        others = [other for other in needed if other is not group]
        if any(_precedes_data(lines, *found) for found in _naming(lines, others)):
            return f"a column of {group[0].name}"
    return None


def _names_all(headings: list[str], needed: Sequence[Sequence[Column]]) -> bool:
    return all(
        any(c.factor(heading) or c.is_named_in(heading) for c in group for heading in headings)
        for group in needed
    )


def is_data(cell: str) -> bool:
    return bool(re.match(r"[+-]?[.,]?\d", cell))


def _following(
    lines: list[str], index: int, delimiter: str, count: int
) -> list[tuple[int, list[str]]]:
    """The index and cells of the next few lines that are neither blank nor a rule."""
    filled = (i for i in range(index + 1, len(lines)) if squeeze(lines[i]))
    return [(i, split_cells(lines[i], delimiter)) for i in islice(filled, count)]


def _precedes_data(lines: list[str], index: int, delimiter: str) -> bool:
    width = len(split_cells(lines[index], delimiter))
    following = _following(lines, index, delimiter, 1)
    return any(len(cells) == width and any(map(is_data, cells)) for _, cells in following)


def _precedes_units(lines: list[str], index: int, delimiter: str) -> bool:
    following = _following(lines, index, delimiter, 2)
    return [any(map(is_data, cells)) for _, cells in following] == [False, True]
