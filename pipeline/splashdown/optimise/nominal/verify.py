"""Checking a converged plan: its errors when flown again, and the phases whose mesh is to blame."""

import math
from collections.abc import Iterator
from typing import Any

import numpy as np

from splashdown.debris.descent import Debris, come_down
from splashdown.geography.zones import zones_of
from splashdown.kernels.layout import Records, join
from splashdown.model.arrays import Array
from splashdown.model.scenario import Scenario
from splashdown.model.spent_body import SpentBody
from splashdown.model.trajectory import Separation
from splashdown.optimise.constraints.table import LIMITS, bounds
from splashdown.optimise.nominal.ascent import Ascent
from splashdown.optimise.nominal.feasibility import never_falls
from splashdown.optimise.nominal.fencing import ROOM
from splashdown.optimise.nominal.landing import land
from splashdown.optimise.nominal.overflight import overflights
from splashdown.optimise.nominal.reflight import Sample, fly_ascent, planned_state
from splashdown.optimise.nominal.verdict import Verdict
from splashdown.optimise.nominal.zoning import zone_excess
from splashdown.optimise.planning.controls import NO_BURN
from splashdown.optimise.planning.plan import Plan, Side
from splashdown.optimise.planning.reference import dropped_at, segments_of
from splashdown.optimise.planning.side_conditions import bearing
from splashdown.physics.integrate import ABSURD
from splashdown.physics.orbits import injection_errors, orientation_errors, speed_at
from splashdown.physics.vectors import column, vector

TOLERANCES = {
    "semi-major axis (relative)": 3e-5,
    "eccentricity": 5e-5,
    "inclination (rad)": 3e-5,
    "node (rad)": 2e-4,
    "argument of perigee (rad)": 2e-4,
    "bearing beyond the launch azimuths (rad)": 1e-3,
    "splash-down (m)": 1000.0,
    "neutral axis (m)": 1000.0,
}
_ERRORS = "semi_major_axis eccentricity inclination node perigee splashdown neutral_axis"
"""Those that a `Nominal` stores."""
SPEED_TOLERANCE, MOST_LENIENCY = 0.02, 10.0
"""An orbit whose size is more sensitive than a transfer orbit's is held to these m/s at perigee,
as long as that is within this many times the tolerance on its size."""
ROUND, FLAT = 0.25, 0.15
"""Below this eccentricity, or sine of the inclination, the perigee or the node is ill defined, and
the tolerance on it grows."""
FALL_TOLERANCE = 300.0
"""Metres by which a return's own mesh may misplace its end."""
TURN_TOLERANCE = math.radians(0.1)
"""How much further than its rate allows a segment may turn. A plan resolves about half of this."""
TO_BLAME = 0.3
"""A phase is refined if its error is at least this part of the worst phase's."""
BACK_OFF, MOST_BACK_OFF, SLOWER = 0.02, 0.12, 0.9
"""Where steering follows a limit, its polynomial overshoots by a few percent however fine the mesh.
So the bound at the nodes is lowered instead, by these parts of the limit: at a time, and in all.
A rate of turn is lowered by powers of the factor.
Fixed steps keep the answer from depending on a solver's last digits."""


