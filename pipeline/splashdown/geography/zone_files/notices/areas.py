"""The areas of one notice: which positions belong together, and what the words make of them."""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import pairwise

from splashdown.geography.zone_files.notices import phrases
from splashdown.geography.zone_files.notices.pasted import Pasted
from splashdown.geography.zone_files.notices.positions import Position

_CLAUSE = 160
"""The most characters beside a position that are taken to describe it."""

_NOT_READ = "is not understood here; give the area as corners, a circle or a corridor"


@dataclass
class Figure:
    """The positions of one area or point, and the span of the text that was read for it."""

    places: list[tuple[float, ...]]
    start: int
    end: int
    reach: float | None = None
    """In metres: a circle's radius, or half of a corridor's width."""
    may_end_square: bool = False
    """Whether a corridor is "either side of a line", which does not say that its ends are round."""
    is_closed: bool = False

    @property
    def is_box(self) -> bool:
        return len(self.places[0]) == 4

    @property
    def is_point(self) -> bool:
        return len(self.places) == 1 and not self.is_box and self.reach is None

    @property
    def is_ring(self) -> bool:
        return len(self.places) > 3 and self.places[0] == self.places[-1]

    def extend(self, other: "Figure") -> None:
        self.places += other.places
        self.end = other.end


def figures_of(pasted: Pasted, positions: Sequence[Position], start: int, end: int) -> list[Figure]:
    """The figures of the notice from `start` to `end`. Raises BadZone if any is in doubt."""
    runs = _runs(pasted, positions)
    figures = _lettered_corners(pasted, _across_doubtful_gaps(pasted, runs))
    ends = [*(figure.start for figure in figures[1:]), end]
    last = start
    for figure, limit in zip(figures, ends, strict=False):
        _read_words(pasted, figure, last, limit)
        last = figure.end

    edges = [start, *(place for figure in figures for place in (figure.start, figure.end)), end]
    gaps = list(zip(edges[::2], edges[1::2], strict=True))
    for gap in gaps:
        _refuse(pasted, phrases.UNREAD, *gap)
    _refuse(pasted, phrases.UNREAD_AT_END, *gaps[-1])
    for figure, (before, after) in zip(figures, pairwise(gaps), strict=True):
        _check_clauses(pasted, figure, before[0], after[1])
    for first, second in pairwise(figures):
        _check_apart(pasted, first, second)
    return figures


def _runs(pasted: Pasted, positions: Sequence[Position]) -> list[Figure]:
    """Groups the positions that have only a comma, a dash or the like between them."""
    runs: list[Figure] = []
    for start, end, degrees in positions:
        figure = Figure([degrees], start, end)
        if (
            runs
            and _between(pasted, phrases.NEXT_CORNER, runs[-1], figure)
            and not _between(pasted, phrases.NEXT_CORNER_OR_AREA, runs[-1], figure)
        ):
            runs[-1].extend(figure)
        else:
            runs.append(figure)
    return runs


def _across_doubtful_gaps(pasted: Pasted, runs: list[Figure]) -> list[Figure]:
    """A blank line or an AND may stand before a further corner, or before something else."""
    lists = runs[:1]
    for run in runs[1:]:
        last = lists[-1]
        if last.is_ring or not _between(pasted, phrases.NEXT_CORNER_OR_AREA, last, run):
            lists.append(run)
        elif _goes_on(pasted, last, run):
            last.extend(run)
        else:
            complaint = "may go on with the last area, or not; put a comma or 'AREA' before it"
            raise pasted.refusal(run.start, run.end, complaint)
    return lists


def _goes_on(pasted: Pasted, first: Figure, second: Figure) -> bool:
    """Whether `second` continues `first`. In a double-spaced list, a blank line ends nothing."""
    text, sizes = pasted.text, (len(first.places), len(second.places))
    is_paragraph = text[first.end : second.start].isspace() and all(
        text.find("\n\n", figure.start, figure.end) < 0 for figure in (first, second)
    )
    return second.places[-1] == first.places[0] or (max(sizes) if is_paragraph else min(sizes)) < 3


