"""The wind from a sounding, if it is one that could blow."""

import math
from statistics import median

from splashdown.config.keys.validate import BadKey
from splashdown.errors import InputError
from splashdown.model.ascent import Wind
from splashdown.store.tables.ascent import Level
from splashdown.store.tables.sounding import read_sounding
from splashdown.store.tables.table import MAX_CURVE_POINTS

_FASTEST = ((25e3, 150.0), (100e3, 300.0), (math.inf, 1500.0))
"""Up to each height, a speed beyond the jet stream's, the mesosphere's and the thermosphere's."""
_LOWEST_TOP = 200.0
"""A profile that ends lower, in metres, was meant in kilometres."""
_SCALE_HEIGHT = 7e3
_SEA_LEVEL_PRESSURE = 101325.0


def build_wind(name: str | None, inputs: dict[str, str]) -> Wind | None:
    if name is None:
        return None
    if name not in inputs:
        raise BadKey("wind", f"must name a file, or be null, not {name!r}")
    levels = read_sounding(name, inputs[name]).levels
    if len(levels) > MAX_CURVE_POINTS:
        raise InputError(f"{name}: more than the limit of {MAX_CURVE_POINTS} rows; thin it out")
    _check_heights(name, levels)
    _check_speeds(name, levels)
    _, altitude, east, north, _ = zip(*levels, strict=True)
    return Wind(altitude, east, north)


def _check_heights(name: str, levels: tuple[Level, ...]) -> None:
    top = levels[-1]
    if top.altitude < _LOWEST_TOP:
        raise InputError(
            f"{name}, line {top.line}: the wind ends at {top.altitude:.4g} m, and must reach "
            f"{_LOWEST_TOP:g} m; if the heights are in km, write 'altitude (km)'"
        )
    # Nearer the ground the weather rules the pressure, and higher up the scale height grows.
    ratios = {
        level.line: level.altitude
        / (_SCALE_HEIGHT * math.log(_SEA_LEVEL_PRESSURE / level.pressure))
        for level in levels
        if level.pressure and 1 <= level.pressure <= 80e3
    }
    if ratios and not 0.5 <= (ratio := median(ratios.values())) <= 2:
        raise InputError(
            f"{name}, line {min(ratios)}: the heights are {ratio:.2g} times those that the "
            "pressures imply; check the units of both"
        )


def _check_speeds(name: str, levels: tuple[Level, ...]) -> None:
    for level in levels:
        speed = math.hypot(level.east, level.north)
        fastest = next(limit for top, limit in _FASTEST if level.altitude <= top)
        if speed > fastest:
            raise InputError(
                f"{name}, line {level.line}: {speed:.4g} m/s at {level.altitude / 1e3:.3g} km is "
                f"beyond any wind there ({fastest:g} m/s); check the unit, or leave the cell blank"
            )
