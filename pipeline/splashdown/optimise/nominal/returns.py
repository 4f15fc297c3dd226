"""The cold start's stages for the guided stage's fall: its target, perigee and neutral axis."""

import math
from collections.abc import Callable, Iterator
from dataclasses import replace

import numpy as np

from splashdown.optimise.constraints import dynamic_pressure, staging
from splashdown.optimise.constraints.table import STAGING
from splashdown.optimise.nominal.ascent import Ascent
from splashdown.optimise.nominal.continuation import Homotopy, Shortfall
from splashdown.optimise.nominal.landing import (
    WILD,
    Landing,
    burnout_state,
    factor_to_target,
    fall_defect,
    land,
    stays_up,
    thrown,
)
from splashdown.optimise.planning.linearise import linearise
from splashdown.optimise.planning.phases import Kind, ascent_phases, fall_phases
from splashdown.optimise.planning.plan import Side
from splashdown.optimise.planning.reference import with_durations
from splashdown.physics.earth import latitude_sine
from splashdown.physics.orbits import perigee_radius
from splashdown.physics.vectors import column, cross, set_column, shift, unit

HIGHEST_PERIGEES = (60e3, 0.0, -300e3)
"""A stage that would stay up has its perigee held to the first of these that brings it down."""
LONGEST_FALL_SEGMENT = 400.0
"""Seconds. A longer segment cannot follow a fall."""
YAW = 0.3
"""The yaw of a second turn to the neutral axis."""
WORTH_YAWING = 5e-4
"""Yaw, there or in a gravity turn, is kept only if it gains this part of the final mass."""
TARGET, LATITUDE, NEUTRAL_AXIS = "return", "return, by latitude", "perturbed return"


def add_return(ascent: Ascent, factor: float = 1.0) -> None:
    """Give the ascent a fresh fall, from its burnout at this factor on the speed."""
    fall = replace(fall_phases(ascent.scenario)[0], duration=thrown(ascent.plan, factor).duration)
    phases = [each for each in with_durations(ascent.plan, ascent.phases) if each.kind != Kind.FALL]
    for segments in (1, 2, 4, 8):  # a light stage brakes within seconds
        ascent.rebuild([*phases, fall.refined(segments, LONGEST_FALL_SEGMENT)], factor)
        linearise(ascent.plan)
        if fall_defect(ascent.plan) < WILD:
            return


def to_distance(
    name: str, ascent: Ascent, distance: float, shortfall: Callable[[Ascent], Shortfall]
) -> Homotopy:
    """Move the splash-down along the track, to this distance from the pad."""
    start = land(ascent.plan).downrange
    gap = 0.0 if math.isnan(start) else start - distance

    def aim(trial: Ascent, part: float) -> None:
        trial.plan.problem.target.downrange = distance + (1 - part) * gap
        add_return(trial, factor_to_target(trial.plan))

    return Homotopy(name, ascent, aim, shortfall)


def to_target(ascent: Ascent) -> Iterator[Homotopy]:
    """Approach even a latitude by distance at first, or the fall might slip over the pole."""
    mission = ascent.scenario.mission
    if not mission.constrains_splashdown or TARGET in ascent.passed:
        return
    start, distance = ascent.copy(), mission.splashdown_downrange
    if distance is None:
        start.plan.problem.target.latitude = mission.splashdown_latitude or 0.0
        distance = thrown(start.plan, factor_to_target(start.plan)).downrange
    yield to_distance(TARGET, start, distance, _off_target)


def to_latitude(ascent: Ascent) -> Iterator[Homotopy]:
    goal = ascent.scenario.mission.splashdown_latitude
    if goal is None or LATITUDE in ascent.passed:
        return
    gap = np.nan_to_num(_latitude(ascent, land(ascent.plan)) - goal)

    def aim(trial: Ascent, part: float) -> None:
        target = trial.plan.problem.target
        target.latitude, target.downrange = goal + (1 - part) * gap, math.nan

    yield Homotopy(LATITUDE, ascent, aim, _off_target)


def _latitude(ascent: Ascent, landing: Landing) -> float:
    return math.asin(latitude_sine(ascent.plan.world.earth, landing.place)[0])


