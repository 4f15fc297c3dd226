"""From a list of phases to a plan."""

import math
from collections.abc import Sequence

import numpy as np

from splashdown.jit import Record, Records, duplicate, records
from splashdown.physics.ground import pad_state
from splashdown.physics.motors import burn_table
from splashdown.physics.world import WORLD, Scales, make_world
from splashdown.planning.phases import Kind, Phase, lift_off_mass
from splashdown.planning.plan import (
    AZIMUTH,
    FIRST_DURATION,
    KICK,
    MODEL,
    NONE,
    PARAMETER,
    PAYLOAD,
    PROBLEM,
    SEGMENT,
    Plan,
)
from splashdown.planning.radau import rules
from splashdown.planning.schedule import load_all_thrust, schedule
from splashdown.records import Array
from splashdown.scenario import Scenario

SHORTEST_PHASE = 1e-3
BUFFER_WEIGHT = 30.0
"""Well above the orbit conditions' multipliers, which are near 1, so the penalty is exact."""


def transcribe(scenario: Scenario, phases: Sequence[Phase], j2: bool) -> Plan:
    """A plan that starts on the pad. Its states are still to be filled, and nothing is free yet."""
    scales = Scales.of(scenario.earth, scenario.vehicle.mass_scale)
    tables = [burn_table(phase.motor) for phase in phases]
    segments = _segments(phases, tables)
    worlds = records(2, WORLD)
    for index, drag in enumerate((scenario.vehicle.drag, scenario.vehicle.spent_drag)):
        worlds[index] = make_world(scenario.earth, scenario.atmosphere, drag, j2)
    plan = Plan(
        _problem(scenario, segments, scales),
        segments,
        _parameters(scenario, phases, scales),
        records(len(segments), MODEL),
        worlds,
        rules(),
        np.vstack(tables),
    )
    load_all_thrust(plan)
    schedule(plan)
    return plan


def fresh_copy(plan: Plan) -> Plan:
    """The same problem and reference, with no trace of earlier solves."""
    return plan._replace(
        problem=duplicate(plan.problem.base)[0],
        segments=duplicate(plan.segments),
        parameters=duplicate(plan.parameters),
        models=records(len(plan.segments), MODEL),
    )


def _segments(phases: Sequence[Phase], tables: Sequence[Array]) -> Records:
    segments = records(sum(phase.grid.segments for phase in phases), SEGMENT)
    index, row, parameter, burnout = 0, 0, FIRST_DURATION, NONE
    for number, (phase, table) in enumerate(zip(phases, tables, strict=True)):
        count = phase.grid.segments
        own = segments[index : index + count]
        own["phase"], own["kind"] = number, phase.kind
        own["parent"] = np.arange(index, index + count) - 1
        own["order"] = own["full_order"] = phase.grid.order
        own["parameter"], own["share"] = parameter if phase.free else NONE, 1 / count
        own["span"] = own["full_span"] = phase.duration / count
        own["pace"] = 1.0
        own["first_row"], own["last_row"] = row, row + len(table) - 1
        own["table_time"] = np.arange(count) * phase.duration / count
        own["exposed"], own["guided"] = phase.exposed, phase.guided
        own["turn_rate"], own["swing"] = phase.turn_rate, phase.swing
        own["dropped_mass"][0], own["impulse"][0] = phase.dropped_mass, phase.impulse
        if phase.motor is not None:
            own["exit_area"], own["flow"] = phase.motor.exit_area, phase.motor.flow[0]
        if phase.kind == Kind.FALL:
            own["parent"][0] = burnout
        index, row, parameter = index + count, row + len(table), parameter + phase.free
        if phase.guided:
            burnout = index - 1
    return segments


def _parameters(scenario: Scenario, phases: Sequence[Phase], scales: Scales) -> Records:
    free = [phase for phase in phases if phase.free]
    parameters = records(FIRST_DURATION + len(free), PARAMETER)
    parameters["budget"], parameters["upper"], parameters["unit"] = NONE, np.inf, 1.0
    # A payload may go negative, so that an impossible mission can say by how much it is.
    last_stage = len(scenario.vehicle.stages) - 1
    payload = parameters[PAYLOAD]
    payload.unit, payload.lower = scales.mass, -0.8 * scenario.vehicle.stages[last_stage].dry_mass
    parameters["lower"][[KICK, AZIMUTH]] = -np.inf
    for parameter, phase in zip(parameters[FIRST_DURATION:], free, strict=True):
        parameter.value, parameter.unit = phase.duration, scales.time
        parameter.lower = min(SHORTEST_PHASE, phase.duration)
        if phase.motor is not None and phase.stage != last_stage:
            parameter.budget = phase.stage
    return parameters


def _problem(scenario: Scenario, segments: Records, scales: Scales) -> Record:
    mission, vehicle, solver = scenario.mission, scenario.vehicle, scenario.solver
    problem = records(1, PROBLEM)[0]
    falling = segments["kind"] == Kind.FALL
    problem.burnout = max(np.flatnonzero(segments["guided"]), default=NONE)
    problem.injection = np.count_nonzero(~falling) - 1
    ends = np.flatnonzero(falling & (np.diff(segments["phase"], append=-1) != 0))
    problem.falls, problem.fall_end[: len(ends)] = len(ends), ends
    problem.position, problem.velocity = pad_state(scenario.earth, mission)
    problem.mass = lift_off_mass(scenario)
    problem.spent_mass = vehicle.stages[vehicle.guided_stage].dry_mass
    _aim(problem["target"], scenario)

    problem.limit = mission.max_heat_flux or np.inf, mission.max_dynamic_pressure or np.inf, 0.0
    problem.limit_weight = solver.heat_flux_weight, solver.heat_flux_weight, 1.0
    problem.limit_margin = 0.005
    problem.site_latitude, problem.site_longitude = mission.site_latitude, mission.site_longitude
    problem.vertical_rise, problem.pitch_over = vehicle.vertical_rise, vehicle.pitch_over
    problem.length_unit, problem.speed_unit = scales.length, scales.speed
    problem.mass_unit = scales.mass
    problem.buffer_weight = problem.orbit_weight = min(solver.virtual_weight, BUFFER_WEIGHT)
    problem.orbit_required = True
    problem.splashdown_weight = problem.neutral_weight = solver.splashdown_weight
    problem.extrapolated = len(ends) == 2 and scenario.algorithm.slew_limit is None
    problem.linear_tolerance = 1e-4
    problem.min_order = scenario.mesh.min_order
    return problem


def _aim(target: Record, scenario: Scenario) -> None:
    mission, orbit, radius = scenario.mission, scenario.mission.orbit, scenario.earth.radius
    equatorial = abs(math.sin(orbit.inclination)) < 1e-6
    values = {
        "axis": orbit.semi_major_axis / radius,
        "eccentricity": orbit.eccentricity,
        "inclination": orbit.inclination,
        "node": 0.0 if equatorial and orbit.node is None else orbit.node,
        "perigee": orbit.perigee,
        "latitude": mission.splashdown_latitude,
        "downrange": mission.splashdown_downrange and mission.splashdown_downrange / radius,
    }
    for name, value in values.items():
        target[name] = np.nan if value is None else value
