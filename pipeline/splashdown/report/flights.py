"""A campaign as the report sees it: every flight's scores, and a few flights' histories."""

from dataclasses import dataclass
from pathlib import Path

import numpy as np
import xarray as xr
from numpy.typing import NDArray

from splashdown.errors import InputError
from splashdown.records import Array, Integers, Status
from splashdown.report.coast import count_on_land
from splashdown.report.footprint import Footprint, arrival_chart
from splashdown.report.health import Health
from splashdown.report.sources import Result
from splashdown.results import open_result

LISTED_FAILURES = 10


@dataclass(frozen=True, eq=False)
class Flights:
    """`flights[name]` is a variable over `run`, in the file's units."""

    result: Result
    file: Path
    requested: int
    index: Integers
    scores: dict[str, Array]
    draws: dict[str, Array]
    """By their long names."""
    reasons: dict[int, str]
    """Why the first few failed flights failed, by flight index."""
    footprint: Footprint
    health: Health

    def __getitem__(self, name: str) -> Array:
        return self.scores[name]

    @property
    def nominal(self) -> xr.Dataset:
        return self.result.nominal

    @property
    def label(self) -> str:
        return self.result.label + (" (partial)" if self.missing else "")

    @property
    def flown(self) -> int:
        return self.index.size

    @property
    def scored(self) -> NDArray[np.bool_]:
        return self["status"] == Status.SCORED

    @property
    def failed(self) -> int:
        return int(np.sum(~self.scored))

    @property
    def missing(self) -> int:
        return max(0, self.requested - self.flown)

    @property
    def on_land(self) -> int:
        return count_on_land(self["splashdown_longitude"], self["splashdown_latitude"])

    def of_scored(self, name: str) -> Array:
        """The variable, with NaN for each flight that failed."""
        return np.where(self.scored, self[name], np.nan)

    def histories(self, names: list[str], count: int) -> xr.Dataset | None:
        """The first `count` flights, which are a fair sample as their draws are independent."""
        with open_result(self.file) as campaign:
            if not all(name in campaign and campaign[name].size for name in names):
                return None
            try:
                return campaign[names].isel(run=slice(count)).load()
            except (OSError, RuntimeError) as error:
                raise InputError(f"{self.file} is damaged: {error}") from None


def read_flights(results: list[Result]) -> list[Flights]:
    """The campaigns of those results that have one."""
    campaigns = []
    for result in results:
        if file := result.campaign_file:
            try:
                with open_result(file) as campaign:
                    campaigns.append(_read(result, file, campaign))
            except (OSError, RuntimeError) as error:
                raise InputError(f"{file} is damaged: {error}") from None
    return campaigns


def _read(result: Result, file: Path, campaign: xr.Dataset) -> Flights:
    scores = {
        str(name): variable.values.astype(float)
        for name, variable in campaign.data_vars.items()
        if variable.dims == ("run",) and variable.dtype.kind in "fiu"
    }
    draws = {
        campaign[name].attrs["long_name"]: values
        for name, values in scores.items()
        if name.startswith("draw_")
    }
    index = campaign.run.values
    failed = np.flatnonzero(scores["status"] != Status.SCORED)[:LISTED_FAILURES]
    reasons = {int(index[row]): str(campaign.reason[row].values) for row in failed}
    footprint = Footprint.of(
        arrival_chart(result.nominal), scores["splashdown_longitude"], scores["splashdown_latitude"]
    )
    requested = int(campaign.attrs["requested_runs"])
    return Flights(
        result, file, requested, index, scores, draws, reasons, footprint, Health.of(campaign)
    )
