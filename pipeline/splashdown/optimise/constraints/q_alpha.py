"""Dynamic pressure times angle of attack, q·α in Pa·rad, which sets the bending load."""

import math

from splashdown.kernels.jit import kernel
from splashdown.model.ascent import BETWEEN_NODES
from splashdown.optimise.constraints import dynamic_pressure
from splashdown.optimise.constraints.attack import angle_of_attack, cap_excess, cap_gradient
from splashdown.optimise.constraints.limit import Gradient, Limit, Point, Stored
from splashdown.physics.earth import Globe
from splashdown.physics.vectors import TINY


@kernel
def value(earth: Globe, point: Point) -> float:
    return dynamic_pressure.value(earth, point) * angle_of_attack(earth, point)


@kernel
def excess(earth: Globe, point: Point, bound: float) -> float:
    return cap_excess(earth, point, bound / (dynamic_pressure.value(earth, point) + TINY))


@kernel
def gradient(earth: Globe, point: Point, bound: float) -> Gradient:
    return cap_gradient(earth, point, bound / dynamic_pressure.value(earth, point), 1.0)


def missed(peak: float, bound: float) -> str:
    over = math.degrees(peak - bound) / 1e3
    return f"the q·α limit, mission.max_q_alpha_kpa_deg, is passed by {over:.1f} kPa·°"


LIMIT = Limit(
    "q_alpha",
    value,
    excess,
    gradient,
    tolerated=lambda bound: BETWEEN_NODES * bound,
    missed=missed,
    stored=Stored("degree Pa", "q·α"),
    weight=3.0,  # steering can always keep it, and a broken vehicle delivers nothing
    on_steering=True,
    rows=160,
)
