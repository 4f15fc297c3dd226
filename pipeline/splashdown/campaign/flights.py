"""Flying what a campaign lacks, in batches sized by how long flights are seen to take."""

import math
from collections.abc import Callable, Generator, Iterator
from contextlib import closing, suppress
from dataclasses import dataclass

from splashdown.campaign import interrupts
from splashdown.campaign.laws import DriversLaw
from splashdown.campaign.pool import Calls, InProcess, Pool
from splashdown.campaign.progress import progress, say
from splashdown.campaign.tasks import Batch, FlightPlan, failed_batch, fly_batch
from splashdown.errors import SplashdownError
from splashdown.model.arrays import Integers
from splashdown.model.run import Job
from splashdown.store.flights import FlightStore
from splashdown.store.netcdf import read_nominal
from splashdown.store.results import NOMINAL_FILE

BATCH_SECONDS = 2.0
"""Much longer than Dask's overhead for a task, yet little work to lose with a worker."""
BATCHES_PER_SECOND = 20
"""The most that the driver should receive. On a large cluster, batches grow to keep to this."""
PEAK_BATCHES_PER_SECOND = 150
"""The most that it should receive at a campaign's end, when batches shrink."""
MAX_BATCH = 512


@dataclass
class Pace:
    """How many flights have come back so far, and how long the workers took over them."""

    flights: int = 0
    seconds: float = 0.0


def batch_size(remaining: int, total: int, workers: int, seconds_a_flight: float) -> int:
    """Batches shrink toward the end, so that all workers finish together."""
    usual = max(BATCH_SECONDS, workers / BATCHES_PER_SECOND) / seconds_a_flight
    least = min(workers / PEAK_BATCHES_PER_SECOND / seconds_a_flight, total / (3 * workers))
    tapered = max(least, remaining / (3 * workers))
    return max(1, int(min(usual, tapered, remaining, MAX_BATCH)))


def fly_in_batches(
    pool: Pool | InProcess,
    call: Calls[Batch],
    items: Integers | range,
    pace: Pace,
    flights_in: Callable[[int], int] = lambda item: 1,
    noun: str = "",
) -> Generator[tuple[list[int], Batch | None], None, None]:
    """`pool.map` over the items, in batches sized by `pace`, which is kept up to date."""

    def batches() -> Iterator[list[int]]:
        left = items
        while len(left):
            a_flight = pace.seconds / pace.flights if pace.seconds else math.inf
            size = batch_size(len(left), len(items), pool.workers, a_flight * flights_in(left[0]))
            yield [int(item) for item in left[:size]]
            left = left[size:]

    with closing(pool.map(call, batches(), noun)) as results:
        for batch, result in results:
            if result is not None:
                pace.flights += sum(map(flights_in, batch))
                pace.seconds += result.seconds
            yield batch, result


def fly_missing(job: Job, store: FlightStore, pool: Pool | InProcess) -> None:
    """Fly what the store lacks. Even after an error, campaign.nc gets the flights so far."""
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
    # The nominal is always read from its file, so that a first run and a resumed one agree.
    nominal = read_nominal(job.output / NOMINAL_FILE)
    plan = FlightPlan(job.scenario, nominal, job.campaign, DriversLaw.of(job))
    missing, runs = store.missing(), job.campaign.runs
    results = fly_in_batches(
        pool, lambda indices: (fly_batch, (plan, indices)), missing, Pace(), noun="flight"
    )
    with closing(results), progress(job.label or "Flights", runs, runs - len(missing)) as advance:
        for indices, batch in results:
            if batch is None:
                store.add(failed_batch(plan, indices, "its worker died each time it was flown"))
            else:
                store.add(batch.encoded)
            advance(len(indices))
