"""What every stored file says of its origin: config, the user's input files, and versions."""

import json
import platform
from collections.abc import Mapping
from functools import cache
from importlib.metadata import version
from typing import Any

import numpy as np
import yaml
from numpy.typing import NDArray

from splashdown.model.arrays import Integers
from splashdown.model.run import Job
from splashdown.store.results import FORMAT_VERSION
from splashdown.store.upgrade import CONFIG_VERSION

NUMERICAL_PACKAGES = ("splashdown", "numpy", "scipy", "numba", "llvmlite", "clarabel", "cvxpy")
"""The packages whose version can change a result's last digits."""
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
    law = {"law_digest": job.law_digest} if job.law_digest and kind != "nominal" else {}
    return {
        "Conventions": "CF-1.11",
        "title": f"splashdown {kind}",
        "history": f"Written by splashdown {versions()['splashdown']}",
        "format_version": FORMAT_VERSION,
        "kind": kind,
        "config": yaml.safe_dump(job.config, sort_keys=False, allow_unicode=True),
        "config_version": CONFIG_VERSION,
        "inputs": json.dumps(job.inputs),
        "versions": json.dumps(versions()),
        **law,
    }


def stored_versions(stored: Mapping[Any, Any]) -> dict[str, str]:
    return json.loads(stored["versions"])


def earlier_versions(stored: Mapping[Any, Any]) -> list[dict[str, str]]:
    """Each set of numerical packages, other than today's, that flew some of a campaign."""
    sets = [*json.loads(stored.get("earlier_versions", "[]")), stored_versions(stored)]
    return [each for each in sets if changed_versions(each)]


def flown_earlier(stored: Mapping[Any, Any], runs: Integers) -> NDArray[np.bool_]:
    """Which of these flights of a campaign other packages than today's may have flown."""
    if changed_versions(stored_versions(stored)) or "earlier_runs" not in stored:
        return np.full(len(runs), bool(earlier_versions(stored)))
    edges = np.ravel(json.loads(stored["earlier_runs"]))
    return np.searchsorted(edges, runs, side="right") % 2 == 1


def earlier_notes(sets: list[dict[str, str]], flown: NDArray[np.bool_]) -> dict[str, str]:
    """The attributes that the two functions above read. `flown` has a flag for each flight."""
    if not sets:
        return {}
    ranges = np.flatnonzero(np.diff(flown, prepend=False, append=False)).reshape(-1, 2)
    return {"earlier_versions": json.dumps(sets), "earlier_runs": json.dumps(ranges.tolist())}
