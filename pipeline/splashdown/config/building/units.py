"""From a group of keys, each named for its unit, to the model's fields in SI units and radians."""

import math
from collections.abc import Callable
from dataclasses import fields
from typing import Any, TypeVar

Model = TypeVar("Model")

TO_SI: dict[str, Callable[[Any], Any]] = {
    "": lambda value: value,
    **dict.fromkeys(("_s", "_m", "_kg", "_m_s", "_kg_m2", "_w_m2", "_rad_s", "_m3_s2"), float),
    **dict.fromkeys(("_m_s2", "_n_m", "_per_rad"), float),
    **dict.fromkeys(("_km", "_kpa"), lambda value: 1e3 * value),
    **dict.fromkeys(("_deg", "_deg_s"), math.radians),
    "_deg_h": lambda value: math.radians(value) / 3600,
    "_per_deg": math.degrees,
    "_percent": lambda value: value / 100,
}
"""By the ending of a key's name."""


def in_si(model: type[Model], keys: Any, **built: Any) -> Model:
    """Fill each field that is not `built` already from the key of that name and a unit."""
    for name in {spec.name for spec in fields(model)} - set(built):  # type: ignore[arg-type]
        (unit,) = (unit for unit in TO_SI if hasattr(keys, name + unit))
        value = getattr(keys, name + unit)
        built[name] = None if value is None else TO_SI[unit](value)
    return model(**built)
