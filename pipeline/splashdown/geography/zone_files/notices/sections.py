"""Notices, pasted as they were broadcast, under headings such as `allowed: BODY`."""

import difflib
import re
from bisect import bisect_left
from collections import Counter
from collections.abc import Iterable, Iterator
from typing import NamedTuple

from splashdown.geography.zone_files.notices.areas import figures_of
from splashdown.geography.zone_files.notices.outlines import outline_of
from splashdown.geography.zone_files.notices.pasted import Pasted
from splashdown.geography.zone_files.notices.phrases import NEW_NOTICE, TITLE
from splashdown.geography.zone_files.notices.positions import positions_in
from splashdown.geography.zone_files.rings import BadZone, Kind, kind_named
from splashdown.geography.zones import NO_OVERFLIGHT, Zone

HEADING = re.compile(
    r"^[ \t]*(?P<kind>allowed|keep[ _-]?out|no[ _-]?over[ _-]?flight)[ \t]*:(?P<body>.*)$",
    re.I | re.M,
)
HEADINGS = "'allowed: BODY', 'keep_out:' or 'no_overflight:'"

_FIRST_WORD = re.compile(r"[ \t]*((?:keep|no)[ -]\w+|[a-z_]+)([ \t]*:)?", re.I)
_HEADING_IN_A_LINE = re.compile(
    r"(?<!not )allowed:|(?i:keep_?out|no_?overflight"
    r"|(?:keep[ -]out|no[ -]overflight)(?: zones?| areas?)?:"
    r"|^\s*(?:keep[ -]out|no[ -]overflight)\s*$)"
)
_NO_AREA = "no area; write its corners as in 09-01.00N 052-50.00W or 090100N 0525000W"


class _Section(NamedTuple):
    kind: Kind
    body: str | None
    pasted: Pasted
    place: str


def notice_zones(text: str) -> Iterator[Zone]:
    number = 0
    for section in _sections(text):
        areas, notes = _areas(section)
        for outline, title in zip(areas, _titles(section.pasted, areas.values()), strict=True):
            number += 1
            name, (allowed, no_overflight) = title or f"zone {number}", section.kind
            yield Zone(
                name, allowed, section.body, outline, "", section.place, notes, no_overflight
            )
            notes = ()


def _titles(pasted: Pasted, places: Iterable[int]) -> Iterator[str]:
    """For the area at each place, the last title before it, and a number if that has several."""
    found = list(TITLE.finditer(pasted.text))
    names = ["", *(" ".join(title[0].split()) for title in found)]
    titles = [names[bisect_left(found, place, key=re.Match.start)] for place in places]
    areas, seen = Counter(titles), Counter[str]()
    for title in titles:
        seen[title] += 1
        yield f"{title}, area {seen[title]}" if title and areas[title] > 1 else title


def _sections(text: str) -> Iterator[_Section]:
    headings = list(HEADING.finditer(text))
    ends = [*(heading.start() for heading in headings), len(text)]
    opening = _pasted(text[: ends[0]], 1)
    if not headings:
        yield _Section(Kind(allowed=True), None, opening, "line 1")
    elif stray := next(positions_in(opening), None):
        complaint = f"comes before the first {HEADINGS}, and needs one"
        raise opening.refusal(stray.start, stray.end, complaint)
    line, last = 1, 0
    for number, heading in enumerate(headings):
        while number + 1 < len(headings) and _are_stacked(*headings[number : number + 2]):
            number += 1
        notice = text[headings[number].end() : ends[number + 1]]
        line, last = line + text.count("\n", last, heading.start()), heading.start()
        place, body = f"line {line}", heading["body"].strip()
        try:
            kind = kind_named(heading["kind"], body)
        except ValueError as error:
            raise BadZone(place, f"this heading {error}") from None
        first_line = line + text.count("\n", last, headings[number].start())
        yield _Section(kind, body or None, _pasted(notice, first_line), place)


def _are_stacked(first: re.Match[str], second: re.Match[str]) -> bool:
    """Headings of one kind for several bodies, on lines that follow, share the notice below."""
    is_alike = first["kind"].lower() == second["kind"].lower() and bool(first["body"].strip())
    return is_alike and second.start() == first.end() + 1


def _pasted(text: str, first_line: int) -> Pasted:
    """A heading that is misspelt or misplaced would hand its notice to the zone above."""
    for number, line in enumerate(text.split("\n"), start=first_line):
        if not line.lstrip().startswith("#") and (found := _like_a_heading(line)):
            raise BadZone(
                f"line {number}",
                f"{found[0].strip()[:60]!r} is no heading; write {HEADINGS} "
                "on a line of its own, or start a comment with #",
            )
    return Pasted(text, first_line)


def _like_a_heading(line: str) -> re.Match[str] | None:
    if (found := _FIRST_WORD.match(line)) and (found[2] or not found[1].isupper()):
        word = found[1].lower()  # a sentence of a notice may well start with "Overflight"
        kinds = ["allowed", "keep_out", *[NO_OVERFLIGHT] * bool(found[2] or word.startswith("no"))]
        if difflib.get_close_matches(word, kinds, cutoff=0.8) or (found[2] and found[1].islower()):
            return found
    return _HEADING_IN_A_LINE.search(line)


def _areas(section: _Section) -> tuple[dict[bytes, int], tuple[str, ...]]:
    """Each outline with its place in the text, and a note of all that was passed over."""
    pasted, positions = section.pasted, list(positions_in(section.pasted))
    starts = [position.start for position in positions]
    areas: dict[bytes, int] = {}  # a zone may be announced to ships and to aircraft
    notes = []
    for title, start, end in _notices(pasted):
        own = positions[bisect_left(starts, start) : bisect_left(starts, end)]
        figures = figures_of(pasted, own, start, end)
        if title and not own:
            notes.append(f"{title}, on line {pasted.line_of(start)}, gives no area")
        if own and all(figure.is_point for figure in figures):
            raise pasted.refusal(*own[0][:2], f"is a lone position, in a notice with {_NO_AREA}")
        for figure in figures:
            span = figure.start, figure.end
            if figure.is_point:
                line = pasted.line_of(figure.start)
                notes.append(f"{pasted.quote(*span)}, on line {line}, is a lone point and no zone")
                continue
            try:
                areas.setdefault(outline_of(figure, section.kind.allowed).wkb, figure.start)
            except ValueError as error:
                raise pasted.refusal(*span, str(error)) from None
    if not areas:
        raise BadZone(section.place, f"this gives {_NO_AREA}")
    return areas, tuple(notes)


def _notices(pasted: Pasted) -> Iterator[tuple[str, int, int]]:
    """Each notice's title, start and end. The parts of a long NOTAM repeat its title."""
    title, start = "", 0
    for found in NEW_NOTICE.finditer(pasted.text):
        if (name := " ".join(found[0].split())) != title:
            yield title, start, found.start()
            title, start = name, found.start()
    yield title, start, len(pasted.text)
