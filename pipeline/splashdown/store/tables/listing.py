"""Tables as a station lists them: columns of fixed width with blank cells, and text below."""

import re
from itertools import takewhile

from splashdown.store.tables.columns import squeeze
from splashdown.store.tables.faults import BadTable
from splashdown.store.tables.header import SPACED_CELL, Table, is_data, split_cells
from splashdown.store.tables.table import cells_of, data_lines

_END = re.compile(r"\W*(/pre>|station information|sounding indices)", re.IGNORECASE)
_SUMMARY = re.compile(r"\W*(total|sum|mean|average|max(imum)?|min(imum)?)\b", re.IGNORECASE)
_SHARPPY_START = re.compile(r"[^\w%]*%RAW%\W*", re.IGNORECASE)
_SHARPPY_UNITS = {"level": "hPa", "pres": "hPa", "hght": "m", "wdir": "deg", "wspd": "kt"}


def without_sharppy_marks(lines: list[str]) -> list[str]:
    """SHARPpy's rows, from %RAW% to %END%, as a plain table with the same line numbers.

    The format fixes the units. It parts values by commas, but headings by spaces.
    """
    starts = [index for index, line in enumerate(lines) if _SHARPPY_START.fullmatch(line)]
    if not starts:
        return lines
    start, *others = starts
    if others:
        raise BadTable("a second sounding begins; keep one", others[0] + 1)
    rows = list(takewhile(lambda line: "%END%" not in line.upper(), lines[start + 1 :]))
    above = next((index for index in reversed(range(start)) if squeeze(lines[index])), start)
    headings = [
        f"{heading} ({unit})" if (unit := _SHARPPY_UNITS.get(heading.lower())) else heading
        for heading in SPACED_CELL.findall(re.sub('[,;|"]', " ", lines[above]))
    ]
    first = next(filter(squeeze, rows), "")
    delimiter = next((mark for mark in ";\t|," if mark in first), " ")
    return [*lines[:above], delimiter.join(headings), *[""] * (start - above), *rows]


def listing_cells(table: Table) -> dict[int, list[str]]:
    """The cells of each line of data, without the station's indices, a closing note or a total."""
    body = dict(takewhile(lambda item: not _END.match(item[1]), data_lines(table).items()))
    while body and _is_note(next(reversed(body.values())), table.delimiter):
        body.popitem()
    header = table.lines[table.start]
    if any(map(_END.match, table.lines[table.end :])):
        for index in range(max(body, default=table.end), len(table.lines)):
            if table.lines[index].split() == header.split():
                raise BadTable("a second table begins; keep one", index + 1)
    aligned = _aligned(body, header, len(table.headings)) if table.delimiter == " " else {}
    return {number: aligned.get(number) or cells_of(table, number) for number in body}


def _is_note(line: str, delimiter: str) -> bool:
    return bool(_SUMMARY.match(line)) or not any(map(is_data, split_cells(line, delimiter)))


def _aligned(body: dict[int, str], headings: str, width: int) -> dict[int, list[str]]:
    """The short lines whose every value stands flush with a column, with their blanks filled in."""
    found = {number: list(SPACED_CELL.finditer(line)) for number, line in body.items()}
    full = [cells for cells in found.values() if len(cells) == width]
    if not full:
        return {}
    aligned: dict[int, list[str]] = {}
    for edge in (re.Match.end, re.Match.start):
        rulers = [[edge(cell) for cell in SPACED_CELL.finditer(headings)]]
        if len({tuple(map(edge, cells)) for cells in full}) == 1:
            rulers.insert(0, [edge(cell) for cell in full[0]])
        for number, cells in found.items():
            # With single spaces, a value that is left out shifts the rest, which may fit by chance.
            if len(cells) < width and "  " in body[number]:
                by_edge = {edge(cell): cell[0] for cell in cells}
                for ruler in rulers:
                    if len(ruler) == width and by_edge.keys() <= set(ruler):
                        aligned.setdefault(number, [by_edge.get(place, "") for place in ruler])
    return aligned
