"""Opening a result file: the one place that checks it and brings it up to today's format."""

import atexit
import hashlib
import json
import os
import re
import shlex
import shutil
import tempfile
from collections.abc import Iterator, Mapping
from contextlib import contextmanager, suppress
from dataclasses import MISSING, fields
from functools import cache
from numbers import Integral
from pathlib import Path
from typing import TYPE_CHECKING, Any

import numpy as np

from splashdown.errors import InputError
from splashdown.model.ascent import nominal_algorithm
from splashdown.model.records import RECORDS
from splashdown.model.run import Part, part_of
from splashdown.store.seal import check_seal
from splashdown.store.upgrade import other_model, upgrade, upgrade_config

if TYPE_CHECKING:
    import xarray

# Results are replaced by renaming and never changed in place, so they need no HDF5 lock, which
# some cluster file systems refuse. HDF5 reads this when it is loaded.
os.environ.setdefault("HDF5_USE_FILE_LOCKING", "FALSE")

FORMAT_VERSION = 1
NOMINAL_FILE = "nominal.nc"
CAMPAIGN_FILE = "campaign.nc"
RARE_FILE = "rare.nc"
FAILURE_FILE = "failed.txt"
"""Says why a job has no nominal."""

_NEEDED = {
    "campaign": ["requested_runs", "complete", "run"],
    "rare": ["campaign_digest", "containment", "most_flights", "run"],
}
_MISREAD = re.compile(r"[\\\udc80-\udcff]")
"""NetCDF takes a backslash for a slash, and cannot be given a byte that is not UTF-8."""


def open_result(path: str | os.PathLike[str]) -> "xarray.Dataset":
    """Open a nominal.nc, campaign.nc or rare.nc lazily, or a folder's campaign or nominal.

    A variable that is newer than the file is filled with its default; histories stay absent.
    Raises InputError for anything that is not a result. Close the dataset, or use `with`.
    """
    import xarray

    path = _result_file(Path(path))
    try:
        check_seal(path)
        dataset = xarray.open_dataset(
            netcdf_path(path),
            engine="netcdf4",
            decode_times=False,
            decode_timedelta=False,
            cache=False,
        )
    except PermissionError as error:
        raise InputError(f"{path}: {error.strerror}") from error
    except (OSError, RuntimeError, ValueError) as error:
        raise InputError(
            f"{path} is not a splashdown result: it is not NetCDF, or it is cut off or damaged"
        ) from error
    try:
        _check_attributes(dataset, path)
    except InputError:
        dataset.close()
        raise
    upgrade(dataset)
    return dataset


@contextmanager
def reading(file: Path) -> Iterator["xarray.Dataset"]:
    """A file is read lazily, so damage inside it shows only once its values are asked for."""
    try:
        with open_result(file) as dataset:
            yield dataset
    except (OSError, RuntimeError) as error:
        raise InputError(f"{file} is damaged: {error}") from None


def netcdf_path(path: Path) -> Path:
    """A name by which the NetCDF library finds this file, which need not exist yet."""
    path = path.absolute()
    if os.name == "nt" or not _MISREAD.search(str(path)):
        return path
    link = _links() / hashlib.sha256(os.fsencode(path)).hexdigest()
    with suppress(FileExistsError):
        link.symlink_to(path)
    return link


@cache
def _links() -> Path:
    """Kept while the process lives, since xarray opens a file again whenever it needs to."""
    folder = tempfile.mkdtemp(prefix="splashdown-")
    atexit.register(shutil.rmtree, folder, ignore_errors=True)
    return Path(folder)


def check_version(version: int, path: Path) -> None:
    if version > FORMAT_VERSION:
        raise InputError(
            f"{path} has format version {version}, and this splashdown reads up to "
            f"{FORMAT_VERSION}; upgrade splashdown"
        )


def config_version(attributes: Mapping[Any, Any]) -> int:
    return int(attributes.get("config_version", 1))


def model_change(config: dict[str, Any], attributes: Mapping[Any, Any], folder: Path) -> str | None:
    """Why the campaign with these attributes, in this folder, cannot be flown again today."""
    firmness = 0
    if (folder / NOMINAL_FILE).is_file():
        with reading(folder / NOMINAL_FILE) as nominal:
            firmness = int(nominal.get("guidance_firmness", 0))
    return other_model(config, config_version(attributes), firmness)


