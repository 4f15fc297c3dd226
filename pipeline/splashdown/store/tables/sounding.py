"""A sounding's rows as components of the wind against geometric height."""

import math
from dataclasses import dataclass
from functools import lru_cache

from splashdown.errors import InputError
from splashdown.store.tables import sounding_columns as columns
from splashdown.store.tables.ascent import Level, ascent
from splashdown.store.tables.header import Header, Place
from splashdown.store.tables.listing import listing_cells, without_sharppy_marks
from splashdown.store.tables.table import Row, read_rows

_GEOPOTENTIAL_RADIUS = 6_356_766.0
"""r₀ of the 1976 standard."""
_HEIGHTS = (-1e3, 2e6)
_FAR = 100
"""A row that pads a table lies this many times higher than the rest. Nearer, the unit is wrong."""
_FILLS = (-99.0, -99.9, -99.99)
"""One component may truly have such a value, but not both."""


@dataclass(frozen=True)
class Sounding:
    levels: tuple[Level, ...]
    """Two or more, rising strictly."""
    notes: tuple[str, ...]
    """What was passed over."""


@lru_cache(maxsize=16)  # each job of a sweep asks again
def read_sounding(name: str, text: str) -> Sounding:
    lines = without_sharppy_marks(name, text.split("\n"))
    header, places = columns.find_sounding(name, lines)
    rows = read_rows(name, listing_cells(name, lines, header), header, places)
    _check_not_radians(name, header, places, rows)
    padding = _padding(rows)
    by_line = {n: _level(name, n, places, values) for n, values in rows if n not in padding}
    gaps = [number for number, level in by_line.items() if level is None]
    levels, skipped = ascent(name, [level for level in by_line.values() if level])
    if len(levels) < 2:
        raise InputError(
            f"{name}: needs a wind at two heights or more, and has {len(levels)}; "
            "for a steady wind, give it at the lowest and at the highest"
        )
    passed = {
        "with no wind or no height": gaps,
        "far below the ground or above the air": padding,
        "where the height repeats or falls": skipped,
    }
    notes = (
        f"{name}: passed over {len(found)} of {len(rows)} rows {why}, first on line {min(found)}"
        for why, found in passed.items()
        if found
    )
    return Sounding(tuple(levels), tuple(notes))


def _padding(rows: list[Row]) -> list[int]:
    """The lines of a first and last row at no real height, which keep an interpolator in range."""
    heights = [(line, values[0]) for line, values in rows if not math.isnan(values[0])]
    low, high = _HEIGHTS
    top = max((height for _, height in heights if height <= high), default=math.inf)
    ends = dict(heights[:1] + heights[-1:])
    return [line for line, height in ends.items() if not low <= height <= max(high, _FAR * top)]


def _check_not_radians(name: str, header: Header, places: list[Place], rows: list[Row]) -> None:
    for index, place in enumerate(places):
        heading = header.headings[place.index]
        is_bare = not any(unit in heading.lower() for unit in ("deg", "°", "rad"))
        if place.column in (columns.FROM, columns.TOWARD) and is_bare:
            angles = [row[index] / place.factor for _, row in rows if not math.isnan(row[index])]
            if any(round(angle, 6) % 1 for angle in angles) and max(angles) <= 6.3:
                raise InputError(
                    f"{name}, line {header.lines}: no {heading!r} is above 2π; "
                    f"write '{heading} (rad)' or '{heading} (deg)'"
                )


def _level(name: str, line: int, places: list[Place], values: tuple[float, ...]) -> Level | None:
    where = f"{name}, line {line}"
    row = {place.column.name: value for place, value in zip(places, values, strict=True)}
    written = [round(value / p.factor, 6) for p, value in zip(places, values, strict=True)]
    if math.isnan(values[0]) or (written[1] == written[2] and written[1] in _FILLS):
        return None
    components = (row.get("east", math.nan), row.get("north", math.nan))
    forms = [f for f in (components, _from_polar(where, row)) if not math.isnan(sum(f))]
    if not forms:
        return None
    _check_agreement(where, forms[0], forms[-1])
    height = values[0]
    if not _HEIGHTS[0] <= height <= _HEIGHTS[1]:
        raise InputError(f"{where}: no wind blows at {height / 1e3:g} km; check the height's unit")
    if places[0].column is columns.GEOPOTENTIAL:
        height *= _GEOPOTENTIAL_RADIUS / (_GEOPOTENTIAL_RADIUS - height)
    return Level(line, height, *forms[0], row.get("pressure"))


def _from_polar(where: str, row: dict[str, float]) -> tuple[float, float]:
    """East and north. A direction is clockwise from north, and a calm needs none."""
    speed = row.get("speed", math.nan)
    is_toward = columns.TOWARD.name in row
    direction = row.get(columns.TOWARD.name if is_toward else columns.FROM.name, math.nan)
    if speed == 0:
        return 0.0, 0.0
    if speed < 0:
        raise InputError(f"{where}: the speed is negative; where there is none, leave it blank")
    degrees = math.degrees(direction)
    if degrees < 0 or degrees > 360.001:  # 2π may be rounded up
        raise InputError(
            f"{where}: the direction must be from 0 to 360°, clockwise from north, not {degrees:g}"
        )
    along = speed if is_toward else -speed
    return along * math.sin(direction), along * math.cos(direction)


def _check_agreement(where: str, one: tuple[float, float], other: tuple[float, float]) -> None:
    """Within the rounding of a speed to whole units, and of a direction to a compass point."""
    speed = math.hypot(*one)
    if abs(speed - math.hypot(*other)) > 1 + 0.03 * speed or math.dist(one, other) > 1 + speed / 5:
        raise InputError(
            f"{where}: the components are {one[0]:.1f} m/s east and {one[1]:.1f} north, but the "
            f"speed and direction give {other[0]:.1f} and {other[1]:.1f}; check their units and "
            "that the direction is where the wind blows from, or keep one pair"
        )
