"""Pasted text, in which a line may end anywhere: between words, or inside a word or a number."""

import re
import unicodedata
from bisect import bisect_right

from splashdown.geography.zone_files.rings import BadZone

_MARKS = str.maketrans("º˚′’‘´″”“–—‐‑", "°°''''\"\"\"----")
_PARTS = re.compile(r"(?P<kept>\(\?<[!=](?:\[.*?]|[^)])*\)|\(\?P|\\[^d])|\[.*?]|\\d|[A-Z ]")
_QUOTED = 60
"""The most characters that a message quotes."""


def wrappable(pattern: str) -> re.Pattern[str]:
    """A line may end before each capital, digit and [set], and a space matches any blank or none.

    A look-behind, and a set that may hold blanks, are left as they are.
    """

    def widened(part: re.Match[str]) -> str:
        if part["kept"] or "^" in part[0] or r"\s" in part[0]:
            return part[0]
        return r"\s*(?!\s)" if part[0] == " " else rf"(?:\n*{part[0]})"

    return re.compile(_PARTS.sub(widened, pattern))


class Pasted:
    """`text` is in capitals, with plain marks, single spaces, and no comments or indents."""

    def __init__(self, written: str, first_line: int) -> None:
        plain = unicodedata.normalize("NFKC", written.translate(_MARKS)).upper()
        kept: list[str] = []
        self._starts, self._numbers = [0], [first_line]
        for number, line in enumerate(plain.split("\n"), start=first_line):
            line = " ".join(line.split())
            if not line.startswith("#") and (line or (kept and kept[-1])):
                kept.append(line)
                self._numbers[-1:] = number, number
                self._starts.append(self._starts[-1] + len(line) + 1)
        self.text = "\n".join(kept)

    def line_of(self, place: int) -> int:
        return self._numbers[bisect_right(self._starts, place) - 1]

    def quote(self, start: int, end: int) -> str:
        return repr(" ".join(self.text[start:end].split())[:_QUOTED])

    def refusal(self, start: int, end: int, complaint: str) -> BadZone:
        """Quotes the text between these places, and then complains of it."""
        line = self.line_of(end - len(self.text[start:end].lstrip()))
        return BadZone(f"line {line}", f"{self.quote(start, end)} {complaint}")
