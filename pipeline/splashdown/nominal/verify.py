"""Is a converged plan true? Its errors when flown again, and the phases whose mesh is to blame."""

import math
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from splashdown.constraints.table import LIMITS, bounds
from splashdown.layout import Records, join
from splashdown.nominal.feasibility import never_falls
from splashdown.nominal.reflight import (
    Fall,
    Sample,
    fly_ascent,
    fly_fall,
    fly_segment,
    planned_state,
)
from splashdown.physics.orbits import injection_errors
from splashdown.physics.vectors import vector
from splashdown.planning.boundary import splashdown_miss
from splashdown.planning.plan import Plan, Return
from splashdown.planning.reference import segments_of
from splashdown.records import Array
from splashdown.scenario import Scenario

TOLERANCES = {
    "semi-major axis (relative)": 3e-5,
    "eccentricity": 5e-5,
    "inclination (rad)": 3e-5,
    "splash-down (m)": 1000.0,
    "neutral axis (m)": 1000.0,
}
FALL_TOLERANCE = 300.0
"""Metres by which a return's own mesh may misplace its end."""
TO_BLAME = 0.3
"""A phase is refined if its error is at least this part of the worst phase's."""
BACK_OFF, MOST_BACK_OFF = 0.02, 0.06
"""Steering rides its limit between two corners, beside which its polynomial overshoots by a few
percent however fine the mesh. So the nodes are held lower instead, by these parts of the limit: at
a time, and in all. Fixed steps keep the answer from depending on a solver's last digits."""


@dataclass(frozen=True)
class Verdict:
    samples: Records[Sample]
    burnout: Array
    """The guided stage's position and velocity."""
    fall: Fall
    injection_errors: tuple[float, float, float]
    splashdown_error: float
    neutral_axis_error: float
    phase_error: Array
    faults: list[str]
    """What is out of tolerance. Empty if the plan holds."""
    coarse_phases: set[int]
    node_bounds: Array
    """The limits to plan for next."""


def verify(scenario: Scenario, plan: Plan) -> Verdict:
    problem, orbit = plan.problem, scenario.mission.orbit
    flown = fly_ascent(plan)
    end, burnout = flown[-1]["state"][-1], flown[problem.burnout][-1]
    errors = injection_errors(scenario.earth.mu, orbit, vector(end), vector(end[3:]))
    stage = plan.world, problem.spent_mass
    falls = {which: fly_fall(*stage, state) for which, state in _fall_starts(plan, burnout.state)}
    if not all(fall.landed for fall in falls.values()):
        raise never_falls(scenario, burnout.state)
    miss, perturbed = (
        _miss(plan, burnout.time, falls[which]) if which < problem.returns else math.nan
        for which in Return
    )
    sizes = errors[0] / orbit.semi_major_axis, *errors[1:], miss, perturbed - miss
    faults = [
        f"{name} is off by {size:.2g}, where {tolerance:g} is allowed"
        for (name, tolerance), size in zip(TOLERANCES.items(), sizes, strict=True)
        if abs(size) > tolerance
    ]
    phase_error, coarse_falls = _phase_errors(plan)
    ascending = phase_error[: plan.segments[problem.injection].phase + 1]
    coarse = coarse_falls or set(np.flatnonzero(ascending > TO_BLAME * ascending.max()).tolist())
    coarse = coarse if faults else set()

    samples = join(flown)
    passed, loaded, node_bounds = _check_limits(scenario, plan, samples)
    return Verdict(
        samples,
        burnout.state,
        falls[Return.NOMINAL],
        errors,
        miss,
        perturbed - miss,
        phase_error,
        faults + passed,
        coarse | loaded,
        node_bounds,
    )


def _check_limits(
    scenario: Scenario, plan: Plan, samples: Records[Sample]
) -> tuple[list[str], set[int], Array]:
    """The limits that are passed between the nodes, and the phases or bounds that will mend it."""
    faults, coarse, node_bounds = [], set(), plan.problem.limit_bound.copy()
    for place, (limit, bound) in enumerate(zip(LIMITS, bounds(scenario.mission), strict=True)):
        values = samples["limit_values"][:, place]
        over = values > limit.tolerated(bound)
        if not over.any():
            continue
        peak = values[over].max()
        faults.append(limit.missed(peak, bound))
        if limit.on_steering and node_bounds[place] / peak > 1 - MOST_BACK_OFF:
            node_bounds[place] -= BACK_OFF * bound
        else:
            coarse |= set(samples["phase"][over].tolist())
    return faults, coarse, node_bounds


def _fall_starts(plan: Plan, burnout: Array) -> Iterator[tuple[Return, Array]]:
    """The stage falls even where the plan has no return."""
    yield Return.NOMINAL, burnout
    if plan.problem.seeks_neutral_axis:
        last = plan.segments[plan.problem.burnout]
        direction = last.control[:, last.order] / np.linalg.norm(last.control[:, last.order])
        yield Return.PERTURBED, burnout + np.r_[0, 0, 0, plan.segments["impulse"].max() * direction]


def _miss(plan: Plan, burnout_time: float, fall: Fall) -> float:
    return float(splashdown_miss(plan, vector(fall.position[-1]), burnout_time + fall.time[-1])[0])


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
    for index in problem.return_end[: problem.returns]:
        last = segments[index]
        first = segments_of(plan, last.phase)[0]
        fall = fly_fall(plan.world, problem.spent_mass, planned_state(first, 0))
        distance = np.linalg.norm(fall.position[-1] - last.position[:, last.order])
        errors[last.phase] = per_second * distance
        if distance > FALL_TOLERANCE:
            coarse_falls.add(int(last.phase))
    return errors, coarse_falls
