"""Zones as maritime or aviation notices, pasted as they were broadcast.

No notice says which line joins its corners: we take geodesics of WGS 84. A box between two
latitudes and two longitudes keeps to its parallels.
"""

import difflib
import re
from collections.abc import Iterator
from itertools import pairwise
from typing import NamedTuple

import numpy as np
import shapely
from shapely.geometry.base import BaseGeometry

from splashdown.geography.gnomonic import Gnomonic, from_degrees
from splashdown.geography.shapes import wrap_area
from splashdown.geography.surface import WGS_84
from splashdown.geography.zone_files.rings import BadZone, is_allowed
from splashdown.geography.zones import Zone

HEADING = re.compile(r"^[ \t]*(?P<kind>allowed|keep[ _-]?out)[ \t]*:(?P<body>.*)$", re.I | re.M)

_IGNORED = re.compile(r"^[ \t]*#.*|\bQ\)[^)]*?/\s*\d{4}[NS]\d{5}[EW]\d{0,3}", re.M)
"""A comment, or the circle round a whole NOTAM in its qualifier line."""

_ANGLE = re.compile(
    r"""(?<![\d.A-DF-MO-RT-VX-Z])  # not the end of a word or a number
        (?: (?P<marked> \d{1,3} [-°][ ]? \d{1,2} (?:[-'′][ ]?\d{1,2})? (?:\.\d+)? ) ['′"″]?[ ]?
          | (?P<packed> \d{4,7} (?:\.\d+)? )
        ) (?P<side>[NSEW]) (?![A-Z])
      | (?<![A-Z]) (?P<leading>[NSEW]) (?P<led> \d{4,7} (?:\.\d+)? ) (?![\d/])""",
    re.I | re.X,
)
"""As 052-50.00W, 52°50'00"W, 0525000W or W0525000."""

_NEARLY_AN_ANGLE = re.compile(r"\d[\d.,°'′\"″O-]{3,}[NSEW]\b|\b\d{2,3}-\d\d\.\d+", re.I)
_NEXT_CORNER = re.compile(r"(?:[\s,;/–—-]|\bTO\b|\bTHENCE\b|\bAND\b|\(\d+\))*", re.I)
_NEXT_AREA = re.compile(
    r"(?<![\w.])[A-Z]{1,2}[.)]\s*$|\b(?:AREAS?|BOUND(?:ED)?|BETWEEN|WI|WITHIN|ZONE)\b", re.I
)
_NO_POLYGON = re.compile(
    r"""\b(?: ARC | RADIUS | CIRCLE | (?:ANTI|COUNTER)?CLOCKWISE | ALONG | JOINING
          | (?:COAST|SHORE|TRACK)LINES? | EITHER\s+SIDE | (?:MILES?|NM|KM)\s+OF | EXCLUDING )\b""",
    re.I | re.X,
)
_TITLE = re.compile(r"\b(?:NAVAREA\s+[IVX]+|HYDRO[A-Z]{3,4})\s+\d+/\d+|\b[A-Z]\d{4}/\d\d\b", re.I)


class _Angle(NamedTuple):
    degrees: float
    is_latitude: bool
    start: int
    end: int


class _Section(NamedTuple):
    allowed: bool
    body: str | None
    text: str
    """Of the notice alone, which starts on this line."""
    line: int

    def line_of(self, place: int) -> int:
        return self.line + self.text.count("\n", 0, place)


def notice_zones(text: str) -> Iterator[Zone]:
    number = 0
    for section in _sections(text):
        areas: dict[bytes, _Angle] = {}  # a zone may be announced to ships and to aircraft
        for angles in _grouped(section):
            areas.setdefault(_area(section, angles).wkb, angles[0])
        if not areas:
            raise BadZone(
                section.line,
                "no corners follow; write them as a notice does, such as 09-01.00N 052-50.00W "
                "or 090100N 0525000W",
            )
        for order, (outline, first) in enumerate(areas.items(), start=1):
            number += 1
            titles = _TITLE.findall(section.text, 0, first.start)
            name = f"zone {number}"
            if titles:
                name = " ".join(titles[-1].split()) + f", area {order}" * (len(areas) > 1)
            yield Zone(name, section.allowed, section.body, outline, line=section.line)


def _sections(text: str) -> Iterator[_Section]:
    headings = list(HEADING.finditer(text))
    ends = [*(heading.start() for heading in headings), len(text)]
    opening = _section(True, None, text[: ends[0]], 1)
    if not headings:
        yield opening
    elif stray := _ANGLE.search(opening.text):
        complaint = "these corners come before the first 'allowed:' or 'keep_out:', and need one"
        raise BadZone(opening.line_of(stray.start()), complaint)
    line, last = 1, 0
    for heading, end in zip(headings, ends[1:], strict=True):
        line, last = line + text.count("\n", last, heading.start()), heading.start()
        allowed, body = bool(is_allowed(heading["kind"])), heading["body"].strip()
        yield _section(allowed, body or None, text[heading.end() : end], line)


