"""Dates and times, in the one order that no country reads differently."""

import re
from datetime import UTC, datetime, timedelta

EXAMPLE = "2027-01-15T12:00"
WINDOW = "2027-01-15T23:30/2027-01-16T01:00"
LONGEST_WINDOW = timedelta(days=90)
"""A NOTAM may last for three months."""

_ISO = re.compile(
    r"(\d{4})[-/.](\d\d?)[-/.](\d\d?)"
    r"(?:(?:T|_|\s+)(\d\d?)(:\d\d(?::\d\d(?:\.\d+)?)?))?"
    r"\s*(?:Z|UTC|GMT|([+-]\d\d(?::?\d\d)?))?",
    re.IGNORECASE,
)
_DAY, _TIME = r"(\d{4}[-/.]\d+[-/.]\d+[T_ ])", r"(\d\d?:[\d:.]+) *(Z|UTC|GMT|[+-][\d:]+)?"
_WINDOW = re.compile(
    rf"{_DAY}{_TIME}(?: */ *(?:{_DAY}?{_TIME}|PT(?=\d)(?:(\d{{1,4}})H)?(?:(\d{{1,4}})M)?))?",
    re.IGNORECASE,
)
_YEAR_LAST = re.compile(r"(\d\d?)[-/.](\d\d?)[-/.]\d\d(\d\d)?\b")


def parse_date(text: str) -> datetime:
    """The time in UTC. Text with no offset is taken as UTC. Raises ValueError, saying why."""
    advice = f"write year-month-day and the time in UTC, as {EXAMPLE}"
    if match := _ISO.fullmatch(text.strip()):
        year, month, day, hour, rest, offset = match.groups()
        if offset and not hour:
            raise ValueError(f"{text!r} ends in what could be a time or a time zone: {advice}")
        iso = f"{year}-{month:0>2}-{day:0>2}T{hour or 0:0>2}{rest or ':00'}{offset or 'Z'}"
        try:
            return datetime.fromisoformat(iso).astimezone(UTC).replace(tzinfo=None, microsecond=0)
        except (ValueError, OverflowError) as error:
            raise ValueError(f"{text!r} is no date ({error}): {advice}") from None
    if (match := _YEAR_LAST.match(text.strip())) and max(int(match[1]), int(match[2])) <= 12:
        raise ValueError(f"{text!r} could have the day or the month first: {advice}")
    raise ValueError(f"{text!r} cannot be read as a date: {advice}")


def parse_window(text: str) -> tuple[datetime, datetime]:
    """A launch window's opening and closing in UTC, or one instant twice. Raises ValueError.

    Its end may be a date, a time of day, or a duration such as PT2H30M.
    """
    if not (window := _WINDOW.fullmatch(text.strip())):
        raise ValueError(f"must be two dates with their times, as {WINDOW}, not {text!r}")
    day, time, zone, end_day, end_time, end_zone, hours, minutes = window.groups("")
    if end_day and not (zone and end_zone) and re.search("[+-]", zone + end_zone):
        raise ValueError(f"{text!r} has a time zone on one end only; give it on both")
    try:
        start = parse_date(day + time + zone)
        end = parse_date((end_day or day) + (end_time or time) + (end_zone or zone))
    except ValueError as error:
        raise ValueError(f"must be written as {WINDOW}: {error}") from None
    end += timedelta(
        int(end < start and not end_day), 60 * (60 * int(hours or 0) + int(minutes or 0))
    )
    if not timedelta() <= end - start <= LONGEST_WINDOW:
        raise ValueError(f"{text!r} must close after it opens, within {LONGEST_WINDOW.days} days")
    return start, end
