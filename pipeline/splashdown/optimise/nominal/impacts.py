"""The nominal's impacts: where each body falls or how high it stays, and the vehicle's trace."""

import math
from typing import Any

import numpy as np

from splashdown.debris.descent import ballistic_coefficient
from splashdown.debris.falls import impacts_of
from splashdown.geography.gnomonic import angles, verticals
from splashdown.model.arrays import Array
from splashdown.model.bodies import guided_body
from splashdown.model.scenario import Scenario
from splashdown.model.trajectory import trajectory_of
from splashdown.optimise.nominal.verdict import Verdict
from splashdown.physics.earth import Globe, Place
from splashdown.physics.orbits import perigee_radius
from splashdown.physics.vectors import vector


def nominal_bodies(
    scenario: Scenario, earth: Globe, verdict: Verdict, splashdown: tuple[float, Place]
) -> dict[str, Any]:
    """`splashdown` is the time and place at which the verification found the guided stage."""
    guided, (time, place) = guided_body(scenario.vehicle), splashdown
    separations, end = verdict.separations, verdict.samples["state"][-1]
    debris = verdict.debris
    debris[guided].times[0] = time
    debris[guided].places[0] = verticals(place.latitude, place.longitude)
    falling = [body for body in debris if math.isfinite(debris[body].times[0])]
    orbiting = {body.name: separations[body][1:] for body in debris if body not in falling}
    orbiting[scenario.vehicle.stages[-1].name] = vector(end), vector(end[3:])
    perigees = (perigee_radius(earth.mu, *state) for state in orbiting.values())
    return {
        "body": tuple(body.name for body in falling),
        "guided_body": guided.name,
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
