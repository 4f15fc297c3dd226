"""A flight's score: where the spent stage falls, and what the stages above can deliver."""

from contextlib import suppress
from typing import Any

import numpy as np

from splashdown.gnc.navigation import Measurement
from splashdown.kernels.jit import entry
from splashdown.model.arrays import Array
from splashdown.model.ascent import Solver
from splashdown.model.injection import ERRORS, elements, orbit_missed
from splashdown.model.records import FALL_SAMPLES, ONWARD_SAMPLES, Nominal, Status
from splashdown.model.scenario import Scenario
from splashdown.optimise.constraints.stored import histories, peaks
from splashdown.optimise.planning.margin import reserve
from splashdown.optimise.planning.path_limits import limit_values
from splashdown.optimise.planning.plan import Plan, restore, snapshot
from splashdown.optimise.planning.recede import recede
from splashdown.optimise.planning.reference import injection_state
from splashdown.optimise.planning.schedule import final_mass
from splashdown.optimise.planning.warm_start import upper_plan
from splashdown.optimise.solvers.step_control import replan_freely
from splashdown.physics.earth import height, position_at
from splashdown.physics.integrate import LONGEST_FALL
from splashdown.physics.orbits import injection_errors, orientation_errors
from splashdown.physics.vectors import Vector, column, vector
from splashdown.physics.world import World, downrange

Fields = dict[str, Any]
"""Some of a `Flight`'s fields."""
WALK = 4
"""The steps in which a plan is moved to a burnout that is too far to reach in one."""


class FlightFailure(Exception):
    def __init__(self, status: Status, reason: str):
        super().__init__(reason)
        self.status = status


def _thinned(values: Array, count: int) -> Array:
    return np.interp(np.linspace(0, len(values) - 1, count), np.arange(len(values)), values)


def score_fall(
    world: World, fallen: Fields, row: int, profile: list[Array], origin: float
) -> Fields:
    """The splash-down, from the guided stage's row of a flight's impacts and its `profile`.

    Nothing if the stage is still up after about a revolution.
    """
    start = fallen["separation_time"][row]
    if not (duration := fallen["impact_time"][row] - start) < LONGEST_FALL:
        return {}
    latitude, longitude = (float(fallen[f"impact_{x}"][row]) for x in ("latitude", "longitude"))
    place = position_at(world.earth, latitude, longitude, 0.0)
    time = np.linspace(0, duration, FALL_SAMPLES)
    return {
        "splashdown_latitude": latitude,
        "splashdown_longitude": longitude,
        "splashdown_downrange": float(downrange(world, 0.0, place)[0]),
        "fall_time": start - origin + time,
        "fall_altitude": np.interp(time, *profile[0].T),
    }


@entry
def write_profile(plan: Plan, profile: Array) -> None:
    """Time and altitude at each point of the plan, a row each."""
    place = 0
    for segment in plan.segments:
        for point in range(segment.order + 1):
            part = plan.rules[segment.order].points[point]
            profile[0, place] = segment.start_time + segment.duration * part
            profile[1, place] = height(plan.world.earth, column(segment.position, point))
            place += 1


def onward_plan(scenario: Scenario, nominal: Nominal, stack: Measurement) -> Plan:
    """Solve the paper's phases 4 to 7 again, from the true state and attitude at separation."""
    plan = upper_plan(scenario, nominal, scenario.noise.j2)
    plan.problem.anchor[:] = stack.attitude
    if not _plan_from(plan, stack, scenario.solver):
        raise FlightFailure(
            Status.NO_ORBIT, "no ascent from the burnout state to the orbit was found"
        )
    place = injection_state(plan)
    missed = "" if plan.problem.orbit_required else judge_injection(scenario, *place)[1]
    if missed := runs_dry(scenario, float(final_mass(plan))) or missed:
        raise FlightFailure(Status.NO_ORBIT, f"even on the best ascent from its burnout, {missed}")
    return plan


def _plan_from(plan: Plan, state: Measurement, settings: Solver) -> bool:
    """Move the plan's start to `state`: in one leap, or else in even steps."""
    before = snapshot(plan)
    start, end = np.array([plan.problem.position, plan.problem.velocity]), np.array(state[1:3])
    for steps in (1, WALK):
        restore(plan, before)
        for position, velocity in np.linspace(start, end, steps + 1)[1:]:
            recede(plan, 0.0, 1.0, state.time, vector(position), vector(velocity), state.mass)
            if not replan_freely(plan, settings).converged:
                break
        else:
            return True
    return False


def load_solid_stage(
    scenario: Scenario, nominal: Nominal, stack: Measurement
) -> tuple[float, float]:
    """The final mass that a solid last stage could deliver, and the payload to leave out for it.

    It cannot measure a shortfall by burning on, as a liquid one does. So if the payload is the
    unknown, the flight goes on with no more than it can carry with a reserve.
    """
    most = nominal.final_mass
    with suppress(FlightFailure):  # the flight may still end within the orbit's tolerances
        most = float(final_mass(onward_plan(scenario, nominal, stack)))
    if scenario.mission.payload is not None:
        return most, 0.0
    kept = reserve(scenario, nominal)
    too_much = min(max(nominal.final_mass + kept - most, 0.0), nominal.payload_mass)
    return most - max(kept - nominal.spare_payload, 0.0), too_much


def score_payload(scenario: Scenario, nominal: Nominal, plan: Plan, origin: float = 0.0) -> Fields:
    values = limit_values(plan)
    profile = np.empty((2, len(values)))
    write_profile(plan, profile)
    time, altitude = profile
    return {
        **delivered(scenario, nominal, float(final_mass(plan))),
        **peaks(values),
        "onward_time": _thinned(time, ONWARD_SAMPLES) - origin,
        "onward_altitude": _thinned(altitude, ONWARD_SAMPLES),
        "onward_heat_flux": _thinned(histories(values)["heat_flux"], ONWARD_SAMPLES),
    }


def runs_dry(scenario: Scenario, mass: float) -> str:
    """Why this final mass cannot be, or ""."""
    is_short = mass < scenario.vehicle.stages[-1].dry_mass
    return "the last stage would run out of propellant even with no payload" * is_short


def judge_injection(scenario: Scenario, position: Vector, velocity: Vector) -> tuple[Fields, str]:
    """The errors of injection; and why they are too large, or ""."""
    mu, mission = scenario.earth.mu, scenario.mission
    end = mu, mission.orbit, position, velocity
    errors, liquid = injection_errors(*end), scenario.vehicle.stages[-1].liquid
    target = elements(mu, mission.orbit, mission.injection_tolerances, liquid)
    missed = orbit_missed(target, [*errors, *orientation_errors(*end)])
    return dict(zip(ERRORS, errors, strict=True)), missed


def delivered(scenario: Scenario, nominal: Nominal, mass: float) -> Fields:
    load = mass - scenario.vehicle.stages[-1].dry_mass
    return {
        "payload_mass": float(payload_in(scenario, nominal, mass)),
        "propellant_margin": load - nominal.payload_mass,
    }


def payload_in(scenario: Scenario, nominal: Nominal, mass: Any) -> Any:
    """The payload in this final mass, less what a constraint kept the nominal from loading."""
    return np.maximum(mass - scenario.vehicle.stages[-1].dry_mass - nominal.spare_payload, 0.0)
