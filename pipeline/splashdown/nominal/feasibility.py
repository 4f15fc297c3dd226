"""Why a mission cannot be flown: the constraint, and by how much it is missed."""

import math

import numpy as np

from splashdown.constraints.table import LIMITS, bounds
from splashdown.errors import InfeasibleError
from splashdown.physics.dynamics import net_thrust
from splashdown.physics.earth import gravity, spot_at
from splashdown.physics.integrate import LONGEST_FALL
from splashdown.physics.orbits import declination, injection_errors, perigee_radius
from splashdown.physics.vectors import norm, vector
from splashdown.planning.boundary import orbit_condition, orbit_conditions, planned_miss
from splashdown.planning.path_limits import limit_values
from splashdown.planning.phases import Phase
from splashdown.planning.plan import PAYLOAD, Plan, Return
from splashdown.planning.schedule import final_mass
from splashdown.records import Array
from splashdown.scenario import Scenario

IGNITION_TRANSIENT = 2.0
"""Seconds within which the thrust must have built up to the weight."""
MET = 1e-5
"""A scaled condition that is met to within this is not the cause."""
KEPT = 2e-3
"""Nor is a path limit whose excess is below this."""


def check_inclination(scenario: Scenario, plan: Plan) -> None:
    inclination = scenario.mission.orbit.inclination
    site = abs(declination(vector(plan.problem.position)))
    shortfall = site - min(inclination, math.pi - inclination)
    if shortfall > 1e-9:
        raise InfeasibleError(
            f"an inclination of {math.degrees(inclination):g}° cannot be reached from the site, "
            f"whose latitude is {math.degrees(shortfall):.3g}° beyond the orbit's highest"
        )


def check_lift_off(scenario: Scenario, phases: list[Phase], plan: Plan) -> None:
    motor, earth, pad = phases[0].motor, plan.world.earth, vector(plan.problem.position)
    assert motor is not None
    times = np.linspace(0, min(IGNITION_TRANSIENT, motor.burn_time), 21)
    vacuum = np.interp(times, motor.time, motor.thrust).max()
    thrust = net_thrust(earth, spot_at(earth, pad), vacuum, motor.exit_area)[0]
    mass = plan.problem.mass + (scenario.mission.payload or 0.0)
    weight = mass * norm(gravity(earth, pad))
    if thrust <= weight:
        raise InfeasibleError(
            f"no lift-off: the thrust on the pad, {thrust / 1e3:.1f} kN, is "
            f"{(weight - thrust) / 1e3:.1f} kN short of the weight"
        )


def never_falls(scenario: Scenario, burnout: Array) -> InfeasibleError:
    earth, stage = scenario.earth, scenario.vehicle.stages[scenario.vehicle.guided_stage]
    perigee = earth.orbit_altitude(perigee_radius(earth.mu, vector(burnout), vector(burnout[3:])))
    return InfeasibleError(
        f"{stage.name} never falls: it burns out with a perigee {perigee / 1e3:.0f} km above the "
        f"ground and is still up after {LONGEST_FALL:.0f} s. Constrain its splash-down, carry more "
        "payload or guide a lower stage"
    )


def unmet_constraints(scenario: Scenario, plan: Plan) -> list[str]:
    """What the plan's reference leaves unmet, in words."""
    return _limits(scenario, plan) + _splashdown(plan) + _orbit(scenario, plan)


def _orbit(scenario: Scenario, plan: Plan) -> list[str]:
    problem, end = plan.problem, plan.segments[plan.problem.injection]
    position, velocity = end.position[:, end.order], end.velocity[:, end.order]
    r, v = vector(position / problem.length_unit), vector(velocity / problem.speed_unit)
    count = orbit_conditions(problem.target)
    worst = max(abs(orbit_condition(problem.target, index, r, v)[0]) for index in range(count))
    if worst > MET:
        axis, eccentricity, inclination = injection_errors(
            scenario.earth.mu, scenario.mission.orbit, vector(position), vector(velocity)
        )
        return [
            f"the orbit is out of reach: the closest ascent found is off by about "
            f"{worst * problem.speed_unit:.0f} m/s ({axis / 1e3:.0f} km in semi-major axis, "
            f"{eccentricity:.3f} in eccentricity, {math.degrees(inclination):.2f}° in inclination)"
        ]
    return []


def mass_shortfall(scenario: Scenario, plan: Plan) -> str:
    """Why a plan that meets its constraints still cannot be flown; empty if it can."""
    payload = plan.parameters[PAYLOAD].value
    lacking = payload + scenario.vehicle.stages[-1].dry_mass - final_mass(plan)
    if payload < 0:
        return f"the orbit is out of reach: even empty, the vehicle is {-payload:.1f} kg too heavy"
    if lacking > 1e-6 * plan.problem.mass_unit:
        return f"the orbit is out of reach: the last stage is {lacking:.1f} kg short of propellant"
    return ""


def _splashdown(plan: Plan) -> list[str]:
    miss, radius = planned_miss(plan, Return.NOMINAL), plan.problem.length_unit
    sizes = {
        "the splash-down point is missed": abs(miss),
        "the extra Δv moves the splash-down point": abs(
            planned_miss(plan, Return.PERTURBED) - miss
        ),
    }
    return [
        f"{name} by {math.degrees(size / radius):.2f}° ({size / 1e3:.0f} km)"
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
