"""Wording messages, and making users' text safe to show."""

import difflib
import logging
import re
from collections.abc import Iterable, Sequence
from functools import cache


@cache  # each job of a sweep reads its files again
def warn_once(message: str) -> None:
    logging.getLogger(__name__).warning(message)


def suggest(word: str, known: Iterable[str]) -> str:
    """The end of a message about a misspelt name."""
    names = list(known)
    close = [name for name in names if name.startswith(f"{word}_")]
    close = close or difflib.get_close_matches(word, names, n=1, cutoff=0.7)
    return f"did you mean {close[0]}?" if close else f"choose from {', '.join(names)}"


def body_named(written: str, bodies: Sequence[str]) -> str | None:
    """The body that a user's spelling means: `Stage 1` is `stage1`, unless both exist."""

    def letters(name: str) -> str:
        return re.sub(r"[\W_]+", "", name.casefold())

    alike = [name for name in bodies if letters(name) == letters(written)]
    return written if written in bodies else alike[0] if len(alike) == 1 else None


def natural_order(name: object) -> list[str | float]:
    """A key that sorts 900 before 1000."""
    parts = re.split(r"(\d+(?:\.\d+)?)", str(name))
    return [float(part) if place % 2 else part for place, part in enumerate(parts)]


def printable(value: object) -> str:
    """One line, free of what a terminal would obey or XML would refuse."""
    return "".join(letter if letter.isprintable() else " " for letter in str(value))
