"""Each body's debris as the fields that a nominal and a flight store."""

import math
from collections.abc import Sequence
from typing import Any

import numpy as np

from splashdown.debris.descent import Debris, ballistic_coefficient, come_down
from splashdown.geography.gnomonic import angles, convex_outline, verticals
from splashdown.model.bodies import guided_body
from splashdown.model.scenario import Scenario
from splashdown.optimise.nominal.verify import Verdict
from splashdown.physics.earth import Globe, Place
from splashdown.physics.orbits import perigee_radius
from splashdown.physics.vectors import vector

UNKNOWN = Debris(np.full(1, math.nan), np.full((1, 3), math.nan))


def impact_fields(falls: Sequence[Debris]) -> dict[str, Any]:
    """A row for each body. If any of its pieces stays up, its debris has no outline."""
    outlines = [convex_outline(each.places) if each.is_down else UNKNOWN.places for each in falls]
    corners = np.full((len(falls), max(map(len, outlines)), 3), math.nan)
    for row, outline in zip(corners, outlines, strict=True):
        row[: len(outline)] = outline
    impact, debris = angles(np.array([each.places[0] for each in falls])), angles(corners)
    return {
        "impact_latitude": impact[0],
        "impact_longitude": impact[1],
        "impact_time": np.array([each.times[0] for each in falls]),
        "debris_latitude": debris[0],
        "debris_longitude": debris[1],
        "debris_first_time": np.array([each.times.min() for each in falls]),
        "debris_last_time": np.array([each.times.max() for each in falls]),
    }


def nominal_bodies(
    scenario: Scenario, earth: Globe, verdict: Verdict, splashdown: tuple[float, Place]
) -> dict[str, Any]:
    """`splashdown` is the guided stage's time and place, so that no file has two for it."""
    guided, (time, place) = guided_body(scenario.vehicle), splashdown
    separations, end = verdict.separations, verdict.samples["state"][-1]
    debris = {body: come_down(earth, body, start) for body, start in separations.items()}
    debris[guided].times[0] = time
    debris[guided].places[0] = verticals(place.latitude, place.longitude)
    falling = [body for body in debris if math.isfinite(debris[body].times[0])]
    orbiting = {body.name: separations[body][1:] for body in debris if body not in falling}
    orbiting[scenario.vehicle.stages[-1].name] = vector(end), vector(end[3:])
    perigees = np.array([perigee_radius(earth.mu, *state) for state in orbiting.values()])
    return {
        "body": tuple(body.name for body in falling),
        "guided_body": guided.name,
        "separation_time": np.array([separations[body].time for body in falling]),
        "ballistic_coefficient": np.array([ballistic_coefficient(body) for body in falling]),
        **impact_fields([debris[body] for body in falling]),
        "orbiting_body": tuple(orbiting),
        "orbiting_perigee": perigees - scenario.earth.orbit_radius(0.0),
    }
