"""The fields of a `Nominal` that tell of its falls and its impact point, whatever flew it."""

import math
from collections.abc import Mapping
from typing import Any

import numpy as np

from splashdown.debris.descent import Debris, ballistic_coefficient
from splashdown.debris.falls import impacts_of
from splashdown.geography.gnomonic import angles
from splashdown.model.arrays import Array
from splashdown.model.ascent import Earth
from splashdown.model.spent_body import SpentBody
from splashdown.model.trajectory import Separation, trajectory_of
from splashdown.physics.earth import Globe, locate
from splashdown.physics.integrate import coast
from splashdown.physics.orbits import perigee_radius
from splashdown.physics.vectors import Vector
from splashdown.physics.world import Body

SAMPLES_A_FALL = 201


def fall_fields(
    earth: Globe, shape: Body, mass: float, start: Separation, duration: float, end: Vector
) -> dict[str, Any]:
    """The path of the one body whose fall is kept. It lands at the inertial position `end`."""
    times, step = np.linspace(start.time, start.time + duration, SAMPLES_A_FALL, retstep=True)
    states = [(start.position, start.velocity)]
    for _ in times[2:]:
        states.append(coast(earth, shape, *states[-1], mass, step))
    places = locate(earth, times, np.array([*(each[0] for each in states), end]))
    return {
        "burnout_time": start.time,
        "splashdown_latitude": float(places[-1].latitude),
        "splashdown_longitude": float(places[-1].longitude),
        "fall_time": times,
        "fall_altitude": places["height"].copy(),
        "fall_latitude": places["latitude"].copy(),
        "fall_longitude": places["longitude"].copy(),
    }


def body_fields(
    earth: Earth,
    separations: Mapping[SpentBody, Separation],
    debris: Mapping[SpentBody, Debris],
    injected: Mapping[str, tuple[Vector, Vector]],
) -> dict[str, Any]:
    """`injected` has the position and velocity of what else ends in orbit."""
    falling = [body for body in debris if math.isfinite(debris[body].times[0])]
    orbiting = {body.name: separations[body][1:] for body in debris if body not in falling}
    orbiting |= injected
    perigees = (perigee_radius(earth.mu, *state) for state in orbiting.values())
    return {
        "body": tuple(body.name for body in falling),
        "ballistic_coefficient": np.array([ballistic_coefficient(body) for body in falling]),
        "distinct_states": np.zeros(len(falling), int),
        **vars(trajectory_of([separations[b] for b in falling], [b.mass for b in falling])),
        **vars(impacts_of([debris[body] for body in falling])),
        "orbiting_body": tuple(orbiting),
        "orbiting_perigee": np.array(list(map(earth.orbit_altitude, perigees))),
    }


def trace_fields(times: Array, places: Array) -> dict[str, Any]:
    """The impact point at each whole second, and its whole trace with one NaN for each break."""
    latitude, longitude = angles(places)
    seconds = np.searchsorted(times, np.arange(math.ceil(times[0]), int(times[-1]) + 1))
    falls = np.isfinite(latitude)
    kept = falls | np.r_[False, falls[:-1]]
    return {
        "iip_time": times[seconds],
        "iip_latitude": latitude[seconds],
        "iip_longitude": longitude[seconds],
        "trace_time": times[kept],
        "trace_latitude": latitude[kept],
        "trace_longitude": longitude[kept],
    }
