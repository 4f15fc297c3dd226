"""Where each body falls, from a nominal's or a campaign's file."""

import re
from dataclasses import dataclass

import numpy as np
import xarray as xr

from splashdown.model.arrays import Array
from splashdown.report.reading.settings import Settings


@dataclass(frozen=True)
class Impacts:
    """Of one body, with a row for each flight; a nominal is one flight. NaN where not known."""

    whole: Array
    """(longitude, latitude)"""
    time: Array
    outline: Array
    """The corners round all its debris, each as (longitude, latitude), padded with NaN."""
    first_time: Array
    last_time: Array

    @property
    def corners(self) -> Array:
        """All that are known, of all the flights."""
        places = np.vstack([self.whole, self.outline.reshape(-1, 2)])
        return places[np.isfinite(places).all(axis=1)]

    @property
    def is_still(self) -> bool:
        """Whether there are several flights, and it falls on the very same point in all."""
        return len(self.whole) > 1 and bool(np.all(self.whole == self.whole[0]))


def body_names(nominal: xr.Dataset, settings: Settings) -> list[str]:
    """All that the vehicle drops, whether or not the file knows where it falls."""
    count = sum(bool(re.fullmatch(r"vehicle\.stages\.\d+\.name", key)) for key in settings)
    *stages, last = (settings[f"vehicle.stages.{n}.name"] or f"stage{n + 1}" for n in range(count))
    others = (
        settings[key] for key in settings if re.search(r"(booster|jettison)s\.\d+\.name", key)
    )
    names = *nominal.body.values, *nominal.orbiting_body.values, *stages, *filter(None, others)
    return [name for name in dict.fromkeys(map(str, names)) if name != last]


def impacts_in(result: xr.Dataset) -> dict[str, Impacts]:
    """By body."""
    if result.sizes.get("run") == 0:
        return {}

    def read(name: str) -> Array:
        return result[name].values if "run" in result.dims else result[name].values[np.newaxis]

    whole = np.stack([read("impact_longitude"), read("impact_latitude")], axis=-1)
    outline = np.stack([read("debris_longitude"), read("debris_latitude")], axis=-1)
    if not outline.size:  # every flight ended in an error
        outline = whole[:, :, np.newaxis]
    columns = (
        whole,
        read("impact_time"),
        outline,
        read("debris_first_time"),
        read("debris_last_time"),
    )
    return {
        str(name): Impacts(*(values[:, index] for values in columns))
        for index, name in enumerate(result.body.values)
    }
