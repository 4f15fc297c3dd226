"""A sounding's rows as components of the wind against geometric height."""

import math
from functools import lru_cache

from splashdown.store.tables.balloon import Level, ascent
from splashdown.store.tables.columns import Column
from splashdown.store.tables.faults import BadTable, naming
from splashdown.store.tables.header import Place
from splashdown.store.tables.listing import listing_cells, without_sharppy_marks
from splashdown.store.tables.sounding_columns import (
    EAST,
    FROM,
    GEOPOTENTIAL,
    NORTH,
    PRESSURE,
    SPEED,
    TOWARD,
    find_sounding,
)
from splashdown.store.tables.table import Row, read_rows

_GEOPOTENTIAL_RADIUS = 6_356_766.0
"""r₀ of the 1976 standard."""
_LOWEST, _HIGHEST = -1e3, 2e6
_FAR = 100
"""A row that pads a table lies this many times higher than the rest. Nearer, the unit is wrong."""
_FILLS = (-99.0, -99.9, -99.99)
"""In both of the wind's columns, such a value means no data. In just one, it may be real."""


@lru_cache(maxsize=16)  # each job of a sweep asks again
def read_sounding(name: str, text: str) -> tuple[tuple[Level, ...], tuple[str, ...]]:
    """Two levels or more, rising strictly, and notes on the rows that were passed over."""
    with naming(name):
        table, places = find_sounding(without_sharppy_marks(text.split("\n")))
        rows = read_rows(table, listing_cells(table), places)
        _check_not_radians(table.end, places, rows)
        padding = _padding(rows)
        by_line = {row[0]: _level(places, *row) for row in rows if row[0] not in padding}
        usable = list(filter(None, by_line.values()))
        if len(levels := usable and ascent(usable)) < 2:
            raise BadTable(
                f"needs a wind at two heights or more, and has {len(levels)}; "
                "for a steady wind, give it at the lowest and at the highest"
            )
    passed = {
        "with no wind or no height": [line for line, level in by_line.items() if level is None],
        "far below the ground or above the air": padding,
        "where the height repeats or falls": [level.line for level in set(usable) - set(levels)],
    }
    return tuple(levels), tuple(
        f"passed over {len(lines)} of {len(rows)} rows {why}, first on line {min(lines)}"
        for why, lines in passed.items()
        if lines
    )


def _padding(rows: list[Row]) -> list[int]:
    """The lines of a first and last row at no real height, which keep an interpolator in range."""
    heights = [(line, height) for line, height, *_ in rows if not math.isnan(height)]
    top = max((height for _, height in heights if height <= _HIGHEST), default=math.inf)
    ends = dict(heights[:1] + heights[-1:]).items()
    return [line for line, height in ends if not _LOWEST <= height <= max(_HIGHEST, _FAR * top)]


def _check_not_radians(line: int, places: list[Place], rows: list[Row]) -> None:
    for index, (column, _, factor, heading) in enumerate(places, start=1):
        if column in (FROM, TOWARD) and not any(u in heading.lower() for u in ("deg", "°", "rad")):
            angles = [row[index] / factor for row in rows if not math.isnan(row[index])]
            if any(round(angle, 6) % 1 for angle in angles) and max(angles) <= 6.3:
                raise BadTable(f"no {heading!r} is above 2π; add (rad) or (deg) to it", line)


def _level(places: list[Place], line: int, *values: float) -> Level | None:
    """None for a row with no height or no wind."""
    row = {place.column: value for place, value in zip(places, values, strict=True)}
    height, (first, second) = values[0], (round(values[i] / places[i].factor, 6) for i in (1, 2))
    if math.isnan(height) or (first == second and first in _FILLS):
        return None
    components = (row.get(EAST, math.nan), row.get(NORTH, math.nan))
    forms = [form for form in (components, _from_polar(line, row)) if not math.isnan(sum(form))]
    if not forms:
        return None
    _check_agreement(line, forms[0], forms[-1])
    if not _LOWEST <= height <= _HIGHEST:
        raise BadTable(f"no wind blows at {height / 1e3:g} km; check the height's unit", line)
    if GEOPOTENTIAL in row:
        height *= _GEOPOTENTIAL_RADIUS / (_GEOPOTENTIAL_RADIUS - height)
    return Level(line, height, *forms[0], row.get(PRESSURE))


def _from_polar(line: int, row: dict[Column, float]) -> tuple[float, float]:
    """The east and north components. A calm needs no direction."""
    speed, direction = row.get(SPEED, math.nan), row.get(TOWARD, row.get(FROM, math.nan))
    if speed == 0:
        return 0.0, 0.0
    if speed < 0:
        raise BadTable("the speed is negative; where there is none, leave it blank", line)
    if (degrees := math.degrees(direction)) < 0 or degrees > 360.001:  # 2π may be rounded up
        raise BadTable(f"the direction must be from 0 to 360°, not {degrees:g}", line)
    along = speed if TOWARD in row else -speed
    return along * math.sin(direction), along * math.cos(direction)


def _check_agreement(line: int, one: tuple[float, float], other: tuple[float, float]) -> None:
    """Two forms of a wind may differ by rounding, to whole units and to a compass point."""
    speed = math.hypot(*one)
    if abs(speed - math.hypot(*other)) > 1 + 0.03 * speed or math.dist(one, other) > 1 + speed / 5:
        raise BadTable(
            f"the components are {one[0]:.1f} m/s east and {one[1]:.1f} north, but the speed and "
            f"direction give {other[0]:.1f} and {other[1]:.1f}; check their units and that the "
            "direction is where the wind blows from, or keep one pair",
            line,
        )
