"""JSON of bounded depth and size, where its values start, and why it is broken."""

import json
import re
from collections.abc import Iterator
from itertools import accumulate
from typing import Any

from splashdown.geography.zone_files.rings import BadZone

MAX_DEPTH = 100
MAX_VALUES = 10_000_000
"""A corner is three. Each takes many times the memory of its text."""

_STRING = re.compile(r'"(?:[^"\\]++|\\.)*+"?', re.DOTALL)
_PUNCTUATION = re.compile(r"[\s,:]*")
_SPACE = re.compile(r"\s*")
_DEEPER = dict.fromkeys(b"[{", 1) | dict.fromkeys(b"]}", -1)


def documents(text: str) -> Iterator[tuple[Any, int]]:
    """Each with where it starts. A GIS may write one to a line."""
    _check_size(text)
    decoder, end = json.JSONDecoder(object_pairs_hook=_without_repeats), 0
    while (start := _after(_SPACE, text, end)) < len(text) or not end:
        try:
            document, end = decoder.raw_decode(text, start)
        except json.JSONDecodeError as error:
            raise BadZone(error.lineno, f"is not GeoJSON: {_cause(text, error)}") from None
        except ValueError as error:
            cause = str(error) if isinstance(error, _Repeated) else "a number is endless"
            raise BadZone(line_at(text, start), f"is not GeoJSON: {cause}") from None
        yield document, start


def line_at(text: str, place: int) -> int:
    return text.count("\n", 0, place) + 1


def items(text: str, opening: int) -> Iterator[int]:
    """Where each value starts, in valid JSON, between the bracket here and its partner."""
    decoder, place = json.JSONDecoder(), opening + 1
    while text[start := _after(_PUNCTUATION, text, place)] not in "]}":
        yield start
        place = decoder.raw_decode(text, start)[1]


def member(text: str, opening: int, key: str) -> int:
    """Where the value of this key starts, in the object that opens here."""
    starts, decoder = items(text, opening), json.JSONDecoder()
    pairs = zip(starts, starts, strict=True)
    return next(value for name, value in pairs if decoder.raw_decode(text, name)[0] == key)


def _after(gap: re.Pattern[str], text: str, place: int) -> int:
    found = gap.match(text, place)
    return found.end() if found else place


def _check_size(text: str) -> None:
    if sum(map(text.count, ",:[")) > MAX_VALUES or text.count('"') > 2 * MAX_VALUES:
        raise BadZone(1, f"has more than the limit of {MAX_VALUES:,} values; simplify its shapes")
    others = bytes(set(range(256)) - _DEEPER.keys())
    brackets = _STRING.sub("", text).encode("ascii", "ignore").translate(None, others)
    if any(depth > MAX_DEPTH for depth in accumulate(map(_DEEPER.__getitem__, brackets))):
        raise BadZone(1, f"is not GeoJSON: it is nested too deeply, beyond {MAX_DEPTH} levels")


class _Repeated(ValueError):
    pass


def _without_repeats(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    """Otherwise the last would win in silence."""
    members = dict(pairs)
    for key, value in pairs if len(members) < len(pairs) else ():
        if members[key] != value:
            raise _Repeated(f"{json.dumps(key)} is given twice, with different values")
    return members


def _cause(text: str, error: json.JSONDecodeError) -> str:
    before, after = text[: error.pos].rstrip(), text[error.pos :].lstrip()
    if after.startswith(("//", "/*", "#")):
        return "JSON has no comments; remove this one"
    if after.startswith("```"):
        return "remove the line of ```, which is Markdown's"
    if (before[-1:] == "," and after[:1] in ("]", "}")) or "trailing comma" in error.msg:
        return "remove the comma before the closing bracket"
    if after.startswith(tuple("'‘’“”„")):
        return f'text stands between straight double quotes, ", and not {after[0]}'
    if not after or error.msg.startswith("Unterminated"):
        return "it ends too soon; is it cut short?" if before else "it is empty"
    return f"{error.msg.lower()} at column {error.colno}"
