"""nominal.nc, campaign.nc and rare.nc: a variable for each field of the records."""

import os
import shutil
from collections.abc import Iterable, Iterator, Mapping
from contextlib import contextmanager
from dataclasses import Field, fields
from enum import IntEnum
from pathlib import Path
from typing import TYPE_CHECKING, Any

import numpy as np

from splashdown.errors import InputError
from splashdown.model.arrays import padded
from splashdown.model.bodies import flown_bodies
from splashdown.model.dispersions import history_times
from splashdown.model.records import SINCE_START, Flight, Nominal, Outcome, Status
from splashdown.model.run import Job
from splashdown.safety.stored import Search
from splashdown.store import provenance
from splashdown.store.columns import (
    Columns,
    flight_columns,
    flight_fields,
    in_file_order,
    nominal_columns,
    nominal_from,
    rare_fields,
    stored_type,
)
from splashdown.store.files import replacing
from splashdown.store.results import NOMINAL_FILE, netcdf_path, open_result
from splashdown.store.seal import check_seal, seal

if TYPE_CHECKING:
    import netCDF4

CHUNK_RUNS, CHUNK_SAMPLES = 256, 500_000
"""The most flights, and samples of their histories, in one compressed chunk; and so in memory
while a campaign is written."""

_FLAGS: dict[str, type[IntEnum]] = {"status": Status, "step_outcome": Outcome}
_STANDARD_NAMES = {"degrees_north": "latitude", "degrees_east": "longitude"}


def write_nominal(path: Path, nominal: Nominal, job: Job) -> None:
    columns = nominal_columns(nominal)
    with _creating(path, provenance.attributes(job, "nominal")) as dataset:
        for spec in in_file_order(nominal):
            _write_whole(dataset, spec, columns[spec.name])


def copy_nominal(source: Path, path: Path, job: Job) -> None:
    """Give `job` the nominal that another job solved, digit for digit."""
    import netCDF4

    own = provenance.attributes(job, "nominal")
    check_seal(source)
    with replacing(path) as temporary:
        shutil.copyfile(source, temporary)
        with netCDF4.Dataset(netcdf_path(temporary), "a") as dataset:
            dataset.setncatts({name: own[name] for name in ("config", "config_version", "inputs")})
        seal(temporary)


def read_nominal(path: str | os.PathLike[str]) -> Nominal:
    """The nominal in a file or a job's folder: exact, but for the rounding of angles to degrees."""
    if (Path(path) / NOMINAL_FILE).is_file():
        path = Path(path) / NOMINAL_FILE
    with open_result(path) as dataset:
        if dataset.attrs["kind"] != "nominal":
            raise InputError(f"{path} is a campaign, not a nominal")
        return nominal_from({str(name): dataset[name].values for name in dataset.variables})


def write_flights(path: Path, flights: Mapping[int, Flight], job: Job) -> None:
    """Write a campaign that is small enough to be in memory, given its flights by index."""
    histories = job.campaign.history_step is not None
    blocks = [flight_columns(dict(sorted(flights.items())), histories)] if flights else []
    sizes = dimension_sizes(blocks[0]) if blocks else {"run": 0}
    write_campaign(path, blocks, sizes, job)


def write_campaign(
    path: Path,
    blocks: Iterable[Columns],
    sizes: Mapping[str, int],
    job: Job,
    notes: Mapping[str, str] | None = None,
) -> None:
    """Stream blocks of flights, in order of index, into dimensions of the given sizes."""
    history_step = job.campaign.history_step
    attributes = provenance.attributes(job, "campaign") | {
        "requested_runs": job.campaign.runs,
        "complete": int(sizes["run"] == job.campaign.runs),
        **(notes or {}),
    }
    with _creating(path, attributes) as dataset:
        if history_step is not None:
            samples = sizes.get("time", 0)
            time = _coordinate(dataset, "time", "f8", samples, "s", SINCE_START)
            _store(time, history_times(history_step, count=samples)[:samples])
        _stream(dataset, flight_fields(history_step is not None), blocks, sizes, job)


def write_rare(
    path: Path, flights: Columns, search: Search, job: Job, notes: Mapping[str, Any]
) -> None:
    with _creating(path, provenance.attributes(job, "rare") | dict(notes)) as dataset:
        _stream(dataset, rare_fields(), [flights], dimension_sizes(flights), job)
        for spec in fields(search):
            if spec.name != "run":
                _write_whole(dataset, spec, np.asarray(getattr(search, spec.name)))


