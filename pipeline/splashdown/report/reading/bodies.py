"""Where each body falls, from a nominal's or a campaign's file."""

import re
from dataclasses import fields

import numpy as np
import xarray as xr

from splashdown.model.impacts import Impacts
from splashdown.report.reading.settings import Settings
from splashdown.safety.scatter import Scatter
from splashdown.store.impacts import scatters_in


def body_names(nominal: xr.Dataset, settings: Settings) -> list[str]:
    """All that the vehicle drops, whether or not the file knows where it falls."""
    count = sum(bool(re.fullmatch(r"vehicle\.stages\.\d+\.name", key)) for key in settings)
    stages = [settings[f"vehicle.stages.{n}.name"] or f"stage{n + 1}" for n in range(count)]
    others = (
        settings[key] for key in settings if re.search(r"(booster|jettison)s\.\d+\.name", key)
    )
    names = *nominal.body.values, *nominal.orbiting_body.values, *stages, *filter(None, others)
    return [name for name in dict.fromkeys(map(str, names)) if name not in stages[-1:]]


def impacts_in(result: xr.Dataset, aloft: bool = False) -> dict[str, Scatter]:
    """By body. A nominal counts as one flight."""
    if "run" not in result.dims:
        names = [spec.name for spec in fields(Impacts)]
        flight = {name: result[name].values[np.newaxis] for name in names}
        return scatters_in(flight, result.body.values)
    return scatters_in(result, result.body.values, aloft) if result.sizes["run"] else {}
