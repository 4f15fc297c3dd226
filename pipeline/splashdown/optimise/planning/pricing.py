"""Guidance's penalties, from the nominal's multipliers.

In flight a constraint may be out of reach, so guidance pays a penalty on each in place of meeting
it. A penalty above the constraint's multiplier is exact: the nominal is then also the optimum of
guidance's problem, and an undisturbed flight keeps to it.
"""

import numpy as np

from splashdown.model.arrays import Array
from splashdown.model.records import Nominal
from splashdown.optimise.constraints.stored import of_each_limit
from splashdown.optimise.planning.fences import with_returns_on_track
from splashdown.optimise.planning.plan import ANOMALY, PAYLOAD, Plan
from splashdown.optimise.planning.schedule import final_mass
from splashdown.optimise.planning.weights import EXHAUST_SPEED

OUTBID, PAPER_OUTBID = 4.0, 1.2
"""Each penalty is at least this many times its multiplier, which a disturbance may raise. The
paper's problem keeps its published penalties wherever they are exact."""
ORBIT_WEIGHT = 15.0
"""The penalty on the orbit's conditions, in final masses: several times their multipliers."""
CLIMB = 6.0
"""The Δv that is worth spending on a height h, in h/t, where the stages above have only the time t.
A quick, direct ascent needs about half of this, and would otherwise settle for a lower orbit."""


def outbid(plan: Plan, nominal: Nominal, factor: float) -> None:
    """Raise the plan's penalty weights to this factor on the nominal's multipliers."""
    problem = plan.problem
    per_kg = factor / problem.mass_unit
    limits = per_kg * of_each_limit(nominal, "price")
    problem.limit_weight = np.maximum(problem.limit_weight, limits)
    prices = np.nan_to_num([nominal.splashdown_price, nominal.neutral_axis_price])
    splashdown, neutral_axis = per_kg * problem.length_unit * prices
    problem.splashdown_weight = max(problem.splashdown_weight, splashdown)
    problem.neutral_weight = max(problem.neutral_weight, neutral_axis)


def price_orbit(plan: Plan) -> None:
    """Let a plan miss the orbit at a price. Late errors cost too much to remove, or cannot be."""
    problem = plan.problem
    problem.orbit_required = False
    above = plan.segments["span"][problem.burnout + 1 : problem.injection + 1].sum()
    weight = max(ORBIT_WEIGHT, CLIMB * problem.length_unit / (above * EXHAUST_SPEED))
    weight *= final_mass(plan)
    if plan.parameters[PAYLOAD].radius:  # a small motor alone may carry much more for a little less
        last = plan.segments[problem.injection]
        burn = plan.segments[plan.segments["phase"] == last.phase]
        per_kg = burn["span"] @ (burn["thrust"][:, 1] / burn["mass"][:, 1] ** 2)
        weight = max(weight, OUTBID * problem.speed_unit / per_kg)
    problem.orbit_weight = weight / problem.mass_unit


def damp(plan: Plan, stiffness: float, drag: float) -> None:
    """Pull each step toward its reference. That moves no optimum, but steadies a flat one.

    `drag` is twice the cost, in final masses, of moving a parameter to its trust region's edge.
    """
    plan.problem.stiffness = stiffness
    plan.parameters["curvature"][ANOMALY:] = curvatures(plan, drag)[ANOMALY:]


def curvatures(plan: Plan, drag: float) -> Array:
    """Each parameter's curvature for this `drag`. One that is fixed has none."""
    parameters = plan.parameters
    edge = np.where(parameters["radius"] > 0, parameters["radius"] / parameters["unit"], np.inf)
    return drag * final_mass(plan) / plan.problem.mass_unit / edge**2


def keep_to_nominal(plan: Plan) -> Plan:
    """Give a plan with returns the nominal's last turn and its track.

    The paper's turn may speed up as its phase runs out, and its fall may drift across the track.
    """
    segments = plan.segments
    swings = np.isfinite(segments["swing"])
    segments["turn_rate"][swings] = segments["swing"][swings] / segments["span"][swings].sum()
    segments["swing"][swings] = np.inf
    return with_returns_on_track(plan)
