"""A campaign as the report sees it: every flight's scores, and a few flights' histories."""

import re
from dataclasses import dataclass
from pathlib import Path

import numpy as np
import xarray as xr

from splashdown.geography.coast import count_on_land
from splashdown.geography.zones import Flags, Zone, violations, zones_of
from splashdown.model.arrays import Array, Integers, padded
from splashdown.model.records import Status
from splashdown.report.measures.earth import WGS84, Earth, earth_of
from splashdown.report.measures.footprint import Footprint, arrival_chart
from splashdown.report.measures.health import Health
from splashdown.report.measures.loads import Load, kept_heat_flux
from splashdown.report.measures.statistics import Proportion
from splashdown.report.reading.bodies import impacts_in
from splashdown.report.reading.sources import Result
from splashdown.safety import completeness
from splashdown.safety.scatter import Scatter
from splashdown.store.results import reading
from splashdown.store.upgrade import ONE_FLIGHT, missed_orbits, with_bodies

LISTED_FAILURES = 10
_NAME = re.compile(r"trajectory\.bodies\.\d+\.name")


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
    impacts: dict[str, Scatter]
    aloft: dict[str, Scatter]
    """By the name of each body that was flown. Flights that only repeat a user's are left out."""

    def __getitem__(self, name: str) -> Array:
        return self.scores[name]

    @property
    def nominal(self) -> xr.Dataset:
        return self.result.nominal

    @property
    def earth(self) -> Earth:
        return earth_of(self.result)

    @property
    def is_complete(self) -> bool:
        """Whether the flight is complete as far as the guided stage's separation."""
        return not lacks(self.result, self.result.guided)

    @property
    def is_whole(self) -> bool:
        """Whether its flights start on the pad."""
        return bool(np.any(self["start_time"] == 0))

    @property
    def has_fixed_payload(self) -> bool:
        return self.result.settings.get("mission.payload_kg") is not None

    @property
    def payload(self) -> Array:
        """For each scored flight, the mission's payload or else the most that it could deliver."""
        if self.has_fixed_payload:
            return np.where(self.scored, float(self.nominal.payload_mass), np.nan)
        return self.of_scored("payload_mass")

    @property
    def label(self) -> str:
        return self.result.label + (" (partial)" if self.missing else "")

    @property
    def flown(self) -> int:
        return self.index.size

    @property
    def scored(self) -> Flags:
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

    @property
    def unlocated(self) -> int:
        """How many flights have no known splash-down point."""
        return int(np.isnan(self.footprint.distance).sum())

    @property
    def bearable_heat_flux(self) -> float:
        return float(self.nominal.bearable_heat_flux)

    @property
    def overheated(self) -> int:
        return int(np.sum(self["peak_heat_flux"] > kept_heat_flux(self.nominal)))

    @property
    def off_orbit(self) -> int:
        """How many were guided to the end, and ended outside the injection tolerances."""
        ended = np.isfinite(self["semi_major_axis_error"])
        return int(np.sum(ended & (self["status"] == Status.NO_ORBIT)))

    @property
    def outcomes(self) -> dict[str, Array]:
        """What the dispersions act on."""
        return {
            "Margin" if self.has_fixed_payload else "Payload": self.of_scored("payload_mass"),
            "Downrange miss": self.footprint.downrange,
            "Crossrange miss": self.footprint.crossrange,
            "Peak heat flux": self["peak_heat_flux"],
        }

    def peaks(self, load: Load) -> Array:
        """NaN for a campaign that is older than this variable."""
        return self.scores.get(load.peak, np.full(self.flown, np.nan))

    @property
    def zones(self) -> list[Zone]:
        """The guided stage's zones."""
        return zones_of(self.result.zones, self.result.guided)

    def violations(self) -> list[tuple[str, Flags]]:
        return violations(self.zones, self["splashdown_longitude"], self["splashdown_latitude"])

    def risk(self, broken: Flags) -> Proportion:
        """The share that break a zone's rule. A flight with no known impact counts as one."""
        return Proportion(int(broken.sum()) + self.unlocated, self.flown)

    def of_scored(self, name: str) -> Array:
        """The variable, with NaN for each flight that failed."""
        return np.where(self.scored, self[name], np.nan)

    def histories(self, names: list[str], count: int) -> xr.Dataset | None:
        """The first `count` flights, which are a fair sample as their draws are independent."""
        with reading(self.file) as campaign:
            if not all(name in campaign and campaign[name].size for name in names):
                return None
            return campaign[names].isel(run=slice(count)).load()


def lacks(result: Result, body: str) -> list[str]:
    """What keeps this body's polygon from being a hazard area."""
    nominal, settings = result.nominal, result.settings
    falling = completeness.lacks_in_the_fall(settings, earth_of(result) is WGS84)
    if result.is_imported:
        own = next(
            key.removesuffix("name")
            for key in settings
            if _NAME.fullmatch(key) and settings[key] == body
        )
        scatters = nominal.distinct_states.sel(body=body) > 1 or np.any(
            settings[f"{own}velocity_sigma_m_s"]
        )
        return falling + [completeness.OWN_SCATTER] * (not scatters)
    ignitions = nominal.phase_start.values[nominal.phase_kind.values == "steered"]
    return falling + completeness.lacks_in_the_ascent(
        settings,
        separation=float(nominal.separation_time.sel(body=body)),
        guided=(float(nominal.ignition_time), float(nominal.burnout_time)),
        ignitions=ignitions,
        is_one_flight=result.config_version >= ONE_FLIGHT,
    )


def counted(scatters: dict[str, Scatter], repeats: Integers) -> dict[str, Scatter]:
    """Each body's flights, but for those whose column of `repeats` says that they only repeat."""
    flags = padded(repeats, (max(len(scatters), repeats.shape[1]),)).T
    return {body: scatters[body][own != 1] for body, own in zip(scatters, flags, strict=False)}


def status_name(status: float) -> str:
    return Status(int(status)).name.lower().replace("_", " ")


def read_flights(results: list[Result]) -> list[Flights]:
    """The campaigns of those results that have one."""
    campaigns = []
    for result in results:
        if file := result.campaign_file:
            with reading(file) as campaign:
                campaigns.append(_read(result, file, campaign))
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
    missed = {} if result.is_imported else dict(missed_orbits(result.settings, scores))
    scores["status"][list(missed)] = Status.NO_ORBIT
    failed = np.flatnonzero(scores["status"] != Status.SCORED)[:LISTED_FAILURES].tolist()
    reasons = {int(index[r]): missed.get(r) or str(campaign.reason[r].values) for r in failed}
    footprint = Footprint.of(
        arrival_chart(result.nominal), scores["splashdown_longitude"], scores["splashdown_latitude"]
    )
    dropped = with_bodies(campaign, result.nominal, result.settings)
    requested = int(campaign.attrs["requested_runs"])
    return Flights(
        result,
        file,
        requested,
        index,
        scores,
        draws,
        reasons,
        footprint,
        Health.of(campaign),
        *(counted(impacts_in(dropped, aloft), dropped.repeats.values) for aloft in (False, True)),
    )
