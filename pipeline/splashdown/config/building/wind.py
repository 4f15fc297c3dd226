"""The wind from a sounding, if it is one that could blow."""

import math
from statistics import median

from splashdown.config.keys.validate import BadKey
from splashdown.model.ascent import Wind, Winds
from splashdown.store.tables.balloon import Level
from splashdown.store.tables.faults import BadTable, naming
from splashdown.store.tables.sounding import read_sounding
from splashdown.store.tables.table import rising_columns
from splashdown.text.messages import body_named

_FASTEST = ((25e3, 150.0), (100e3, 300.0), (math.inf, 1500.0))
"""Up to each height, a speed beyond the jet stream's, the mesosphere's and the thermosphere's."""
_LOWEST_TOP = 200.0
"""A profile that ends lower, in metres, was meant in kilometres."""
_SCALE_HEIGHT = 7e3
_SEA_LEVEL_PRESSURE = 101325.0


def build_winds(files: dict[str, str | None], bodies: list[str], inputs: dict[str, str]) -> Winds:
    winds = {}
    for word, file in files.items():
        if (body := body_named(word, bodies)) is None:
            raise BadKey(
                f"winds.{word}", f"is no body that is dropped: those are {', '.join(bodies)}"
            )
        if body in winds:
            raise BadKey(f"winds.{word}", f"is a second wind for {body}")
        if wind := build_wind(file, inputs, f"winds.{word}"):
            winds[body] = wind
    return tuple(sorted(winds.items()))


def build_wind(name: str | None, inputs: dict[str, str], key: str = "wind") -> Wind | None:
    if name is None:
        return None
    if name not in inputs:
        raise BadKey(key, f"must name a file, or be null, not {name!r}")
    levels, _ = read_sounding(name, inputs[name])
    with naming(name):
        altitude, east, north, _ = rising_columns(levels, "altitude")
        _check_units(levels)
    return Wind(altitude, east, north)


def _check_units(levels: tuple[Level, ...]) -> None:
    if (top := levels[-1]).altitude < _LOWEST_TOP:
        fault = f"the wind ends at {top.altitude:.4g} m, and must reach {_LOWEST_TOP:g} m"
        raise BadTable(f"{fault}; if the heights are in km, write 'altitude (km)'", top.line)
    # Nearer the ground the weather rules the pressure, and higher up the scale height grows.
    ratios = {
        line: altitude / (_SCALE_HEIGHT * math.log(_SEA_LEVEL_PRESSURE / pressure))
        for line, altitude, _, _, pressure in levels
        if pressure and 1 <= pressure <= 80e3
    }
    if ratios and not 0.5 <= (ratio := median(ratios.values())) <= 2:
        fault = f"the heights are {ratio:.2g} times those that the pressures imply"
        raise BadTable(f"{fault}; check the units of both", min(ratios))
    for line, altitude, east, north, _ in levels:
        fastest = next(limit for ceiling, limit in _FASTEST if altitude <= ceiling)
        if (speed := math.hypot(east, north)) > fastest:
            fault = f"{speed:.4g} m/s at {altitude / 1e3:.3g} km is beyond any wind there"
            raise BadTable(f"{fault} ({fastest:g} m/s); check the unit, or leave it blank", line)
