"""Is a converged plan true? Its errors when flown again, and the phases whose mesh is to blame."""

import math
from dataclasses import dataclass

import numpy as np

from splashdown.jit import Records
from splashdown.nominal.feasibility import never_falls
from splashdown.nominal.reflight import Fall, fly_ascent, fly_fall, fly_segment, planned_state
from splashdown.physics.orbits import injection_errors
from splashdown.physics.vectors import vector
from splashdown.planning.boundary import splashdown_condition
from splashdown.planning.plan import HEAT_LIMIT, PRESSURE_LIMIT, Plan
from splashdown.records import Array
from splashdown.scenario import Scenario

TOLERANCES = {
    "semi-major axis (relative)": 3e-5,
    "eccentricity": 5e-5,
    "inclination (rad)": 3e-5,
    "splash-down (m)": 1000.0,
    "neutral axis (m)": 1000.0,
}
LOAD_TOLERANCE = 0.01
"""The fraction by which a load may pass its limit between the mesh's nodes."""
FALL_TOLERANCE = 300.0


@dataclass(frozen=True)
class Verdict:
    samples: Records
    fall: Fall
    injection_errors: tuple[float, float, float]
    splashdown_error: float
    neutral_axis_error: float
    phase_error: Array
    faults: list[str]
    """What is out of tolerance. Empty if the plan holds."""
    coarse_phases: set[int]


def verify(scenario: Scenario, plan: Plan) -> Verdict:
    problem, orbit = plan.problem, scenario.mission.orbit
    flown = fly_ascent(plan)
    end, burnout = flown[-1]["state"][-1], flown[problem.burnout][-1]
    errors = injection_errors(scenario.earth.mu, orbit, vector(end), vector(end[3:]))
    falls = [fly_fall(plan, state) for state in _fall_starts(plan, burnout["state"])]
    if not all(fall.landed for fall in falls):
        raise never_falls(scenario, burnout["state"])
    misses = [_miss(plan, burnout["time"], fall) for fall in falls[: problem.falls]]
    misses += [math.nan] * (2 - len(misses))
    sizes = errors[0] / orbit.semi_major_axis, *errors[1:], misses[0], misses[1] - misses[0]
    faults = [
        f"{name} is off by {size:.2g}, where {tolerance:g} is allowed"
        for (name, tolerance), size in zip(TOLERANCES.items(), sizes, strict=True)
        if abs(size) > tolerance
    ]
    phase_error, coarse_falls = _phase_errors(plan)
    ascending = phase_error[: plan.segments[problem.injection].phase + 1]
    coarse = coarse_falls or set(np.flatnonzero(ascending > 0.3 * ascending.max()).tolist())
    coarse = coarse if faults else set()

    samples = np.concatenate(flown)
    for name, limit in (("heat_flux", HEAT_LIMIT), ("dynamic_pressure", PRESSURE_LIMIT)):
        over = samples[name] > (1 + LOAD_TOLERANCE) * problem.limit[limit]
        if over.any():
            excess = samples[name][over].max() / problem.limit[limit] - 1
            faults.append(f"{name.replace('_', ' ')} passes its limit by {excess:.1%}")
            coarse |= set(samples["phase"][over].tolist())
    return Verdict(samples, falls[0], errors, misses[0], sizes[-1], phase_error, faults, coarse)


def _fall_starts(plan: Plan, burnout: Array) -> list[Array]:
    last = plan.segments[plan.problem.burnout]
    direction = last.control[:, last.order] / np.linalg.norm(last.control[:, last.order])
    impulses = [0.0, plan.segments["impulse"].max()][: max(plan.problem.falls, 1)]
    return [burnout + np.r_[0, 0, 0, impulse * direction] for impulse in impulses]


def _miss(plan: Plan, burnout_time: float, fall: Fall) -> float:
    world, place = plan.worlds[1], vector(fall.position[-1])
    angle = splashdown_condition(plan.problem, world.spin, place, burnout_time + fall.time[-1])[0]
    return float(angle * world.radius)


def _phase_errors(plan: Plan) -> tuple[Array, set[int]]:
    """Each phase's own error in m/s, flown from its planned start; and the falls that are coarse.

    A position error counts as the velocity that would build it up in one unit of scaled time.
    """
    problem, segments = plan.problem, plan.segments
    per_second = problem.speed_unit / problem.length_unit
    errors, coarse_falls = np.zeros(segments[-1].phase + 1), set()
    for index, segment in enumerate(segments[: problem.injection + 1]):
        reached = fly_segment(plan, index, planned_state(segment, 0))["state"][-1]
        error = reached - planned_state(segment, segment.order)
        errors[segment.phase] += np.linalg.norm(error[3:]) + per_second * np.linalg.norm(error[:3])
    for index in problem.fall_end[: problem.falls]:
        last = segments[index]
        first = segments[np.searchsorted(segments["phase"], last.phase)]
        fall = fly_fall(plan, planned_state(first, 0))
        distance = np.linalg.norm(fall.position[-1] - last.position[:, last.order])
        errors[last.phase] = per_second * distance
        if distance > FALL_TOLERANCE:
            coarse_falls.add(int(last.phase))
    return errors, coarse_falls