def chunk_runs(sizes: Mapping[str, int]) -> int:
    return min(CHUNK_SAMPLES // (sizes.get("time", 0) + 1) + 1, CHUNK_RUNS)


def dimension_sizes(columns: Columns) -> dict[str, int]:
    sizes = {"run": len(columns["run"])}
    for spec in flight_fields(histories=True):
        if spec.name in columns:
            for dim, size in zip(spec.metadata["dims"], columns[spec.name].shape[1:], strict=True):
                sizes[dim] = max(size, sizes.get(dim, 0))
    return sizes


@contextmanager
def _creating(path: Path, attributes: Mapping[str, Any]) -> Iterator["netCDF4.Dataset"]:
    import netCDF4

    with replacing(path) as temporary:
        with netCDF4.Dataset(netcdf_path(temporary), "w") as dataset:
            dataset.setncatts(attributes)
            axis = _coordinate(dataset, "axis", str, 3, "1", "inertial axis")
            _store(axis, np.array(["x", "y", "z"]))
            yield dataset
        seal(temporary)


def _stream(
    dataset: "netCDF4.Dataset",
    specs: Iterable[Field[Any]],
    blocks: Iterable[Columns],
    sizes: Mapping[str, int],
    job: Job,
) -> None:
    """Write these fields of flights, a block of flights at a time."""
    variables = {"run": _coordinate(dataset, "run", "i8", sizes["run"], "1", "flight index")}
    names = np.array([body.name for body in flown_bodies(job.scenario)])
    _store(_coordinate(dataset, "body", str, len(names), "1", "body that was flown"), names)
    sizes = {**sizes, "body": len(names)}
    for spec in specs:
        dims = {dim: sizes.get(dim, 0) for dim in ("run", *spec.metadata["dims"])}
        variables[spec.name] = _create_variable(dataset, spec, dims)
    start = 0
    for block in blocks:
        rows = slice(start, start + len(block["run"]))
        for name, variable in variables.items():
            _store(variable, padded(block[name], variable.shape[1:]), rows)
        start = rows.stop


def _write_whole(dataset: "netCDF4.Dataset", spec: Field[Any], values: np.ndarray) -> None:
    sizes = dict(zip(spec.metadata["dims"], values.shape, strict=True))
    _store(_create_variable(dataset, spec, sizes), values)


def _coordinate(
    dataset: "netCDF4.Dataset", name: str, dtype: Any, size: int, units: str, long_name: str
) -> "netCDF4.Variable":
    dataset.createDimension(name, size)
    variable = dataset.createVariable(name, dtype, (name,))
    variable.setncatts({"units": units, "long_name": long_name})
    return variable


def _create_variable(
    dataset: "netCDF4.Dataset", spec: Field[Any], sizes: Mapping[str, int]
) -> "netCDF4.Variable":
    for dim, size in sizes.items():
        if dim not in dataset.dimensions:
            dataset.createDimension(dim, size)
    dtype = stored_type(spec)
    options: dict[str, Any] = {}
    # CF allows a coordinate no fill value, and xarray would read integers with one as floats.
    if dtype.kind == "f" and spec.name not in sizes:
        options["fill_value"] = np.nan
    if dtype.kind != "U" and sizes.get("run"):
        chunk = [
            min(size, chunk_runs(sizes)) if dim == "run" else size for dim, size in sizes.items()
        ]
        # Whole chunks are written once, so HDF5's cache would only make memory grow.
        options |= {"chunksizes": np.maximum(chunk, 1), "chunk_cache": 1}
        options |= {"compression": "zlib", "complevel": 1, "shuffle": True}
    stored_as: Any = str if dtype.kind == "U" else dtype.str[1:]
    variable = dataset.createVariable(spec.name, stored_as, tuple(sizes), **options)
    variable.setncatts({key: spec.metadata[key] for key in ("units", "long_name")})
    if standard_name := _STANDARD_NAMES.get(spec.metadata["units"]):
        variable.standard_name = standard_name
    if flags := _FLAGS.get(spec.name):
        variable.flag_values = np.array(list(flags), dtype)
        variable.flag_meanings = " ".join(flag.name.lower() for flag in flags)
    return variable


def _store(variable: "netCDF4.Variable", values: np.ndarray, rows: Any = ...) -> None:
    if values.size:
        variable[rows] = values.astype(object) if values.dtype.kind == "U" else values
