"""Text as editors and spreadsheets save it."""

import math
import re
from collections.abc import Generator
from functools import partial
from pathlib import Path

import charset_normalizer

from splashdown.errors import InputError
from splashdown.text.messages import warn_once

MAX_FILE_BYTES = 5_000_000
_SAMPLE = 8192

_RANKS = {"utf_8": 0, "utf_16": 0, "utf_32": 0, "cp1252": 1, "latin_1": 2}
_RANKS |= {"utf_16_le": 3, "utf_16_be": 3}
"""Of the encodings that fit a file, the lowest rank wins. The library's own ranking is made for
prose: it takes some short cp1252 files for Chinese in UTF-16, and some UTF-8 for cp1252."""
_BINARY = re.compile(r"[\x00-\x08]")
_LOOKALIKES = str.maketrans(
    {"\u00a0": " ", "\u202f": " ", "\u2212": "-", "\ufeff": None, "\u200b": None, "\x1a": None}
) | dict.fromkeys(range(0x80, 0xA0), "\ufffd")  # Latin-1's control codes, which YAML refuses


def read_text(path: Path, limit: int = MAX_FILE_BYTES) -> str:
    return decode(read_bytes(path, limit), path)


def read_bytes(path: Path, limit: int) -> bytes:
    try:
        with path.open("rb") as file:
            data = file.read(limit + 1)
    except OSError as error:
        raise InputError(f"{path}: {error.strerror}") from None
    if len(data) > limit:
        raise InputError(f"{path}: larger than the limit of {limit // 10**6} MB")
    return data


def decode(data: bytes, path: Path) -> str:
    """The text of a file's bytes, whatever their encoding, with "\\n" for its line ends."""
    return re.sub(r"\r(\r?\n)?", "\n", str(_best_match(data, path))).translate(_LOOKALIKES)


def read_lines(path: Path) -> Generator[str, None, None]:
    """The lines of a file of any size, without their ends. Its start tells its encoding."""
    try:
        with path.open("rb") as file:
            start = file.read(_SAMPLE) + file.readline(_SAMPLE)
            start += file.read(len(start) % 2 * (b"\0" in start))  # the rest of a UTF-16 line end
        with path.open(encoding=_best_match(start, path).encoding, errors="replace") as text:
            for line in iter(partial(text.readline, MAX_FILE_BYTES), ""):
                yield (line if line.isascii() else line.translate(_LOOKALIKES)).rstrip("\n\x1a")
    except OSError as error:
        raise InputError(f"{path}: {error.strerror}") from None


def _best_match(data: bytes, path: Path) -> charset_normalizer.CharsetMatch:
    found = charset_normalizer.from_bytes(data, cp_isolation=list(_RANKS), threshold=math.inf)
    texts = [m for match in found for m in (match, *match.submatch) if not _BINARY.search(str(m))]
    if not texts:
        raise InputError(f"{path}: not text; unpack an archive, and save a workbook as CSV")
    best = min(texts, key=lambda match: _RANKS[match.encoding])
    if not best.encoding.startswith("utf"):
        warn_once(f"{path}: read as {best.encoding}; if a name comes out wrong, save it as UTF-8")
    return best