def stored_config(
    attributes: Mapping[Any, Any], path: Path
) -> tuple[dict[str, Any], dict[str, str]]:
    """The config, as it would be written today, and the input files, of the file at `path`."""
    import yaml

    try:
        config = yaml.load(attributes["config"], getattr(yaml, "CSafeLoader", yaml.SafeLoader))
        inputs = dict(json.loads(attributes["inputs"]))
        return upgrade_config(dict(config), config_version(attributes), inputs.__getitem__), inputs
    except InputError as error:
        raise InputError(f"{path}: {error}") from None
    except (yaml.YAMLError, ValueError, TypeError, LookupError) as error:
        raise InputError(f"{path}: its config or inputs attribute is damaged") from error


def campaign_digest(campaign: "xarray.Dataset") -> str:
    """Ties a rare.nc to the settings and the flights of the campaign that it set out from."""
    import yaml

    config = yaml.safe_load(campaign.attrs["config"])
    flown = {group: keys for group, keys in config.items() if part_of(group) < Part.RUN}
    digest = hashlib.sha256(repr((flown, campaign.attrs.get("law_digest"))).encode())
    for name in ("run", "status", "debris_longitude", "debris_latitude"):
        values = campaign[name].values.astype("<f8")
        digest.update(values[np.isfinite(values)].tobytes())
    return digest.hexdigest()


def dotted(config: Any, prefix: str = "") -> dict[str, Any]:
    """A stored config by its dotted keys. A list of plain values is one value."""
    if isinstance(config, list) and any(isinstance(item, dict) for item in config):
        config = dict(enumerate(config))
    if not isinstance(config, dict):
        return {prefix.removesuffix("."): config}
    return {
        key: value
        for name, child in config.items()
        for key, value in dotted(child, f"{prefix}{name}.").items()
    }


def settings_up_to(last: Part, config: dict[str, Any]) -> dict[str, Any]:
    """The dotted keys that a nominal, or else its flights too, depend on."""
    settings = {key: value for key, value in dotted(config).items() if part_of(key) <= last}
    if last is Part.ASCENT and "algorithm.name" in settings:
        settings["algorithm.name"] = nominal_algorithm(settings["algorithm.name"])
    return settings


def replay_command(folder: Path, index: int, law: str | None) -> str:
    """What to paste into a shell, in the folder where the law is found, to fly a flight again."""
    named = [f"algorithm.law={law}"] if law else []
    return shlex.join(["splashdown", "replay", str(folder), str(index), *named])


def _result_file(path: Path) -> Path:
    if path.is_dir():
        for name in (CAMPAIGN_FILE, NOMINAL_FILE):
            if (path / name).is_file():
                return path / name
        if (path / FAILURE_FILE).is_file():
            reason = (path / FAILURE_FILE).read_text("utf-8", errors="replace").strip()
            raise InputError(f"{path} holds no result: {reason}")
        if jobs := sorted(path.glob(f"*/{NOMINAL_FILE}")):
            raise InputError(
                f"{path} holds its jobs in folders; name one, such as {jobs[0].parent}"
            )
        raise InputError(f"{path} holds neither {CAMPAIGN_FILE} nor {NOMINAL_FILE}")
    if not path.is_file():
        raise InputError(f"{path}: no such file or folder")
    return path.absolute()


def _check_attributes(dataset: "xarray.Dataset", path: Path) -> None:
    version, kind = dataset.attrs.get("format_version"), str(dataset.attrs.get("kind"))
    if not isinstance(version, Integral):
        raise InputError(f"{path} is not a splashdown result: it has no format_version")
    check_version(int(version), path)
    if kind not in RECORDS:
        raise InputError(f"{path} is not a splashdown result: it is no nominal and no campaign")
    needed = (s.name for s in fields(RECORDS[kind]) if s.default is s.default_factory is MISSING)
    for name in ("config", "inputs", "versions", *_NEEDED.get(kind, ()), *needed):
        if name not in dataset.attrs and name not in dataset.variables:
            raise InputError(f"{path} is not a whole splashdown result: it lacks {name}")
