"""Text and numbers as editors and spreadsheets save them, and text made safe to show."""

import codecs
import difflib
import math
import re
from collections.abc import Iterable
from pathlib import Path

from splashdown.errors import InputError

MAX_FILE_BYTES = 5_000_000

# UTF-32's little-endian mark begins with UTF-16's, so it comes first.
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_LOOKALIKES = str.maketrans(
    {"\u00a0": " ", "\u202f": " ", "\u2212": "-", "\ufeff": None, "\u200b": None, "\x1a": None}
)
_PLAIN_NUMBER = re.compile(r"[+-]?(\d+(_\d+)*\.?\d*|\.\d+)(e[+-]?\d+)?", re.IGNORECASE)
_GROUPED = re.compile(r"[+-]?[1-9]\d{0,2}([,. '’])\d{3}(?:\1\d{3})*(?:(?!\1)([,.])\d+)?")


def read_text(path: Path, limit: int = MAX_FILE_BYTES) -> str:
    """A file's text, whatever its encoding, with "\\n" for its line ends."""
    try:
        with path.open("rb") as file:
            data = file.read(limit + 1)
    except OSError as error:
        raise InputError(f"{path}: {error.strerror}") from None
    if len(data) > limit:
        raise InputError(f"{path}: larger than the limit of {limit // 10**6} MB")
    try:
        text = _decode(data).translate(_LOOKALIKES)
    except UnicodeError:
        text = None
    if text is None or re.search(r"[\x00-\x08]", text):
        raise InputError(f"{path}: not text in UTF-8, UTF-16 or cp1252; save it as UTF-8 text")
    return re.sub(r"\r*\n|\r", "\n", text)


def _decode(data: bytes) -> str:
    for mark, encoding in _MARKS:
        if data.startswith(mark):
            return data.decode(encoding)
    even, odd = data[::2].count(0), data[1::2].count(0)
    if max(even, odd) > len(data) / 4:
        return data.decode("utf-16-be" if even > odd else "utf-16-le")
    data = data.removeprefix(codecs.BOM_UTF8)
    try:
        return data.decode("utf-8")
    except UnicodeDecodeError:
        return data.decode("cp1252")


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
    text = text.strip()
    grouped = _GROUPED.fullmatch(text)
    if grouped and grouped[1] != mark and grouped[2] in (mark, None):
        text = text.replace(grouped[1], "")
    if mark == "," and "." in text:
        return None
    text = text.replace(mark, ".")
    return float(text) if _PLAIN_NUMBER.fullmatch(text) else None


def suggest(word: str, known: Iterable[str]) -> str:
    """The end of a message about a misspelt name."""
    names = list(known)
    close = [name for name in names if name.startswith(f"{word}_")]
    close = close or difflib.get_close_matches(word, names, n=1, cutoff=0.7)
    return f"did you mean {close[0]}?" if close else f"choose from {', '.join(names)}"


def printable(value: object) -> str:
    """One line, free of what a terminal would obey or XML would refuse."""
    return "".join(letter if letter.isprintable() else " " for letter in str(value))
