"""Every position in a text. Whatever looks like one and cannot be read stops the reading.

The letters N, S, E and W stand all after their numbers or all before. So each number but one lies
between two letters, and is certain. The outer one may be wrapped, or have other figures beside it:
it is the reading that is written most like its neighbour.
"""

import re
from collections.abc import Iterator
from typing import NamedTuple

from splashdown.geography.zone_files.notices.pasted import Pasted, wrappable

_LONGEST = 32
"""Characters in a number, with its marks."""

_APART = r"[-\s,;/]{0,4}(?:AND |TO )?"
_INNER = rf"""{_APART}(\d[-\d\s.,°'"]{{0,{_LONGEST}}}?){_APART}"""
_LETTERS = wrappable(
    rf"(?P<qualifiers>\bQ[)][^)]{{0,80}}?[/] \d{{4}}[NS]\d{{5}}[EW]\d{{0,3}})"
    rf"|(?<![A-Z])([NS])(?:{_INNER}([NS]){_INNER}([EW]))?{_INNER}([EW])"
)
"""A position or a box, from its first N or S to its last E or W; or a NOTAM's Q) line, to skip."""

_MARKED = r"""({degrees})(?:[-°] ?(\d\d?)(?:[-'] ?(\d\d?))?|(?=[.,\d]*°))([.,]\d+)?[°'"]{{0,2}}"""
_PACKED = r"({degrees}) ?(\d\d)(?: ?(\d\d))?(\.\d+)?"
_LATITUDE = re.compile(
    _MARKED.format(degrees=r"0?\d\d?") + "|" + _PACKED.format(degrees=r"\d\d|\d(?= )")
)
_LONGITUDE = re.compile(
    _MARKED.format(degrees=r"\d{1,3}") + "|" + _PACKED.format(degrees=r"\d{3}|\d\d?(?= )")
)
_TWO_NUMBERS = re.compile(r"\d \d{3}|\d{4} \d")
"""As in `AREA 1 1030N`: an angle has spaces between all its fields, or none."""
_STARTS = re.compile(r"(?<![\dA-DF-MO-RT-VX-Z])(?<!\d\.)(?:(?<!\d[-°',:])|(?=\d{4}))\d")
_ENDS = re.compile(r"""[\d°'"](?![.]?\d|[°'"])""")
"""Where the outer number may start, or end."""
_NUMBERED = re.compile(r"(?:AREA|ZONE|STAGE|PART|N[OR]\.?)[-\s]?$")

_SIDE = r"(?:[NSEW](?<!\s.)(?![^\W\d])|(?<=[\d'\"°]) (?:[NSW]|E(?![.)]))\b(?![/]I))"
_LIKE_A_POSITION = wrappable(
    "|".join(
        [
            rf"\d[-\d.,°'\"O]{{3,20}}{_SIDE}",  # 1030N
            rf"\d\d\s\d\d(?:[.]\d{{1,9}})?{_SIDE}",  # 10 30 N
            r"(?<![A-Z])[NSEW] (?:\d{4}(?!\d{0,3}[/Z])|\d{2,3}[-\s.]\d\d(?![^\W_]))",  # N1030
            r"\b\d{2,3}[-]\d\d(?:[.]\d(?<!\s.)|\S{0,4}\s\d{3}[-]\d\d)",  # 10-30.0, 10-30 050-00
            r"\d[°度] (?:\d|[NSEW]\b)|\dD\d\dM|\bOF \d{1,3}[NSEW]\b",
            r"(?:\d|DEG|MIN|SEC) (?:[NS]|NORTH|SOUTH)(?![^\W\d])[-\s,/]*\d.{0,24}?"
            r"(?<![A-Z])(?:[EW]|EAST|WEST)\b",  # 10N 50W
            r"\b[NS] \d\d?(?:[.]\d{1,9})?[\s,]{0,2}[EW] \d",  # N10 W50
            r"\b\d\d?[.]\d{1,20}(?<!\s.)[,;\s] [-+]?\d{1,3}[.]\d(?<!\s.)",  # 10.5, -50.0
            r"\b(?:\d{4}|\d{6})[^\s\d]?[\s/](?:\d{5}|\d{7})[^\s\d]?[-\s,;]{1,4}\d{4}",  # no sides
            r"\bLAT(?:ITUDE)?[\s:.=]{1,4}[-+]?\d",
        ]
    )
)


