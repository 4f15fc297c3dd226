"""A scenario's Earth, launch site and bodies, packed for the kernels."""

import math
from dataclasses import dataclass
from functools import lru_cache

import numpy as np

from splashdown.kernels.jit import kernel
from splashdown.kernels.layout import Record, array_of, join, record, slot
from splashdown.model.arrays import Array
from splashdown.model.ascent import Atmosphere, Drag, Earth, Wind
from splashdown.model.imported import Imported
from splashdown.model.scenario import Scenario
from splashdown.physics.air import add_errors, fill_air
from splashdown.physics.curves import Curve, fit_held
from splashdown.physics.earth import (
    Globe,
    fill_globe,
    ground_distance,
    inertial_longitude,
    position_at,
    turning_velocity,
)
from splashdown.physics.vectors import ZERO, Vector, dot

MACH_MARGIN = 0.1
"""Beyond each end of a drag table, its slope falls to zero within this."""


class Body(Record):
    """The drag of one body. A record of zeros has no drag."""

    area: float = slot("m²", "reference area")
    mach_dependent: bool = slot("1", "whether the coefficient varies at all")
    coefficient: Curve = slot("1", "of drag, against Mach number")


class Site(Record):
    latitude: float = slot("rad", "north positive")
    longitude: float = slot("rad", "Earth-fixed, east positive")
    altitude: float = slot("m", "of the pad")


class World(Record):
    earth: Globe = slot("1", "the Earth, with its air")
    site: Site = slot("1", "the launch site")
    vehicle: Body = slot("1", "the whole vehicle, as it climbs")
    spent_stage: Body = slot("1", "the guided stage, as it falls")


@dataclass(frozen=True)
class Scales:
    """The units of the paper's scaled problem."""

    length: float
    speed: float
    time: float
    mass: float

    @classmethod
    def of(cls, earth: Earth, mass: float) -> "Scales":
        length = earth.orbit_radius(0.0)
        speed = math.sqrt(earth.mu / length)
        return cls(length, speed, length / speed, mass)


def wiener_time(scenario: Scenario) -> float:
    """The time unit of the white noise."""
    return scenario.noise.wiener_time or Scales.of(scenario.earth, 1.0).time


def white_intensity(scenario: Scenario) -> float:
    """The variance of Δv along the thrust, for each unit of ∫(T/m)² dt."""
    noise = scenario.noise
    return noise.disturbance**2 * (1 + noise.parallel_ratio**2) * wiener_time(scenario)


def make_world(scenario: Scenario | Imported, j2: bool, body: str | None = None) -> World:
    """With the wind that this `body` falls through. It is cached and shared: do not change it."""
    wind = next((own for name, own in scenario.winds if name == body), scenario.wind)
    if isinstance(scenario, Imported):
        return _world(scenario.earth, j2, scenario.atmosphere, wind)
    mission, vehicle = scenario.mission, scenario.vehicle
    site = mission.site_latitude, mission.site_longitude, mission.site_altitude
    drags = vehicle.drag, vehicle.spent_drag
    return _world(scenario.earth, j2, scenario.atmosphere, wind, site, drags)


@lru_cache(maxsize=16)
def _world(
    earth: Earth,
    j2: bool,
    air: Atmosphere,
    wind: Wind | None,
    site: Vector = ZERO,
    drags: tuple[Drag, ...] = (),
) -> World:
    world = record(World)
    world.site.latitude, world.site.longitude, world.site.altitude = site
    fill_globe(world.earth, earth, j2, world.site.altitude)
    fill_air(world.earth, air, wind)
    for body, drag in zip((world.vehicle, world.spent_stage), drags, strict=False):
        fill_body(body, drag)
    return world


def fill_body(body: Body, drag: Drag) -> None:
    body.area, body.mach_dependent = drag.area, len(set(drag.coefficient)) > 1
    fit_held(body.coefficient, np.array(drag.mach), np.array(drag.coefficient), MACH_MARGIN)


def with_air_errors(world: World, *errors: Array) -> World:
    """A copy of the world, to whose air `add_errors` has added these errors, if there are any."""
    copy = join([array_of(world)])[0]
    if errors:
        add_errors(copy.earth, *errors)
    return copy


def pad_state(world: World) -> tuple[Vector, Vector]:
    """Position and velocity at lift-off."""
    site = world.site
    position = position_at(world.earth, site.latitude, site.longitude, site.altitude)
    return position, turning_velocity(world.earth, position)


@kernel
def downrange(world: World, time: float, position: Vector) -> tuple[float, Vector, float]:
    """The distance along the ground from the launch site, in m; its slopes by position and time."""
    earth, site = world.earth, world.site
    longitude = inertial_longitude(earth, site.longitude, time)
    distance, gradient = ground_distance(earth, site.latitude, longitude, position)
    return distance, gradient, -dot(gradient, turning_velocity(earth, position))
