"""Spending `hazard.flights` on a containment that the campaign's own flights cannot show."""

import time
from collections.abc import Callable, Sequence
from contextlib import closing
from dataclasses import replace
from typing import Any

import numpy as np

from splashdown.campaign import interrupts
from splashdown.campaign.flights import Pace, fly_in_batches
from splashdown.campaign.laws import DriversLaw
from splashdown.campaign.pool import InProcess, Pool
from splashdown.campaign.progress import counted, progress
from splashdown.campaign.tasks import Batch, FlightPlan, fly_independent, walk_chains
from splashdown.errors import SplashdownError
from splashdown.model.bodies import flown_bodies
from splashdown.model.records import Nominal
from splashdown.model.run import Job
from splashdown.safety.budget import SIDES, least_flights, spend
from splashdown.safety.counting import flights_needed
from splashdown.safety.frame import Frame, downrange_frame
from splashdown.safety.levels import Move, is_thin
from splashdown.safety.scatter import Scatter
from splashdown.safety.stored import Search
from splashdown.safety.subset import Chain, search
from splashdown.store.impacts import scatters_in
from splashdown.store.netcdf import read_nominal
from splashdown.store.rare import RareStore
from splashdown.store.results import CAMPAIGN_FILE, NOMINAL_FILE, RARE_FILE, reading


def is_wanted(job: Job) -> bool:
    return job.hazard.flights > 0 and job.campaign.runs < flights_needed(job.hazard.containment)


def flights_due(job: Job) -> int:
    """The most that are still to be flown, once all the campaign's own are."""
    if not is_wanted(job):
        return 0
    stored = all((job.output / name).exists() for name in (NOMINAL_FILE, CAMPAIGN_FILE))
    return RareSearch(job).flights if stored else job.hazard.flights


