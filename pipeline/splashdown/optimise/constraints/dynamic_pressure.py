"""Dynamic pressure, q = ½·ρ·v_rel² in Pa."""

import math

from splashdown.kernels.jit import kernel
from splashdown.model.ascent import BETWEEN_NODES
from splashdown.optimise.constraints.air_load import log_air_load, log_air_load_gradient
from splashdown.optimise.constraints.limit import Gradient, Limit, Point, Stored
from splashdown.physics.earth import Globe
from splashdown.physics.vectors import ZERO, Vector

POWER = 2.0


@kernel
def value(earth: Globe, point: Point) -> float:
    return math.exp(log_air_load(earth, point, POWER))


@kernel
def at(earth: Globe, position: Vector, velocity: Vector) -> float:
    return value(earth, Point(position, velocity, ZERO, False, False, False))


@kernel
def excess(earth: Globe, point: Point, bound: float) -> float:
    return log_air_load(earth, point, POWER) - math.log(bound)


@kernel
def gradient(earth: Globe, point: Point, bound: float) -> Gradient:
    return log_air_load_gradient(earth, point, POWER)


LIMIT = Limit(
    "dynamic_pressure",
    value,
    excess,
    gradient,
    bound=lambda mission: mission.max_dynamic_pressure,
    tolerated=lambda bound: BETWEEN_NODES * bound,
    missed=lambda peak, bound: f"the dynamic-pressure limit is passed by {peak - bound:.0f} Pa",
    stored=Stored("Pa", "dynamic pressure"),
    logarithmic=True,
)
