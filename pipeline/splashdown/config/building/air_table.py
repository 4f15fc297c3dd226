"""The air from a table: the 1976 standard's, or the user's."""

from functools import cache, lru_cache
from pathlib import Path

from splashdown.config.building.possible_air import GAS_CONSTANT, check_air
from splashdown.model.ascent import Atmosphere
from splashdown.store.tables.columns import Column
from splashdown.store.tables.faults import BadTable, naming
from splashdown.store.tables.header import Place, find_table
from splashdown.store.tables.table import (
    Row,
    forwards,
    headings_of,
    read_columns,
    rising_columns,
    table_text,
)

_US1976 = Path(__file__).parents[2] / "physics" / "us1976.csv"
_ZERO_CELSIUS = 273.15

_ALTITUDE = Column(
    "altitude", "(geometric)?(altitude|height)|alt|h|z", {"km": 1e3, "m": 1.0, "ft": 0.3048}
)
_DENSITY = Column(
    "density",
    "(air|mass)?density|rho|ρ",
    {"kg/m3": 1.0, "g/cm3": 1e3, "g/m3": 1e-3, "slug/ft3": 515.378818},
)
_PRESSURE = Column(
    "pressure",
    "(air)?pressure|p",
    {"Pa N/m2": 1.0, "hPa mbar mb": 100.0, "kPa": 1e3, "bar": 1e5}
    | {"psi": 6894.757293, "psf lbf/ft2": 47.880259},
    required=False,
)
_KELVIN = Column("temperature", "temperature|temp|t", {"K": 1.0}, required=False)
_CELSIUS = Column("temperature", _KELVIN.spellings, {"°C degC": 1.0}, required=False)


@cache
def standard_air() -> Atmosphere:
    return read_air(_US1976.name, _US1976.read_text("utf-8"))[0]


def tabulated_air(name: str, inputs: dict[str, str]) -> Atmosphere:
    return read_air(name, table_text(name, inputs))[0]


@lru_cache(maxsize=16)  # each job of a sweep asks again
def read_air(name: str, text: str) -> tuple[Atmosphere, str]:
    """The air, and the headings that were read."""
    with naming(name):
        places, rows = _rows(text)
        values = rising_columns(forwards(rows), "altitude")
        found = dict(zip((place.column for place in places), values, strict=True))
        kelvin = found.get(_KELVIN) or tuple(t + _ZERO_CELSIUS for t in found.get(_CELSIUS, ()))
        states = zip(found[_DENSITY], kelvin, strict=True)
        pressure = found.get(_PRESSURE) or tuple(rho * GAS_CONSTANT * t for rho, t in states)
        air = Atmosphere(found[_ALTITUDE], found[_DENSITY], pressure)
        check_air(air, kelvin)
    return air, headings_of(places)


def _rows(text: str) -> tuple[list[Place], list[Row]]:
    """Altitude and density, with pressure or temperature or both."""
    example = "altitude (km), density (kg/m3), pressure (Pa)"
    table = find_table(text.split("\n"), [_ALTITUDE], [_DENSITY], example=example)
    temperature = next(filter(table.places, (_KELVIN, _CELSIUS)), _KELVIN)
    try:
        places, rows = read_columns(table, _ALTITUDE, _DENSITY, _PRESSURE, temperature)
    except BadTable:
        # Beside a pressure, the temperature is only a check, and need not be readable.
        places, rows = read_columns(table, _ALTITUDE, _DENSITY, _PRESSURE)
        if len(places) < 3:
            raise
    if len(places) < 3:
        raise BadTable("needs a column 'pressure (Pa)' or 'temperature (K)'")
    return places, rows
