"""Stored impacts, as hazard areas take them."""

from collections.abc import Iterable, Mapping
from dataclasses import fields
from typing import Any

import numpy as np

from splashdown.model.arrays import in_degrees
from splashdown.model.impacts import Impacts
from splashdown.safety.scatter import Scatter


def scatters_in(flights: Mapping[Any, Any], bodies: Iterable[str]) -> dict[str, Scatter]:
    """By body, from the columns or the dataset of some flights."""
    columns = {spec: np.asarray(flights[spec.name]) for spec in fields(Impacts)}
    impacts = Impacts(**{s.name: np.radians(x) if in_degrees(s) else x for s, x in columns.items()})
    return {str(name): Scatter.of(impacts, row) for row, name in enumerate(bodies)}
