"""A campaign's flights on disk: those in campaign.nc, and newer ones in the checkpoint."""

from collections.abc import Iterator, Mapping
from contextlib import ExitStack
from functools import lru_cache
from pathlib import Path
from typing import TYPE_CHECKING, Any

import numpy as np

from splashdown.errors import InputError
from splashdown.model.arrays import Integers, join_padded
from splashdown.model.records import Status
from splashdown.model.run import Job, Part, part_of
from splashdown.store import provenance
from splashdown.store.checkpoint import Checkpoint, decode
from splashdown.store.columns import Columns, default_rows, flight_fields
from splashdown.store.netcdf import chunk_runs, dimension_sizes, write_campaign
from splashdown.store.results import (
    CAMPAIGN_FILE,
    dotted,
    model_change,
    open_result,
    stored_config,
)

if TYPE_CHECKING:
    import xarray

_NOT_FLOWN = -1
_IN_NETCDF = 0
"""No batch has this offset in the checkpoint."""


class FlightStore:
    """Knows where each flight lies, at 10 bytes of memory a flight. Hold the folder's lock."""

    def __init__(self, job: Job) -> None:
        self._job = job
        self._path = job.output / CAMPAIGN_FILE
        self._checkpoint = Checkpoint(job.output)
        self._fields = flight_fields(histories=job.campaign.history_step is not None)
        self._location = np.full(job.campaign.runs, _NOT_FLOWN, np.int64)
        self._status = np.full(job.campaign.runs, _NOT_FLOWN, np.int8)
        self._earlier = np.zeros(job.campaign.runs, bool)
        self._sizes: dict[str, int] = {}
        self._published_runs: int | None = None
        self.earlier_versions: list[dict[str, str]] = []
        """The sets of numerical packages, other than today's, that flew stored flights."""

        if self._path.exists():
            self._scan_netcdf()
        attributes = self._checkpoint.attributes()
        self._appendable = attributes is not None
        if attributes is not None:
            self._note_origin(attributes)
            for offset, columns in self._checkpoint.batches():
                self._note(columns["run"], columns["status"], offset, dimension_sizes(columns))
                self._earlier[columns["run"]] = provenance.flown_earlier(attributes, columns["run"])
        self.damaged = self._checkpoint.damaged or (
            attributes is None and self._checkpoint.path.exists()
        )

    @property
    def flown(self) -> int:
        return int(np.count_nonzero(self._location != _NOT_FLOWN))

    @property
    def failed(self) -> Integers:
        return np.flatnonzero(self._status > Status.SCORED)

    def missing(self) -> Integers:
        """The flights to fly. An error is tried again, since its cause may have been a machine."""
        return np.flatnonzero((self._status == _NOT_FLOWN) | (self._status == Status.ERROR))

    def add(self, batch: bytes) -> None:
        if not self._appendable:
            self._checkpoint.create(provenance.attributes(self._job, "campaign"))
            self._appendable = True
        columns = decode(batch)
        offset = self._checkpoint.append(batch)
        self._note(columns["run"], columns["status"], offset, dimension_sizes(columns))
        self._earlier[columns["run"]] = False

    def announce(self) -> None:
        """Make campaign.nc say how many flights are due, so that a killed run shows as partial."""
        if self._published_runs != self._job.campaign.runs:
            self.publish()

    def publish(self) -> None:
        """Write every flight to a new campaign.nc, and only then drop the checkpoint."""
        runs = self._job.campaign.runs
        if self._published_runs != runs or np.any(self._location > _IN_NETCDF):
            sizes = self._sizes | {"run": self.flown}
            notes = provenance.earlier_notes(self.earlier_versions, self._earlier)
            write_campaign(self._path, self._blocks(), sizes, self._job, notes)
            self._location[self._location > _IN_NETCDF] = _IN_NETCDF
            self._published_runs = runs
        self._checkpoint.path.unlink(missing_ok=True)
        self._appendable = False

    def _scan_netcdf(self) -> None:
        with open_result(self._path) as dataset:
            sizes = {str(dim): size for dim, size in dataset.sizes.items()}
            self._note(dataset["run"].values, self._read(dataset, "status"), _IN_NETCDF, sizes)
            config = stored_config(dataset.attrs, self._path)[0]
            if _for_reports(config) == _for_reports(self._job.config):
                self._published_runs = int(dataset.attrs["requested_runs"])
            if sizes["run"]:
                self._note_origin(dataset.attrs)
                runs = dataset["run"].values
                self._earlier[runs] = provenance.flown_earlier(dataset.attrs, runs)

    def _note(self, runs: Integers, status: Integers, location: int, sizes: dict[str, int]) -> None:
        if len(runs) and runs.max() >= len(self._location):
            raise InputError(
                f"campaign.runs is {len(self._location)}, but {self._job.output} already holds "
                f"flight {runs.max()}; raise campaign.runs, or give another output"
            )
        for dim, size in sizes.items():
            self._sizes[dim] = max(size, self._sizes.get(dim, 0))
        self._status[runs] = status
        self._location[runs] = location

    def _note_origin(self, attributes: Mapping[Any, Any]) -> None:
        if change := model_change(self._job.config, attributes, self._job.output):
            raise InputError(
                f"{self._job.output} was flown on another model than today's: {change}. It can "
                "still be reported; to fly, give another output"
            )
        if attributes.get("law_digest") != self._job.law_digest:
            raise InputError(
                f"algorithm.law={self._job.law}: its source has changed since "
                f"the flights in {self._job.output} were flown. Restore it to resume, or give "
                "another output"
            )
        for stored in provenance.earlier_versions(attributes):
            if stored not in self.earlier_versions:
                self.earlier_versions.append(stored)

    def _blocks(self) -> Iterator[Columns]:
        flown = np.flatnonzero(self._location != _NOT_FLOWN)
        with ExitStack() as stack:
            if np.any(self._location == _IN_NETCDF):
                dataset = stack.enter_context(_open_for_streaming(self._path))
            read_batch = lru_cache(maxsize=1)(self._checkpoint.read)
            for start in range(0, len(flown), chunk := chunk_runs(self._sizes)):
                runs = flown[start : start + chunk]
                locations = self._location[runs]
                parts = []
                for location in dict.fromkeys(locations.tolist()):
                    wanted = runs[locations == location]
                    if location == _IN_NETCDF:
                        parts.append(self._select(self._netcdf_rows(dataset, wanted), wanted))
                    else:
                        parts.append(self._select(read_batch(location), wanted))
                order = np.argsort(np.concatenate([part["run"] for part in parts]))
                yield {name: join_padded([p[name] for p in parts])[order] for name in parts[0]}

    def _netcdf_rows(self, dataset: "xarray.Dataset", runs: Integers) -> Columns:
        rows = dataset.sel(run=slice(runs[0], runs[-1]))
        return {str(name): self._read(rows, name) for name in ("run", *rows.data_vars)}

    def _read(self, dataset: "xarray.Dataset", name: Any) -> np.ndarray:
        try:
            values = dataset[name].values
        except (OSError, RuntimeError) as error:
            raise InputError(
                f"{self._path} is damaged ({error}); move it away to fly its flights again"
            ) from error
        return values.astype(str) if values.dtype.kind in "OT" else values

    def _select(self, columns: Columns, runs: Integers) -> Columns:
        rows = np.searchsorted(columns["run"], runs)
        return {"run": runs} | {
            spec.name: columns[spec.name][rows]
            if spec.name in columns
            else default_rows(spec, len(runs))
            for spec in self._fields
        }


def _for_reports(config: dict[str, Any]) -> dict[str, Any]:
    """The keys that may change on resuming, and that a report takes from the file."""
    keys = {key: value for key, value in dotted(config).items() if part_of(key) is Part.RUN}
    return keys | config["report"] | {"zones": None}  # which a run passes to its report


def _open_for_streaming(path: Path) -> "xarray.Dataset":
    """Open without HDF5's cache, which would keep 16 MB of each variable that is read once."""
    import netCDF4

    usual = netCDF4.get_chunk_cache()
    netCDF4.set_chunk_cache(0)
    try:
        return open_result(path)
    finally:
        netCDF4.set_chunk_cache(*usual)
