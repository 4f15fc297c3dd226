"""Numbers as people and spreadsheets write them."""

import math
import re

_FULL_WIDTH = {0xFEE0 + ord(letter): letter for letter in "0123456789+-."}
"""Digits and signs as a Japanese or Chinese keyboard types them."""
_PLAIN_NUMBER = re.compile(r"[+-]?(\d+(_\d+)*\.?\d*|\.\d+)(e[+-]?\d+)?", re.IGNORECASE)
_GROUPED = re.compile(r"[+-]?[1-9]\d{0,2}([,. '’])\d{3}(?:\1\d{3})*(?:(?!\1)([,.])\d+)?")


def decimal_marks(text: str) -> set[str]:
    """Which of "." and "," can be this number's decimal mark. Neither, if it is no number."""
    return {mark for mark in ".," if _with_mark(text, mark) is not None}


def parse_number(text: str, mark: str | None = None, doubt_point: bool = False) -> float:
    """A finite number. Without a known decimal `mark`, a comma is accepted where it is clear.

    A point is taken as decimal, unless `doubt_point` says that 1.600 might also be 1600.
    Raises ValueError, whose text follows the name of the key or cell.
    """
    readings = {m: _with_mark(text, m) for m in mark or ".,"}
    values = [value for value in readings.values() if value is not None]
    if not values or not math.isfinite(values[0]):
        raise ValueError(f"must be a finite number, not {text!r}")
    if (doubt_point or "," in text) and len(set(values)) > 1:
        raise ValueError(
            f"is ambiguous: {text!r} may be {values[0]:g} or {values[1]:g}; "
            "write it without a thousands mark, or with one more decimal"
        )
    return values[0]


def _with_mark(text: str, mark: str) -> float | None:
    text = text.strip().translate(_FULL_WIDTH)
    grouped = _GROUPED.fullmatch(text)
    if grouped and grouped[1] != mark and grouped[2] in (mark, None):
        text = text.replace(grouped[1], "")
    if mark == "," and "." in text:
        return None
    text = text.replace(mark, ".")
    return float(text) if _PLAIN_NUMBER.fullmatch(text) else None