class RareSearch:
    """The search of a job whose nominal and campaign are stored."""

    def __init__(self, job: Job) -> None:
        self._job, nominal = job, read_nominal(job.output / NOMINAL_FILE)
        campaign = replace(job.campaign, history_step=None)
        self._plan = FlightPlan(job.scenario, nominal, campaign, DriversLaw.of(job))
        self._flown = [body.name for body in flown_bodies(job.scenario)]
        falling = [name for name in self._flown if name in nominal.body]
        self._bodies = sorted(falling, key=lambda name: name != nominal.guided_body)
        """The bodies that need an area, in the order in which the budget serves them."""
        self._budget = spend(
            job.hazard.flights, campaign.runs, job.hazard.containment, len(self._bodies)
        )
        self._store = RareStore(job)
        self._pace = Pace()

    @property
    def flights(self) -> int:
        """The most that are still to be flown."""
        return 0 if self._is_stored() else self._budget.flights

    def run(self, pool: Pool | InProcess, say: Callable[[str], None]) -> None:
        if not self._bodies:
            raise SplashdownError(
                f"hazard.flights: {self._job.output / NOMINAL_FILE} is older than hazard areas, "
                "and lacks the falling bodies; give another output"
            )
        hazard, runs = self._job.hazard, self._job.campaign.runs
        if hazard.flights < (needed := least_flights(runs, hazard.containment, len(self._bodies))):
            unserved = " or ".join(self._bodies[self._budget.bodies :])
            say(f"too few further flights for {unserved}: all bodies need hazard.flights={needed}")
        if not self._budget.flights:
            return
        if self._is_stored():
            self._store.drop_checkpoint()
            say("the rare flights are stored too")
        else:
            self._go_on(pool, say)

    def _is_stored(self) -> bool:
        """Whether rare.nc holds this search, with as many chains as today's release asks for."""
        if not self._store.published:
            return False
        with reading(self._job.output / RARE_FILE) as rare:
            return not any(map(is_thin, Search.read(rare).levels.values()))

    def _go_on(self, pool: Pool | InProcess, say: Callable[[str], None]) -> None:
        self._store.resume()
        stored, start = len(self._store.moves), time.monotonic()
        most = counted(self._budget.flights, "further flight")
        say(f"flying up to {most} for the hazard areas" + f"; {stored:,} are stored" * bool(stored))
        title = f"{self._job.label}: rare flights" if self._job.label else "Rare flights"
        with interrupts.deferred(), progress(title, self._budget.flights, stored) as self._advance:
            self._search(pool)
        flown = counted(self._pace.flights, "further flight")
        say(f"flew {flown} in {time.monotonic() - start:.1f} s")

    def _search(self, pool: Pool | InProcess) -> None:
        runs, scatters = self._job.campaign.runs, self._independent(pool)
        served = self._bodies[: self._budget.bodies]
        frames = {body: _frame_of(body, self._plan.nominal, scatters[body]) for body in served}
        reach = np.empty((runs + self._budget.independent, len(frames), len(SIDES)))
        for number, (body, frame) in enumerate(frames.items()):
            reach[:, number] = frame.reach(scatters[body])
        moves = search(reach, self._budget, lambda each: self._walk(pool, frames, each))
        flown = range(runs, len(reach) + len(moves))
        self._store.publish(Search.of(frames, reach, [self._store.moves[n] for n in flown]))

    def _independent(self, pool: Pool | InProcess) -> dict[str, Scatter]:
        """Where the campaign's flights fall, and the further ones that are drawn like them."""
        runs = self._job.campaign.runs
        with reading(self._job.output / CAMPAIGN_FILE) as campaign:
            own = scatters_in(campaign, self._flown)
        further = range(runs, runs + self._budget.independent)
        missing = [index for index in further if index not in self._store.moves]
        self._fly(pool, fly_independent, missing, [range(n, n + 1) for n in missing])
        more = scatters_in(self._store.columns(further), self._flown)
        return {body: own[body].followed_by(more[body]) for body in own}

    def _walk(
        self, pool: Pool | InProcess, frames: dict[str, Frame], chains: list[Chain]
    ) -> list[Move]:
        missing = [chain for chain in chains if not self._store.holds(chain)]
        self._fly(pool, walk_chains, missing, [chain.flights for chain in missing], frames)
        return [self._store.moves[flight] for chain in chains for flight in chain.flights]

    def _fly(
        self,
        pool: Pool | InProcess,
        task: Callable[..., Batch],
        items: Sequence[Any],
        flights: Sequence[range],
        *shared: object,
    ) -> None:
        """`flights` has those of each item."""
        results = fly_in_batches(
            pool,
            lambda numbers: (task, (self._plan, [items[n] for n in numbers], *shared)),
            range(len(items)),
            self._pace,
            lambda number: len(flights[number]),
        )
        with closing(results):
            for numbers, batch in results:
                if batch is None:  # as a failed flight, it would steer the chains after it
                    raise SplashdownError(
                        f"a worker died each time that it flew on from rare flight "
                        f"{flights[numbers[0]][0]}; check the workers' memory limit and their logs"
                    )
                self._store.add(batch.encoded)
                self._advance(sum(len(flights[n]) for n in numbers))


def _frame_of(body: str, nominal: Nominal, scatter: Scatter) -> Frame:
    """Centred on the body's nominal impact, and turned to the long axis of its scatter."""
    row = nominal.body.index(body)
    impact = nominal.impact_longitude[row], nominal.impact_latitude[row]
    dropped = np.abs(nominal.time - nominal.separation_time[row]).argmin()
    behind = nominal.longitude[dropped], nominal.latitude[dropped]
    if body == nominal.guided_body:  # it alone may fall more than half-way round
        late = 3 * len(nominal.fall_time) // 4
        behind = nominal.fall_longitude[late], nominal.fall_latitude[late]
    frame = downrange_frame(np.degrees(impact), np.degrees(behind))
    return frame.turned_to(scatter.outline)