def verify(ascent: Ascent) -> Verdict:
    scenario, plan = ascent.scenario, ascent.plan
    problem, orbit = plan.problem, scenario.mission.orbit
    flown, restarted, trace = fly_ascent(plan)
    end, burnout = flown[-1]["state"][-1], flown[problem.burnout]["state"][-1]
    target = scenario.earth.mu, orbit, vector(end), vector(end[3:])
    errors = *injection_errors(*target), *orientation_errors(*target)
    departure, astray = _departure(plan, flown[problem.departure][-1])
    starts = {body: flown[index][0] for body, index in dropped_at(plan, ascent.phases).items()}
    separations = {
        body: Separation(float(start.time), vector(start.state), vector(start.state[3:]))
        for body, start in starts.items()
    }
    start = vector(burnout), vector(burnout[3:])
    landing, impulse = land(plan, start), plan.segments["impulse"].max()
    pushed = land(plan, start, impulse) if impulse else landing
    if math.isnan(landing.duration + pushed.duration):
        raise never_falls(scenario, burnout)
    miss = landing.miss if problem.returns else math.nan
    apart = pushed.miss - miss if problem.seeks_neutral_axis else math.nan
    sizes = errors[0] / orbit.semi_major_axis, *errors[1:], astray
    tolerances = np.array([*TOLERANCES.values()])
    tolerances[:5] *= _leniency(scenario)
    faults = [
        f"{name} is off by {size:.2g}, where {tolerance:.2g} is allowed"
        for name, tolerance, size in zip(TOLERANCES, tolerances, (*sizes, miss, apart), strict=True)
        if abs(size) > tolerance
    ]
    debris = {body: come_down(ascent.earth_of(body), body, at) for body, at in separations.items()}
    strays = list(_strays(ascent, debris))
    strays += [f"it passes too near {zone.name}" for zone, _ in overflights(ascent, trace, 0.0)]
    faults += strays

    phase_error, coarse_falls = _phase_errors(plan, restarted)
    last_phase = plan.segments[problem.injection].phase
    coarse = coarse_falls if faults else set()
    if faults and (strays or not coarse or (np.abs(sizes) > tolerances[: len(sizes)]).any()):
        coarse |= _to_blame(phase_error, last_phase)

    samples, (hasty, turn_rates) = join(flown), _check_turns(ascent, flown)
    passed, loaded, node_bounds = _check_limits(ascent, samples, join(restarted), phase_error)
    named = zip(_ERRORS.split(), (*errors, miss, apart), strict=True)
    stored: dict[str, Any] = {f"{name}_error": error for name, error in named}
    stored |= {"launch_bearing": departure, "phase_error": phase_error}
    faults, coarse = faults + passed + hasty, coarse | loaded
    return Verdict(
        samples,
        trace,
        separations,
        debris,
        landing,
        stored,
        faults,
        coarse,
        node_bounds,
        turn_rates,
    )


def _leniency(scenario: Scenario) -> tuple[float, ...]:
    """The factors on the tolerances of the orbit's five elements."""
    mu, orbit = scenario.earth.mu, scenario.mission.orbit
    axis, eccentricity = orbit.semi_major_axis, orbit.eccentricity
    by_speed = 2 * axis * speed_at(mu, axis * (1 - eccentricity), axis) / mu
    size = by_speed * SPEED_TOLERANCE / TOLERANCES["semi-major axis (relative)"]
    size = min(max(size, 1.0), MOST_LENIENCY)
    node = 1.0 if orbit.is_equatorial else max(1.0, FLAT / math.sin(orbit.inclination))
    return size, 1.0, 1.0, node, max(node, ROUND / (eccentricity or ROUND))


def _strays(ascent: Ascent, falls: dict[SpentBody, Debris]) -> Iterator[str]:
    """The bodies that do not keep their margins from their zones."""
    for body, debris in falls.items():
        if zones := zones_of(ascent.scenario.mission.zones, body.name):
            if debris.is_down:
                if (excess := zone_excess(ascent, body, debris.places) - ROOM) > 0:
                    yield f"{body.name} is {excess:.0f} m too near the edge of its zones"
            elif math.isfinite(debris.times[0]) or any(zone.allowed for zone in zones):
                yield f"{body.name} is at the edge of staying in orbit"


