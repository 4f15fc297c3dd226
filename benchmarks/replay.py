"""Recording the guidance problems of a whole flight, and solving them again with any solver."""

from dataclasses import dataclass, replace
from time import perf_counter
from unittest import mock

import numpy as np

from splashdown import fly, load_config, solve_nominal
from splashdown.guidance.replanner import Replanner
from splashdown.planning.plan import Plan, Snapshot, restore, snapshot
from splashdown.planning.warm_start import guidance_plan
from splashdown.records import Flight, Nominal, Outcome
from splashdown.scenario import Scenario
from splashdown.solvers.condensed import Condensed

RESULT = np.dtype([("seconds", float), ("mass", float), ("iterations", int), ("solved", bool)])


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

    def replay(self, solver: str, cycles: range | list[int], peer=None) -> np.ndarray:
        """A `RESULT` for each cycle. A `peer` stands in for the cone solver."""
        scenario = replace(self.scenario, solver=replace(self.scenario.solver, name=solver))
        plan = self.plan()
        planner = Replanner(scenario, plan, plan.problem.burnout, peer and Condensed(plan, peer))
        flying, results = planner.steering()[0], []
        for cycle in cycles:
            restore(plan, self.problems[cycle])
            started = perf_counter() - (peer.uncharged if peer else 0)
            command = planner.solve(flying, np.inf)
            seconds = perf_counter() - (peer.uncharged if peer else 0) - started
            solved = command.outcome < Outcome.UNCONVERGED
            results.append((seconds, command.final_mass, command.iterations, solved))
        return np.array(results, RESULT)


def record(*overrides: str, index: int = 0) -> Recording:
    scenario, problems, solve = load_config(*overrides), [], Replanner.solve
    nominal = solve_nominal(scenario)

    def recording(planner: Replanner, *arguments):
        problems.append(snapshot(planner.plan))
        return solve(planner, *arguments)

    with mock.patch.object(Replanner, "solve", recording):
        flight = fly(scenario, nominal, 0, index)
    return Recording(scenario, nominal, flight, problems)
