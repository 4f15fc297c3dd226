"""What a worker computes. The numerical core is imported only once there is work for it."""

import threading
import time
import traceback
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from functools import cache, partial
from pathlib import Path

from threadpoolctl import threadpool_limits

from splashdown.campaign.laws import DriversLaw, check_copy
from splashdown.campaign.progress import say
from splashdown.errors import SplashdownError
from splashdown.model.arrays import Array
from splashdown.model.bodies import flown_bodies
from splashdown.model.dice import Moves
from splashdown.model.imported import Imported
from splashdown.model.records import Flight, Nominal, Status
from splashdown.model.run import Campaign
from splashdown.model.scenario import Scenario
from splashdown.safety.frame import Frame
from splashdown.safety.levels import Lineage, Move
from splashdown.safety.stored import move_columns, no_move
from splashdown.safety.subset import Chain
from splashdown.store.checkpoint import encode
from splashdown.store.columns import Columns, flight_columns, rare_fields
from splashdown.store.impacts import scatters_in

# An external worker may have many threads, and the numerical core is not thread-safe.
_one_at_a_time = threading.Lock()


@dataclass(frozen=True)
class FlightPlan:
    """Everything that a flight depends on, apart from its index."""

    scenario: Scenario | Imported
    nominal: Nominal
    campaign: Campaign
    law: DriversLaw | None = None


@dataclass(frozen=True)
class Batch:
    encoded: bytes
    seconds: float


@cache
def load_kernels() -> None:
    """Load the compiled kernels, and pin BLAS to one thread so that sums add up in one order."""
    from splashdown.campaign.warmup import compile_kernels

    compile_kernels(say)
    threadpool_limits(1)


def fly_one(plan: FlightPlan, index: int, moves: Moves = ()) -> Flight:
    """Fly one flight, and record an unexpected exception as its reason to fail."""
    from splashdown.model.dice import Dice
    from splashdown.simulate.fly import fly_dice
    from splashdown.simulate.imported import fly_imported

    dice = Dice(plan.campaign.seed, index, moves)
    try:
        if isinstance(plan.scenario, Imported):
            return fly_imported(plan.scenario, plan.nominal, dice)
        return fly_dice(plan.scenario, plan.nominal, dice, plan.campaign.history_step)
    except Exception as error:
        return Flight(status=Status.ERROR, reason=describe(error))


def fly_batch(plan: FlightPlan, indices: Sequence[int]) -> Batch:
    histories = plan.campaign.history_step is not None
    return _batch(plan, lambda: flight_columns({n: fly_one(plan, n) for n in indices}, histories))


def fly_independent(plan: FlightPlan, indices: Sequence[int]) -> Batch:
    """Fly ordinary random flights, in the form in which the rare-event search stores them."""
    moves = [no_move(index) for index in indices]
    return _batch(plan, lambda: _rare_columns({n: fly_one(plan, n) for n in indices}, moves))


def walk_chains(plan: FlightPlan, chains: Sequence[Chain], frames: Mapping[str, Frame]) -> Batch:
    """Fly the steps of these Markov chains of the rare-event search."""
    flights: dict[int, Flight] = {}

    def reach(number: int, lineage: Lineage) -> Array:
        flights[lineage.flight] = flight = fly_one(plan, *lineage)
        body, frame = list(frames.items())[number]
        names = (each.name for each in flown_bodies(plan.scenario))
        return frame.reach(scatters_in(flight_columns({0: flight}, False), names)[body])[0]

    def walk() -> Columns:
        moves = [move for chain in chains for move in chain.walk(partial(reach, chain.body))]
        return _rare_columns(flights, moves)

    return _batch(plan, walk)


def _rare_columns(flights: Mapping[int, Flight], moves: Sequence[Move]) -> Columns:
    columns = flight_columns(flights, histories=False)
    return {spec.name: columns[spec.name] for spec in rare_fields()} | move_columns(moves)


def _batch(plan: FlightPlan, fly: Callable[[], Columns]) -> Batch:
    with _one_at_a_time:
        if plan.law:  # a wrong copy must stop the run, and not be stored as a failed flight
            check_copy(plan.law)
        load_kernels()
        start = time.perf_counter()
        return Batch(encode(fly()), time.perf_counter() - start)


def failed_batch(plan: FlightPlan, indices: Sequence[int], reason: str) -> bytes:
    flights = dict.fromkeys(indices, Flight(status=Status.ERROR, reason=reason))
    return encode(flight_columns(flights, plan.campaign.history_step is not None))


def solve(scenario: Scenario | Imported) -> Nominal | SplashdownError:
    """Return the nominal, or the error that kept it from being solved."""
    from splashdown.simulate.imported import imported_nominal
    from splashdown.simulate.rehearsal import solve_nominal

    with _one_at_a_time:
        load_kernels()
        try:
            if isinstance(scenario, Imported):
                return imported_nominal(scenario)
            return solve_nominal(scenario)
        except SplashdownError as error:
            return error
        except Exception as error:
            return SplashdownError(f"the nominal could not be solved: {describe(error)}")


def describe(error: BaseException) -> str:
    """One line: the exception, and the function that raised it."""
    frames = traceback.extract_tb(error.__traceback__)
    where = f" (in {frames[-1].name}, {Path(frames[-1].filename).name})" if frames else ""
    return f"{type(error).__name__}: {' '.join(str(error).split())[:300]}{where}"
