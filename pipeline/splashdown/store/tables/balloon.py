"""From the levels that a balloon reports to one rising profile."""

import math
from itertools import accumulate
from typing import NamedTuple

from splashdown.store.tables.faults import BadTable

_DIP = 300.0
"""How far ice or a downdraught may push a balloon back down, in metres."""
_GUST = 10.0
"""How far the wind may differ when it passes a height again, in m/s."""


class Level(NamedTuple):
    line: int
    altitude: float
    east: float
    north: float
    pressure: float | None


def ascent(levels: list[Level]) -> list[Level]:
    """The first level at each new height."""
    heights = [level.altitude for level in levels]
    is_top_down = heights[0] - heights[-1] > (max(heights) - min(heights)) / 2
    rising = _until_burst(levels[::-1] if is_top_down else levels)
    kept = rising[:1]
    revisited: dict[float, int] = {}
    for level in rising[1:]:
        if level.altitude > kept[-1].altitude:
            kept.append(level)
        elif level[1:4] != kept[-1][1:4]:
            _check_dip(kept[-1], level)
            revisited.setdefault(kept[-1].altitude, level.line)
    if len(revisited) > max(2, len(kept) / 3):
        first = min(revisited.values())
        raise BadTable("heights keep repeating with other winds; keep one time and place", first)
    return kept


def _until_burst(levels: list[Level]) -> list[Level]:
    """Without the fall at the end. If only a row or two are too low, they are more likely typos."""
    heights = [level.altitude for level in levels]
    end = heights.index(max(heights)) + 1
    fall = heights[end:]
    lowest = list(accumulate(fall, min))
    is_fall = len(set(lowest)) > 2 and all(
        h - low <= _DIP for h, low in zip(fall, lowest, strict=True)
    )
    return levels[:end] if is_fall else levels


def _check_dip(before: Level, level: Level) -> None:
    change = math.hypot(level.east - before.east, level.north - before.north)
    if before.altitude - level.altitude > _DIP or change > _GUST:
        raise BadTable(
            f"the height of {level.altitude:g} m is not above the {before.altitude:g} m of line "
            f"{before.line}; give one sounding, sorted by height",
            level.line,
        )
