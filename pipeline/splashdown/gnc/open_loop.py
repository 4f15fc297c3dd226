"""The baseline with no feedback: the nominal's steering, against the clock."""

import math

from splashdown.gnc.command import Command
from splashdown.gnc.replanner import Measurement, Replanner
from splashdown.gnc.steering import Steering
from splashdown.model.records import Nominal
from splashdown.model.scenario import Scenario


class OpenLoop:
    """One cycle, which looks at no measurement."""

    def __init__(self, scenario: Scenario, nominal: Nominal, planner: Replanner):
        pass

    def retry_time(self, time: float) -> float:
        return math.inf

    def step(self, state: Measurement, flying: Steering) -> Command:
        return Command(flying, math.inf)
