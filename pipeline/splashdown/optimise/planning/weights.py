"""Penalty weights scaled by the worth of speed, so that they suit any vehicle."""

import math

from splashdown.kernels.jit import kernel
from splashdown.optimise.planning.boundary import miss_if_dropped
from splashdown.optimise.planning.plan import Plan
from splashdown.optimise.planning.schedule import final_mass
from splashdown.physics.integrate import NO_TRACK
from splashdown.physics.vectors import ZERO, column, diagonal, shift

LEAST_PRIORITY = 40.0
EXHAUST_SPEED = 3e3
"""A typical last stage's exhaust speed, in m/s."""


@kernel
def worth_of_speed(plan: Plan) -> float:
    """What 1 m/s at injection adds to the scaled final mass."""
    return final_mass(plan) / (EXHAUST_SPEED * plan.problem.mass_unit)


def floor_splashdown_weights(plan: Plan, priority: float = LEAST_PRIORITY) -> None:
    """Make the miss that 1 m/s causes cost at least `priority` times what 1 m/s is worth.

    A slow stage's range hardly responds to its speed, and a weight per degree that suits a fast
    one would let the optimiser buy payload with a miss.
    """
    problem = plan.problem
    last = plan.segments[problem.burnout]
    position, velocity = column(last.position, last.order), column(last.velocity, last.order)
    time = last.start_time + last.duration
    misses = [
        miss_if_dropped(plan, time, position, shift(velocity, -1.0, probe), NO_TRACK)
        for probe in (ZERO, *diagonal(1.0))
    ]
    sensitivity = math.hypot(*(miss - misses[0] for miss in misses[1:])) / problem.length_unit
    if sensitivity > 0:
        floor = priority * worth_of_speed(plan) / sensitivity
        problem.splashdown_weight = problem.neutral_weight = max(problem.splashdown_weight, floor)
