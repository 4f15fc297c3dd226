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
    """A launch window's opening and closing in UTC, or one instant twice. Raises ValueError."""
    ends = re.split(r"\s*(?:/|--)\s*(?=\d{4}\D)", text.strip())
    if len(ends) > 2 or not all(re.search(r"\d\d?:\d\d", end) for end in ends):
        raise ValueError(f"must be two dates with their times, as {WINDOW}, not {text!r}")
    zoned = {bool(re.search(r"(?i):\d\d(\.\d+)?\s*([+-]\d|Z|UTC|GMT)", end)) for end in ends}
    if len(zoned) > 1 and re.search(r":\d\d(\.\d+)?\s*[+-]\d", text):
        raise ValueError(f"{text!r} has a time zone on one end only; give it on both")
    try:
        start, end = parse_date(ends[0]), parse_date(ends[-1])
    except ValueError as error:
        raise ValueError(f"must be written as {WINDOW}: {error}") from None
    if not timedelta() <= end - start <= LONGEST_WINDOW:
        raise ValueError(
            f"{text!r} must close after it opens, and within {LONGEST_WINDOW.days} days"
        )
    return start, end
