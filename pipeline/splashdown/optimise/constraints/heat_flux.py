"""Free-molecular heating of the bare payload, ½·ρ·v_rel³ in W/m²: the paper's Eq. (21)."""

import math

from splashdown.kernels.jit import kernel
from splashdown.model.ascent import BETWEEN_NODES
from splashdown.optimise.constraints.air_load import log_air_load, log_air_load_gradient
from splashdown.optimise.constraints.limit import FAR, Gradient, Limit, Point, Stored
from splashdown.physics.earth import Globe

POWER = 3.0


@kernel
def value(earth: Globe, point: Point) -> float:
    return math.exp(log_air_load(earth, point, POWER)) if point.exposed else math.nan


@kernel
def excess(earth: Globe, point: Point, bound: float) -> float:
    return log_air_load(earth, point, POWER) - math.log(bound) if point.exposed else FAR


@kernel
def gradient(earth: Globe, point: Point, bound: float) -> Gradient:
    return log_air_load_gradient(earth, point, POWER)


LIMIT = Limit(
    "heat_flux",
    value,
    excess,
    gradient,
    bound=lambda mission: mission.max_heat_flux,
    tolerated=lambda bound: BETWEEN_NODES * bound,
    missed=lambda peak, bound: f"the heat-flux limit is passed by {peak - bound:.0f} W/m²",
    stored=Stored("W m-2", "heat flux"),
    logarithmic=True,
)
