"""Saying how two configs differ."""

from collections.abc import Mapping
from typing import Any

_NAMED_CHANGES = 5


def changed_settings(before: Mapping[str, Any], now: Mapping[str, Any]) -> list[str]:
    """A phrase for each config key that differs."""
    return [
        f"{key} was {_brief(before.get(key))} and is now {_brief(now.get(key))}"
        for key in {**now, **before}
        if before.get(key) != now.get(key)
    ]


def first_few(changes: list[str]) -> str:
    more = len(changes) - _NAMED_CHANGES
    return "; ".join(changes[:_NAMED_CHANGES]) + f"; and {more} more" * (more > 0)


def _brief(value: Any) -> str:
    text = "null" if value is None else str(value)
    return text if len(text) <= 80 else f"…{text[-79:]}"