def _section(allowed: bool, body: str | None, text: str, line: int) -> _Section:
    """A heading that is misspelt would hand its notice to the zone above."""
    kept = _IGNORED.sub(lambda found: "\n" * found[0].count("\n"), text)
    section = _Section(allowed, body, kept, line)
    for found in re.finditer(r"^[ \t]*(keep[ -]\w+|[a-z_]+)([ \t]*:)?", kept, re.I | re.M):
        word, colon = found[1], bool(found[2])
        alike = difflib.get_close_matches(word.lower(), ("allowed", "keep_out"), cutoff=0.8)
        if (alike and (colon or not word.isupper())) or (colon and word.islower()):
            raise BadZone(
                section.line_of(found.start()),
                f"{found[0].strip()!r} is no heading; write 'allowed: BODY' or 'keep_out:', "
                "or start a comment with #",
            )
    return section


def _grouped(section: _Section) -> Iterator[list[_Angle]]:
    """The angles of each area. Whatever might be a corner and is none stops the reading."""
    text = section.text
    if found := _NO_POLYGON.search(text):
        complaint = "only areas with straight edges are read; give the corners of one"
        raise BadZone(section.line_of(found.start()), f"it says {found[0]!r}, and {complaint}")
    angles = [_angle(section, found) for found in _ANGLE.finditer(text)]
    edges = [0, *(place for angle in angles for place in (angle.start, angle.end)), len(text)]
    for start, end in zip(edges[::2], edges[1::2], strict=True):
        if found := _NEARLY_AN_ANGLE.search(text, start, end):
            complaint = f"{found[0]!r} is no corner: write 09-01.00N 052-50.00W or 090100N 0525000W"
            raise BadZone(section.line_of(found.start()), complaint)

    group = angles[:1]
    for before, angle in pairwise(angles):
        gap = text[before.end : angle.start]
        if _NEXT_CORNER.fullmatch(gap):
            group.append(angle)
        elif _NEXT_AREA.search(gap):
            yield group
            group = [angle]
        else:
            raise BadZone(
                section.line_of(before.end),
                f"{' '.join(gap.split())[:60]!r} stands between two corners; only straight edges "
                "are read, and a further area starts with its letter, as in 'B.'",
            )
    if group:
        yield group


def _angle(section: _Section, found: re.Match[str]) -> _Angle:
    side = (found["side"] or found["leading"]).upper()
    is_latitude = side in "NS"
    if found["marked"]:
        parts = re.findall(r"[\d.]+", found["marked"])
    else:
        digits = found["packed"] or found["led"]
        whole = re.fullmatch(rf"(\d{{{3 - is_latitude}}})(\d\d(?:\.\d+)?)(\d\d(?:\.\d+)?)?", digits)
        parts = list(filter(None, whole.groups())) if whole else []
    values = [float(part) for part in parts]
    degrees = sum(value / 60**place for place, value in enumerate(values))
    if not values or max(values[1:]) >= 60 or degrees > (90 if is_latitude else 180):
        what = "latitude" if is_latitude else "longitude"
        raise BadZone(section.line_of(found.start()), f"{found[0]!r} is no {what}")
    return _Angle(round(-degrees if side in "SW" else degrees, 9), is_latitude, *found.span())


def _area(section: _Section, angles: list[_Angle]) -> BaseGeometry:
    line, values = section.line_of(angles[0].start), [angle.degrees for angle in angles]
    if [angle.is_latitude for angle in angles] == [True, True, False, False]:
        (south, north), (west, east) = sorted(values[:2]), sorted(values[2:])
        if east - west > 180:
            west, east = east, west + 360
        if south == north or west == east:
            raise BadZone(line, "this box has no width")
        return wrap_area(shapely.box(west, south, east, north))

    for place, angle in enumerate(angles):
        if angle.is_latitude == bool(place % 2) or (angle is angles[-1] and angle.is_latitude):
            written = section.text[angle.start : angle.end]
            complaint = (
                f"{written!r} is out of turn: each corner is a latitude and then a longitude"
            )
            raise BadZone(section.line_of(angle.start), complaint)
    corners = np.array(values).reshape(-1, 2)[:, ::-1]
    corners = corners[(corners != np.roll(corners, -1, axis=0)).any(axis=1)]
    if len(corners) < 3:
        raise BadZone(line, "an area needs three corners")
    places = from_degrees(corners)
    points = Gnomonic.at(places.mean(axis=0)).project(places)
    if np.isnan(points).any():
        raise BadZone(line, "these corners span nearly half the Earth; check their N, S, E and W")
    if not shapely.Polygon(points).is_valid:
        raise BadZone(line, "the edges of this area cross; list its corners in order round it")
    return WGS_84.polygon(corners)
