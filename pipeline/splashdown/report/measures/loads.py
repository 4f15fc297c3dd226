"""The loads that a mission may limit, as a result file lists them.

A load is a variable along the nominal's ascent that has a `peak_` variable beside it.
"""

from collections.abc import Iterable
from dataclasses import dataclass

import numpy as np
import xarray as xr

from splashdown.model.arrays import Array
from splashdown.model.ascent import BETWEEN_NODES
from splashdown.report.reading.sources import Result

PASSED = 1.02
"""A peak counts as above its limit from this factor on. Loads drift so far between two cycles."""

_SHOWN = {"Pa": ("kPa", 1e-3), "degree": ("°", 1.0), "m-2": ("/m²", 1.0)}
"""For each part of a stored unit: the symbol that is printed, and the factor on the value."""


@dataclass(frozen=True)
class Load:
    name: str
    title: str
    unit: str
    factor: float
    """From the stored unit to `unit`."""

    @property
    def style(self) -> str:
        return ".0f" if self.factor == 1 else ".1f"

    @property
    def peak(self) -> str:
        """The name of the variable, in a nominal or a campaign."""
        return f"peak_{self.name}"

    def limit(self, nominal: xr.Dataset) -> float:
        """In the stored unit; NaN if there is none, or the file is older than this variable."""
        return float(nominal.get(f"{self.name}_limit", np.nan))

    def bearable(self, result: Result) -> float:
        """The highest peak that counts as within the limit, in the stored unit; or NaN."""
        if self.name == "heat_flux":
            return kept_heat_flux(result.nominal)
        keys = (key for key in result.settings if key.startswith(f"mission.bearable_{self.name}_"))
        given = result.settings.get(next(keys, ""))
        return given / self.factor if given else PASSED * self.limit(result.nominal)

    def passed(self, result: Result, peaks: Array) -> int:
        return int(np.sum(peaks > self.bearable(result)))


def kept_heat_flux(nominal: xr.Dataset) -> float:
    """The highest peak that counts as within the bearable flux. NaN if there is none.

    A mission that plans for the bearable flux itself may pass it by a path limit's tolerance.
    """
    planned, bearable = float(nominal.heat_flux_limit), float(nominal.bearable_heat_flux)
    return max(bearable, BETWEEN_NODES * planned) if planned <= bearable else bearable


def loads_of(nominals: Iterable[xr.Dataset]) -> list[Load]:
    found: dict[str, Load] = {}
    for nominal in nominals:
        for name, variable in nominal.data_vars.items():
            if variable.dims == ("point",) and f"peak_{name}" in nominal:
                title, units = variable.attrs["long_name"], variable.attrs["units"]
                found.setdefault(str(name), Load(str(name), title, *_shown(units)))
    return list(found.values())


def structural_loads(nominals: Iterable[xr.Dataset]) -> list[Load]:
    """All but the heat flux, which flights are allowed to pass up to a bearable one."""
    return [load for load in loads_of(nominals) if load.name != "heat_flux"]


def _shown(units: str) -> tuple[str, float]:
    words = sorted(units.split(), key=lambda word: word == "degree")
    symbols, factors = zip(*(_SHOWN.get(word, (word, 1.0)) for word in words), strict=True)
    return "·".join(symbols).replace("·/", "/"), float(np.prod(factors))
