"""One flight of a stored campaign, flown again and compared with what was stored."""

import math
import shlex
from dataclasses import dataclass, replace
from pathlib import Path
from typing import TYPE_CHECKING

import numpy as np

from splashdown.campaign import tasks
from splashdown.campaign.laws import with_law
from splashdown.errors import InputError
from splashdown.model.arrays import join_padded
from splashdown.model.records import TIMINGS, Flight
from splashdown.model.run import Campaign, Job
from splashdown.safety.levels import Lineage
from splashdown.safety.stored import Search
from splashdown.store import provenance
from splashdown.store.columns import Columns, flight_columns
from splashdown.store.folder import Restore
from splashdown.store.netcdf import read_nominal
from splashdown.store.results import (
    CAMPAIGN_FILE,
    NOMINAL_FILE,
    RARE_FILE,
    campaign_digest,
    model_change,
    reading,
    replay_command,
    stored_config,
)

if TYPE_CHECKING:
    import xarray

PAYLOAD_MARGIN_KG = 0.5
SPLASHDOWN_MARGIN_DEG = 0.02
"""How closely a flight must agree with one that other versions of the packages flew."""
_SCORES = ("payload_mass", "splashdown_latitude", "splashdown_longitude")


@dataclass(frozen=True)
class Replay:
    job: Job
    """The campaign's job, but with histories even if it left them out."""
    flight: Flight
    differences: dict[str, float] | None
    """The largest, in its stored units, of each variable that differs. None if none is stored."""
    other_versions: list[str]
    """The numerical packages that flew the stored flight, where they are not today's."""
    agrees: bool
    """Bit for bit; or within the margins, if there are `other_versions`."""
    law_changed: bool


def replay(
    path: Path, index: int, restore: Restore, law: str | None = None, step: float | None = None
) -> Replay:
    """With a `step`, the histories are so far apart, and are not compared."""
    with reading(_file_of(path, index)) as dataset:
        source = Path(dataset.encoding["source"])
        lineage = _lineage(dataset, path, index)
        job = flyable_job(
            dataset, restore, law, None if step else replay_command(path, index, None)
        )
        digest, other_versions = dataset.attrs.get("law_digest"), []
        if provenance.flown_earlier(dataset.attrs, np.array([index]))[0]:
            for versions in provenance.earlier_versions(dataset.attrs):
                other_versions += provenance.changed_versions(versions)
        stored = None
        if index in dataset.indexes["run"]:
            row = dataset.sel(run=[index]).drop_dims(
                ["time", "onward"] * bool(step), errors="ignore"
            )
            # A variable without an encoding is not in the file, and was given its default.
            stored = {str(name): each.values for name, each in row.items() if each.encoding}

    nominal = read_nominal(source.with_name(NOMINAL_FILE))
    history_step = step or job.campaign.history_step or Campaign.history_step
    job = with_law(replace(job, campaign=replace(job.campaign, history_step=history_step)))
    tasks.load_kernels()
    flight = tasks.fly_one(tasks.FlightPlan(job.scenario, nominal, job.campaign), *lineage)
    flown = flight_columns({index: flight}, histories=True)
    differences = None if stored is None else _differences(stored, flown)
    agrees = not differences
    if stored is not None and other_versions:
        agrees = _within_margins(stored, flown)
    other_versions = list(dict.fromkeys(other_versions))
    return Replay(job, flight, differences, other_versions, agrees, digest != job.law_digest)


def flyable_job(
    campaign: "xarray.Dataset", restore: Restore, law: str | None, command: str | None = None
) -> Job:
    """`law` is what the user named, in this `command`. The name in the file is never reason enough
    to import it."""
    source = Path(campaign.encoding["source"])
    job = restore(*stored_config(campaign.attrs, source), source.parent)
    if change := model_change(job.config, campaign.attrs, source.parent):
        raise InputError(
            f"{source} was flown on another model than today's: {change}. Only the release that "
            "flew it can fly it again"
        )
    if law != job.law:
        flown = f"algorithm.law={job.law}" if job.law else "the built-in guidance"
        cause = f"not with {law}" if law else "and only a law that you name is imported"
        advice = " ".join(filter(None, [command, job.law and shlex.quote(flown)])) or "no law"
        raise InputError(f"{source} was flown with {flown}, {cause}. Give: {advice}")
    return job


def _file_of(path: Path, index: int) -> Path:
    """In a folder, the rare flights are numbered on from those of the campaign that they serve."""
    if not (path / RARE_FILE).is_file() or not (path / CAMPAIGN_FILE).is_file():
        return path
    with reading(path) as campaign:
        if index < campaign.attrs["requested_runs"]:
            return path
        with reading(path / RARE_FILE) as rare:
            belongs = rare.attrs.get("campaign_digest") == campaign_digest(campaign)
    return path / RARE_FILE if belongs else path


def _lineage(dataset: "xarray.Dataset", path: Path, index: int) -> Lineage:
    if dataset.attrs["kind"] == "nominal":
        raise InputError(f"{path} holds a nominal only; replay needs a campaign")
    if dataset.attrs["kind"] == "campaign":
        runs = int(dataset.attrs["requested_runs"])
        if not 0 <= index < runs:
            raise InputError(f"{path} has flights 0 to {runs - 1}, and no flight {index}")
        return Lineage(index)
    rare = dataset["run"].values
    if index not in rare:
        raise InputError(f"{path} has rare flights {rare[0]} to {rare[-1]}, and no flight {index}")
    return Search.read(dataset).lineages([index])[0]


def _within_margins(stored: Columns, flown: Columns) -> bool:
    before, now = (np.array([each[name][0] for name in _SCORES]) for each in (stored, flown))
    if stored["status"] != flown["status"] or np.any(np.isnan(before) != np.isnan(now)):
        return False
    payload, north, east = np.nan_to_num(now - before)
    east = math.remainder(east, 360.0) * math.cos(math.radians(np.nan_to_num(now[1])))
    return bool(
        abs(payload) <= PAYLOAD_MARGIN_KG and math.hypot(north, east) <= SPLASHDOWN_MARGIN_DEG
    )


def _differences(stored: Columns, flown: Columns) -> dict[str, float]:
    differences = {}
    for name in stored:
        if name in TIMINGS or name not in flown:
            continue
        before, now = join_padded([stored[name], flown[name]])
        if flown[name].dtype.kind == "U":
            if before != now:
                differences[name] = np.nan
        elif name not in _SCORES and np.isnan(before).all():
            continue  # newer than the flight, and filled in when its campaign was extended
        elif not np.array_equal(before, now, equal_nan=True):
            differences[name] = float(np.fmax.reduce(np.abs(now - before), axis=None))
    return differences
