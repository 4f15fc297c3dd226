"""Plans for the flight, which start from the nominal ascent."""

from dataclasses import replace
from functools import lru_cache

import numpy as np

from splashdown.model.arrays import Integers
from splashdown.model.ascent import Grid
from splashdown.model.bodies import is_held_by_zones
from splashdown.model.records import Nominal
from splashdown.model.scenario import Scenario
from splashdown.optimise.constraints.stored import of_each_limit
from splashdown.optimise.constraints.table import LIMITS, Q_ALPHA
from splashdown.optimise.planning.belonging import own_phases
from splashdown.optimise.planning.controls import knot_count, write_links
from splashdown.optimise.planning.fences import with_nominal_fences
from splashdown.optimise.planning.margin import keep_margin, leverage
from splashdown.optimise.planning.phases import Kind, Phase
from splashdown.optimise.planning.plan import ANOMALY, PAYLOAD, Plan, Side, fresh_copy
from splashdown.optimise.planning.pricing import OUTBID, PAPER_OUTBID, outbid, price_orbit
from splashdown.optimise.planning.reference import Arc, injection_state, write_arc
from splashdown.optimise.planning.schedule import schedule
from splashdown.optimise.planning.transcribe import transcribe
from splashdown.optimise.planning.trust_regions import set_warm_regions
from splashdown.optimise.planning.weights import floor_splashdown_weights
from splashdown.physics.orbits import true_anomaly

UPPER_LIMIT_FACTOR = 10.0
"""Multiplies the paper's penalty on path limits after burnout. Without it, the upper stages of a
flight that overperformed would buy payload with an unbearable heat flux."""
SIDE_PRIORITY = 10.0
"""The penalty, in final masses, on a radian outside the corridor or an Earth radius of perigee."""
LOAD_RESERVE = 0.15
"""The part of the limit on q·α that a disturbed flight does not count on. A plan that rides the
limit has no way to correct an error, which then grows as in a gravity turn."""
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


def solves_as_published(scenario: Scenario, nominal: Nominal) -> bool:
    """The paper's problem has a liquid last stage, and holds no more than a latitude."""
    holds_point = scenario.mission.splashdown_downrange or is_held_by_zones(scenario, nominal)
    is_liquid = scenario.vehicle.stages[-1].liquid
    return is_liquid and not (holds_point or scenario.algorithm.is_flyable)


def guidance_plan(scenario: Scenario, nominal: Nominal) -> Plan:
    """A new plan from the start of guidance to orbit. `flyable`'s has no returns."""
    return fresh_copy(_guidance_template(scenario, nominal))


def upper_plan(scenario: Scenario, nominal: Nominal, j2: bool) -> Plan:
    """A new plan from the guided stage's burnout to orbit."""
    return fresh_copy(_upper_template(scenario, nominal, j2))


@lru_cache(maxsize=8)
def _guidance_template(scenario: Scenario, nominal: Nominal) -> Plan:
    phases, returns = nominal_phases(scenario, nominal), not scenario.algorithm.is_flyable
    first = phases.index(guided_phases(scenario, nominal)[0])
    kept = [phase for phase in phases[first:] if returns or phase.kind != Kind.FALL]
    plan = _along_nominal(scenario, nominal, first, kept, scenario.algorithm.j2)
    if not scenario.vehicle.stages[-1].liquid:
        keep_margin(plan, scenario, nominal)
    if not scenario.mission.constrains_splashdown and is_held_by_zones(scenario, nominal):
        plan.problem.target.downrange = nominal.splashdown_downrange
    if nominal.is_held:
        floor_splashdown_weights(plan)
    if scenario.noise.disturbance:
        plan.problem.limit_reserve[Q_ALPHA] = LOAD_RESERVE
    return _priced(plan, scenario, nominal, first)


@lru_cache(maxsize=8)
def _upper_template(scenario: Scenario, nominal: Nominal, j2: bool) -> Plan:
    kept = upper_phases(scenario, nominal)
    first = nominal_phases(scenario, nominal).index(kept[0])
    plan = _along_nominal(scenario, nominal, first, kept, j2)
    if scenario.algorithm.is_flyable:  # it must turn back from the neutral axis
        plan.problem.anchored = True
        plan.problem.anchor = nominal.node_control[_node_edges(nominal)[first] - 1]
    plan.problem.limit_weight[[limit.weight is None for limit in LIMITS]] *= UPPER_LIMIT_FACTOR
    return _priced(plan, scenario, nominal, first)


def _node_edges(nominal: Nominal) -> Integers:
    """Where each phase starts among the nominal's nodes."""
    return np.cumsum(np.r_[0, nominal.phase_segments * (nominal.phase_order + 1)])


def _along_nominal(
    scenario: Scenario, nominal: Nominal, first: int, phases: list[Phase], j2: bool
) -> Plan:
    """A plan of these phases, with the nominal from its phase `first` on as the reference."""
    plan, edges = transcribe(scenario, phases, j2), _node_edges(nominal)[first:]
    nodes = nominal.node_position, nominal.node_velocity, nominal.node_control
    for index, phase in enumerate(phases):
        shape, own = (phase.grid.segments, -1, 3), slice(*edges[index : index + 2])
        write_arc(plan, index, Arc(*(values[own].reshape(shape) for values in nodes)))
    problem = plan.problem
    problem.tracking = True
    problem.limit_bound *= 1 - of_each_limit(nominal, "back_off")
    problem.side_bound[Side.PERIGEE] = scenario.earth.orbit_radius(nominal.spent_perigee_limit)
    problem.time = nominal.phase_start[first]
    problem.position, problem.velocity = nodes[0][edges[0]], nodes[1][edges[0]]
    problem.mass = nominal.mass[np.searchsorted(nominal.point_phase, first)]
    plan.parameters[ANOMALY].value = true_anomaly(scenario.earth.mu, *injection_state(plan))
    set_warm_regions(plan, phases, scenario.solver)
    if not scenario.vehicle.stages[-1].liquid:
        _free_payload(plan, nominal)
    schedule(plan)
    return plan


def _priced(plan: Plan, scenario: Scenario, nominal: Nominal, first: int) -> Plan:
    """Add the nominal's fences, and set the penalties by its multipliers."""
    _drop_idle_links(plan, scenario)
    plan.problem.side_weight = SIDE_PRIORITY * nominal.final_mass / plan.problem.mass_unit
    factor = PAPER_OUTBID if solves_as_published(scenario, nominal) else OUTBID
    if not scenario.vehicle.stages[-1].liquid:
        factor *= leverage(nominal)
        price_orbit(plan)
    outbid(plan, nominal, factor)
    return with_nominal_fences(plan, nominal, first, factor)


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
