"""A table's column: the ways in which a heading may spell it and its unit."""

import math
import re
import unicodedata
from dataclasses import dataclass, field
from functools import cached_property
from itertools import accumulate

LENGTHS = {
    "km kilometers kilometres kilometer kilometre": 1e3,
    "m meters metres meter metre": 1.0,
    "ft feet foot": 0.3048,
    "kft": 304.8,
}
SPEEDS = {
    "m/s ms⁻¹ mps m/sec meter/second meters/second meterspersecond metrespersecond": 1.0,
    "kt kts kn knot knots": 1852 / 3600,
    "km/h kmh⁻¹ kph kmph km/hr": 1 / 3.6,
    "mph mi/h": 0.44704,
    "ft/s fts⁻¹ fps ft/sec": 0.3048,
}
ANGLES = {"deg degree degrees -": math.radians(1), "rad radians": 1.0}

_MILLI = re.compile(r"(?<!u)m(?=N(?![a-zA-Z]))")
"""The m of "mN", but not that of "thrustVacuumN"."""
_MEGA = re.compile(r"(?<![a-zA-Z])M(?=(s|b|bar)(?![a-zA-Z]))")
"""The M of "Ms", "Mb" and "Mbar", but not that of "timeMs"."""
_LONGEST_NAME = 8
"""Words in a column's name, without its unit."""


def squeeze(text: str) -> str:
    """Letters and digits in lower case. A prefix that only its case tells, as in mN, is spelt."""
    text = _MEGA.sub("mega", _MILLI.sub("milli", unicodedata.normalize("NFKC", text)))
    return re.sub(r"[\W_]", "", text.lower())


@dataclass(frozen=True, eq=False)
class Column:
    name: str
    spellings: str
    """A pattern for the heading without its unit, as `squeeze` leaves it."""
    units: dict[str, float]
    """The names of each unit, with the usual one first, and its value in SI. "-" is no name."""
    after_unit: str = ""
    """A pattern for what may follow the unit, such as "above sea level"."""
    required: bool = True
    at_least: float | None = None
    words: dict[str, float] = field(default_factory=dict)
    """What a cell may say in place of a number, in lower case, and its value in SI."""
    gaps: re.Pattern[str] | None = None
    """Cells that stand for no value, and are read as NaN."""

    @cached_property
    def unit_patterns(self) -> dict[float, str]:
        """A pattern for each unit as `squeeze` leaves it, by its value in SI."""
        names: dict[float, list[str]] = {}
        for words, factor in self.units.items():
            names.setdefault(factor, []).extend(map(squeeze, words.split()))
        return {factor: f"({'|'.join(names[factor])})({self.after_unit})?" for factor in names}

    def factor(self, heading: str) -> float | None:
        """The factor to SI, if `heading` is this column with a known unit."""
        text = squeeze(heading)
        for factor, unit in self.unit_patterns.items():
            if re.fullmatch(f"({self.spellings})(in|unit)?{unit}", text):
                return factor
        return None

    def is_named_in(self, heading: str) -> bool:
        """Whether the heading starts with this column's name, even if its unit is unknown."""
        starts = accumulate(re.findall(r"[^\W_]+", heading.lower())[:_LONGEST_NAME])
        return bool(self.factor(heading)) or any(re.fullmatch(self.spellings, s) for s in starts)

    @property
    def usual_units(self) -> list[str]:
        return [names.split()[0] for names in self.units]

    @property
    def example(self) -> str:
        return f"{self.name} ({self.usual_units[0]})".removesuffix(" (-)")
