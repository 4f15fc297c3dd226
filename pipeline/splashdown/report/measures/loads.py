"""The loads that a mission may limit, as a result file lists them.

A load is a variable along the nominal's ascent that has a `peak_` variable beside it.
"""

from collections.abc import Iterable
from dataclasses import dataclass

import numpy as np
import xarray as xr

from splashdown.model.arrays import Array
from splashdown.model.ascent import BETWEEN_NODES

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

    def passed(self, nominal: xr.Dataset, peaks: Array) -> int:
        return int(np.sum(peaks > PASSED * self.limit(nominal)))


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
