"""The wind from a sounding."""

from splashdown.config.reading.table_header import Column
from splashdown.config.reading.tables import read_table
from splashdown.scenario import Wind

_COLUMNS = (
    Column("altitude", ("altitude",), {"km": 1e3, "m": 1.0, "ft": 0.3048}),
    Column("east", ("east",), {"m/s": 1.0}),
    Column("north", ("north",), {"m/s": 1.0}),
)


def build_wind(name: str | None, inputs: dict[str, str]) -> Wind | None:
    return None if name is None else Wind(**read_table(name, inputs, _COLUMNS))
