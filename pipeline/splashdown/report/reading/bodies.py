"""Where each body falls, from a nominal's or a campaign's file.

Files from before all bodies were flown know only the guided stage, whole.
"""

import re
from dataclasses import dataclass

import numpy as np
import xarray as xr

from splashdown.records import Array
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


def guided_name(nominal: xr.Dataset, settings: Settings) -> str:
    if name := nominal.guided_body.item():
        return str(name)
    stages = [key for key in settings if re.fullmatch(r"vehicle\.stages\.\d+\.name", key)]
    number = settings.get("vehicle.guided_stage") or len(stages) - 1
    return str(settings.get(f"vehicle.stages.{number - 1}.name") or f"stage{number}")


def body_names(nominal: xr.Dataset, settings: Settings) -> list[str]:
    """All that the vehicle drops, whether or not the file knows where it falls."""
    if nominal.body.size:
        return [str(name) for name in (*nominal.body.values, *nominal.orbiting_body.values)]
    named = (name for key, name in settings.items() if re.fullmatch(r"vehicle\..+\d\.name", key))
    return list(dict.fromkeys([guided_name(nominal, settings), *map(str, filter(None, named))]))


def nominal_impacts(nominal: xr.Dataset, guided: str) -> dict[str, Impacts]:
    if not nominal.body.size:
        return {guided: _whole(nominal, nominal.fall_time.values[-1:])}
    return _by_body(nominal)


def flown_impacts(campaign: xr.Dataset, nominal: xr.Dataset, guided: str) -> dict[str, Impacts]:
    if nominal.body.size:
        return _by_body(campaign) if campaign.run.size else {}
    time = np.full(campaign.run.size, np.nan)
    if campaign.sizes.get("fall"):
        time = campaign.fall_time[:, -1].values + float(nominal.ignition_time)
    return {guided: _whole(campaign, time)}


def _whole(result: xr.Dataset, time: Array) -> Impacts:
    place = np.column_stack([result.splashdown_longitude.values, result.splashdown_latitude.values])
    return Impacts(place, time, place[:, np.newaxis], time, time)


def _by_body(result: xr.Dataset) -> dict[str, Impacts]:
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
