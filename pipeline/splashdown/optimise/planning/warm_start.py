"""Plans for the flight, which start from the nominal ascent."""

from dataclasses import replace
from functools import lru_cache

import numpy as np

from splashdown.model.ascent import Grid
from splashdown.model.bodies import is_held_by_zones
from splashdown.model.records import Nominal
from splashdown.model.scenario import Scenario
from splashdown.optimise.constraints.stored import of_each_limit
from splashdown.optimise.constraints.table import LIMITS
from splashdown.optimise.planning.belonging import own_phases
from splashdown.optimise.planning.controls import knot_count, write_links
from splashdown.optimise.planning.fences import with_nominal_fences
from splashdown.optimise.planning.margin import keep_margin, leverage
from splashdown.optimise.planning.phases import Kind, Phase
from splashdown.optimise.planning.plan import PAYLOAD, Plan, Side, fresh_copy
from splashdown.optimise.planning.pricing import (
    OUTBID,
    PAPER_OUTBID,
    keep_to_nominal,
    outbid,
    price_orbit,
)
from splashdown.optimise.planning.reference import Arc, write_arc
from splashdown.optimise.planning.schedule import schedule
from splashdown.optimise.planning.transcribe import transcribe
from splashdown.optimise.planning.trust_regions import set_warm_regions
from splashdown.optimise.planning.weights import floor_splashdown_weights

UPPER_LIMIT_FACTOR = 10.0
"""Multiplies the paper's penalty on path limits after burnout. Without it, the upper stages of a
flight that overperformed would buy payload with an unbearable heat flux."""
SIDE_PRIORITY = 10.0
"""The penalty, in final masses, on a radian outside the corridor or an Earth radius of perigee."""
PAYLOAD_RADIUS = 0.1
"""The radius of the payload's trust region, as a part of the final mass."""


@lru_cache(maxsize=8)
def nominal_phases(scenario: Scenario, nominal: Nominal) -> tuple[Phase, ...]:
    """All phases, with the nominal's durations and meshes."""
    phases = own_phases(scenario, nominal)
    shapes = nominal.phase_duration, nominal.phase_segments, nominal.phase_order
    return tuple(
        replace(phase, duration=float(duration), grid=Grid(int(segments), int(order)))
        for phase, duration, segments, order in zip(phases, *shapes, strict=True)
    )


def guided_phases(scenario: Scenario, nominal: Nominal) -> list[Phase]:
    return [phase for phase in nominal_phases(scenario, nominal) if phase.guided]


def upper_phases(scenario: Scenario, nominal: Nominal) -> list[Phase]:
    """From the guided stage's burnout to orbit: the paper's phases 4 to 7."""
    guided = scenario.vehicle.guided_stage
    return [phase for phase in nominal_phases(scenario, nominal) if phase.stage > guided]


def is_held(nominal: Nominal) -> bool:
    """Whether a target or zones hold the guided stage's splash-down."""
    return Kind.FALL.name.lower() in nominal.phase_kind


def guidance_plan(scenario: Scenario, nominal: Nominal) -> Plan:
    """A new plan from the start of guidance to orbit. Under the paper's algorithms it has the
    returns too, for which `flyable` has the fences of `gnc/held_point.py`."""
    return fresh_copy(_template(scenario, nominal, False, scenario.algorithm.j2))


def upper_plan(scenario: Scenario, nominal: Nominal, j2: bool) -> Plan:
    return fresh_copy(_template(scenario, nominal, True, j2))


