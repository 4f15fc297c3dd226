"""How far a sphere's splash-down is from the real Earth's."""

import math
from dataclasses import replace
from typing import Any

import numpy as np

from splashdown.nominal.reflight import fly_fall
from splashdown.physics.earth import Place, ground_distance, inertial_longitude, locate
from splashdown.physics.vectors import vector
from splashdown.physics.world import make_world
from splashdown.records import Array
from splashdown.scenario import Earth, Scenario

WGS_84 = Earth(3.986004418e14, 6378137.0, 7.292115e-5, 1.08262668e-3, 1 / 298.257223563)
EARTH_SIZED = 0.005
"""A sphere whose size differs from WGS 84's by more than this part stands for another body."""


def fall_on_ellipsoid(
    scenario: Scenario, time: float, burnout: Array, on_sphere: Place
) -> dict[str, Any]:
    """The nominal's `ellipsoid_` fields, where it has them: the same state in the same air."""
    earth, vehicle = scenario.earth, scenario.vehicle
    size = earth.orbit_radius(0.0) / WGS_84.orbit_radius(0.0)
    if earth.flattening or not math.isclose(size, 1.0, rel_tol=EARTH_SIZED):
        return {}
    world = make_world(replace(scenario, earth=WGS_84), j2=True)
    fall = fly_fall(world, vehicle.stages[vehicle.guided_stage].dry_mass, burnout)
    if not fall.landed:
        return {}
    arrival, end = time + fall.time[-1], fall.position[-1]
    place = locate(world.earth, np.array([arrival]), np.array([end]))[0]
    start = on_sphere.latitude, inertial_longitude(world.earth, on_sphere.longitude, arrival)
    return {
        "ellipsoid_latitude": float(place.latitude),
        "ellipsoid_longitude": float(place.longitude),
        "ellipsoid_shift": float(ground_distance(world.earth, *start, vector(end))[0]),
    }
