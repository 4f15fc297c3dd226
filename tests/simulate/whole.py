"""For the tests of whole flights."""

import numpy as np

from splashdown.geography.gnomonic import verticals

CALM = "noise=none", "noise.lower_stages=true"
POINT_MASS = *CALM, "algorithm=flyable"
RIGID = *POINT_MASS, "noise.rigid_body=true"
LIQUID = "vehicle=two_stage_liquid", "mission=leo_canaveral"
SOLID = "vehicle=small_solid", "mission=sso_vandenberg"
BOOSTED = "vehicle=heavy_boosted", "mission=gto_tanegashima"
LAUNCHERS = [(), ("mission=vv12",), LIQUID, SOLID, BOOSTED]


def metres(record, other):
    """Between each body's two impacts."""
    places = (verticals(each.impact_latitude, each.impact_longitude) for each in (record, other))
    return 6378e3 * np.linalg.norm(np.subtract(*places), axis=1)


def on_every_stage(key):
    return [f"vehicle.stages.{stage}.attitude.{key}" for stage in range(4)]
