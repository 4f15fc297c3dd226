"""What tips a gravity turn over besides its kick, and how the cold start allows for that.

A breeze of 5 m/s turns a vehicle that climbs at 50 m/s by 6°. On a sphere, the vertical is up to
0.1° off the plumb line, and a slow vehicle drifts toward the equator. Either may be more than the
whole kick, so that the pitch-over must lean away from where the vehicle is to go.
"""

import math
from dataclasses import replace

import numpy as np
from scipy.optimize import least_squares

from splashdown.layout import array_of, join
from splashdown.nominal.ascent import NARROW, Ascent
from splashdown.nominal.rough_flight import Goal, fly_roughly
from splashdown.physics.earth import gravity, turning_velocity
from splashdown.physics.orbits import declination
from splashdown.physics.vectors import subtract
from splashdown.physics.world import make_world, pad_state
from splashdown.planning.corridor import SIDE_MARGIN
from splashdown.planning.phases import Kind, Phase
from splashdown.planning.plan import AZIMUTH, KICK, Plan, Side, restore, snapshot
from splashdown.planning.side_conditions import side_condition
from splashdown.records import Array
from splashdown.scenario import Scenario

MATCHED = 1e-3
"""Radians within which a heading is the one without drift."""
SLIGHTEST_KICK = 2e-3
"""Radians. The plumb line alone may be off by as much."""
LONGEST_SEGMENT = 8.0
"""Seconds of the first stage's gravity turn. Longer ones miss the shear that it follows."""


def resolving_wind(phase: Phase) -> Phase:
    if phase.kind != Kind.GRAVITY_TURN or phase.stage > 0:
        return phase
    segments = max(phase.grid.segments, math.ceil(phase.duration / LONGEST_SEGMENT))
    return replace(phase, grid=replace(phase.grid, segments=segments))


def must_lean(ascent: Ascent) -> bool:
    """Whether a drift has used up the kick, or pinned the pitch-over to an edge of the corridor
    that the vehicle itself stays clear of."""
    plan = ascent.plan
    kick, azimuth = plan.parameters[KICK], plan.parameters[AZIMUTH]
    if ascent.leans or not plan.problem.pitch_over:
        return False
    if kick.value < SLIGHTEST_KICK:
        return True
    margin = NARROW if ascent.scenario.mission.launch_azimuth else 2 * SIDE_MARGIN
    edges = (Side.LEFT, azimuth.lower), (Side.RIGHT, azimuth.upper)
    return any(
        abs(azimuth.value - edge) < MATCHED and side_condition(plan, side)[0] < -margin
        for side, edge in edges
    )


def without_drift(scenario: Scenario, plan: Plan) -> Plan:
    """The same plan in still air, with the pad's vertical along the plumb line."""
    worlds = join([array_of(make_world(replace(scenario, wind=None), scenario.algorithm.j2))])
    earth, (pad, velocity) = worlds[0].earth, pad_state(worlds[0])
    upward = subtract(turning_velocity(earth, velocity), gravity(earth, pad))
    worlds[0].site.latitude = declination(upward)
    return plan._replace(worlds=worlds)


def allow_for_drift(plan: Plan, goal: Goal) -> None:
    """Find the pitch-over that leads to the reference's headings, and fly it to the goal.

    Each segment's end is matched in turn, so that no search has to start from a crash. If none is
    found, the reference stays, and its gaps are left to the optimiser.
    """
    calm, kick, azimuth = snapshot(plan), plan.parameters[KICK], plan.parameters[AZIMUTH]
    last = goal.segment
    wanted = [_final_heading(plan, index) for index in range(last + 1)]
    tilt = kick.value * np.array([math.sin(azimuth.value), math.cos(azimuth.value)])

    def error(tilt: Array, index: int) -> Array:
        kick.value, azimuth.value = math.hypot(*tilt), math.atan2(*tilt)
        plan.segments[index].control[:] = 0.0  # so that a crash is no match
        fly_roughly(plan, goal, index)
        return _final_heading(plan, index) - wanted[index]

    for index in range(last + 1):
        if plan.segments[index].kind != Kind.PITCH_PROGRAM:
            tilt = least_squares(error, tilt, args=(index,), method="lm", xtol=1e-6).x
    if not np.linalg.norm(error(tilt, last)) < MATCHED:
        restore(plan, calm)


def _final_heading(plan: Plan, index: int) -> Array:
    segment = plan.segments[index]
    return segment.control[:, segment.order].copy()
