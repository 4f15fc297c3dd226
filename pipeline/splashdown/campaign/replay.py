"""One flight of a stored campaign, flown again and compared with what was stored."""

from dataclasses import dataclass, replace
from pathlib import Path

import numpy as np

from splashdown.campaign import provenance, tasks
from splashdown.campaign.columns import Columns, flight_columns, join_padded
from splashdown.campaign.folder import Restore
from splashdown.campaign.netcdf import read_nominal
from splashdown.errors import InputError
from splashdown.job import Campaign, Job
from splashdown.records import TIMINGS, Flight
from splashdown.results import NOMINAL_FILE, open_result


@dataclass(frozen=True)
class Replay:
    job: Job
    """The campaign's, but with histories even if it left them out."""
    flight: Flight
    differences: dict[str, float] | None
    """The largest, in its stored units, of each variable that differs. None if none is stored."""
    other_versions: list[str]
    """The numerical packages that flew the campaign, where they are not today's."""


def replay(path: Path, index: int, restore: Restore) -> Replay:
    with open_result(path) as dataset:
        source = Path(dataset.encoding["source"])
        if dataset.attrs["kind"] != "campaign":
            raise InputError(f"{path} holds a nominal only; replay needs a campaign")
        runs = int(dataset.attrs["requested_runs"])
        if not 0 <= index < runs:
            raise InputError(f"{path} has flights 0 to {runs - 1}, and no flight {index}")
        job = restore(*provenance.stored_config(dataset.attrs, source), source.parent)
        other_versions = provenance.changed_versions(provenance.stored_versions(dataset.attrs))
        stored = None
        if index in dataset.indexes["run"]:
            row = dataset.sel(run=[index])
            stored = {str(name): row[name].values for name in row.data_vars}

    nominal = read_nominal(source.with_name(NOMINAL_FILE))
    history_step = job.campaign.history_step or Campaign.history_step
    job = replace(job, campaign=replace(job.campaign, history_step=history_step))
    tasks.load_kernels()
    flight = tasks.fly_one(tasks.FlightPlan(job.scenario, nominal, job.campaign), index)
    flown = flight_columns({index: flight}, histories=True)
    differences = None if stored is None else _differences(stored, flown)
    return Replay(job, flight, differences, other_versions)


def _differences(stored: Columns, flown: Columns) -> dict[str, float]:
    differences = {}
    for name in stored:
        if name in TIMINGS or name not in flown:
            continue
        before, now = join_padded([stored[name], flown[name]])
        if flown[name].dtype.kind == "U":
            if before != now:
                differences[name] = np.nan
        elif not np.array_equal(before, now, equal_nan=True):
            differences[name] = float(np.fmax.reduce(np.abs(now - before), axis=None))
    return differences
