from functools import cache

import pytest

from splashdown import load_config, solve_nominal


@cache
def _solved(*overrides):
    scenario = load_config(*overrides)
    return scenario, solve_nominal(scenario)


@pytest.fixture(scope="session")
def solved():
    """The scenario and its nominal, for these overrides."""
    return _solved


@pytest.fixture(scope="session")
def paper():
    return load_config()
