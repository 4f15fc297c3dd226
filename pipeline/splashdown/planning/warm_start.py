"""Plans for the flight, which start from the nominal ascent."""

import math
from collections.abc import Sequence
from dataclasses import replace
from functools import lru_cache

import numpy as np

from splashdown.errors import InputError
from splashdown.physics.ground import pad_state
from splashdown.physics.orbits import injection_errors
from splashdown.physics.vectors import vector
from splashdown.planning.phases import Kind, Phase, ascent_phases, fall_phases, lift_off_mass
from splashdown.planning.plan import FIRST_DURATION, GROUND_LIMIT, Plan
from splashdown.planning.reference import Arc, write_arc
from splashdown.planning.schedule import schedule
from splashdown.planning.transcribe import fresh_copy, transcribe
from splashdown.planning.weights import floor_splashdown_weights
from splashdown.records import Nominal
from splashdown.scenario import Grid, Scenario, Solver

UPPER_LIMIT_FACTOR = 10.0
"""On the load limits' weight, after burnout. At the guidance's weight, a stage that overperformed
would be scored on an ascent that buys payload with more heat flux than the payload can bear."""


@lru_cache(maxsize=8)
def nominal_phases(scenario: Scenario, nominal: Nominal) -> tuple[Phase, ...]:
    """All phases, with the nominal's durations and meshes."""
    phases = ascent_phases(scenario) + fall_phases(scenario)
    if not _belongs(scenario, phases, nominal):
        raise InputError("the nominal was solved for another vehicle, mission or algorithm")
    shapes = nominal.phase_duration, nominal.phase_segments, nominal.phase_order
    return tuple(
        replace(phase, duration=float(duration), grid=Grid(int(segments), int(order)))
        for phase, duration, segments, order in zip(phases, *shapes, strict=True)
    )


def _belongs(scenario: Scenario, phases: list[Phase], nominal: Nominal) -> bool:
    """Does the nominal have these phases, start as this vehicle does and end at these targets?"""
    earth, mission = scenario.earth, scenario.mission
    if len(phases) != len(nominal.phase_name):
        return False
    durations = zip(phases, nominal.phase_duration, strict=True)
    end = vector(nominal.position[-1]), vector(nominal.velocity[-1])
    axis, *shape = injection_errors(earth.mu, mission.orbit, *end)
    errors = [
        *(phase.duration - duration for phase, duration in durations if not phase.free),
        nominal.mass[0] - nominal.payload_mass - lift_off_mass(scenario),
        math.dist(nominal.position[0], pad_state(earth, mission)[0]),
        axis / mission.orbit.semi_major_axis,
        *shape,
    ]
    if mission.splashdown_latitude is not None:
        errors.append(math.sin(nominal.splashdown_latitude) - math.sin(mission.splashdown_latitude))
    if mission.splashdown_downrange is not None:
        errors.append((nominal.splashdown_downrange - mission.splashdown_downrange) / earth.radius)
    return max(map(abs, errors)) < 5e-4


def guided_phases(scenario: Scenario, nominal: Nominal) -> list[Phase]:
    return [phase for phase in nominal_phases(scenario, nominal) if phase.guided]


def upper_phases(scenario: Scenario, nominal: Nominal) -> list[Phase]:
    """From the guided stage's burnout to orbit: the paper's phases 4 to 7."""
    guided = scenario.vehicle.guided_stage
    return [phase for phase in nominal_phases(scenario, nominal) if phase.stage > guided]


def guidance_plan(scenario: Scenario, nominal: Nominal) -> Plan:
    """From the start of guidance to orbit and to the splash-down."""
    return fresh_copy(_template(scenario, nominal, False, scenario.algorithm.j2))


def upper_plan(scenario: Scenario, nominal: Nominal, j2: bool) -> Plan:
    return fresh_copy(_template(scenario, nominal, True, j2))


@lru_cache(maxsize=8)
def _template(scenario: Scenario, nominal: Nominal, upper: bool, j2: bool) -> Plan:
    phases = nominal_phases(scenario, nominal)
    first = next(index for index, phase in enumerate(phases) if phase.guided)
    first += len(guided_phases(scenario, nominal)) if upper else 0
    kept = upper_phases(scenario, nominal) if upper else phases[first:]
    plan = transcribe(scenario, kept, j2)
    edges = np.cumsum(np.r_[0, nominal.phase_segments * (nominal.phase_order + 1)])[first:]
    nodes = nominal.node_position, nominal.node_velocity, nominal.node_control
    for index, phase in enumerate(kept):
        shape, own = (phase.grid.segments, -1, 3), slice(*edges[index : index + 2])
        write_arc(plan, index, Arc(*(values[own].reshape(shape) for values in nodes)))
    problem = plan.problem
    problem.time = nominal.phase_start[first]
    problem.position, problem.velocity = nodes[0][edges[0]], nodes[1][edges[0]]
    problem.mass = nominal.mass[np.searchsorted(nominal.point_phase, first)]
    set_trust_regions(plan, kept, scenario.solver)
    schedule(plan)
    if upper:
        problem.limit_weight[:GROUND_LIMIT] *= UPPER_LIMIT_FACTOR
    if problem.falls:
        floor_splashdown_weights(plan)
    return plan


def set_trust_regions(plan: Plan, phases: Sequence[Phase], settings: Solver) -> None:
    """Eqs. (50) and (51). As in the paper, the falls and the first free burn go unpenalised."""
    free = [phase for phase in phases if phase.free]
    first_burn = next((phase for phase in free if phase.motor), None)
    for parameter, phase in zip(plan.parameters[FIRST_DURATION:], free, strict=True):
        if phase.kind == Kind.FALL or phase is first_burn:
            parameter.radius, parameter.weight = 0.3 * parameter.value + 10.0, 0.0
        else:
            parameter.radius = max(settings.trust_region * parameter.value, 2.0)
            parameter.weight = settings.duration_weight
