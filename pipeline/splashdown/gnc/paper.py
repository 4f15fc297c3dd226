"""The paper's cycle (sections 4.1 and 4.4): `single_return`, `multi_return` and `open_loop`."""

import math
from functools import lru_cache

from splashdown.gnc.command import Command
from splashdown.gnc.navigation import Measurement
from splashdown.gnc.planner import SHORTEST_HORIZON
from splashdown.gnc.replanner import Replanner
from splashdown.gnc.steering import Steering
from splashdown.gnc.tracker import Tracker
from splashdown.model.records import Nominal
from splashdown.model.scenario import Scenario
from splashdown.optimise.planning.plan import Plan, fresh_copy
from splashdown.optimise.planning.pricing import keep_to_nominal
from splashdown.optimise.planning.warm_start import guidance_plan, solves_as_published


@lru_cache(maxsize=8)
def _tracked_template(scenario: Scenario, nominal: Nominal) -> Plan:
    return keep_to_nominal(guidance_plan(scenario, nominal))


class PaperCycle:
    """Solves until the nominal burnout, and then holds the last plan's final direction. `open_loop`
    never solves, and so flies the nominal's steering against the clock."""

    def __init__(self, scenario: Scenario, nominal: Nominal):
        if solves_as_published(scenario, nominal):
            plan = guidance_plan(scenario, nominal)
            self._planner: Replanner | Tracker = Replanner(scenario, plan, plan.problem.burnout)
        else:
            plan = fresh_copy(_tracked_template(scenario, nominal))
            self._planner = Tracker(scenario, plan, plan.problem.burnout, is_bounded=False)
        self._period = scenario.algorithm.period
        solves = scenario.algorithm.name != "open_loop"
        self._end = nominal.burnout_time - SHORTEST_HORIZON if solves else -math.inf

    def retry_time(self, time: float) -> float:
        return time + self._period if time + self._period < self._end else math.inf

    def step(self, state: Measurement, flying: Steering) -> Command:
        if state.time >= self._end:
            return Command(flying, math.inf)
        self._planner.start_from(state, state.time)
        return self._planner.solve(flying, self.retry_time(state.time))
