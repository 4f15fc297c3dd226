"""Why a mission cannot be flown: the constraint, and by how much it is missed."""

import math

import numpy as np

from splashdown.errors import InfeasibleError
from splashdown.model.arrays import Array
from splashdown.model.scenario import Scenario
from splashdown.optimise.constraints import dynamic_pressure
from splashdown.optimise.constraints.limit import Point
from splashdown.optimise.constraints.table import LIMITS, bounds
from splashdown.optimise.nominal.effort import NotFound
from splashdown.optimise.planning.boundary import orbit_condition, orbit_conditions, planned_miss
from splashdown.optimise.planning.path_limits import limit_values
from splashdown.optimise.planning.phases import ascent_phases, lift_off_mass
from splashdown.optimise.planning.plan import ANOMALY, NONE, Plan, Return, Side
from splashdown.optimise.planning.reference import injection_state
from splashdown.optimise.planning.side_conditions import side_condition, side_segment
from splashdown.physics.dynamics import net_thrust
from splashdown.physics.earth import gravity, spot_at
from splashdown.physics.integrate import LONGEST_FALL
from splashdown.physics.orbits import injection_errors, orientation_errors, perigee_radius, speed_at
from splashdown.physics.vectors import ZERO, norm, scale, vector
from splashdown.physics.world import make_world, pad_state

IGNITION_TRANSIENT = 2.0
"""Seconds within which the thrust must have built up to the weight."""
MET = 1e-5
"""A scaled condition counts as met within this."""
KEPT = 2e-3
"""A path limit counts as kept if its excess is below this."""


def check_altitude(scenario: Scenario) -> None:
    orbit, vehicle, earth = scenario.mission.orbit, scenario.vehicle, scenario.earth
    apogee = orbit.semi_major_axis * (1 + orbit.eccentricity)
    speed = speed_at(earth.mu, apogee, orbit.semi_major_axis)
    highest = Point((apogee, 0.0, 0.0), (0.0, 0.0, speed), ZERO, True, True, False)
    pressure = dynamic_pressure.value(make_world(scenario, False).earth, highest)
    drag = pressure * vehicle.drag.area * vehicle.drag.coefficient[-1]
    if drag > (thrust := max(vehicle.stages[-1].motor.thrust)):
        raise InfeasibleError(
            f"mission.altitude_km: at an altitude of {earth.orbit_altitude(apogee) / 1e3:.3g} km "
            f"the whole orbit lies within the air, whose drag, {drag / 1e3:.0f} kN, is above the "
            f"last stage's thrust, {thrust / 1e3:.3g} kN"
        )


def check_lift_off(scenario: Scenario) -> None:
    world = make_world(scenario, scenario.algorithm.j2)
    motor, earth, pad = ascent_phases(scenario)[0].motor, world.earth, pad_state(world)[0]
    assert motor is not None
    times = np.linspace(0, min(IGNITION_TRANSIENT, motor.burn_time), 21)
    vacuum = np.interp(times, motor.time, motor.thrust).max()
    thrust = net_thrust(earth, spot_at(earth, pad), vacuum, motor.exit_area)[0]
    mass = lift_off_mass(scenario) + (scenario.mission.payload or 0.0)
    weight = mass * norm(gravity(earth, pad))
    if thrust <= weight:
        raise InfeasibleError(
            f"no lift-off: the thrust on the pad, {thrust / 1e3:.1f} kN, is "
            f"{(weight - thrust) / 1e3:.1f} kN short of the weight"
        )


def never_falls(scenario: Scenario, burnout: Array) -> NotFound:
    earth, stage = scenario.earth, scenario.vehicle.stages[scenario.vehicle.guided_stage]
    perigee = earth.orbit_altitude(perigee_radius(earth.mu, vector(burnout), vector(burnout[3:])))
    return NotFound(
        f"{stage.name} never falls: it burns out with a perigee {perigee / 1e3:.0f} km above the "
        f"ground and is still up after {LONGEST_FALL:.0f} s. Constrain its splash-down, carry more "
        "payload or guide a lower stage"
    )


def unmet_constraints(scenario: Scenario, plan: Plan) -> list[str]:
    """What the plan's reference leaves unmet, in words."""
    return _limits(scenario, plan) + _sides(plan) + _splashdown(plan) + _orbit(scenario, plan)


def orbit_miss(plan: Plan) -> float:
    """About how many m/s the reference ends from the orbit; 0 if it is met."""
    problem, (position, velocity) = plan.problem, injection_state(plan)
    r, v = scale(1 / problem.length_unit, position), scale(1 / problem.speed_unit, velocity)
    count, at = orbit_conditions(problem.target), (r, v, plan.parameters[ANOMALY].value)
    worst = max(abs(orbit_condition(problem.target, index, *at)[0]) for index in range(count))
    return 0.0 if worst <= MET else float(worst * problem.speed_unit)


def _orbit(scenario: Scenario, plan: Plan) -> list[str]:
    if not (miss := orbit_miss(plan)):
        return []
    target = scenario.earth.mu, scenario.mission.orbit, *injection_state(plan)
    axis, eccentricity, inclination = injection_errors(*target)
    angles = zip(
        ("inclination", "node", "perigee"), (inclination, *orientation_errors(*target)), strict=True
    )
    errors = [f"{axis / 1e3:.0f} km in semi-major axis", f"{eccentricity:.3f} in eccentricity"]
    errors += [f"{math.degrees(x):.2f}° in {name}" for name, x in angles if not math.isnan(x)]
    return [f"the orbit is missed by about {miss:.0f} m/s ({', '.join(errors)})"]


def _sides(plan: Plan) -> list[str]:
    passed = {
        side: excess
        for side in Side
        if side_segment(plan, side) != NONE and (excess := side_condition(plan, side)[0]) > MET
    }
    return [
        f"the spent stage's perigee is {excess * plan.problem.length_unit / 1e3:.0f} km too high "
        "for it to fall"
        if side == Side.PERIGEE
        else f"the first stage heads about {math.degrees(excess):.2f}° outside the launch azimuths"
        for side, excess in passed.items()
    ]


def _splashdown(plan: Plan) -> list[str]:
    miss, radius = planned_miss(plan, Return.NOMINAL), plan.problem.length_unit
    shift = planned_miss(plan, Return.PERTURBED) - miss - plan.problem.target.apart
    sizes = {
        "the splash-down point is missed": abs(miss),
        "the extra Δv moves the splash-down point": abs(shift),
    }
    return [
        f"{name} by {math.degrees(size / radius):.2f}° ({size / 1e3:.1f} km)"
        for name, size in sizes.items()
        if size > MET * radius
    ]


def _limits(scenario: Scenario, plan: Plan) -> list[str]:
    peaks, wanted = np.fmax.reduce(limit_values(plan)), bounds(scenario.mission)
    return [
        limit.missed(max(peaks[place], wanted[place]), wanted[place])
        for place, limit in enumerate(LIMITS)
        if plan.problem.limit_peak[place] > KEPT
    ]


def binding_limits(plan: Plan) -> list[str]:
    """The names of the loads that the reference takes to their limits."""
    peaks = zip(LIMITS, plan.problem.limit_peak, strict=True)
    return [limit.stored.long_name for limit, peak in peaks if limit.stored and peak > -KEPT]
