"""Stored impacts, as hazard areas take them."""

from collections.abc import Iterable, Mapping
from dataclasses import fields
from typing import Any

import numpy as np

from splashdown.model.arrays import in_degrees
from splashdown.model.impacts import Impacts
from splashdown.safety.scatter import Scatter

_ALOFT = {f"debris_{name}": f"aloft_{name}" for name in ("latitude", "longitude", "first_time")}


def scatters_in(
    flights: Mapping[Any, Any], bodies: Iterable[str], aloft: bool = False
) -> dict[str, Scatter]:
    """By body, from the columns or the dataset of some flights. If `aloft`, the outlines and the
    first times are of the debris at every height up to the aircraft's ceiling."""
    names = _ALOFT if aloft else {}
    columns = {
        spec: np.asarray(flights[names.get(spec.name, spec.name)]) for spec in fields(Impacts)
    }
    impacts = Impacts(**{s.name: np.radians(x) if in_degrees(s) else x for s, x in columns.items()})
    return {str(name): Scatter.of(impacts, row) for row, name in enumerate(bodies)}
