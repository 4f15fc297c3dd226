"""The public name of what is flown. Its parts are described in `model/`."""

from splashdown.model.scenario import Scenario

__all__ = ["Scenario"]
