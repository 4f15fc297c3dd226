"""From the levels that a balloon reports to one rising profile."""

import math
from itertools import accumulate
from typing import NamedTuple

from splashdown.errors import InputError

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


def ascent(name: str, levels: list[Level]) -> tuple[list[Level], list[int]]:
    """The first level at each new height, and the lines of the others."""
    if not levels:
        return [], []
    heights = [level.altitude for level in levels]
    is_top_down = heights[0] - heights[-1] > (max(heights) - min(heights)) / 2
    rising = _until_burst(levels[::-1] if is_top_down else levels)
    kept = rising[:1]
    revisited: dict[float, int] = {}
    for level in rising[1:]:
        if level.altitude > kept[-1].altitude:
            kept.append(level)
        elif level[1:4] != kept[-1][1:4]:
            _check_dip(name, kept[-1], level)
            revisited.setdefault(kept[-1].altitude, level.line)
    if len(revisited) > max(2, len(kept) / 3):
        raise InputError(
            f"{name}, line {min(revisited.values())}: heights keep repeating with other winds; "
            "keep one time and place"
        )
    lines = {level.line for level in kept}
    return kept, [level.line for level in levels if level.line not in lines]


def _until_burst(levels: list[Level]) -> list[Level]:
    """Without a fall at the end. A row or two that are too low are more likely mistyped."""
    heights = [level.altitude for level in levels]
    end = heights.index(max(heights)) + 1
    fall = heights[end:]
    lowest = list(accumulate(fall, min))
    is_fall = len(set(lowest)) > 2 and all(
        h - low <= _DIP for h, low in zip(fall, lowest, strict=True)
    )
    return levels[:end] if is_fall else levels


def _check_dip(name: str, before: Level, level: Level) -> None:
    where = f"{name}, line {level.line}: the height of {level.altitude:g} m"
    change = math.hypot(level.east - before.east, level.north - before.north)
    if level.altitude == before.altitude and change > _GUST:
        raise InputError(f"{where} repeats line {before.line} with another wind; keep one")
    if before.altitude - level.altitude > _DIP or change > _GUST:
        raise InputError(
            f"{where} is out of order with the {before.altitude:g} m of line {before.line}; "
            "give one sounding, sorted by height"
        )
