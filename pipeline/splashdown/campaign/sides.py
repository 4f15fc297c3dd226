"""Which bodies a search serves, and how far their debris reaches in stored flights."""

import numpy as np

from splashdown.model.arrays import Array
from splashdown.model.bodies import flown_bodies
from splashdown.model.records import Nominal, Status
from splashdown.model.scenario import Scenario
from splashdown.safety.frame import Frame, downrange_frame
from splashdown.store.columns import Columns

PLACES = ("status", "debris_longitude", "debris_latitude")
"""The variables that a reach depends on."""


def searched_bodies(scenario: Scenario, nominal: Nominal) -> list[str]:
    """Those that are flown and fall in the nominal, the guided stage first."""
    names = [body.name for body in flown_bodies(scenario) if body.name in nominal.body]
    return sorted(names, key=lambda name: name != nominal.guided_body)


def frame_of(body: str, scenario: Scenario, nominal: Nominal, flights: Columns) -> Frame:
    row = nominal.body.index(body)
    impact = nominal.impact_longitude[row], nominal.impact_latitude[row]
    dropped = np.abs(nominal.time - nominal.separation_time[row]).argmin()
    behind = nominal.longitude[dropped], nominal.latitude[dropped]
    if body == nominal.guided_body:  # it alone may fall more than half-way round
        late = 3 * len(nominal.fall_time) // 4
        behind = nominal.fall_longitude[late], nominal.fall_latitude[late]
    frame = downrange_frame(np.degrees(impact), np.degrees(behind))
    return frame.turned_to(_outline(body, scenario, flights)[flights["status"] == Status.SCORED])


def reach_of(body: str, frame: Frame, scenario: Scenario, flights: Columns) -> Array:
    return frame.reach(_outline(body, scenario, flights), flights["status"] == Status.SCORED)


def _outline(body: str, scenario: Scenario, flights: Columns) -> Array:
    corners = np.stack([flights["debris_longitude"], flights["debris_latitude"]], axis=-1)
    if not corners.size:  # every flight ended in an error
        return np.full((len(corners), 1, 2), np.nan)
    return corners[:, [each.name for each in flown_bodies(scenario)].index(body)]
