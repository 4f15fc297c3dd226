"""Firmness: how closely guidance is made to keep to the nominal's own problem.

The paper's guidance solves a looser one: it may miss a constraint at a fixed price, its last turn
may speed up as its phase runs out, its fall may drift across the track, and nothing damps it in a
flat optimum. That suits the paper's vehicle, but others leave their nominal even undisturbed. Each
nominal stores the lowest level at which it does not: see `simulate/rehearsal.py`.
"""

import math
from typing import NamedTuple

import numpy as np

from splashdown.model.bodies import is_held_by_zones
from splashdown.model.records import Nominal
from splashdown.model.scenario import Scenario
from splashdown.optimise.constraints.stored import of_each_limit
from splashdown.optimise.planning.plan import FIRST_DURATION, PAYLOAD, Plan, Return, Side
from splashdown.optimise.planning.side_conditions import bearing
from splashdown.physics.vectors import column


class Firmness(NamedTuple):
    outbid: float
    """Each penalty is at least this many times its constraint's multiplier in the nominal."""
    lane: float | None = None
    """Metres to each side of the track within which the stage must fall; if given, the last turn
    also keeps the nominal's rate. Without it, a stage at the edge of its reach would gain metres of
    range by moving kilometres across the track, at a cost in payload."""
    pull: float = 0.0
    link_pull: float = 0.0
    """The plan's `stiffness`, and the further pull on a guided turn that keeps to a rate."""
    drag: float = 0.0
    """Twice the cost, in final masses, of moving a duration to the edge of its trust region."""
    seeks_more: bool = True
    """Whether guidance steers for more than the nominal's payload, if the last stage is solid. It
    never does if the nominal has energy to spare, since the lower stages could not lift that
    much."""


LEVELS = (
    Firmness(outbid=1.2),
    Firmness(4.0, lane=2500.0, pull=0.3, link_pull=3.0, drag=1e-4),
    Firmness(8.0, lane=1000.0, pull=1.0, link_pull=30.0, drag=1e-3),
    Firmness(16.0, lane=300.0, pull=5.0, link_pull=100.0, drag=1e-2, seeks_more=False),
    Firmness(64.0, lane=300.0, pull=30.0, link_pull=1000.0, drag=1e-1, seeks_more=False),
)


def outbid(plan: Plan, nominal: Nominal) -> None:
    """Raise the plan's penalty weights above the nominal's multipliers."""
    problem = plan.problem
    per_kg = LEVELS[nominal.guidance_firmness].outbid / problem.mass_unit
    limits = per_kg * of_each_limit(nominal, "price")
    problem.limit_weight = np.maximum(problem.limit_weight, limits)
    prices = np.nan_to_num([nominal.splashdown_price, nominal.neutral_axis_price])
    splashdown, neutral_axis = per_kg * problem.length_unit * prices
    problem.splashdown_weight = max(problem.splashdown_weight, splashdown)
    problem.neutral_weight = max(problem.neutral_weight, neutral_axis)


def steady(plan: Plan, scenario: Scenario, nominal: Nominal) -> None:
    """Apply the damping, the cap on the payload and the lane of the nominal's firmness."""
    level, problem = LEVELS[nominal.guidance_firmness], plan.problem
    problem.stiffness, segments = level.pull, plan.segments
    segments["pull"] = level.link_pull * segments["linked"] * segments["guided"]
    durations = plan.parameters[FIRST_DURATION:]
    edge = durations["radius"] / durations["unit"]
    durations["curvature"] = level.drag * nominal.final_mass / problem.mass_unit / edge**2
    if nominal.spare_payload > 0 or scenario.mission.payload is not None or not level.seeks_more:
        plan.parameters[PAYLOAD].upper = plan.parameters[PAYLOAD].value
    if level.lane is None:
        return
    _fix_turn_rate(plan)
    if problem.returns and not is_held_by_zones(scenario, nominal):  # zones hold it by fences
        _keep_in_lane(plan, level.lane)
        problem.side_weight *= level.outbid


def _fix_turn_rate(plan: Plan) -> None:
    segments = plan.segments
    swings = np.isfinite(segments["swing"])
    segments["turn_rate"][swings] = segments["swing"][swings] / segments["span"][swings].sum()
    segments["swing"][swings] = np.inf


def _keep_in_lane(plan: Plan, lane: float) -> None:
    end = plan.segments[plan.problem.return_end[Return.NOMINAL]]
    time, place = end.start_time + end.duration, column(end.position, end.order)
    middle, distance = bearing(plan, time, place)
    half = math.atan2(lane, distance)
    plan.problem.side_bound[[Side.FALL_LEFT, Side.FALL_RIGHT]] = middle - half, middle + half