def _check_turns(
    ascent: Ascent, flown: list[Records[Sample]]
) -> tuple[list[str], dict[int, float]]:
    """Where the thrust turns faster than its stage can, and the rates to plan those phases with."""
    faults, rates = [], dict[int, float]()
    for segment, samples in zip(ascent.plan.segments, flown, strict=False):
        if segment.duration <= NO_BURN:
            continue
        phase, index = ascent.phases[segment.phase], int(segment.phase)
        stage = ascent.scenario.vehicle.stages[phase.stage]
        chords = np.linalg.norm(np.diff(samples["direction"], axis=0), axis=1)
        steps = np.diff(samples["time"])
        if np.maximum(chords - stage.max_turn_rate * steps, 0).sum() > TURN_TOLERANCE:
            rate = (chords / steps).max()
            faults.append(
                f"in {phase.name} the thrust turns at {math.degrees(rate):.2g}°/s, which is "
                f"above the max_turn_rate_deg_s of {stage.name}"
            )
            power = math.ceil(math.log(stage.max_turn_rate / rate, SLOWER) + 0.5)
            rates[index] = min(phase.turn_rate * SLOWER**power, rates.get(index, math.inf))
    return faults, rates


def _departure(plan: Plan, sample: Sample) -> tuple[float, float]:
    """The bearing from the pad, and by how much it is outside the corridor; NaN without one."""
    angle = bearing(plan, sample.time, vector(sample.state))
    left, right = plan.problem.side_bound[[Side.LEFT, Side.RIGHT]]
    outside = abs(math.remainder(angle - (left + right) / 2, math.tau)) - (right - left) / 2
    return angle % math.tau, float(np.maximum(outside, 0.0))


def _to_blame(phase_error: Array, last_phase: int) -> set[int]:
    errors = phase_error[: last_phase + 1]
    return set(np.flatnonzero(errors > TO_BLAME * errors.max()).tolist())


def _check_limits(
    ascent: Ascent, samples: Records[Sample], restarted: Records[Sample], phase_error: Array
) -> tuple[list[str], set[int], Array]:
    """The limits that are passed between the nodes, and the phases or bounds that will mend it.

    `restarted` flies each segment from its planned start. Where that keeps a limit, the fault is
    an error that the flight brought along from earlier phases.
    """
    faults, coarse, node_bounds = [], set[int](), ascent.plan.problem.limit_bound.copy()
    for place, bound in enumerate(bounds(ascent.scenario.mission)):
        limit, values = LIMITS[place], samples["limit_values"][:, place]
        over = values > limit.tolerated(bound)
        if not over.any():
            continue
        peak = values[over].max()
        faults.append(limit.missed(peak, bound))
        if limit.on_steering and node_bounds[place] / peak > 1 - MOST_BACK_OFF:
            node_bounds[place] -= BACK_OFF * bound * math.ceil((1 - bound / peak) / BACK_OFF)
            continue
        own = restarted["limit_values"][:, place] > limit.tolerated(bound)
        coarse |= set(samples["phase"][own].tolist()) or _to_blame(
            phase_error, samples["phase"][over].max()
        )
    return faults, coarse, node_bounds


def _phase_errors(plan: Plan, pieces: list[Records[Sample]]) -> tuple[Array, set[int]]:
    """Each phase's own error in m/s, flown from its planned start; and the falls that are coarse.

    A position error counts as the velocity that would build it up in one unit of scaled time.
    """
    problem, segments = plan.problem, plan.segments
    per_second = problem.speed_unit / problem.length_unit
    errors, coarse_falls = np.zeros(segments[-1].phase + 1), set()
    for segment, piece in zip(segments, pieces, strict=False):
        error = piece["state"][-1] - planned_state(segment, segment.order)
        errors[segment.phase] += np.linalg.norm(error[3:]) + per_second * np.linalg.norm(error[:3])
    for index in problem.return_end[: problem.returns]:
        last = segments[index]
        first = segments_of(plan, last.phase)[0]
        place = land(plan, (column(first.position, 0), column(first.velocity, 0))).place
        distance = np.nan_to_num(np.linalg.norm(place - last.position[:, last.order]), nan=ABSURD)
        errors[last.phase] = per_second * distance
        if distance > FALL_TOLERANCE:
            coarse_falls.add(int(last.phase))
    return errors, coarse_falls
