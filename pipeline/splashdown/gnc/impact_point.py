"""Where the guided stage would fall, for a law of the user's own."""

import math
from typing import NamedTuple

from numpy.typing import ArrayLike

from splashdown.errors import InputError
from splashdown.gnc.navigation import as_vector
from splashdown.model.bodies import guided_body
from splashdown.model.scenario import Scenario
from splashdown.physics.earth import fixed_vertical
from splashdown.physics.integrate import NO_TRACK, TO_GROUND, descend
from splashdown.physics.world import downrange, make_world


class Impact(NamedTuple):
    """All are NaN if the stage would still be up after about a revolution."""

    latitude: float
    longitude: float
    """Geodetic and Earth-fixed, in radians."""
    time: float
    """From lift-off."""
    downrange: float
    """Along the ground from the launch site, in m."""


def predict_impact(
    scenario: Scenario, time: float, position: ArrayLike, velocity: ArrayLike
) -> Impact:
    """The empty guided stage's impact, if it were dropped at this time in this inertial state.

    It falls through guidance's model: the mean air and wind, with none of a flight's errors.
    """
    state = as_vector("position", position), as_vector("velocity", velocity)
    if not (math.isfinite(time + sum(state[0]) + sum(state[1])) and any(state[0])):
        raise InputError(f"an impact needs a finite time and state, not {time!r} s and {state}")
    body = guided_body(scenario.vehicle)
    world = make_world(scenario, scenario.algorithm.j2, body.name)
    falling = world.earth, world.spent_stage, *state, body.falling_mass
    duration, place, _, _ = descend(*falling, TO_GROUND, NO_TRACK)
    if math.isnan(duration):
        return Impact(*[math.nan] * len(Impact._fields))
    x, y, z = fixed_vertical(world.earth, time + duration, place)
    distance = float(downrange(world, time + duration, place)[0])
    return Impact(math.atan2(z, math.hypot(x, y)), math.atan2(y, x), time + duration, distance)
