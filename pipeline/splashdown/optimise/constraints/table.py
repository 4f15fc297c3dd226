"""The one list of path limits. Solvers, verification and results know a limit by its place here."""

import math
from collections.abc import Callable

import numpy as np

from splashdown.kernels.jit import kernel, switch
from splashdown.model.arrays import Array
from splashdown.model.dispersions import Mission
from splashdown.optimise.constraints import dynamic_pressure, ground, heat_flux, q_alpha, staging
from splashdown.optimise.constraints.limit import Gradient, Point
from splashdown.physics.earth import Globe

LIMITS = (heat_flux.LIMIT, dynamic_pressure.LIMIT, ground.LIMIT, q_alpha.LIMIT, staging.LIMIT)

COUNT = len(LIMITS)
HEAT_FLUX, Q_ALPHA, STAGING = map(LIMITS.index, (heat_flux.LIMIT, q_alpha.LIMIT, staging.LIMIT))
MOST_ROWS = tuple(limit.rows for limit in LIMITS)
ON_STEERING = tuple(limit.on_steering for limit in LIMITS)

value_of: Callable[[int, Globe, Point], float] = switch("value", [x.value for x in LIMITS])
excess_of: Callable[[int, Globe, Point, float], float] = switch(
    "excess", [x.excess for x in LIMITS]
)
gradient_of: Callable[[int, Globe, Point, float], Gradient] = switch(
    "gradient", [x.gradient for x in LIMITS]
)


def bounds(mission: Mission) -> Array:
    """Each limit's bound, which is infinite where the mission sets none."""
    given = [limit.bound_in(mission) for limit in LIMITS]
    return np.array([math.inf if bound is None else bound for bound in given])


@kernel
def write_values(earth: Globe, point: Point, values: Array) -> None:
    for limit in range(COUNT):
        values[limit] = value_of(limit, earth, point)
