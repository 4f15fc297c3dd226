"""The baseline with no feedback: the nominal's steering, against the clock."""

import math

from splashdown.guidance.command import Command
from splashdown.guidance.replanner import Measurement, Replanner
from splashdown.guidance.steering import Steering
from splashdown.records import Nominal
from splashdown.scenario import Scenario


class OpenLoop:
    """One cycle, which looks at no measurement."""

    def __init__(self, scenario: Scenario, nominal: Nominal, planner: Replanner):
        pass

    def retry_time(self, time: float) -> float:
        return math.inf

    def step(self, state: Measurement, flying: Steering) -> Command:
        return Command(flying, math.inf)
