"""What every stored file says of its origin: config, the user's input files, and versions."""

import json
import platform
from collections.abc import Mapping
from functools import cache
from importlib.metadata import version
from pathlib import Path
from typing import Any

import yaml

from splashdown.errors import InputError
from splashdown.job import Job
from splashdown.results import FORMAT_VERSION

NUMERICAL_PACKAGES = ("splashdown", "numpy", "scipy", "numba", "llvmlite", "clarabel", "cvxpy")
"""Those whose version can change a result's last digits."""
_OTHER_PACKAGES = ("hydra-core", "dask", "distributed", "xarray", "netCDF4")


@cache
def versions() -> dict[str, str]:
    packages = {name: version(name) for name in NUMERICAL_PACKAGES + _OTHER_PACKAGES}
    return {**packages, "python": platform.python_version()}


def changed_versions(other: Mapping[str, str]) -> list[str]:
    """Each numerical package of which `other` names another version, as "numpy 2.0.1"."""
    changed = [name for name in NUMERICAL_PACKAGES if other.get(name) != versions()[name]]
    return [f"{name} {other.get(name)}" for name in changed]


def attributes(job: Job, kind: str) -> dict[str, Any]:
    return {
        "Conventions": "CF-1.11",
        "title": f"splashdown {kind}",
        "format_version": FORMAT_VERSION,
        "kind": kind,
        "config": yaml.safe_dump(job.config, sort_keys=False, allow_unicode=True),
        "inputs": json.dumps(job.inputs),
        "versions": json.dumps(versions()),
    }


def stored_config(stored: Mapping[Any, Any], path: Path) -> tuple[dict[str, Any], dict[str, str]]:
    """The config and the input files in the attributes of the file at `path`."""
    try:
        return dict(yaml.safe_load(stored["config"])), dict(json.loads(stored["inputs"]))
    except (yaml.YAMLError, ValueError, TypeError) as error:
        raise InputError(f"{path}: its config or inputs attribute is damaged") from error


def stored_versions(stored: Mapping[Any, Any]) -> dict[str, str]:
    return json.loads(stored["versions"])
