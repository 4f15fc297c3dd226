"""The nominal's impacts: where each body falls or how high it stays, and the vehicle's trace."""

import math
from typing import Any

import numpy as np

from splashdown.debris.descent import ballistic_coefficient
from splashdown.debris.falls import impacts_of
from splashdown.geography.gnomonic import angles
from splashdown.model.arrays import Array
from splashdown.model.bodies import guided_body
from splashdown.model.scenario import Scenario
from splashdown.model.trajectory import trajectory_of
from splashdown.optimise.nominal.verdict import Verdict
from splashdown.optimise.planning.plan import Plan
from splashdown.physics.earth import Globe, locate
from splashdown.physics.integrate import coast
from splashdown.physics.orbits import perigee_radius
from splashdown.physics.vectors import vector

SAMPLES_A_FALL = 201


def nominal_fall(scenario: Scenario, plan: Plan, verdict: Verdict) -> dict[str, Any]:
    """The guided stage's, from its burnout."""
    world, landing, mass = plan.world, verdict.landing, plan.problem.spent_mass
    burnout, position, velocity = verdict.separations[guided_body(scenario.vehicle)]
    times, step = np.linspace(burnout, burnout + landing.duration, SAMPLES_A_FALL, retstep=True)
    positions = []
    for _ in times[:-1]:
        positions.append(position)
        position, velocity = coast(world.earth, world.spent_stage, position, velocity, mass, step)
    places = locate(world.earth, times, np.array([*positions, landing.place]))
    return {
        "burnout_time": burnout,
        "splashdown_latitude": float(places[-1].latitude),
        "splashdown_longitude": float(places[-1].longitude),
        "splashdown_downrange": landing.downrange,
        "fall_time": times,
        "fall_altitude": places["height"].copy(),
        "fall_latitude": places["latitude"].copy(),
        "fall_longitude": places["longitude"].copy(),
    }


def nominal_bodies(scenario: Scenario, earth: Globe, verdict: Verdict) -> dict[str, Any]:
    separations, debris, end = verdict.separations, verdict.debris, verdict.samples["state"][-1]
    falling = [body for body in debris if math.isfinite(debris[body].times[0])]
    orbiting = {body.name: separations[body][1:] for body in debris if body not in falling}
    orbiting[scenario.vehicle.stages[-1].name] = vector(end), vector(end[3:])
    perigees = (perigee_radius(earth.mu, *state) for state in orbiting.values())
    return {
        "body": tuple(body.name for body in falling),
        "guided_body": guided_body(scenario.vehicle).name,
        "ballistic_coefficient": np.array([ballistic_coefficient(body) for body in falling]),
        **vars(trajectory_of([separations[b] for b in falling], [b.mass for b in falling])),
        **vars(impacts_of([debris[body] for body in falling])),
        "orbiting_body": tuple(orbiting),
        "orbiting_perigee": np.array(list(map(scenario.earth.orbit_altitude, perigees))),
    }


def nominal_trace(times: Array, places: Array) -> dict[str, Any]:
    """The impact point at each whole second, and its whole trace with one NaN for each break."""
    latitude, longitude = angles(places)
    seconds, falls = np.searchsorted(times, np.arange(int(times[-1]) + 1)), np.isfinite(latitude)
    kept = falls | np.r_[False, falls[:-1]]
    return {
        "iip_time": times[seconds],
        "iip_latitude": latitude[seconds],
        "iip_longitude": longitude[seconds],
        "trace_time": times[kept],
        "trace_latitude": latitude[kept],
        "trace_longitude": longitude[kept],
    }
