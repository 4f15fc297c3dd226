"""Dynamic pressure times angle of attack, q·α in Pa·rad, to which the bending load is proportional.

A point mass points along its thrust, so α is the angle between the thrust and v_rel. The bound
allows α ≤ a = bound/q. The angle has a corner at 0, but for a unit direction u the same limit is

    1 − u·v̂_rel ≤ 1 − cos a,

which is linear in u: it cuts a cap from the thrust cone's unit ball, exactly and on every side.
"""

import math

from splashdown.kernels.jit import kernel
from splashdown.model.ascent import BETWEEN_NODES
from splashdown.optimise.constraints import dynamic_pressure
from splashdown.optimise.constraints.limit import FAR, Gradient, Limit, Point, Stored
from splashdown.physics.air import relative_velocity, through_relative_velocity
from splashdown.physics.dynamics import into_airflow
from splashdown.physics.earth import Globe, spot_at
from splashdown.physics.vectors import TINY, ZERO, angle_between, dot, norm, scale, shift, unit

NAME = "q_alpha"


@kernel
def value(earth: Globe, point: Point) -> float:
    if point.direction == ZERO:
        return math.nan
    heading = into_airflow(earth, point.position, point.velocity)
    return dynamic_pressure.value(earth, point) * angle_between(point.direction, heading)


@kernel
def _widest_angle(earth: Globe, point: Point, bound: float) -> float:
    return bound / (dynamic_pressure.value(earth, point) + TINY)


@kernel
def excess(earth: Globe, point: Point, bound: float) -> float:
    """Half of (1 − u·v̂_rel)/(1 − cos a) − 1."""
    widest = _widest_angle(earth, point, bound)
    if point.direction == ZERO or widest >= math.pi:
        return FAR
    heading = into_airflow(earth, point.position, point.velocity)
    return (1.0 - dot(point.direction, heading)) / (2.0 * math.sin(0.5 * widest)) ** 2 - 0.5


@kernel
def gradient(earth: Globe, point: Point, bound: float) -> Gradient:
    widest, spot = _widest_angle(earth, point, bound), spot_at(earth, point.position)
    relative = relative_velocity(earth, spot, point.velocity)
    heading = unit(relative)
    cosine, per_cap = dot(point.direction, heading), 1.0 / (2.0 * math.sin(0.5 * widest)) ** 2
    by_relative = scale(-per_cap / norm(relative), shift(point.direction, -cosine, heading))
    by_log_q = (1.0 - cosine) * per_cap * widest / math.tan(0.5 * widest)
    q_by_position, q_by_velocity, _ = dynamic_pressure.gradient(earth, point, bound)
    return (
        shift(through_relative_velocity(earth, spot, by_relative), by_log_q, q_by_position),
        shift(by_relative, by_log_q, q_by_velocity),
        scale(-per_cap, heading),
    )


def missed(peak: float, bound: float) -> str:
    return f"the q·α limit is passed by {math.degrees(peak - bound) / 1e3:.1f} kPa·°"


LIMIT = Limit(
    NAME,
    value,
    excess,
    gradient,
    bound=lambda mission: dict(mission.limits).get(NAME),
    tolerated=lambda bound: BETWEEN_NODES * bound,
    missed=missed,
    stored=Stored("degree Pa", "q·α"),
    weight=3.0,  # steering can always keep it, and a broken vehicle delivers nothing
    on_steering=True,
)
