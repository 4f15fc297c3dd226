"""The headings on which a mission lets the vehicle leave the pad.

Azimuths are clockwise from north, and are not wrapped: a corridor that spans north starts below 0.
"""

import math
from typing import NamedTuple

from splashdown.model.scenario import Scenario
from splashdown.physics.earth import local_frame, turning_velocity
from splashdown.physics.orbits import declination, orbit_normal
from splashdown.physics.vectors import cross, dot, norm
from splashdown.physics.world import Scales, make_world, pad_state

SIDE_MARGIN = math.radians(0.1)
"""By how much a northward launch heads north of due east, if its orbit's plane does by more."""
BEND = math.radians(4)
"""The Earth's turning may bend the track this far from the pitch-over's azimuth."""


class Corridor(NamedTuple):
    preferred: float
    """The allowed azimuth that is nearest to the orbit's plane."""
    left: float = math.nan
    right: float = math.nan
    """The corridor's edges, at most half a turn apart. NaN leaves the heading free."""


def corridor(scenario: Scenario) -> Corridor:
    """The allowed headings. A given node or range of azimuths overrules `mission.direction`."""
    mission = scenario.mission
    natural = plane_azimuth(scenario, mission.northward)
    sided = mission.orbit.node is None and has_two_planes(scenario)
    if mission.launch_azimuth is None:
        return _one_side(natural) if sided else Corridor(natural)
    allowed = _around(natural, *mission.launch_azimuth)
    if math.cos(allowed.preferred) * math.cos(natural) <= 1e-9:  # the range is on the other side
        other = plane_azimuth(scenario, not mission.northward)
        ways = [
            (_around(azimuth, *mission.launch_azimuth), azimuth) for azimuth in (natural, other)
        ]
        return max(ways, key=lambda way: math.cos(way[0].preferred - way[1]))[0]
    if not sided:
        return allowed
    side = _one_side(allowed.preferred)
    return allowed._replace(left=max(allowed.left, side.left), right=min(allowed.right, side.right))


def _one_side(azimuth: float) -> Corridor:
    """All northward headings, or all southward ones: whichever include this azimuth."""
    middle = math.pi * round(azimuth / math.pi)
    half = math.pi / 2 - min(SIDE_MARGIN, (math.pi / 2 - abs(azimuth - middle)) / 2)
    return Corridor(azimuth, middle - half, middle + half)


def _around(azimuth: float, low: float, high: float) -> Corridor:
    """The range from low to high, cut to the half turn of it that is nearest to this azimuth."""
    half = ((high - low) % math.tau or high - low) / 2
    middle = low + half
    preferred = middle + max(-half, min(half, math.remainder(azimuth - middle, math.tau)))
    width = min(2 * half, math.pi)
    left = max(middle - half, min(preferred - width / 2, middle + half - width))
    return Corridor(preferred, left, left + width)


def has_two_planes(scenario: Scenario) -> bool:
    """Whether the target inclination can be reached both northbound and southbound."""
    inclination = scenario.mission.orbit.inclination
    site = abs(declination(pad_state(make_world(scenario, scenario.algorithm.j2))[0]))
    return min(inclination, math.pi - inclination) > site + 1e-9


def plane_azimuth(scenario: Scenario, northward: bool) -> float:
    """The launch azimuth into the orbit's plane, allowing for the Earth's rotation."""
    world, orbit = make_world(scenario, scenario.algorithm.j2), scenario.mission.orbit
    pad = pad_state(world)[0]
    east = math.cos(orbit.inclination) / max(math.cos(declination(pad)), 1e-9)
    east = max(-1.0, min(1.0, east))
    north = math.sqrt(1 - east**2) * (1 if northward else -1)
    if orbit.node is not None:
        up, *axes = local_frame(world.site.latitude, world.site.longitude)
        along = cross(orbit_normal(orbit.inclination, orbit.node), up)
        north, east = (dot(along, axis) / max(norm(along), 1e-9) for axis in axes)
    speed = Scales.of(scenario.earth, 1.0).speed
    return math.atan2(speed * east - norm(turning_velocity(world.earth, pad)), speed * north)