def _off_target(ascent: Ascent) -> Shortfall:
    mission, landing = ascent.scenario.mission, land(ascent.plan)
    if math.isnan(landing.duration):
        return Shortfall(math.inf, f"the stage stays in orbit, and misses {_holder(ascent)}")
    if mission.splashdown_latitude is None:
        off = abs(landing.downrange - (mission.splashdown_downrange or 0.0)) / 1e3
        where = f"{landing.downrange / 1e3:,.0f} km from the pad, {off:,.1f} km"
    else:
        latitude = _latitude(ascent, landing)
        off = math.degrees(abs(latitude - mission.splashdown_latitude))
        where = f"at a latitude of {math.degrees(latitude):.2f}°, {off:.2f}°"
    return Shortfall(off, f"the stage falls {where} from {_holder(ascent)}")


def spent_perigee(ascent: Ascent) -> float:
    return perigee_radius(ascent.scenario.earth.mu, *burnout_state(ascent.plan))


def disposal(ascent: Ascent) -> Iterator[Homotopy]:
    """Bring down a stage that would stay in orbit."""
    problem, earth = ascent.plan.problem, ascent.scenario.earth
    if problem.returns or not stays_up(ascent.plan):
        return
    start = float(np.fmin(spent_perigee(ascent), problem.side_bound[Side.PERIGEE]))
    goal = next(
        (each for each in map(earth.orbit_radius, HIGHEST_PERIGEES) if each < start - 1e3), 0
    )

    def lower(trial: Ascent, part: float) -> None:
        trial.plan.problem.side_bound[Side.PERIGEE] = goal + (1 - part) * (start - goal)

    if goal:
        yield Homotopy("a stage that falls", ascent, lower)


def to_neutral_axis(single: Ascent) -> Iterator[Homotopy]:
    """Add the perturbed return, and draw its end to the nominal return's."""
    scenario, falls = single.scenario, fall_phases(single.scenario)
    if single.plan.problem.returns != 1 or len(falls) == 1:
        return
    *old, fall = with_durations(single.plan, single.phases)
    guided = [index for index, phase in enumerate(old) if phase.guided]
    turning = [phase for phase in ascent_phases(scenario, to_neutral_axis=True) if phase.guided]
    perturbed = replace(falls[1], duration=fall.duration, grid=fall.grid)
    ascent = single.copy()
    ascent.rebuild([*old[: guided[0]], *turning, *old[guided[-1] + 1 :], fall, perturbed])
    gap = np.nan_to_num(_apart(ascent), nan=0.0)

    def close(trial: Ascent, part: float) -> None:
        trial.plan.problem.target.apart = (1 - part) * gap

    def shortfall(trial: Ascent) -> Shortfall:
        apart = np.nan_to_num(abs(_apart(trial)), nan=math.inf)
        words = (
            "the thrust at burnout is off the neutral axis, so that algorithm.neutral_axis_dv_m_s "
            f"moves the splash-down by {apart / 1e3:,.1f} km. {_holder(trial)} calls for that "
            "turn, which algorithm=single_return does without"
        )
        pressure = dynamic_pressure.at(trial.plan.world.earth, *burnout_state(trial.plan))
        if staging.widest_angle(trial.plan.problem.limit_bound[STAGING], pressure) < math.pi / 2:
            words += ", and mission.max_staging_angle_deg holds the thrust near the airflow"
        return Shortfall(apart, words)

    yield Homotopy(NEUTRAL_AXIS, ascent, close, shortfall)


def _holder(ascent: Ascent) -> str:
    mission = ascent.scenario.mission
    if not mission.constrains_splashdown:
        return "A near zone"
    return (
        f"mission.splashdown_{'downrange_km' if mission.splashdown_downrange else 'latitude_deg'}"
    )


def _apart(ascent: Ascent) -> float:
    """How far the extra Δv along the thrust at burnout moves the splash-down, in m."""
    extra = ascent.scenario.algorithm.neutral_axis_dv
    return land(ascent.plan, impulse=extra).miss - land(ascent.plan).miss


def yaw_to_neutral_axis(ascent: Ascent) -> Iterator[Homotopy]:
    """Try again with a turn that leaves the plane of flight.

    The neutral axis may point anywhere in a plane. Yaw has no effect to first order, so a turn
    without it may be a saddle point, which no step would leave.
    """
    name = f"{NEUTRAL_AXIS}, with yaw"
    if NEUTRAL_AXIS not in ascent.passed or name in ascent.passed:
        return
    yawed, normal = ascent.copy(), unit(cross(*burnout_state(ascent.plan)))
    for segment in yawed.plan.segments:
        if segment.guided and (segment.swing < math.inf or ascent.scenario.algorithm.is_flyable):
            for point in range(segment.order + 1):
                direction = shift(column(segment.control, point), YAW, normal)
                set_column(segment.control, point, unit(direction))
    yield Homotopy(name, yawed, least_gain=WORTH_YAWING)
