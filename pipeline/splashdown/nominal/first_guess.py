"""A first reference from the config alone.

The vehicle flies a gravity turn all the way up. Two one-dimensional searches set the kick angle,
for the altitude, and the payload, for the speed. A transfer ellipse then leads to the last burn.
The pieces need not join exactly: the first subproblem closes the gaps.
"""

import math
from collections.abc import Callable
from dataclasses import replace

import numpy as np
from scipy.optimize import brentq

from splashdown.layout import array_of
from splashdown.nominal.gravity_turn import fly_gravity_turn
from splashdown.nominal.wind_guess import allow_for_wind
from splashdown.physics.earth import turning_velocity
from splashdown.physics.integrate import coast
from splashdown.physics.orbits import declination, speed_at
from splashdown.physics.vectors import (
    NORTH,
    Vector,
    angle_between,
    cross,
    dot,
    norm,
    scale,
    unit,
    vector,
)
from splashdown.physics.world import make_world
from splashdown.planning.phases import Phase
from splashdown.planning.plan import AZIMUTH, KICK, PAYLOAD, Plan, body_in
from splashdown.planning.reference import Arc, segments_of, write_arc
from splashdown.planning.schedule import schedule
from splashdown.scenario import Scenario

TRANSFER_ALTITUDE = 180e3
"""Where the main ascent ends if a later burn can raise the orbit."""
BORROWED_RISE, BORROWED_PITCH_OVER = 5.0, 8.0
"""Seconds that give a freely steered vehicle a sensible first path."""
KICKS = (1e-4, 1.4)
MOST_PAYLOAD, LEAST_USED = 0.08, 0.05
"""The searches' ranges: radians, a part of the lift-off mass, and one of the last stage's burn."""
FINE, ROUGH = 1e-7, 1e-3
"""The searches' tolerances, as parts of their ranges. The height is very sensitive to the kick."""
LONGEST_LAST_BURN = 0.95
"""As a part of all that the last stage burns."""
SHORTEST_COAST = 30.0


def guess_ascent(scenario: Scenario, phases: list[Phase], plan: Plan) -> float:
    """Fill a plan that has no falls. Returns the speed that the guess lacks, in m/s."""
    earth, orbit, problem = scenario.earth, scenario.mission.orbit, plan.problem
    transfers = scenario.vehicle.stages[-1].burns > 1
    last_phase = len(phases) - (3 if transfers else 1)
    last = int(np.flatnonzero(plan.segments["phase"] == last_phase)[-1])
    low = orbit.semi_major_axis * (1 - orbit.eccentricity)
    high = orbit.semi_major_axis * (1 + orbit.eccentricity)
    if transfers:
        # The last burn is at the apogee, unless the perigee's place is prescribed.
        low, high = (
            min(low, earth.orbit_radius(TRANSFER_ALTITUDE)),
            high if orbit.perigee is None else low,
        )
    speed = speed_at(earth.mu, low, (low + high) / 2)
    final_burn = speed_at(earth.mu, high, orbit.semi_major_axis) - speed * low / high

    parameters = plan.parameters
    parameters[AZIMUTH].value = _azimuth(scenario, plan, speed)
    burns = [
        parameters[segments_of(plan, index)[0].parameter]
        for index, phase in enumerate(phases)
        if phase.free and phase.motor and phase.stage == phases[-1].stage
    ]
    burn_time = sum(burn.value for burn in burns)
    if problem.pitch_over == 0:
        problem.vertical_rise = max(problem.vertical_rise, BORROWED_RISE)
        problem.pitch_over = BORROWED_PITCH_OVER

    still_air = make_world(replace(scenario, wind=None), scenario.algorithm.j2)
    becalmed = plan._replace(worlds=array_of(still_air))

    def surplus(payload: float, used: float) -> float:
        parameters[PAYLOAD].value = payload
        unmet = 0.0
        if transfers:
            burns[-1].value, unmet = _last_burn(
                scenario, payload, final_burn, LONGEST_LAST_BURN * used * burn_time
            )
        for burn in burns[: len(burns) - transfers]:
            main_time = used * burn_time - transfers * burns[-1].value
            burn.value = main_time / (len(burns) - transfers)
        schedule(plan)
        kick = _root(lambda kick: climb(kick)[0] - earth.orbit_altitude(low), *KICKS, FINE)
        return climb(kick)[1] - speed - unmet

    def climb(kick: float) -> tuple[float, float]:
        parameters[KICK].value = kick
        return fly_gravity_turn(becalmed, last)

    payload = scenario.mission.payload
    if payload is None:
        lacking = -surplus(
            _root(lambda mass: surplus(mass, 1.0), 0.0, MOST_PAYLOAD * problem.mass, ROUGH), 1.0
        )
    else:
        lacking = -surplus(
            payload, _root(lambda used: -surplus(payload, used), LEAST_USED, 1.0, ROUGH)
        )
    if scenario.wind:
        allow_for_wind(plan, last)
    if transfers:
        _guess_transfer(scenario, plan, last_phase, low, high)
    problem.vertical_rise = scenario.vehicle.vertical_rise
    problem.pitch_over = scenario.vehicle.pitch_over
    return lacking


