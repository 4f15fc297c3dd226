"""Dates and times, in the one order that no country reads differently."""

import re
from datetime import UTC, datetime

EXAMPLE = "2027-01-15T12:00"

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
