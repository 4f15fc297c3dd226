"""The angle of attack at which stages part, in radians, discounted where the air is thin.

In dense air the bound is on α itself. In thin air it becomes a bound on q·α, so that the allowed
angle grows as 1/q, and there is no limit above the air.
"""

import math

from splashdown.kernels.jit import kernel
from splashdown.optimise.constraints import dynamic_pressure
from splashdown.optimise.constraints.attack import angle_of_attack, cap_excess, cap_gradient
from splashdown.optimise.constraints.limit import FAR, Gradient, Limit, Point
from splashdown.physics.earth import Globe
from splashdown.physics.vectors import TINY

THIN_AIR = 1e3
"""The dynamic pressure, in Pa, that divides dense air from thin."""
EXTRAPOLATION = 1.1
"""A burn's last direction continues its nodes, and may pass the bound by this factor."""


@kernel
def widest_angle(bound: float, pressure: float) -> float:
    """The angle that is allowed at this dynamic pressure, where dense air allows `bound`."""
    return bound * math.hypot(1.0, THIN_AIR / (pressure + TINY))


@kernel
def value(earth: Globe, point: Point) -> float:
    if not point.parting:
        return math.nan
    return angle_of_attack(earth, point) / widest_angle(1.0, dynamic_pressure.value(earth, point))


@kernel
def excess(earth: Globe, point: Point, bound: float) -> float:
    if not point.parting:
        return FAR
    return cap_excess(earth, point, widest_angle(bound, dynamic_pressure.value(earth, point)))


@kernel
def gradient(earth: Globe, point: Point, bound: float) -> Gradient:
    widest = widest_angle(bound, dynamic_pressure.value(earth, point))
    return cap_gradient(earth, point, widest, 1.0 - (bound / widest) ** 2)


def missed(peak: float, bound: float) -> str:
    over = math.degrees(peak - bound)
    return f"the angle of attack at staging passes mission.max_staging_angle_deg by {over:.1f}°"


LIMIT = Limit(
    "staging",
    value,
    excess,
    gradient,
    tolerated=lambda bound: EXTRAPOLATION * bound,
    missed=missed,
    weight=3.0,
    on_steering=True,
    rows=8,
)
