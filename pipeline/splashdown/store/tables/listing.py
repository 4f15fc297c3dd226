"""Tables as a station lists them: columns of fixed width with blank cells, and text below."""

import re
from itertools import takewhile

from splashdown.errors import InputError
from splashdown.store.tables.header import SPACED_CELL, Header, is_data, split_cells, squeeze
from splashdown.store.tables.table import Cells, data_cells, data_lines

_END = re.compile(r"\W*(/pre>|station information|sounding indices)", re.IGNORECASE)
_SUMMARY = re.compile(r"\W*(total|sum|mean|average|max(imum)?|min(imum)?)\b", re.IGNORECASE)
_SHARPPY_START = re.compile(r"[^\w%]*%RAW%\W*", re.IGNORECASE)
_SHARPPY_UNITS = {"level": "hPa", "pres": "hPa", "hght": "m", "wdir": "deg", "wspd": "kt"}


def without_sharppy_marks(name: str, lines: list[str]) -> list[str]:
    """SHARPpy's rows, from %RAW% to %END%, as a plain table with the same line numbers.

    The format fixes their units, and parts them by commas under headings that are parted by spaces.
    """
    starts = [index for index, line in enumerate(lines) if _SHARPPY_START.fullmatch(line)]
    if not starts:
        return lines
    start, *others = starts
    if others:
        raise InputError(f"{name}, line {others[0] + 1}: a second sounding begins; keep one")
    rows = list(takewhile(lambda line: "%END%" not in line.upper(), lines[start + 1 :]))
    above = next((index for index in reversed(range(start)) if squeeze(lines[index])), start)
    headings = [
        f"{heading} ({unit})" if (unit := _SHARPPY_UNITS.get(heading.lower())) else heading
        for heading in SPACED_CELL.findall(re.sub('[,;|"]', " ", lines[above]))
    ]
    first = next(filter(squeeze, rows), "")
    delimiter = next((mark for mark in ";\t|," if mark in first), " ")
    return [*lines[:above], delimiter.join(headings), *[""] * (start - above), *rows]


def listing_cells(name: str, lines: list[str], header: Header) -> list[Cells]:
    body = _body(name, lines, header)
    aligned = _aligned(body, lines[header.start], header.width) if header.delimiter == " " else {}
    plain = {number: line for number, line in body.items() if number not in aligned}
    return sorted([*aligned.items(), *data_cells(name, plain, header)])


def _body(name: str, lines: list[str], header: Header) -> dict[int, str]:
    """The data's lines, without the station's indices, a closing note or a total."""
    body = list(takewhile(lambda item: not _END.match(item[1]), data_lines(lines, header).items()))
    while body and _is_note(body[-1][1], header.delimiter):
        body.pop()
    if any(map(_END.match, lines[header.lines :])):
        for index in range(body[-1][0] if body else header.lines, len(lines)):
            if lines[index].split() == lines[header.start].split():
                raise InputError(f"{name}, line {index + 1}: a second table begins; keep one")
    return dict(body)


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
