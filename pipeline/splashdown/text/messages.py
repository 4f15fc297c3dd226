"""Wording messages, and making users' text safe to show."""

import difflib
import logging
from collections.abc import Iterable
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


def printable(value: object) -> str:
    """One line, free of what a terminal would obey or XML would refuse."""
    return "".join(letter if letter.isprintable() else " " for letter in str(value))
