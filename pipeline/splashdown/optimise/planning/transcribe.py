"""From a list of phases to a plan."""

import math
from collections.abc import Sequence

import numpy as np

from splashdown.kernels.layout import Records, array_of, join, record, records
from splashdown.model.arrays import Array
from splashdown.model.ascent import MOST_BUFFER_WEIGHT
from splashdown.model.bodies import guided_body
from splashdown.model.dispersions import Mission
from splashdown.model.scenario import Scenario
from splashdown.optimise.constraints.table import LIMITS, bounds
from splashdown.optimise.planning.corridor import corridor
from splashdown.optimise.planning.model import Model
from splashdown.optimise.planning.phases import Kind, Phase, lift_off_mass
from splashdown.optimise.planning.plan import (
    ANOMALY,
    AZIMUTH,
    FIRST_DURATION,
    FIRST_YAW,
    KICK,
    NONE,
    PAYLOAD,
    Fence,
    Parameter,
    Plan,
    Problem,
    Return,
    Segment,
    Side,
    Target,
)
from splashdown.optimise.planning.radau import rules
from splashdown.optimise.planning.schedule import load_all_thrust, schedule
from splashdown.physics.motors import burn_table
from splashdown.physics.world import Scales, World, make_world, pad_state

SHORTEST_PHASE = 1e-3
LARGEST_YAW = math.radians(60)
"""The bound on each of a stage's yaws. Neither may use over half of its rate of turn."""
LARGEST_KICK = math.radians(80)
LIMIT_MARGIN = 0.005
LINEAR_TOLERANCE = 1e-4
"""These two defaults suit a warm start. `nominal/ascent.py` has those of a cold start."""
MOST_NEGATIVE_PAYLOAD = 0.95
"""A part of the last stage's dry mass. A negative payload shows how far a vehicle falls short."""


def transcribe(scenario: Scenario, phases: Sequence[Phase], j2: bool, fences: int = 0) -> Plan:
    """A plan that starts on the pad. Its states are still to be filled, and nothing is free yet."""
    scales = Scales.of(scenario.earth, scenario.vehicle.mass_scale)
    tables = [burn_table(phase.motor) for phase in phases]
    segments = _segments(phases, tables)
    world = make_world(scenario, j2)
    falling = make_world(scenario, j2, guided_body(scenario.vehicle).name)
    plan = Plan(
        array_of(_problem(scenario, phases, world, segments, scales)),
        segments,
        _parameters(scenario, phases, scales),
        records(fences, Fence),
        records(len(segments), Model),
        array_of(world) if falling is world else join([array_of(world), array_of(falling)]),
        rules(),
        np.vstack(tables),
    )
    plan.fences["segment"] = NONE
    load_all_thrust(plan)
    schedule(plan)
    return plan


def _segments(phases: Sequence[Phase], tables: Sequence[Array]) -> Records[Segment]:
    segments = records(sum(phase.grid.segments for phase in phases), Segment)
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
        own["linked"] = min(phase.turn_rate, phase.swing) < math.inf
        own["jumps"][0] = (
            min(each.swing for each in phases[max(number - 1, 0) : number + 1]) < np.inf
        )
        own["parts"][-1] = phase.parts
        own["dropped_mass"][0], own["impulse"][0] = phase.dropped_mass, phase.impulse
        if phase.motor is not None:
            own["exit_area"], own["flow"] = phase.motor.exit_area, phase.motor.flow[0]
        if phase.kind == Kind.FALL:
            own["parent"][0] = burnout
        index, row, parameter = index + count, row + len(table), parameter + phase.free
        if phase.guided:
            burnout = index - 1
    segments["parted"][1:] = segments["parts"][:-1]
    _share_yaws(segments, phases)
    return segments


def _share_yaws(segments: Records[Segment], phases: Sequence[Phase]) -> None:
    stages = np.array([phase.stage for phase in phases])[segments["phase"]]
    turning = segments["kind"] == Kind.GRAVITY_TURN
    segments["yaw"] = np.where(turning, FIRST_YAW + 2 * stages + 1, NONE)
    for stage in set(stages[turning]):
        mine = turning & (stages == stage)
        ends = np.cumsum(spans := segments["span"][mine])
        starts, parts = ends - spans, segments["parts"][mine][-1]
        segments["yaw_start"][mine], segments["yaw_gain"][mine] = (
            starts / ends[-1],
            spans / ends[-1],
        )
        segments["since_staging"][mine] = starts if stage else np.inf
        segments["until_staging"][mine] = ends[-1] - starts if parts else np.inf


