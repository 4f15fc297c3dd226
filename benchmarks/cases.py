"""The scenarios that the benchmark's parts share."""

from functools import cache

from splashdown import load_config, solve_nominal
from splashdown.model.records import Nominal
from splashdown.model.scenario import Scenario

ALGORITHMS = ("single_return", "multi_return", "flyable")


@cache
def solved(*overrides: str) -> tuple[Scenario, Nominal]:
    """On the sphere, unless they choose an Earth. A nominal takes as long as dozens of flights."""
    scenario = load_config("earth=sphere", *overrides)
    return scenario, solve_nominal(scenario)
