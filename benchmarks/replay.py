"""Recording the guidance problems of a whole flight, and solving them again with any solver."""

from collections.abc import Iterable
from contextlib import nullcontext
from dataclasses import dataclass, replace
from time import thread_time
from unittest import mock

import numpy as np
from benchmarks.cases import solved

from splashdown import fly
from splashdown.gnc.replanner import Replanner
from splashdown.model.records import Flight, Nominal, Outcome
from splashdown.model.scenario import Scenario
from splashdown.optimise.planning.plan import Plan, Snapshot, restore, snapshot
from splashdown.optimise.planning.warm_start import guidance_plan
from splashdown.optimise.solvers import condensed

RESULT = np.dtype(
    [("seconds", float), ("packing", float), ("mass", float), ("iterations", int), ("solved", bool)]
)
"""CPU seconds that are charged, and those that our Python adds to an outside solver's."""


@dataclass
class Recording:
    scenario: Scenario
    nominal: Nominal
    flight: Flight
    problems: list[Snapshot]
    """Each cycle's measured state and warm start, as the solver was handed them."""

    def plan(self, cycle: int = 0) -> Plan:
        plan = guidance_plan(self.scenario, self.nominal)
        restore(plan, self.problems[cycle])
        return plan

    @property
    def cycles(self) -> range:
        return range(len(self.problems))


class Replayer:
    """A solver that keeps what it has learnt from one cycle to the next, as it does in flight."""

    def __init__(self, recording: Recording, solver: str = "structured", peer=None):
        """A `peer` stands in for Clarabel, in the solver of that name."""
        scenario, plan = recording.scenario, recording.plan()
        scenario = replace(scenario, solver=replace(scenario.solver, name=solver))
        self.planner = Replanner(scenario, plan, plan.problem.burnout)
        self.problems, self.peer = recording.problems, peer
        self._flying = self.planner.steering()[0]

    def solve(self, cycles: Iterable[int]) -> np.ndarray:
        """A `RESULT` for each cycle."""
        stand_in = mock.patch.object(condensed, "solve_with_clarabel", self.peer)
        with stand_in if self.peer else nullcontext():
            return np.array([self._solve(cycle) for cycle in cycles], RESULT)

    def _solve(self, cycle: int) -> tuple:
        problem = self.planner.plan.problem
        carries = problem.carries_controls  # the solver's own choice, not the recorded one's
        restore(self.planner.plan, self.problems[cycle])
        problem.carries_controls = carries
        if self.peer:
            self.peer.packing = 0.0
        started = thread_time()
        command = self.planner.solve(self._flying, np.inf)
        seconds, packing = thread_time() - started, self.peer.packing if self.peer else 0.0
        converged = command.outcome < Outcome.UNCONVERGED
        return seconds - packing, packing, command.final_mass, command.iterations, converged


def median_of(passes: Iterable[np.ndarray]) -> np.ndarray:
    """The results of the same problems, with each time's median over the passes."""
    stacked = np.array(list(passes))
    results = stacked[0].copy()
    for field in ("seconds", "packing"):
        results[field] = np.median(stacked[field], axis=0)
    return results


def record(*overrides: str, index: int = 0) -> Recording:
    (scenario, nominal), problems, solve = solved(*overrides), [], Replanner.solve

    def recording(planner: Replanner, *arguments):
        problems.append(snapshot(planner.plan))
        return solve(planner, *arguments)

    with mock.patch.object(Replanner, "solve", recording):
        flight = fly(scenario, nominal, 0, index)
    return Recording(scenario, nominal, flight, problems)
