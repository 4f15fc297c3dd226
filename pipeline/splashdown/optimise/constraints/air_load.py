"""½·ρ·v_rel^power: the form that heat flux and dynamic pressure share."""

import math

from splashdown.kernels.jit import kernel
from splashdown.optimise.constraints.limit import Gradient, Point
from splashdown.physics.air import log_density, relative_velocity, through_relative_velocity
from splashdown.physics.earth import Globe, spot_at
from splashdown.physics.vectors import TINY, ZERO, add, dot, scale


@kernel
def log_air_load(earth: Globe, point: Point, power: float) -> float:
    """ln(½·ρ·v_rel^power). Unlike the load itself, it is nearly linear in height."""
    spot = spot_at(earth, point.position)
    relative = relative_velocity(earth, spot, point.velocity)
    log_speed = 0.5 * math.log(dot(relative, relative) + TINY)
    return log_density(earth, spot)[0] + power * log_speed - math.log(2.0)


@kernel
def log_air_load_gradient(earth: Globe, point: Point, power: float) -> Gradient:
    """Eqs. (46) and (47), divided by the load itself."""
    spot = spot_at(earth, point.position)
    relative = relative_velocity(earth, spot, point.velocity)
    by_velocity = scale(power / (dot(relative, relative) + TINY), relative)
    by_density = log_density(earth, spot)[1]
    return add(by_density, through_relative_velocity(earth, spot, by_velocity)), by_velocity, ZERO
