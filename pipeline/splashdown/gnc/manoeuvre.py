"""Spending spare energy by steering, where the cone of Eq. (29) would let a plan throttle.

Near the burnout of a strong motor, more speed only raises the heat flux. Thrust is then worth
nothing, and the relaxed optimum lies inside the cone. A real stage can shed that thrust only by
turning it aside. Yaw is the way to turn, since it hardly moves the range or the altitude.
"""

import math

import numpy as np

from splashdown.model.arrays import Array
from splashdown.model.ascent import Solver
from splashdown.optimise.constraints.table import LIMITS
from splashdown.optimise.planning.phases import Kind
from splashdown.optimise.planning.plan import Plan, Segment
from splashdown.optimise.planning.warm_start import UPPER_LIMIT_FACTOR

THROTTLING = 0.02
"""A plan whose cones are slacker than this counts on a throttle that the motor does not have."""
MOST_SLACK = 0.05
"""A plan whose cone slack cannot be brought below this is not flown."""
PULLS = (1.0, 3.0, 10.0, 30.0, 100.0)
"""The stiffnesses to try. The least that holds the cones tight leaves the most room to optimise."""


def start_manoeuvre(plan: Plan, last: int, settings: Solver, pull: float) -> None:
    """Make the next solve, and all after it, steer up to segment `last` rather than throttle."""
    steered = [s for s in plan.segments[plan.problem.first : last + 1] if s.kind == Kind.STEERED]
    _pull_outward(plan, steered, pull)
    _price_limits(plan, settings)
    normal = np.cross(plan.problem.position, plan.problem.velocity)
    yaw_to_unit_length([_directions(s) for s in steered], normal / np.linalg.norm(normal))


def yaw_to_unit_length(segments: list[Array], normal: Array) -> None:
    """Lengthen each slack direction along `normal`, which keeps its Δv in the plane of flight.

    The pull alone would not leave that plane, as yaw has no effect to first order. All turn to the
    side to which the slackest leans, since a rate limit leaves no time to change sides.
    """
    slackest = min(np.concatenate(segments), key=lambda direction: direction @ direction)
    side = math.copysign(1.0, slackest @ normal)
    for directions in segments:
        slack = _slack(directions) > THROTTLING
        in_plane = directions[slack] - np.outer(directions[slack] @ normal, normal)
        across = side * np.sqrt(1.0 - (in_plane**2).sum(axis=1))
        directions[slack] = in_plane + np.outer(across, normal)


def _directions(segment: Segment) -> Array:
    """A view of the segment's controls, a row each."""
    return segment.control[:, : segment.order + 1].T


def _slack(directions: Array) -> Array:
    return 1.0 - np.linalg.norm(directions, axis=1)


def _pull_outward(plan: Plan, steered: list[Segment], pull: float) -> None:
    """Raise the stiffness only for the kinds of segment that are slack, as it slows convergence."""
    problem = plan.problem
    for segment in steered:
        if _slack(_directions(segment)).max() <= THROTTLING:
            continue
        if segment.linked:
            linked = plan.segments["linked"] > 0
            plan.segments["pull"][linked] = np.maximum(plan.segments["pull"][linked], pull)
        else:
            problem.stiffness = max(problem.stiffness, pull)


def _price_limits(plan: Plan, settings: Solver) -> None:
    """Raise the limits' penalties. At the paper's, spare energy would go into heat flux."""
    passable = [limit.weight is None for limit in LIMITS]
    weights, price = plan.problem.limit_weight, UPPER_LIMIT_FACTOR * settings.heat_flux_weight
    weights[passable] = np.maximum(weights[passable], price)