def _parameters(scenario: Scenario, phases: Sequence[Phase], scales: Scales) -> Records[Parameter]:
    free = [phase for phase in phases if phase.free]
    parameters = records(FIRST_DURATION + len(free), Parameter)
    parameters["budget"], parameters["upper"], parameters["unit"] = NONE, np.inf, 1.0
    last_stage = len(scenario.vehicle.stages) - 1
    payload = parameters[PAYLOAD]
    payload.unit = scales.mass
    payload.lower = -MOST_NEGATIVE_PAYLOAD * scenario.vehicle.stages[last_stage].dry_mass
    parameters["lower"][[KICK, AZIMUTH, ANOMALY]] = -np.inf
    for index, yaw in enumerate(parameters[FIRST_YAW:ANOMALY]):
        turns = (p for p in phases if p.kind == Kind.GRAVITY_TURN and p.stage == index // 2)
        widest = sum(p.turn_rate * p.duration for p in turns)
        yaw.upper = min(widest / (8 if index % 2 else 2), LARGEST_YAW)
        yaw.lower = -yaw.upper
    for parameter, phase in zip(parameters[FIRST_DURATION:], free, strict=True):
        parameter.value, parameter.unit = phase.duration, scales.time
        parameter.lower = min(SHORTEST_PHASE, phase.duration)
        if phase.motor is not None and phase.stage != last_stage:
            parameter.budget = phase.stage
    return parameters


def _problem(
    scenario: Scenario,
    phases: Sequence[Phase],
    world: World,
    segments: Records[Segment],
    scales: Scales,
) -> Problem:
    mission, vehicle, solver = scenario.mission, scenario.vehicle, scenario.solver
    problem = record(Problem)
    launching = np.array([phase.stage == 0 and phase.motor is not None for phase in phases])
    problem.departure = int(max(np.flatnonzero(launching[segments["phase"]]), default=NONE))
    falling = segments["kind"] == Kind.FALL
    problem.burnout = int(max(np.flatnonzero(segments["guided"]), default=NONE))
    problem.injection = int(np.count_nonzero(~falling)) - 1
    ends = np.flatnonzero(falling & (np.diff(segments["phase"], append=-1) != 0))
    problem.returns, problem.return_end[: len(ends)] = len(ends), ends
    problem.seeks_neutral_axis = len(ends) > Return.PERTURBED
    problem.position[:], problem.velocity[:] = pad_state(world)
    problem.mass = lift_off_mass(scenario)
    problem.spent_mass = guided_body(vehicle).falling_mass
    _aim(problem.target, mission, scales)
    problem.side_bound[:] = math.nan
    problem.side_bound[[Side.LEFT, Side.RIGHT]] = corridor(scenario)[1:]
    problem.empty_mass, problem.propellant_worth = math.nan, 1.0

    problem.limit_bound[:] = bounds(mission)
    problem.limit_weight[:] = [limit.weight or solver.heat_flux_weight for limit in LIMITS]
    problem.limit_margin = LIMIT_MARGIN
    problem.vertical_rise, problem.pitch_over = vehicle.vertical_rise, vehicle.pitch_over
    problem.pitch_back, problem.kick_unit = vehicle.pitch_back, 1.0
    turning = min(vehicle.pitch_over or math.inf, vehicle.pitch_back or math.inf)
    problem.largest_kick = min(turning * min(phase.turn_rate for phase in phases[:3]), LARGEST_KICK)
    problem.length_unit, problem.speed_unit = scales.length, scales.speed
    problem.mass_unit = scales.mass
    problem.buffer_weight = problem.orbit_weight = min(solver.virtual_weight, MOST_BUFFER_WEIGHT)
    problem.orbit_required = True
    problem.splashdown_weight = problem.neutral_weight = solver.splashdown_weight
    problem.extrapolated = problem.seeks_neutral_axis and not scenario.algorithm.is_flyable
    problem.linear_tolerance, problem.step_fraction = LINEAR_TOLERANCE, 1.0
    problem.min_order = scenario.mesh.min_order
    return problem


def _aim(target: Target, mission: Mission, scales: Scales) -> None:
    orbit = mission.orbit
    target.axis = orbit.semi_major_axis / scales.length
    target.eccentricity, target.inclination = orbit.eccentricity, orbit.inclination
    target.node = _or_free(orbit.reference_node)
    target.perigee = _or_free(orbit.perigee)
    target.latitude = _or_free(mission.splashdown_latitude)
    target.downrange = _or_free(mission.splashdown_downrange)


def _or_free(value: float | None) -> float:
    return math.nan if value is None else value
