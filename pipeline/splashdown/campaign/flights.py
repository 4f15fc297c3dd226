"""Flying what a campaign lacks, in batches sized by how long flights are seen to take."""

import math
from collections.abc import Iterator
from contextlib import closing, suppress

from splashdown.campaign import interrupts
from splashdown.campaign.laws import DriversLaw
from splashdown.campaign.pool import InProcess, Pool
from splashdown.campaign.progress import progress, say
from splashdown.campaign.tasks import FlightPlan, failed_batch, fly_batch
from splashdown.errors import SplashdownError
from splashdown.model.run import Job
from splashdown.store.flights import FlightStore
from splashdown.store.netcdf import read_nominal
from splashdown.store.results import NOMINAL_FILE

BATCH_SECONDS = 2.0
"""Long against Dask's cost a task, and little to lose with a worker."""
BATCHES_PER_SECOND = 20
PEAK_BATCHES_PER_SECOND = 150
"""Batches grow with the cluster, so that the driver sees no more: as a rule, and at the end."""
MAX_BATCH = 512


def batch_size(remaining: int, total: int, workers: int, seconds_a_flight: float) -> int:
    """Batches shrink toward the end, so that all workers finish together."""
    usual = max(BATCH_SECONDS, workers / BATCHES_PER_SECOND) / seconds_a_flight
    least = min(workers / PEAK_BATCHES_PER_SECOND / seconds_a_flight, total / (3 * workers))
    tapered = max(least, remaining / (3 * workers))
    return max(1, int(min(usual, tapered, remaining, MAX_BATCH)))


def fly_missing(job: Job, store: FlightStore, pool: Pool | InProcess) -> None:
    """Whatever ends this early, campaign.nc then holds each flight that came back, if it can."""
    with interrupts.deferred():
        try:
            _fly(job, store, pool)
        except BaseException as error:
            if isinstance(error, KeyboardInterrupt):
                say("Stopping, and storing the flights so far")
            with suppress(SplashdownError):  # on a full disk the checkpoint keeps them
                store.publish()
            raise
        store.publish()


def _fly(job: Job, store: FlightStore, pool: Pool | InProcess) -> None:
    # A first run too flies from the file, so that it cannot differ from a resumed one.
    nominal = read_nominal(job.output / NOMINAL_FILE)
    plan = FlightPlan(job.scenario, nominal, job.campaign, DriversLaw.of(job))
    missing = store.missing()
    timed, seconds = 0, 0.0

    def batches() -> Iterator[list[int]]:
        start = 0
        while start < len(missing):
            pace = seconds / timed if seconds else math.inf
            size = batch_size(len(missing) - start, len(missing), pool.workers, pace)
            yield missing[start : start + size].tolist()
            start += size

    runs = job.campaign.runs
    results = pool.map(lambda indices: (fly_batch, (plan, indices)), batches(), "flight")
    with closing(results), progress(job.label or "Flights", runs, runs - len(missing)) as advance:
        for indices, batch in results:
            if batch is None:
                store.add(failed_batch(plan, indices, "its worker died each time it was flown"))
            else:
                store.add(batch.encoded)
                timed, seconds = timed + len(indices), seconds + batch.seconds
            advance(len(indices))
