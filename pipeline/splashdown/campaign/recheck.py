"""Flying a stored ascent in another air, in rounds, with nothing written beside it."""

from collections.abc import Generator, Iterator
from contextlib import closing
from dataclasses import replace
from pathlib import Path
from tempfile import TemporaryDirectory

import numpy as np

from splashdown.campaign import interrupts, tasks
from splashdown.campaign.clusters import check_cluster, connect
from splashdown.campaign.flights import Pace, fly_in_batches
from splashdown.campaign.laws import DriversLaw
from splashdown.campaign.pool import Pool
from splashdown.campaign.progress import progress
from splashdown.campaign.settings import ClusterConfig
from splashdown.campaign.tasks import FlightPlan, failed_batch, fly_batch
from splashdown.model.arrays import join_padded
from splashdown.model.dispersions import Day
from splashdown.model.run import Job
from splashdown.store.checkpoint import decode
from splashdown.store.columns import Columns, rare_fields
from splashdown.store.netcdf import read_nominal

FIRST_ROUND, ROUND = 100, 200
"""Flights before the first look, and between two; or a tenth of those so far, if that is more."""
FRESH = 2**40
"""The index of the first flight that is not the campaign's. No rare flight has one so high."""
_KEPT = ["run", *(spec.name for spec in rare_fields())]


def rounds(stored: Job, today: Job, own: int, most: int) -> Generator[Columns, None, None]:
    """All the flights so far, after each round: first the campaign's `own` draws, then new ones."""
    planned, air = stored.scenario, today.scenario
    scenario = replace(planned, noise=air.noise, day=Day(air.atmosphere, air.wind, air.winds))
    nominal, settings = read_nominal(stored.output), ClusterConfig(**today.config["cluster"])
    check_cluster(settings)
    tasks.load_kernels()
    batches, pace, done = list[Columns](), Pace(), 0
    # SLURM's workers must see the folder, and a node's own temporary one is not shared.
    with (
        TemporaryDirectory(
            prefix="recheck-", dir="." if settings.name == "slurm" else None
        ) as root,
        connect(settings, most, Path(root).absolute()) as pool,
        interrupts.deferred(),
        progress("Flights", most) as advance,
    ):
        while done < most:
            end = min(done + max(ROUND, done // 10) if done else FIRST_ROUND, most)
            job, first, end = (stored, 0, min(end, own)) if done < own else (today, FRESH, end)
            campaign = replace(job.campaign, history_step=None)
            plan = FlightPlan(scenario, nominal, campaign, DriversLaw.of(stored))
            for columns in _fly(pool, plan, range(first + done, first + end), pace):
                batches.append(columns)
                advance(len(columns["run"]))
            order, done = np.argsort(np.concatenate([each["run"] for each in batches])), end
            batches = [{name: join_padded([x[name] for x in batches])[order] for name in _KEPT}]
            yield batches[0]


def _fly(pool: Pool, plan: FlightPlan, indices: range, pace: Pace) -> Iterator[Columns]:
    results = fly_in_batches(
        pool, lambda each: (fly_batch, (plan, each)), indices, pace, noun="flight"
    )
    with closing(results):
        for flown, batch in results:
            yield decode(batch.encoded if batch else failed_batch(plan, flown, "its worker died"))