def _root(falling: Callable[[float], float], low: float, high: float, tolerance: float) -> float:
    """The root of a falling function, or the nearer end if it has none."""
    if not falling(low) > 0:
        return low
    if not falling(high) < 0:
        return high
    return brentq(falling, low, high, xtol=tolerance * (high - low), disp=False)


def _azimuth(scenario: Scenario, plan: Plan, speed: float) -> float:
    """Of the velocity that the vehicle must gain on the Earth's own."""
    mission, pad = scenario.mission, vector(plan.problem.position)
    cosine = math.cos(declination(pad))
    east = max(-1.0, min(1.0, math.cos(mission.orbit.inclination) / max(cosine, 1e-9)))
    north = math.sqrt(1 - east**2) * (1 if mission.northward else -1)
    ground = turning_velocity(plan.world.earth, pad)
    return math.atan2(speed * east - norm(ground), speed * north)


def _last_burn(
    scenario: Scenario, payload: float, delta_v: float, longest: float
) -> tuple[float, float]:
    """Its length by the rocket equation, and the Δv left over if it may not be that long."""
    stage = scenario.vehicle.stages[-1]
    mass, flow = stage.dry_mass + payload, stage.motor.flow[0]
    exhaust = stage.motor.thrust[0] / flow
    length = min(max(1.0, mass * math.expm1(delta_v / exhaust) / flow), longest)
    return length, max(0.0, delta_v - exhaust * math.log1p(flow * length / mass))


def _guess_transfer(scenario: Scenario, plan: Plan, phase: int, low: float, high: float) -> None:
    """The coast from radius `low` to `high`, and the last burn, in the plane of the ascent."""
    mu, orbit = scenario.earth.mu, scenario.mission.orbit
    end = segments_of(plan, phase)[-1]
    up = unit(vector(end.position[:, end.order]))
    normal = unit(cross(up, vector(end.velocity[:, end.order])))
    ahead, axis = cross(normal, up), (low + high) / 2
    sweep = math.pi
    if orbit.perigee is not None:
        node = unit(cross(NORTH, normal))
        past_node = math.copysign(angle_between(node, up), dot(cross(node, up), normal))
        sweep = (orbit.perigee - past_node) % (2 * math.pi)
    coasting, burning = segments_of(plan, phase + 1), segments_of(plan, phase + 2)
    burn_time = burning["span"].sum()
    coast_time = max(SHORTEST_COAST, sweep * math.sqrt(axis**3 / mu) - burn_time)
    plan.parameters[coasting[0].parameter].value = coast_time
    schedule(plan)
    state = scale(low, up), scale(speed_at(mu, low, axis), ahead)
    for index in (phase + 1, phase + 2):
        state = fill_coast(plan, index, *state)


def fill_coast(plan: Plan, phase: int, position: Vector, velocity: Vector) -> tuple[Vector, Vector]:
    """Fill a phase with unpowered flight, its controls along the velocity. Returns its end."""
    own = segments_of(plan, phase)
    earth, body = plan.world.earth, body_in(plan.world, own[0])
    points = plan.rules[own[0].order].points[: own[0].order + 1]
    arc = Arc(*np.zeros((3, len(own), len(points), 3)))
    for index, segment in enumerate(own):
        for point, step in enumerate(np.diff(points, prepend=0) * segment.duration):
            position, velocity = coast(earth, body, position, velocity, segment.mass[point], step)
            arc.position[index, point], arc.velocity[index, point] = position, velocity
            arc.control[index, point] = unit(velocity)
    write_arc(plan, phase, arc)
    return position, velocity