def _lettered_corners(pasted: Pasted, lists: list[Figure]) -> list[Figure]:
    """Letters or numbers that each stand before one position name the corners of one area."""
    figures: list[Figure] = []
    is_open = False
    for item in lists:
        if (
            is_open
            and item.is_point
            and _between(pasted, phrases.NEXT_ITEM, figures[-1], item)
            and not phrases.FIRST_ITEM.search(pasted.text, figures[-1].end, item.start)
        ):
            figures[-1].extend(item)
        else:
            figures.append(item)
            is_open = item.is_point
    return figures


def _between(pasted: Pasted, words: re.Pattern[str], first: Figure, second: Figure) -> bool:
    gap = pasted.text, first.end, second.start
    return not (first.is_box or second.is_box) and bool(words.fullmatch(*gap))


def _read_words(pasted: Pasted, figure: Figure, start: int, end: int) -> None:
    """Extends the figure over the words that give it a radius or a width, or that close it."""
    text, start = pasted.text, max(start, figure.start - _CLAUSE)
    if figure.is_box:
        return
    if found := phrases.REACH_BEFORE.search(text, start, figure.start):
        if figure.is_point == bool(found["line"] or found["sides"]):
            complaint = "needs one position as a circle's centre, or a LINE of two or more"
            raise pasted.refusal(found.start(), figure.end, complaint)
        if "\n" in found["count"].strip() and not found["word"]:
            raise pasted.refusal(*found.span("count"), "may be one distance or two numbers")
        figure.start, figure.may_end_square = found.start(), bool(found["sides"])
    elif figure.is_point and (found := phrases.REACH_AFTER.match(text, figure.end, end)):
        centre = phrases.CENTRE.search(text, start, figure.start)
        figure.start, figure.end = centre.start() if centre else figure.start, found.end()
    elif not figure.is_point and (closing := phrases.CLOSING.match(text, figure.end, end)):
        figure.end, figure.is_closed = closing.end(), True
    if found:
        count = found["count"].replace("\n", "")
        number = phrases.COUNTS.index(count) + 1 if count in phrases.COUNTS else float(count)
        figure.reach = number * (1852 if found["miles"] else 1000 if found["km"] else 1)


def _check_clauses(pasted: Pasted, figure: Figure, start: int, end: int) -> None:
    """Words that mean nothing elsewhere in a notice may change the area that they stand beside."""
    text = pasted.text
    start, end = max(start, figure.start - _CLAUSE), min(end, figure.end + _CLAUSE)
    starts = [found.start() for found in phrases.CLAUSE_START.finditer(text, start, figure.start)]
    stop = phrases.CLAUSE_END.search(text, figure.end, end)
    before = max(starts, default=start), figure.start
    after = figure.end, stop.start() if stop else end
    if figure.is_point:
        _refuse(pasted, phrases.UNREAD_BY_A_POINT, *before)
        _refuse(pasted, phrases.UNREAD_BY_A_POINT, *after)
        return
    _refuse(pasted, phrases.UNREAD_PREFIX, start, figure.start)
    _refuse(pasted, phrases.UNREAD_BEFORE, *before)
    _refuse(pasted, phrases.UNREAD_AFTER, *after)
    named = phrases.NAMED_FIRST.search(text, *before) or phrases.NAMED_LAST.match(text, *after)
    if named and not figure.is_ring:
        raise pasted.refusal(*named.span("name"), "seems to bound the area; give its position")


def _check_apart(pasted: Pasted, first: Figure, second: Figure) -> None:
    """Unknown words between two lists of corners may describe an edge of one area."""
    gap = pasted.text, first.end, second.start
    is_whole = first.is_closed or first.is_ring or first.is_box or first.reach is not None
    is_round = second.reach is not None and phrases.NEW_CLAUSE.search(*gap)
    is_new = phrases.NEW_SUBJECT.search(*gap) and not phrases.REMARK.fullmatch(*gap)
    if not (is_whole or is_round or is_new or phrases.NEXT_ITEM.fullmatch(*gap)):
        raise pasted.refusal(
            first.end,
            second.end if second.reach else second.start,
            "follows a position, and is not understood; corners have a comma or a dash between "
            "them, and a further area starts with 'AREA' or its letter, as in 'B.'",
        )


def _refuse(pasted: Pasted, words: re.Pattern[str], start: int, end: int) -> None:
    for found in words.finditer(pasted.text, start, end):
        if found["unread"]:
            raise pasted.refusal(*found.span(), _NOT_READ)