class Position(NamedTuple):
    start: int
    end: int
    degrees: tuple[float, ...]
    """A latitude and a longitude. A box has two of each."""


class _Number(NamedTuple):
    fields: list[float]
    """Degrees, and then minutes and seconds if it has them."""
    decimals: int


def positions_in(pasted: Pasted) -> Iterator[Position]:
    last = 0
    for found in _LETTERS.finditer(pasted.text):
        position = None if found["qualifiers"] else _position(pasted, found, last)
        if position or found["qualifiers"]:
            start, end = position[:2] if position else found.span()
            _check_between(pasted, last, start)
            last = end
        if position:
            yield position
    _check_between(pasted, last, len(pasted.text))


def _check_between(pasted: Pasted, start: int, end: int) -> None:
    if found := _LIKE_A_POSITION.search(pasted.text, start, end):
        raise pasted.refusal(
            *found.span(),
            "is not part of a position that can be read; write a latitude and then a longitude, "
            "as in 09-01.00N 052-50.00W or 090100N 0525000W",
        )


def _position(pasted: Pasted, found: re.Match[str], last: int) -> Position | None:
    """The position whose letters were found. `last` is where the previous position ended."""
    text, (start, end) = pasted.text, found.span()
    parts = [part.strip() for part in found.groups() if part]
    sides, inner = parts[::2], parts[1::2]
    before = _STARTS.finditer(text, max(last, start - _LONGEST), start + 1)
    after = _ENDS.finditer(text, end, end + _LONGEST)
    can_trail = not text[end : end + 1].isalpha()
    for trails, spans in (
        (True, [(cut.start(), start) for cut in before if can_trail]),
        (False, [(end, cut.end()) for cut in after]),
    ):
        numbers = list(filter(None, map(_number, inner, sides[trails:])))
        if len(numbers) < len(inner):
            continue
        side, like = (sides[0], numbers[0]) if trails else (sides[-1], numbers[-1])
        if outer := _outer(pasted, spans, side, like):
            (first, final), number = outer
            numbers.insert(0 if trails else len(numbers), number)
            span = min(start, first), max(end, final)
            return Position(*span, tuple(_degrees(pasted, span, numbers, sides)))
    return None


def _number(written: str, side: str) -> _Number | None:
    form = _LATITUDE if side in "NS" else _LONGITUDE
    found = form.fullmatch(written.replace("\n", "").strip())
    if not found or _TWO_NUMBERS.search(written):
        return None
    fields = [field.replace(",", ".") for field in found.groups() if field]
    decimals = fields.pop() if fields[-1].startswith(".") else ""
    return _Number([*map(float, fields[:-1]), float(fields[-1] + decimals)], len(decimals))


def _outer(
    pasted: Pasted, spans: list[tuple[int, int]], side: str, like: _Number
) -> tuple[tuple[int, int], _Number] | None:
    """The reading of the outer number that is written most like its neighbour, `like`.

    The candidates are the longest reading within one line, and those that run over a line's end.
    """
    text = pasted.text
    readings: list[tuple[tuple[bool, bool], tuple[int, int], _Number]] = []
    for start, end in sorted(spans, key=lambda span: span[0] - span[1]):
        if number := _number(text[start:end], side):
            likeness = len(number.fields) == len(like.fields), number.decimals == like.decimals
            readings.append((likeness, (start, end), number))
            if "\n" not in text[start:end].strip():
                break
    if not readings:
        return None
    likeness, (start, end), number = max(readings, key=lambda reading: reading[0])
    is_tied = sum(reading[0] == likeness for reading in readings) > 1
    if (is_tied and _NUMBERED.search(text, max(start - 8, 0), start)) or (
        not likeness[0] and re.search(r"[-\d]\s+\d", text[start:end])
    ):
        complaint = "may be one angle, or an angle beside another number; write it unbroken"
        raise pasted.refusal(start, end, complaint)
    return (start, end), number


def _degrees(
    pasted: Pasted, span: tuple[int, int], numbers: list[_Number], sides: list[str]
) -> Iterator[float]:
    for (fields, _), side in zip(numbers, sides, strict=True):
        degrees = sum(field / 60**place for place, field in enumerate(fields))
        name, limit = ("latitude", 90) if side in "NS" else ("longitude", 180)
        if degrees > limit or any(field >= 60 for field in fields[1:]):
            raise pasted.refusal(*span, f"has an impossible {name}")
        yield round(-degrees if side in "SW" else degrees, 9)
