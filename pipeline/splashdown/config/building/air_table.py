"""The air from a table: the 1976 standard's, or the user's."""

from contextlib import suppress
from dataclasses import replace
from functools import cache, lru_cache
from pathlib import Path

from splashdown.config.building.possible_air import GAS_CONSTANT, check_air, check_temperature
from splashdown.errors import InputError
from splashdown.model.ascent import Atmosphere, Floats
from splashdown.store.tables.header import Column, Place
from splashdown.store.tables.table import Row, forwards, read_table, rising_columns, table_text
from splashdown.text.reading import read_text

_US1976 = Path(__file__).parents[2] / "physics" / "us1976.csv"
_LOWEST_TOP = 80e3
"""A table must reach this high: above its top row the air is only extrapolated."""
_ZERO_CELSIUS = 273.15

_COLUMNS = (
    Column(
        "altitude",
        ("altitude", "alt", "height", "geometricaltitude", "geometricheight", "h", "z"),
        {"km": 1e3, "m": 1.0, "ft": 0.3048},
    ),
    Column(
        "density",
        ("density", "airdensity", "massdensity", "rho", "ρ"),
        {"kg/m3": 1.0, "kg m-3": 1.0, "g/cm3": 1e3, "g/m3": 1e-3, "slug/ft3": 515.378818},
    ),
    Column(
        "pressure",
        ("pressure", "airpressure", "p"),
        {"Pa": 1.0, "hPa": 100.0, "kPa": 1e3, "mbar": 100.0, "bar": 1e5, "N/m2": 1.0}
        | {"mb": 100.0, "psi": 6894.757293, "psf": 47.880259, "lbf/ft2": 47.880259},
        required=False,
    ),
)
_KELVIN = Column("temperature", ("temperature", "temp", "t"), {"K": 1.0}, required=False)
_CELSIUS = replace(_KELVIN, units={"°C": 1.0, "degC": 1.0})


@cache
def standard_air() -> Atmosphere:
    return tabulated_air(_US1976.name, {_US1976.name: read_text(_US1976)})


def tabulated_air(name: str, inputs: dict[str, str]) -> Atmosphere:
    places, rows = air_rows(name, table_text(name, inputs))
    columns = rising_columns(name, forwards(rows), "altitude")
    table = {place.column.name: values for place, values in zip(places, columns, strict=True)}
    if places[-1].column is _CELSIUS:
        table["temperature"] = tuple(value + _ZERO_CELSIUS for value in table["temperature"])
    if "temperature" in table:
        check_temperature(name, table["altitude"], table["temperature"])
    if "pressure" not in table:
        states = zip(table["density"], table["temperature"], strict=True)
        table["pressure"] = tuple(rho * GAS_CONSTANT * kelvin for rho, kelvin in states)
    _check_continuable(name, table)
    air = Atmosphere(table["altitude"], table["density"], table["pressure"])
    check_air(name, air, table.get("temperature"))
    return air


@lru_cache(maxsize=16)  # each job of a sweep asks again
def air_rows(name: str, text: str) -> tuple[list[Place], list[Row]]:
    """Altitude and density, with pressure or temperature or both."""
    for temperature in (_KELVIN, _CELSIUS):
        with suppress(InputError):
            places, rows = read_table(name, text, (*_COLUMNS, temperature))
            if places[-1].column is temperature:
                return places, rows
    # Beside a pressure, the temperature is only a check, and need not be readable.
    places, rows = read_table(name, text, _COLUMNS)
    if places[-1].column.name != "pressure":
        read_table(name, text, (*_COLUMNS, _KELVIN))  # for what is wrong with the temperature
        raise InputError(f"{name}: needs a column 'pressure (Pa)' or 'temperature (K)'")
    return places, rows


def _check_continuable(name: str, table: dict[str, Floats]) -> None:
    altitude = table["altitude"]
    if len(altitude) < 2 or altitude[-1] < _LOWEST_TOP:
        raise InputError(
            f"{name}: needs two rows or more, up to {_LOWEST_TOP / 1e3:g} km at least, "
            f"and ends at {altitude[-1] / 1e3:g} km"
            + "; are its altitudes in km?"
            * (altitude[-1] <= 1e3)
        )
    for quantity in ("density", "pressure"):
        values = table[quantity]
        if min(values) <= 0:
            at = altitude[values.index(min(values))] / 1e3
            raise InputError(f"{name}: {quantity} must be above 0, and at {at:g} km it is not")
        if values[-1] >= values[-2]:
            raise InputError(f"{name}: {quantity} must fall between the two highest rows")
