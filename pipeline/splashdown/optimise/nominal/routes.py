"""Routes: the families of transfer by which a vehicle's free coasts can take it to an orbit.

Each leads to its own local optimum, so the cold start tries them all.
"""

import math
from collections.abc import Iterator, Sequence
from enum import Enum, auto
from typing import NamedTuple

from splashdown.model.ascent import Orbit
from splashdown.model.scenario import Scenario
from splashdown.optimise.planning.corridor import corridor
from splashdown.optimise.planning.phases import Kind, Phase
from splashdown.physics.earth import local_frame, turning_velocity
from splashdown.physics.orbits import orbit_normal, speed_at
from splashdown.physics.vectors import NORTH, Vector, angle_between, cross, scale, shift, unit
from splashdown.physics.world import Scales, make_world, pad_state

PARKING_ALTITUDE = 180e3
"""Where the main ascent ends if a later burn can raise the orbit."""
SLIGHT_TILT = math.radians(0.5)
"""A smaller change of plane is not worth a coast to the node."""


class Place(Enum):
    """Where a long coast ends."""

    APOGEE = auto()
    NODE = auto()
    """Where the ascent's plane crosses the orbit's."""
    PERIGEE = auto()
    """The target orbit's perigee, where the mission prescribes it."""


class Leg(NamedTuple):
    """A long coast, and the burns up to the next one, taken as an impulse at an apsis."""

    coast: int
    """The index of its phase."""
    place: Place
    radius: float
    opposite: float
    """The radii of that apsis and of the other one, after the burn."""
    tilt: float = 0.0
    """The change of plane."""


class Route(NamedTuple):
    name: str
    radius: float
    opposite: float
    """The apsides of the orbit on which the main ascent ends; it ends at the first."""
    legs: tuple[Leg, ...] = ()

    def speed_changes(self, mu: float) -> Iterator[float]:
        """The Δv of each leg."""
        axis = (self.radius + self.opposite) / 2
        for leg in self.legs:
            before, axis = speed_at(mu, leg.radius, axis), (leg.radius + leg.opposite) / 2
            after = speed_at(mu, leg.radius, axis)
            yield math.hypot(after * math.cos(leg.tilt) - before, after * math.sin(leg.tilt))


def routes(scenario: Scenario, phases: Sequence[Phase]) -> Iterator[Route]:
    """The routes that use every restart of the last stage. `starts.py` adds the others."""
    orbit, vehicle = scenario.mission.orbit, scenario.vehicle
    low, high = (orbit.semi_major_axis * (1 + sign * orbit.eccentricity) for sign in (-1, 1))
    parking = min(low, scenario.earth.orbit_radius(PARKING_ALTITUDE))
    coasts = [
        index
        for index, phase in enumerate(phases)
        if phase.free and phase.kind == Kind.COAST and phase.stage > vehicle.guided_stage
    ]
    restarts, tilt = vehicle.stages[-1].burns - 1, _tilt(scenario)
    waits = [Place.PERIGEE] * (orbit.perigee is not None)
    waits = waits or [Place.NODE] * (tilt > SLIGHT_TILT)

    if len(coasts) >= 2 and (waits or restarts == 2):
        depart = Leg(coasts[-2], (waits or [Place.NODE])[0], parking, high)
        arrive = Leg(coasts[-1], Place.APOGEE, high, low, tilt)
        yield Route("parking orbit and transfer", parking, parking, (depart, arrive))
    if coasts and restarts <= 1:
        for place in waits:
            leg = Leg(coasts[-1], place, low, high, tilt)
            yield Route(f"burn at the {place.name.lower()}", parking, low, (leg,))
        leg = Leg(coasts[-1], Place.APOGEE, high, low, tilt)
        yield Route("burn at the apogee", parking, high, (leg,))
        if high > low and orbit.perigee is None:
            leg = Leg(coasts[-1], Place.APOGEE, low, high, tilt)
            yield Route("burn at the perigee", parking, low, (leg,))
    if not restarts:
        yield Route("direct", low, high)


def target_normal(orbit: Orbit, normal: Vector) -> Vector:
    """The normal of the target plane. With a free node, the plane nearest to that of `normal`."""
    line = cross(NORTH, normal)
    node = math.atan2(line[1], line[0]) if orbit.node is None else orbit.node
    return orbit_normal(orbit.inclination, node)


def _tilt(scenario: Scenario) -> float:
    """The angle from the plane that the preferred launch azimuth reaches to the target plane."""
    world, azimuth = make_world(scenario, scenario.algorithm.j2), corridor(scenario).preferred
    pad, speed = pad_state(world)[0], Scales.of(scenario.earth, 1.0).speed
    _, north, east = local_frame(world.site.latitude, world.site.longitude)
    ahead = shift(scale(math.cos(azimuth), north), math.sin(azimuth), east)
    normal = unit(cross(pad, shift(turning_velocity(world.earth, pad), speed, ahead)))
    return angle_between(normal, target_normal(scenario.mission.orbit, normal))
