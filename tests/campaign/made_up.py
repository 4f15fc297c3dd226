"""In place of `fly_dice`: flights that cost nothing, and scatter north and east as a Gaussian."""

import numpy as np

from splashdown.model.bodies import flown_bodies
from splashdown.model.records import Flight, Status

SIGMAS = np.array([40e3, 5e3])


def fly(scenario, nominal, dice, history_step, sigmas=SIGMAS, fails_beyond=np.inf):
    normals = dice.stream(0).standard_normal(3)
    if normals[0] > fails_beyond:
        return Flight(status=Status.DIVERGED, reason="made up")
    rows = [nominal.body.index(body.name) for body in flown_bodies(scenario)]
    north, east = sigmas * normals[:2] / nominal.earth_radius
    latitude, time = nominal.impact_latitude[rows] + north, nominal.impact_time[rows] + normals[0]
    longitude = nominal.impact_longitude[rows] + east / np.cos(latitude)
    return Flight(
        status=Status.SCORED,
        payload_mass=nominal.payload_mass + normals[2],
        propellant_margin=normals[2],
        splashdown_latitude=latitude[-1],
        splashdown_longitude=longitude[-1],
        draw_velocity_along=normals[0],
        draw_velocity_cross=normals[1],
        draw_altitude=normals[2],
        impact_latitude=latitude,
        impact_longitude=longitude,
        impact_time=time,
        debris_latitude=latitude[:, np.newaxis],
        debris_longitude=longitude[:, np.newaxis],
        debris_first_time=time,
        debris_last_time=time,
    )