@lru_cache(maxsize=8)
def _template(scenario: Scenario, nominal: Nominal, upper: bool, j2: bool) -> Plan:
    phases = nominal_phases(scenario, nominal)
    first = next(index for index, phase in enumerate(phases) if phase.guided)
    first += len(guided_phases(scenario, nominal)) if upper else 0
    kept = upper_phases(scenario, nominal) if upper else phases[first:]
    if scenario.algorithm.is_flyable:
        kept = [phase for phase in kept if phase.kind != Kind.FALL]
    plan = transcribe(scenario, kept, j2)
    edges = np.cumsum(np.r_[0, nominal.phase_segments * (nominal.phase_order + 1)])[first:]
    nodes = nominal.node_position, nominal.node_velocity, nominal.node_control
    for index, phase in enumerate(kept):
        shape, own = (phase.grid.segments, -1, 3), slice(*edges[index : index + 2])
        write_arc(plan, index, Arc(*(values[own].reshape(shape) for values in nodes)))
    problem = plan.problem
    problem.tracking = True
    problem.limit_bound *= 1 - of_each_limit(nominal, "back_off")
    problem.time = nominal.phase_start[first]
    problem.position, problem.velocity = nodes[0][edges[0]], nodes[1][edges[0]]
    problem.mass = nominal.mass[np.searchsorted(nominal.point_phase, first)]
    set_warm_regions(plan, kept, scenario.solver)
    if not scenario.vehicle.stages[-1].liquid:
        _free_payload(plan, nominal)
        if not upper:
            keep_margin(plan, scenario, nominal)
    schedule(plan)
    if upper and scenario.algorithm.is_flyable:  # it must turn back from the neutral axis
        problem.anchored, problem.anchor = True, nodes[2][edges[0] - 1]
    if not scenario.vehicle.stages[-1].liquid:
        price_orbit(plan)
    _drop_idle_links(plan, scenario)
    problem.side_bound[Side.PERIGEE] = scenario.earth.orbit_radius(nominal.spent_perigee_limit)
    problem.side_weight = SIDE_PRIORITY * nominal.final_mass / problem.mass_unit
    if upper:
        problem.limit_weight[[limit.weight is None for limit in LIMITS]] *= UPPER_LIMIT_FACTOR
    if not scenario.mission.constrains_splashdown and is_held_by_zones(scenario, nominal):
        problem.target.downrange = nominal.splashdown_downrange
    if is_held(nominal) and not upper:
        floor_splashdown_weights(plan)
    is_papers = solves_as_published(scenario, nominal)
    factor = PAPER_OUTBID if is_papers else OUTBID
    factor *= 1.0 if scenario.vehicle.stages[-1].liquid else leverage(nominal)
    outbid(plan, nominal, factor)
    plan = with_nominal_fences(plan, nominal, first, factor)
    return plan if upper or is_papers or scenario.algorithm.is_flyable else keep_to_nominal(plan)


def solves_as_published(scenario: Scenario, nominal: Nominal) -> bool:
    """The paper's problem has a liquid last stage, and holds no more than a latitude."""
    holds_point = scenario.mission.splashdown_downrange or is_held_by_zones(scenario, nominal)
    is_liquid = scenario.vehicle.stages[-1].liquid
    return is_liquid and not (holds_point or scenario.algorithm.is_flyable)


def _drop_idle_links(plan: Plan, scenario: Scenario) -> None:
    """Keep a stage's rate of turn only in segments where the nominal uses half of it, since links
    slow each cycle. The turn to the neutral axis, and all of `flyable`'s burn, keep theirs."""
    write_links(plan)
    before = plan.problem.anchor
    for index, segment in enumerate(plan.segments[: plan.problem.injection + 1]):
        if count := knot_count(plan, index):
            knots = np.vstack([before, segment.control[:, :count].T])
            turns, before = np.linalg.norm(np.diff(knots, axis=0), axis=1), knots[-1]
            needed = segment.swing < np.inf or (segment.guided and scenario.algorithm.is_flyable)
            segment.linked = needed or (turns > plan.models[index].link[:count] / 2).any()


def _free_payload(plan: Plan, nominal: Nominal) -> None:
    """Maximise the payload in place of the final mass, since a solid last stage cannot cut off.

    The guided stage flies with the mass that is measured, so the change counts only above it.
    """
    payload = plan.parameters[PAYLOAD]
    payload.radius = PAYLOAD_RADIUS * nominal.final_mass
    payload.lower -= nominal.payload_mass
    plan.problem.loaded = plan.problem.burnout + 1
